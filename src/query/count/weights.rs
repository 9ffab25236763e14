//! The weights of literals, as users give them.

use std::collections::BTreeMap;

use crate::cnf::{Lit, Var};
use crate::util::rational::Rational;

/// A weight for each literal; 1 until it is set. A model weighs the product of its true literals'.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights(BTreeMap<Var, [Rational; 2]>);

impl Weights {
    /// Every literal weighs 1.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives `lit` a weight, which may be zero or negative. That of its negation stays.
    pub fn set(&mut self, lit: Lit, weight: Rational) {
        let pair = self.0.entry(lit.var()).or_insert_with(|| [1, 1].map(Rational::from));
        pair[usize::from(lit.is_positive())] = weight;
    }

    /// The variables with a weight that was set, each with its weights when false and when true.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Var, &[Rational; 2])> {
        self.0.iter().map(|(&var, pair)| (var, pair))
    }

    pub(crate) fn has_negative(&self) -> bool {
        self.0.values().flatten().any(Rational::is_negative)
    }
}
