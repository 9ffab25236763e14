//! Assumptions: the first decisions of a call, one level each (Eén and Sörensson, 2003).
//!
//! Invariant: for each level up to their number, the level belongs to that assumption. It is empty
//! if the assumption was true already. A call keeps the levels that it shares with the one before.

use super::{Core, Formula, Lit, Reason, VarStatus};
use crate::cnf;

impl Core {
    /// Sets the imported `assumptions`; false, with the failed one noted, if one is fixed false.
    pub(super) fn assume(&mut self, assumptions: &[cnf::Lit]) -> bool {
        self.failed.clear();
        // The assumptions so far, and how many of them the call before began with too.
        let (mut count, mut shared) = (0, 0);
        for &user in assumptions {
            match self.formula.names.status(user.var()) {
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

    pub fn has_assumptions(&self) -> bool {
        !self.assumptions.is_empty()
    }

    pub fn failed_assumptions(&self) -> &[cnf::Lit] {
        &self.failed
    }

    /// For a refutation that is not to be reported after all.
    pub fn forget_failure(&mut self) {
        self.failed.clear();
    }

    /// How many of the open levels belong to assumptions.
    pub(super) fn assumed_levels(&self) -> u32 {
        self.formula.trail.level().min(self.assumptions.len() as u32)
    }

    pub(super) fn next_assumption(&self) -> Option<Lit> {
        self.assumptions.get(self.formula.trail.level() as usize).copied()
    }

    /// After a model, whether an assumption followed from those before it by propagation.
    pub fn was_implied(&self, user: cnf::Lit) -> bool {
        let Some(VarStatus::Active(var)) = self.formula.names.status(user.var()) else {
            return true;
        };
        let assigned = self.formula.trail.assigned[var];
        assigned.level == 0 || assigned.reason != Reason::NONE
    }

    /// Makes the imported `assumptions` true in turn and propagates, without learning. Gives what that
    /// adds to the root's literals, the assumptions included, and whether it ended in a conflict.
    pub fn propagate_assumptions(
        &mut self,
        assumptions: &[cnf::Lit],
        saves_phases: bool,
    ) -> (Vec<cnf::Lit>, bool) {
        self.backtrack(0);
        let formula = &mut self.formula;
        let holds = formula.propagate_root()
            && assumptions.iter().all(|user| match formula.names.status(user.var()) {
                Some(VarStatus::Active(var)) => formula.holds_with(var.lit(user.is_positive())),
                status => status == Some(VarStatus::Fixed(user.is_positive())),
            });
        let implied =
            formula.names.export(&formula.trail.lits()[formula.trail.len_at(0)..]).collect();
        if saves_phases {
            self.backtrack(0);
        } else {
            formula.retract(0);
        }
        (implied, !holds)
    }

    /// Finds the assumptions that, with the false one `lit`, contradict the formula.
    pub(super) fn explain_failure(&mut self, lit: Lit) {
        let mut failed = std::mem::take(&mut self.failed);
        failed.push(self.formula.names.user_lit(lit));
        self.formula.trace_back(&[lit], |formula, reached, reason| {
            if reason == Reason::NONE {
                failed.push(formula.names.user_lit(reached));
            }
        });
        self.failed = failed;
    }
}

impl Formula {
    /// Decides `lit` unless it has a value; false if it is false, or propagation finds a conflict.
    fn holds_with(&mut self, lit: Lit) -> bool {
        if !self.trail.is_free(lit) {
            return self.trail.is_true(lit);
        }
        self.decide(lit);
        self.propagate().is_none()
    }
}
