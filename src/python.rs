//! The extension module `clausal._native`, on which the Python package in `python/` stands.
//!
//! The package has the signatures, the docstrings and the classes of results. A call of it arrives here as
//! the command's name and its arguments in JSON, becomes a request of [`command`](crate::command), and
//! goes back as the JSON of its result. Only the incremental solver and timetables stay on as objects.

mod arguments;
mod clauses;
mod errors;
mod lang;
mod literals;
mod logic;
mod machines;
mod puzzles;
mod reply;
mod schedule;
mod solver;
mod work;

use std::ffi::OsString;

use literals::Formula;
use pyo3::prelude::*;

use crate::command::Error;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: crate::cli::HugePages = crate::cli::HugePages;

/// Runs a command, such as `lang equiv`. Gives its JSON, and as more JSON what that leaves out.
#[pyfunction]
fn run(
    py: Python<'_>,
    command: String,
    arguments: &str,
    formula: Option<Formula>,
) -> PyResult<(String, String)> {
    let reply = work::supervise(py, arguments, move |args, common| {
        let context = &common.context;
        match command.split_once(' ').unwrap_or(("", &command)) {
            ("encode", name) => puzzles::run(name, args, context),
            ("lang", name) => lang::run(name, args, context),
            ("logic", name) => logic::run(name, args, context),
            ("prog", name) => machines::prog(name, args, context),
            ("reach", name) => machines::reach(name, args, context),
            ("term", name) => machines::term(name, args, context),
            ("tm", name) => machines::tm(name, args, common),
            (_, name) => clauses::run(name, args, formula.as_ref(), context),
        }
    })?;
    Ok(reply.into_texts())
}

/// The command line; gives the exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run_with(arguments))
}

/// The package names only commands that exist.
fn no_such(command: &str) -> Error {
    Error::Internal(format!("there is no command `{command}`"))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("version", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(schedule::tables, module)?)?;
    module.add_class::<schedule::Plan>()?;
    module.add_class::<solver::Solver>()
}
