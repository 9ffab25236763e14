//! The subcommands for first-order formulas.

use std::collections::BTreeMap;

use clap::{Args, Subcommand};
use serde_json::{Map, Value, json};

use super::{Session, source};
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::logic::Form;
use crate::logic::first_order::{ModelError, Sentence, Structure, Term};

#[derive(Args)]
pub(super) struct Operand {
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
        #[arg(long, value_name = "N", default_value_t = 8)]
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
        variable: String,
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

/// Each table as arrays, nested as deep as it has arguments.
fn to_json(structure: &Structure) -> Value {
    let (mut functions, mut predicates) = (Map::new(), Map::new());
    for (name, is_predicate, arity, values) in structure.tables() {
        let entry = |&value: &usize| if is_predicate { json!(value == 1) } else { json!(value) };
        let nest = |level: Vec<Value>, _| level.chunks(structure.size()).map(Value::from).collect();
        let table =
            (0..arity.min(100)).fold(values.iter().map(entry).collect(), nest).swap_remove(0);
        if is_predicate { &mut predicates } else { &mut functions }.insert(name.to_owned(), table);
    }
    json!({ "size": structure.size(), "functions": functions, "predicates": predicates })
}

fn symbols(sentence: &Sentence) -> Reply {
    let signature = |symbols: BTreeMap<&str, usize>| {
        (symbols.iter().map(|(name, arity)| format!("{name}/{arity}")).collect(), json!(symbols))
    };
    let names =
        |names: Vec<_>| (names.iter().map(ToString::to_string).collect::<Vec<_>>(), json!(names));
    let parts = [
        ("free", names(sentence.free_variables().into_iter().collect())),
        ("bound", names(sentence.bound_variables().into_iter().collect())),
        ("functions", signature(sentence.functions())),
        ("predicates", signature(sentence.predicates())),
    ];
    parts.into_iter().fold(Reply::plain(""), |reply, (key, (words, json))| {
        reply.saying(format!("{key}: {}", words.join(" ")).trim_end()).saying("\n").with(key, json)
    })
}

impl Session<'_> {
    pub(super) fn first_order(&self, command: &Command) -> Result<Reply, Failure> {
        match command {
            Command::Symbols { operand } => Ok(symbols(&operand.read()?)),
            Command::Substitute { operand, variable, term } => {
                let term = Term::parse(term, &operand.constants())?;
                let reply = match operand.read()?.substitute(variable, &term).map(|s| s.to_string())
                {
                    Ok(text) => Reply::answer(true, "")
                        .saying_only(format!("{text}\n"))
                        .with("formula", text),
                    Err(refusal) => {
                        Reply::answer(false, &refusal.to_string()).with("formula", Value::Null)
                    }
                };
                Ok(reply.with("engine", "syntax"))
            }
            &Command::Model { ref operand, max_size, count } => {
                let sentence = operand.read()?;
                if self.emit.is_wanted() {
                    let ground =
                        sentence.ground(self.logic, max_size.max(1), true, &self.context.limits);
                    self.emit(ground.map_err(Failure::from_error)?, Form::Polarity)?;
                }
                let reply = if count {
                    self.counts(&sentence, max_size)
                } else {
                    self.smallest(&sentence, max_size).map(Reply::verifiable)
                };
                Ok(reply.unwrap_or_else(|error| {
                    let (ModelError::Stopped(size, _) | ModelError::TooBig(size, _)) = error;
                    Reply::undecided(&error.to_string()).with("bound", size - 1)
                }))
            }
        }
    }

    fn smallest(&self, sentence: &Sentence, max_size: usize) -> Result<Reply, ModelError> {
        let Some(model) = sentence.smallest_model(max_size, &self.context.limits)? else {
            return Ok(Reply::answer(
                false,
                &format!("no model has size {max_size} or less; larger ones were not tried"),
            ));
        };
        let reply = Reply::answer(true, &format!("a smallest model has size {}", model.size()));
        Ok(reply
            .saying(model.to_string())
            .with("witness", to_json(&model))
            .with("size", model.size()))
    }

    fn counts(&self, sentence: &Sentence, max_size: usize) -> Result<Reply, ModelError> {
        let count =
            |size| sentence.count_models(size, &self.context.limits).map(|count| count.to_string());
        let counts = (1..=max_size).map(count).collect::<Result<Vec<_>, _>>()?;
        let lines = (1..).zip(&counts).map(|(size, count)| format!("size {size}: {count}\n"));
        Ok(lines.fold(Reply::plain(""), Reply::saying).with("counts", counts))
    }
}
