//! Formulas in your own names: build or parse them, transform them, and ask the solver about them.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::logic::Logic;
//!
//! let logic = Logic::new();
//! let (rain, wet) = (logic.var("rain"), logic.var("wet"));
//! let fallacy = (rain.implies(wet) & wet).implies(rain);
//! assert_eq!(fallacy, logic.parse("(rain -> wet) and wet -> rain")?);
//!
//! let counterexample = (!fallacy).model(&Limits::none())?.expect("it is not valid");
//! assert_eq!(counterexample.get("rain"), Some(false));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No pass here recurses on the nesting of a formula, so any depth is safe.

pub mod deduction;
mod dot;
mod expand;
pub mod first_order;
mod formula;
pub(crate) mod lexer;
mod normal;
pub(crate) mod parser;
mod print;
mod sequent;
mod solve;
mod store;
mod tseitin;
mod valuation;

pub use expand::Statement;
pub use formula::{Formula, Logic};
pub use normal::TooBig;
pub(crate) use store::Connective;
pub use tseitin::{Encoding, Form};
pub use valuation::Valuation;
use valuation::natural_order;
