//! One formula on many processors: a portfolio of threads that share clauses, or cube-and-conquer
//! on threads and, with the feature `mpi`, on many machines.
//!
//! ```
//! use clausal::cnf::dimacs;
//! use clausal::input::Source;
//! use clausal::limits::Limits;
//!
//! let (cnf, _warnings) = dimacs::read(Source::open("cnf-samples/queens-8.cnf")?)?;
//! let model = clausal::parallel::solve(&cnf, 2, &Limits::none())?;
//! assert!(model.is_some_and(|model| model.satisfies(&cnf)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "command")]
pub(crate) mod coordinator;
mod job;
#[cfg(feature = "command")]
pub(crate) mod journal;
#[cfg(feature = "command")]
mod message;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
pub(crate) mod portfolio;
#[cfg(any(all(test, feature = "command"), feature = "mpi"))]
mod wire;
#[cfg(feature = "command")]
pub(crate) mod worker;

use std::sync::OnceLock;

pub use job::{Job, Outcome};

use crate::cnf::{Assignment, Cnf};
use crate::limits::{Interrupt, Limits, Stop};
use crate::sat::Solver;

/// Decides a formula once, on so many threads, and gives a model if it has one. With no later call to
/// provide for, it also adds variables and breaks symmetries, which a [`Solver`] cannot. A [`Job`] does
/// the same with options, assumptions, a proof or an observer.
///
/// # Errors
/// If a limit is reached first.
pub fn solve(cnf: &Cnf, threads: usize, limits: &Limits) -> Result<Option<Assignment>, Stop> {
    let mut solver = Solver::new();
    solver.add_cnf(cnf);
    portfolio::solve(&mut solver, &[], threads, limits, None).decided()?;
    Ok(solver.model().cloned())
}

/// Runs each contestant on a thread of its own, the first on this one, until one succeeds. That stops
/// the others through their limits. If all fail, gives the first one's failure.
pub(crate) fn race<T: Send + Sync, E>(
    limits: &Limits,
    first: impl FnOnce(&Limits) -> Result<T, E>,
    others: impl IntoIterator<Item = impl FnOnce(&Limits) -> Result<T, E> + Send>,
) -> Result<T, E> {
    let (finished, winner) = (Interrupt::new(), OnceLock::new());
    let limits = limits.clone().also_interrupt(&finished);
    let report = |result: Result<T, E>| {
        result.map(|value| winner.set(value).map(|()| finished.raise()).ok()).err()
    };
    let failure = std::thread::scope(|scope| {
        for other in others {
            // Where the system refuses a thread, the rest do the work.
            _ = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, || drop(report(other(&limits))));
        }
        report(first(&limits))
    });
    winner.into_inner().ok_or_else(|| failure.expect("one that does not fail has a value"))
}

pub(crate) const STACK: usize = 64 << 20;

/// Gives the bytes to the reader of journals, which is not exported.
#[cfg(fuzzing)]
#[doc(hidden)]
pub fn replay_journal(bytes: &[u8]) {
    _ = journal::Journal::default().replay(bytes, "input");
}
