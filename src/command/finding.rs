//! The answer to a question, and what shows it.

use serde::Serialize;

use crate::limits::Stop;
use crate::reduce::Engine;
use crate::verdict::Verdict;

/// What answered a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The solver, on a formula.
    Cdcl,
    /// The solver, on an encoding of automata or grammars.
    Sat,
    /// Antichains, enumeration or another search without the solver.
    Explicit,
    /// Both of the last two.
    Auto,
    /// A run of the machine.
    Simulation,
    /// A chart parser.
    Parser,
    /// Working out the formula's value.
    Evaluation,
    /// The checker of natural deduction.
    Deduction,
    /// A look at the formula's form.
    Syntax,
}

impl From<Engine> for Method {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Auto => Self::Auto,
            Engine::Sat => Self::Sat,
            Engine::Explicit => Self::Explicit,
        }
    }
}

/// What came of [`Context::verify`](super::Context::verify). In JSON, whether the answer is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "bool")]
#[non_exhaustive]
pub enum Verification {
    /// The proof checker has confirmed every refutation that the answer rests on.
    Confirmed,
    /// The answer rests on checked witnesses alone.
    NotNeeded,
    /// The answer is not from the solver's refutations, so nothing more is checked.
    NotPossible,
}

impl From<Verification> for bool {
    fn from(verification: Verification) -> Self {
        verification != Verification::NotPossible
    }
}

/// The answer to a question, with a witness of type `W` and details of type `D`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Finding<W, D = ()> {
    /// Yes, no or unknown.
    pub answer: Verdict,
    /// What the answer means, in a sentence for people.
    #[serde(skip)]
    pub meaning: String,
    /// What shows the answer, where something can. It has been checked.
    pub witness: Option<W>,
    /// The bound at which the search ended without an answer.
    pub bound: Option<u64>,
    /// What answered.
    pub engine: Option<Method>,
    /// Why the answer is unknown, if it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The limit, if that is why.
    #[serde(skip)]
    pub stopped: Option<Stop>,
    /// What else the question tells of this answer.
    #[serde(flatten)]
    pub details: Option<D>,
    /// If verification was asked for: what came of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verified: Option<Verification>,
    /// It rests on nothing but checked witnesses and the solver's refutations.
    #[serde(skip)]
    pub(super) is_verifiable: bool,
}

impl<W, D> Finding<W, D> {
    pub(super) fn decided(is_yes: bool, meaning: impl Into<String>) -> Self {
        Self {
            answer: is_yes.into(),
            meaning: meaning.into(),
            witness: None,
            bound: None,
            engine: Some(Method::Cdcl),
            reason: None,
            stopped: None,
            details: None,
            verified: None,
            is_verifiable: false,
        }
    }

    pub(super) fn undecided(reason: impl Into<String>) -> Self {
        let finding = Self::decided(false, reason);
        Self { answer: Verdict::Unknown, reason: Some(finding.meaning.clone()), ..finding }
    }

    pub(super) fn at_bound(bound: u64, reason: impl Into<String>) -> Self {
        Self { bound: Some(bound), ..Self::undecided(reason) }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        Self { stopped: Some(stop), ..Self::undecided(stop.to_string()) }
    }

    pub(super) fn by(self, method: impl Into<Method>) -> Self {
        Self { engine: Some(method.into()), ..self }
    }

    pub(super) fn shown_by(self, witness: W) -> Self {
        Self { witness: Some(witness), ..self }
    }

    pub(super) fn with(self, details: D) -> Self {
        Self { details: Some(details), ..self }
    }

    pub(super) fn verifiable_if(self, is_verifiable: bool) -> Self {
        Self { is_verifiable, ..self }
    }

    pub(super) fn verifiable(self) -> Self {
        self.verifiable_if(true)
    }
}
