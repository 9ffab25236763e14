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
    let mut candidates: Vec<_> = vars.into_iter().map(value).collect();
    // Deciding against the candidates lets one model refute many.
    candidates.iter().for_each(|&lit| solver.prefer(!lit));
    let mut backbone = Vec::new();
    while let Some(candidate) = candidates.pop() {
        if solver.solve_within(&[!candidate], limits).decided()? {
            let refuted = candidates.extract_if(.., |lit| solver.value(*lit) == Some(false));
            for lit in refuted.chain([candidate]).collect::<Vec<_>>() {
                solver.clear_preference(lit.var());
            }
        } else {
            solver.add_clause(&[candidate]);
            backbone.push(candidate);
        }
    }
    backbone.sort_unstable();
    backbone.dedup();
    Ok(Some(backbone))
}
