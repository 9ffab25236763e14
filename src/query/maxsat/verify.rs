//! Confirms an optimum, or that there is no solution, by a refutation that the proof checker accepts.
//!
//! It trusts nothing of the search: not its cores, its arithmetic or its hardening. The question
//! "is there a cheaper solution?" is encoded afresh, and that can be far harder than the search was.

use super::{Outcome, Problem, Status};
use crate::encode::{Linear, Relation};
use crate::limits::{Confirmations, Limits, Stop};
use crate::sat::Solver;

impl Problem {
    /// An outcome that was stopped claims nothing, and passes.
    ///
    /// # Panics
    /// If the outcome is wrong.
    pub(crate) fn verify(&self, outcome: &Outcome, limits: &Limits) -> Result<(), Stop> {
        if matches!(outcome.status, Status::Stopped(_)) {
            return Ok(());
        }
        let mut solver = Solver::new();
        let encoding = self.encode(&mut solver);
        if let Some(best) = &outcome.best {
            let allowed = best.cost - 1 - self.offset() - i128::from(encoding.fixed);
            let allowed = i64::try_from(allowed).map_err(|_| Stop::Size)?;
            // Beyond what is allowed, all weights are alike.
            let capped = |weight: u64| {
                i64::try_from(weight).unwrap_or(i64::MAX).min(allowed.saturating_add(1))
            };
            let penalties = encoding.softs.iter().map(|&(weight, lit)| (capped(weight), !lit));
            Linear::new(penalties, Relation::AtMost, allowed)
                .map_err(|_| Stop::Size)?
                .encode(&mut solver);
        }
        solver.promise_last_call();
        let limits = limits.clone().verifying(&Confirmations::default());
        assert!(!solver.solve_within(&[], &limits).decided()?, "a better solution was missed");
        Ok(())
    }
}
