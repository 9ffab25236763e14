//! A problem as linear rows over its dense variables, for the searches that need no clauses.

use crate::cnf::{Cnf, Lit};

/// The weights of the true literals sum to the `bound` at least. The variables are distinct, and no weight
/// is zero or above the bound.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub terms: Vec<(u64, Lit)>,
    pub bound: u64,
}

impl Row {
    /// That the true literals weigh at most `most`; `None` if that always holds.
    pub fn at_most(terms: &[(u64, Lit)], most: i128) -> Option<Self> {
        let total: u64 = terms.iter().map(|term| term.0).sum();
        let bound = (i128::from(total) - most).clamp(0, i128::from(total) + 1) as u64;
        let terms = terms.iter().map(|&(weight, lit)| (weight.min(bound), !lit)).collect();
        (bound > 0).then_some(Self { terms, bound })
    }

    /// The weight of its true literals.
    pub fn sum(&self, values: &[bool]) -> u64 {
        let is_true = |lit: Lit| values[lit.var().index()] == lit.is_positive();
        self.terms.iter().filter(|term| is_true(term.1)).map(|term| term.0).sum()
    }

    pub fn holds(&self, values: &[bool]) -> bool {
        self.sum(values) >= self.bound
    }

    pub fn heaviest(&self) -> u64 {
        self.terms.iter().map(|term| term.0).max().unwrap_or(0)
    }

    /// The row as it need hold only if `condition` does. That must be on another variable.
    pub fn only_if(mut self, condition: Lit) -> Self {
        self.terms.push((self.bound, !condition));
        self
    }
}

#[derive(Default)]
pub(super) struct Rows {
    pub vars: usize,
    /// None repeats a variable.
    pub hard: Cnf,
    pub linear: Vec<Row>,
    pub soft: Cnf,
    pub weights: Vec<u64>,
}
