//! The work of `solve --cubes` and `solve --mpi`.

use super::Arguments;
use super::backend::options;
use super::job::Job;
use super::verdict::Verdict;
use crate::cli::args::Common;
use crate::cli::failure::Failure;
use crate::cli::load::Loaded;
use crate::cli::output;
use crate::cnf::Cnf;
use crate::limits::Stop;
use crate::parallel::coordinator::{Conquest, Coordinator};
use crate::parallel::journal::Journal;
use crate::sat::Answer;

/// Takes this process's part in an MPI job. Only rank 0 reads, writes and answers.
#[cfg(feature = "mpi")]
pub(super) fn run_as_rank(args: &Arguments, common: &Common) -> Result<u8, Failure> {
    let mut rank = crate::parallel::mpi::Job::join().map_err(Failure::from_error)?;
    let options = options(args, common.seed);
    let outcome = if rank.is_leader() {
        super::answer(args, common, |job| {
            job.coordinate(|coordinator, cnf| rank.lead(coordinator, cnf, options, &job.limits))
                .map(Ok)
        })
    } else {
        crate::cli::supervise::Supervisor::new(common).and_then(|supervisor| {
            rank.follow(options, &supervisor.limits).map(|()| 0).map_err(Failure::from_error)
        })
    };
    let code = crate::cli::conclude(outcome);
    rank.leave(code);
    Ok(code)
}

#[cfg(not(feature = "mpi"))]
pub(super) fn run_as_rank(_: &Arguments, _: &Common) -> Result<u8, Failure> {
    Err(Failure::new("this build has no MPI; install it with `--features mpi`"))
}

impl Job {
    pub(super) fn conquer(&self) -> Result<Verdict, Failure> {
        let (threads, options) =
            (self.common.threads as usize, options(&self.args, self.common.seed));
        self.coordinate(|coordinator, cnf| coordinator.conquer(cnf, threads, options, &self.limits))
    }

    fn coordinate(
        &self,
        conquer: impl FnOnce(Coordinator, &Cnf) -> std::io::Result<Conquest>,
    ) -> Result<Verdict, Failure> {
        let args = &self.args;
        let file = match args.load()? {
            Loaded::Clauses(file) if !file.has_cubes() => file,
            _ => {
                return Err(Failure::new(
                    "cube-and-conquer takes plain CNF, and makes its own cubes",
                ));
            }
        };
        let cnf = file.to_cnf(&[]);
        let journal = match &args.journal {
            Some(output) => output.reserve().and_then(|_| Ok(Journal::open(output, &cnf)?))?,
            None => Journal::default(),
        };
        let earlier = journal.finished();
        let conquest = conquer(Coordinator::new(journal), &cnf);
        let Conquest { result, refuted } =
            conquest.map_err(|error| Failure::new(format!("the job cannot go on: {error}")))?;
        if !self.common.quiet && !self.common.json {
            output::print(|out| writeln!(out, "c cubes refuted: {refuted} now, {earlier} before"))?;
        }
        let (answer, model) = match result {
            Ok(Some(model)) if !file.sections[0].is_satisfied_by(&model) => {
                return Err(Failure::internal("the model does not satisfy the input"));
            }
            Ok(model) => (if model.is_some() { Answer::Sat } else { Answer::Unsat }, model),
            Err(stop) => (Answer::Unknown(stop), None),
        };
        let (size, warnings) = (Some((file.var_count, file.clause_count())), file.warnings);
        Ok(Verdict { answer, model, size, warnings, ..Verdict::unknown(Stop::Interrupted) })
    }
}
