//! The work of `solve --cubes` and `solve --mpi`.

use super::backend::options;
use super::job::Job;
use super::verdict::Verdict;
use crate::cli::clause_file::{ClauseFile, Reading};
use crate::cli::failure::Failure;
use crate::cli::format::{self, Format};
use crate::cli::output;
use crate::cnf::Cnf;
use crate::limits::Stop;
use crate::parallel::coordinator::{Conquest, Coordinator};
use crate::parallel::journal::Journal;
use crate::sat::Answer;

impl Job {
    pub(super) fn conquer(&self) -> Result<Verdict, Failure> {
        let (threads, options) =
            (self.common.threads as usize, options(&self.args, self.common.seed));
        self.coordinate(|coordinator, cnf| coordinator.conquer(cnf, threads, options, &self.limits))
    }

    /// Only rank 0 has a verdict.
    #[cfg(feature = "mpi")]
    pub(super) fn conquer_by_mpi(&self) -> Result<Option<Verdict>, Failure> {
        let job = crate::parallel::mpi::Job::join()
            .ok_or_else(|| Failure::new("MPI cannot be started"))?;
        let options = options(&self.args, self.common.seed);
        if job.is_leader() {
            self.coordinate(|coordinator, cnf| job.lead(coordinator, cnf, options, &self.limits))
                .map(Some)
        } else {
            job.follow(options, &self.limits).map(|()| None).map_err(Failure::from_error)
        }
    }

    #[cfg(not(feature = "mpi"))]
    #[expect(clippy::unused_self, reason = "it stands in for the method that the feature gives")]
    pub(super) fn conquer_by_mpi(&self) -> Result<Option<Verdict>, Failure> {
        Err(Failure::new("this build has no MPI; install it with `--features mpi`"))
    }

    fn coordinate(
        &self,
        conquer: impl FnOnce(Coordinator, &Cnf) -> std::io::Result<Conquest>,
    ) -> Result<Verdict, Failure> {
        let (args, (format, scanner)) =
            (&self.args, format::open(&self.args.file, self.args.format)?);
        let is_cnf = !matches!(format, Format::Wcnf | Format::Opb);
        let file = is_cnf.then(|| {
            ClauseFile::read(scanner, Reading { is_strict: args.strict, ..Reading::default() })
        });
        let file = file.transpose()?.filter(|file| !file.has_cubes());
        let file = file.ok_or_else(|| {
            Failure::new("cube-and-conquer takes plain CNF, and makes its own cubes")
        })?;
        let cnf = file.to_cnf(&[]);
        let journal = args
            .journal
            .as_ref()
            .map(|path| Journal::open(path, &cnf))
            .transpose()?
            .unwrap_or_default();
        let earlier = journal.finished();
        let conquest = conquer(Coordinator::new(journal), &cnf);
        let Conquest { result, refuted } =
            conquest.map_err(|error| Failure::new(format!("the job cannot go on: {error}")))?;
        if !self.common.quiet && !self.common.json {
            output::print(|out| writeln!(out, "c cubes refuted: {refuted} now, {earlier} before"))?;
        }
        let (answer, model) = match result {
            Ok(Some(model)) if !model.satisfies(&cnf) => {
                return Err(Failure::internal("the model does not satisfy the input"));
            }
            Ok(model) => (if model.is_some() { Answer::Sat } else { Answer::Unsat }, model),
            Err(stop) => (Answer::Unknown(stop), None),
        };
        let (size, warnings) = (Some((file.var_count, cnf.len())), file.warnings);
        Ok(Verdict { answer, model, size, warnings, ..Verdict::unknown(Stop::Interrupted) })
    }
}
