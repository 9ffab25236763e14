//! Literals and clauses, from Python's integers, lists and arrays.

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyInt, PyList};

use super::errors::UsageError;
use crate::cnf::{ClauseSink, Cnf, Lit, Var};
use crate::command::Input;
use crate::query::maxsat::Problem;

/// So many clauses are read between two looks for a signal.
const CLAUSES_PER_LOOK: usize = 1 << 16;

fn no_literal(number: impl std::fmt::Display) -> String {
    format!("{number} is not a literal, which is from 1 to {} or negated", Var::LIMIT)
}

pub(super) fn lit(number: i64) -> Result<Lit, String> {
    i32::try_from(number).ok().and_then(Lit::try_from_dimacs).ok_or_else(|| no_literal(number))
}

pub(super) fn extract_lit(item: &Bound<'_, PyAny>) -> PyResult<Lit> {
    // `True` would pass for the variable 1.
    if !item.is_exact_instance_of::<PyInt>() && item.is_instance_of::<PyBool>() {
        return Err(PyTypeError::new_err("a literal is an integer, and no truth value"));
    }
    match item.extract() {
        Ok(number) => lit(number).map_err(UsageError::new_err),
        Err(error) if error.is_instance_of::<PyOverflowError>(item.py()) => {
            Err(UsageError::new_err(no_literal("so large a number")))
        }
        Err(error) => Err(error),
    }
}

/// Replaces the `lits` by those of any iterable.
fn fill(lits: &mut Vec<Lit>, items: &Bound<'_, PyAny>) -> PyResult<()> {
    lits.clear();
    if let Ok(list) = items.cast_exact::<PyList>() {
        list.iter().try_for_each(|item| extract_lit(&item).map(|lit| lits.push(lit)))
    } else {
        items.try_iter()?.try_for_each(|item| extract_lit(&item?).map(|lit| lits.push(lit)))
    }
}

pub(super) fn extract_lits(items: &Bound<'_, PyAny>) -> PyResult<Vec<Lit>> {
    let mut lits = Vec::new();
    fill(&mut lits, items).map(|()| lits)
}

pub(super) fn numbers(lits: impl IntoIterator<Item = Lit>) -> Vec<i32> {
    lits.into_iter().map(Lit::to_dimacs).collect()
}

/// What the package makes of an array: its bytes, those of one integer, and the length of a row if it has rows.
#[derive(FromPyObject)]
struct Packed<'py> {
    bytes: Bound<'py, PyBytes>,
    size: usize,
    row: Option<usize>,
}

impl Packed<'_> {
    /// A row is a clause, perhaps padded with zeros. Without rows a zero ends each clause, as in DIMACS.
    fn clauses(&self) -> Result<Cnf, String> {
        let (mut cnf, mut clause) = (Cnf::new(), Vec::new());
        let mut is_padding = false;
        for (count, bytes) in (1_usize..).zip(self.bytes.as_bytes().chunks_exact(self.size)) {
            let number = match *bytes {
                [only] => i8::from_ne_bytes([only]).into(),
                [first, second] => i16::from_ne_bytes([first, second]).into(),
                _ => match bytes.try_into() {
                    Ok(four) => i32::from_ne_bytes(four).into(),
                    Err(_) => i64::from_ne_bytes(
                        bytes.try_into().map_err(|_| "the integers are too wide")?,
                    ),
                },
            };
            if number == 0 {
                is_padding = true;
            } else if is_padding {
                return Err(format!("the row at index {} has a literal after a 0", cnf.len()));
            } else {
                clause.push(lit(number)?);
            }
            if self.row.map_or(number == 0, |row| count.is_multiple_of(row)) {
                cnf.add_clause(&clause);
                clause.clear();
                is_padding = false;
            }
        }
        if clause.is_empty() {
            Ok(cnf)
        } else {
            Err("in a flat array each clause ends with 0, and the last does not".into())
        }
    }
}

/// From a packed array, or any iterable of iterables.
pub(super) fn extract_cnf(clauses: &Bound<'_, PyAny>) -> PyResult<Cnf> {
    if let Ok(packed) = clauses.extract::<Packed<'_>>() {
        return packed.clauses().map_err(UsageError::new_err);
    }
    let (py, mut cnf, mut lits) = (clauses.py(), Cnf::new(), Vec::new());
    for (index, clause) in clauses.try_iter()?.enumerate() {
        fill(&mut lits, &clause?).map_err(|error| {
            let message = format!("in the clause at index {index}: {}", error.value(py));
            let is_ours =
                error.is_instance_of::<UsageError>(py) || error.is_instance_of::<PyTypeError>(py);
            if is_ours { PyErr::from_type(error.get_type(py), message) } else { error }
        })?;
        cnf.add_clause(&lits);
        if index.is_multiple_of(CLAUSES_PER_LOOK) {
            py.check_signals()?;
        }
    }
    Ok(cnf)
}

/// A formula that is given as data.
pub(super) enum Formula {
    Clauses(Cnf),
    Weighted(Box<Problem>),
}

impl<'py> FromPyObject<'_, 'py> for Formula {
    type Error = PyErr;

    /// From the hard clauses, the number of variables, and if there are soft clauses, those and their weights.
    fn extract(parts: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        type Soft<'py> = Option<(Bound<'py, PyAny>, Vec<u64>)>;
        let (hard, variables, soft): (Bound<'_, PyAny>, usize, Soft<'_>) = parts.extract()?;
        if variables > Var::LIMIT {
            return Err(UsageError::new_err(no_literal(variables)));
        }
        let mut hard = extract_cnf(&hard)?;
        hard.reserve_vars(variables);
        let Some((soft, weights)) = soft else { return Ok(Self::Clauses(hard)) };
        let (soft, mut problem) = (extract_cnf(&soft)?, Problem::new());
        if soft.len() != weights.len() {
            return Err(UsageError::new_err("each soft clause needs one weight"));
        }
        problem.reserve_vars(hard.var_count().max(soft.var_count()));
        hard.clauses().for_each(|clause| problem.add_hard(clause));
        for (clause, weight) in soft.clauses().zip(weights) {
            problem
                .add_soft(weight, clause)
                .map_err(|error| UsageError::new_err(error.to_string()))?;
        }
        Ok(Self::Weighted(Box::new(problem)))
    }
}

impl<'a> From<&'a Formula> for Input<'a> {
    fn from(formula: &'a Formula) -> Self {
        match formula {
            Formula::Clauses(cnf) => cnf.into(),
            Formula::Weighted(problem) => (&**problem).into(),
        }
    }
}
