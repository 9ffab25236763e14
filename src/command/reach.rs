//! `clausal reach`: whether a sequential circuit is safe.

use std::sync::atomic::{AtomicU64, Ordering};

use serde::Serialize;

use super::lang::Flaw;
use super::{Clauses, Context, Error, Finding, Method};
use crate::input::Source;
use crate::reach::{Circuit, Engine, Evidence, Invariant, Safety, Search, Witness};
use crate::util::{counted, markup};

/// What an answer about a circuit tells beside its witness.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reached {
    /// `ic3`, `bmc`, `induction` or `simulation`.
    pub method: &'static str,
    /// If it is unsafe: how many steps the witness takes, which need not be the fewest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
    /// If it is safe: the proof, which has been checked.
    #[serde(skip)]
    pub certificate: Option<Invariant>,
}

/// Is a circuit safe?
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reach {
    /// The circuit.
    pub circuit: Circuit,
    /// The most steps of a run to try.
    pub bound: Option<usize>,
    /// Which methods to use.
    pub engine: Engine,
}

/// In JSON, the lines of the competitions' format.
impl Serialize for Witness {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Lines {
            bad: usize,
            start: String,
            inputs: Vec<String>,
        }
        let line =
            |values: &[bool]| values.iter().map(|&value| if value { '1' } else { '0' }).collect();
        let inputs = self.inputs().iter().map(|row| line(row)).collect();
        Lines { bad: self.bad(), start: line(self.start()), inputs }.serialize(serializer)
    }
}

impl Reach {
    /// With no bound, and all methods.
    #[must_use]
    pub fn new(circuit: Circuit) -> Self {
        Self { circuit, bound: None, engine: Engine::Auto }
    }

    /// Reads an AIGER file. Warnings go to the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn read(source: Source<'_>, context: &Context) -> Result<Self, Error> {
        Ok(Self::new(context.heed(Circuit::read(source)?)))
    }

    fn describe(&self, witness: &Witness) -> String {
        let name = self
            .circuit
            .bad_name(witness.bad())
            .map(|name| format!(" ({})", markup::printable(name)));
        format!("the bad state b{}{}", witness.bad(), name.unwrap_or_default())
    }

    /// The witness is a run to a bad state. After a limit, the bound is the steps within which there is none.
    ///
    /// # Errors
    /// Only on a fault of ours.
    pub fn ask(&self, context: &Context) -> Result<Finding<Witness, Reached>, Error> {
        let mut search = Search::default();
        (search.engine, search.bound) = (self.engine, self.bound);
        (search.seed, search.threads) = (context.seed, context.thread_count());
        let cleared = AtomicU64::new(0);
        let on_cleared = |steps: usize| _ = cleared.fetch_max(steps as u64 + 1, Ordering::Relaxed);
        let within = |steps| format!("no bad state is reached within {}", counted(steps, "step"));
        context.ask(|limits| {
            let (safety, engine) = match self.circuit.verify_observed(search, limits, &on_cleared) {
                Ok(found) => found,
                Err(stop) => {
                    let steps = cleared.load(Ordering::Relaxed).checked_sub(1).ok_or(stop)?;
                    let finding = Finding::at_bound(steps, format!("{stop}; {}", within(steps)));
                    return Ok(Finding { stopped: Some(stop), ..finding.by(Method::Sat) });
                }
            };
            let method = match engine {
                Engine::Bmc => "bmc",
                Engine::Induction => "induction",
                Engine::Simulation => "simulation",
                _ => "ic3",
            };
            let reached = Reached { method, steps: None, certificate: None };
            let finding = match safety {
                Safety::Safe(invariant) => {
                    Finding::decided(true, "it is safe: no run reaches a bad state")
                        .with(Reached { certificate: Some(invariant), ..reached })
                        .verifiable()
                }
                Safety::Unsafe(witness) => {
                    let steps = witness.steps();
                    let meaning = format!(
                        "{} is reached after {}",
                        self.describe(&witness),
                        counted(steps, "step")
                    );
                    Finding::decided(false, meaning)
                        .shown_by(witness)
                        .with(Reached { steps: Some(steps), ..reached })
                        .verifiable()
                }
                Safety::NotWithin(steps) => Finding::at_bound(
                    steps as u64,
                    within(steps as u64) + "; longer runs were not tried",
                ),
            };
            Ok(finding.by(Method::Sat))
        })
    }

    /// Does a certificate or a witness show what it claims?
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn check(
        &self,
        evidence: Source<'_>,
        context: &Context,
    ) -> Result<Finding<(), Flaw>, Error> {
        let evidence = Evidence::read(evidence, &self.circuit)?;
        context.ask(|limits| {
            let (kind, reason, claim, method) = match &evidence {
                Evidence::Invariant(invariant) => {
                    let claim = "proves that the circuit is safe".to_owned();
                    ("certificate", invariant.flaw(&self.circuit, limits)?, claim, Method::Sat)
                }
                Evidence::Witness(witness) => {
                    let claim = format!("reaches {}", self.describe(witness));
                    ("witness", witness.flaw(&self.circuit), claim, Method::Simulation)
                }
            };
            let meaning = reason.as_ref().map_or(claim, |flaw| format!("is wrong: {flaw}"));
            let finding = Finding::decided(reason.is_none(), format!("the {kind} {meaning}"));
            Ok(finding.by(method).verifiable().with(Flaw { reason }))
        })
    }

    /// Clauses whose models are the runs to a bad state within the bound.
    ///
    /// # Errors
    /// If there is no bound, or at a limit.
    pub fn clauses(&self, context: &Context) -> Result<Clauses, Error> {
        let bound =
            self.bound.ok_or_else(|| Error::unsuited("--emit-cnf needs a --bound to unroll to"))?;
        Ok(Clauses::new(
            "a model shows that the answer is no",
            self.circuit.unroll(bound, &context.limits)?,
        ))
    }
}
