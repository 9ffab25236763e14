//! The SAT engines.
//!
//! [`Solver`] is the one to use: incremental CDCL with inprocessing.

mod cdcl;
pub(crate) mod observe;
mod options;
mod rustsat;
mod simplify;
mod solver;
mod statistics;

pub use options::{Options, Technique};
pub use solver::{Answer, Solver};
pub use statistics::Statistics;
