//! The options that several commands share.

use std::cell::Cell;
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::files::{self, Output};
use crate::automata::Class;
use crate::cnf::{Lit, Var};
use crate::command::{Error, Input};
use crate::proof::Notation;
use crate::reduce::Engine;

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
    #[arg(long, global = true, value_name = "MB", value_parser = parse_megabytes)]
    pub memory_limit: Option<u32>,
    /// Seed the random choices; on one thread, the same seed repeats a run exactly
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Search on this many threads: in solve, reach, schedule and questions about regular languages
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

fn parse_megabytes(text: &str) -> Result<u32, &'static str> {
    let megabytes = text.parse().ok().filter(|&megabytes| megabytes > 0);
    megabytes.ok_or("expected a whole number of megabytes from 1, such as 4000")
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

/// The option `--emit-cnf`, of the commands that build clauses in one piece.
#[derive(Args)]
pub(super) struct Emit {
    /// Write the clauses that are built, as DIMACS
    #[arg(long = "emit-cnf", value_name = "FILE", global = true)]
    path: Option<Output>,
    #[arg(skip)]
    is_written: Cell<bool>,
}

impl Emit {
    pub fn is_wanted(&self) -> bool {
        self.path.is_some()
    }

    /// Has the clauses made only if they are wanted.
    pub fn write<T: ToString>(
        &self,
        clauses: impl FnOnce() -> Result<T, Error>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.path else { return Ok(()) };
        self.is_written.set(true);
        path.save(clauses()?.to_string())
    }

    pub fn ensure_written(&self) -> Result<(), Failure> {
        if self.is_wanted() && !self.is_written.get() {
            return Err(Failure::new("this command builds no clauses for --emit-cnf"));
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum EngineName {
    /// Whichever suits the question; for regular languages, both of the others in turns
    Auto,
    /// The solver alone
    Sat,
    /// Antichains, enumeration or simulation
    Explicit,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Self {
        match name {
            EngineName::Auto => Self::Auto,
            EngineName::Sat => Self::Sat,
            EngineName::Explicit => Self::Explicit,
        }
    }
}

/// Of the option `--alphabet`.
pub(super) fn alphabet(symbols: Option<&str>) -> Result<Option<Class>, Failure> {
    let class = symbols.map(str::parse::<Class>).transpose();
    class.map_err(|error| Failure::new(format!("--alphabet: {}", error.message())))
}

/// Of the option `--proof-text`.
pub(super) fn notation(is_text: bool) -> Notation {
    if is_text { Notation::Text } else { Notation::Binary }
}

/// Of a formula's path, and the option `--strict`.
pub(super) fn input<'a>(path: &Path, is_strict: bool) -> Result<Input<'a>, Failure> {
    let input = Input::from(files::open(path)?);
    Ok(if is_strict { input.strict() } else { input })
}
