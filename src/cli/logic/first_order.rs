//! The subcommands for first-order formulas.

use std::collections::BTreeMap;

use clap::{Args, Subcommand};

use super::{Session, source};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::logic::{self, Counts, Symbols};
use crate::logic::first_order::{Sentence, Term};

#[derive(Args)]
pub(super) struct Operand {
    /// Its text, or @FILE
    formula: String,
    /// The names that are constants, not free variables
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    constants: Vec<String>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// First order: is there a model this small? If so, print a smallest
    #[command(after_help = "Example:\n  clausal logic model 'forall x. f(x) != x' --max-size 5")]
    Model {
        #[command(flatten)]
        operand: Operand,
        /// The most elements to try
        #[arg(long, alias = "bound", value_name = "N", default_value_t = 8)]
        max_size: usize,
        /// Count the models of each size instead
        #[arg(long)]
        count: bool,
    },
    /// First order: list the free and bound variables, functions and predicates
    #[command(after_help = "Example:\n  clausal logic symbols 'forall x. P(x, f(y))'")]
    Symbols {
        #[command(flatten)]
        operand: Operand,
    },
    /// First order: can the term be put in for the variable without capture? If so, do it
    #[command(after_help = "Example:\n  clausal logic substitute 'exists y. R(x, y)' x 'f(z)'")]
    Substitute {
        #[command(flatten)]
        operand: Operand,
        /// A free variable of the formula
        variable: String,
        /// What is put in its place
        term: String,
    },
}

impl Operand {
    fn constants(&self) -> Vec<&str> {
        self.constants.iter().map(|name| name.trim()).collect()
    }

    fn read(&self) -> Result<Sentence, Failure> {
        Ok(Sentence::read(source(&self.formula)?, &self.constants())?)
    }
}

fn list_symbols(symbols: &Symbols<'_>) -> Reply {
    let with_arities = |symbols: &BTreeMap<&str, usize>| {
        symbols.iter().map(|(name, arity)| format!("{name}/{arity}")).collect()
    };
    let parts: [(_, Vec<_>); 4] = [
        ("free", symbols.free.iter().map(ToString::to_string).collect()),
        ("bound", symbols.bound.iter().map(ToString::to_string).collect()),
        ("functions", with_arities(&symbols.functions)),
        ("predicates", with_arities(&symbols.predicates)),
    ];
    Reply::of(symbols).lines(
        parts.map(|(kind, words)| format!("{kind}: {}", words.join(" ")).trim_end().to_owned()),
    )
}

impl Session<'_> {
    pub(super) fn first_order(&self, command: &Command) -> Result<Reply, Failure> {
        match command {
            Command::Symbols { operand } => Ok(list_symbols(&logic::symbols(&operand.read()?))),
            Command::Substitute { operand, variable, term } => {
                let term = Term::parse(term, &operand.constants())?;
                let finding = logic::substitute(&operand.read()?, variable, &term, self.context)?;
                let reply = Reply::finding(&finding);
                Ok(match finding.details.and_then(|result| result.formula) {
                    Some(formula) => reply.saying_only(formula + "\n"),
                    None => reply,
                })
            }
            &Command::Model { ref operand, max_size, count } => {
                let sentence = operand.read()?;
                self.emit.write(|| logic::ground(&sentence, max_size, self.context))?;
                if count {
                    return Ok(list_counts(&logic::count_structures(
                        &sentence,
                        max_size,
                        self.context,
                    )));
                }
                let finding = logic::smallest_model(&sentence, max_size, self.context)?;
                let model = finding.witness.as_ref().map(ToString::to_string);
                Ok(Reply::finding(&finding).saying(model.unwrap_or_default()))
            }
        }
    }
}

fn list_counts(result: &Counts) -> Reply {
    match result {
        Counts::Known { counts } => Reply::of(result)
            .lines((1..).zip(counts).map(|(size, count)| format!("size {size}: {count}"))),
        Counts::Unknown(finding) => Reply::finding(finding),
    }
}
