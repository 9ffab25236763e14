//! The commands, and the options that all of them take.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;
use std::time::Duration;

use clap::{Args, CommandFactory, Parser, Subcommand};

use super::{check, count, cube, encode, explain, lang, logic, schedule, solve, tm};
use crate::cnf::{Lit, Var};

/// A SAT and logic-solving engine that checks its models and proves its refutations.
///
/// `clausal FILE [PROOF]` is short for `clausal solve FILE [PROOF]`, and `clausal < FILE` works too.
#[derive(Parser)]
#[command(name = "clausal", version, propagate_version = true, max_term_width = 100)]
#[command(
    after_help = "Example:\n  clausal formula.cnf proof.drat\n  clausal check formula.cnf proof.drat"
)]
pub(super) struct Cli {
    #[command(flatten)]
    pub common: Common,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    Solve(Box<solve::Arguments>),
    Check(check::Arguments),
    Count(count::Arguments),
    /// Print a minimal unsatisfiable subset of the clauses, of the groups of GCNF, or of the soft clauses of WCNF
    ///
    /// Exit status: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 error.
    #[command(after_help = "Example:\n  clausal core formula.cnf > core.cnf")]
    Core(explain::Arguments),
    /// Print the literals that are true in every model
    ///
    /// Exit status: 10 satisfiable, 20 unsatisfiable, 0 unknown, 1 error.
    #[command(after_help = "Example:\n  clausal backbone formula.cnf")]
    Backbone(explain::Arguments),
    Cube(cube::Arguments),
    Encode(encode::Arguments),
    Logic(logic::Arguments),
    Lang(lang::Arguments),
    Tm(tm::Arguments),
    Schedule(schedule::Arguments),
    /// List the numbers that `solve --set` can change, with their defaults and ranges
    #[command(
        after_help = "Example:\n  clausal settings\n  clausal solve formula.cnf --set vivify-effort=0.2"
    )]
    Settings,
    /// Print the script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  clausal completions bash > ~/.local/share/bash-completion/completions/clausal"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or write one for each command into a folder
    #[command(after_help = "Example:\n  clausal man ~/.local/share/man/man1")]
    Man {
        folder: Option<std::path::PathBuf>,
    },
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub(super) struct Common {
    /// Print one JSON object, and nothing else, on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Print only the answer, warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Give up after this much wall time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    pub time_limit: Option<Duration>,
    /// Give up when the process holds more memory than this
    #[arg(long, global = true, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    pub memory_limit: Option<u32>,
    /// Seed the random choices; on one thread, the same seed repeats a run exactly
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Search on this many threads: in solve, schedule and questions about regular languages
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1024))]
    pub threads: u32,
}

/// The option `--verify`, of the commands that answer questions.
#[derive(Args)]
pub(super) struct Verify {
    /// Have the proof checker confirm each refutation that the answer rests on, before it is printed
    #[arg(long = "verify", global = true)]
    pub is_wanted: bool,
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 60 or 0.5".to_owned())
}

/// DIMACS literals, as one argument.
#[derive(Clone, Default)]
pub(super) struct Lits(pub Vec<Lit>);

impl std::str::FromStr for Lits {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words = text.split(|c: char| c == ',' || c.is_whitespace());
        let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        words.pop_if(|word| *word == "0");
        let parse = |word: &str| {
            word.parse().ok().and_then(Lit::try_from_dimacs).ok_or_else(|| {
                format!("`{word}` is not a literal, which is from 1 to {} or negated", Var::LIMIT)
            })
        };
        words.into_iter().map(parse).collect::<Result<_, _>>().map(Self)
    }
}

/// The first argument that is neither an option nor the value of a common one.
fn first_operand(arguments: &[OsString]) -> Option<&OsString> {
    let cli = Cli::command();
    let takes_value = |word: &OsString| {
        let name = word.to_str().and_then(|word| word.strip_prefix("--"));
        let is_it = |arg: &clap::Arg| name.is_some() && arg.get_long() == name;
        cli.get_arguments().any(|arg| is_it(arg) && arg.get_action().takes_values())
    };
    let is_option = |word: &OsString| word.len() > 1 && word.as_encoded_bytes()[0] == b'-';
    let operand = arguments.windows(2).find(|pair| !takes_value(&pair[0]) && !is_option(&pair[1]));
    operand.map(|pair| &pair[1])
}

/// Inserts `solve` where the arguments start with a file, or have none while standard input is no
/// terminal, as when called the way Kissat is. A bare word that names no file is left for the parser,
/// which suggests the command that was meant.
pub(super) fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_command =
        |word: &OsString| word == "help" || Cli::command().find_subcommand(word).is_some();
    let is_misspelt = |word: &OsString| {
        arguments[1] == *word
            && word.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic)
            && !Path::new(word).exists()
    };
    let asks_about_us =
        |word: &OsString| ["-h", "--help", "-V", "--version"].iter().any(|flag| word == flag);
    let lacks_command = match first_operand(&arguments) {
        Some(word) => !is_command(word) && !is_misspelt(word),
        None => !arguments.iter().any(asks_about_us) && !std::io::stdin().is_terminal(),
    };
    if lacks_command {
        arguments.insert(1.min(arguments.len()), "solve".into());
    }
    let is_solve = first_operand(&arguments).is_some_and(|word| word == "solve");
    if is_solve { solve::respell_switches(arguments) } else { arguments }
}

/// Solvers exit with 1 on an error, by the competitions' convention; checkers need 1 for "no".
pub(super) fn error_code(arguments: &[OsString]) -> u8 {
    let is_solver = |word: &OsString| ["solve", "core", "backbone"].iter().any(|name| word == name);
    if first_operand(arguments).is_none_or(is_solver) { 1 } else { 2 }
}
