//! `clausal solve`: decides a formula, or optimises one.
//!
//! ```
//! use clausal::command::Context;
//! use clausal::command::solve::{Solve, Status};
//! use clausal::input::Source;
//!
//! let context = Context::new().threads(2).verify();
//! let report = Solve::default().run(Source::open("examples/optimise/guests.wcnf")?, &context)?;
//! assert_eq!((report.status, report.verified), (Status::Optimal, Some(true)));
//! # Ok::<(), clausal::command::Error>(())
//! ```

mod backend;
mod conquer;
mod decide;
mod inquiry;
mod optimize;
mod report;
mod sink;

use std::io::{self, Write};
use std::time::Instant;

pub use conquer::Conquer;
#[cfg(feature = "mpi")]
pub use conquer::Rank;
pub use report::{Model, Refuted, Report, Status};
use sink::Sink;

use super::input::Loaded;
use super::{Context, Error, Input};
use crate::cnf::{Lit, dimacs};
use crate::formats::Reading;
use crate::input::Diagnostic;
use crate::proof::Notation;
use crate::query::maxsat::wcnf;
use crate::sat::Options;
use crate::sat::classic::Method;
use crate::sat::observe::{Observer, Progress};

/// The method that decides clauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Clause learning with inprocessing: the fast one.
    #[default]
    Cdcl,
    /// A textbook method, or another solver.
    Classic(Method),
}

impl std::fmt::Display for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Cdcl => "cdcl",
            Self::Classic(Method::Dpll) => "dpll",
            Self::Classic(Method::Horn) => "horn",
            Self::Classic(Method::TwoSat) => "2sat",
            Self::Classic(Method::Resolution) => "resolution",
            Self::Classic(Method::Varisat) => "varisat",
        })
    }
}

impl serde::Serialize for Engine {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl Engine {
    /// Whether it refuses a clause that is not of its kind, and has to say which.
    fn is_for_a_fragment(self) -> bool {
        matches!(self, Self::Classic(Method::Horn | Method::TwoSat))
    }
}

/// Where a proof goes, and in what form. It is whole only if the report [has one](Report::has_proof).
pub struct Proof {
    out: Sink,
    notation: Notation,
    is_lrat: bool,
}

impl Proof {
    /// In DRAT, written as the search goes.
    pub fn drat(out: impl Write + Send + 'static, notation: Notation) -> Self {
        Self { out: Sink::new("the proof", Box::new(out)), notation, is_lrat: false }
    }

    /// In LRAT, which the checker makes once the search is over.
    pub fn lrat(out: impl Write + Send + 'static, notation: Notation) -> Self {
        Self { is_lrat: true, ..Self::drat(out, notation) }
    }
}

/// How to solve. WCNF and OPB take only assumptions.
#[derive(Default)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub struct Solve {
    /// The method.
    pub engine: Engine,
    /// The techniques and settings of CDCL. The seed is that of the context.
    pub options: Options,
    /// Look only for a model in which these are true.
    pub assumptions: Vec<Lit>,
    /// Write a proof if the formula is unsatisfiable.
    pub proof: Option<Proof>,
    /// Answer each cube of iCNF, also after one has a model.
    pub every_cube: bool,
    /// Run CDCL as the textbooks have it, for an observer to follow: on one thread, and on the clauses
    /// as they were written.
    pub is_plain: bool,
    /// Give the formula as CDCL has simplified it by the end.
    pub wants_simplified: bool,
    /// Give the search tree of DPLL, or the refutation of resolution, as DOT.
    pub wants_picture: bool,
}

/// A request whose formula has been read.
pub struct Job {
    request: Solve,
    loaded: Loaded,
    context: Context,
    start: Instant,
}

impl Solve {
    /// Reads the formula, and solves it.
    ///
    /// # Errors
    /// As [`load`](Self::load) and [`Job::run`].
    pub fn run<'a>(
        self,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Report, Error> {
        self.load(formula, context)?.run(&mut |_: &Progress| {}, &|_| {})
    }

    /// Only reads the formula.
    ///
    /// # Errors
    /// If it cannot be read, or the request does not suit it.
    pub fn load<'a>(self, formula: impl Into<Input<'a>>, context: &Context) -> Result<Job, Error> {
        let start = Instant::now();
        let reading =
            Reading { keeps_lines: self.engine.is_for_a_fragment(), ..Reading::default() };
        let loaded = formula.into().load(&self.assumptions, reading, context)?;
        self.ensure_suits(&loaded, context)?;
        Ok(Job { request: self, loaded, context: context.clone(), start })
    }

    fn ensure_suits(&self, loaded: &Loaded, context: &Context) -> Result<(), Error> {
        let file = match loaded {
            Loaded::Clauses(file) => file,
            Loaded::Problem(file) => return self.ensure_suits_problem(&file.name, context),
        };
        let is_checked = self.proof.is_some() || context.verifies();
        let complaint = match file.constraints().next() {
            Some(stated) if self.engine.is_for_a_fragment() => {
                let what = stated.constraint.demand.name();
                format!("it has {what}, and --engine {} takes only clauses", self.engine)
            }
            _ if file.has_cubes() && self.engine != Engine::Cdcl && is_checked => {
                "a proof for a file with cubes needs --engine cdcl".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::about_file(&file.name, complaint).into())
    }

    fn ensure_suits_problem(&self, name: &str, context: &Context) -> Result<(), Error> {
        let budget = context.limits.conflict_budget().min(context.limits.decision_budget());
        let for_clauses = self.proof.is_some() || self.is_plain || self.wants_simplified;
        let options = if for_clauses
            || self.engine != Engine::Cdcl
            || budget < u64::MAX
            || !self.options.uses_every_technique()
        {
            "--proof, --trace, --engine, --simplified, --without and limits on conflicts or decisions are"
        } else if self.options.is_tuned() {
            "--set is"
        } else {
            return Ok(());
        };
        Err(Error::unsuited(format!("{options} for CNF, and {name} is WCNF or OPB")))
    }
}

impl Job {
    /// Writes the clauses as read, and the assumptions, as tidy DIMACS or WCNF.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_clauses(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.loaded {
            Loaded::Clauses(file) => dimacs::write(&file.to_cnf(&self.request.assumptions), out),
            Loaded::Problem(file) if file.problem.has_objective() => {
                wcnf::write(&file.problem, out)
            }
            Loaded::Problem(file) => dimacs::write(&file.problem.hard_clauses(), out),
        }
    }

    /// Solves. The `observer` follows the search on clauses. `so_far` is shown what would be reported
    /// if the work were interrupted now: each better solution, and a refutation that awaits its proof.
    ///
    /// # Errors
    /// If a clause does not suit the engine, or the proof cannot be written.
    pub fn run(
        self,
        observer: &mut dyn Observer,
        so_far: &(dyn Fn(Report) + Sync),
    ) -> Result<Report, Error> {
        let Self { request, loaded, context, start } = self;
        let finish = |report: Report| report.finished(request.engine, start, &context);
        let so_far = |report| so_far(finish(report));
        let report = match &loaded {
            Loaded::Clauses(file) => decide::decide(&request, file, observer, &so_far, &context)?,
            Loaded::Problem(file) => optimize::optimize(file, &so_far, &context),
        };
        Ok(finish(report))
    }
}
