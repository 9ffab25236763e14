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
mod builder;
mod conflict;
mod counting;
mod encoding;
mod evaluate;
mod feasible;
mod improve;
mod model;
mod neighbourhood;
mod outcome;
mod read;
mod rule;
mod scope;
mod search;
mod tables;
mod template;
#[cfg(test)]
mod tests;
mod weekdays;
mod write;

pub use builder::{Builder, Group, Lesson, Room, Rule, Teacher, Week};
pub use model::Problem;
pub use outcome::{Entry, Outcome, Status};
pub use search::Request;
pub use template::Template;
pub use write::{Breach, By, Case, Cause, Format, Missing, Move, Report, View};

/// Why a timetable cannot be shown or written as it is asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Unsuited(String);
