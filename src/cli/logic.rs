//! `clausal logic`: its subcommands, and how their operands are read.

mod convert;
mod decide;
mod first_order;

use clap::{Args, Subcommand, ValueEnum};

use super::failure::Failure;
use super::files;
use super::options::{Common, Emit, Verify};
use super::reply::{Reply, Task, respond};
use crate::command::Context;
use crate::command::logic::Question;
use crate::input::Source;
use crate::logic::{Formula, Logic};
use crate::sat::classic::Method;

/// Ask about formulas in your own names
///
/// A formula is given as text, or as @FILE. Exit status: 0 yes, 1 no, 2 error, 3 unknown.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal logic valid '(p -> q) & p -> q'")]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// For sat, valid, equiv and entails: show the clauses, and the steps of a textbook method
    #[arg(long, global = true)]
    trace: bool,
    /// The method whose steps are shown [default: dpll]
    #[arg(long, global = true, value_enum, requires = "trace")]
    engine: Option<MethodName>,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Dpll,
    Horn,
    #[value(name = "2sat")]
    TwoSat,
    Resolution,
}

#[derive(Subcommand)]
enum Command {
    /// Is there a model?
    #[command(after_help = "Example:\n  clausal logic sat 'exactly(1, a, b, c) & !a'")]
    Sat {
        /// Its text, or @FILE
        formula: String,
    },
    /// Is it true whatever the values?
    #[command(after_help = "Example:\n  clausal logic valid 'p | !p'")]
    Valid {
        /// Its text, or @FILE
        formula: String,
    },
    /// Do the two always have the same value?
    #[command(after_help = "Example:\n  clausal logic equiv '!(p & q)' '!p | !q'")]
    Equiv {
        /// Its text, or @FILE
        left: String,
        /// Its text, or @FILE
        right: String,
    },
    /// Does the last formula follow from those before it?
    #[command(after_help = "Example:\n  clausal logic entails 'p -> q' '!q' '!p'")]
    Entails {
        /// Each is its text, or @FILE
        #[arg(required = true)]
        formulas: Vec<String>,
    },
    /// Is it true with just these variables true?
    #[command(after_help = "Example:\n  clausal logic eval 'p -> q' p")]
    Eval {
        /// Its text, or @FILE
        formula: String,
        /// The names of the true ones
        variables: Vec<String>,
    },
    /// Do the statements have a model together? If not, name a minimal set that clashes
    #[command(after_help = "Example:\n  clausal logic core 'a: p; b: q; c: !p'")]
    Core {
        /// Each is its text, or @FILE
        #[arg(required = true)]
        formulas: Vec<String>,
    },
    /// Is there a model? If so, give the values that all models share
    #[command(after_help = "Example:\n  clausal logic backbone '(p | q) & (p | !q)'")]
    Backbone {
        /// Its text, or @FILE
        formula: String,
    },
    /// Count the models
    #[command(after_help = "Example:\n  clausal logic count 'a ^ b ^ c'")]
    Count {
        /// Its text, or @FILE
        formula: String,
        /// Print each model too, as it is found
        #[arg(long, alias = "all")]
        list: bool,
    },
    /// Print a truth table, with a column for each formula
    #[command(after_help = "Example:\n  clausal logic table 'p -> q' 'q -> p'")]
    Table {
        /// Each is its text, or @FILE
        #[arg(required = true)]
        formulas: Vec<String>,
    },
    Convert(convert::Arguments),
    /// Prove the last formula from those before it by natural deduction, or give a countermodel
    #[command(after_help = "Example:\n  clausal logic prove '!p & !q' '!(p | q)'")]
    Prove {
        /// Each is its text, or @FILE
        #[arg(required = true)]
        formulas: Vec<String>,
    },
    /// Is this natural-deduction proof correct?
    #[command(after_help = "Example:\n  clausal logic check proof.txt")]
    Check {
        /// The file; `-` is standard input
        proof: String,
    },
    #[command(flatten)]
    FirstOrder(first_order::Command),
}

fn source(operand: &str) -> Result<Source<'_>, Failure> {
    Ok(match files::named_by(operand) {
        Some(path) => files::open(path)?,
        None => Source::new("<formula>", operand.as_bytes()),
    })
}

/// What the subcommands work with.
struct Session<'a> {
    logic: &'a Logic,
    task: &'a Task,
    context: &'a Context,
    emit: &'a Emit,
    /// The method whose steps are to be shown.
    traced: Option<Method>,
}

impl<'a> Session<'a> {
    fn read(&self, operand: &str) -> Result<Formula<'a>, Failure> {
        Ok(self.logic.all(self.statements(operand)?))
    }

    fn statements(&self, operand: &str) -> Result<Vec<Formula<'a>>, Failure> {
        Ok(self.logic.read(source(operand)?)?.iter().map(|statement| statement.formula).collect())
    }

    /// Each statement of all operands but the last, and the last, which may be a sequent itself.
    fn sequent(&self, operands: &[String]) -> Result<(Vec<Formula<'a>>, Formula<'a>), Failure> {
        let (conclusion, premises) = operands.split_last().expect("one operand is required");
        let premises = premises.iter().map(|operand| self.statements(operand));
        let premises = premises.collect::<Result<Vec<_>, _>>()?.concat();
        let (more, conclusion) = self.logic.read_sequent(source(conclusion)?)?;
        Ok(([premises, more].concat(), conclusion))
    }
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    let counts = matches!(args.command, Command::Count { .. });
    let stopped = if counts { Reply::uncounted } else { Reply::unknown };
    respond(common, args.verify.is_wanted, stopped, move |task| {
        // Freeing millions of nodes would only delay the answer.
        let logic = std::mem::ManuallyDrop::new(Logic::new());
        let traced = args.trace.then_some(match args.engine {
            None | Some(MethodName::Dpll) => Method::Dpll,
            Some(MethodName::Horn) => Method::Horn,
            Some(MethodName::TwoSat) => Method::TwoSat,
            Some(MethodName::Resolution) => Method::Resolution,
        });
        let has_steps = matches!(
            args.command,
            Command::Sat { .. }
                | Command::Valid { .. }
                | Command::Equiv { .. }
                | Command::Entails { .. }
        );
        if args.trace && !has_steps {
            return Err(Failure::new("--trace is for sat, valid, equiv and entails"));
        }
        let session = Session {
            logic: &logic,
            task,
            context: &task.supervisor.context,
            emit: &args.emit,
            traced,
        };
        let reply = match &args.command {
            Command::Sat { formula } => session.ask(&Question::Satisfiable(session.read(formula)?)),
            Command::Valid { formula } => match session.sequent(std::slice::from_ref(formula))? {
                (premises, formula) if premises.is_empty() => {
                    session.ask(&Question::Valid(formula))
                }
                (premises, conclusion) => session.ask(&Question::Entails(premises, conclusion)),
            },
            Command::Equiv { left, right } => {
                session.ask(&Question::Equivalent(session.read(left)?, session.read(right)?))
            }
            Command::Entails { formulas } => {
                let (premises, conclusion) = session.sequent(formulas)?;
                session.ask(&Question::Entails(premises, conclusion))
            }
            Command::Eval { formula, variables } => session.eval(formula, variables),
            Command::Core { formulas } => session.core(formulas),
            Command::Backbone { formula } => session.backbone(formula),
            Command::Count { formula, list } => session.count(formula, *list),
            Command::Table { formulas } => session.table(formulas),
            Command::Convert(args) => session.convert(args),
            Command::Prove { formulas } => session.prove(formulas),
            Command::Check { proof } => session.check(proof),
            Command::FirstOrder(command) => session.first_order(command),
        }?;
        args.emit.ensure_written().map(|()| reply)
    })
}
