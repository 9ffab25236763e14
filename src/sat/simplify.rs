//! Inprocessing: simplifies the formula in between stretches of search, on budgets that are shares
//! of the search's own ticks (Järvisalo, Heule and Biere, 2012). One file is one technique.
//!
//! Every step keeps the formula equivalent, but for quantifying removed variables away. So learned
//! clauses stay valid when those variables come back, and every lemma but a definition is a RUP step.
//!
//! Each pass starts and ends at the root, with all clauses watched and everything propagated.

mod backbone;
mod congruence;
mod definition;
mod duplicates;
mod eliminate;
mod extension;
mod factor;
mod gates;
mod resolve;
mod substitute;
mod subsume;
mod sweep;
mod transitive;
mod vivify;

pub use extension::Extension;

use super::Technique;
use super::cdcl::{Delay, Engine, LitTable, Var, log_factor};

/// What the passes remember from one run to the next.
#[derive(Clone, Default)]
pub struct Simplifier {
    /// Conflict counts at which the two groups of passes are due.
    next_probe: u64,
    next_eliminate: u64,
    /// Search ticks when each last ran.
    last_probe: u64,
    last_eliminate: u64,
    /// How many clauses eliminating a variable may add.
    growth: usize,
    congruence: Delay,
    factor: Delay,
    sweep: Delay,
    /// The index of the variable that was last swept around.
    next_centre: usize,
    vivify_irredundant: Delay,
    /// Literals known not to fail, in this cycle through all of them.
    probed: LitTable<bool>,
    /// The literal index at which transitive reduction goes on.
    next_source: usize,
}

impl Simplifier {
    pub fn grow(&mut self, vars: usize) {
        self.probed.grow(vars, false);
    }

    pub fn compact(&mut self, kept: &[Var]) {
        self.probed.keep(kept);
        self.next_source = 2 * kept.partition_point(|var| 2 * var.index() < self.next_source);
    }
}

type Pass = (Technique, fn(&mut Engine));

const CONGRUENCE: Pass = (Technique::Congruence, Engine::close_congruence);
const SUBSTITUTE: Pass = (Technique::Substitute, Engine::substitute);
const BACKBONE: Pass = (Technique::Probe, Engine::probe_backbone);
const VIVIFY: Pass = (Technique::Vivify, Engine::vivify);
const SWEEP: Pass = (Technique::Sweep, Engine::sweep);
const FACTOR: Pass = (Technique::Factor, Engine::factor);
const SYMMETRY: Pass = (Technique::Symmetry, Engine::break_symmetry);
const TRANSITIVE: Pass = (Technique::Transitive, Engine::reduce_transitive);

impl Engine {
    /// The cheap passes, before the first search; false if they refute the formula.
    pub fn preprocess(&mut self) -> bool {
        self.run_passes(&[CONGRUENCE, BACKBONE, SUBSTITUTE]);
        !self.inconsistent
    }

    pub fn probe_is_due(&self) -> bool {
        self.stats.conflicts >= self.simplifier.next_probe
    }

    /// The passes that work by propagation and on binary clauses; twice if variables went.
    pub fn probe(&mut self) {
        const PASSES: &[Pass] = &[
            SYMMETRY, CONGRUENCE, SUBSTITUTE, BACKBONE, VIVIFY, SWEEP, SUBSTITUTE, TRANSITIVE,
            BACKBONE, FACTOR,
        ];
        self.backtrack(0);
        self.adopt_learned_binaries();
        self.aside(|engine| {
            if engine.run_passes(PASSES) {
                engine.run_passes(PASSES);
            }
        });
        self.stats.probings += 1;
        self.simplifier.last_probe = self.search_ticks();
        self.schedule_probe();
    }

    pub fn schedule_probe(&mut self) {
        let count = self.stats.probings + 1;
        let interval = self.options.tuning.probe_interval * count as f64 * log_factor(count);
        self.simplifier.next_probe = self.after(interval * self.size_factor());
    }

    pub fn eliminate_is_due(&self) -> bool {
        self.stats.conflicts >= self.simplifier.next_eliminate
    }

    /// Subsumption and variable elimination.
    pub fn eliminate(&mut self) {
        if self.flags.iter().any(|flags| flags.try_eliminate || flags.try_subsume) {
            self.backtrack(0);
            self.adopt_learned_binaries();
            self.aside(Self::eliminate_in_rounds);
            self.simplifier.last_eliminate = self.search_ticks();
        }
        self.stats.eliminations += 1;
        self.schedule_eliminate();
    }

    pub fn schedule_eliminate(&mut self) {
        let count = self.stats.eliminations + 1;
        let interval =
            self.options.tuning.eliminate_interval * count as f64 * log_factor(count).powi(2);
        let early = if count == 1 { self.options.tuning.eliminate_first } else { 1.0 };
        self.simplifier.next_eliminate = self.after(early * interval * self.size_factor());
    }

    /// Stretches intervals for large formulas, where passes cost much, and for tiny ones, where
    /// conflicts cost little.
    fn size_factor(&self) -> f64 {
        let clauses = self.arena.irredundant_count() + self.watches.binary_count();
        25.0 + 4.5 * ((clauses as f64 + 1.0).log10() - 5.0).powi(2)
    }

    /// Gives whether any variable was fixed or removed.
    fn run_passes(&mut self, passes: &[Pass]) -> bool {
        let (substituted, fixed) = (self.stats.substituted, self.stats.fixed);
        for &(technique, pass) in passes {
            if self.options.uses(technique) && self.within(u64::MAX) {
                pass(self);
            }
        }
        if self.stats.substituted > substituted && !self.inconsistent {
            self.compact();
        }
        self.stats.substituted > substituted || self.stats.fixed > fixed
    }

    /// The tick count at which a probing pass with this share of the effort must end.
    pub fn probe_limit(&self, share: f64) -> u64 {
        self.stats.ticks + self.budget(share, self.simplifier.last_probe)
    }
}
