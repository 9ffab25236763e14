//! Finding and checking proofs in natural deduction.

use serde::Serialize;

use super::NOT_ENTAILED;
use crate::command::{Context, Error, Finding, Method};
use crate::logic::deduction::{self, Attempt, Proof, ProveError};
use crate::logic::{Formula, Valuation};

/// A proof that was found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Proved {
    /// Its text, which [`Proof::read`] takes.
    pub proof: String,
    /// How many lines it has.
    pub lines: usize,
}

/// What the checker says of a proof.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Checked {
    /// What it claims to prove.
    pub sequent: String,
    /// The first line that is wrong.
    pub line: Option<usize>,
    /// What is wrong with that.
    pub reason: Option<String>,
}

/// Does the conclusion follow? If so there is a proof, and if not the witness is a countermodel.
///
/// # Errors
/// Only on a fault of ours.
pub fn prove<'a>(
    premises: &[Formula<'a>],
    conclusion: Formula<'a>,
    context: &Context,
) -> Result<Finding<Valuation, Proved>, Error> {
    context.ask(|limits| match deduction::prove(premises, conclusion, limits) {
        Ok(Attempt::Proved(proof)) => {
            let proved = Proved { proof: proof.to_string(), lines: proof.line_count() };
            Ok(Finding::decided(true, "it follows").with(proved).verifiable())
        }
        Ok(Attempt::Refuted(model)) => {
            Ok(Finding::decided(false, NOT_ENTAILED).shown_by(model).verifiable())
        }
        Err(ProveError::Stopped(stop)) => Err(stop.into()),
        Err(error) => Ok(Finding::undecided(error.to_string())),
    })
}

/// Is the proof correct?
///
/// # Errors
/// Only on a fault of ours.
pub fn check(proof: &Proof<'_>, context: &Context) -> Result<Finding<(), Checked>, Error> {
    let premises: Vec<_> = proof.premises().map(|premise| format!("{premise:.200}")).collect();
    let gap = if premises.is_empty() { "" } else { " " };
    let sequent = format!("{}{gap}|- {:.200}", premises.join(", "), proof.conclusion());
    let flaw = proof.first_flaw();
    let finding = match &flaw {
        Some(flaw) => Finding::decided(false, flaw.to_string()),
        None => Finding::decided(true, format!("a correct proof of {sequent}")),
    };
    let (line, reason) = flaw.map(|flaw| (flaw.line, flaw.reason)).unzip();
    context.ask(|_| Ok(finding.by(Method::Deduction).with(Checked { sequent, line, reason })))
}
