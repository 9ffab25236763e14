//! Horn satisfiability in linear time (Dowling and Gallier, 1984).
//!
//! A Horn clause is a rule: if all its negated variables are true, so is its positive one. Starting
//! from all false and firing rules makes true only what must be, so the model is the least.

use super::run::{Run, Values};
use crate::cnf::Cnf;
use crate::limits::Stop;

pub(super) fn solve(clauses: &Cnf, run: &mut Run<'_>) -> Result<Values, Stop> {
    let occurrences = clauses.occurrences();
    let premises = |index: usize| clauses[index].iter().filter(|lit| !lit.is_positive()).count();
    let mut unmet: Vec<_> = (0..clauses.len()).map(premises).collect();
    let mut ready: std::collections::VecDeque<_> =
        (0..clauses.len()).filter(|&index| unmet[index] == 0).collect();
    let mut values = vec![false; clauses.var_count()];
    while let Some(index) = ready.pop_front() {
        let rule = &clauses[index];
        run.work(rule.len())?;
        let Some(&conclusion) = rule.iter().find(|lit| lit.is_positive()) else {
            run.conflict(rule);
            run.prove(&[]);
            return Ok(None);
        };
        if !std::mem::replace(&mut values[conclusion.var().index()], true) {
            run.propagated(conclusion, rule);
            for &waiting in &occurrences[(!conclusion).code()] {
                unmet[waiting as usize] -= 1;
                ready.extend((unmet[waiting as usize] == 0).then_some(waiting as usize));
            }
        }
    }
    Ok(Some(values))
}
