//! `clausal term`: the lambda calculus and combinators.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};

use super::failure::Failure;
use super::files;
use super::options::Common;
use super::reply::{Reply, Task, respond};
use crate::command::term::{DEFAULT_STEPS, Decoding, Terms, Value, written};
use crate::terms::{Strategy, Term};

/// Reduce, compare and convert lambda terms and combinators
///
/// A term is text, or @FILE. Write λx y. M or \x y. M; numerals are Church's, and S, K and I are combinators.
/// Exit status: 0 yes, 1 no, 2 error, 3 unknown.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal term reduce '(\\m n. n m) 2 3' --as number")]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Load the definitions of this file: a line `lambda v1`, and then lines `name = term`
    #[arg(long, global = true, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Which redex comes next
    #[arg(long, global = true, value_enum, default_value = "normal")]
    strategy: StrategyName,
    /// The most redexes to contract
    #[arg(long, global = true, value_name = "K", default_value_t = DEFAULT_STEPS)]
    steps: u64,
}

#[derive(Subcommand)]
enum Command {
    /// Print the normal form; the answer is no if a term recurs
    #[command(after_help = "Example:\n  clausal term reduce 'S K K x' --trace")]
    Reduce {
        /// Its text, or @FILE
        term: String,
        /// Print what the normal form stands for
        #[arg(long = "as", value_enum, value_name = "KIND")]
        decoding: Option<DecodingName>,
        /// Print every term on the way
        #[arg(long)]
        trace: bool,
    },
    /// Have the two the same normal form, up to the names of bound variables?
    #[command(after_help = "Example:\n  clausal term equiv '(\\n f x. f (n f x)) 2' 3")]
    Equiv {
        /// Its text, or @FILE
        left: String,
        /// Its text, or @FILE
        right: String,
    },
    /// Turn abstractions into combinators, or combinators into abstractions
    #[command(after_help = "Example:\n  clausal term convert '\\x y. y x' --to ski")]
    Convert {
        /// Its text, or @FILE
        term: String,
        /// The form
        #[arg(long, value_enum, value_name = "FORM", ignore_case = true)]
        to: Form,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum StrategyName {
    /// The leftmost of the outermost, which finds a normal form if there is one
    Normal,
    /// The leftmost of the innermost
    Applicative,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecodingName {
    Number,
    #[value(alias = "bool")]
    Boolean,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    Ski,
    Lambda,
}

fn load(terms: &Terms, operand: &str) -> Result<Term, Failure> {
    let Some(path) = files::named_by(operand) else { return Ok(terms.load(operand)?) };
    files::protect(Path::new(path))?;
    Ok(terms.load(&format!("@{path}"))?)
}

fn reduce(
    terms: &Terms,
    term: &Term,
    decoding: Option<DecodingName>,
    task: &Task,
) -> Result<Reply, Failure> {
    let decoding = decoding.map(|name| match name {
        DecodingName::Number => Decoding::Number,
        DecodingName::Boolean => Decoding::Boolean,
    });
    let finding = terms.reduce(term, decoding)?;
    let text = match (finding.details.as_ref().and_then(|details| details.value), &finding.witness)
    {
        (Some(Value::Number(number)), _) => number.to_string(),
        (Some(Value::Boolean(truth)), _) => truth.to_string(),
        (None, Some(normal)) if !task.common.json => written(normal)?,
        _ => return Ok(Reply::finding(&finding)),
    };
    Ok(Reply::finding(&finding).saying_only(text + "\n"))
}

impl Arguments {
    fn answer(&self, task: &Task) -> Result<Reply, Failure> {
        let mut terms = Terms::new(&task.supervisor.context);
        terms.steps = self.steps;
        terms.strategy = match self.strategy {
            StrategyName::Normal => Strategy::Normal,
            StrategyName::Applicative => Strategy::Applicative,
        };
        for path in &self.with {
            terms.define(files::open(path)?)?;
        }
        match &self.command {
            Command::Reduce { term, decoding, trace } => {
                let term = load(&terms, term)?;
                let trace = trace.then(|| terms.trace(&term)).transpose()?;
                Ok(reduce(&terms, &term, *decoding, task)?.after(trace, false))
            }
            Command::Equiv { left, right } => {
                Ok(Reply::finding(&terms.equivalent(&load(&terms, left)?, &load(&terms, right)?)?))
            }
            Command::Convert { term, to } => {
                let converted = match to {
                    Form::Ski => terms.to_combinators(&load(&terms, term)?)?,
                    Form::Lambda => terms.to_lambda(&load(&terms, term)?)?,
                };
                Ok(Reply::of(&converted).lines([written(&converted.term)?]))
            }
        }
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, false, Reply::unknown, move |task| args.answer(task))
}
