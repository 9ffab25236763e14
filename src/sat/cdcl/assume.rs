//! Assumptions: the first decisions of a call, one level each (Eén and Sörensson, 2003).
//!
//! Invariant: for each level up to their number, the level belongs to that assumption. It is empty
//! if the assumption was true already. A call keeps the levels that it shares with the one before.

use super::{Engine, Lit, Reason, VarStatus};
use crate::cnf;

impl Engine {
    /// Sets the imported `assumptions`; false, with the failed one noted, if one is fixed false.
    pub(super) fn assume(&mut self, assumptions: &[cnf::Lit]) -> bool {
        self.failed.clear();
        let (mut count, mut shared) = (0, 0);
        for &user in assumptions {
            match self.names.status(user.var()) {
                Some(VarStatus::Active(var)) => {
                    let lit = var.lit(user.is_positive());
                    if self.assumptions.get(count) != Some(&lit) {
                        self.assumptions.truncate(count);
                        self.assumptions.push(lit);
                    } else if shared == count {
                        shared += 1;
                    }
                    count += 1;
                }
                Some(VarStatus::Fixed(value)) if value == user.is_positive() => {}
                _ => {
                    self.failed.push(user);
                    break;
                }
            }
        }
        self.assumptions.truncate(count);
        self.backtrack(shared as u32);
        self.failed.is_empty()
    }

    /// How many of the open levels belong to assumptions.
    pub(super) fn assumed_levels(&self) -> u32 {
        self.trail.level().min(self.assumptions.len() as u32)
    }

    pub(super) fn next_assumption(&self) -> Option<Lit> {
        self.assumptions.get(self.trail.level() as usize).copied()
    }

    pub fn was_implied(&self, user: cnf::Lit) -> bool {
        let Some(VarStatus::Active(var)) = self.names.status(user.var()) else { return true };
        let assigned = self.trail.assigned[var];
        assigned.level == 0 || assigned.reason != Reason::NONE
    }

    /// What assuming the imported `user` adds to the root's literals; `None` on a conflict.
    pub fn consequences(&mut self, user: cnf::Lit) -> Option<Vec<cnf::Lit>> {
        self.backtrack(0);
        let lit = match self.names.status(user.var()).filter(|_| self.propagate_root())? {
            VarStatus::Active(var) => var.lit(user.is_positive()),
            status => return (status == VarStatus::Fixed(user.is_positive())).then(Vec::new),
        };
        if !self.trail.is_free(lit) {
            return self.trail.is_true(lit).then(Vec::new);
        }
        self.trail.decide(lit);
        let holds = self.propagate().is_none();
        let implied = &self.trail.lits()[self.trail.len_at(0) + 1..];
        let implied = holds.then(|| self.names.export(implied).collect());
        self.trail.retract(0);
        implied
    }

    /// Finds the assumptions that, with the false one `lit`, contradict the formula.
    pub(super) fn explain_failure(&mut self, lit: Lit) {
        let mut failed = std::mem::take(&mut self.failed);
        failed.push(self.names.user_lit(lit));
        self.trace_back(&[lit], |engine, reached, reason| {
            if reason == Reason::NONE {
                failed.push(engine.names.user_lit(reached));
            }
        });
        self.failed = failed;
    }
}
