//! Clausal is a SAT and logic-solving engine whose every answer can be checked.

pub mod cnf;
pub mod input;
pub mod limits;
pub mod proof;
pub mod sat;
