//! Formulas in other forms: truth tables, normal forms, clauses and pictures.

use std::fmt::Write;

use clap::{Args, ValueEnum};
use serde_json::{Map, Value};

use super::Session;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::cnf::dimacs;
use crate::logic::{Encoding, Form};

const MAX_TABLE_VARS: usize = 16;

/// Print a formula in another form
#[derive(Args)]
#[command(after_help = "Example:\n  clausal logic convert 'p <-> q' --to cnf")]
#[group(skip)]
pub(super) struct Arguments {
    formula: String,
    /// The form
    #[arg(long, value_enum, ignore_case = true)]
    to: Target,
    /// With tseitin, write only the directions of each definition that are needed
    #[arg(long)]
    polarity: bool,
    /// With cnf and dnf, refuse a result with more literals than this
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    max_literals: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    /// Negation normal form
    Nnf,
    /// An equivalent conjunction of clauses
    Cnf,
    /// An equivalent disjunction of conjunctions
    Dnf,
    /// Equisatisfiable DIMACS of linear size, with a map of its variables
    Tseitin,
    /// A picture, for Graphviz
    Dot,
}

/// The clauses, after a comment for each variable that stands for something.
pub(super) fn dimacs_text(encoding: &Encoding<'_>) -> String {
    let mut text = String::new();
    encoding.variables().for_each(|(var, name)| _ = writeln!(text, "c var {var} {name}"));
    encoding.helpers().for_each(|(lit, formula)| _ = writeln!(text, "c def {lit} {formula:.60}"));
    text + &dimacs::to_text(encoding.cnf())
}

impl Session<'_> {
    pub(super) fn convert(&self, args: &Arguments) -> Result<Reply, Failure> {
        let formula = self.read(&args.formula)?;
        let form = if args.polarity { Form::Polarity } else { Form::Full };
        self.emit(formula, form)?;
        let converted = match args.to {
            Target::Nnf => formula.to_nnf(),
            Target::Cnf => formula.to_cnf(args.max_literals),
            Target::Dnf => formula.to_dnf(args.max_literals),
            Target::Dot => return Ok(Reply::plain(formula.to_dot()).with("dot", formula.to_dot())),
            Target::Tseitin => {
                let encoding = formula.tseitin(form).map_err(Failure::from_error)?;
                if !self.context.common.json {
                    return Ok(Reply::plain(dimacs_text(&encoding)));
                }
                let number = |(var, name): (crate::cnf::Var, _)| (name, (var.index() + 1).into());
                let variables: Map<_, _> = encoding.variables().map(number).collect();
                return Ok(Reply::plain("")
                    .with("variables", variables)
                    .with("dimacs", dimacs_text(&encoding)));
            }
        };
        let hint =
            if args.to == Target::Nnf { "" } else { "; raise --max-literals, or use --to tseitin" };
        let text = converted.map_err(|error| Failure::new(format!("{error}{hint}")))?.to_string();
        Ok(Reply::plain(format!("{text}\n")).with("formula", text))
    }

    pub(super) fn table(&self, operands: &[String]) -> Result<Reply, Failure> {
        let formulas =
            operands.iter().map(|operand| self.read(operand)).collect::<Result<Vec<_>, _>>()?;
        let variables = self.logic.all(formulas.iter().copied()).variables();
        if variables.len() > MAX_TABLE_VARS {
            let found = variables.len();
            let message = format!(
                "a table takes up to {MAX_TABLE_VARS} variables, not {found}; try `logic count`"
            );
            return Err(Failure::new(message));
        }
        let titles: Vec<_> = formulas.iter().map(|formula| format!("{formula:.60}")).collect();
        let columns: Vec<Vec<_>> =
            formulas.iter().map(|f| f.truth_table(&variables).collect()).collect();
        let row = |number: usize| {
            let inputs = (0..variables.len()).rev().map(|place| number >> place & 1 == 1);
            inputs.chain(columns.iter().map(|column| column[number])).collect::<Vec<_>>()
        };
        let rows: Vec<_> = (0..1 << variables.len()).map(row).collect();

        let headings = [&variables[..], &titles].concat();
        let line = |cells: Vec<&str>| {
            let cell = |(place, (cell, heading)): (usize, (&str, &String))| {
                let bar = if place >= variables.len() { "| " } else { "" };
                format!("{bar}{cell:width$} ", width = heading.chars().count())
            };
            cells
                .into_iter()
                .zip(&headings)
                .enumerate()
                .map(cell)
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        let mut text = line(headings.iter().map(String::as_str).collect());
        text.extend(
            rows.iter().map(|row| line(row.iter().map(|&v| if v { "T" } else { "F" }).collect())),
        );
        let reply =
            Reply::plain(text).with("variables", variables.clone()).with("formulas", titles);
        Ok(reply.with("rows", Value::from(rows)))
    }
}
