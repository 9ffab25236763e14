//! The DIMACS reader, on files as people really save them.

use std::io::{Read, Write};

use clausal::cnf::dimacs::{self, Item, Reader};
use clausal::cnf::{Cnf, Lit, Var};
use clausal::input::{Diagnostic, Source};
use fastrand::Rng;

use crate::support::{Desk, lits, parse, random_cnf, to_dimacs};

const CLEAN: &str = "c né\np cnf 3 2\n1 -2 0\n2 3 -1 0\n";

fn read(bytes: &[u8]) -> Result<(Cnf, Vec<Diagnostic>), Diagnostic> {
    dimacs::read(Source::new("f.cnf", bytes))
}

fn archives(text: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    for encoder in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz] {
        encoder.write_all(text).unwrap();
    }
    let zstd = ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest);
    let [gzip, bzip2, xz] = [gzip.finish(), bzip2.finish(), xz.finish()].map(Result::unwrap);
    [("gzip", gzip), ("bzip2", bzip2), ("xz", xz), ("zstd", zstd)]
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_formula() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{CLEAN}");
    let mut variants: Vec<Vec<u8>> = vec![b"c n\xE9\np cnf 3 2\n1 -2 0\n2 3 -1 0\n".into()];
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        variants.extend([utf16(CLEAN, order), utf16(&marked.replace('\n', "\r\n"), order)]);
    }
    let retyped = [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n  "), (" ", "\t"), (" ", "\u{A0}")];
    variants.extend(retyped.map(|(from, to)| CLEAN.replace(from, to).into()));
    variants.extend([marked, CLEAN.to_uppercase(), CLEAN.trim_end().into()].map(Into::into));
    variants.extend([format!("{CLEAN}%\n0\n\n"), format!("{CLEAN}\x1A")].map(Into::into));
    variants.push(b"p  cnf 3 2 \n+1 -2 0 2\nc in the middle\n003\n-1\n0 c the end".into());
    for variant in variants {
        assert_eq!(read(&variant), Ok((parse(CLEAN), vec![])), "{}", variant.escape_ascii());
    }
}

#[test]
fn archives_are_read_whole_or_refused() {
    let cnf = random_cnf(&mut Rng::with_seed(1), 5000, 20_000, 5);
    let text = to_dimacs(&cnf);
    let (front, back) = text.as_bytes().split_at(1000);
    let halves = archives(front).into_iter().zip(archives(back));
    for ((format, whole), ((_, front), (_, back))) in
        archives(text.as_bytes()).into_iter().zip(halves)
    {
        assert_eq!(read(&whole).unwrap().0, cnf, "{format}");
        assert_eq!(read(&[front, back].concat()).unwrap().0, cnf, "{format}, concatenated");
        for cut in [8, whole.len() / 2, whole.len() - 2] {
            let error = read(&whole[..cut]).unwrap_err();
            assert!(error.message().contains(&format!("{format} archive is cut short")), "{error}");
        }
        let mut damaged = whole.clone();
        damaged[whole.len() / 2] ^= 0x10;
        assert!(read(&damaged).is_err(), "{format}");
    }
}

/// Hands out a few bytes at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.1.usize(1..400).min(buffer.len());
        self.0.read(&mut buffer[..count])
    }
}

#[test]
fn any_layout_in_any_pieces_is_read_right_and_errors_keep_their_line() {
    let mut random = Rng::with_seed(2);
    let long_comment = format!("\nc {}\n", "1 2 x ".repeat(30_000));
    let (mut text, mut expected, mut line) = (String::new(), Cnf::new(), 1);
    for _ in 0..30_000 {
        let lit = |_| Var::new(random.usize(..Var::LIMIT) >> random.u32(..31)).lit(random.bool());
        let clause: Vec<_> = (0..expected.len() % 5).map(lit).collect();
        for number in clause.iter().map(|lit| lit.to_dimacs()).chain([0]) {
            let gaps = [(" ", 0), (" ", 0), ("\n", 1), ("\r\n", 1), (" \r ", 1), ("\t ", 0)];
            let is_long = random.u32(..20_000) == 0;
            let (gap, ends) = if is_long { (&*long_comment, 2) } else { gaps[random.usize(..6)] };
            text += &(number.to_string() + gap);
            line += ends;
        }
        expected.add_clause(&clause);
    }
    let trickle =
        |text: &str| dimacs::read(Source::new("f", Trickle(text.as_bytes(), random.clone())));
    assert_eq!(trickle(&text).unwrap().0, expected);
    assert_eq!(trickle(&(text + "oops")).unwrap_err().line(), Some(line));
}

#[test]
fn damaged_text_never_panics() {
    let mut random = Rng::with_seed(3);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..5000 {
        let mut bytes = CLEAN.repeat(random.usize(1..3)).into_bytes();
        for _ in 0..random.usize(1..4) {
            let byte = random.choice(b"-0 9\r\npca%\0\xFF\xC2\xEF").unwrap();
            bytes.insert(random.usize(..=bytes.len()), *byte);
        }
        match read(&bytes) {
            Ok(_) => accepted += 1,
            Err(error) => refused += usize::from(format!("{error:#}").contains("f.cnf:")),
        }
    }
    assert!(accepted > 100 && accepted + refused == 5000);
}

#[test]
fn icnf_gives_clauses_and_cubes_in_order() {
    let text = "p inccnf\n1 2 0\na -1 0\n\n-2 0\na 0\n";
    let mut reader = Reader::new(Source::new("f", text.as_bytes())).unwrap();
    let (first, cube, second) = (lits([1, 2]), lits([-1]), lits([-2]));
    let empty: &[Lit] = &[];
    let items = [Item::Clause(&first), Item::Cube(&cube), Item::Clause(&second), Item::Cube(empty)];
    for (item, line) in items.into_iter().zip([2, 3, 5, 6]) {
        assert_eq!(reader.next_item().unwrap(), Some(item));
        assert_eq!(reader.line(), line);
    }
    assert_eq!(reader.next_item().unwrap(), None);
    assert_eq!(reader.warnings(), []);
}

#[test]
fn warnings_and_errors_say_where_and_why() {
    let files: &[(&str, &[u8])] = &[
        ("empty", b""),
        ("no-header", b"c hello\n1 2 0\n"),
        ("few-clauses", b"p cnf 2 3\n1 2 0\n"),
        ("few-variables", b"p cnf 1 1\n1 2 0\n"),
        ("no-zero", b"p cnf 2 2\n1 0\n-1 2\n"),
        ("junk", b"p cnf 2 1\n1 x2 0\n"),
        ("glued", b"p cnf 2 1\r\n1 2-1 0\r\n"),
        ("commas", b"p cnf 2 1\n1,2,0\n"),
        ("minus-sign", "p cnf 2 1\n1 \u{2212}2 0\n".as_bytes()),
        ("minus-zero", b"p cnf 2 1\n1 -0                     \n"),
        ("overflow", b"p cnf 2 1\n1 -2147483648 0\n"),
        ("huge-header", b"p cnf 99999999999999999999999 1\n"),
        ("short-header", b"p cnf 2\n1 0\n"),
        ("long-header", b"p cnf 2 1 5\n1 0\n"),
        ("other-format", b"p edge 2 1\ne 1 2\n"),
        ("two-headers", b"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n"),
        ("after-trailer", b"p cnf 1 2\n1 0\n%\n0\n-1 0\n"),
        ("binary", b"\x7FELF\x02\x01\x01\0\0"),
        ("zip", b"PK\x03\x04...."),
    ];
    let desk = Desk::new();
    let mut lines = vec!["-qn --strict few-clauses.cnf".to_owned(), "cnf-samples".to_owned()];
    for (name, content) in files {
        desk.write(&format!("{name}.cnf"), content);
        lines.push(format!("-qn {name}.cnf"));
    }
    insta::assert_snapshot!(desk.transcript(&lines.iter().map(String::as_str).collect::<Vec<_>>()));
}
