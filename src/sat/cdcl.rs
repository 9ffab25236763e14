//! The search core: conflict-driven clause learning, which knows no simplification.
//!
//! It has two layers. A [`Formula`] is the clauses under an assignment, with propagation and the proof;
//! its public methods are all that a pass can do. A [`Core`] adds what only the search needs: conflict
//! analysis, the decision heuristics and assumptions. `search` is the main loop and the place to start
//! reading.
//!
//! Backjumping is never chronological, so levels only rise along the trail. All that moves or
//! rewrites clauses happens at the root, level 0, where no reason is ever looked at again.

mod analyze;
mod arena;
mod assume;
mod average;
mod clauses;
mod collect;
mod decide;
mod domain;
mod effort;
mod extension;
mod formula;
mod heap;
mod import;
#[cfg(test)]
mod invariants;
#[cfg(test)]
mod known_model;
mod learn;
mod learned;
mod literal;
mod look_ahead;
mod lucky;
mod mode;
mod model;
mod names;
mod occurrences;
mod phases;
mod proof_log;
mod propagate;
mod reduce;
mod reorder;
mod report;
mod restart;
mod search;
mod share;
mod shrink;
mod trail;
mod variables;
mod vmtf;
mod walk;
mod watches;

pub use arena::ClauseRef;
pub use domain::{Local, Scope};
pub use effort::{Delay, log_factor};
pub use formula::{Formula, Note, Promise};
pub use heap::Heap;
#[cfg(test)]
pub use known_model::{KnownModel, oracle};
pub use literal::{Buckets, Lit, LitTable, Marks, Var, VarTable};
pub use names::VarStatus;
pub use proof_log::ProofLog;
pub use propagate::Conflict;
pub use reduce::Tiers;
pub use search::Call;
pub use share::Exchange;
pub use trail::{Antecedent, Reason};

use super::Options;
use crate::cnf;

/// A formula, and the state of the search for its model.
#[derive(Clone, Default)]
pub struct Core {
    pub formula: Formula,

    assumptions: Vec<Lit>,
    /// The assumptions that the latest refutation used.
    failed: Vec<cnf::Lit>,
    domain: domain::Domain,

    analysis: analyze::Analysis,
    queue: vmtf::Queue,
    scores: decide::Scores,
    phases: phases::Phases,
    mode: mode::Mode,
    restarts: restart::Restarts,
    usage: reduce::GlueUsage,
    timers: search::Timers,
}

impl Core {
    pub fn new(options: Options) -> Self {
        Self { formula: Formula::new(options), ..Self::default() }
    }
}
