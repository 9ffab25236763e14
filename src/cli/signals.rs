//! The signals that end a run with the best that is known.

use std::io;

use crate::limits::Interrupt;

/// Ctrl-C and SIGTERM raise the interrupt, and so do a closed terminal and the alarms of `timeout`,
/// `ulimit -t` and batch systems.
pub(super) fn raise_on_signals(interrupt: &Interrupt) -> io::Result<()> {
    use signal_hook::consts::signal;
    let mut signals = vec![signal::SIGINT, signal::SIGTERM];
    #[cfg(unix)]
    {
        signals.extend([signal::SIGALRM, signal::SIGXCPU]);
        signals.extend((!ignores_hangup()).then_some(signal::SIGHUP));
        // Caught, it no longer kills the process, and the write that is too large fails instead.
        signal_hook::flag::register(signal::SIGXFSZ, Interrupt::new().flag())?;
    }
    signals
        .into_iter()
        .try_for_each(|signal| signal_hook::flag::register(signal, interrupt.flag()).map(drop))
}

/// Whether the run was started by `nohup`, and so is to outlive its terminal. Where the system does not
/// tell, that is assumed unless standard output is a terminal, which `nohup` never leaves it.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    use std::io::IsTerminal;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored >> (signal_hook::consts::SIGHUP - 1) & 1 == 1,
        None => !io::stdout().is_terminal(),
    }
}
