//! Which clauses each kind of rule gets, and those of the rules that only count.

use super::Encoder;
use crate::cnf::Lit;
use crate::schedule::model::Times;
use crate::schedule::rule::{Bounds, Constraint, Kind, Unit, Window};

impl Encoder<'_> {
    pub(super) fn enforce(&mut self, constraint: &Constraint) {
        let (lessons, week) = (&constraint.lessons[..], &self.problem.week);
        match &*constraint.kind {
            Kind::Count { per, times, bounds, unit, skips_empty } => {
                for window in self.counted(lessons, *per, times, *unit) {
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
            Kind::Gaps { per, idle, counted, max } => {
                let gaps = self.gaps(lessons, *idle, counted);
                self.limit(&gaps, *per, *max);
            }
            Kind::Span { times, max, extra } => {
                let excess = self.long_days(lessons, times, *max);
                self.limit(&excess, Window::Week, *extra);
            }
            Kind::Rest { nights, min } => self.rest(lessons, *nights, *min),
            Kind::Between(bounds) => self.between(lessons, *bounds),
            Kind::Edge { marked, is_end } => self.edge(lessons, *marked, *is_end),
            Kind::Starts(times) => {
                for slot in (0..week.slots()).filter(|&slot| !times.has(week.split(slot))) {
                    lessons
                        .iter()
                        .for_each(|&l| self.circuit.charge(1, &[!self.layout.starts[l][slot]]));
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
            Kind::Order(per) => {
                lessons.windows(2).for_each(|pair| self.order(pair[0], pair[1], *per));
            }
            Kind::Adjacent { either_way, skipped } => {
                lessons
                    .windows(2)
                    .for_each(|pair| self.adjacent(pair[0], pair[1], *either_way, skipped));
            }
            Kind::Times(times) => {
                for slot in (0..week.slots()).filter(|&slot| !times.has(week.split(slot))) {
                    lessons.iter().for_each(|&l| self.circuit.charge(1, &[!self.covers[l][slot]]));
                }
            }
            &Kind::Fixed { day, period, room } => {
                let there = lessons
                    .iter()
                    .flat_map(|&lesson| self.seat(lesson, week.slot(day, period), room));
                self.circuit.charge(1, &there.collect::<Vec<_>>());
            }
            &Kind::Changes { place, per, days, max } => {
                let changes = self.changes(lessons, place, days);
                self.limit(&changes, per, max);
            }
            &Kind::Travel { place, min } => self.travel(lessons, place, min),
            Kind::Rooms { .. } | Kind::Capacity | Kind::RoomsInUse(_) | Kind::Closed { .. } => {
                self.enforce_rooms(constraint);
            }
        }
    }

    /// At most `max` of the literals of each day are true, or of all days together.
    fn limit(&mut self, days: &[Vec<Lit>], per: Window, max: usize) {
        for window in days.chunks(if per == Window::Day { 1 } else { days.len().max(1) }) {
            self.circuit.bound(window, Bounds::at_most(max), self.problem.week.slots(), false);
        }
    }

    /// For each window that meets `times`, the literals that it counts, by day.
    pub(super) fn counted(
        &mut self,
        lessons: &[usize],
        per: Window,
        times: &Times,
        unit: Unit,
    ) -> Vec<Vec<Vec<Lit>>> {
        let (week, is_exclusive) = (&self.problem.week, self.problem.are_exclusive(lessons));
        let (days, periods) = (week.days.len(), week.periods.len());
        let mut windows = vec![Vec::new(); per.count(days, periods)];
        for slot in (0..week.slots()).filter(|&slot| times.has(week.split(slot))) {
            let table = if unit == Unit::Meetings { &self.layout.starts } else { &self.covers };
            let lits = lessons.iter().map(|&lesson| table[lesson][slot]);
            let window = &mut windows[per.of(week.split(slot), periods)];
            window.resize(slot / periods + 1, Vec::new());
            if is_exclusive || unit == Unit::Slots {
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
        let windows = self.counted(lessons, window, &self.problem.week.always(), Unit::Meetings);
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
}
