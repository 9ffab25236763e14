//! Downward simulation (Abdulla, Bouajjani, Holík, Kaati and Vojnar, 2008): a quick proof of inclusion,
//! which often works where one automaton was made from the other.
//!
//! A state simulates another if it matches each rule into that one with a rule of the same symbol, whose
//! arguments simulate those of the first. It then has all of the other's terms. Pairs are struck out until
//! that holds of all that are left.

use fixedbitset::FixedBitSet;

use super::{Rule, State, TreeAutomaton};
use crate::limits::{Limits, Stop};

/// It is only a short cut, so it gives up beyond so many pairs of states, or so many comparisons of rules.
const MAX_PAIRS: usize = 1 << 25;
const MAX_COMPARISONS: usize = 200_000_000;

impl TreeAutomaton {
    /// Whether it is seen to have every term of `inner`. Both number their symbols alike.
    pub(super) fn simulates(&self, inner: &Self, limits: &Limits) -> Result<bool, Stop> {
        let width = self.state_count();
        let pairs = inner.state_count().saturating_mul(width);
        if pairs > MAX_PAIRS {
            return Ok(false);
        }

        let pair = |small: State, large: State| small as usize * width + large as usize;
        let (needed, offered) = (inner.rules_by_target(), self.rules_by_target());
        let (mut struck, mut comparisons) = (FixedBitSet::with_capacity(pairs), 0);
        loop {
            let before = struck.count_ones(..);
            for small in inner.states() {
                for large in self.states() {
                    let mut is_matched = |(symbol, rule): &(usize, Rule)| {
                        let all = &offered[large as usize];
                        let from = all.partition_point(|own| own.0 < *symbol);
                        all[from..].iter().take_while(|own| own.0 == *symbol).any(|(_, own)| {
                            comparisons += 1;
                            let mut arguments = rule.arguments.iter().zip(own.arguments);
                            arguments.all(|(&small, &large)| !struck[pair(small, large)])
                        })
                    };
                    if !struck[pair(small, large)]
                        && !needed[small as usize].iter().all(&mut is_matched)
                    {
                        struck.insert(pair(small, large));
                    }
                    comparisons += 1;
                    if comparisons > MAX_COMPARISONS {
                        return Ok(false);
                    }
                }
                limits.check()?;
            }
            let is_covered =
                |small| self.accepting_states().any(|large| !struck[pair(small, large)]);
            if !inner.accepting_states().all(is_covered) {
                return Ok(false);
            } else if struck.count_ones(..) == before {
                return Ok(true);
            }
        }
    }

    /// The rules into each state, in the order of their symbols.
    pub(super) fn rules_by_target(&self) -> Vec<Vec<(usize, Rule<'_>)>> {
        let mut entering = vec![Vec::new(); self.state_count()];
        self.rules().for_each(|(symbol, rule)| entering[rule.to as usize].push((symbol, rule)));
        entering
    }
}
