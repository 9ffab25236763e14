//! `clausal logic`: questions about formulas in the user's own names.

mod convert;
mod deduction;
mod first_order;
mod steps;

pub use convert::{Converted, Table, Target, clauses, convert, table};
pub use deduction::{Checked, Proved, check, prove};
pub use first_order::{
    Counts, Size, Substituted, Symbols, count_structures, ground, smallest_model, substitute,
    symbols,
};
use serde::Serialize;

use super::tally::{Items, List};
use super::{Context, Error, Finding, Listing, Method, Tally};
use crate::logic::{Formula, Logic, Statement, Valuation};

const NOT_ENTAILED: &str =
    "it does not follow; here the premises are true and the conclusion false";

/// A question that one call of the solver answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Is there a model?
    Satisfiable(Formula<'a>),
    /// Is it true whatever the values?
    Valid(Formula<'a>),
    /// Do the two always have the same value?
    Equivalent(Formula<'a>, Formula<'a>),
    /// Do the premises entail the conclusion?
    Entails(Vec<Formula<'a>>, Formula<'a>),
}

impl<'a> Question<'a> {
    /// The formula whose models are the witnesses.
    pub fn formula(&self) -> Formula<'a> {
        match *self {
            Self::Satisfiable(formula) => formula,
            Self::Valid(formula) => !formula,
            Self::Equivalent(left, right) => left ^ right,
            Self::Entails(ref premises, conclusion) => {
                conclusion.logic.all(premises.iter().copied().chain([!conclusion]))
            }
        }
    }

    /// The witness is a model if a formula is satisfiable, and a counterexample to the other claims.
    ///
    /// # Errors
    /// Only on a fault of ours.
    pub fn ask(&self, context: &Context) -> Result<Finding<Valuation>, Error> {
        context.ask(|limits| {
            let witness = self.formula().model_seeded(context.seed, limits)?;
            let is_yes = witness.is_some() == matches!(self, Self::Satisfiable(_));
            let finding = Finding::decided(is_yes, self.meaning(witness.as_ref()));
            Ok(Finding { witness, ..finding.verifiable() })
        })
    }

    fn meaning(&self, witness: Option<&Valuation>) -> String {
        let meaning = match (self, witness) {
            (Self::Satisfiable(_), Some(_)) => "satisfiable",
            (Self::Satisfiable(_), None) => "unsatisfiable",
            (Self::Valid(_), None) => "valid",
            (Self::Valid(_), Some(_)) => "not valid; here it is false",
            (Self::Equivalent(..), None) => "equivalent",
            (Self::Equivalent(left, _), Some(values)) => {
                let first = left.evaluate(|name| values.get(name) == Some(true));
                return format!(
                    "not equivalent; here the first is {first} and the second {}",
                    !first
                );
            }
            (Self::Entails(..), None) => "it follows",
            (Self::Entails(..), Some(_)) => NOT_ENTAILED,
        };
        meaning.to_owned()
    }
}

/// Is the formula true with just these variables true?
///
/// # Errors
/// If it lacks one of them.
pub fn evaluate(
    formula: Formula<'_>,
    trues: &[&str],
    context: &Context,
) -> Result<Finding<()>, Error> {
    let variables = formula.variables();
    if let Some(unknown) = trues.iter().find(|&name| !variables.iter().any(|own| own == name)) {
        return Err(Error::unsuited(format!("the formula has no variable `{unknown}`")));
    }
    let value = formula.evaluate(|name| trues.contains(&name));
    context.ask(|_| Ok(Finding::decided(value, format!("it is {value}")).by(Method::Evaluation)))
}

/// What the models of a formula share.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Shared {
    /// The values that are the same in all; `None` if there is no model.
    pub backbone: Option<Valuation>,
}

/// Is there a model? If so, what do all share?
///
/// # Errors
/// Only on a fault of ours.
pub fn backbone(formula: Formula<'_>, context: &Context) -> Result<Finding<(), Shared>, Error> {
    context.ask(|limits| {
        let backbone = formula.backbone(limits)?;
        let meaning = match &backbone {
            None => "unsatisfiable",
            Some(values) if values.iter().len() == 0 => "satisfiable, and no value is forced",
            Some(_) => "satisfiable, and in every model",
        };
        Ok(Finding::decided(backbone.is_some(), meaning).with(Shared { backbone }).verifiable())
    })
}

/// Statements that have no model together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Clash {
    /// `None` if all have one.
    pub core: Option<Vec<Culprit>>,
    /// If there is a core: whether it is known that none of it can be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimal: Option<bool>,
}

/// A statement in a core.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Culprit {
    /// Its place among the statements that were given.
    #[serde(skip)]
    pub index: usize,
    /// The name before its colon, if it has one.
    pub label: Option<String>,
    /// The line on which it starts.
    pub line: u64,
    /// What it says, cut off after a thousand characters.
    pub formula: String,
}

/// Do the statements, which are of `logic`, have a model together? If not, which clash?
///
/// # Errors
/// Only on a fault of ours.
pub fn core<'a>(
    logic: &'a Logic,
    statements: &[Statement<'a>],
    context: &Context,
) -> Result<Finding<Valuation, Clash>, Error> {
    let formulas = || statements.iter().map(|statement| statement.formula);
    context.ask(|limits| {
        if let Some(model) = logic.all(formulas()).model_seeded(context.seed, limits)? {
            let finding = Finding::decided(true, "satisfiable").shown_by(model);
            return Ok(finding.with(Clash { core: None, minimal: None }).verifiable());
        }
        let core = logic.minimal_core(formulas(), limits)?;
        let core = core.ok_or_else(|| Error::internal("two calls disagree"))?;
        let quality = match core.stopped {
            Some(stop) => format!("{stop}: some may be innocent"),
            None => "none can be left out".to_owned(),
        };
        let culprit = |&index: &usize| {
            let Statement { label, line, formula } = statements[index].clone();
            Culprit { index, label, line, formula: format!("{formula:.1000}") }
        };
        let culprits = core.members.iter().map(culprit).collect();
        let finding = Finding::decided(false, format!("unsatisfiable; these clash, and {quality}"));
        Ok(finding
            .with(Clash { core: Some(culprits), minimal: Some(core.stopped.is_none()) })
            .verifiable())
    })
}

/// Counts the models; with a `listing`, by finding them one by one.
///
/// # Errors
/// Only on a fault of ours.
pub fn count(
    formula: Formula<'_>,
    listing: Option<Listing<'_, Valuation>>,
    context: &Context,
) -> Result<Tally<Valuation>, Error> {
    context.count(|limits| {
        let Some(mut list) = listing.map(List::new) else {
            return Ok(Tally::counted(formula.count_models(limits)?));
        };
        let ending = formula.for_each_model(limits, |model| list.push(model));
        Ok(list.finish(Items::Models, ending))
    })
}
