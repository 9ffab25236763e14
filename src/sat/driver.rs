//! Drives the search core, and decides when each pass interrupts it and for how long.
//!
//! The core knows no pass, and the passes know neither each other nor the search. Their order, their
//! intervals and their shares of the effort are all here.

use std::ops::ControlFlow;

use super::cdcl::{Call, Core, Delay, Formula, Promise, Var, log_factor};
use super::observe::{Observer, Stage};
use super::simplify::eliminate::{self, Elimination};
use super::simplify::sweep::Sweeping;
use super::simplify::{backbone, congruence, factor, fraig, substitute, transitive, vivify};
use super::structure::{Occasion, Structure};
use super::{Answer, Options, Technique};
use crate::cnf::{self, PackedCnf};
use crate::limits::{Limits, Stop};

/// Before the first search: the cheap passes, and fraiging while the gates are still whole.
const PREPROCESSING: &[Technique] = &[
    Technique::Congruence,
    Technique::Probe,
    Technique::Substitute,
    Technique::Fraig,
    Technique::Substitute,
];
/// Those that work by propagation and on binary clauses. Substitution follows each that finds
/// equivalences, and variables are added last, when the binary clauses are fewest.
const PROBING: &[Technique] = &[
    Technique::Symmetry,
    Technique::Congruence,
    Technique::Substitute,
    Technique::Fraig,
    Technique::Probe,
    Technique::Vivify,
    Technique::Sweep,
    Technique::Substitute,
    Technique::Transitive,
    Technique::Probe,
    Technique::Factor,
];

/// For a caller that wants the simplified clauses, and no search.
const SIMPLIFYING: &[Technique] = &[
    Technique::Congruence,
    Technique::Probe,
    Technique::Substitute,
    Technique::Vivify,
    Technique::Substitute,
    Technique::Transitive,
];
const SIMPLIFY_ROUNDS: usize = 4;

/// Intervals are shortest for formulas of ten to this power clauses. They are then multiplied by
/// `LEAST_STRETCH`, and by `STRETCH` more for each squared power of ten that a formula is away.
const IDEAL_MAGNITUDE: f64 = 5.0;
const LEAST_STRETCH: f64 = 25.0;
const STRETCH: f64 = 4.5;

/// What the search is interrupted for.
#[derive(Clone, Copy)]
enum Routine {
    AnalyseStructure,
    RetryStructure,
    Probe,
    Eliminate,
}

/// When a group of passes is due, and when it last ran.
#[derive(Clone, Copy, Default)]
struct Timer {
    due_at_conflicts: u64,
    last_search_ticks: u64,
}

#[derive(Clone, Copy, Default)]
struct LastSnapshot {
    conflicts: u64,
    /// The variables fixed or substituted by then. Without more, another would show nothing new.
    settled: u64,
    /// The search ticks from which another is paid for.
    paid_at: u64,
}

#[derive(Clone, Default)]
struct Schedule {
    has_begun: bool,
    probe: Timer,
    eliminate: Timer,
    /// The user has added clauses, or made a promise, since the last snapshot.
    has_news: bool,
    last_snapshot: LastSnapshot,
}

/// For the passes that are run less often while they do not pay.
#[derive(Clone, Default)]
struct Delays {
    congruence: Delay,
    fraig: Delay,
    vivify_irredundant: Delay,
    sweep: Delay,
    factor: Delay,
}

/// The whole CDCL solver.
#[derive(Clone, Default)]
pub struct Driver {
    pub core: Core,
    schedule: Schedule,
    delays: Delays,
    elimination: Elimination,
    sweeping: Sweeping,
    structure: Structure,
}

fn settled_vars(formula: &Formula) -> u64 {
    formula.stats.fixed + formula.stats.substituted
}

/// Stretches intervals for large formulas, where passes cost much, and for tiny ones, where conflicts
/// cost little.
fn size_factor(formula: &Formula) -> f64 {
    let magnitude = (formula.clause_count() as f64 + 1.0).log10();
    LEAST_STRETCH + STRETCH * (magnitude - IDEAL_MAGNITUDE).powi(2)
}

impl Schedule {
    fn due(&self, formula: &Formula, structure: &Structure) -> Option<Routine> {
        let conflicts = formula.stats.conflicts;
        let rewriting = if conflicts >= self.probe.due_at_conflicts {
            Some(Routine::Probe)
        } else if conflicts >= self.eliminate.due_at_conflicts {
            Some(Routine::Eliminate)
        } else {
            None
        };
        // New clauses are looked at before any pass blurs their structure.
        if self.snapshot_is_due(formula) || (self.has_news && rewriting.is_some()) {
            Some(Routine::AnalyseStructure)
        } else if structure.next_retry().is_some_and(|due| formula.search_ticks() > due) {
            Some(Routine::RetryStructure)
        } else {
            rewriting
        }
    }

    fn snapshot_is_due(&self, formula: &Formula) -> bool {
        let (last, tuning) = (self.last_snapshot, formula.tuning());
        if self.has_news {
            let delay = formula.scaled(tuning.structure_delay);
            formula.stats.conflicts >= tuning.structure_growth * last.conflicts + delay
        } else {
            formula.search_ticks() >= last.paid_at && settled_vars(formula) > last.settled
        }
    }

    fn set_probe(&mut self, formula: &Formula) {
        let count = formula.stats.probings + 1;
        let interval = formula.tuning().probe_interval * count as f64 * log_factor(count);
        self.probe.due_at_conflicts = formula.after(interval * size_factor(formula));
    }

    fn set_eliminate(&mut self, formula: &Formula) {
        let (count, tuning) = (formula.stats.eliminations + 1, formula.tuning());
        let interval = tuning.eliminate_interval * count as f64 * log_factor(count).powi(2);
        let part = if count == 1 { tuning.eliminate_first } else { 1.0 };
        self.eliminate.due_at_conflicts = formula.after(part * interval * size_factor(formula));
    }
}

impl Driver {
    pub fn new(options: Options) -> Self {
        Self { core: Core::new(options), ..Self::default() }
    }

    /// Adds `clauses`, and makes the variables of `wanted` active and frozen unless they are fixed.
    pub fn import(&mut self, clauses: &PackedCnf, wanted: &[cnf::Lit]) {
        let is_new = !clauses.is_empty() || !wanted.is_empty();
        assert!(!is_new || !self.is_breaking_symmetry(), "a call follows the last");
        self.schedule.has_news |= !clauses.is_empty();
        self.core.import(clauses, wanted);
    }

    pub fn promise(&mut self, promise: Promise) {
        self.core.formula.promise(promise);
        self.schedule.has_news = true;
    }

    pub fn is_breaking_symmetry(&self) -> bool {
        self.structure.is_breaking_symmetry(&self.core.formula)
    }

    /// For a copy: the original alone goes on with the backlog, whose clauses it holds in the proof.
    pub fn forget_structure(&mut self) {
        self.structure = Structure::default();
    }

    /// Decides the imported clauses under the imported `assumptions`. A model stays on the trail.
    pub fn solve(
        &mut self,
        assumptions: &[cnf::Lit],
        limits: &Limits,
        observer: Option<&mut dyn Observer>,
    ) -> Answer {
        let mut call = match self.core.begin_call(assumptions, limits, observer) {
            ControlFlow::Continue(call) => call,
            ControlFlow::Break(answer) => return answer,
        };
        if !self.schedule.has_begun {
            self.begin(&mut call);
        }
        loop {
            let due = |core: &Core| self.schedule.due(&core.formula, &self.structure);
            let routine = match self.core.search(&mut call, due) {
                ControlFlow::Continue(routine) => routine,
                ControlFlow::Break(answer) => return answer,
            };
            match routine {
                Routine::AnalyseStructure => self.analyse_structure(),
                Routine::RetryStructure => self.retry_structure(),
                Routine::Probe => self.probe(),
                Routine::Eliminate => self.eliminate(),
            }
            let is_elimination = matches!(routine, Routine::Eliminate);
            self.core
                .resume(&mut call, if is_elimination { Stage::Eliminate } else { Stage::Probe });
        }
    }

    /// Runs the passes until they remove no variable, and applies all units.
    pub fn simplify(&mut self, limits: &Limits) -> Result<(), Stop> {
        if let ControlFlow::Break(answer) = self.core.begin_call(&[], limits, None) {
            return answer.decided().map(drop);
        }
        for _ in 0..SIMPLIFY_ROUNDS {
            let gone = |formula: &Formula| settled_vars(formula) + formula.stats.eliminated;
            let before = gone(&self.core.formula);
            if self.core.formula.propagate_root() {
                self.run_passes(SIMPLIFYING);
            }
            if self.core.formula.may_go_on() {
                self.eliminate();
            }
            if gone(&self.core.formula) == before {
                break;
            }
        }
        if self.core.formula.propagate_root() {
            self.core.compact();
        }
        limits.check()
    }

    /// What comes before the first search: luck, preprocessing, and luck again.
    fn begin(&mut self, call: &mut Call<'_>) {
        if !call.is_traced() {
            self.core.backtrack(0);
            if self.core.formula.propagate_root() {
                call.report(&self.core, Stage::Start);
                let tries_luck =
                    !self.core.has_assumptions() && self.core.formula.uses(Technique::Lucky);
                self.aside(|driver| {
                    if tries_luck && driver.core.try_luck() {
                        return;
                    }
                    driver.run_passes(PREPROCESSING);
                    if tries_luck && !driver.core.formula.is_refuted() {
                        driver.core.try_luck();
                    }
                });
                call.report(&self.core, Stage::Preprocess);
            }
        }
        self.schedule.has_begun = true;
        self.schedule.set_probe(&self.core.formula);
        self.schedule.set_eliminate(&self.core.formula);
    }

    /// Goes to the root, and runs `work` without counting its ticks as search.
    fn aside(&mut self, work: impl FnOnce(&mut Self)) {
        self.core.backtrack(0);
        let start = self.core.formula.stats.ticks;
        work(self);
        self.core.formula.set_aside_since(start);
    }

    /// Runs the probing passes; twice if variables went.
    pub(super) fn probe(&mut self) {
        self.core.formula.adopt_learned_binaries();
        self.aside(|driver| {
            if driver.run_passes(PROBING) {
                driver.run_passes(PROBING);
            }
        });
        self.core.formula.stats.probings += 1;
        self.schedule.probe.last_search_ticks = self.core.formula.search_ticks();
        self.schedule.set_probe(&self.core.formula);
    }

    /// Gives whether any variable was fixed or removed.
    fn run_passes(&mut self, passes: &[Technique]) -> bool {
        let (settled, substituted) =
            (settled_vars(&self.core.formula), self.core.formula.stats.substituted);
        for &pass in passes {
            if self.core.formula.uses(pass) && self.core.formula.may_go_on() {
                self.run_pass(pass);
            }
        }
        if self.core.formula.stats.substituted > substituted && !self.core.formula.is_refuted() {
            self.core.compact();
        }
        settled_vars(&self.core.formula) > settled
    }

    pub(super) fn run_pass(&mut self, pass: Technique) {
        let (budget, tiers) = (self.budget_for(pass), self.core.tiers());
        let (formula, delays) = (&mut self.core.formula, &mut self.delays);
        match pass {
            Technique::Symmetry => self.structure.break_symmetry(formula, budget),
            Technique::Congruence => delays.congruence.attempt(|| congruence::close(formula)),
            Technique::Fraig => delays.fraig.attempt(|| fraig::run(formula, budget)),
            Technique::Substitute => substitute::substitute(formula),
            Technique::Probe => backbone::probe(formula, budget),
            Technique::Vivify => {
                vivify::vivify(formula, budget, tiers, &mut delays.vivify_irredundant);
            }
            Technique::Sweep => delays.sweep.attempt(|| self.sweeping.run(formula, budget)),
            Technique::Transitive => transitive::reduce(formula, budget),
            Technique::Factor => {
                if formula.can_add_vars() {
                    delays.factor.attempt(|| factor::factor(formula, budget));
                    self.core.adopt_added_vars();
                }
            }
            _ => unreachable!("{pass:?} is no probing pass"),
        }
    }

    /// Congruence and substitution take time linear in the formula, and need none.
    fn budget_for(&self, pass: Technique) -> u64 {
        let (formula, tuning) = (&self.core.formula, self.core.formula.tuning());
        let share = match pass {
            Technique::Symmetry if formula.stats.symmetric > 0 => tuning.symmetry_later_effort,
            Technique::Symmetry => tuning.symmetry_effort,
            Technique::Probe => tuning.probe_effort,
            Technique::Vivify => tuning.vivify_effort,
            Technique::Fraig => tuning.fraig_effort,
            Technique::Sweep => tuning.sweep_effort,
            Technique::Transitive => tuning.transitive_effort,
            Technique::Factor => tuning.factor_effort,
            _ => 0.0,
        };
        formula.budget(share, self.schedule.probe.last_search_ticks)
    }

    /// Subsumption and variable elimination.
    pub(super) fn eliminate(&mut self) {
        let formula = &mut self.core.formula;
        if Elimination::has_candidates(formula) {
            formula.adopt_learned_binaries();
            let since = self.schedule.eliminate.last_search_ticks;
            let budget = eliminate::Budget {
                resolutions: formula.budget(formula.tuning().eliminate_effort, since),
                subsumption_ticks: formula.budget(formula.tuning().subsume_effort, since),
            };
            self.aside(|driver| driver.elimination.run(&mut driver.core.formula, budget));
            if !self.core.formula.is_refuted() {
                self.core.compact();
            }
            self.schedule.eliminate.last_search_ticks = self.core.formula.search_ticks();
        }
        self.core.formula.stats.eliminations += 1;
        self.schedule.set_eliminate(&self.core.formula);
    }

    /// Ends at the root, or with a model on the trail; or, with nothing to do, where it was.
    pub(super) fn analyse_structure(&mut self) {
        let has_news = std::mem::take(&mut self.schedule.has_news);
        let start = self.core.formula.stats.ticks;
        if Structure::is_wanted(&self.core.formula) {
            self.aside(|driver| driver.analyse_snapshot(has_news));
        }
        let (formula, tuning) = (&self.core.formula, self.core.formula.tuning());
        let price = formula.scaled(tuning.snapshot_price * (formula.stats.ticks - start));
        self.schedule.last_snapshot = LastSnapshot {
            conflicts: formula.stats.conflicts,
            settled: settled_vars(formula),
            paid_at: tuning.structure_growth * formula.search_ticks() + price + 1,
        };
    }

    fn analyse_snapshot(&mut self, has_news: bool) {
        let core = &mut self.core;
        let is_final = core.formula.is_last_call() && !core.has_assumptions();
        let occasion =
            Occasion { has_news, may_lose_models: is_final && !core.formula.has_proof() };
        let hints = self.structure.analyse(&mut core.formula, occasion);
        // A later clause or an assumption could make a preference a burden.
        if is_final {
            hints.phases.iter().for_each(|lit| core.prefer(lit.var(), Some(lit.is_positive())));
        }
        if let Some(guess) = hints.guess
            && !core.has_assumptions()
        {
            core.try_phases(|var: Var| guess.is_true(cnf::Var::new(var.index()).positive()));
        }
    }

    pub(super) fn retry_structure(&mut self) {
        self.aside(|driver| driver.structure.retry(&mut driver.core.formula));
    }
}
