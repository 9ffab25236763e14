//! The files that solvers are given: tells their kinds apart, and loads each as what it states.

mod clause_file;
mod detect;
mod queries;
mod weights;

pub(crate) use clause_file::{ClauseFile, Reading};
pub use detect::Format;
pub(crate) use detect::{is_formula, recognise};
pub(crate) use queries::{FileCore, Unit, soft_core};

use crate::cnf::{ClauseSink, Lit};
use crate::input::{Diagnostic, Scanner};
use crate::query::maxsat::{Problem, opb, wcnf};

/// An answer lists every variable up to the highest, so that cannot be just any number.
const MAX_PROBLEM_VARS: usize = 100_000_000;

/// A WCNF or OPB problem with the `assumed` literals as hard clauses, and the reader's warnings.
pub(crate) fn read_problem(
    format: Format,
    scanner: Scanner<'_>,
    assumed: &[Lit],
) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    let name = scanner.name().to_owned();
    let read = if format == Format::Opb { opb::from_scanner } else { wcnf::from_scanner };
    let (problem, warnings) = read(scanner)?;
    Ok((assume(problem, &name, assumed)?, warnings))
}

/// The problem of this `name`, with the `assumed` literals as hard clauses.
pub(crate) fn assume(
    mut problem: Problem,
    name: &str,
    assumed: &[Lit],
) -> Result<Problem, Diagnostic> {
    let unknown = assumed.iter().find(|lit| lit.var().index() >= problem.stated_var_count());
    if let Some(lit) = unknown.filter(|_| problem.has_unnumbered_vars()) {
        return Err(Diagnostic::about_file(
            name,
            format!("it has no variable {} to assume", lit.var()),
        ));
    }
    assumed.chunks(1).for_each(|unit| problem.add_hard(unit));
    if problem.var_count() > MAX_PROBLEM_VARS {
        let message =
            format!("variables may be numbered up to {MAX_PROBLEM_VARS}, as the answer lists each");
        return Err(Diagnostic::about_file(name, message));
    }
    Ok(problem)
}
