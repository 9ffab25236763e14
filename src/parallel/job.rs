//! Deciding a formula once, with every technique.

use std::io::{self, Write};

use super::portfolio;
use crate::cnf::{Assignment, Cnf, Lit};
use crate::limits::Limits;
use crate::proof::Notation;
use crate::sat::observe::Observer;
use crate::sat::{Answer, Options, Solver, Statistics};

/// One call of the solver, with no later one to provide for. So it may also add variables and, unless
/// there are assumptions or a proof, break symmetries, which a [`Solver`] cannot.
#[must_use]
pub struct Job<'a> {
    cnf: &'a Cnf,
    options: Options,
    assumptions: &'a [Lit],
    threads: usize,
    proof: Option<(Box<dyn Write + Send>, Notation)>,
    observer: Option<&'a mut dyn Observer>,
}

/// What a [`Job`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the formula and the assumptions have a model.
    pub answer: Answer,
    /// One, if they have.
    pub model: Option<Assignment>,
    /// If they have none: assumptions that suffice for that.
    pub failed_assumptions: Vec<Lit>,
    /// Those of the thread that answered.
    pub statistics: Statistics,
}

impl<'a> Job<'a> {
    /// With the default options, on one thread.
    pub fn new(cnf: &'a Cnf) -> Self {
        let options = Options::default();
        Self { cnf, options, assumptions: &[], threads: 1, proof: None, observer: None }
    }

    /// Sets the seed, the techniques and the settings.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Looks only for a model in which these are true.
    pub fn assuming(self, assumptions: &'a [Lit]) -> Self {
        Self { assumptions, ..self }
    }

    /// Searches on this many threads, which share what they learn.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Writes a DRAT proof. It refutes the formula with the failed assumptions as unit clauses.
    pub fn proof(self, out: impl Write + Send + 'static, notation: Notation) -> Self {
        Self { proof: Some((Box::new(out), notation)), ..self }
    }

    /// Shows the first thread's progress to `observer`, which may be a closure.
    pub fn observer(self, observer: &'a mut dyn Observer) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Decides the formula.
    ///
    /// # Errors
    /// If the proof cannot be written.
    pub fn solve(self, limits: &Limits) -> io::Result<Outcome> {
        let mut solver = match self.proof {
            Some((out, notation)) => Solver::with_proof(self.options, out, notation),
            None => Solver::with_options(self.options),
        };
        solver.add_cnf(self.cnf);
        let answer =
            portfolio::solve(&mut solver, self.assumptions, self.threads, limits, self.observer);
        let outcome = Outcome {
            answer,
            model: solver.model().cloned(),
            failed_assumptions: solver.failed_assumptions().to_vec(),
            statistics: solver.statistics().clone(),
        };
        if answer == Answer::Unsat {
            solver.conclude_proof();
        }
        solver.flush_proof()?;
        Ok(outcome)
    }
}
