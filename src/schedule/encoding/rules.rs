//! The clauses of each kind of rule about time.

use super::{Circuit, Encoder};
use crate::cnf::Lit;
use crate::schedule::model::Times;
use crate::schedule::rule::{Bounds, Constraint, Kind, Window};

impl Encoder<'_> {
    pub(super) fn enforce(&mut self, constraint: &Constraint) {
        let (lessons, week) = (&constraint.lessons[..], &self.problem.week);
        match &*constraint.kind {
            Kind::Count { per, times, bounds, of_meetings, skips_empty } => {
                for window in self.counted(lessons, *per, times, *of_meetings) {
                    self.circuit.bound(&window, *bounds, self.problem.load(lessons), *skips_empty);
                }
            }
            Kind::Days { times, bounds } => {
                let days = self.days(lessons, times);
                self.circuit.bound(&[days], *bounds, week.days.len(), false);
            }
            Kind::DayRun { times, bounds } => {
                let days = self.days(lessons, times);
                self.runs(&days, *bounds);
            }
            Kind::Run(bounds) => self.busy(lessons).iter().for_each(|day| self.runs(day, *bounds)),
            Kind::Gaps { per, counted, max } => {
                let gaps = self.gaps(lessons, counted);
                for window in gaps.chunks(if *per == Window::Day { 1 } else { gaps.len() }) {
                    self.circuit.bound(window, Bounds::at_most(*max), week.slots(), false);
                }
            }
            Kind::Spread { unit, bounds } => self.spread(lessons, *unit, *bounds),
            Kind::Together(window) => {
                let each: Vec<_> =
                    lessons.iter().map(|&lesson| self.started(&[lesson], *window)).collect();
                for place in 0..each.first().map_or(0, Vec::len) {
                    let column = || each.iter().map(|starts| starts[place]);
                    let clause = [!self.circuit.any(column()), self.circuit.all(column())];
                    self.circuit.charge(1, &clause);
                }
            }
            Kind::SamePeriod => {
                let used = self.started(lessons, Window::Period);
                self.circuit.bound(&[used], Bounds::at_most(1), week.periods.len(), false);
            }
            Kind::Order => lessons.windows(2).for_each(|pair| self.order(pair[0], pair[1])),
            Kind::Adjacent { either_way } => {
                lessons.windows(2).for_each(|pair| self.adjacent(pair[0], pair[1], *either_way));
            }
            Kind::Times(times) => {
                for slot in (0..week.slots()).filter(|&slot| !times.has(week.split(slot))) {
                    lessons.iter().for_each(|&l| self.circuit.charge(1, &[!self.covers[l][slot]]));
                }
            }
            &Kind::Fixed { day, period, room } => {
                let there =
                    lessons.iter().map(|&lesson| self.seat(lesson, week.slot(day, period), room));
                self.circuit.charge(1, &there.collect::<Vec<_>>());
            }
            Kind::Rooms(_) | Kind::Capacity | Kind::SameRoom | Kind::Closed { .. } => {
                self.enforce_rooms(constraint);
            }
        }
    }

    /// For each window that meets `times`, the literals that it counts, by day.
    fn counted(
        &mut self,
        lessons: &[usize],
        per: Window,
        times: &Times,
        of_meetings: bool,
    ) -> Vec<Vec<Vec<Lit>>> {
        let (week, is_exclusive) = (&self.problem.week, self.problem.are_exclusive(lessons));
        let (days, periods) = (week.days.len(), week.periods.len());
        let mut windows = vec![Vec::new(); per.count(days, periods)];
        for slot in (0..week.slots()).filter(|&slot| times.has(week.split(slot))) {
            let table = if of_meetings { &self.layout.starts } else { &self.covers };
            let lits = lessons.iter().map(|&lesson| table[lesson][slot]);
            let window = &mut windows[per.of(week.split(slot), periods)];
            window.resize(slot / periods + 1, Vec::new());
            if is_exclusive {
                window[slot / periods].push(self.circuit.any(lits));
            } else {
                window[slot / periods].extend(lits);
            }
        }
        windows.iter_mut().for_each(|window| window.retain(|day| !day.is_empty()));
        windows.retain(|window| !window.is_empty());
        windows
    }

    /// For each window, whether one of the lessons starts in it.
    fn started(&mut self, lessons: &[usize], window: Window) -> Vec<Lit> {
        let windows = self.counted(lessons, window, &self.problem.week.always(), true);
        windows.iter().map(|window| self.circuit.any(window.concat())).collect()
    }

    fn days(&mut self, lessons: &[usize], times: &Times) -> Vec<Lit> {
        let within = |(day, busy): (usize, Vec<Lit>)| {
            (0..).zip(busy).filter(move |&(period, _)| times.has((day, period))).map(|busy| busy.1)
        };
        self.busy(lessons)
            .into_iter()
            .enumerate()
            .map(|day| self.circuit.any(within(day)))
            .collect()
    }

    /// A run is too long once for each window of `max + 1` in it, and too short once for each
    /// length up to `min` that it does not reach.
    fn runs(&mut self, busy: &[Lit], bounds: Bounds) {
        for window in busy.windows(bounds.max + 1) {
            self.circuit.charge(1, &window.iter().map(|&lit| !lit).collect::<Vec<_>>());
        }
        for (start, &first) in busy.iter().enumerate() {
            let (before, rest) =
                (busy[..start].last().copied().unwrap_or(!Circuit::truth()), &busy[start + 1..]);
            for more in 1..bounds.min.min(rest.len() + 1) {
                let goes_on = self.circuit.all(rest[..more].iter().copied());
                self.circuit.charge(1, &[before, !first, goes_on]);
            }
            self.circuit
                .charge(bounds.min.saturating_sub(rest.len() + 1) as u64, &[before, !first]);
        }
    }

    /// By day, whether each counted period is a gap.
    fn gaps(&mut self, lessons: &[usize], counted: &Times) -> Vec<Vec<Lit>> {
        let busy = self.busy(lessons);
        let of_day = |(day, busy): (usize, &Vec<Lit>)| {
            let (mut before, mut after) = (busy.clone(), busy.clone());
            for (early, late) in (1..busy.len()).zip((0..busy.len() - 1).rev()) {
                before[early] = self.circuit.any([before[early - 1], busy[early]]);
                after[late] = self.circuit.any([after[late + 1], busy[late]]);
            }
            let inner = (1..busy.len() - 1).filter(|&period| counted.has((day, period)));
            inner.map(|p| self.circuit.all([before[p - 1], !busy[p], after[p + 1]])).collect()
        };
        busy.iter().enumerate().map(of_day).collect()
    }

    /// With m and n meetings in two places that are too near or too far, there are m times n bad
    /// pairs; within one place, the k-th meeting makes k - 1.
    fn spread(&mut self, lessons: &[usize], unit: Window, bounds: Bounds) {
        let meetings = lessons.iter().map(|&lesson| self.problem.lessons[lesson].count).sum();
        let cap = self.circuit.cap(Bounds::at_most(1), meetings).max(1);
        let places = self.counted(lessons, unit, &self.problem.week.always(), true);
        let tallies: Vec<_> =
            places.iter().map(|place| self.circuit.tally_parts(place, cap)).collect();
        for (here, tally) in tallies.iter().enumerate() {
            for (earlier, &lit) in (0..).zip(tally.iter().take(cap)).filter(|_| bounds.min > 0) {
                self.circuit.charge(earlier, &[!lit]);
            }
            let others = tallies[here..].iter().enumerate().skip(1);
            for (_, other) in others.filter(|(apart, _)| !(bounds.min..=bounds.max).contains(apart))
            {
                if !self.circuit.expect(tally.len() * other.len()) {
                    return;
                }
                for &mine in tally.iter().take(cap) {
                    other
                        .iter()
                        .take(cap)
                        .for_each(|&theirs| self.circuit.charge(1, &[!mine, !theirs]));
                }
            }
        }
    }

    fn order(&mut self, first: usize, second: usize) {
        let (mut has_begun, mut too_late) = (!Circuit::truth(), Vec::new());
        for slot in 0..self.problem.week.slots() {
            has_begun = self.circuit.any([has_begun, self.layout.starts[second][slot]]);
            too_late.push(self.circuit.all([has_begun, self.covers[first][slot]]));
        }
        let is_broken = self.circuit.any(too_late);
        self.circuit.charge(1, &[!is_broken]);
    }

    fn adjacent(&mut self, first: usize, second: usize, either_way: bool) {
        let periods = self.problem.week.periods.len();
        let [own, other] = [first, second].map(|lesson| self.problem.lessons[lesson].length);
        let days = self.layout.starts[first]
            .chunks(periods)
            .zip(self.layout.starts[second].chunks(periods));
        for (firsts, seconds) in days {
            for (period, &start) in firsts.iter().enumerate() {
                let places = [Some(period + own), period.checked_sub(other).filter(|_| either_way)];
                let partners = places.into_iter().filter_map(|place| seconds.get(place?).copied());
                self.circuit.charge(1, &partners.chain([!start]).collect::<Vec<_>>());
            }
        }
    }
}
