//! A timetabling problem and a timetable, as plain data.
//!
//! A slot is one period of one day, numbered through the week. A lesson is held in several meetings.

use std::ops::Range;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveTime};

use super::read::{Original, Records};
use super::rule::{Constraint, Rule};
use crate::input::Diagnostic;
use crate::util::sorted;

/// So that the periods of a day, or the days, are the bits of a word.
pub(super) const MAX_DAYS_OR_PERIODS: usize = 64;
/// Of each of teachers, groups, rooms and lessons.
pub(super) const MAX_ITEMS: usize = 20_000;
pub(super) const MAX_RULES: usize = 100_000;
pub(super) const MAX_MEETINGS: usize = 100_000;
/// The most entries in a table by slot and by lesson or room.
pub(super) const MAX_CELLS: usize = 5_000_000;
pub(super) const MAX_NUMBER: u64 = 1_000_000;

/// The line that something was read from.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    pub file: Arc<str>,
    pub line: u64,
    pub text: Arc<str>,
}

impl Origin {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::about_line(&self.file, self.line, self.text.to_string(), message.into())
    }

    pub fn warning(&self, message: impl Into<String>) -> Diagnostic {
        self.error(message).into_warning()
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A set of slots: for each day, its periods as bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Times(pub Vec<u64>);

/// The bits of a range, which may be empty.
pub(super) fn bits(range: Range<usize>) -> u64 {
    u64::MAX.unbounded_shr(64 - range.len() as u32).unbounded_shl(range.start as u32)
}

/// The places of the bits that are set, rising.
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

impl Times {
    pub fn has(&self, (day, period): (usize, usize)) -> bool {
        self.0[day] >> period & 1 == 1
    }

    pub fn keep(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(mine, theirs)| *mine &= theirs);
    }

    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(mine, theirs)| *mine |= theirs);
    }

    /// A bit for each day that has any.
    pub fn days(&self) -> u64 {
        self.0.iter().enumerate().map(|(day, &periods)| u64::from(periods != 0) << day).sum()
    }

    pub fn without(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(mine, theirs)| *mine &= !theirs);
        self
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Week {
    pub days: Vec<String>,
    /// The names of the weeks that alternate, each an equal part of the days; empty if there is one.
    pub weeks: Vec<String>,
    pub periods: Vec<String>,
    /// When each period starts and ends; empty if that is not known.
    pub clock: Vec<[NaiveTime; 2]>,
    /// The first and last date.
    pub term: Option<[NaiveDate; 2]>,
    pub holidays: Vec<[NaiveDate; 2]>,
}

impl Week {
    pub fn slots(&self) -> usize {
        self.days.len() * self.periods.len()
    }

    pub fn slot(&self, day: usize, period: usize) -> usize {
        day * self.periods.len() + period
    }

    /// The day and the period.
    pub fn split(&self, slot: usize) -> (usize, usize) {
        (slot / self.periods.len(), slot % self.periods.len())
    }

    pub fn always(&self) -> Times {
        Times(vec![bits(0..self.periods.len()); self.days.len()])
    }

    pub fn days_per_week(&self) -> usize {
        self.days.len() / self.weeks.len().max(1)
    }

    /// All of one of the weeks that alternate.
    pub fn of_week(&self, week: usize) -> Times {
        let periods = |day: usize| {
            if day / self.days_per_week() == week { bits(0..self.periods.len()) } else { 0 }
        };
        Times((0..self.days.len()).map(periods).collect())
    }

    pub fn never(&self) -> Times {
        Times(vec![0; self.days.len()])
    }

    pub fn describe(&self, (day, period): (usize, usize)) -> String {
        format!("{} {}", self.days[day], self.periods[period])
    }
}

/// Who can be in one place at a time: a teacher, or a group that has no subgroups.
#[derive(Clone, Debug)]
pub(super) struct Party {
    pub name: String,
    pub is_teacher: bool,
    pub lessons: Vec<usize>,
}

impl Party {
    pub fn describe(&self) -> String {
        format!("{} {}", if self.is_teacher { "teacher" } else { "group" }, self.name)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Group {
    pub name: String,
    /// The parties that it is made of.
    pub parties: Vec<usize>,
    pub is_subgroup: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Room {
    pub name: String,
    pub size: u64,
    pub building: Option<usize>,
    /// If it is several rooms at once, those, sorted. They have no parts themselves.
    pub parts: Vec<usize>,
}

/// Whether a lesson is given a room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Seating {
    #[default]
    Never,
    Optional,
    Required,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Lesson {
    pub name: String,
    /// What a grid shows.
    pub subject: String,
    /// Those who attend, sorted, and so the teachers first.
    pub parties: Vec<usize>,
    /// The groups as the user gave them.
    pub groups: Vec<usize>,
    pub count: usize,
    pub length: usize,
    pub size: u64,
    pub seating: Seating,
    pub origin: Origin,
}

impl Lesson {
    pub fn takes_room(&self) -> bool {
        self.seating != Seating::Never
    }
}

/// Lessons to be given times and rooms, and the rules for that.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(super) name: String,
    pub(super) week: Week,
    pub(super) parties: Vec<Party>,
    pub(super) groups: Vec<Group>,
    pub(super) rooms: Vec<Room>,
    pub(super) lessons: Vec<Lesson>,
    pub(super) rules: Vec<Rule>,
    pub(super) constraints: Vec<Constraint>,
    /// When re-planning, the rule whose every breach is a move.
    pub(super) stability: Option<usize>,
    pub(super) warnings: Vec<Diagnostic>,
    /// The tables that it was built from, unless it is ITC's; and the file of FET that those came from.
    pub(super) records: Option<Arc<Records>>,
    pub(super) fet: Option<Arc<Original>>,
}

impl Problem {
    /// What reading it has assumed, skipped or found doubtful.
    #[must_use]
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// `None` if the constraint is hard.
    pub(super) fn weight(&self, constraint: &Constraint) -> Option<u64> {
        self.rules[constraint.rule].weight
    }

    pub(super) fn hard_constraints(&self) -> Vec<usize> {
        let is_hard = |&index: &usize| self.weight(&self.constraints[index]).is_none();
        (0..self.constraints.len()).filter(is_hard).collect()
    }

    /// The rooms that nobody else can use while this one is in use.
    pub(super) fn taken_by(&self, room: usize) -> impl Iterator<Item = usize> {
        let parts = &self.rooms[room].parts;
        parts.iter().copied().chain(parts.is_empty().then_some(room))
    }

    /// Whether `room` is `other`, or takes it up.
    pub(super) fn involves(&self, room: usize, other: usize) -> bool {
        room == other || self.rooms[room].parts.contains(&other)
    }

    /// The periods that the lessons take in all.
    pub(super) fn load(&self, lessons: &[usize]) -> usize {
        lessons.iter().map(|&lesson| self.lessons[lesson].count * self.lessons[lesson].length).sum()
    }

    pub(super) fn meetings(&self, lessons: &[usize]) -> usize {
        lessons.iter().map(|&lesson| self.lessons[lesson].count).sum()
    }

    /// Whether no two meetings of these lessons can overlap, since someone attends them all.
    pub(super) fn are_exclusive(&self, lessons: &[usize]) -> bool {
        let [first, rest @ ..] = lessons else { return true };
        let attends_all = |party| {
            rest.iter().all(|&lesson| self.lessons[lesson].parties.binary_search(party).is_ok())
        };
        rest.is_empty() || self.lessons[*first].parties.iter().any(attends_all)
    }

    /// Enters each lesson with those who attend it.
    pub(super) fn enrol(&mut self) {
        for (index, lesson) in self.lessons.iter_mut().enumerate() {
            lesson.parties = sorted(std::mem::take(&mut lesson.parties));
            lesson.parties.iter().for_each(|&party| self.parties[party].lessons.push(index));
        }
    }

    /// Why the problem is beyond the stated limits, if it is.
    pub(super) fn oversize(&self) -> Option<String> {
        let widest = self.lessons.len().max(self.rooms.len()).max(self.parties.len());
        let columns = self.week.slots().max(self.rooms.len());
        if self.lessons.iter().map(|lesson| lesson.count).sum::<usize>() > MAX_MEETINGS {
            Some(format!("there are more than {MAX_MEETINGS} meetings"))
        } else if widest > 2 * MAX_ITEMS || widest * columns > MAX_CELLS {
            Some(format!(
                "{widest} lessons, rooms or people by {columns} periods or rooms is over the limit of {MAX_CELLS}"
            ))
        } else {
            None
        }
    }
}

/// When and where a lesson is held once. It lies within its day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Meeting {
    pub day: usize,
    pub period: usize,
    pub room: Option<usize>,
}

impl Meeting {
    pub fn time(self) -> (usize, usize) {
        (self.day, self.period)
    }
}

/// The meetings of each lesson.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Timetable(pub Vec<Vec<Meeting>>);

impl Timetable {
    pub fn empty(problem: &Problem) -> Self {
        Self(vec![Vec::new(); problem.lessons.len()])
    }

    /// Each meeting with its lesson, in the order of time.
    pub fn entries(&self) -> Vec<(Meeting, usize)> {
        let lessons = self.0.iter().enumerate();
        let mut entries: Vec<_> =
            lessons.flat_map(|(lesson, all)| all.iter().map(move |&one| (one, lesson))).collect();
        entries.sort_unstable();
        entries
    }
}
