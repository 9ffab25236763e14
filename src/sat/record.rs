//! Records the calls that solvers get, for the benchmark that replays them to another solver.

use std::sync::Mutex;

use crate::cnf::Lit;
use crate::util::lock;

/// One call.
#[derive(Clone, Debug)]
pub enum Call {
    /// A clause was added.
    Add(Vec<Lit>),
    /// These assumptions had a model, or had none.
    Solve(Vec<Lit>, bool),
}

static FINISHED: Mutex<Vec<Vec<Call>>> = Mutex::new(Vec::new());

/// The calls of one solver. A copy has its clauses, but not its solves.
#[derive(Default)]
pub(super) struct Recording(pub Vec<Call>);

impl Clone for Recording {
    fn clone(&self) -> Self {
        Self(self.0.iter().filter(|call| matches!(call, Call::Add(_))).cloned().collect())
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        lock(&FINISHED).push(std::mem::take(&mut self.0));
    }
}

/// The calls of each solver that has been dropped since this was last asked.
pub fn take() -> Vec<Vec<Call>> {
    std::mem::take(&mut lock(&FINISHED))
}
