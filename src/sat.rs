//! The SAT engines.
//!
//! [`Solver`] is the one to use: incremental CDCL with inprocessing. [`classic`] has the textbook
//! methods, for teaching, for the special cases that they decide in linear time, and for a second
//! opinion.

mod cdcl;
pub mod classic;
pub(crate) mod observe;
mod options;
#[cfg(feature = "cadical")]
#[doc(hidden)]
pub mod record;
mod rustsat;
mod setting;
mod simplify;
mod solver;
mod statistics;
mod structure;
mod team;
#[cfg(test)]
mod tests;
mod tuning;

pub(crate) use cdcl::Exchange;
pub use options::{Options, Technique};
pub use setting::{Setting, SettingError};
pub use solver::{Answer, Solver};
pub use statistics::Statistics;
