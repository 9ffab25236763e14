//! Linear (pseudo-Boolean) constraints, brought to lowest terms before an encoding is chosen.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::cardinality::{Guarded, at_most};
use super::weighted::WeightedSum;
use crate::cnf::{Assignment, ClauseSink, Lit};

/// How a sum compares with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
    /// `=`
    Exactly,
}

/// Numbers whose sum cannot be handled exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the numbers are too large: without their signs they may sum to at most {limit}")]
pub struct TooLarge {
    pub(crate) limit: u64,
}

/// A bound on the sum of the coefficients whose literals are true.
///
/// ```
/// use clausal::cnf::{Cnf, Lit};
/// use clausal::encode::{Linear, Relation};
///
/// let [a, b, c] = [1, 2, 3].map(Lit::from_dimacs);
/// let knapsack = Linear::new([(3, a), (5, b), (-2, c)], Relation::AtMost, 6)?;
/// let mut cnf = Cnf::new();
/// knapsack.encode(&mut cnf);
/// assert!(knapsack.holds(&[a, b, c].into_iter().collect()));
/// # Ok::<(), clausal::encode::TooLarge>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    terms: Vec<(i64, Lit)>,
    relation: Relation,
    bound: i64,
}

impl Linear {
    /// Coefficients may have either sign, and variables may repeat.
    ///
    /// # Errors
    /// If the coefficients' magnitudes sum to 2^62 or more (2^30 on 32-bit targets).
    pub fn new(
        terms: impl IntoIterator<Item = (i64, Lit)>,
        relation: Relation,
        bound: i64,
    ) -> Result<Self, TooLarge> {
        let terms: Vec<_> = terms.into_iter().collect();
        let total: u128 = terms.iter().map(|term| u128::from(term.0.unsigned_abs())).sum();
        if total > WeightedSum::MAX_TOTAL.into() {
            return Err(TooLarge { limit: WeightedSum::MAX_TOTAL });
        }
        Ok(Self { terms, relation, bound })
    }

    /// Whether the constraint is met, a literal without a value counting as false.
    #[must_use]
    pub fn holds(&self, assignment: &Assignment) -> bool {
        let chosen = self.terms.iter().filter(|&&(_, lit)| assignment.is_true(lit));
        let sum: i64 = chosen.map(|term| term.0).sum();
        match self.relation {
            Relation::AtMost => sum <= self.bound,
            Relation::AtLeast => sum >= self.bound,
            Relation::Exactly => sum == self.bound,
        }
    }

    /// Adds clauses that can be satisfied exactly when the constraint is met.
    pub fn encode(&self, sink: &mut impl ClauseSink) {
        self.lits().for_each(|lit| sink.reserve_vars(lit.var().index() + 1));
        self.upper_bounds().for_each(|(terms, bound)| encode_at_most(sink, terms, bound));
    }

    /// The constraint as one or two upper bounds, each on positive weights of distinct variables.
    pub(crate) fn upper_bounds(&self) -> impl Iterator<Item = (Vec<(u64, Lit)>, i128)> {
        let sides = [(1, Relation::AtLeast), (-1, Relation::AtMost)].into_iter();
        sides
            .filter(|&(_, excluded)| self.relation != excluded)
            .map(|(sign, _)| self.as_at_most(sign))
    }

    /// Adds clauses that make `holds` true exactly when the constraint is met.
    pub(crate) fn encode_equivalent(&self, holds: Lit, sink: &mut impl ClauseSink) {
        self.lits().chain([holds]).for_each(|lit| sink.reserve_vars(lit.var().index() + 1));
        self.encode(&mut Guarded::new(sink, Some(holds)));
        let mut ways_out = vec![holds];
        for (relation, step) in [(Relation::AtMost, -1), (Relation::AtLeast, 1)] {
            if self.relation != relation {
                // No sum comes near the ends of the range, so saturating changes nothing.
                let bound = self.bound.saturating_add(step);
                let is_broken = sink.new_var().positive();
                Self { relation, bound, ..self.clone() }
                    .encode(&mut Guarded::new(sink, Some(is_broken)));
                ways_out.push(is_broken);
            }
        }
        sink.add_clause(&ways_out);
    }

    pub(crate) fn lits(&self) -> impl Iterator<Item = Lit> {
        self.terms.iter().map(|term| term.1)
    }

    pub(crate) fn renamed(&self, rename: impl Fn(Lit) -> Lit) -> Self {
        Self { terms: self.terms.iter().map(|&(c, lit)| (c, rename(lit))).collect(), ..*self }
    }

    /// Both sides times `sign`, with positive weights on distinct variables.
    fn as_at_most(&self, sign: i64) -> (Vec<(u64, Lit)>, i128) {
        let mut bound = i128::from(sign) * i128::from(self.bound);
        let mut by_var = BTreeMap::new();
        for &(coefficient, lit) in &self.terms {
            let coefficient = sign * coefficient;
            if !lit.is_positive() {
                bound -= i128::from(coefficient);
            }
            *by_var.entry(lit.var()).or_insert(0) +=
                if lit.is_positive() { coefficient } else { -coefficient };
        }
        bound -= by_var.values().map(|&coefficient| i128::from(coefficient.min(0))).sum::<i128>();
        let terms = by_var.into_iter().filter(|&(_, coefficient)| coefficient != 0);
        (terms.map(|(var, c): (_, i64)| (c.unsigned_abs(), var.lit(c > 0))).collect(), bound)
    }
}

fn encode_at_most(sink: &mut impl ClauseSink, mut terms: Vec<(u64, Lit)>, bound: i128) {
    if bound < 0 {
        return sink.add_clause(&[]);
    }
    let bound = bound.min(WeightedSum::MAX_TOTAL.into()) as u64;
    terms.extract_if(.., |term| term.0 > bound).for_each(|(_, lit)| sink.add_clause(&[!lit]));
    let total = |terms: &[(u64, Lit)]| terms.iter().map(|term| term.0).sum::<u64>();
    let Some(excess @ 1..) = total(&terms).checked_sub(bound) else { return };
    // The false literals must make up the excess, and none needs to give more than all of it.
    terms.iter_mut().for_each(|term| term.0 = term.0.min(excess));
    let divisor = terms.iter().fold(0, |divisor: u64, term| divisor.gcd(&term.0));
    let bound = (total(&terms) - excess) / divisor;
    terms.iter_mut().for_each(|term| term.0 /= divisor);

    // It is a cardinality constraint if as many of the heaviest fit as of the lightest.
    terms.sort_unstable();
    let fitting = |weights: &mut dyn Iterator<Item = &(u64, Lit)>| {
        weights.scan(bound, |room, term| room.checked_sub(term.0).map(|left| *room = left)).count()
    };
    let most = fitting(&mut terms.iter());
    if most == fitting(&mut terms.iter().rev()) {
        at_most(sink, &terms.iter().map(|term| term.1).collect::<Vec<_>>(), most);
    } else {
        let units = WeightedSum::new(&terms, bound).at_most(sink, bound);
        units.chunks(1).for_each(|unit| sink.add_clause(unit));
    }
}
