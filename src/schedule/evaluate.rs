//! Scores a timetable straight from the definitions. It shares nothing with the encoding, and checks
//! every timetable that is given out.

use std::collections::BTreeMap;

use super::model::{Meeting, Problem, Timetable, bits};
use super::rule::{Bounds, Constraint, Kind, Window};
use crate::util::sorted;

/// Anything that tells when lessons are held.
pub(super) trait Meetings {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone;
}

impl Meetings for Timetable {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone {
        self.0[lesson].iter().copied()
    }
}

pub(super) fn distance(number: usize, bounds: Bounds) -> usize {
    bounds.min.saturating_sub(number) + number.saturating_sub(bounds.max)
}

/// The distances from `bounds` of the lengths of all runs of ones.
pub(super) fn run_breach(mut busy: u64, bounds: Bounds) -> usize {
    let mut breach = 0;
    while busy != 0 {
        busy >>= busy.trailing_zeros();
        breach += distance(busy.trailing_ones() as usize, bounds);
        busy = busy.unbounded_shr(busy.trailing_ones());
    }
    breach
}

/// The zeros between ones that are in `counted`.
pub(super) fn gaps(busy: u64, counted: u64) -> usize {
    if busy == 0 {
        return 0;
    }
    let span = bits(busy.trailing_zeros() as usize..busy.ilog2() as usize + 1);
    (span & !busy & counted).count_ones() as usize
}

/// By how many units the constraint is breached.
pub(super) fn breach(problem: &Problem, constraint: &Constraint, table: &impl Meetings) -> u64 {
    let (days, periods) = (problem.week.days.len(), problem.week.periods.len());
    let lessons = constraint.lessons.iter().copied();
    let held = lessons.clone().flat_map(|l| table.of(l).map(move |m| (m, &problem.lessons[l])));
    let spans = held.clone().map(|(m, lesson)| (m, bits(m.period..m.period + lesson.length)));
    let busy = |day| spans.clone().filter(|(m, _)| m.day == day).fold(0, |all, span| all | span.1);
    let days_in = |times: &[u64]| {
        spans
            .clone()
            .fold(0_u64, |all, (m, span)| all | u64::from(span & times[m.day] != 0) << m.day)
    };
    let neighbours = constraint.lessons.windows(2).map(|pair| (pair[0], pair[1]));
    let length = |lesson: usize| problem.lessons[lesson].length;
    let units = match &*constraint.kind {
        Kind::Count { per, times, bounds, of_meetings, skips_empty } => {
            let mut counts = vec![None; per.count(days, periods)];
            let slots = (0..days * periods).map(|slot| problem.week.split(slot));
            slots.filter(|&t| times.has(t)).for_each(|t| counts[per.of(t, periods)] = Some(0));
            for (m, lesson) in held {
                let taken = (m.period..).take(if *of_meetings { 1 } else { lesson.length });
                for time in taken.map(|period| (m.day, period)).filter(|&time| times.has(time)) {
                    *counts[per.of(time, periods)].get_or_insert(0) += 1;
                }
            }
            let judged = counts.into_iter().flatten().filter(|&count| count > 0 || !skips_empty);
            judged.map(|count| distance(count, *bounds)).sum()
        }
        Kind::Days { times, bounds } => distance(days_in(&times.0).count_ones() as usize, *bounds),
        Kind::DayRun { times, bounds } => run_breach(days_in(&times.0), *bounds),
        Kind::Run(bounds) => (0..days).map(|day| run_breach(busy(day), *bounds)).sum(),
        Kind::Gaps { per, counted, max } => {
            let daily = (0..days).map(|day| gaps(busy(day), counted.0[day]));
            match per {
                Window::Day => daily.map(|gaps| gaps.saturating_sub(*max)).sum(),
                _ => daily.sum::<usize>().saturating_sub(*max),
            }
        }
        Kind::Spread { unit, bounds } => {
            let (mut places, mut pairs) = (held.map(|(m, _)| unit.of(m.time(), periods)), 0);
            while let Some(one) = places.next() {
                pairs += places
                    .clone()
                    .filter(|other| distance(other.abs_diff(one), *bounds) > 0)
                    .count();
            }
            pairs
        }
        Kind::Together(window) => {
            let starts = |lesson| table.of(lesson).map(|m| window.of(m.time(), periods));
            let mut uneven: Vec<_> = lessons.clone().flat_map(starts).collect();
            uneven.retain(|&place| !lessons.clone().all(|l| starts(l).any(|own| own == place)));
            distinct(uneven)
        }
        Kind::SamePeriod => distinct(held.map(|(m, _)| m.period).collect()).saturating_sub(1),
        Kind::Order => {
            let last = |a| table.of(a).map(|m| (m.day, m.period + length(a) - 1)).max();
            let overlaps = |&(a, b): &_| table.of(b).any(|m| Some(m.time()) <= last(a));
            neighbours.filter(overlaps).count()
        }
        Kind::Adjacent { either_way } => {
            let leads = |m: Meeting, lesson, next: Meeting| {
                (m.day, m.period + length(lesson)) == next.time()
            };
            let alone = |(a, b)| {
                let joins = |m, other| leads(m, a, other) || *either_way && leads(other, b, m);
                table.of(a).filter(|&m| !table.of(b).any(|other| joins(m, other))).count()
            };
            neighbours.map(alone).sum()
        }
        Kind::Times(times) => {
            spans.map(|(m, span)| (span & !times.0[m.day]).count_ones() as usize).sum()
        }
        &Kind::Fixed { day, period, room } => {
            let is_it = |m: Meeting| {
                m.time() == (day, period) && room.zip(m.room).is_none_or(|(a, b)| a == b)
            };
            usize::from(!held.map(|(m, _)| m).any(is_it))
        }
        Kind::Rooms(rooms) => {
            let outside = held.filter(|(m, _)| m.room.is_some_and(|room| !rooms.contains(&room)));
            outside.map(|(_, lesson)| lesson.length).sum()
        }
        Kind::Capacity => {
            let seated = held.filter_map(|(m, lesson)| Some((problem.rooms[m.room?].size, lesson)));
            return seated.map(|(seats, l)| l.size.saturating_sub(seats) * l.length as u64).sum();
        }
        Kind::SameRoom => distinct(held.filter_map(|(m, _)| m.room).collect()).saturating_sub(1),
        Kind::Closed { room, times } => {
            let inside = spans.filter(|(m, _)| m.room == Some(*room));
            inside.map(|(m, span)| (span & times.0[m.day]).count_ones() as usize).sum()
        }
    };
    units as u64
}

fn distinct(numbers: Vec<usize>) -> usize {
    sorted(numbers).len()
}

/// A timetable's merits.
#[derive(Clone, Debug, Default)]
pub(super) struct Score {
    /// Lessons, and how many of their meetings are left out.
    pub missing: Vec<(usize, usize)>,
    /// What no timetable may have, whatever the rules: clashes, extra meetings, no room.
    pub faults: Vec<String>,
    /// The constraints that are breached, and by how much.
    pub breaches: Vec<(usize, u64)>,
    /// How many things make it no solution.
    pub violations: u64,
    pub cost: u64,
}

pub(super) fn score(problem: &Problem, table: &Timetable) -> Score {
    let mut score = Score { faults: clashes(problem, table), ..Score::default() };
    for (index, (lesson, meetings)) in problem.lessons.iter().zip(&table.0).enumerate() {
        let (name, count, held) = (&lesson.name, lesson.count, meetings.len());
        score.missing.extend((held < count).then(|| (index, count - held)));
        score
            .faults
            .extend((held > count).then(|| format!("{name} is held {held} times, not {count}")));
        for meeting in meetings.iter().filter(|m| lesson.needs_room && m.room.is_none()) {
            score
                .faults
                .push(format!("{name} has no room on {}", problem.week.describe(meeting.time())));
        }
    }
    score.violations =
        (score.faults.len() + score.missing.iter().map(|m| m.1).sum::<usize>()) as u64;
    for (index, constraint) in problem.constraints.iter().enumerate() {
        let units = breach(problem, constraint, table);
        score.breaches.extend((units > 0).then_some((index, units)));
        match problem.weight(constraint) {
            Some(weight) => score.cost = score.cost.saturating_add(units.saturating_mul(weight)),
            None => score.violations += units,
        }
    }
    score
}

fn clashes(problem: &Problem, table: &Timetable) -> Vec<String> {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Holder {
        Party(usize),
        Room(usize),
        Lesson(usize),
    }
    let (mut taken, mut clashes) = (BTreeMap::new(), Vec::new());
    for (meeting, index) in table.entries() {
        let lesson = &problem.lessons[index];
        for time in (meeting.period..).take(lesson.length).map(|period| (meeting.day, period)) {
            let parties = lesson.parties.iter().map(|&party| Holder::Party(party));
            let itself = lesson.parties.is_empty().then_some(Holder::Lesson(index));
            for holder in parties.chain(meeting.room.map(Holder::Room)).chain(itself) {
                let key = (time, holder);
                let Some(other) = taken.get(&key) else {
                    taken.insert(key, &lesson.name);
                    continue;
                };
                let who = match key.1 {
                    Holder::Party(party) => problem.parties[party].describe(),
                    Holder::Room(room) => format!("room {}", problem.rooms[room].name),
                    Holder::Lesson(_) => "the timetable".to_owned(),
                };
                let when = problem.week.describe(time);
                clashes.push(format!("{who} has both {other} and {} on {when}", lesson.name));
            }
        }
    }
    clashes
}
