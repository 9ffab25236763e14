//! Machines and grammars as plain data: their formats, simulators and constructions.
//!
//! Nothing here calls the solver; [`reduce`](crate::reduce) does that.
//!
//! ```
//! use clausal::automata::{Regex, Word};
//! use clausal::limits::Limits;
//!
//! let limits = Limits::none();
//! let nfa = Regex::textbook("(a + b)* a b")?.to_nfa(&limits)?;
//! assert!(nfa.accepts(&Word::from("bab")));
//! assert_eq!(nfa.minimize(&limits)?.state_count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bits;
mod builder;
mod class;
mod draw;
pub(crate) mod grammar;
mod jflap;
mod language;
mod letters;
pub mod parikh;
pub mod post;
pub(crate) mod pushdown;
pub(crate) mod regular;
mod scan;
mod sheet;
mod signs;
pub mod store;
mod symbol;
pub(crate) mod transducer;
pub mod trees;
pub(crate) mod turing;

pub use builder::{MachineBuilder, PushdownBuilder, Shift, Tape};
pub use class::Class;
pub use draw::Diagram;
pub use grammar::{Grammar, Notation, Parse, Terminals, Tree};
pub(crate) use language::Kind;
pub use language::{Format, Language, Reading, Unwritable};
pub(crate) use letters::{Letter, Letters};
pub use pushdown::{Acceptance, Pushdown};
pub use regular::{Nfa, Regex, Sample};
pub use symbol::{Symbol, Word};
pub use turing::{Ending, Machine, Run};
