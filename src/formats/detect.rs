//! Tells the kinds of clause file apart by their content, and where that does not say, by their name.

use std::path::Path;

use crate::cnf::dimacs::{foreign, skip_comments};
use crate::input::{Diagnostic, Scanner, Source};

/// How far to look. Most files say what they are at once; WCNF without a header may take long to.
const SHORT_LOOK: usize = 1 << 14;
const LONG_LOOK: usize = 1 << 24;
/// Where a tar archive has the word `ustar`.
const TAR_MARK: usize = 257;

/// A kind of file that solvers are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS, also with cubes, groups, XOR lines or cardinality lines.
    Cnf,
    /// MaxSAT, with a header or without.
    Wcnf,
    /// Pseudo-Boolean constraints: OPB or WBO.
    Opb,
}

impl std::fmt::Display for Format {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_uppercase())
    }
}

/// Takes the source as the `given` format, or else as what it looks like.
pub(crate) fn recognise(
    source: Source<'_>,
    given: Option<Format>,
) -> Result<(Format, Scanner<'_>), Diagnostic> {
    let mut content = source.unpack()?.look_ahead(SHORT_LOOK)?;
    if content.head.get(TAR_MARK..).is_some_and(|rest| rest.starts_with(b"ustar"))
        && content.head.contains(&0)
    {
        return Err(Diagnostic::about_file(
            &content.name,
            "this is a tar archive; unpack it first",
        ));
    }
    let mut format = given.or_else(|| guess(&content.head));
    if format.is_none() {
        content = content.look_ahead(LONG_LOOK)?;
        format = guess(&content.head);
    }
    // Soft clauses alone look just like CNF without a header.
    let format = format.or_else(|| named(Path::new(&content.name))).unwrap_or(Format::Cnf);
    Ok((format, content.scan()?))
}

/// Whether the file is named as a formula is, or opens as one does. No proof does.
pub(crate) fn is_formula(path: &Path) -> bool {
    let by_content = || {
        let content = Source::open(path).ok()?.unpack().ok()?.look_ahead(LONG_LOOK).ok()?;
        let mut scanner = Source::new("", &content.head[..]).scan().ok()?;
        skip_comments(&mut scanner).ok()?;
        // Proofs have lines that open with `a`, `d` or `o`, and a binary one may have any byte.
        let is_binary = content.head.contains(&0) && !content.is_utf16();
        let is_proof =
            is_binary || matches!(scanner.word(), b"a" | b"d" | b"o" | b"pseudo-Boolean");
        Some(scanner.word() == b"aig" || (!is_proof && guess(&content.head).is_some()))
    };
    path.is_file() && (named(path).is_some() || by_content() == Some(true))
}

fn named(path: &Path) -> Option<Format> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let packed = [".gz", ".xz", ".bz2", ".zst", ".lzma"];
    let name = packed.iter().fold(&*name, |name, end| name.trim_end_matches(end));
    let ends_with = |ends: &[&str]| ends.iter().any(|end| name.ends_with(end));
    if name.contains(".wcnf") {
        Some(Format::Wcnf)
    } else if ends_with(&[".opb", ".wbo"]) {
        Some(Format::Opb)
    } else {
        ends_with(&["cnf", ".dimacs", ".knf"]).then_some(Format::Cnf)
    }
}

/// A format that is not read counts as CNF, whose reader refuses it by name.
fn guess(head: &[u8]) -> Option<Format> {
    let mut scanner = Source::new("", head).scan().ok()?;
    let first = skip_comments(&mut scanner).ok()??;
    let (is_foreign, is_p) =
        (foreign::name(&scanner).is_some(), scanner.word().eq_ignore_ascii_case(b"p"));
    if matches!(first, b'(' | b';') {
        return Some(Format::Cnf);
    }
    if is_p {
        scanner.advance(1);
        if scanner.next_word_on_line().ok()?.is_some_and(|first| first.is_ascii_alphabetic()) {
            return Some(if scanner.accept("wcnf") { Format::Wcnf } else { Format::Cnf });
        }
    }
    if first == b'*' {
        return Some(Format::Opb);
    }
    // The first line, up to any comment after a clause.
    let mut is_after_clause = false;
    let mut has_hard_clause = false;
    while let Some(first) = scanner.next_word_on_line().ok()? {
        let word = scanner.word();
        if is_after_clause && first.eq_ignore_ascii_case(&b'c') {
            break;
        }
        if is_of_opb(word) {
            return Some(Format::Opb);
        }
        has_hard_clause |= word.eq_ignore_ascii_case(b"h");
        is_after_clause = word == b"0";
        scanner.advance(word.len());
    }
    while !is_foreign && !has_hard_clause && skip_comments(&mut scanner).ok().flatten().is_some() {
        has_hard_clause = scanner.accept("h");
        scanner.skip_line().ok()?;
    }
    if has_hard_clause { Some(Format::Wcnf) } else { is_foreign.then_some(Format::Cnf) }
}

/// Whether the word has a relation, the end of a statement, or the label of an objective.
fn is_of_opb(word: &[u8]) -> bool {
    let opens_with = |label: &str| {
        word.get(..label.len()).is_some_and(|start| start.eq_ignore_ascii_case(label.as_bytes()))
    };
    word.iter().any(|byte| b";=".contains(byte))
        || ["min:", "max:", "soft:"].into_iter().any(opens_with)
}
