//! The main loop, and the schedule on which everything else interrupts it.

use super::decide::RandomBursts;
use super::report::Reporter;
use super::{Engine, Lit};
use crate::cnf;
use crate::limits::{Limits, Stop};
use crate::sat::observe::{Observer, Stage};
use crate::sat::{Answer, Technique};

/// The slowly growing factor of most intervals: 1 the first time, 2 the 91st, 3 the 991st.
pub fn log_factor(count: u64) -> f64 {
    (count as f64 + 9.0).log10()
}

/// Backs off from something that has not been paying: each failure adds a turn to skip, and each
/// success halves their number.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    length: u32,
    remaining: u32,
}

impl Delay {
    /// Whether to sit this turn out.
    pub fn skips(&mut self) -> bool {
        self.remaining.checked_sub(1).inspect(|&less| self.remaining = less).is_some()
    }

    pub fn record(&mut self, success: bool) {
        self.length = if success { self.length / 2 } else { self.length + 1 };
        self.remaining = self.length;
    }
}

/// When each routine is next due, as a conflict count unless said otherwise.
#[derive(Clone, Default)]
pub struct Schedule {
    has_begun: bool,
    pub(super) reduce: u64,
    pub(super) rephase: u64,
    pub(super) reorder: u64,
    /// In ticks.
    pub(super) compact: u64,
    /// Search ticks at the last walk.
    pub(super) last_walk: u64,
    /// The ticks spent on anything but search.
    ticks_aside: u64,
    pub(super) random: RandomBursts,
    pub(super) reason_bumping: Delay,
}

/// The counts at which a call gives up.
#[derive(Clone, Copy)]
struct Budget {
    conflicts: u64,
    decisions: u64,
}

impl Engine {
    /// Decides the imported clauses under the imported `assumptions`. A model stays on the trail.
    pub fn solve(
        &mut self,
        assumptions: &[cnf::Lit],
        limits: &Limits,
        observer: Option<&mut dyn Observer>,
    ) -> Answer {
        self.monitor.renew(limits, self.stats.ticks);
        if self.overflowed {
            return Answer::Unknown(Stop::Memory);
        }
        let mut reporter = Reporter::new(observer);
        let answer = if self.assume(assumptions) && !self.inconsistent {
            let budget = Budget {
                conflicts: self.stats.conflicts.saturating_add(limits.conflict_budget()),
                decisions: self.stats.decisions.saturating_add(limits.decision_budget()),
            };
            self.prepare(&mut reporter);
            self.search(budget, &mut reporter)
        } else {
            Answer::Unsat
        };
        if self.inconsistent {
            self.failed.clear();
        }
        answer
    }

    /// What comes before the search: on the first call, luck and preprocessing.
    fn prepare(&mut self, reporter: &mut Reporter<'_>) {
        self.phases.forget_lengths();
        if reporter.is_tracing() || (self.schedule.has_begun && !self.compaction_is_due()) {
            self.begin();
            return;
        }
        self.backtrack(0);
        if !self.propagate_root() {
            return;
        }
        if self.schedule.has_begun {
            self.compact();
            return;
        }
        reporter.progress(self, Stage::Start);
        let tries_luck = self.assumptions.is_empty() && self.options.uses(Technique::Lucky);
        self.aside(|engine| {
            let is_lucky = tries_luck && engine.try_luck();
            if !is_lucky && engine.preprocess() && tries_luck {
                engine.try_luck();
            }
        });
        reporter.progress(self, Stage::Preprocess);
        self.begin();
    }

    fn begin(&mut self) {
        if !std::mem::replace(&mut self.schedule.has_begun, true) {
            self.schedule_reduce();
            self.schedule_switch();
            self.schedule_rephase();
            self.schedule_reorder();
            self.schedule_probe();
            self.schedule_eliminate();
        }
    }

    fn search(&mut self, budget: Budget, reporter: &mut Reporter<'_>) -> Answer {
        // Nothing falls due but by a conflict, so a run of decisions need not ask.
        let mut may_be_due = false;
        while !self.inconsistent {
            let conflict = self.propagate();
            reporter.propagated(self, conflict);
            if let Some(conflict) = conflict {
                self.stats.conflicts += 1;
                if self.trail.level() == 0 {
                    self.derive_empty();
                } else {
                    self.learn_from(conflict);
                    reporter.learned(self);
                    self.domain.note_conflict();
                    may_be_due = true;
                }
                continue;
            }
            if self.trail.level() == 0 {
                self.log_root_units();
            }
            let assumption = self.next_assumption();
            if assumption.is_none()
                && (self.trail.len() == self.var_count() || self.domain_is_assigned())
            {
                return Answer::Sat;
            }
            if let Some(lit) = assumption.filter(|&lit| self.trail.is_false(lit)) {
                self.explain_failure(lit);
                return Answer::Unsat;
            }
            if let Err(stop) = self.check_limits(budget) {
                return Answer::Unknown(stop);
            }
            may_be_due = may_be_due && self.run_what_is_due(reporter);
            if !may_be_due {
                self.open_level(assumption);
            }
        }
        Answer::Unsat
    }

    fn check_limits(&mut self, budget: Budget) -> Result<(), Stop> {
        if self.stats.conflicts >= budget.conflicts {
            return Err(Stop::Conflicts);
        }
        if self.stats.decisions >= budget.decisions {
            return Err(Stop::Decisions);
        }
        if !self.arena.has_room_for(0) {
            return Err(Stop::Memory);
        }
        self.monitor.check(self.stats.ticks)
    }

    pub(super) fn open_level(&mut self, assumption: Option<Lit>) {
        match assumption {
            Some(lit) if self.trail.is_true(lit) => self.trail.open_level(),
            Some(lit) => self.trail.decide(lit),
            None => self.decide(),
        }
    }

    /// Runs the first routine that is due; false if none is.
    fn run_what_is_due(&mut self, reporter: &mut Reporter<'_>) -> bool {
        let conflicts = self.stats.conflicts;
        let (stage, routine): (_, fn(&mut Self)) = if conflicts >= self.schedule.reduce {
            (Stage::Reduce, Self::reduce)
        } else if self.switch_is_due() {
            (Stage::Switch, Self::switch_mode)
        } else if self.restart_is_due() {
            (Stage::Restart, Self::restart)
        } else if conflicts >= self.schedule.reorder && self.options.uses(Technique::Reorder) {
            (Stage::Reorder, Self::reorder)
        } else if self.rephase_is_due() {
            (Stage::Rephase, Self::rephase)
        } else if self.snapshot_is_due() {
            (Stage::Probe, Self::analyse_structure)
        } else if self.retry_is_due() {
            (Stage::Probe, Self::retry_structure)
        } else if self.exchange_is_due() {
            (Stage::Restart, Self::exchange_clauses)
        } else if self.probe_is_due() {
            (Stage::Probe, Self::probe)
        } else if self.eliminate_is_due() {
            (Stage::Eliminate, Self::eliminate)
        } else {
            return false;
        };
        routine(self);
        self.domain.rewind();
        reporter.interrupted(self, stage);
        true
    }

    /// The conflict count that lies `interval` conflicts ahead.
    pub fn after(&self, interval: f64) -> u64 {
        self.stats.conflicts + ((interval * self.options.interval_scale) as u64).max(1)
    }

    /// A number of ticks or conflicts, as small as tests have made the intervals.
    pub fn scaled(&self, amount: u64) -> u64 {
        (amount as f64 * self.options.interval_scale) as u64
    }

    pub fn search_ticks(&self) -> u64 {
        self.stats.ticks - self.schedule.ticks_aside
    }

    /// The ticks that a pass may spend: its `share` of the search since search tick `since`.
    pub fn budget(&self, share: f64, since: u64) -> u64 {
        let searched = (self.search_ticks() - since) as f64;
        (share * searched.max(self.options.tuning.least_search * self.options.interval_scale))
            as u64
    }

    /// Runs `work` without counting its ticks as search.
    pub fn aside(&mut self, work: impl FnOnce(&mut Self)) {
        let before = self.stats.ticks;
        work(self);
        self.schedule.ticks_aside += self.stats.ticks - before;
    }
}
