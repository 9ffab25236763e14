//! Tells the kinds of clause file apart by their content.

use std::path::Path;

use clap::ValueEnum;

use super::failure::Failure;
use super::files;
use crate::cnf::dimacs::skip_comments;
use crate::input::{Scanner, Source};

/// How far to look. Most files say what they are at once; WCNF without a header may take long to.
const LOOKS: [usize; 2] = [1 << 14, 1 << 24];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// DIMACS CNF or iCNF
    Cnf,
    /// MaxSAT, with a header or without
    Wcnf,
    /// Linear pseudo-Boolean constraints
    Opb,
    #[value(skip)]
    Groups,
}

/// Opens a file as the `given` format, or else as what it looks like.
pub(super) fn open(
    path: &Path,
    given: Option<Format>,
) -> Result<(Format, Scanner<'static>), Failure> {
    let (mut content, mut format) = (files::open(path)?.unpack()?, given);
    for count in LOOKS {
        if format.is_none() {
            content = content.look_ahead(count)?;
            format = guess(&content.head);
        }
    }
    // Soft clauses alone look just like CNF without a header.
    let is_named_wcnf =
        path.file_name().is_some_and(|n| n.to_string_lossy().to_lowercase().contains(".wcnf"));
    Ok((format.unwrap_or(if is_named_wcnf { Format::Wcnf } else { Format::Cnf }), content.scan()?))
}

/// Whether a file is there that is named as a formula is, or opens as one does. No proof does.
pub(super) fn is_formula(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let compressed = [".gz", ".xz", ".bz2", ".zst", ".lzma"];
    let name = compressed.iter().fold(&*name, |name, end| name.trim_end_matches(end));
    let looks_like_one = || {
        let content = Source::new("", std::fs::File::open(path).ok()?).unpack().ok()?;
        let content = content.look_ahead(LOOKS[1]).ok()?;
        let is_binary = content.head.contains(&0) && !content.is_utf16();
        guess(&content.head).filter(|_| !is_binary)
    };
    let is_named_so =
        ["cnf", ".dimacs", ".knf", ".opb", ".wbo"].iter().any(|end| name.ends_with(end));
    path.is_file() && (is_named_so || looks_like_one().is_some())
}

fn guess(head: &[u8]) -> Option<Format> {
    let mut scanner = Source::new("", head).scan().ok()?;
    let first = skip_comments(&mut scanner).ok()??;
    if scanner.accept("p") {
        scanner.next_word_on_line().ok()??;
        let named = [("wcnf", Format::Wcnf), ("gcnf", Format::Groups)];
        return Some(
            named.into_iter().find(|(word, _)| scanner.accept(word)).map_or(Format::Cnf, |n| n.1),
        );
    }
    let mut is_opb = first == b'*';
    while !is_opb
        && scanner.next_word_on_line().ok()?.is_some_and(|first| !first.eq_ignore_ascii_case(&b'c'))
    {
        let word = scanner.word();
        if word.eq_ignore_ascii_case(b"h") {
            return Some(Format::Wcnf);
        }
        is_opb = word.iter().any(|byte| b";=:".contains(byte));
        scanner.advance(word.len());
    }
    while !is_opb && skip_comments(&mut scanner).ok()?.is_some() {
        if scanner.accept("h") {
            return Some(Format::Wcnf);
        }
        scanner.skip_line().ok()?;
    }
    is_opb.then_some(Format::Opb)
}
