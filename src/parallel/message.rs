//! What the coordinator and its workers say to each other.

use std::sync::Arc;

use crate::cnf::{Cnf, Lit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    /// To a worker: refute the cube within so many conflicts, or split it.
    Task {
        cube: Vec<Lit>,
        conflicts: u32,
    },
    /// To a worker: the job is over.
    Dismiss,
    /// Either way: clauses that the formula implies.
    Clauses(Arc<Cnf>),
    /// From a worker: these literals of its cube have no model.
    Refuted {
        failed: Vec<Lit>,
        millis: u32,
    },
    /// From a worker: its cube is better solved as two, with this literal and with its negation.
    Split {
        lit: Lit,
        millis: u32,
    },
    Model(Vec<Lit>),
    /// From a worker: it cannot go on.
    Resigned {
        lacks_memory: bool,
    },
}
