//! `clausal.schedule`.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::arguments::{Arguments, Operand, unsuited};
use super::errors::exception;
use super::work::{self, Common, without_panic};
use crate::command::Error;
use crate::schedule::{By, Format, Outcome, Problem, Request, Template, View};

self_cell::self_cell!(
    struct Solved {
        owner: Problem,
        #[covariant]
        dependent: Outcome,
    }
);

/// A problem with what came of it, which can still be written in any format.
#[pyclass(frozen, module = "clausal._native")]
pub(super) struct Plan(Solved);

fn problem(args: &Arguments, common: &Common) -> Result<Problem, Error> {
    let mut problem = match args.get("problem")? {
        Operand::Word(path) => Problem::open(path)?,
        text @ Operand::Text { .. } => Problem::read(text.open()?)?,
    };
    common.context.heed(((), problem.warnings().to_vec()));
    args.text("term")?.iter().try_for_each(|term| problem.set_term(term)).map_err(unsuited)?;
    Ok(problem)
}

fn outcome<'a>(
    problem: &'a Problem,
    args: &Arguments,
    common: &Common,
) -> Result<Outcome<'a>, Error> {
    if let Some(timetable) = args.get::<Option<Operand>>("check")? {
        return Ok(problem.check(timetable.open()?)?);
    }
    let mut request = Request::new(problem).seed(common.seed).threads(common.threads);
    if args.flag("first")? {
        request = request.first();
    }
    if let Some(old) = args.get::<Option<Operand>>("from_")? {
        common.context.heed(((), request.keep_close_to(old.open()?)?));
    }
    Ok(request.solve(&common.limits, &|_| {}))
}

fn view(args: &Arguments) -> Result<View, Error> {
    Ok(match args.variant("by", &[By::Group, By::Teacher, By::Room, By::All])? {
        Some(by) => View::by(by),
        None => View::only(args.or::<Vec<String>>("only", Vec::new())?),
    })
}

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python<'_>, arguments: &str) -> PyResult<Self> {
        work::supervise(py, arguments, |args, common| {
            Solved::try_new(problem(args, common)?, |problem| outcome(problem, args, common))
                .map(Self)
        })
    }

    /// The content of a file of this name, with the grids that the `arguments` ask for.
    fn render(&self, py: Python<'_>, name: PathBuf, arguments: &str) -> PyResult<Vec<u8>> {
        let render = move || {
            let format = Format::for_file(&name, self.0.borrow_owner()).map_err(unsuited)?;
            self.0
                .borrow_dependent()
                .to_bytes(format, &view(&Arguments::parse(arguments)?)?)
                .map_err(unsuited)
        };
        py.detach(|| without_panic(render)).map_err(exception)
    }
}

/// The files of a template or, if there is one, of the problem as tables. None is written.
#[pyfunction]
pub(super) fn tables(py: Python<'_>, arguments: &str) -> PyResult<Vec<(PathBuf, Vec<u8>)>> {
    work::supervise(py, arguments, |args, common| {
        let path: PathBuf = args.get("path")?;
        match args.get::<Option<Operand>>("problem")? {
            Some(_) => problem(args, common)?.to_tables(&path).map_err(unsuited),
            None => Template::files(&path).map_err(unsuited),
        }
    })
}
