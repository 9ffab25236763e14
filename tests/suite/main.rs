//! Tests of the library and the command, as their users meet them. They need nothing but this
//! repository.

mod architecture;
mod check;
mod classic;
mod dimacs;
mod readme;
mod rustsat;
mod solve;
mod solver;
mod support;
