//! Clausal is a SAT and logic-solving engine that checks its models and proves its refutations.
//!
//! - [`command`]: each command of the program as one request with a typed result.
//! - [`cnf`]: literals, formulas, assignments, and DIMACS files.
//! - [`sat`]: the incremental CDCL [`Solver`](sat::Solver), and the textbook methods.
//! - [`parallel`]: deciding one formula on several threads.
//! - [`logic`]: formulas in your own names, their normal forms, natural deduction, finite models.
//! - [`encode`]: gates, cardinality and linear constraints as clauses.
//! - [`query`]: enumeration, counting, minimal cores, backbones and optimisation.
//! - [`automata`] and [`reduce`]: automata, grammars and Turing machines, and questions about them.
//! - [`reach`]: circuits and other transition systems, by bounded model checking and IC3.
//! - [`programs`] and [`terms`]: while programs, recursive functions, and the lambda calculus.
//! - [`puzzles`]: colouring, sudoku and other classic problems as clauses.
//! - [`schedule`]: timetables, and the rules that clash.
//! - [`proof`]: checking DRAT and LRAT proofs and models, from any solver.
//! - [`limits`]: deadlines, budgets and interrupts.
//! - [`input`]: opening files, and errors that point into them.
//!
//! ```
//! use clausal::cnf::dimacs;
//! use clausal::input::Source;
//! use clausal::sat::{Answer, Solver};
//!
//! let (cnf, _warnings) = dimacs::read(Source::open("cnf-samples/queens-8.cnf")?)?;
//! let mut solver = Solver::new();
//! solver.add_cnf(&cnf);
//! assert_eq!(solver.solve(), Answer::Sat);
//! assert!(solver.model().is_some_and(|model| model.satisfies(&cnf)));
//! # Ok::<(), clausal::input::Diagnostic>(())
//! ```

// What only a feature uses is dead without it, and so are the links to it. The full build checks both.
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, rustdoc::broken_intra_doc_links)
)]

#[cfg(feature = "automata")]
pub mod automata;
// The binary's implementation, and no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod cnf;
#[cfg(feature = "command")]
pub mod command;
#[cfg(feature = "query")]
pub mod encode;
#[cfg(feature = "query")]
mod formats;
pub mod input;
#[cfg(feature = "ipasir")]
mod ipasir;
pub mod limits;
#[cfg(feature = "query")]
pub mod logic;
pub mod parallel;
#[cfg(feature = "automata")]
pub mod programs;
pub mod proof;
#[cfg(feature = "query")]
pub mod puzzles;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "query")]
pub mod query;
#[cfg(feature = "query")]
pub mod reach;
#[cfg(feature = "automata")]
pub mod reduce;
pub mod sat;
#[cfg(feature = "schedule")]
pub mod schedule;
#[cfg(feature = "automata")]
pub mod terms;
mod util;
mod verdict;

pub use verdict::Verdict;

#[cfg(all(doctest, feature = "command"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;
