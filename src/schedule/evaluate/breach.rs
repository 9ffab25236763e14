//! What one constraint makes of a timetable, straight from its definition.

use super::Meetings;
use crate::schedule::model::{MAX_DAYS_OR_PERIODS, Meeting, Problem, Seating, Times, bits};
use crate::schedule::rule::{Bounds, Constraint, Idle, Kind, Unit, Window};
use crate::util::sorted;

pub(in crate::schedule) fn distance(number: usize, bounds: Bounds) -> usize {
    let distance = bounds.min.saturating_sub(number) + number.saturating_sub(bounds.max);
    if bounds.is_flat { distance.min(1) } else { distance }
}

/// The distances from `bounds` of the lengths of all runs of ones.
pub(in crate::schedule) fn run_breach(mut busy: u64, bounds: Bounds) -> usize {
    let mut breach = 0;
    while busy != 0 {
        busy >>= busy.trailing_zeros();
        breach += distance(busy.trailing_ones() as usize, bounds);
        busy = busy.unbounded_shr(busy.trailing_ones());
    }
    breach
}

/// The periods from the first busy one to the last.
pub(in crate::schedule) fn span(busy: u64) -> u64 {
    busy.checked_ilog2().map_or(0, |last| bits(busy.trailing_zeros() as usize..last as usize + 1))
}

/// The idle periods of a day that are in `counted`.
pub(in crate::schedule) fn gaps(busy: u64, idle: Idle, counted: u64) -> usize {
    let periods = match idle {
        Idle::BetweenLessons => span(busy) & !busy,
        Idle::BeforeLessons if busy == 0 => 0,
        Idle::BeforeLessons => bits(0..busy.trailing_zeros() as usize),
    };
    (periods & counted).count_ones() as usize
}

/// A meeting, with its lesson and the period after its last.
#[derive(Clone, Copy)]
struct Held {
    lesson: usize,
    at: Meeting,
    end: usize,
}

impl Held {
    fn periods(self) -> u64 {
        bits(self.at.period..self.end)
    }

    /// The periods between two meetings of one day; `None` if they overlap.
    fn gap_to(self, other: Self) -> Option<usize> {
        other.at.period.checked_sub(self.end).or(self.at.period.checked_sub(other.end))
    }
}

/// The meetings of some lessons.
struct Part<'a, T> {
    problem: &'a Problem,
    lessons: &'a [usize],
    table: &'a T,
}

/// By how many units the constraint is breached.
pub(in crate::schedule) fn breach(
    problem: &Problem,
    constraint: &Constraint,
    table: &impl Meetings,
) -> u64 {
    Part { problem, lessons: &constraint.lessons, table }.breach(&constraint.kind) as u64
}

/// By how much the days' numbers are above `max`: each, or all together.
fn excess(daily: impl Iterator<Item = usize>, per: Window, max: usize) -> usize {
    match per {
        Window::Day => daily.map(|number| number.saturating_sub(max)).sum(),
        _ => daily.sum::<usize>().saturating_sub(max),
    }
}

fn distinct(numbers: impl Iterator<Item = usize>) -> usize {
    sorted(numbers.collect()).len()
}

impl<T: Meetings> Part<'_, T> {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Held> + Clone {
        let length = self.problem.lessons[lesson].length;
        self.table.of(lesson).map(move |at| Held { lesson, at, end: at.period + length })
    }

    fn all(&self) -> impl Iterator<Item = Held> + Clone {
        self.lessons.iter().flat_map(|&lesson| self.of(lesson))
    }

    fn sum_over_pairs(&self, breach: impl Fn(Held, Held) -> usize) -> usize {
        let (mut rest, mut sum) = (self.all(), 0);
        while let Some(one) = rest.next() {
            sum += rest.clone().map(|other| breach(one, other)).sum::<usize>();
        }
        sum
    }

    /// Each day with its busy periods.
    fn days(&self) -> impl Iterator<Item = (usize, u64)> {
        let mut busy = [0; MAX_DAYS_OR_PERIODS];
        self.all().for_each(|held| busy[held.at.day] |= held.periods());
        (0..self.problem.week.days.len()).map(move |day| (day, busy[day]))
    }

    /// A bit for each day with a lesson in `times`.
    fn days_in(&self, times: &Times) -> u64 {
        self.days().map(|(day, busy)| u64::from(busy & times.0[day] != 0) << day).sum()
    }

    fn window(&self, window: Window, held: Held) -> usize {
        window.of(held.at.time(), self.problem.week.periods.len())
    }

    fn breach(&self, kind: &Kind) -> usize {
        let neighbours = self.lessons.windows(2).map(|pair| (pair[0], pair[1]));
        match kind {
            Kind::Count { per, times, bounds, unit, skips_empty } => {
                let counts = self.counts(*per, times, *unit).into_iter().flatten();
                counts
                    .filter(|&count| count > 0 || !skips_empty)
                    .map(|count| distance(count, *bounds))
                    .sum()
            }
            Kind::Days { times, bounds } => {
                distance(self.days_in(times).count_ones() as usize, *bounds)
            }
            Kind::DayRun { times, bounds } => run_breach(self.days_in(times), *bounds),
            Kind::Run(bounds) => self.days().map(|(_, busy)| run_breach(busy, *bounds)).sum(),
            Kind::Gaps { per, idle, counted, max } => {
                let daily = self.days().map(|(day, busy)| gaps(busy, *idle, counted.0[day]));
                excess(daily, *per, *max)
            }
            Kind::Span { times, max, extra } => {
                let spans =
                    self.days().map(|(day, busy)| span(busy & times.0[day]).count_ones() as usize);
                spans.map(|span| span.saturating_sub(*max)).sum::<usize>().saturating_sub(*extra)
            }
            Kind::Rest { nights, min } => self.short_nights(*nights, *min),
            Kind::Spread { unit, bounds } => self.sum_over_pairs(|a, b| {
                distance(self.window(*unit, a).abs_diff(self.window(*unit, b)), *bounds)
            }),
            Kind::Between(bounds) => self.sum_over_pairs(|a, b| match a.gap_to(b) {
                _ if a.at.day != b.at.day => 0,
                Some(gap) => distance(gap, *bounds),
                None => distance(0, *bounds).max(1),
            }),
            Kind::Edge { marked, is_end } => {
                let is_beyond = |own: Meeting, other: Meeting| {
                    other.day == own.day
                        && if *is_end {
                            other.period > own.period
                        } else {
                            other.period < own.period
                        }
                };
                let marked = self.lessons[..*marked].iter().flat_map(|&lesson| self.of(lesson));
                marked.filter(|own| self.all().any(|other| is_beyond(own.at, other.at))).count()
            }
            Kind::Together(window) => {
                let has =
                    |lesson, place| self.of(lesson).any(|held| self.window(*window, held) == place);
                let places = self.all().map(|held| self.window(*window, held));
                distinct(
                    places.filter(|&place| !self.lessons.iter().all(|&lesson| has(lesson, place))),
                )
            }
            Kind::SamePeriod => distinct(self.all().map(|held| held.at.period)).saturating_sub(1),
            Kind::Order(per) => {
                let is_late = |a: Held, b: Held| {
                    self.window(*per, a) == self.window(*per, b) && (a.at.day, a.end) > b.at.time()
                };
                neighbours
                    .filter(|&(a, b)| self.of(a).any(|a| self.of(b).any(|b| is_late(a, b))))
                    .count()
            }
            Kind::Adjacent { either_way, skipped } => {
                let leads = |a: Held, b: Held| {
                    a.at.day == b.at.day
                        && a.end <= b.at.period
                        && bits(a.end..b.at.period) & !skipped.0[a.at.day] == 0
                };
                let joins = |a, b| leads(a, b) || *either_way && leads(b, a);
                neighbours
                    .map(|(a, b)| self.of(a).filter(|&a| !self.of(b).any(|b| joins(a, b))).count())
                    .sum()
            }
            Kind::Starts(times) => self.all().filter(|held| !times.has(held.at.time())).count(),
            Kind::Times(times) => self
                .all()
                .map(|held| (held.periods() & !times.0[held.at.day]).count_ones() as usize)
                .sum(),
            &Kind::Fixed { day, period, room } => {
                let is_excused = |held: Held| {
                    !self.table.has_rooms()
                        || held.at.room.is_none()
                            && self.problem.lessons[held.lesson].seating != Seating::Optional
                };
                let is_there =
                    |held: Held| room.is_none() || held.at.room == room || is_excused(held);
                usize::from(
                    !self.all().any(|held| held.at.time() == (day, period) && is_there(held)),
                )
            }
            _ => self.breach_of_rooms(kind),
        }
    }

    /// By window; `None` for those that do not meet `times`.
    fn counts(&self, per: Window, times: &Times, unit: Unit) -> Vec<Option<usize>> {
        let week = &self.problem.week;
        let mut in_slot = vec![0; week.slots()];
        for held in self.all() {
            let length = if unit == Unit::Meetings { 1 } else { held.end - held.at.period };
            in_slot[week.slot(held.at.day, held.at.period)..][..length]
                .iter_mut()
                .for_each(|count| *count += 1);
        }
        let mut counts = vec![None; per.count(week.days.len(), week.periods.len())];
        for (day, slots) in in_slot.chunks(week.periods.len()).enumerate() {
            for (period, &count) in
                slots.iter().enumerate().filter(|&(period, _)| times.has((day, period)))
            {
                *counts[per.of((day, period), slots.len())].get_or_insert(0) +=
                    if unit == Unit::Slots { count.min(1) } else { count };
            }
        }
        counts
    }

    fn short_nights(&self, nights: u64, min: usize) -> usize {
        let busy: Vec<_> = self.days().map(|(_, busy)| busy).collect();
        let is_short = |&day: &usize| {
            let (before, after) = (busy[day], busy[(day + 1) % busy.len()]);
            let evening = || self.problem.week.periods.len() - 1 - before.ilog2() as usize;
            before != 0 && after != 0 && evening() + (after.trailing_zeros() as usize) < min
        };
        (0..busy.len()).filter(|day| nights >> day & 1 == 1).filter(is_short).count()
    }

    fn breach_of_rooms(&self, kind: &Kind) -> usize {
        let problem = self.problem;
        let length = |held: Held| held.end - held.at.period;
        let seated = self.all().filter_map(|held| Some((held, held.at.room?)));
        match kind {
            Kind::Rooms { rooms, or_none, per_meeting } => {
                let is_outside = |held: &Held| match held.at.room {
                    Some(room) => !rooms.contains(&room),
                    None => !or_none && problem.lessons[held.lesson].seating == Seating::Optional,
                };
                self.all()
                    .filter(is_outside)
                    .map(|held| if *per_meeting { 1 } else { length(held) })
                    .sum()
            }
            &Kind::Changes { place, per, days, max } => {
                let placed = self
                    .all()
                    .filter(|held| days >> held.at.day & 1 == 1)
                    .filter_map(|held| Some((held.at.time(), place.of(problem, held.at.room)?)));
                let placed = sorted(placed.collect());
                let days = placed.chunk_by(|a, b| a.0.0 == b.0.0);
                excess(
                    days.map(|day| day.windows(2).filter(|pair| pair[0].1 != pair[1].1).count()),
                    per,
                    max,
                )
            }
            &Kind::Travel { place, min } => self.sum_over_pairs(|a, b| {
                let is_near = a.at.day == b.at.day && a.gap_to(b).is_some_and(|gap| gap < min);
                let places = || place.of(problem, a.at.room).zip(place.of(problem, b.at.room));
                usize::from(is_near && places().is_some_and(|(from, to)| from != to))
            }),
            Kind::Capacity => {
                let lack = |held: Held, room: usize| {
                    problem.lessons[held.lesson].size.saturating_sub(problem.rooms[room].size)
                };
                seated.map(|(held, room)| lack(held, room) as usize * length(held)).sum()
            }
            Kind::RoomsInUse(max) => distinct(seated.map(|(_, room)| room)).saturating_sub(*max),
            Kind::Closed { room: closed, times } => {
                let inside = seated.filter(|&(_, room)| problem.involves(room, *closed));
                inside
                    .map(|(held, _)| (held.periods() & times.0[held.at.day]).count_ones() as usize)
                    .sum()
            }
            _ => unreachable!("it is a rule about time"),
        }
    }
}
