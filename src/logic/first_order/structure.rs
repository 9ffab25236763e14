//! A finite structure, and the value of a formula in it. This evaluator checks every model found.

use std::collections::BTreeMap;
use std::fmt;

use super::{Part, Sentence};
use crate::logic::lexer::Quantifier;

/// The elements `0..size`, with a table for each function and predicate. A free variable has a
/// value as a constant does. `Display` prints the tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    pub(super) size: usize,
    pub(super) tables: BTreeMap<String, Table>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Table {
    pub is_predicate: bool,
    pub arity: usize,
    /// By arguments, the last changing fastest. A predicate's values are 0 and 1.
    pub values: Vec<usize>,
}

/// The arguments of a table's entry.
pub(super) fn arguments(entry: usize, size: usize, arity: usize) -> Vec<usize> {
    (0..arity as u32).rev().map(|place| entry / size.pow(place) % size).collect()
}

impl Structure {
    /// The number of elements.
    #[must_use]
    pub fn size(&self) -> usize {
        self.size
    }

    /// The value of a function, constant or free variable; `None` if it has no such entry.
    #[must_use]
    pub fn function(&self, name: &str, arguments: &[usize]) -> Option<usize> {
        self.look_up(name, arguments, false)
    }

    /// Whether a predicate holds; `None` if it has no such entry.
    #[must_use]
    pub fn predicate(&self, name: &str, arguments: &[usize]) -> Option<bool> {
        self.look_up(name, arguments, true).map(|value| value == 1)
    }

    /// Each symbol, whether it is a predicate, its arity, and its values by arguments.
    pub(crate) fn tables(&self) -> impl Iterator<Item = (&str, bool, usize, &[usize])> {
        self.tables.iter().map(|(name, t)| (&**name, t.is_predicate, t.arity, &t.values[..]))
    }

    fn look_up(&self, name: &str, arguments: &[usize], is_predicate: bool) -> Option<usize> {
        let table = self.tables.get(name)?;
        let fits = (table.is_predicate, table.arity) == (is_predicate, arguments.len())
            && arguments.iter().all(|&argument| argument < self.size);
        fits.then(|| {
            table.values[arguments.iter().fold(0, |entry, argument| entry * self.size + argument)]
        })
    }

    /// Whether the formula is true here; `None` if it has a symbol that the structure lacks.
    #[must_use]
    pub fn satisfies(&self, sentence: &Sentence) -> Option<bool> {
        // Truth is 0 or 1. Each open quantifier has its name, its element and where its body starts.
        let (mut stack, mut binders) = (Vec::new(), Vec::<(&str, usize, usize)>::new());
        let mut at = 0;
        while let Some(part) = sentence.0.get(at) {
            at += 1;
            let value = match part {
                Part::Open(name) => {
                    binders.push((name, 0, at));
                    continue;
                }
                Part::Close(quantifier, _) => {
                    let (value, (name, element, body)) = (stack.pop()?, binders.pop()?);
                    if (value == 1) == (*quantifier == Quantifier::ForAll)
                        && element + 1 < self.size
                    {
                        binders.push((name, element + 1, body));
                        at = body;
                        continue;
                    }
                    value
                }
                Part::Bound(name) => binders.iter().rfind(|binder| binder.0 == &**name)?.1,
                Part::Const(value) => usize::from(*value),
                Part::Not => 1 - stack.pop()?,
                Part::Equal => usize::from(stack.pop()? == stack.pop()?),
                Part::Binary(op) => {
                    let (b, a) = (stack.pop()?, stack.pop()?);
                    usize::from(op.apply(a == 1, b == 1))
                }
                _ => {
                    let (name, arity) = part.symbol()?;
                    let arguments = stack.split_off(stack.len() - arity);
                    self.look_up(name, &arguments, matches!(part, Part::Predicate(..)))?
                }
            };
            stack.push(value);
        }
        Some(stack.pop()? == 1)
    }

    /// Rows for the first arguments, and columns for the last.
    fn write_table(&self, f: &mut fmt::Formatter<'_>, name: &str, table: &Table) -> fmt::Result {
        let width = (self.size - 1).to_string().len();
        let cell = |value: usize| match (table.is_predicate, value) {
            (true, 0) => format!(" {:>width$}", "."),
            (true, _) => format!(" {:>width$}", "T"),
            (false, _) => format!(" {value:width$}"),
        };
        let label = |row: usize| {
            let numbers = arguments(row, self.size, table.arity - 1)
                .into_iter()
                .map(|n| format!("{n:width$}"));
            numbers.collect::<Vec<_>>().join(" ")
        };
        let left = name.chars().count().max(label(0).len());
        write!(f, "\n{name:left$} |")?;
        (0..self.size).try_for_each(|column| write!(f, " {column:width$}"))?;
        writeln!(f, "\n{}-+{}", "-".repeat(left), "-".repeat(self.size * (width + 1)))?;
        for (row, values) in table.values.chunks(self.size).enumerate() {
            writeln!(
                f,
                "{:>left$} |{}",
                label(row),
                values.iter().map(|&v| cell(v)).collect::<String>()
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, table) in self.tables.iter().filter(|(_, table)| table.arity == 0) {
            match (table.is_predicate, table.values[0]) {
                (true, value) => writeln!(f, "{name} = {}", value == 1)?,
                (false, value) => writeln!(f, "{name} = {value}")?,
            }
        }
        let mut with_arguments = self.tables.iter().filter(|(_, table)| table.arity > 0);
        with_arguments.try_for_each(|(name, table)| self.write_table(f, name, table))
    }
}
