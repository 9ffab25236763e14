//! Which variable to decide next: the VMTF queue in focused mode, exponential VSIDS scores (EVSIDS)
//! in stable mode (Eén and Sörensson, 2003). Only the current mode's order is kept up to date.

use super::{Core, Formula, Heap, Var, VarStatus, log_factor};
use crate::cnf;

/// Scores are scaled down before they could overflow.
const MAX_SCORE: f64 = 1e150;
/// When nearly all is assigned, a few misses are cheaper than a hit.
const RANDOM_TRIES: usize = 32;

/// Invariant in stable mode: every unassigned variable is in the heap.
#[derive(Clone)]
pub struct Scores {
    pub(super) heap: Heap,
    /// What the next bump adds. Raising it stands for decaying all scores.
    pub(super) increment: f64,
}

impl Default for Scores {
    fn default() -> Self {
        Self { heap: Heap::default(), increment: 1.0 }
    }
}

impl Scores {
    /// Scales the scores down to at most 1.
    pub(super) fn normalize(&mut self) {
        let factor = self.heap.max_score().max(self.increment).recip();
        self.heap.scale(factor);
        self.increment *= factor;
    }
}

/// When focused mode decides at random, to get out of a rut.
#[derive(Clone, Default)]
pub(super) struct RandomBursts {
    count: u64,
    /// Conflict counts.
    end: u64,
    next: u64,
}

impl Core {
    /// Opens a level with the best unassigned variable. There must be one.
    pub(super) fn decide(&mut self) {
        let var = self.random_var().unwrap_or_else(|| self.best_var());
        self.formula.stats.decisions += 1;
        self.formula.trail.decide(var.lit(self.decision_phase(var)));
    }

    pub(super) fn best_var(&mut self) -> Var {
        let is_free = |var: Var| self.formula.trail.is_free(var.positive());
        if !self.mode.is_stable() {
            return self.queue.first(is_free);
        }
        loop {
            let var = self.scores.heap.peek().expect("unassigned variables are in the heap");
            if is_free(var) {
                return var;
            }
            self.scores.heap.pop();
        }
    }

    /// How soon the current mode would decide `var`: higher is sooner.
    pub(super) fn priority(&self, var: Var) -> f64 {
        if self.mode.is_stable() {
            self.scores.heap.score(var)
        } else {
            self.queue.stamp(var).into()
        }
    }

    /// Undoes the levels above `level`, saving their phases.
    pub fn backtrack(&mut self, level: u32) {
        let Self { queue, scores, phases, formula: Formula { trail, .. }, .. } = self;
        if self.mode.is_stable() {
            trail.backtrack_with(level, |lit| {
                phases.save(lit);
                scores.heap.insert(lit.var());
            });
        } else {
            trail.backtrack_with(level, |lit| {
                phases.save(lit);
                queue.on_unassign(lit.var());
            });
        }
    }

    /// Has focused mode decide these imported variables before all others, the last one first.
    pub fn favour(&mut self, users: impl Iterator<Item = cnf::Var>) {
        self.backtrack(0);
        for user in users {
            if let Some(VarStatus::Active(var)) = self.formula.names.status(user) {
                self.queue.bump(var);
            }
        }
        self.queue.rewind();
    }

    /// Rewards the variables that the analysis saw.
    pub(super) fn bump_seen(&mut self) {
        let seen = &self.analysis.seen;
        if self.mode.is_stable() {
            let Scores { heap, increment } = &mut self.scores;
            seen.iter().for_each(|&var| heap.set_score(var, heap.score(var) + *increment));
            *increment /= self.formula.tuning().score_decay;
            if *increment > MAX_SCORE {
                self.scores.normalize();
            }
        } else {
            // They keep their order among themselves: a key is the stamp, and below it the variable.
            let keys = &mut self.analysis.sort_keys;
            keys.clear();
            let key = |&var: &Var| u64::from(self.queue.stamp(var)) << 32 | var.index() as u64;
            keys.extend(seen.iter().map(key));
            keys.sort_unstable();
            for &key in &*keys {
                self.queue.bump(Var::new(key as u32 as usize));
            }
        }
    }

    /// Brings the current mode's order up to date, after the other mode or a renumbering.
    pub(super) fn restore_order(&mut self) {
        if self.mode.is_stable() {
            self.formula.vars().rev().for_each(|var| self.scores.heap.insert(var));
        } else {
            self.queue.rewind();
        }
    }

    pub(super) fn start_random_burst(&mut self) {
        let bursts = &mut self.timers.random;
        bursts.count += 1;
        bursts.end = self.formula.stats.conflicts
            + (self.formula.tuning().random_length * log_factor(bursts.count)) as u64;
        bursts.next = self.formula.stats.conflicts
            + (self.formula.tuning().random_interval * log_factor(bursts.count)) as u64;
    }

    fn random_var(&mut self) -> Option<Var> {
        if self.mode.is_stable() {
            return None;
        }
        let due = self.timers.random.next.max(self.formula.tuning().random_interval as u64);
        if self.formula.stats.conflicts >= due
            && self.formula.trail.level() == self.assumed_levels()
        {
            self.start_random_burst();
        }
        if self.formula.stats.conflicts >= self.timers.random.end {
            return None;
        }
        let vars = self.formula.var_count();
        let mut tries = std::iter::repeat_with(|| Var::new(self.formula.random.0.usize(..vars)))
            .take(RANDOM_TRIES);
        tries.find(|var| self.formula.trail.is_free(var.positive()))
    }
}
