//! The backbone: the literals that are true in every model (Janota, Lynce and Marques-Silva, 2015).

use crate::cnf::{Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

/// The literals over `vars` that every model makes true, sorted; `None` if there is no model.
///
/// # Errors
/// If a limit is reached.
pub fn backbone(
    solver: &Solver,
    vars: impl IntoIterator<Item = Var>,
    limits: &Limits,
) -> Result<Option<Vec<Lit>>, Stop> {
    let mut solver = solver.clone();
    if !solver.solve_within(&[], limits).decided()? {
        return Ok(None);
    }
    let value = |var: Var| var.lit(solver.value(var.positive()) == Some(true));
    let (candidates, mut backbone) = (vars.into_iter().map(value).collect(), Vec::new());
    let ask =
        |solver: &mut Solver, lit: Lit| solver.solve_within(&[lit], limits).decided().map(Some);
    prove_backbone(&mut solver, candidates, &mut backbone, ask)?;
    Ok(Some(crate::util::sorted(backbone)))
}

/// Puts in `backbone` those of a model's literals that `has_model` says no model lacks. It may give no answer.
pub(super) fn prove_backbone(
    solver: &mut Solver,
    mut candidates: Vec<Lit>,
    backbone: &mut Vec<Lit>,
    mut has_model: impl FnMut(&mut Solver, Lit) -> Result<Option<bool>, Stop>,
) -> Result<(), Stop> {
    // Deciding against the candidates lets one model refute many.
    candidates.iter().for_each(|&lit| solver.prefer(!lit));
    while let Some(candidate) = candidates.pop() {
        if has_model(solver, !candidate)? == Some(false) {
            solver.add_clause(&[candidate]);
            backbone.push(candidate);
            continue;
        }
        let refuted = candidates.extract_if(.., |lit| solver.value(*lit) == Some(false));
        for lit in refuted.chain([candidate]).collect::<Vec<_>>() {
            solver.clear_preference(lit.var());
        }
    }
    Ok(())
}
