//! Chooses the variable to split a cube on (Heule and van Maaren, 2009): of the likeliest candidates,
//! the one both of whose values shorten the most clauses.

use super::{Core, Lit};
use crate::cnf;

/// An assignment is worth this even if it shortens no clause.
const LEAST_GAIN: f64 = 0.1;

impl Core {
    /// `None` if propagation refutes the imported `cube`, or leaves nothing open.
    pub fn look_ahead(&mut self, cube: &[cnf::Lit]) -> Option<cnf::Lit> {
        self.backtrack(0);
        let mut holds = self.assume(cube) && self.formula.propagate_root();
        while holds && let Some(lit) = self.next_assumption() {
            holds = !self.formula.trail.is_false(lit);
            if holds {
                self.open_level(Some(lit));
                holds = self.formula.propagate().is_none();
            }
        }
        let best = if holds { self.best_split() } else { None };
        self.formula.retract(0);
        best.map(|lit| self.formula.names.user_lit(lit))
    }

    fn best_split(&mut self) -> Option<Lit> {
        let (weights, level) = (self.literal_weights(), self.formula.trail.level());
        let mut open: Vec<_> =
            self.formula.vars().filter(|&var| self.formula.is_open(var)).collect();
        let mut candidates = Vec::new();
        let by_clauses = |var: super::Var| {
            f64::from((1.0 + weights[var.lit(true)]) * (1.0 + weights[var.lit(false)]))
        };
        for merit in [&by_clauses as &dyn Fn(_) -> f64, &|var| self.priority(var)] {
            open.sort_unstable_by(|&a, &b| merit(a).total_cmp(&merit(b)));
            candidates.extend(
                open.drain(open.len().saturating_sub(self.formula.tuning().look_ahead_vars)..),
            );
        }
        let mut gain = |lit: Lit| {
            self.formula.trail.decide(lit);
            let fails = self.formula.propagate().is_some();
            let implied = &self.formula.trail.lits()[self.formula.trail.len_at(level)..];
            // A literal that fails makes no real split, and the search will find it by itself.
            let gain = if fails {
                0.0
            } else {
                implied.iter().map(|&lit| f64::from(weights[!lit]) + LEAST_GAIN).sum()
            };
            self.formula.retract(level);
            gain
        };
        let scored =
            candidates.into_iter().map(|var| (gain(var.lit(true)) * gain(var.lit(false)), var));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, var)| var.positive())
    }
}
