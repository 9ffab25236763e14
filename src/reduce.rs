//! Questions about automata, grammars and machines, reduced to SAT: one file for each, from the
//! problem to clauses or a transition system, and from the answer back. Every witness is replayed
//! before it is given.
//!
//! ```
//! use clausal::automata::{Regex, Word};
//! use clausal::limits::Limits;
//! use clausal::reduce::{Question, Search};
//!
//! let limits = Limits::none();
//! let [a, b] = ["(a + b)*", "a* + b*"].map(|pattern| Regex::textbook(pattern).unwrap().to_nfa(&limits).unwrap());
//! let decision = Question::Equivalent.decide(&[&a, &b], Search::default(), &limits)?;
//! assert_eq!(decision.witness, Some(Word::from("ab")));
//! # Ok::<(), clausal::limits::Stop>(())
//! ```

mod counts;
mod grammar;
mod learn;
mod min_nfa;
mod mixed;
mod post;
mod question;
mod regular;
mod reset;
mod store;
mod trees;
mod turing;

pub use counts::{Constraint, Counted, MAX_COUNTED_LENGTH};
pub(crate) use grammar::{DEFAULT_BOUND, ambiguity_clauses};
pub use grammar::{ambiguity, ambiguous_word, shortest_word};
pub use learn::smallest_dfa;
pub use min_nfa::smallest_nfa;
pub(crate) use mixed::Mixed;
pub use post::correspondence;
pub(crate) use post::correspondence_clauses;
use question::Goal;
pub use question::{Decision, Engine, Question, Search};
pub use regular::Certificate;
pub use reset::{Reset, shortest_reset_word};
pub use store::StoreSearch;
pub use trees::TreeDecision;
pub use turing::{RunSearch, Target};
