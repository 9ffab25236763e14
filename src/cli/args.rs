//! The commands, and which of them the arguments mean.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};

use super::options::Common;
use super::{
    check, count, cube, encode, explain, lang, logic, prog, reach, schedule, solve, term, tm,
};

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
    Reach(reach::Arguments),
    Prog(prog::Arguments),
    Term(term::Arguments),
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
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, or write one for each command into a folder
    #[command(after_help = "Example:\n  clausal man ~/.local/share/man/man1")]
    Man {
        /// Where to write the pages [default: print the main one]
        folder: Option<std::path::PathBuf>,
    },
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
