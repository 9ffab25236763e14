//! Solving by cube-and-conquer, on threads or on the ranks of an MPI job.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use super::{Engine, Model, Refuted, Report};
use crate::cnf::Cnf;
use crate::command::input::Loaded;
use crate::command::{Context, Error, Format, Input};
use crate::formats::Reading;
use crate::parallel::coordinator::{Conquest, Coordinator};
use crate::parallel::journal::Journal;
#[cfg(feature = "mpi")]
pub use crate::parallel::mpi::Rank;
use crate::sat::{Answer, Options};

/// How to solve by cube-and-conquer. It gives no proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conquer {
    /// The techniques and settings of the workers. The seed is that of the context.
    pub options: Options,
    /// The file in which to record finished cubes, and from which to resume.
    pub journal: Option<PathBuf>,
}

impl Conquer {
    /// Solves on the context's threads.
    ///
    /// # Errors
    /// If the formula or the journal cannot be read, the formula has costs or cubes, the context asks
    /// for verification, or the journal cannot be written.
    pub fn run<'a>(
        &self,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Report, Error> {
        let (threads, options) = (context.thread_count(), self.options.seed(context.seed));
        self.coordinate(formula.into(), context, &mut |coordinator, cnf| {
            coordinator.conquer(cnf, threads, options, &context.limits)
        })
    }

    /// Solves as the leader of an MPI job, whose other ranks [`follow`](Self::follow).
    ///
    /// # Errors
    /// As [`run`](Self::run).
    #[cfg(feature = "mpi")]
    pub fn lead<'a>(
        &self,
        rank: &mut Rank,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Report, Error> {
        let options = self.options.seed(context.seed);
        self.coordinate(formula.into(), context, &mut |coordinator, cnf| {
            rank.lead(coordinator, cnf, options, &context.limits)
        })
    }

    /// Works for the leader until the job is over. The deadline is left to the leader.
    ///
    /// # Errors
    /// If no thread can be started.
    #[cfg(feature = "mpi")]
    pub fn follow(&self, rank: &mut Rank, context: &Context) -> Result<(), Error> {
        let outcome = rank.follow(self.options.seed(context.seed), &context.limits);
        outcome.map_err(|error| Error::System(error.to_string()))
    }

    fn coordinate(
        &self,
        formula: Input<'_>,
        context: &Context,
        conquer: &mut dyn FnMut(Coordinator, &Cnf) -> io::Result<Conquest>,
    ) -> Result<Report, Error> {
        if context.verifies() {
            return Err(Error::unsuited("cube-and-conquer has no proof to verify"));
        }
        let start = Instant::now();
        let file = match formula.load(&[], Reading::default(), context)? {
            Loaded::Clauses(file) if !file.has_cubes() => file,
            _ => {
                return Err(Error::unsuited(
                    "cube-and-conquer takes plain CNF, and makes its own cubes",
                ));
            }
        };
        let cnf = file.to_cnf(&[]);
        let journal = match &self.journal {
            Some(path) => Journal::open(path, &cnf)?,
            None => Journal::default(),
        };
        let before = journal.finished() as u64;
        let Conquest { result, refuted } = conquer(Coordinator::new(journal), &cnf)
            .map_err(|error| Error::System(format!("the job cannot go on: {error}")))?;
        let (answer, model) = match result {
            Ok(Some(model)) if file.sections[0].is_satisfied_by(&model) => {
                (Answer::Sat, Some(model))
            }
            Ok(Some(_)) => return Err(Error::internal("the model does not satisfy the input")),
            Ok(None) => (Answer::Unsat, None),
            Err(stop) => (Answer::Unknown(stop), None),
        };
        let report = Report {
            model: model.map(|model| Model::new(model, file.var_count, Format::Cnf)),
            variables: Some(file.var_count),
            clauses: Some(file.clause_count()),
            warnings: file.warnings,
            refuted: Some(Refuted { now: refuted, before }),
            ..Report::new(answer)
        };
        Ok(report.finished(Engine::Cdcl, start, context))
    }
}
