//! The clauses that a question is reduced to.

use std::io::Write;

use super::{Context, Error};
use crate::cnf::{Cnf, dimacs};
use crate::parallel::Job;
use crate::proof::Notation;
use crate::sat::Options;

/// The clauses that a question is reduced to. They print as DIMACS.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clauses {
    /// Lines that say what the variables, or a model, mean.
    pub legend: Vec<String>,
    /// The clauses.
    pub cnf: Cnf,
}

impl Clauses {
    pub(super) fn new(legend: impl Into<String>, cnf: Cnf) -> Self {
        Self { legend: vec![legend.into()], cnf }
    }

    /// Writes a binary DRAT proof that they have no model.
    ///
    /// # Errors
    /// If they have one, at a limit, or if writing fails.
    pub fn refute(&self, out: impl Write + Send + 'static, context: &Context) -> Result<(), Error> {
        let job = Job::new(&self.cnf).options(Options::default().seed(context.seed));
        let outcome =
            job.proof(out, Notation::Binary).solve(&context.limits).map_err(Error::of_proof)?;
        if outcome.answer.decided()? {
            return Err(Error::unsuited("the clauses have a model, and so no refutation"));
        }
        Ok(())
    }
}

impl std::fmt::Display for Clauses {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.legend.iter().try_for_each(|line| writeln!(f, "c {line}"))?;
        f.write_str(&dimacs::to_text(&self.cnf))
    }
}
