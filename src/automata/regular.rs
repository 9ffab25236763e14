//! Regular languages: finite automata of several kinds, regexes, and the constructions on them.
//!
//! An [`Nfa`] has edges labelled by sets of symbols. Most algorithms first turn the automata that
//! they work on into `Table`s over their common letters.

mod alternating;
mod dfa;
mod edits;
mod jff;
mod mata;
mod native;
mod nfa;
mod operations;
mod quotient;
mod regex;
mod sample;
mod table;
mod two_way;
mod words;

pub(crate) use alternating::Alternating;
pub(crate) use dfa::Dfa;
pub use nfa::Nfa;
pub use regex::Regex;
pub(super) use regex::{Bounds, Folding, Matcher, control_code, everyday_class};
pub use sample::Sample;
pub(crate) use table::{State, Table, tabulate};
pub(crate) use two_way::TwoWay;
