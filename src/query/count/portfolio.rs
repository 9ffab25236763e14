//! Two exact searches in turns of growing length, since no order of branching suits all formulas.
//!
//! One cuts the simplified formula apart along a tree decomposition. The other takes the formula as it was
//! given, in the order of its variables. In a circuit that sets the inputs first, and the inner wires, which
//! simplifying would eliminate, let the cache see that many inputs lead to the same state.

use super::Sizes;
use super::decomposition::Decomposer;
use super::instance::Instance;
use super::search::Search;
use crate::cnf::Var;
use crate::limits::{Limits, Stop};
use crate::util::rational::Rational;

/// The bonus that each variable has over the next, while they are taken in order.
const ORDER_BONUS: f64 = 1e6;
/// A turn of the first search is so many times as long as one of the second.
const DECOMPOSED_SHARE: u64 = 4;

pub(super) struct Portfolio<'a> {
    as_given: Instance,
    pub simplified: Instance,
    /// An independent support of the simplified instance.
    pub support: Vec<Var>,
    sizes: &'a Sizes,
    limits: &'a Limits,
}

impl<'a> Portfolio<'a> {
    pub fn new(mut as_given: Instance, sizes: &'a Sizes, limits: &'a Limits) -> Result<Self, Stop> {
        as_given.apply_units(limits)?;
        let mut simplified = as_given.clone();
        let support = simplified.simplify(sizes, limits)?;
        Ok(Self { as_given, simplified, support, sizes, limits })
    }

    /// The user's count, and the search that found it; [`Stop::Ticks`] if a turn would be over `longest`.
    pub fn count(&self, longest: u64) -> Result<(Rational, Search<'_>), Stop> {
        let search = |instance| Search::new(instance, self.sizes, self.limits);
        let (mut decomposed, mut in_order) = (search(&self.simplified), None);
        let (mut decomposer, mut ticks) =
            (Decomposer::new(&self.simplified.cnf), self.sizes.first_turn);
        while ticks <= longest {
            decomposer.improve(ticks);
            decomposed.bonuses = decomposer.bonuses();
            if let Some(count) = decomposed.total(ticks.saturating_mul(DECOMPOSED_SHARE))? {
                return Ok((count, decomposed));
            }
            let mut second = in_order.take().unwrap_or_else(|| search(&self.as_given));
            second.bonuses =
                self.as_given.all_vars().map(|var| -ORDER_BONUS * var.index() as f64).collect();
            if let Some(count) = second.total(ticks)? {
                return Ok((count, second));
            }
            (in_order, ticks) = (Some(second), ticks.saturating_mul(2));
        }
        Err(Stop::Ticks)
    }
}
