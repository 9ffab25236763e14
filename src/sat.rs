//! The SAT engines.
//!
//! [`Solver`] is the one to use: incremental CDCL with inprocessing. [`classic`] has the textbook
//! methods, for teaching, for the special cases that they decide in linear time, and for a second
//! opinion.

mod answer;
mod cdcl;
pub mod classic;
mod driver;
pub mod observe;
mod options;
#[cfg(feature = "cadical")]
#[doc(hidden)]
pub mod record;
mod simplify;
mod solver;
mod statistics;
mod structure;
#[cfg(test)]
mod tests;
mod tuning;

pub use answer::Answer;
pub(crate) use cdcl::{Exchange, Local, Scope};
pub use options::{Options, Technique};
#[cfg(feature = "rustsat")]
pub use solver::CallbackSolver;
pub use solver::Solver;
pub use statistics::Statistics;
pub use tuning::{Setting, SettingError};
