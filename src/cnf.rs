//! Variables, literals, clause sets and assignments, and the DIMACS format.

mod assignment;
mod constraint;
mod dense;
pub mod dimacs;
mod formula;
mod literal;
mod packed;
mod var_map;

pub use assignment::Assignment;
pub(crate) use constraint::{Constraint, Demand};
pub(crate) use dense::Dense;
pub(crate) use formula::vars_spanned;
pub use formula::{ClauseSink, Cnf};
pub(crate) use literal::Spaced;
pub use literal::{Lit, Var};
pub(crate) use packed::{Bookmark, PackedCnf};
pub(crate) use var_map::VarMap;
