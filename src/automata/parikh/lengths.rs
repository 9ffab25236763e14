//! The lengths of a language's words, as a threshold and a period.

use std::fmt;

use indexmap::IndexSet;
use num_integer::Integer;
use rustc_hash::FxBuildHasher;

use crate::automata::{Grammar, Nfa};
use crate::limits::{Limits, Stop};

/// The lengths of a language's words. It prints as `threshold 24, period 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lengths {
    /// The least length from which on n is a length exactly when n plus the period is.
    pub threshold: usize,
    /// The least for which there is such a threshold.
    pub period: usize,
    /// All that are below the threshold plus the period.
    pub first: Vec<usize>,
}

impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "threshold {}, period {}", self.threshold, self.period)
    }
}

impl Lengths {
    /// From `start` on, what `is_length` says repeats for ever.
    fn of(is_length: &[bool], start: usize) -> Self {
        let cycle = &is_length[start..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        let threshold = (0..start)
            .rfind(|&length| is_length[length] != is_length[length + period])
            .map_or(0, |last| last + 1);
        Self {
            threshold,
            period,
            first: (0..threshold + period).filter(|&length| is_length[length]).collect(),
        }
    }

    /// Whether some word has this length.
    #[must_use]
    pub fn contains(&self, length: usize) -> bool {
        let reduced = length
            .checked_sub(self.threshold)
            .map_or(length, |above| self.threshold + above % self.period);
        self.first.binary_search(&reduced).is_ok()
    }
}

impl Nfa {
    /// The lengths of its words. The states that words of one length lead to are followed until they repeat.
    ///
    /// # Errors
    /// At a limit.
    pub fn lengths(&self, limits: &Limits) -> Result<Lengths, Stop> {
        let table = self.table(limits)?.1.trimmed();
        let (mut sets, mut next, mut size) =
            (IndexSet::<_, FxBuildHasher>::default(), table.starts.clone(), 0);
        let start = loop {
            next.sort_unstable();
            next.dedup();
            size += next.len() / 4;
            limits.admit(sets.len()).and(limits.admit_edges(size))?;
            let (index, is_new) = sets.insert_full(next);
            if !is_new {
                break index;
            }
            next = sets[index]
                .iter()
                .flat_map(|&state| &table.moves[state as usize])
                .map(|edge| edge.1)
                .collect();
        };
        let is_length: Vec<_> =
            sets.iter().map(|set| set.iter().any(|&state| table.accepts_in(state))).collect();
        Ok(Lengths::of(&is_length, start))
    }
}

impl Grammar {
    /// The lengths of its words, from its linear sets with all symbols counted as one.
    ///
    /// # Errors
    /// At a limit.
    pub fn lengths(&self, limits: &Limits) -> Result<Lengths, Stop> {
        let sets = self.linear_sets(&[self.vocabulary.alphabet()], limits)?;
        let (mut start, mut period) = (0_usize, 1_usize);
        for set in &sets {
            // Beyond the product of the least and the greatest, periods make every multiple of their divisor (Schur).
            let periods = || set.periods.iter().map(|period| period[0] as usize);
            let divisor = periods().fold(0, |divisor, period| period.gcd(&divisor)).max(1);
            let gaps = periods()
                .min()
                .zip(periods().max())
                .map_or(1, |(least, most)| (least / divisor).saturating_mul(most));
            start = start.max(gaps.saturating_add(set.base[0] as usize));
            period = (period / period.gcd(&divisor)).saturating_mul(divisor);
            limits.admit_edges(start.saturating_add(period))?;
        }
        let mut is_length = vec![false; start + period];
        for set in &sets {
            limits.check()?;
            let (all, mut is_sum) = (&mut is_length[set.base[0] as usize..], vec![true]);
            is_sum.resize(all.len(), false);
            for period in set.periods.iter().map(|period| period[0] as usize) {
                (period..all.len()).for_each(|length| is_sum[length] |= is_sum[length - period]);
            }
            all.iter_mut().zip(is_sum).for_each(|(own, is_sum)| *own |= is_sum);
        }
        Ok(Lengths::of(&is_length, start))
    }
}
