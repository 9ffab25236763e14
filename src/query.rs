//! Questions that take many calls of the solver: all models, their number, what they agree on, why
//! there is none, and which is best.
//!
//! A deadline, memory cap or interrupt in [`Limits`](crate::limits::Limits) bounds a whole query; a
//! budget of conflicts or ticks bounds each call in it.

mod backbone;
mod core;
mod count;
mod enumerate;
pub mod maxsat;
mod turn;

pub use backbone::backbone;
pub use core::{Core, Groups, minimal_assumptions};
#[cfg(feature = "command")]
pub(crate) use count::count_if_any;
pub use count::{
    Sampling, Tolerance, Weights, count, count_approximately, count_projected, count_weighted,
};
pub use enumerate::{Models, models};

pub use crate::util::count::Count;
pub use crate::util::rational::{NotANumber, Rational};
