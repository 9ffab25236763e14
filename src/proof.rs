//! Evidence for answers: writing proofs, and checking DRAT, LRAT and models from any solver.
//!
//! The checkers share no code with the solver, and use no `unsafe`.
//!
//! ```
//! use clausal::cnf::dimacs;
//! use clausal::input::Source;
//! use clausal::proof::Checker;
//!
//! let formula = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
//! let (cnf, _) = dimacs::read(Source::new("formula", formula.as_bytes()))?;
//! let report = Checker::new(&cnf).check(Source::new("proof", "1 0\n0\n".as_bytes()))?;
//! assert!(report.is_verified());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drat;
mod evidence;
mod lrat;
mod model;
mod numbering;
mod read;
mod write;

use std::io::{self, Write};

pub(crate) use drat::forward::{Entry, ForwardChecker, Objection};
pub use evidence::Evidence;
pub use write::Notation;
pub(crate) use write::{Spool, StepWriter};

use crate::cnf::{Cnf, Constraint};
use crate::input::{Diagnostic, Source};
use crate::limits::{Limits, Monitor, Stop};

/// Why a check could not be carried out. Evidence that is merely wrong is not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The evidence cannot be read.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// A limit or an interrupt came first.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The LRAT proof cannot be written.
    #[error("cannot write the LRAT proof: {0}")]
    Write(#[from] io::Error),
}

/// The outcome of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// What the evidence was taken to be.
    pub evidence: Evidence,
    /// What is wrong with it, and where; `None` if it is verified.
    pub flaw: Option<String>,
    /// The lemmas read.
    pub lemmas: u64,
    /// The lemmas checked. DRAT lemmas that the refutation does not need are passed over.
    pub checked: u64,
    /// Of those, the ones that needed the RAT rule.
    pub rat_lemmas: u64,
}

impl Report {
    pub(crate) fn new(evidence: Evidence) -> Self {
        Self { evidence, flaw: None, lemmas: 0, checked: 0, rat_lemmas: 0 }
    }

    /// Whether the evidence proves what it claims of the formula.
    #[must_use]
    pub fn is_verified(&self) -> bool {
        self.flaw.is_none()
    }
}

/// Checks evidence against a formula.
#[derive(Clone, Debug)]
#[must_use]
pub struct Checker<'a> {
    cnf: &'a Cnf,
    /// What a model is held to instead, if the clauses encode more than clauses.
    stated: Option<(&'a Cnf, &'a [Constraint])>,
    evidence: Option<Evidence>,
    every_lemma: bool,
    limits: Limits,
}

impl<'a> Checker<'a> {
    /// A checker for `cnf`, which tells the kind of evidence by its content.
    pub fn new(cnf: &'a Cnf) -> Self {
        Self { cnf, stated: None, evidence: None, every_lemma: false, limits: Limits::none() }
    }

    /// Holds a model to these, which the checker's own clauses encode with helper variables.
    pub(crate) fn stated_as(self, clauses: &'a Cnf, constraints: &'a [Constraint]) -> Self {
        Self { stated: Some((clauses, constraints)), ..self }
    }

    /// Says what the evidence is. Text and binary are still told apart by content.
    pub fn expecting(self, evidence: Evidence) -> Self {
        Self { evidence: Some(evidence), ..self }
    }

    /// Makes [`check`](Self::check) cover the DRAT lemmas that the refutation does not need, too.
    pub fn every_lemma(self) -> Self {
        Self { every_lemma: true, ..self }
    }

    /// Bounds the time and memory of a check.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Checks a DRAT or LRAT refutation, or the model in a solver's output.
    ///
    /// # Errors
    /// If the evidence is malformed, or a limit is reached.
    pub fn check(&self, source: Source<'_>) -> Result<Report, CheckError> {
        self.run(source, None)
    }

    /// Checks a DRAT refutation and, if it is verified, writes its needed part to `out` as LRAT.
    ///
    /// # Errors
    /// As [`check`](Self::check); if the evidence is not DRAT; and if writing fails.
    pub fn elaborate(
        &self,
        source: Source<'_>,
        mut out: impl Write,
        notation: Notation,
    ) -> Result<Report, CheckError> {
        self.run(source, Some(StepWriter::new(&mut out, notation)))
    }

    fn run(
        &self,
        source: Source<'_>,
        lrat: Option<StepWriter<&mut dyn Write>>,
    ) -> Result<Report, CheckError> {
        let content = source.unpack()?.look_ahead(evidence::HEAD)?;
        evidence::refuse_foreign(&content)?;
        let evidence = self.evidence.unwrap_or_else(|| evidence::guess(&content, self.cnf.len()));
        if lrat.is_some() && evidence != Evidence::Drat {
            let message = format!("only DRAT can be turned into LRAT, and this is {evidence}");
            return Err(Diagnostic::about_file(&content.name, message).into());
        }
        let monitor = Monitor::new(&self.limits);
        match evidence {
            Evidence::Model => {
                let (clauses, constraints) = self.stated.unwrap_or((self.cnf, &[]));
                Ok(model::check(clauses, constraints, content.scan()?)?)
            }
            Evidence::Lrat => lrat::check(self.cnf, read::Steps::new(content)?, monitor),
            Evidence::Drat => {
                let every_lemma = self.every_lemma && lrat.is_none();
                drat::check(self.cnf, read::Steps::new(content)?, every_lemma, monitor, lrat)
            }
        }
    }
}
