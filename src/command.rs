//! Each command of the program as one request with a typed result.
//!
//! A request runs in a [`Context`], which has the options of every command. Its result implements
//! serde's `Serialize`, and that is what `--json` prints. A question gives a [`Finding`], whose answer
//! is yes, no or unknown; so a limit makes no [`Error`] of it. `clausal schedule` is
//! [`schedule::Request`](crate::schedule::Request).
//!
//! ```
//! use clausal::Verdict;
//! use clausal::command::{Context, lang::Lang};
//! use clausal::reduce::Question;
//!
//! let lang = Lang::new(&Context::new().verify());
//! let (star, plus) = (lang.load("re:a*")?, lang.load("re:a+")?);
//! let finding = lang.decide(Question::Equivalent, &[&star, &plus])?;
//! assert_eq!(finding.answer, Verdict::No);
//! assert!(finding.witness.is_some_and(|word| word.is_empty()));
//! # Ok::<(), clausal::command::Error>(())
//! ```

pub mod check;
mod clauses;
mod context;
pub mod count;
pub mod cube;
pub mod encode;
mod error;
pub mod explain;
mod finding;
mod input;
mod json;
pub mod lang;
pub mod logic;
pub mod prog;
pub mod reach;
pub mod solve;
mod tally;
pub mod term;
pub mod tm;
mod trace;

pub use clauses::Clauses;
pub use context::Context;
pub use error::Error;
pub use finding::{Finding, Method, Verification};
pub use input::{Format, Input};
pub use tally::{Listing, Tally};
pub use trace::{Step, Trace};
