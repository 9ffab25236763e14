//! Chooses the variable to split a cube on (Heule and van Maaren, 2009): of the likeliest candidates,
//! the one both of whose values shorten the most clauses.

use super::{Engine, Lit};
use crate::cnf;

impl Engine {
    /// `None` if propagation refutes the imported `cube`, or leaves nothing open.
    pub fn look_ahead(&mut self, cube: &[cnf::Lit]) -> Option<cnf::Lit> {
        self.backtrack(0);
        let mut holds = self.assume(cube) && self.propagate_root();
        while let Some(lit) = self.next_assumption().filter(|_| holds) {
            holds = !self.trail.is_false(lit) && {
                self.open_level(Some(lit));
                self.propagate().is_none()
            };
        }
        let best = if holds { self.best_split() } else { None };
        self.trail.retract(0);
        best.map(|lit| self.names.user_lit(lit))
    }

    fn best_split(&mut self) -> Option<Lit> {
        let (weights, level) = (self.literal_weights(), self.trail.level());
        let mut open: Vec<_> = self.vars().filter(|&var| self.is_open(var)).collect();
        let mut candidates = Vec::new();
        let by_clauses = |var: super::Var| {
            f64::from((1.0 + weights[var.lit(true)]) * (1.0 + weights[var.lit(false)]))
        };
        for merit in [&by_clauses as &dyn Fn(_) -> f64, &|var| self.priority(var)] {
            open.sort_unstable_by(|&a, &b| merit(a).total_cmp(&merit(b)));
            candidates.extend(
                open.drain(open.len().saturating_sub(self.options.tuning.look_ahead_vars)..),
            );
        }
        let mut gain = |lit: Lit| {
            self.trail.decide(lit);
            let fails = self.propagate().is_some();
            let implied = &self.trail.lits()[self.trail.len_at(level)..];
            // A literal that fails makes no real split, and the search will find it by itself.
            let gain = if fails {
                0.0
            } else {
                implied.iter().map(|&lit| f64::from(weights[!lit]) + 0.1).sum()
            };
            self.trail.retract(level);
            gain
        };
        let scored =
            candidates.into_iter().map(|var| (gain(var.lit(true)) * gain(var.lit(false)), var));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, var)| var.positive())
    }
}
