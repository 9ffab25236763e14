//! Proofs of unsatisfiability.

mod write;

pub use write::Notation;
pub(crate) use write::StepWriter;
