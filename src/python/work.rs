//! Long work without the interpreter's lock, and Ctrl-C.
//!
//! Python only notes a signal, and acts on it when its main thread asks. So that thread waits for the work,
//! which runs on another, and asks from time to time.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::prelude::*;

use super::arguments::{Arguments, unsuited};
use super::errors::{self, exception};
use crate::command::{Context, Error};
use crate::limits::{Interrupt, Limits};

/// The time between two looks for a signal.
pub(super) const POLL: Duration = Duration::from_millis(40);
/// How long interrupted work has to wind up. After that it does so unobserved.
const GRACE: Duration = Duration::from_millis(200);
/// As much as the command's own threads have.
const STACK: usize = 64 << 20;
const MAX_THREADS: usize = 1024;

/// Lets Python handle any signal that has come, and gives the exception of that. Only its main thread gets one.
pub(super) fn pending_signal() -> Option<PyErr> {
    Python::try_attach(|py| py.check_signals().err()).flatten()
}

pub(super) fn without_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(errors::of_panic(&*payload)))
}

/// The options of every command.
#[derive(Clone)]
pub(super) struct Common {
    pub limits: Limits,
    pub seed: u64,
    pub threads: usize,
    pub context: Context,
}

impl Common {
    fn new(args: &Arguments, interrupt: &Interrupt) -> Result<Self, Error> {
        let (limits, seed) = (args.limits()?.interrupt(interrupt), args.or("seed", 0)?);
        let threads = args.or("threads", 1)?;
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(unsuited(format!("threads: expected from 1 to {MAX_THREADS}")));
        }
        let context = Context::new().limits(limits.clone()).seed(seed).threads(threads);
        let context = if args.flag("verify")? { context.verify() } else { context };
        Ok(Self { limits, seed, threads, context })
    }
}

/// Runs `work` on a thread of its own. A signal raises the `interrupt`, and then its exception.
pub(super) fn beside<T: Send + 'static>(
    py: Python<'_>,
    interrupt: &Interrupt,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<Result<T, Error>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || _ = sender.send(without_panic(work)))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                done => return Ok(done.expect("the work sends before it ends")),
            }
            if let Some(signal) = pending_signal() {
                interrupt.raise();
                _ = receiver.recv_timeout(GRACE);
                return Err(signal);
            }
        }
    })
}

/// Runs `work` under the options among the `arguments`, and passes its warnings on.
pub(super) fn supervise<T: Send + 'static>(
    py: Python<'_>,
    arguments: &str,
    work: impl FnOnce(&Arguments, &Common) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (args, interrupt) = (Arguments::parse(arguments).map_err(exception)?, Interrupt::new());
    let common = Common::new(&args, &interrupt).map_err(exception)?;
    let context = common.context.clone();
    let outcome = beside(py, &interrupt, move || work(&args, &common))?;
    errors::warn(py, &context.take_warnings())?;
    outcome.map_err(exception)
}
