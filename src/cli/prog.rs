//! `clausal prog`: while programs and recursive functions.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use super::failure::Failure;
use super::files::{self, Output};
use super::options::{Common, Emit, Verify};
use super::reply::{Reply, Task, respond};
use crate::command::prog::{DEFAULT_STEPS, Prog, Question};
use crate::programs::{Count, Search};

use crate::verdict::Verdict;

/// Run while programs and recursive functions, find inputs for them, and prove them safe or equivalent
///
/// Exit status: 0 yes, 1 no, 2 error, 3 unknown.
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal prog find product.while --where 'z = 221' --given 'x > 1 & y > 1'"
)]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Subcommand)]
enum Command {
    /// Does it halt on these inputs? If so, print its outputs
    #[command(
        after_help = "Example:\n  clausal prog run product.while 3 4",
        allow_negative_numbers = true
    )]
    Run {
        /// The file of a while program, of recursive functions, or of a machine with counters
        program: PathBuf,
        /// A natural number for each input
        inputs: Vec<Count>,
        /// The most steps that the run may take
        #[arg(long, value_name = "K", default_value_t = DEFAULT_STEPS)]
        steps: u64,
    },
    /// Does some input halt like this?
    #[command(after_help = "Example:\n  clausal prog find product.while --where 'z = 221'")]
    Find {
        /// The file of a while program, of recursive functions, or of a machine with counters
        program: PathBuf,
        /// A condition on the variables at the end
        #[arg(long = "where", value_name = "CONDITION", default_value = "true")]
        goal: String,
        #[command(flatten)]
        scope: Scope,
    },
    /// Do the assertions always hold? Of a machine with counters: does it never accept?
    #[command(after_help = "Example:\n  clausal prog safe gcd.while --given 'x < 16 & y < 16'")]
    Safe {
        /// The file of a while program, of recursive functions, or of a machine with counters
        program: PathBuf,
        #[command(flatten)]
        scope: Scope,
    },
    /// Have the two equal outputs whenever both halt?
    #[command(
        after_help = "Example:\n  clausal prog equiv product.while product.rec --given 'x < 8 & y < 8'"
    )]
    Equiv {
        /// The file of a while program, of recursive functions, or of a machine with counters
        left: PathBuf,
        /// The other one
        right: PathBuf,
        #[command(flatten)]
        scope: Scope,
    },
}

/// Which runs a question is about.
#[derive(Args)]
#[group(skip)]
struct Scope {
    /// Only inputs of which this holds
    #[arg(long, value_name = "CONDITION")]
    given: Option<String>,
    /// The most bits of a variable
    #[arg(long, value_name = "W", default_value_t = Search::default().bits)]
    bits: usize,
    /// The most rounds of loops in a run
    #[arg(long, value_name = "K")]
    bound: Option<usize>,
    /// Write the question as a circuit for other model checkers; as ASCII if the name ends in .aag
    #[arg(long, value_name = "FILE")]
    emit_aiger: Option<Output>,
}

impl Arguments {
    fn decide(
        &self,
        mut prog: Prog,
        question: Question<'_>,
        scope: &Scope,
    ) -> Result<Reply, Failure> {
        (prog.given, prog.bits, prog.bound) = (scope.given.clone(), scope.bits, scope.bound);
        if let Some(path) = &scope.emit_aiger {
            path.save(
                prog.circuit(question)?.to_aiger(path.extension().is_some_and(|end| end == "aag")),
            )?;
        }
        self.emit.write(|| prog.clauses(question))?;
        Ok(Reply::finding(&prog.decide(question)?))
    }

    fn answer(&self, task: &Task) -> Result<Reply, Failure> {
        let mut prog = Prog::new(&task.supervisor.context);
        let read = |path: &PathBuf| Ok::<_, Failure>(prog.read(files::open(path)?)?);
        match &self.command {
            Command::Run { program, inputs, steps } => {
                let program = read(program)?;
                self.emit.ensure_written()?;
                prog.steps = *steps;
                let finding = prog.run(&program, inputs)?;
                let shown = finding.details.iter().map(|ran| {
                    if finding.answer == Verdict::Yes { &ran.outputs } else { &ran.variables }
                });
                let lines = shown.flat_map(|values| {
                    values.iter().map(|(name, value)| format!("  {name} = {value}"))
                });
                Ok(Reply::finding(&finding).lines(lines))
            }
            Command::Find { program, goal, scope } => {
                self.decide(prog.clone(), Question::Find(&read(program)?, goal), scope)
            }
            Command::Safe { program, scope } => {
                self.decide(prog.clone(), Question::Safe(&read(program)?), scope)
            }
            Command::Equiv { left, right, scope } => {
                self.decide(prog.clone(), Question::Equivalent(&read(left)?, &read(right)?), scope)
            }
        }
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond(common, args.verify.is_wanted, Reply::unknown, move |task| args.answer(task))
}
