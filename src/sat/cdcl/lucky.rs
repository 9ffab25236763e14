//! Tries a few fixed orders and phases before searching. Encodings of circuits are often solved by
//! setting their inputs in order, and the search's heuristics would only get in the way.

use super::{Core, Var};

impl Core {
    /// Whether a model was found; it is then on the trail. Otherwise the trail is at the root.
    pub fn try_luck(&mut self) -> bool {
        let lucky =
            [false, true].into_iter().any(|phase| self.try_order(self.formula.vars(), |_| phase))
                || [false, true]
                    .into_iter()
                    .any(|phase| self.try_order(self.formula.vars().rev(), |_| phase));
        self.formula.stats.lucky += u64::from(lucky);
        lucky
    }

    /// Tries these values. If they are a model, it stays on the trail.
    pub fn try_phases(&mut self, phase: impl Fn(Var) -> bool) {
        self.formula.stats.lucky += u64::from(self.try_order(self.formula.vars(), phase));
    }

    /// Decides the variables in order, taking the other phase after a conflict, but only once.
    fn try_order(&mut self, order: impl Iterator<Item = Var>, phase: impl Fn(Var) -> bool) -> bool {
        let size = self.formula.arena.end().offset()
            + self.formula.watches.binary_count()
            + self.formula.var_count();
        let limit = self.formula.stats.ticks + self.formula.tuning().lucky_effort * size as u64;
        for var in order {
            let lit = var.lit(self.phases.of[var].preferred.unwrap_or_else(|| phase(var)));
            if !self.formula.trail.is_free(lit) {
                continue;
            }
            let level = self.formula.trail.level();
            let mut holds = |lit| {
                self.formula.retract(level);
                self.formula.trail.decide(lit);
                self.formula.propagate().is_none()
            };
            if holds(lit) || (level > 0 && holds(!lit)) {
                if self.formula.within(limit) {
                    continue;
                }
            } else if level == 0 {
                // A first decision that fails is a failed literal, which is worth keeping.
                self.formula.retract(0);
                self.formula.derive_unit(!lit);
                if self.formula.propagate_root() {
                    continue;
                }
            }
            self.formula.retract(0);
            return false;
        }
        !self.formula.is_refuted
    }
}
