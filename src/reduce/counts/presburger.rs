//! Whether a linear set has a vector that meets a constraint, by an automaton that reads binary numbers (Boudet and
//! Comon, 1996).
//!
//! The unknowns are how often each period is taken. Their bits are read from the lowest on. For each sum, a state has
//! what is carried to the next place, and whether a lower bit of the sum is set. Carries stay within the sum of the
//! factors, so there are finitely many states; and each state gives the sums' signs if all further bits are 0.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::constraint::{Constraint, Sum, Unknown};
use crate::automata::parikh::LinearSet;
use crate::limits::{Limits, Monitor, Stop};

/// The unknown whose bit comes next, and the carry and the flag of each sum.
type State = (usize, Vec<(i128, bool)>);

pub(super) fn meets(
    constraint: &Constraint,
    sets: &[LinearSet],
    limits: &Limits,
) -> Result<bool, Stop> {
    let (mut monitor, mut ticks) = (Monitor::new(limits), 0);
    let factor = |sum: &Sum, unknown| sum.get(&unknown).copied().map_or(0, i128::from);
    let weigh = |sum: &Sum, vector: &[u64]| -> i128 {
        vector
            .iter()
            .enumerate()
            .map(|(index, &count)| factor(sum, Unknown::Count(index)) * i128::from(count))
            .sum()
    };
    for LinearSet { base, periods, .. } in sets {
        let of_periods = periods
            .iter()
            .map(|period| constraint.sums.iter().map(|sum| weigh(sum, period)).collect());
        let of_helpers = constraint
            .helpers()
            .map(|helper| constraint.sums.iter().map(|sum| factor(sum, helper)).collect());
        let unknowns: IndexSet<Vec<_>> = of_periods.chain(of_helpers).collect();
        let start = constraint
            .sums
            .iter()
            .map(|sum| (weigh(sum, base) + factor(sum, Unknown::One), false))
            .collect();
        let (mut states, mut next) = (IndexSet::<State, FxBuildHasher>::from_iter([(0, start)]), 0);
        while let Some((place, sums)) = states.get_index(next).cloned() {
            if constraint.holds_with(|sum| {
                if sums[sum].0 == 0 { sums[sum].1.into() } else { sums[sum].0.signum() as i8 }
            }) {
                return Ok(true);
            }
            if let Some(factors) = unknowns.get_index(place) {
                states.insert((
                    place + 1,
                    sums.iter().zip(factors).map(|(own, factor)| (own.0 + factor, own.1)).collect(),
                ));
                states.insert((place + 1, sums));
            } else {
                states.insert((
                    0,
                    sums.iter()
                        .map(|&(carry, is_set)| (carry >> 1, is_set || carry & 1 == 1))
                        .collect(),
                ));
            }
            (next, ticks) = (next + 1, ticks + 10 + constraint.sums.len() as u64);
            limits
                .admit(states.len())
                .and(limits.admit_edges(2 * states.len() * constraint.sums.len()))
                .and(monitor.check(ticks))?;
        }
    }
    Ok(false)
}
