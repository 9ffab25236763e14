//! Runs a command's work on a thread of its own, so that a limit or a signal ends the process in
//! time even when the work is stuck in a read, or in code that cannot be stopped.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::failure::{self, Failure};
use super::options::Common;
use super::{files, signals};
use crate::command::{Context, Error};
use crate::limits::{Interrupt, Limits, Stop};
use crate::parallel::STACK;

const POLL: Duration = Duration::from_millis(20);
/// How long the work has to wind up by itself. Memory can grow too fast to wait long.
const GRACE: Duration = Duration::from_millis(700);
const MEMORY_GRACE: Duration = Duration::from_millis(60);

/// Clones watch the same run.
#[derive(Clone)]
pub(super) struct Supervisor {
    /// Those that the options ask for. A signal, or a write that fails, stops the work too.
    pub limits: Limits,
    /// What signals raise.
    pub interrupt: Interrupt,
    /// With those limits, the seed and the threads. It prints warnings as they come.
    pub context: Context,
}

impl Supervisor {
    /// Time is counted from now.
    pub fn new(common: &Common, verifies: bool) -> Result<Self, Failure> {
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
        let context = Context::new().limits(limits.clone()).on_warning(failure::warn);
        let context = context.seed(common.seed).threads(common.threads as usize);
        Ok(Self { limits, interrupt, context: if verifies { context.verify() } else { context } })
    }

    /// The context, with further limits.
    pub fn context_within(&self, narrow: impl FnOnce(Limits) -> Limits) -> Context {
        self.context.clone().limits(narrow(self.limits.clone()))
    }

    /// Gives what `work` returns, or the reason for leaving it behind.
    pub fn run<T: Send + 'static>(
        &self,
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
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::Internal("a panic".to_owned()).into());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            reached =
                reached.filter(|&(stop, _)| stop != Stop::Time || !self.context.is_in_overtime());
            reached = reached.or_else(|| self.context.reached().map(|stop| (stop, Instant::now())));
            if let Some((stop, since)) = reached
                && since.elapsed() >= if stop == Stop::Memory { MEMORY_GRACE } else { GRACE }
            {
                return files::ensure_all_written().map(|()| Err(stop));
            }
        }
    }
}
