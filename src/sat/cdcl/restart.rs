//! When to restart, and how much of the trail to keep (van der Tak, Ramos and Heule, 2011).
//!
//! Focused mode restarts as soon as recent glue is above its long-run average (Audemard and Simon,
//! 2012). Stable mode follows the Luby sequence, by Knuth's reluctant doubling.

use super::average::Average;
use super::{Core, log_factor};

#[derive(Clone, Copy, Default)]
struct Averages {
    recent_glue: Average<33>,
    glue: Average<100_000>,
    decisions: Average<100_000>,
}

#[derive(Clone, Default)]
pub struct Restarts {
    /// For focused and for stable mode.
    averages: [Averages; 2],
    decisions_at_last_conflict: u64,
    /// No restart comes before this many conflicts.
    earliest: u64,
    luby: Luby,
}

#[derive(Clone, Copy)]
struct Luby {
    index: u64,
    term: u64,
}

impl Default for Luby {
    fn default() -> Self {
        Self { index: 1, term: 1 }
    }
}

impl Luby {
    /// The sequence starts over when a term reaches `max`.
    fn next(&mut self, max: u64) -> u64 {
        let Self { index, term } = *self;
        *self = match term {
            _ if term >= max => Self::default(),
            _ if term == 1 << index.trailing_zeros() => Self { index: index + 1, term: 1 },
            _ => Self { index, term: 2 * term },
        };
        term
    }
}

impl Restarts {
    /// Decisions to a conflict, on average.
    pub(super) fn decision_rate(&self, stable: bool) -> f64 {
        self.averages[usize::from(stable)].decisions.value()
    }

    pub(super) fn glue(&self, stable: bool) -> f64 {
        self.averages[usize::from(stable)].glue.value()
    }
}

impl Core {
    pub(super) fn note_conflict(&mut self, glue: u32) {
        let restarts = &mut self.restarts;
        let averages = &mut restarts.averages[usize::from(self.mode.is_stable())];
        averages.recent_glue.add(glue.into());
        averages.glue.add(glue.into());
        averages
            .decisions
            .add((self.formula.stats.decisions - restarts.decisions_at_last_conflict) as f64);
        restarts.decisions_at_last_conflict = self.formula.stats.decisions;
    }

    pub(super) fn restart_is_due(&self) -> bool {
        let focused = &self.restarts.averages[0];
        self.formula.stats.conflicts >= self.restarts.earliest
            && self.formula.trail.level() > self.assumed_levels()
            && (self.mode.is_stable()
                || focused.recent_glue.value()
                    > self.formula.tuning().restart_margin * focused.glue.value())
    }

    /// Backtracks, but keeps the decisions that would only be made again.
    pub(super) fn restart(&mut self) {
        let next = self.best_var();
        let next = self.priority(next);
        let mut level = self.assumed_levels();
        while level < self.formula.trail.level()
            && self.priority(self.formula.trail.decision(level + 1).var()) > next
        {
            level += 1;
        }
        self.backtrack(level);
        self.formula.stats.restarts += 1;
        self.schedule_restart();
    }

    /// Starts the schedule of a mode that has just been entered.
    pub(super) fn reset_restarts(&mut self) {
        self.restarts.luby = Luby::default();
        self.schedule_restart();
    }

    fn schedule_restart(&mut self) {
        self.restarts.earliest = if self.mode.is_stable() {
            let term = self.restarts.luby.next(self.formula.tuning().luby_max);
            self.formula.after(self.formula.tuning().luby_unit * term as f64)
        } else {
            self.formula.stats.conflicts + log_factor(self.formula.stats.restarts + 1) as u64
        };
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn reluctant_doubling_gives_the_luby_sequence() {
        let mut luby = super::Luby::default();
        assert_eq!([0; 15].map(|_| luby.next(1024)), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
