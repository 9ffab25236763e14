//! `clausal check`: verifies a proof or a model, from any solver.

use std::io::Write;

use serde::Serialize;

use super::input::{Loaded, ProblemFile};
use super::{Context, Error, Input, json};
use crate::cnf::Lit;
use crate::formats::{ClauseFile, Reading};
use crate::input::Source;
use crate::limits::Stop;
use crate::proof::{self, CheckError, Checker, Evidence, Notation};
use crate::verdict::Verdict;

/// How to check evidence.
#[derive(Default)]
#[non_exhaustive]
pub struct Check {
    /// What the evidence is; by default, that is told by its content.
    pub evidence: Option<Evidence>,
    /// Literals that count as unit clauses, as when they were assumed in solving.
    pub assumptions: Vec<Lit>,
    /// Also check the DRAT lemmas that the refutation does not need.
    pub every_lemma: bool,
    /// Where to write the needed part of a verified DRAT proof as LRAT.
    pub lrat: Option<(Box<dyn Write + Send>, Notation)>,
}

/// What came of a check. The counts are `None` if a limit came first.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// Whether the evidence is known to prove what it claims.
    pub verified: bool,
    /// What the evidence was taken to be.
    pub evidence: Option<Evidence>,
    /// Why it is not verified.
    pub reason: Option<String>,
    /// The limit, if that is why.
    #[serde(skip)]
    pub stopped: Option<Stop>,
    /// Of a verified solution, if the problem has an objective. That none is better is not checked.
    #[serde(serialize_with = "json::as_cost")]
    pub cost: Option<i128>,
    /// The lemmas read.
    pub lemmas: Option<u64>,
    /// The lemmas checked.
    pub checked: Option<u64>,
    /// Of those, the ones that needed the RAT rule.
    pub rat_lemmas: Option<u64>,
}

impl Report {
    /// Whether the evidence proves what it claims.
    pub fn answer(&self) -> Verdict {
        if self.stopped.is_some() { Verdict::Unknown } else { self.verified.into() }
    }

    pub(crate) fn stopped(stop: Stop) -> Self {
        Self { reason: Some(stop.to_string()), stopped: Some(stop), ..Self::default() }
    }

    fn of(report: proof::Report) -> Self {
        Self {
            verified: report.is_verified(),
            evidence: Some(report.evidence),
            reason: report.flaw,
            lemmas: Some(report.lemmas),
            checked: Some(report.checked),
            rat_lemmas: Some(report.rat_lemmas),
            ..Self::default()
        }
    }
}

impl Check {
    /// Checks a DRAT or LRAT proof, or the `v` lines of a solver's output, against a formula.
    ///
    /// # Errors
    /// If either cannot be read, a proof is given for WCNF or OPB, or the LRAT cannot be written.
    pub fn run<'a>(
        self,
        formula: impl Into<Input<'a>>,
        evidence: Source<'_>,
        context: &Context,
    ) -> Result<Report, Error> {
        match formula.into().load(&self.assumptions, Reading::default(), context)? {
            Loaded::Clauses(file) => self.against_clauses(file, evidence, context),
            Loaded::Problem(file) => self.against_problem(&file, evidence),
        }
    }

    fn against_clauses(
        self,
        file: ClauseFile,
        evidence: Source<'_>,
        context: &Context,
    ) -> Result<Report, Error> {
        let constraints: Vec<_> =
            file.constraints().map(|stated| stated.constraint.clone()).collect();
        let written = (!constraints.is_empty()).then(|| file.written_clauses(&self.assumptions));
        let cnf = file.to_cnf(&self.assumptions);
        drop(file);
        let mut checker = Checker::new(&cnf).limits(context.limits.clone());
        if let Some(written) = &written {
            checker = checker.stated_as(written, &constraints);
        }
        if let Some(kind) = self.evidence {
            checker = checker.expecting(kind);
        }
        let report = match self.lrat {
            Some(_) if self.every_lemma => {
                return Err(Error::unsuited("LRAT is made only of the lemmas that are needed"));
            }
            Some((out, notation)) => checker.elaborate(evidence, out, notation),
            None if self.every_lemma => checker.every_lemma().check(evidence),
            None => checker.check(evidence),
        };
        match report {
            Err(CheckError::Stopped(stop)) => Ok(Report::stopped(stop)),
            other => Ok(Report::of(other?)),
        }
    }

    fn against_problem(&self, file: &ProblemFile, evidence: Source<'_>) -> Result<Report, Error> {
        let is_proof = self.evidence.is_some_and(|kind| kind != Evidence::Model);
        if is_proof || self.lrat.is_some() || self.every_lemma {
            return Err(Error::unsuited(
                "for WCNF and OPB only a solution can be checked, not a proof",
            ));
        }
        let cost = file.problem.check(evidence)?;
        let report =
            proof::Report { flaw: cost.clone().err(), ..proof::Report::new(Evidence::Model) };
        Ok(Report {
            cost: cost.ok().filter(|_| file.problem.has_objective()),
            ..Report::of(report)
        })
    }
}
