//! First-order logic with equality: syntax, substitution, and finite models.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::logic::first_order::Sentence;
//!
//! let swap = Sentence::parse("forall x. f(x) != x & f(f(x)) = x", &[])?;
//! let model = swap.smallest_model(5, &Limits::none())?.expect("two elements do");
//! assert_eq!((model.size(), model.function("f", &[0])), (2, Some(1)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ground;
mod lower;
mod structure;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

pub use ground::ModelError;
pub use structure::Structure;

use super::lexer::Quantifier;
use super::print::{Shape, quoted, write_tree};
use super::store::Connective;
use crate::input::{Diagnostic, Source};

type Name = Arc<str>;

/// The functions and predicates that stand between their two arguments. They mean what the formula makes them.
const SIGNS: [&str; 7] = ["+", "-", "*", "/", "%", "<", "<="];
/// The name of the minus sign before a term, which is another function than that between two.
const NEGATION: &str = "(-)";

/// A formula or term in postfix order, a quantifier having one part before its body and one after.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Bound(Name),
    Free(Name),
    /// With the number of arguments. A constant is a function of none.
    Function(Name, usize),
    Predicate(Name, usize),
    Equal,
    Const(bool),
    Not,
    Binary(Connective),
    Open(Name),
    Close(Quantifier, Name),
}

/// A first-order formula, which may have free variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence(Vec<Part>);

/// A variable, a constant, or a function of terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term(Vec<Part>);

/// Why a term cannot be put in for a variable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SubstitutionError {
    /// This variable of the term would fall under a quantifier.
    #[error("the term's variable `{0}` would be captured by a quantifier")]
    Capture(String),
    /// The term uses this symbol in another way than the formula does.
    #[error("the term uses `{0}` in another way than the formula does")]
    Clash(String),
}

impl Term {
    /// Reads a term. Of the names without arguments, `constants` are such and the rest variables.
    ///
    /// # Errors
    /// If the text is no term.
    pub fn parse(text: &str, constants: &[&str]) -> Result<Self, Diagnostic> {
        lower::read(Source::new("<term>", text.as_bytes()), constants, lower::Sort::Term).map(Self)
    }
}

impl Sentence {
    /// Reads the conjunction of the statements in `text`.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn parse(text: &str, constants: &[&str]) -> Result<Self, Diagnostic> {
        Self::read(Source::new("<formula>", text.as_bytes()), constants)
    }

    /// Reads the conjunction of a file's statements. Of the names that stand alone as terms and
    /// that no quantifier binds, `constants` are such and the rest are free variables.
    ///
    /// # Errors
    /// If the text is malformed, or uses a symbol in two ways.
    pub fn read(source: Source<'_>, constants: &[&str]) -> Result<Self, Diagnostic> {
        lower::read(source, constants, lower::Sort::Formula).map(Self)
    }

    /// The variables that occur outside the scope of any quantifier for them.
    #[must_use]
    pub fn free_variables(&self) -> BTreeSet<&str> {
        self.0
            .iter()
            .filter_map(|p| if let Part::Free(name) = p { Some(&**name) } else { None })
            .collect()
    }

    /// The variables that some quantifier binds.
    #[must_use]
    pub fn bound_variables(&self) -> BTreeSet<&str> {
        self.0
            .iter()
            .filter_map(|p| if let Part::Open(name) = p { Some(&**name) } else { None })
            .collect()
    }

    /// The functions and constants, each with its number of arguments.
    #[must_use]
    pub fn functions(&self) -> BTreeMap<&str, usize> {
        self.symbols(|part| matches!(part, Part::Function(..)))
    }

    /// The predicates, each with its number of arguments.
    #[must_use]
    pub fn predicates(&self) -> BTreeMap<&str, usize> {
        self.symbols(|part| matches!(part, Part::Predicate(..)))
    }

    fn symbols(&self, is_wanted: impl Fn(&Part) -> bool) -> BTreeMap<&str, usize> {
        self.0.iter().filter(|part| is_wanted(part)).filter_map(Part::symbol).collect()
    }

    /// The formula with `term` for each free occurrence of `variable`.
    ///
    /// # Errors
    /// If a variable of the term would be captured, or its symbols clash with the formula's.
    pub fn substitute(&self, variable: &str, term: &Term) -> Result<Self, SubstitutionError> {
        let inserted = Self(term.0.clone());
        let (variables, mut binders) = (inserted.free_variables(), Vec::new());
        let mut parts = Vec::new();
        for part in &self.0 {
            match part {
                Part::Open(name) if variables.contains(&**name) => binders.push(name),
                Part::Close(_, name) if variables.contains(&**name) => _ = binders.pop(),
                Part::Free(name) if **name == *variable => {
                    if let Some(binder) = binders.last() {
                        return Err(SubstitutionError::Capture(binder.to_string()));
                    }
                    parts.extend_from_slice(&term.0);
                    continue;
                }
                _ => {}
            }
            parts.push(part.clone());
        }
        match lower::first_clash(&parts) {
            Some((_, name)) => Err(SubstitutionError::Clash(name.to_owned())),
            None => Ok(Self(parts)),
        }
    }
}

impl Part {
    /// The name and arity of what a structure must give a meaning to.
    fn symbol(&self) -> Option<(&str, usize)> {
        match self {
            Self::Free(name) => Some((name, 0)),
            Self::Function(name, arity) | Self::Predicate(name, arity) => Some((name, *arity)),
            _ => None,
        }
    }
}

fn write_parts(f: &mut fmt::Formatter<'_>, parts: &[Part]) -> fmt::Result {
    let (mut children, mut stack) = (Vec::new(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let arity = match part {
            Part::Equal | Part::Binary(_) => 2,
            Part::Not | Part::Close(..) => 1,
            _ => part.symbol().map_or(0, |(_, arity)| arity),
        };
        children.push(stack.split_off(stack.len() - arity));
        stack.extend((!matches!(part, Part::Open(_))).then_some(index));
    }
    write_tree(f, parts.len() - 1, |index| match (&parts[index], &children[index][..]) {
        (Part::Const(value), _) => Shape::Word(value.to_string().into()),
        // In quotes, a numeral would read back as a variable.
        (Part::Function(name, 0), _)
            if name.bytes().all(|byte| byte.is_ascii_digit()) && name.parse::<i64>().is_ok() =>
        {
            Shape::Word((**name).into())
        }
        (Part::Not, &[child]) => Shape::Not(child),
        (Part::Equal, &[a, b]) => Shape::Infix("=", false, [a, b]),
        (&Part::Binary(op), &[a, b]) => Shape::connective(op, [a, b]),
        (Part::Close(quantifier, name), &[body]) => {
            let word = if *quantifier == Quantifier::ForAll { "forall" } else { "exists" };
            Shape::Quantified(format!("{word} {}. ", quoted(name)), body)
        }
        (
            Part::Bound(name)
            | Part::Free(name)
            | Part::Function(name, 0)
            | Part::Predicate(name, 0),
            _,
        ) => Shape::Word(quoted(name)),
        (Part::Function(name, 2) | Part::Predicate(name, 2), &[a, b])
            if let Some(sign) = SIGNS.iter().find(|sign| ***sign == **name) =>
        {
            Shape::Infix(sign, false, [a, b])
        }
        (Part::Function(name, 1), &[operand]) if **name == *NEGATION => {
            Shape::List("-(".to_owned(), vec![operand])
        }
        (part, arguments) => Shape::List(
            format!("{}(", quoted(part.symbol().unwrap_or_default().0)),
            arguments.to_vec(),
        ),
    })
}

impl fmt::Display for Sentence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_parts(f, &self.0)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_parts(f, &self.0)
    }
}
