//! Conflict-driven clause learning.
//!
//! [`Engine`] is a struct of parts, each with a file of its own; every other file is one technique,
//! written as methods of the engine. `search` is the main loop and the place to start reading.
//!
//! Backjumping is never chronological, so levels only rise along the trail. All that moves or
//! rewrites clauses happens at the root, level 0, where no reason is ever looked at again.

mod analyze;
mod arena;
mod assume;
mod average;
mod clauses;
mod collect;
mod compact;
mod decide;
mod domain;
mod heap;
mod import;
#[cfg(test)]
mod invariants;
#[cfg(test)]
mod known_model;
mod learn;
mod literal;
mod look_ahead;
mod lucky;
mod mode;
mod model;
mod names;
mod phases;
mod propagate;
mod reduce;
mod reorder;
mod report;
mod restart;
mod search;
mod share;
mod shrink;
mod trail;
mod vmtf;
mod walk;
mod watches;

pub use arena::ClauseRef;
pub use clauses::ProofLog;
pub use heap::Heap;
#[cfg(test)]
pub use known_model::{KnownModel, oracle};
pub use literal::{Buckets, Lit, LitTable, Var, VarTable};
pub use names::VarStatus;
pub use propagate::Conflict;
pub use reduce::Tiers;
pub use search::{Delay, log_factor};
pub use share::Exchange;
pub use trail::{Antecedent, Reason};

use super::simplify::{Extension, Simplifier};
use super::structure::Structure;
use super::{Options, Statistics};
use crate::cnf;
use crate::limits::Monitor;

/// What the engine knows of a variable besides its value.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "the flags are independent")]
pub struct Flags {
    /// Never to be eliminated or substituted, because the user keeps coming back to it.
    pub frozen: bool,
    /// Eliminated or substituted: in no clause, and gone at the next compaction.
    pub removed: bool,
    /// It lost a clause since elimination last tried it.
    pub try_eliminate: bool,
    /// It gained a clause since subsumption last ran to its end.
    pub try_subsume: bool,
}

/// What the user has said of later calls. Each promise includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    #[default]
    Nothing,
    /// Every variable has been named, so those above are free for the definitions of a proof.
    NoNewVars,
    /// No clause or assumption will follow, so what elimination removes is never needed back.
    LastCall,
}

/// The whole state of the CDCL solver.
#[derive(Clone, Default)]
pub struct Engine {
    pub options: Options,
    pub stats: Statistics,
    pub monitor: Monitor,
    pub random: Random,
    /// The empty clause has been derived.
    pub inconsistent: bool,
    /// A clause was dropped for lack of room, so no answer can be given any more.
    pub overflowed: bool,
    pub promise: Promise,
    /// How many variables the user has, and the index of the next above those that is not yet used.
    pub user_vars: usize,
    pub fresh_var: usize,

    pub names: names::Names,
    pub proof: clauses::ProofLog,
    pub extension: Extension,
    pub flags: VarTable<Flags>,

    pub arena: arena::Arena,
    pub watches: watches::Watches,
    pub trail: trail::Trail,
    pub roots: collect::RootUnits,

    pub assumptions: Vec<Lit>,
    pub domain: domain::Domain,
    /// The assumptions that the latest refutation used.
    pub failed: Vec<cnf::Lit>,

    pub queue: vmtf::Queue,
    pub scores: decide::Scores,
    pub phases: phases::Phases,
    pub mode: mode::Mode,
    pub restarts: restart::Restarts,
    pub usage: reduce::GlueUsage,
    pub schedule: search::Schedule,
    pub simplifier: Simplifier,
    pub structure: Structure,
    pub sharing: share::Sharing,

    pub analysis: analyze::Analysis,
    pub importer: import::Importer,
    /// Scratch space, all false between uses.
    pub marks: LitTable<bool>,
    #[cfg(test)]
    pub known_model: KnownModel,
}

/// A generator that is seeded even by default.
#[derive(Clone)]
pub struct Random(pub fastrand::Rng);

impl Default for Random {
    fn default() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }
}

impl Engine {
    pub fn new(options: Options) -> Self {
        let random = Random(fastrand::Rng::with_seed(options.seed));
        Self { options, random, ..Self::default() }
    }

    pub fn is_last_call(&self) -> bool {
        self.promise == Promise::LastCall
    }

    pub fn var_count(&self) -> usize {
        self.flags.len()
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.var_count()).map(Var::new)
    }

    pub fn lits(&self) -> impl DoubleEndedIterator<Item = Lit> + use<> {
        (0..2 * self.var_count()).map(Lit::from_index)
    }

    /// Whether `var` is unassigned and still in the formula.
    pub fn is_open(&self, var: Var) -> bool {
        self.trail.is_free(var.positive()) && !self.flags[var].removed
    }

    /// Whether a limit or an interrupt has ended this call.
    pub fn must_stop(&mut self) -> bool {
        self.monitor.expired(self.stats.ticks)
    }

    /// Whether a pass that may run until the tick count `limit` is to go on.
    pub fn within(&mut self, limit: u64) -> bool {
        self.stats.ticks < limit && !self.inconsistent && !self.must_stop()
    }

    /// Counts work: one tick, and one more for each cache line that `items` words fill.
    pub fn charge(&mut self, items: usize) {
        self.stats.ticks += 1 + items as u64 / 16;
    }
}
