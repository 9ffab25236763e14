//! Checks the model in a solver's output: competition `s` and `v` lines, or `SAT` and bare literals
//! as MiniSat writes them. Variables may be left out where their values do not matter.

use super::{Evidence, Report};
use crate::cnf::dimacs::skip_comments;
use crate::cnf::{Assignment, Cnf, Constraint, Spaced, Var};
use crate::input::{Diagnostic, Scanner};

pub(super) fn check(
    cnf: &Cnf,
    constraints: &[Constraint],
    mut scanner: Scanner<'_>,
) -> Result<Report, Diagnostic> {
    let flaw = match read(&mut scanner)? {
        Ok(model) => first_false_clause(cnf, &model).or_else(|| {
            let broken = constraints.iter().find(|constraint| !constraint.holds(&model))?;
            Some(format!(
                "{} on ({:.12}) does not hold",
                broken.demand.name(),
                Spaced(&broken.lits)
            ))
        }),
        Err(flaw) => Some(flaw),
    };
    Ok(Report { flaw, ..Report::new(Evidence::Model) })
}

/// The model, or why the output has none.
fn read(scanner: &mut Scanner<'_>) -> Result<Result<Assignment, String>, Diagnostic> {
    let mut model = Assignment::new();
    while skip_comments(scanner)?.is_some() {
        let line = scanner.line();
        if ["s", "v", "SAT", "SATISFIABLE"].iter().any(|word| scanner.accept(word)) {
            continue;
        }
        if ["UNSAT", "UNSATISFIABLE", "UNKNOWN", "INDET"].iter().any(|word| scanner.accept(word)) {
            return Ok(Err(format!("line {line} says that no model was found")));
        }
        let (negative, number) = scanner.integer("a literal", Var::LIMIT as u64)?;
        if let Some(index) = number.checked_sub(1) {
            let lit = Var::new(index as usize).lit(!negative);
            if model.is_true(!lit) {
                return Ok(Err(format!("line {line} gives variable {number} a second value")));
            }
            model.assign(lit);
        }
    }
    Ok(Ok(model))
}

fn first_false_clause(cnf: &Cnf, model: &Assignment) -> Option<String> {
    let always_holds = |clause: &[_]| {
        let last_signs: Assignment = clause.iter().copied().collect();
        clause.iter().any(|&lit| !last_signs.is_true(lit))
    };
    let is_false = |clause: &[_]| !model.satisfies_clause(clause) && !always_holds(clause);
    let index = cnf.clauses().position(is_false)?;
    Some(format!("clause {} ({:.12}) has no true literal", index + 1, Spaced(&cnf[index])))
}
