//! Tests of the library and the command, as their users meet them. They need nothing but this
//! repository.

mod architecture;
mod builders;
mod check;
mod classic;
mod command;
mod count;
mod deduction;
mod dimacs;
mod drop_in;
mod encode;
#[cfg(unix)]
mod files;
mod first_order;
mod formats;
mod grammars;
mod job;
mod lang;
mod limits;
mod logic;
mod maxsat;
mod opb;
mod parallel;
mod puzzles;
mod query;
mod reach;
mod readme;
mod regular;
mod release;
mod rustsat;
mod schedule;
mod solve;
mod solver;
mod support;
mod turing;
mod verify;
