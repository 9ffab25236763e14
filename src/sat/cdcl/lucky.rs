//! Tries a few fixed orders and phases before searching. Encodings of circuits are often solved by
//! setting their inputs in order, and the search's heuristics would only get in the way.

use super::{Engine, Var};

impl Engine {
    /// Whether a model was found; it is then on the trail. Otherwise the trail is at the root.
    pub(super) fn try_luck(&mut self) -> bool {
        let lucky = [false, true].into_iter().any(|phase| self.try_order(self.vars(), |_| phase))
            || [false, true].into_iter().any(|phase| self.try_order(self.vars().rev(), |_| phase));
        self.stats.lucky += u64::from(lucky);
        lucky
    }

    /// Tries these values. If they are a model, it stays on the trail.
    pub fn try_phases(&mut self, phase: impl Fn(Var) -> bool) {
        self.stats.lucky += u64::from(self.try_order(self.vars(), phase));
    }

    /// Decides the variables in order, taking the other phase after a conflict, but only once.
    fn try_order(&mut self, order: impl Iterator<Item = Var>, phase: impl Fn(Var) -> bool) -> bool {
        let size = self.arena.end().offset() + self.watches.binary_count() + self.var_count();
        let limit = self.stats.ticks + self.options.tuning.lucky_effort * size as u64;
        for var in order {
            let lit = var.lit(self.phases.of[var].preferred.unwrap_or_else(|| phase(var)));
            if !self.trail.is_free(lit) {
                continue;
            }
            let level = self.trail.level();
            let mut holds = |lit| {
                self.trail.retract(level);
                self.trail.decide(lit);
                self.propagate().is_none()
            };
            if holds(lit) || (level > 0 && holds(!lit)) {
                if self.within(limit) {
                    continue;
                }
            } else if level == 0 {
                self.trail.retract(0);
                self.derive_unit(!lit);
                if self.propagate_root() {
                    continue;
                }
            }
            self.trail.retract(0);
            return false;
        }
        !self.inconsistent
    }
}
