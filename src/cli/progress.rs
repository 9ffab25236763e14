//! Shows an engine at work: the trace that was asked for, or a progress table on a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::options::Common;
use crate::limits::{Interrupt, resident_bytes};
use crate::sat::observe::{Event, Observer, Progress, Stage};

const ROW_INTERVAL: Duration = Duration::from_millis(500);
const ROWS_PER_HEADING: usize = 20;

pub(super) struct Display {
    trace: Option<Box<dyn Write + Send>>,
    /// Raised when nobody reads the trace any more.
    abandoned: Interrupt,
    shows_table: bool,
    start: Instant,
    next_row: Duration,
    rows: usize,
}

impl Display {
    pub fn new(common: &Common, traces: bool, abandoned: Interrupt) -> Self {
        let out: Box<dyn Write + Send> =
            if common.json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        Self {
            trace: traces.then_some(out),
            abandoned,
            shows_table: !traces && !common.quiet && io::stderr().is_terminal(),
            start: Instant::now(),
            next_row: ROW_INTERVAL / 5,
            rows: 0,
        }
    }
}

impl Observer for Display {
    fn wants_events(&self) -> bool {
        self.trace.is_some()
    }

    fn event(&mut self, event: Event<'_>) {
        let line = format!("c {event}\n");
        if self.trace.as_mut().is_some_and(|out| out.write_all(line.as_bytes()).is_err()) {
            self.abandoned.raise();
        }
    }

    fn progress(&mut self, progress: &Progress) {
        if !self.shows_table || self.start.elapsed() < self.next_row {
            return;
        }
        let elapsed = self.start.elapsed();
        // Rows thin out as a run goes on.
        self.next_row = elapsed + ROW_INTERVAL.max(elapsed / 30);
        let mut err = io::stderr().lock();
        if self.rows.is_multiple_of(ROWS_PER_HEADING) {
            let heading = "seconds    MB  conflicts restarts variables  clauses learned glue";
            _ = writeln!(err, "c {heading} doing");
        }
        self.rows += 1;
        let Progress { conflicts, restarts, variables, clauses, learned, glue, .. } = progress;
        let doing = match progress.stage {
            Stage::Start => "loading",
            Stage::Preprocess | Stage::Probe => "probing",
            Stage::Eliminate => "eliminating",
            _ if progress.is_stable => "stable",
            _ => "focused",
        };
        let (seconds, megabytes) = (elapsed.as_secs_f64(), resident_bytes().unwrap_or(0) >> 20);
        _ = writeln!(
            err,
            "c {seconds:7.1} {megabytes:5} {conflicts:10} {restarts:8} {variables:9} {clauses:8} \
             {learned:7} {glue:4.0} {doing}"
        );
    }
}
