//! Gates, cardinality constraints and linear constraints, as clauses in any [`ClauseSink`].
//!
//! Helper variables come from [`ClauseSink::new_var`], above every variable that the sink has seen
//! and above the constraint's own. So take your variables from the sink too, or reserve them first.
//!
//! ```
//! use clausal::cnf::ClauseSink;
//! use clausal::encode;
//! use clausal::sat::{Answer, Solver};
//!
//! let mut solver = Solver::new();
//! let guests = [(); 5].map(|()| solver.new_var().positive());
//! encode::exactly(&mut solver, &guests, 2);
//! assert_eq!(solver.solve_assuming(&guests[..2]), Answer::Sat);
//! assert_eq!(solver.solve_assuming(&guests[..3]), Answer::Unsat);
//! ```
//!
//! [`ClauseSink`]: crate::cnf::ClauseSink
//! [`ClauseSink::new_var`]: crate::cnf::ClauseSink::new_var

mod adder;
mod bridge;
mod cardinality;
mod constraint;
mod gates;
mod linear;
mod weighted;

pub(crate) use cardinality::{Counter, Guarded};
pub use cardinality::{at_least, at_most, at_most_one, exactly, exactly_one};
pub use gates::{and, if_then_else, or, xor};
pub use linear::{Linear, Relation, TooLarge};
pub(crate) use weighted::WeightedSum;
