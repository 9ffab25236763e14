//! Finite unions of linear sets of vectors, with their sums and stars.
//!
//! Each operation is exact. What keeps the unions small is not complete: a set is dropped if another has its base
//! and can make its periods, and two are joined if one goes on where the other starts.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::limits::{Limits, Monitor, Stop};

/// The most linear sets of a union, and the most work on all unions.
const MAX_SETS: usize = 5_000;
const MAX_TICKS: u64 = 2_000_000_000;
/// After so many tries, a vector counts as no sum of the periods.
const MAX_TRIES: usize = 2_000;

type Vector = Vec<u64>;
pub(super) type Union = Vec<LinearSet>;

/// A base, plus any number of each period. It prints as `(1,1) + <(2,1), (1,3)>`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct LinearSet {
    /// Its least vector.
    pub base: Vec<u64>,
    /// None is zero.
    pub periods: Vec<Vec<u64>>,
}

impl fmt::Display for LinearSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |vector: &Vector| {
            format!("({})", vector.iter().map(u64::to_string).collect::<Vec<_>>().join(","))
        };
        f.write_str(&written(&self.base))?;
        if !self.periods.is_empty() {
            write!(f, " + <{}>", self.periods.iter().map(written).collect::<Vec<_>>().join(", "))?;
        }
        Ok(())
    }
}

fn difference(a: &[u64], b: &[u64]) -> Option<Vector> {
    a.iter().zip(b).all(|(a, b)| a >= b).then(|| a.iter().zip(b).map(|(a, b)| a - b).collect())
}

pub(super) struct Algebra<'a> {
    dimension: usize,
    limits: &'a Limits,
    monitor: Monitor,
    ticks: u64,
}

impl<'a> Algebra<'a> {
    pub fn new(dimension: usize, limits: &'a Limits) -> Self {
        Self { dimension, limits, monitor: Monitor::new(limits), ticks: 0 }
    }

    pub fn spend(&mut self, vectors: usize) -> Result<(), Stop> {
        self.ticks += (vectors * (4 + self.dimension / 4)) as u64;
        if self.ticks > MAX_TICKS { Err(Stop::Size) } else { self.monitor.check(self.ticks) }
    }

    /// Just the vector of zeros.
    pub fn zero(&self) -> Union {
        vec![LinearSet { base: vec![0; self.dimension], periods: Vec::new() }]
    }

    pub fn unit(&self, place: usize) -> LinearSet {
        LinearSet {
            base: (0..self.dimension).map(|own| u64::from(own == place)).collect(),
            periods: Vec::new(),
        }
    }

    /// True only if the vector is a sum of the periods.
    fn is_sum(&mut self, vector: &[u64], periods: &[Vector]) -> Result<bool, Stop> {
        let (mut pending, mut seen) = (vec![vector.to_vec()], FxHashSet::default());
        while let Some(rest) = pending.pop().filter(|_| seen.len() < MAX_TRIES) {
            self.spend(1 + periods.len())?;
            // Some period must account for the first place that is left.
            let Some(place) = rest.iter().position(|&count| count > 0) else { return Ok(true) };
            let next = periods
                .iter()
                .filter(|period| period[place] > 0)
                .filter_map(|period| difference(&rest, period));
            pending.extend(next.filter(|next| seen.insert(next.clone())));
        }
        Ok(false)
    }

    fn can_make(&mut self, periods: &[Vector], others: &[Vector]) -> Result<bool, Stop> {
        for other in others.iter().filter(|other| !periods.contains(other)) {
            if !self.is_sum(other, periods)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn covers(&mut self, large: &LinearSet, small: &LinearSet) -> Result<bool, Stop> {
        self.spend(1)?;
        let Some(offset) = difference(&small.base, &large.base) else { return Ok(false) };
        Ok(self.is_sum(&offset, &large.periods)?
            && self.can_make(&large.periods, &small.periods)?)
    }

    /// True only if each of the `others` is within one set of the union.
    pub fn includes(&mut self, union: &[LinearSet], others: &[LinearSet]) -> Result<bool, Stop> {
        'others: for other in others {
            for set in union {
                if self.covers(set, other)? {
                    continue 'others;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// With no period that smaller ones can make.
    fn set(&mut self, base: Vector, mut all: Vec<Vector>) -> Result<LinearSet, Stop> {
        all.sort_by_cached_key(|period| {
            (period.iter().map(|&count| u128::from(count)).sum::<u128>(), period.clone())
        });
        let mut periods = Vec::new();
        for period in all {
            if !self.is_sum(&period, &periods)? {
                periods.push(period);
            }
        }
        Ok(LinearSet { base, periods })
    }

    /// `b + <P>` and `b + p + <P, p>` are `b + <P, p>`.
    fn joined(&mut self, low: &LinearSet, high: &LinearSet) -> Result<Option<LinearSet>, Stop> {
        let Some(step) =
            difference(&high.base, &low.base).filter(|step| high.periods.contains(step))
        else {
            return Ok(None);
        };
        let others: Vec<_> =
            high.periods.iter().filter(|&period| *period != step).cloned().collect();
        let is_joined =
            self.can_make(&low.periods, &others)? && self.can_make(&high.periods, &low.periods)?;
        Ok(is_joined.then(|| LinearSet { base: low.base.clone(), periods: high.periods.clone() }))
    }

    /// Adds these sets to a union.
    pub fn extend(&mut self, union: &mut Union, mut pending: Union) -> Result<(), Stop> {
        'pending: while let Some(new) = pending.pop() {
            if self.includes(union, std::slice::from_ref(&new))? {
                continue;
            }
            for place in (0..union.len()).rev() {
                if self.covers(&new, &union[place])? {
                    union.swap_remove(place);
                } else if let Some(joined) =
                    self.joined(&new, &union[place])?.or(self.joined(&union[place], &new)?)
                {
                    union.swap_remove(place);
                    pending.push(joined);
                    continue 'pending;
                }
            }
            union.push(new);
            self.limits.at_most_states(MAX_SETS).admit(union.len())?;
        }
        Ok(())
    }

    /// Adds to a union every sum of a vector of `left` and one of `right`.
    pub fn add_sum(
        &mut self,
        union: &mut Union,
        left: &[LinearSet],
        right: &[LinearSet],
    ) -> Result<(), Stop> {
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let base = a
                .base
                .iter()
                .zip(&b.base)
                .map(|(a, b)| a.checked_add(*b))
                .collect::<Option<_>>()
                .ok_or(Stop::Size)?;
            let set = self.set(base, [&a.periods[..], &b.periods].concat())?;
            self.extend(union, vec![set])?;
        }
        Ok(())
    }

    pub fn sum(&mut self, left: &[LinearSet], right: &[LinearSet]) -> Result<Union, Stop> {
        let mut sum = Union::new();
        self.add_sum(&mut sum, left, right).map(|()| sum)
    }

    /// The sums of any number of its vectors.
    pub fn star(&mut self, union: &[LinearSet]) -> Result<Union, Stop> {
        let mut star = self.zero();
        // Sets without periods come first, since they only add a period to all that there is.
        let (plain, others): (Vec<_>, Vec<_>) =
            union.iter().partition(|set| set.periods.is_empty());
        for LinearSet { base, periods } in plain.into_iter().chain(others) {
            let (mut own, used) = (
                self.zero(),
                self.set(base.clone(), [&periods[..], std::slice::from_ref(base)].concat())?,
            );
            self.extend(&mut own, vec![used])?;
            star = self.sum(&star, &own)?;
        }
        Ok(star)
    }
}
