//! First-order sentences: their small models, their symbols, and substitution.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::command::{Clauses, Context, Error, Finding, Method};
use crate::logic::first_order::{ModelError, Sentence, Structure, Term};
use crate::logic::{Form, Logic};
use crate::query::Count;

/// The size of a smallest model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// How many elements it has.
    pub size: usize,
}

/// How many models there are of each size.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[must_use]
pub enum Counts {
    /// All sizes were counted.
    #[non_exhaustive]
    Known {
        /// From size 1 on.
        counts: Vec<Count>,
    },
    /// They were not; the bound is the last size that was.
    Unknown(Finding<()>),
}

/// The symbols of a sentence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Symbols<'a> {
    /// The variables that occur free.
    pub free: BTreeSet<&'a str>,
    /// Those that are bound.
    pub bound: BTreeSet<&'a str>,
    /// With the number of arguments of each; a constant has none.
    pub functions: BTreeMap<&'a str, usize>,
    /// Likewise.
    pub predicates: BTreeMap<&'a str, usize>,
}

/// What came of a substitution.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Substituted {
    /// The result, unless a variable would be captured.
    pub formula: Option<String>,
}

fn undecided<W, D>(error: &ModelError) -> Finding<W, D> {
    let (size, stopped) = match *error {
        ModelError::Stopped(size, stop) => (size, Some(stop)),
        ModelError::TooBig(size, _) => (size, None),
    };
    Finding { stopped, ..Finding::at_bound(size as u64 - 1, error.to_string()) }
}

/// Is there a model of at most `max_size` elements? The witness is a smallest.
///
/// # Errors
/// Only on a fault of ours.
pub fn smallest_model(
    sentence: &Sentence,
    max_size: usize,
    context: &Context,
) -> Result<Finding<Structure, Size>, Error> {
    context.ask(|limits| {
        Ok(match sentence.smallest_model(max_size, limits) {
            Ok(Some(model)) => {
                let size = model.size();
                let finding = Finding::decided(true, format!("a smallest model has size {size}"));
                finding.shown_by(model).with(Size { size }).verifiable()
            }
            Ok(None) => {
                let meaning =
                    format!("no model has size {max_size} or less; larger ones were not tried");
                Finding::decided(false, meaning).verifiable()
            }
            Err(error) => undecided(&error),
        })
    })
}

/// Counts the models of each size up to `max_size`.
pub fn count_structures(sentence: &Sentence, max_size: usize, context: &Context) -> Counts {
    match (1..=max_size).map(|size| sentence.count_models(size, &context.limits)).collect() {
        Ok(counts) => Counts::Known { counts },
        Err(error) => Counts::Unknown(undecided(&error)),
    }
}

/// Clauses that have a model if the sentence has one of just this size.
///
/// # Errors
/// If they would be too many, or at a limit.
pub fn ground(sentence: &Sentence, size: usize, context: &Context) -> Result<Clauses, Error> {
    let logic = Logic::new();
    let formula = sentence.ground(&logic, size.max(1), true, &context.limits);
    super::clauses(formula.map_err(Error::unsuited)?, Form::Polarity)
}

/// Lists the variables, functions and predicates.
#[must_use]
pub fn symbols(sentence: &Sentence) -> Symbols<'_> {
    Symbols {
        free: sentence.free_variables(),
        bound: sentence.bound_variables(),
        functions: sentence.functions(),
        predicates: sentence.predicates(),
    }
}

/// Can the term be put in for the variable without capture? If so, it is.
///
/// # Errors
/// Only on a fault of ours.
pub fn substitute(
    sentence: &Sentence,
    variable: &str,
    term: &Term,
    context: &Context,
) -> Result<Finding<(), Substituted>, Error> {
    let (finding, formula) = match sentence.substitute(variable, term) {
        Ok(result) => (Finding::decided(true, "nothing is captured"), Some(result.to_string())),
        Err(refusal) => (Finding::decided(false, refusal.to_string()), None),
    };
    context.ask(|_| Ok(finding.by(Method::Syntax).with(Substituted { formula })))
}
