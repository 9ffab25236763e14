//! The line `p FORMAT COUNTS` of a clause file.

use super::foreign;
use crate::cnf::Var;
use crate::input::{Diagnostic, Scanner};

pub(super) enum Header {
    Missing,
    Incremental,
    Counts(Counts),
}

pub(super) struct Counts {
    pub vars: usize,
    pub clauses: u64,
    /// Each clause opens with its group, as `p gcnf` says.
    pub has_groups: bool,
    /// Points at the header, for complaints that come when it is long out of the buffer.
    pub place: Diagnostic,
}

/// Whether the line has no more than a comment left.
pub(crate) fn is_at_end(scanner: &mut Scanner<'_>) -> Result<bool, Diagnostic> {
    Ok(matches!(scanner.next_word_on_line()?, None | Some(b'c' | b'C')))
}

pub(super) fn read(scanner: &mut Scanner<'_>) -> Result<Header, Diagnostic> {
    let place = scanner.error("");
    foreign::refuse(scanner)?;
    if !scanner.accept("p") {
        return Err(scanner.expected("the header `p cnf VARIABLES CLAUSES`"));
    }
    scanner.next_word_on_line()?;
    let (header, spare_counts) = if scanner.accept("inccnf") {
        // Some writers add counts, which the format does not define.
        (Header::Incremental, 3)
    } else {
        let has_groups = scanner.accept("gcnf");
        if !has_groups && !["cnf", "knf", "xnf"].iter().any(|format| scanner.accept(format)) {
            return Err(scanner.expected("the format `cnf`, `inccnf`, `knf` or `gcnf`"));
        }
        let vars = scanner.natural("the number of variables", Var::LIMIT as u64)? as usize;
        let clauses = scanner.natural("the number of clauses", u64::MAX)?;
        (Header::Counts(Counts { vars, clauses, has_groups, place }), usize::from(has_groups))
    };
    for _ in 0..spare_counts {
        if !is_at_end(scanner)? {
            scanner.natural("a count", u64::MAX)?;
        }
    }
    // A further number could be a weight limit or the start of a clause: neither may be guessed.
    if is_at_end(scanner)? { Ok(header) } else { Err(scanner.expected("the end of the header")) }
}
