//! The clauses of the rules about getting from one room or building to another.

use std::collections::BTreeMap;

use super::{Circuit, Encoder};
use crate::cnf::Lit;
use crate::schedule::rule::Place;

/// For each place where something may be, whether it is. At most one is true.
type Whereabouts = BTreeMap<usize, Lit>;

impl Encoder<'_> {
    /// Where one of these starts is held, each a lesson and a slot. While rooms are only counted, nowhere.
    fn whereabouts(&mut self, starts: &[(usize, usize)], place: Place) -> Whereabouts {
        let mut seats = BTreeMap::<_, Vec<_>>::new();
        for &(lesson, slot) in starts {
            for &(room, lit) in self.layout.seats[lesson].get(slot).into_iter().flatten() {
                place.of(self.problem, room).inspect(|&at| seats.entry(at).or_default().push(lit));
            }
        }
        seats.into_iter().map(|(at, lits)| (at, self.circuit.any(lits))).collect()
    }

    fn starting(&mut self, lessons: &[usize], slot: usize, place: Place) -> Whereabouts {
        self.whereabouts(&lessons.iter().map(|&lesson| (lesson, slot)).collect::<Vec<_>>(), place)
    }

    /// Whether both are somewhere, and not in the same place.
    fn differ(&mut self, one: &Whereabouts, other: &Whereabouts) -> Lit {
        let both =
            one.iter().filter_map(|(at, &lit)| Some(self.circuit.all([lit, *other.get(at)?])));
        let both: Vec<_> = both.collect();
        let inputs = [
            !self.circuit.any(both),
            self.circuit.any(one.values().copied()),
            self.circuit.any(other.values().copied()),
        ];
        self.circuit.all(inputs)
    }

    /// For each of the `days`, whether the meeting that starts in each period is elsewhere than the last.
    pub(super) fn changes(&mut self, lessons: &[usize], place: Place, days: u64) -> Vec<Vec<Lit>> {
        let week = &self.problem.week;
        let of_day = |day| {
            let (mut last, mut changes) = (Whereabouts::new(), Vec::new());
            for slot in week.slot(day, 0)..week.slot(day + 1, 0) {
                let mut now = self.starting(lessons, slot, place);
                changes.push(self.differ(&last, &now));
                let is_placed = self.circuit.any(now.values().copied());
                for (at, was_there) in last {
                    let stays = self.circuit.all([was_there, !is_placed]);
                    let is_there = now.entry(at).or_insert(!Circuit::truth());
                    *is_there = self.circuit.any([*is_there, stays]);
                }
                last = now;
            }
            changes
        };
        (0..week.days.len()).filter(|day| days >> day & 1 == 1).map(of_day).collect()
    }

    pub(super) fn travel(&mut self, lessons: &[usize], place: Place, min: usize) {
        let (week, tracks) = (&self.problem.week, self.tracks(lessons));
        if !self.circuit.expect(tracks.len().pow(2) * week.slots()) {
            return;
        }
        for (first, second) in tracks.iter().flat_map(|a| tracks.iter().map(move |b| (*a, *b))) {
            for slot in 0..week.slots() {
                let ending: Vec<_> =
                    first.iter().filter_map(|&l| Some((l, self.start_for_end(l, slot)?))).collect();
                let from = self.whereabouts(&ending, place);
                for later in (slot + 1..week.slot(week.split(slot).0 + 1, 0)).take(min) {
                    let to = self.starting(second, later, place);
                    let is_rushed = self.differ(&from, &to);
                    self.circuit.charge(1, &[!is_rushed]);
                }
            }
        }
    }
}
