//! Formulas in other forms: truth tables, normal forms, clauses and pictures.

use clap::{Args, ValueEnum};

use super::Session;
use crate::cli::failure::Failure;
use crate::cli::reply::Reply;
use crate::command::logic::{self, Converted, Table};
use crate::logic::Form;

/// Print a formula in another form
#[derive(Args)]
#[command(after_help = "Example:\n  clausal logic convert 'p <-> q' --to cnf")]
#[group(skip)]
pub(super) struct Arguments {
    /// Its text, or @FILE
    formula: String,
    /// The form
    #[arg(long, value_enum, value_name = "FORM", ignore_case = true)]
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

/// A cell is as wide as its heading, and a bar stands before each formula's.
fn table_line<'a>(table: &Table, cells: impl Iterator<Item = &'a str>) -> String {
    let variables = table.variables.iter().map(|heading| ("", heading));
    let columns = variables.chain(table.formulas.iter().map(|heading| ("| ", heading)));
    let cell = |((bar, heading), cell): ((_, &String), _)| {
        format!("{bar}{cell:width$}", width = heading.chars().count())
    };
    columns.zip(cells).map(cell).collect::<Vec<_>>().join(" ").trim_end().to_owned()
}

impl Session<'_> {
    pub(super) fn convert(&self, args: &Arguments) -> Result<Reply, Failure> {
        let formula = self.read(&args.formula)?;
        let form = if args.polarity { Form::Polarity } else { Form::Full };
        self.emit(formula, form)?;
        let target = match args.to {
            Target::Nnf => logic::Target::Nnf,
            Target::Cnf => logic::Target::Cnf(args.max_literals),
            Target::Dnf => logic::Target::Dnf(args.max_literals),
            Target::Tseitin => logic::Target::Tseitin(form),
            Target::Dot => logic::Target::Dot,
        };
        let converted = logic::convert(formula, target)?;
        let reply = Reply::of(&converted);
        Ok(match converted {
            Converted::Normal { formula } => reply.lines([formula]),
            Converted::Clauses { dimacs: text, .. } | Converted::Picture { dot: text } => {
                reply.saying(text)
            }
        })
    }

    pub(super) fn table(&self, operands: &[String]) -> Result<Reply, Failure> {
        let formulas = operands.iter().map(|operand| self.read(operand));
        let table = logic::table(self.logic, &formulas.collect::<Result<Vec<_>, _>>()?)?;
        let headings = table.variables.iter().chain(&table.formulas).map(String::as_str);
        let row = |row: &Vec<bool>| {
            table_line(&table, row.iter().map(|&value| if value { "T" } else { "F" }))
        };
        Ok(Reply::of(&table)
            .lines([table_line(&table, headings)])
            .lines(table.rows.iter().map(row)))
    }
}
