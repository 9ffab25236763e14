//! The constraints that have no quicker way: each is scored afresh when one of its lessons has moved.

use super::weights::{Revision, Weight};
use crate::schedule::evaluate::{Meetings, breach};
use crate::schedule::model::Problem;
use crate::schedule::rule::{Constraint, Kind};

/// A breach counts as this many units at most, so that sums cannot overflow.
const MAX_UNITS: u64 = 1 << 10;

struct Term<'a> {
    constraint: &'a Constraint,
    weight: Weight,
    units: i64,
    is_stale: bool,
}

impl Term<'_> {
    /// The breach; but for a hard rule of one period, the meetings outside the commonest one. The number of
    /// periods would stay the same until the last of them has moved, and so show no way down.
    fn distance(&self, problem: &Problem, table: &impl Meetings) -> u64 {
        if !(self.weight.is_hard() && matches!(*self.constraint.kind, Kind::SamePeriod)) {
            return breach(problem, self.constraint, table);
        }
        let mut counts = [0; u64::BITS as usize];
        let meetings = self.constraint.lessons.iter().flat_map(|&lesson| table.of(lesson));
        meetings.for_each(|meeting| counts[meeting.period] += 1);
        counts.iter().sum::<u64>() - counts.iter().max().unwrap_or(&0)
    }
}

pub(super) struct Terms<'a> {
    list: Vec<Term<'a>>,
    of_lesson: Vec<Vec<u32>>,
    /// The stale ones, with their units before the move.
    touched: Vec<(u32, i64)>,
    /// Of all, at their prices, as of the last move that was kept.
    pub price: i64,
}

impl<'a> Terms<'a> {
    pub fn new(lessons: usize) -> Self {
        Self {
            list: Vec::new(),
            of_lesson: vec![Vec::new(); lessons],
            touched: Vec::new(),
            price: 0,
        }
    }

    pub fn add(&mut self, constraint: &'a Constraint, weight: Weight) {
        let index = self.list.len() as u32;
        constraint.lessons.iter().for_each(|&lesson| self.of_lesson[lesson].push(index));
        self.touched.push((index, 0));
        self.list.push(Term { constraint, weight, units: 0, is_stale: true });
    }

    #[inline]
    pub fn touch(&mut self, lesson: usize) {
        for &index in &self.of_lesson[lesson] {
            let term = &mut self.list[index as usize];
            if !std::mem::replace(&mut term.is_stale, true) {
                self.touched.push((index, term.units));
            }
        }
    }

    /// The cost of those that the lesson is in, which is the most that moving it gains on them.
    #[inline]
    pub fn stake(&self, lesson: usize) -> i64 {
        let terms = self.of_lesson[lesson].iter().map(|&index| &self.list[index as usize]);
        terms.map(|term| term.weight.now * term.units).sum()
    }

    /// Scores the stale ones, and gives the change of cost; or `None` as soon as that must be over `allowance`.
    pub fn settle(
        &mut self,
        problem: &Problem,
        table: &impl Meetings,
        allowance: i64,
    ) -> Option<i64> {
        let mut change = -self
            .touched
            .iter()
            .map(|&(index, units)| self.list[index as usize].weight.now * units)
            .sum::<i64>();
        for &(index, _) in &self.touched {
            if change > allowance {
                return None;
            }
            let term = &mut self.list[index as usize];
            term.units = term.distance(problem, table).min(MAX_UNITS).cast_signed();
            change = change.wrapping_add(term.weight.now * term.units);
        }
        (change <= allowance).then_some(change)
    }

    pub fn commit(&mut self) {
        for (index, before) in self.touched.drain(..) {
            let term = &mut self.list[index as usize];
            self.price = self.price.wrapping_add(term.weight.price * (term.units - before));
            term.is_stale = false;
        }
    }

    /// After the meetings of a move are back where they were, so are the terms.
    pub fn revert(&mut self) {
        self.touched.iter().for_each(|&(index, units)| self.list[index as usize].units = units);
        self.commit();
    }

    /// Gives the change of cost, and shows `on_breach` each constraint that is breached.
    pub fn revise(
        &mut self,
        revision: Revision,
        mut on_breach: impl FnMut(&'a Constraint, Weight),
    ) -> i64 {
        let revise = |term: &mut Term<'a>| {
            if term.units > 0 {
                on_breach(term.constraint, term.weight);
            }
            term.weight.revise(term.units, revision)
        };
        self.list.iter_mut().map(revise).sum()
    }
}
