//! Runs a command's work on a thread of its own, so that a limit or a signal ends the process in
//! time even when the work is stuck in a read, or in code that cannot be stopped.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::args::Common;
use super::failure::Failure;
use super::{files, signals};
use crate::limits::{Interrupt, Limits, Stop};
use crate::parallel::STACK;

const POLL: Duration = Duration::from_millis(20);
/// How long the work has to wind up by itself. Memory can grow too fast to wait long.
const GRACE: Duration = Duration::from_millis(700);
const MEMORY_GRACE: Duration = Duration::from_millis(60);

/// The limits that the options ask for, counted from now, and the interrupt among them, which
/// signals raise. A write that fails stops the work too.
pub(super) fn limits(common: &Common) -> Result<(Limits, Interrupt), Failure> {
    let interrupt = Interrupt::new();
    signals::raise_on_signals(&interrupt)
        .map_err(|error| Failure::new(format!("cannot handle signals: {error}")))?;
    let mut limits = Limits::none().interrupt(&interrupt).watch(files::has_failed);
    if let Some(time) = common.time_limit {
        limits = limits.time(time);
    }
    if let Some(megabytes) = common.memory_limit {
        limits = limits.memory((megabytes as usize).saturating_mul(1 << 20));
    }
    Ok((limits, interrupt))
}

/// Gives what `work` returns, or the reason for leaving it behind.
pub(super) fn supervise<T: Send + 'static>(
    limits: &Limits,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<Result<T, Stop>, Failure> {
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || _ = sender.send(work()))
        .map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
    let mut reached = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return files::ensure_all_written().and(result).map(Ok),
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::internal("a panic")),
            Err(RecvTimeoutError::Timeout) => {}
        }
        reached = reached.or_else(|| limits.reached().map(|stop| (stop, Instant::now())));
        if let Some((stop, since)) = reached
            && since.elapsed() >= if stop == Stop::Memory { MEMORY_GRACE } else { GRACE }
        {
            return files::ensure_all_written().map(|()| Err(stop));
        }
    }
}
