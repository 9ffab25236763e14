//! Loads a WCNF or OPB file, for the commands that solve and check one.

use super::clause_file::heed;
use super::format::Format;
use crate::cnf::{ClauseSink, Lit};
use crate::input::{Diagnostic, Scanner};
use crate::query::maxsat::{Problem, opb, wcnf};

/// An answer lists every variable up to the highest, so that cannot be just any number.
const MAX_VARS: usize = 100_000_000;

/// The problem, with the `assumed` literals as hard clauses, and the warnings that were printed.
pub(super) fn read(
    format: Format,
    scanner: Scanner<'_>,
    assumed: &[Lit],
    is_strict: bool,
) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    let name = scanner.name().to_owned();
    let read = if format == Format::Opb { opb::from_scanner } else { wcnf::from_scanner };
    let (mut problem, warnings) = read(scanner)?;
    heed(&warnings, is_strict)?;
    assumed.chunks(1).for_each(|unit| problem.add_hard(unit));
    if problem.var_count() > MAX_VARS {
        let message =
            format!("variables may be numbered up to {MAX_VARS}, as the answer lists each");
        return Err(Diagnostic::about_file(&name, message));
    }
    Ok((problem, warnings))
}
