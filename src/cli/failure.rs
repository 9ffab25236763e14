//! Errors and warnings, as the user sees them.

use std::ffi::OsString;
use std::io::{self, Write};

use std::sync::OnceLock;

use serde::Serialize;

use super::output;
use crate::command::Error;
use crate::input::Diagnostic;
use crate::limits::Stop;

/// What ends a command with its error code.
#[derive(Debug)]
pub(super) enum Failure {
    Input(Diagnostic),
    /// For the commands that make a reply of it.
    Stopped(Stop),
    Other(String),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(diagnostic) => Self::Input(diagnostic),
            Error::Stopped(stop) => Self::Stopped(stop),
            other => Self::from_error(other),
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic)
    }
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Other(message.into())
    }

    pub fn from_error(error: impl std::error::Error) -> Self {
        Self::Other(error.to_string())
    }

    /// Prints it, and gives the command's exit code for an error.
    pub fn report(&self) -> u8 {
        let (text, error) = match self {
            Self::Input(diagnostic) => (format!("{diagnostic:#}"), Details::Located(diagnostic)),
            Self::Stopped(stop) => return Self::from_error(stop).report(),
            Self::Other(message) => (format!("error: {message}"), Details::Plain { message }),
        };
        _ = writeln!(io::stderr(), "{text}");
        if prints_json() {
            _ = output::print_json(&Failed { error });
        }
        CONVENTION.get().map_or(1, |&(code, _)| code)
    }
}

/// The JSON of a command that has failed.
#[derive(Serialize)]
struct Failed<'a> {
    error: Details<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details<'a> {
    Located(&'a Diagnostic),
    Plain { message: &'a str },
}

pub(super) fn warn(warning: &Diagnostic) {
    _ = writeln!(io::stderr(), "{warning:#}");
}

/// Prints help, the version, or what is wrong with the arguments.
pub(super) fn report_usage(error: &clap::Error, arguments: &[OsString], code: u8) -> u8 {
    _ = error.print();
    if !error.use_stderr() {
        return 0;
    }
    if arguments.iter().any(|word| word == "--json") {
        let text = error.render().to_string();
        let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        _ = output::print_json(&Failed { error: Details::Plain { message } });
    }
    code
}

/// The exit code of an error in the command that runs, and whether it prints JSON.
static CONVENTION: OnceLock<(u8, bool)> = OnceLock::new();

pub(super) fn set_convention(code: u8, as_json: bool) {
    _ = CONVENTION.set((code, as_json));
}

pub(super) fn prints_json() -> bool {
    CONVENTION.get().is_some_and(|&(_, as_json)| as_json)
}

/// Reports a failed allocation and exits. It returns if printing that has itself run out of memory.
#[cfg(target_os = "linux")]
#[cold]
pub(super) fn exit_for_lack_of_memory() {
    const MESSAGE: &str = "the system has no more memory; --memory-limit gives up before that";
    static IS_ENDING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    thread_local!(static IS_REPORTING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    let Some(&(code, as_json)) = CONVENTION.get().filter(|_| !IS_REPORTING.replace(true)) else {
        return;
    };
    let _first = crate::util::lock(&IS_ENDING);
    _ = writeln!(io::stderr(), "error: {MESSAGE}");
    if as_json {
        _ = writeln!(io::stdout(), r#"{{"error":{{"message":"{MESSAGE}"}}}}"#);
    }
    super::files::try_discard_unfinished();
    std::process::exit(code.into());
}
