//! The command line: arguments, printing and exit codes. No algorithm lives here.

mod args;
mod check;
mod count;
mod cube;
mod encode;
mod explain;
mod failure;
mod files;
#[cfg(target_os = "linux")]
mod huge_pages;
mod lang;
mod logic;
mod manual;
mod options;
mod output;
mod prog;
mod progress;
mod reach;
mod reply;
mod schedule;
mod signals;
mod solve;
mod supervise;
mod term;
mod tm;

use std::ffi::OsString;
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use failure::Failure;
#[cfg(target_os = "linux")]
pub use huge_pages::HugePages;

/// Runs the command that the process's arguments name.
#[must_use]
pub fn run() -> ExitCode {
    run_with(std::env::args_os().collect()).into()
}

/// Gives the exit code of a command line. It sets up signals and more for the whole process, which is then to end.
#[must_use]
pub fn run_with(arguments: Vec<OsString>) -> u8 {
    #[cfg(target_os = "linux")]
    huge_pages::return_freed_blocks();
    let arguments = args::with_default_command(arguments);
    let error_code = args::error_code(&arguments);
    let parse = |matches: ArgMatches| Cli::from_arg_matches(&matches).map(|cli| (cli, matches));
    let (cli, matches) = match Cli::command().try_get_matches_from(&arguments).and_then(parse) {
        Ok(parsed) => parsed,
        Err(error) => return failure::report_usage(&error, &arguments, error_code),
    };
    failure::set_convention(error_code, cli.common.json);
    conclude(dispatch(cli, &matches))
}

/// The exit code, once any failure is reported and no half-written file is left.
fn conclude(outcome: Result<u8, Failure>) -> u8 {
    files::discard_unfinished();
    outcome.unwrap_or_else(|failure| failure.report())
}

fn dispatch(Cli { common, command }: Cli, matches: &ArgMatches) -> Result<u8, Failure> {
    // Of the ranks of an MPI job only one writes, and it is not yet known which this is.
    if !matches!(&command, Command::Solve(args) if args.mpi) {
        files::reserve_outputs(matches)?;
    }
    match command {
        Command::Solve(args) => solve::run(*args, common),
        Command::Check(args) => check::run(args, &common),
        Command::Count(args) => count::run(args, &common),
        Command::Core(args) => explain::core(args, &common),
        Command::Backbone(args) => explain::backbone(args, &common),
        Command::Cube(args) => cube::run(args, &common),
        Command::Settings => manual::settings(&common),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { folder } => manual::man(folder.as_deref()),
        Command::Encode(args) => encode::run(args, &common),
        Command::Logic(args) => logic::run(args, &common),
        Command::Lang(args) => lang::run(args, &common),
        Command::Schedule(args) => schedule::run(args, &common),
        Command::Tm(args) => tm::run(args, &common),
        Command::Reach(args) => reach::run(args, &common),
        Command::Prog(args) => prog::run(args, &common),
        Command::Term(args) => term::run(args, &common),
    }
}
