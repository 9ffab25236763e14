//! Timetables: lessons are given times and rooms so that the hard rules hold and the soft ones cost
//! little, or else the rules that clash are named.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::schedule::{Problem, Status};
//!
//! let problem = Problem::open("examples/timetables/five-courses.toml")?;
//! let outcome = problem.solve(&Limits::none());
//! assert_eq!(outcome.status(), Status::Optimal);
//! assert_eq!(outcome.entries().len(), 15);
//! # Ok::<(), clausal::input::Diagnostic>(())
//! ```

mod anneal;
mod conflict;
mod counting;
mod encoding;
mod evaluate;
mod feasible;
mod improve;
mod model;
mod outcome;
mod read;
mod rule;
mod scope;
mod search;
pub(crate) mod template;
#[cfg(test)]
mod tests;
mod write;

pub use model::Problem;
pub use outcome::{Entry, Outcome, Status};
pub(crate) use search::Request;
pub(crate) use write::{Format, View};
