//! Rooms while they are only counted.

use super::{PROHIBITIVE, capped};
use crate::schedule::model::{Problem, ones};
use crate::schedule::scope::{Allowed, Scope};

/// How many more lessons each pool takes in each slot.
#[derive(Default)]
pub(super) struct Pools {
    weights: Vec<i64>,
    /// By slot and pool.
    spare: Vec<i32>,
    /// The words of a set of pools.
    words: usize,
    /// Sets of pools: by lesson those it is in; by slot those with no spare room, and with too few.
    members: Vec<u64>,
    full: Vec<u64>,
    overfull: Vec<u64>,
    /// By slot.
    pub costs: Vec<i64>,
}

impl Pools {
    pub fn new(problem: &Problem, allowed: &Allowed) -> Self {
        let (whole, slots) = (Scope::whole(problem), problem.week.slots());
        let mut pools = allowed.hard_pools(problem, &whole.lessons);
        pools.extend(allowed.soft_pools(problem, &whole.constraints));
        let words = pools.len().div_ceil(64);
        let (mut members, mut full) =
            (vec![0; problem.lessons.len() * words], vec![0; slots * words]);
        for (index, pool) in pools.iter().enumerate() {
            let (word, bit) = (index / 64, 1 << (index % 64));
            pool.lessons.iter().for_each(|lesson| members[lesson * words + word] |= bit);
            (0..slots)
                .filter(|&s| pool.capacity[s] == 0)
                .for_each(|s| full[s * words + word] |= bit);
        }
        let spare = |slot| pools.iter().map(move |pool| (pool.capacity[slot] as u32).cast_signed());
        Self {
            weights: pools.iter().map(|pool| pool.weight.map_or(PROHIBITIVE, capped)).collect(),
            spare: (0..slots).flat_map(spare).collect::<Vec<i32>>(),
            words,
            members,
            full,
            overfull: vec![0; slots * words],
            costs: vec![0; slots],
        }
    }

    /// Lets the lesson enter the slot or leave it, and gives the change of cost.
    pub fn shift(&mut self, lesson: usize, slot: usize, enters: bool) -> i64 {
        let mut change = 0;
        for word in 0..self.words {
            let (own, place) = (self.members[lesson * self.words + word], slot * self.words + word);
            let paid = own & if enters { self.full[place] } else { self.overfull[place] };
            change += ones(paid).map(|bit| self.weights[64 * word + bit]).sum::<i64>();
            let (mut full, mut overfull) = (self.full[place] & !own, self.overfull[place] & !own);
            for bit in ones(own) {
                let spare = &mut self.spare[slot * self.weights.len() + 64 * word + bit];
                *spare += if enters { -1 } else { 1 };
                full |= u64::from(*spare <= 0) << bit;
                overfull |= u64::from(*spare < 0) << bit;
            }
            (self.full[place], self.overfull[place]) = (full, overfull);
        }
        let change = if enters { change } else { -change };
        self.costs.get_mut(slot).into_iter().for_each(|cost| *cost += change);
        change
    }

    /// The change of cost if `lesson` goes from one slot to another, and `other`, if any, comes back.
    #[inline]
    pub fn preview(&self, lesson: usize, other: Option<usize>, from: usize, to: usize) -> i64 {
        let mut change = 0;
        for word in 0..self.words {
            let set = |sets: &[u64], index| sets[index * self.words + word];
            let weigh = |pools| ones(pools).map(|bit| self.weights[64 * word + bit]).sum::<i64>();
            let (forth, back) =
                (set(&self.members, lesson), other.map_or(0, |l| set(&self.members, l)));
            let (forth, back) = (forth & !back, back & !forth);
            change += weigh(forth & set(&self.full, to) | back & set(&self.full, from));
            change -= weigh(forth & set(&self.overfull, from) | back & set(&self.overfull, to));
        }
        change
    }
}
