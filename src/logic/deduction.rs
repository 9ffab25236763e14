//! Natural deduction in Fitch's style, for propositional logic: a checker and a prover.
//!
//! ```
//! use clausal::input::Source;
//! use clausal::limits::Limits;
//! use clausal::logic::Logic;
//! use clausal::logic::deduction::{self, Attempt, Proof};
//!
//! let logic = Logic::new();
//! let (premise, conclusion) = (logic.parse("p & q")?, logic.parse("q | r")?);
//! let Attempt::Proved(proof) = deduction::prove(&[premise], conclusion, &Limits::none())? else {
//!     unreachable!("the sequent is valid");
//! };
//! let text = proof.to_string();
//! assert_eq!(Proof::read(&logic, Source::new("proof", text.as_bytes()))?.first_flaw(), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod check;
mod prove;
mod refute;
mod rule;
mod text;

pub use check::Flaw;
pub use prove::{Attempt, ProveError, prove};
use rule::Rule;

use super::Formula;

/// Numbered lines, each a formula and the rule that justifies it. `Display` writes the text that
/// [`read`](Self::read) takes.
#[derive(Clone, Debug)]
pub struct Proof<'a> {
    /// The premises and conclusion that it sets out from and for, if it says so.
    goal: Option<(Vec<Formula<'a>>, Formula<'a>)>,
    /// There is at least one.
    lines: Vec<Line<'a>>,
}

#[derive(Clone, Debug)]
struct Line<'a> {
    /// How many boxes it is in.
    depth: usize,
    formula: Formula<'a>,
    rule: Rule,
    /// Line numbers, from 1. A box is its first line and its last.
    cites: Vec<usize>,
}

impl<'a> Proof<'a> {
    /// The number of lines.
    #[must_use]
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// The formulas that it takes as premises.
    pub fn premises(&self) -> impl Iterator<Item = Formula<'a>> {
        self.lines.iter().filter(|line| line.rule == Rule::Premise).map(|line| line.formula)
    }

    /// The formula of the last line.
    pub fn conclusion(&self) -> Formula<'a> {
        self.lines[self.lines.len() - 1].formula
    }
}
