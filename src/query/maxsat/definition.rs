//! Helper variables that stand for a product of literals, or for the truth of a soft constraint.
//!
//! Each is tied to its meaning both ways. So the values of the user's variables settle it, and every
//! model of the clauses has its true cost.

use crate::cnf::{Assignment, ClauseSink, Lit};
use crate::encode::Linear;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Definition {
    Product(Vec<Lit>),
    Holds(Linear),
}

impl Definition {
    pub fn value(&self, model: &Assignment) -> bool {
        match self {
            Self::Product(factors) => factors.iter().all(|&lit| model.is_true(lit)),
            Self::Holds(constraint) => constraint.holds(model),
        }
    }

    pub fn lits(&self) -> Vec<Lit> {
        match self {
            Self::Product(factors) => factors.clone(),
            Self::Holds(constraint) => constraint.lits().collect(),
        }
    }

    pub fn renamed(&self, rename: impl Fn(Lit) -> Lit) -> Self {
        match self {
            Self::Product(factors) => Self::Product(factors.iter().copied().map(rename).collect()),
            Self::Holds(constraint) => Self::Holds(constraint.renamed(rename)),
        }
    }

    /// Makes `helper` true exactly when the definition is.
    pub fn encode(&self, helper: Lit, sink: &mut impl ClauseSink) {
        match self {
            Self::Product(factors) => {
                factors.iter().for_each(|&factor| sink.add_clause(&[!helper, factor]));
                let negated = factors.iter().map(|&factor| !factor);
                sink.add_clause(&negated.chain([helper]).collect::<Vec<_>>());
            }
            Self::Holds(constraint) => constraint.encode_equivalent(helper, sink),
        }
    }
}
