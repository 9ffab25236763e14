//! Formulas in other forms: truth tables, normal forms, clauses and pictures.

use serde::Serialize;

use crate::cnf::Var;
use crate::command::{Clauses, Error, json};
use crate::logic::{Encoding, Form, Formula, Logic, TooBig};

const MAX_TABLE_VARS: usize = 16;

/// A form for a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Negation normal form.
    Nnf,
    /// An equivalent conjunction of clauses, with at most this many literals.
    Cnf(usize),
    /// An equivalent disjunction of conjunctions, with at most this many literals.
    Dnf(usize),
    /// Equisatisfiable clauses of linear size.
    Tseitin(Form),
    /// A picture, for Graphviz.
    Dot,
}

/// A formula in another form.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Converted {
    /// A normal form.
    Normal {
        /// Its text.
        formula: String,
    },
    /// Clauses.
    Clauses {
        /// The variable for each name.
        #[serde(serialize_with = "json::as_map")]
        variables: Vec<(String, Var)>,
        /// The file.
        dimacs: String,
    },
    /// A picture.
    Picture {
        /// The file.
        dot: String,
    },
}

/// A truth table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The headings of the first columns.
    pub variables: Vec<String>,
    /// Those of the others, each cut off after sixty characters.
    pub formulas: Vec<String>,
    /// One for each assignment, counting up from all false.
    pub rows: Vec<Vec<bool>>,
}

fn with_legend(encoding: &Encoding<'_>) -> Clauses {
    let names = encoding.variables().map(|(var, name)| format!("var {var} {name}"));
    let helpers = encoding.helpers().map(|(lit, formula)| format!("def {lit} {formula:.60}"));
    Clauses { legend: names.chain(helpers).collect(), cnf: encoding.cnf().clone() }
}

/// Tseitin's clauses, with a line of legend for each variable that stands for something.
///
/// # Errors
/// If they would be too many.
pub fn clauses(formula: Formula<'_>, form: Form) -> Result<Clauses, Error> {
    Ok(with_legend(&formula.tseitin(form).map_err(Error::unsuited)?))
}

/// Gives the formula another form.
///
/// # Errors
/// If the result would be too large.
pub fn convert(formula: Formula<'_>, target: Target) -> Result<Converted, Error> {
    let advise = |error: TooBig| {
        Error::unsuited(format!("{error}; raise --max-literals, or use --to tseitin"))
    };
    let normal = match target {
        Target::Nnf => formula.to_nnf().map_err(Error::unsuited)?,
        Target::Cnf(max_literals) => formula.to_cnf(max_literals).map_err(advise)?,
        Target::Dnf(max_literals) => formula.to_dnf(max_literals).map_err(advise)?,
        Target::Dot => return Ok(Converted::Picture { dot: formula.to_dot() }),
        Target::Tseitin(form) => {
            let encoding = formula.tseitin(form).map_err(Error::unsuited)?;
            let variables = encoding.variables().map(|(var, name)| (name, var)).collect();
            return Ok(Converted::Clauses {
                variables,
                dimacs: with_legend(&encoding).to_string(),
            });
        }
    };
    Ok(Converted::Normal { formula: normal.to_string() })
}

/// A truth table with a column for each of the formulas, which are of `logic`.
///
/// # Errors
/// If they have more than 16 variables.
pub fn table<'a>(logic: &'a Logic, formulas: &[Formula<'a>]) -> Result<Table, Error> {
    let variables = logic.all(formulas.iter().copied()).variables();
    let width = variables.len();
    if width > MAX_TABLE_VARS {
        return Err(Error::unsuited(format!(
            "a table takes up to {MAX_TABLE_VARS} variables, not {width}; try `logic count`"
        )));
    }
    let columns: Vec<Vec<_>> =
        formulas.iter().map(|formula| formula.truth_table(&variables).collect()).collect();
    let row = |number: usize| {
        let inputs = (0..width).rev().map(|place| number >> place & 1 == 1);
        inputs.chain(columns.iter().map(|column| column[number])).collect()
    };
    let rows = (0..1 << width).map(row).collect();
    let formulas = formulas.iter().map(|formula| format!("{formula:.60}")).collect();
    Ok(Table { variables, formulas, rows })
}
