//! Boolean transition systems, and whether they can reach a bad state. It knows no automaton.
//!
//! [`Bmc`] finds a shortest way there. [`Ic3`] finds some way, or an invariant that shows there is
//! none, and [`check_invariant`] confirms that. Both work in turns of so many ticks.

mod aiger;
mod bmc;
mod cone;
mod ic3;
mod invariant;
mod lemmas;
mod system;
mod unroll;

pub(crate) use bmc::Bmc;
pub(crate) use ic3::{Ic3, Progress};
pub(crate) use invariant::check_invariant;
pub(crate) use system::{Signal, System};

/// One choice for each step.
pub(crate) type Trace = Vec<u32>;
