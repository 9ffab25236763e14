//! Boolean transition systems, and whether they can reach a bad state. It knows no automaton.
//!
//! Bounded model checking finds a shortest way there. IC3 finds some way, or an invariant that shows
//! there is none. Ways are replayed, and invariants checked, before they are given.
//!
//! A [`System`] makes one of a number of choices at each step, as an automaton reads a letter. A [`Circuit`] has
//! free inputs and constraints, as hardware does. The same IC3 decides both.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::reach::{Reachability, System};
//!
//! // A token is in one of two places, and choice 1 moves it.
//! let mut system = System::new(2);
//! let (here, there) = (system.latch(true), system.latch(false));
//! let moves = system.chooses(&[1]);
//! for (place, other) in [(here, there), (there, here)] {
//!     let (stays, comes) = (system.and([place, !moves]), system.and([other, moves]));
//!     let next = system.or([stays, comes]);
//!     system.drive(place, next);
//! }
//! system.set_bad(there);
//! assert_eq!(system.bmc(10, &Limits::none())?, Reachability::Reached(vec![1]));
//!
//! let both = system.and([here, there]);
//! system.set_bad(both);
//! assert!(matches!(system.ic3(&Limits::none())?, Reachability::Safe(_)));
//! # Ok::<(), clausal::limits::Stop>(())
//! ```

mod aiger;
mod bmc;
mod circuit;
mod cone;
mod decide;
mod ic3;
mod invariant;
mod lemmas;
mod oracle;
mod system;
mod unroll;

pub(crate) use bmc::Bmc;
pub use circuit::{Circuit, Engine, Evidence, Invariant, Safety, Search, Witness};
pub(crate) use circuit::{Encoder, Number, Verifier};
pub use decide::Reachability;
pub(crate) use ic3::{Ic3, Progress};
pub(crate) use invariant::check_invariant;
pub(crate) use oracle::SystemOracle;
pub use system::{Signal, System};

/// One choice for each step.
pub(crate) type Trace = Vec<u32>;
