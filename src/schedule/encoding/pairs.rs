//! The clauses of the rules about pairs of meetings: how far apart they are, and in which order.

use super::{Circuit, Encoder};
use crate::cnf::Lit;
use crate::schedule::evaluate::distance;
use crate::schedule::model::{Times, bits};
use crate::schedule::rule::{Bounds, Unit, Window};

impl Encoder<'_> {
    /// With m and n meetings in two places that are too near or too far, there are m times n bad
    /// pairs; within one place, the k-th meeting makes k - 1.
    pub(super) fn spread(&mut self, lessons: &[usize], unit: Window, bounds: Bounds) {
        let cap = self.circuit.cap(Bounds::at_most(1), self.problem.meetings(lessons)).max(1);
        let places = self.counted(lessons, unit, &self.problem.week.always(), Unit::Meetings);
        let tallies: Vec<_> =
            places.iter().map(|place| self.circuit.tally_parts(place, cap)).collect();
        for (here, tally) in tallies.iter().enumerate() {
            for (earlier, &lit) in tally.iter().take(cap).enumerate() {
                self.circuit.charge((earlier * distance(0, bounds)) as u64, &[!lit]);
            }
            for (apart, other) in tallies[here..].iter().enumerate().skip(1) {
                let units = distance(apart, bounds) as u64;
                if units > 0 && self.circuit.expect(tally.len() * other.len()) {
                    for &mine in tally.iter().take(cap) {
                        other
                            .iter()
                            .take(cap)
                            .for_each(|&theirs| self.circuit.charge(units, &[!mine, !theirs]));
                    }
                }
            }
        }
    }

    /// The lessons in sets whose meetings cannot overlap, so that one literal can stand for a set in a slot.
    pub(super) fn tracks<'l>(&self, lessons: &'l [usize]) -> Vec<&'l [usize]> {
        if self.problem.are_exclusive(lessons) {
            vec![lessons]
        } else {
            lessons.chunks(1).collect()
        }
    }

    /// The slot in which a meeting starts whose last period is `slot`.
    pub(super) fn start_for_end(&self, lesson: usize, slot: usize) -> Option<usize> {
        let earlier = self.problem.lessons[lesson].length - 1;
        (self.problem.week.split(slot).1 >= earlier).then(|| slot - earlier)
    }

    pub(super) fn between(&mut self, lessons: &[usize], bounds: Bounds) {
        let (week, tracks) = (&self.problem.week, self.tracks(lessons));
        if !self.circuit.expect(tracks.len().pow(2) * week.slots()) {
            return;
        }
        for (first, second) in tracks.iter().flat_map(|a| tracks.iter().map(move |b| (*a, *b))) {
            for slot in 0..week.slots() {
                let ending = first
                    .iter()
                    .filter_map(|&l| Some(self.layout.starts[l][self.start_for_end(l, slot)?]));
                let ends = self.circuit.any(ending.collect::<Vec<_>>());
                for (gap, later) in (slot + 1..week.slot(week.split(slot).0 + 1, 0))
                    .enumerate()
                    .filter(|&(gap, _)| distance(gap, bounds) > 0)
                {
                    let starts =
                        self.circuit.any(second.iter().map(|&l| self.layout.starts[l][later]));
                    self.circuit.charge(distance(gap, bounds) as u64, &[!ends, !starts]);
                }
                // Of two that overlap, one starts while the other is held. Two that start together count once.
                if let (&[a], &[b]) = (first, second)
                    && a != b
                {
                    let (is_held, starts) = (self.covers[a][slot], self.layout.starts[b][slot]);
                    let excuse =
                        if a < b { self.layout.starts[a][slot] } else { !Circuit::truth() };
                    self.circuit
                        .charge(distance(0, bounds).max(1) as u64, &[!is_held, !starts, excuse]);
                }
            }
        }
    }

    pub(super) fn order(&mut self, first: usize, second: usize, per: Window) {
        let (mut has_begun, mut too_late) = (!Circuit::truth(), Vec::new());
        for slot in 0..self.problem.week.slots() {
            if per == Window::Day && self.problem.week.split(slot).1 == 0 {
                has_begun = !Circuit::truth();
            }
            has_begun = self.circuit.any([has_begun, self.layout.starts[second][slot]]);
            too_late.push(self.circuit.all([has_begun, self.covers[first][slot]]));
        }
        let is_broken = self.circuit.any(too_late);
        self.circuit.charge(1, &[!is_broken]);
    }

    pub(super) fn adjacent(
        &mut self,
        first: usize,
        second: usize,
        either_way: bool,
        skipped: &Times,
    ) {
        let periods = self.problem.week.periods.len();
        let [own, other] = [first, second].map(|lesson| self.problem.lessons[lesson].length);
        let days = self.layout.starts[first]
            .chunks(periods)
            .zip(self.layout.starts[second].chunks(periods));
        for ((firsts, seconds), skipped) in days.zip(&skipped.0) {
            let meets = |end: usize, start: usize| end <= start && bits(end..start) & !skipped == 0;
            for (period, &start) in firsts.iter().enumerate() {
                let joins = |&place: &usize| {
                    meets(period + own, place) || either_way && meets(place + other, period)
                };
                let partners: Vec<Lit> = (0..periods)
                    .filter(joins)
                    .map(|place| seconds[place])
                    .chain([!start])
                    .collect();
                self.circuit.charge(1, &partners);
            }
        }
    }
}
