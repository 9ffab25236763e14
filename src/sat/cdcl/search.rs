//! The main loop, and the housekeeping that interrupts it. Whoever drives the core can interrupt it too.

use std::convert::Infallible;
use std::ops::ControlFlow;

use super::decide::RandomBursts;
use super::report::Reporter;
use super::{Core, Delay, Lit};
use crate::cnf;
use crate::limits::{Limits, Stop};
use crate::sat::observe::{Observer, Stage};
use crate::sat::{Answer, Technique};

/// When each of the core's own routines is next due, as a conflict count unless said otherwise.
#[derive(Clone, Default)]
pub(super) struct Timers {
    are_set: bool,
    pub reduce: u64,
    pub rephase: u64,
    pub reorder: u64,
    pub exchange: u64,
    /// In ticks.
    pub compact: u64,
    /// Search ticks at the last walk.
    pub last_walk: u64,
    pub random: RandomBursts,
    pub reason_bumping: Delay,
}

/// One call of the solver, which may be interrupted and resumed.
pub struct Call<'a> {
    /// The counts at which it gives up.
    last_conflict: u64,
    last_decision: u64,
    last_propagation: u64,
    /// Nothing falls due but by a conflict, so a run of decisions need not ask.
    may_be_due: bool,
    reporter: Reporter<'a>,
}

impl Call<'_> {
    /// Whether every step is reported. Nothing may then happen before the search.
    pub fn is_traced(&self) -> bool {
        self.reporter.is_tracing()
    }

    pub fn report(&mut self, core: &Core, stage: Stage) {
        self.reporter.progress(core, stage);
    }
}

impl Core {
    /// Decides the imported clauses by search alone. A model stays on the trail.
    pub fn solve(&mut self, assumptions: &[cnf::Lit], limits: &Limits) -> Answer {
        let mut call = match self.begin_call(assumptions, limits, None) {
            ControlFlow::Continue(call) => call,
            ControlFlow::Break(answer) => return answer,
        };
        let ControlFlow::Break(answer) = self.search(&mut call, |_| None::<Infallible>);
        answer
    }

    /// Sets the imported `assumptions` and the limits; or gives the answer, if that takes no search.
    pub fn begin_call<'a>(
        &mut self,
        assumptions: &[cnf::Lit],
        limits: &Limits,
        observer: Option<&'a mut dyn Observer>,
    ) -> ControlFlow<Answer, Call<'a>> {
        self.formula.monitor.renew(limits, self.formula.stats.ticks);
        if self.formula.has_overflowed {
            return ControlFlow::Break(Answer::Unknown(Stop::Memory));
        }
        if !self.assume(assumptions) || self.formula.is_refuted {
            return ControlFlow::Break(self.refutation());
        }
        let stats = &self.formula.stats;
        let mut call = Call {
            last_conflict: stats.conflicts.saturating_add(limits.conflict_budget()),
            last_decision: stats.decisions.saturating_add(limits.decision_budget()),
            last_propagation: stats.propagations.saturating_add(limits.propagation_budget()),
            may_be_due: false,
            reporter: Reporter::new(observer),
        };
        self.poll_observer(&mut call);
        self.phases.forget_lengths();
        // Short calls never come to a reduction, and would keep their fixed variables for ever.
        if self.timers.are_set && !call.is_traced() && self.compaction_is_due() {
            self.backtrack(0);
            if self.formula.propagate_root() {
                self.compact();
            }
        }
        ControlFlow::Continue(call)
    }

    /// Searches until there is an answer, or until `interruption` has something for the caller to do.
    /// It is asked after conflicts, with everything propagated. A model stays on the trail.
    pub fn search<T>(
        &mut self,
        call: &mut Call<'_>,
        interruption: impl Fn(&Self) -> Option<T>,
    ) -> ControlFlow<Answer, T> {
        debug_assert_eq!(self.phases.of.len(), self.formula.var_count());
        self.set_timers();
        while !self.formula.is_refuted {
            let conflict = self.formula.propagate();
            call.reporter.propagated(self, conflict);
            if let Some(conflict) = conflict {
                self.formula.stats.conflicts += 1;
                if self.formula.trail.level() == 0 {
                    self.formula.derive_empty();
                } else {
                    self.learn_from(conflict);
                    call.reporter.learned(self);
                    self.poll_observer(call);
                    call.may_be_due = true;
                }
                continue;
            }
            if self.formula.trail.level() == 0 {
                self.formula.log_root_units();
            }
            let assumption = self.next_assumption();
            if let Some(answer) = self.answer_now(assumption, call) {
                return ControlFlow::Break(answer);
            }
            if call.may_be_due {
                if let Some(stage) = self.run_due_routine() {
                    self.resume(call, stage);
                    continue;
                }
                if let Some(routine) = interruption(self) {
                    return ControlFlow::Continue(routine);
                }
                call.may_be_due = false;
            }
            self.open_level(assumption);
        }
        ControlFlow::Break(self.refutation())
    }

    /// To be called after each routine that has interrupted the search.
    pub fn resume(&mut self, call: &mut Call<'_>, stage: Stage) {
        call.reporter.interrupted(self, stage);
    }

    /// Whether the call ends here, with everything propagated and this `assumption` next.
    #[inline]
    fn answer_now(&mut self, assumption: Option<Lit>, call: &Call<'_>) -> Option<Answer> {
        match assumption {
            None if self.formula.trail.len() == self.formula.var_count() => {
                return Some(Answer::Sat);
            }
            Some(lit) if self.formula.trail.is_false(lit) => {
                self.explain_failure(lit);
                return Some(Answer::Unsat);
            }
            _ => {}
        }
        self.check_limits(call).err().map(Answer::Unknown)
    }

    /// A refuted formula owes nothing to the assumptions.
    pub(super) fn refutation(&mut self) -> Answer {
        if self.formula.is_refuted {
            self.failed.clear();
        }
        Answer::Unsat
    }

    #[inline]
    pub(super) fn check_limits(&mut self, call: &Call<'_>) -> Result<(), Stop> {
        let formula = &mut self.formula;
        if formula.stats.conflicts >= call.last_conflict {
            return Err(Stop::Conflicts);
        }
        if formula.stats.decisions >= call.last_decision {
            return Err(Stop::Decisions);
        }
        if formula.stats.propagations >= call.last_propagation {
            return Err(Stop::Propagations);
        }
        if !formula.arena.has_room_for(0) {
            return Err(Stop::Memory);
        }
        formula.monitor.check(formula.stats.ticks)
    }

    fn poll_observer(&mut self, call: &mut Call<'_>) {
        if call.reporter.wants_stop() {
            self.formula.monitor.halt(Stop::Interrupted);
        }
    }

    /// An assumption that is true already gets an empty level, so that each has the level of its place.
    #[inline]
    pub(super) fn open_level(&mut self, assumption: Option<Lit>) {
        let trail = &mut self.formula.trail;
        match assumption {
            Some(lit) if trail.is_true(lit) => trail.open_level(),
            Some(lit) => trail.decide(lit),
            None => self.decide(),
        }
    }

    pub(super) fn set_timers(&mut self) {
        if !self.timers.are_set {
            self.timers.are_set = true;
            self.schedule_reduce();
            self.schedule_switch();
            self.schedule_rephase();
            self.schedule_reorder();
        }
    }

    /// Runs the first of the core's own routines that is due, if any is.
    fn run_due_routine(&mut self) -> Option<Stage> {
        let conflicts = self.formula.stats.conflicts;
        if conflicts >= self.timers.reduce {
            self.reduce();
            Some(Stage::Reduce)
        } else if self.switch_is_due() {
            self.switch_mode();
            Some(Stage::Switch)
        } else if self.restart_is_due() {
            self.restart();
            Some(Stage::Restart)
        } else if conflicts >= self.timers.reorder && self.formula.uses(Technique::Reorder) {
            self.reorder();
            Some(Stage::Reorder)
        } else if self.rephase_is_due() {
            self.rephase();
            Some(Stage::Rephase)
        } else if self.exchange_is_due() {
            self.exchange_clauses();
            Some(Stage::Restart)
        } else {
            None
        }
    }
}
