//! Clause files beyond plain CNF, in every command that takes one, and the formats that are refused.

use std::io::Write;

use fastrand::Rng;
use serde_json::json;

use crate::support::{Desk, pigeonhole, to_dimacs};

const VARS: i32 = 7;

/// A clause, an XOR line or a cardinality line. Literals may repeat.
struct Line {
    lead: String,
    lits: Vec<i32>,
}

impl Line {
    fn random(random: &mut Rng, kinds: u8) -> Self {
        let (lead, len) = match random.u8(..kinds) {
            0 => (random.choice(["x", "x ", "X"]).unwrap().to_owned(), random.usize(1..12)),
            1 => (String::new(), random.usize(2..4)),
            _ => (format!("k {} ", random.usize(..5)), random.usize(2..12)),
        };
        let lit = |_| random.i32(1..=VARS) * if random.bool() { 1 } else { -1 };
        Self { lead, lits: (0..len).map(lit).collect() }
    }

    fn holds(&self, row: u32) -> bool {
        let count = self.lits.iter().filter(|&&lit| is_true(lit, row)).count();
        match self.lead.strip_prefix("k ") {
            Some(bound) => count >= bound.trim().parse().unwrap(),
            None if self.lead.is_empty() => count > 0,
            None => count % 2 == 1,
        }
    }

    fn text(&self) -> String {
        let words: Vec<_> = self.lits.iter().map(i32::to_string).collect();
        format!("{}{} 0\n", self.lead, words.join(" "))
    }
}

fn is_true(lit: i32, row: u32) -> bool {
    (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0)
}

fn models<'a>(lines: impl Iterator<Item = &'a Line>) -> Vec<u32> {
    let lines: Vec<_> = lines.collect();
    (0..1 << VARS).filter(|&row| lines.iter().all(|line| line.holds(row))).collect()
}

fn lits_of(row: u32) -> Vec<i32> {
    (1..=VARS).map(|var| if is_true(var, row) { var } else { -var }).collect()
}

#[test]
fn xor_and_cardinality_lines_agree_with_brute_force_in_every_command() {
    let (desk, mut refuted) = (Desk::new(), 0);
    for seed in 0..80 {
        let random = &mut Rng::with_seed(seed);
        let lines: Vec<_> =
            (0..random.usize(1..12)).map(|_| Line::random(random, 2 + seed as u8 % 2)).collect();
        let header = format!("p {} {VARS} {}\n", ["cnf", "knf"][seed as usize % 2], lines.len());
        desk.write("f", lines.iter().map(Line::text).fold(header, |all, line| all + &line));
        let expected = models(lines.iter());
        assert_eq!(desk.run("count f --strict").out, format!("{}\n", expected.len()), "{seed}");
        // Variable 8 is free, and must not be taken for a helper.
        let projected: std::collections::BTreeSet<_> = expected.iter().map(|row| row & 3).collect();
        assert_eq!(desk.run("count f --project 1,2,8").out, format!("{}\n", 2 * projected.len()));
        let row = random.u32(..1 << VARS);
        let claim = Line { lead: "v ".into(), lits: lits_of(row) }.text();
        assert_eq!(
            desk.write("claim", claim).run("check f claim").code,
            i32::from(!expected.contains(&row))
        );

        let found = desk.run("f proof --json").json();
        if expected.is_empty() {
            assert_eq!(desk.run("check f proof").code, 0, "{seed}");
            let core = desk.run("core f --json").json();
            let members =
                core["core"].as_array().unwrap().iter().map(|n| n.as_u64().unwrap() as usize);
            let without =
                |left_out| members.clone().filter(move |&n| n != left_out).map(|n| &lines[n - 1]);
            assert!(
                models(without(0)).is_empty()
                    && members.clone().all(|n| !models(without(n)).is_empty())
            );
            assert_eq!(desk.pipe("--strict -", desk.run("core f").out).code, 20);
            refuted += 1;
        } else {
            assert!(expected.iter().any(|&row| found["model"] == json!(lits_of(row))), "{seed}");
            let mut backbone = lits_of(expected[0]);
            backbone.retain(|&lit| expected.iter().all(|&row| is_true(lit, row)));
            assert_eq!(desk.run("backbone f --json").json()["backbone"], json!(backbone), "{seed}");
            assert_eq!(
                ["f --assume 8", "f --assume -8", "f --cubes"].map(|line| desk.run(line).code),
                [10; 3]
            );
        }
    }
    assert!((15..65).contains(&refuted), "{refuted}");
}

#[test]
fn long_xor_lines_and_pigeons_in_knf_are_refuted_with_proofs() {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(1));
    // The last of these rows is the sum of the others, but for its sign.
    let mut rows: Vec<Vec<bool>> =
        (0..59).map(|_| (0..100).map(|_| random.bool()).collect()).collect();
    rows.push((0..100).map(|var| rows.iter().filter(|row| row[var]).count() % 2 == 1).collect());
    let line = |row: &Vec<bool>| Line {
        lead: "x".into(),
        lits: (1..).zip(row).filter(|v| *v.1).map(|v| v.0).collect(),
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    lines[59].lits[0] *= -1;
    desk.write("parity", lines.iter().map(Line::text).collect::<String>());
    let pigeons =
        (0..16).map(|p| Line { lead: String::new(), lits: (1..=15).map(|h| 15 * p + h).collect() });
    let holes = (1..=15)
        .map(|h| Line { lead: "k 15 ".into(), lits: (0..16).map(|p| -(15 * p + h)).collect() });
    desk.write("pigeons", pigeons.chain(holes).map(|line| line.text()).collect::<String>());
    for name in ["parity", "pigeons"] {
        assert_eq!(desk.run(&format!("{name} proof --conflict-limit 20000")).code, 20, "{name}");
        assert_eq!(desk.run(&format!("check {name} proof")).code, 0, "{name}");
    }
}

#[test]
fn counting_writes_a_proof_for_icnf_too() {
    let (desk, text) = (Desk::new(), to_dimacs(&pigeonhole(16)));
    let clauses = text.split_once('\n').unwrap().1;
    desk.write("f", format!("p inccnf\n1 273 0\na 1 0\n{clauses}a 1 274 0\na -1 0\n"));
    assert_eq!(desk.run("f proof --conflict-limit 20000").code, 20);
    assert_eq!(desk.run("check f proof").code, 0);
}

#[test]
fn a_count_is_multiplied_as_the_preprocessor_says() {
    let big = format!("1{}", "0".repeat(600));
    let forms =
        [("8", "24"), ("2**5", "96"), ("2^5 0", "96"), ("0", "0"), (&big, &big.replace('1', "3"))];
    for (multiplier, count) in forms {
        let run = Desk::new()
            .pipe("count -", format!("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY {multiplier}\n"));
        assert_eq!(run.out.trim(), count);
    }
    assert_eq!(Desk::new().pipe("count -", "c MUST MUTIPLY BY 2**3\np cnf 1 0\n").out, "16\n");
}

#[test]
fn lzma_is_read_whole_or_refused() {
    let options = lzma_rust2::LzmaOptions::with_preset(1);
    let mut writer = lzma_rust2::LzmaWriter::new_use_header(Vec::new(), &options, None).unwrap();
    writer.write_all(to_dimacs(&pigeonhole(5)).as_bytes()).unwrap();
    let (archive, desk) = (writer.finish().unwrap(), Desk::new());
    assert_eq!(desk.pipe("--strict -", archive.clone()).code, 20);
    for cut in [8, archive.len() / 2, archive.len() - 2] {
        assert!(desk.pipe("-", &archive[..cut]).err.contains("lzma archive is cut short"), "{cut}");
    }
}

#[test]
fn answers_and_refusals() {
    let tar = [&b"cnf/a.cnf"[..], &[0; 248], b"ustar", &[0; 250], b"p cnf 1 1\n1 0\n"].concat();
    let files: &[(&str, &str, &[u8])] = &[
        ("-q", "groups", b"p gcnf 2 2 1\n{0} 1 2 0\n{1} -1 0\n"),
        ("count", "groups", b"p gcnf 2 2 1\n{0} 1 2 0\n{1} -1 0\n"),
        ("-q", "ungrouped", b"p gcnf 2 2 1\n{0} 1 2 0\n-1 0\n"),
        ("core", "softs.wcnf", b"h 1 2 0\n4 3 0\n5 -1 0\n3 -2 0\n"),
        ("core", "mixed", b"p knf 3 4\n3 0\nx1 2 0\nk 2 1 2 -3 0\n1 2 3 0\n"),
        ("count", "softs.wcnf", b"3 1 0\n2 -1 0\n"),
        ("backbone", "linear", b"+1 x1 >= 1 ;\n"),
        ("cube", "old", b"p wcnf 1 1\n3 1 0\n"),
        ("count", "fraction", b"p cnf 1 0\nc MUST MULTIPLY BY 3/4\n"),
        ("count --list", "multiplied", b"p cnf 1 1\n1 0\nc MUST MULTIPLY BY 4\n"),
        ("count", "cachet", b"p cnf 1 1\nw 1 0.3\n1 0\n"),
        ("--engine horn", "xor", b"p cnf 2 1\nx1 2 0\n"),
        ("-q", "cut-xor", b"p cnf 3 1\nx1 2"),
        ("-q", "empty-xor", b"p cnf 3 1\nx 0\n"),
        ("-q", "slip", b"p cnf 3 2\n1 c2 0\n3 0\n"),
        ("-q", "word", b"p cnf 3 2\n1 cat 0\n3 0\n"),
        ("-q", "junk-header", b"p inccnf please\n1 0\n"),
        ("-q", "qdimacs", b"p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n"),
        ("-q", "smt", b"; a comment\n(set-logic QF_BV)\n"),
        ("-q", "aiger", b"aig 3 2 0 1 1\n6\n\x02\x02"),
        ("-q", "tptp", b"cnf(a, axiom, p | q).\n"),
        ("-q", "frat", b"o 1 1 2 0\n"),
        ("-q", "tar", &tar),
        ("check cnf-samples/party.cnf", "frat", b"o 1 1 2 0\n"),
        ("check cnf-samples/party.cnf", "binary-frat", b"o\x01\x02\x04\0"),
        ("check cnf-samples/party.cnf", "veripb", b"pseudo-Boolean proof version 2.0\n"),
    ];
    let desk = Desk::new();
    let transcript = |&(command, name, content): &(&str, &str, &[u8])| {
        desk.write(name, content).transcript(&[&format!("{command} {name}")])
    };
    insta::assert_snapshot!(files.iter().map(transcript).collect::<String>());
}
