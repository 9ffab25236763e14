//! What a search found, or what a given timetable is worth.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::conflict::Conflict;
use super::evaluate::{Score, score};
use super::model::{Meeting, Problem, Timetable};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a timetable, and it is proved that none costs less.
    Optimal,
    /// There is a timetable.
    Feasible,
    /// It is proved that there is none.
    Infeasible,
    /// A limit came before either was known.
    Unknown,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// One meeting of a lesson, in the problem's own names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// The lesson.
    pub lesson: &'a str,
    /// The day.
    pub day: &'a str,
    /// The first period.
    pub period: &'a str,
    /// How many periods it takes.
    pub length: usize,
    /// Its room, unless it needs none.
    pub room: Option<&'a str>,
    /// Who teaches it.
    pub teachers: Vec<&'a str>,
    /// Who attends it.
    pub groups: Vec<&'a str>,
}

/// In the order of a timetable's columns.
impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut entry = to.serialize_struct("Entry", 7)?;
        entry.serialize_field("lesson", self.lesson)?;
        entry.serialize_field("day", self.day)?;
        entry.serialize_field("period", self.period)?;
        entry.serialize_field("room", &self.room)?;
        entry.serialize_field("length", &self.length)?;
        entry.serialize_field("teachers", &self.teachers)?;
        entry.serialize_field("groups", &self.groups)?;
        entry.end()
    }
}

/// A timetable with its cost, or the reason why there is none.
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    pub(super) problem: &'a Problem,
    pub(super) status: Status,
    /// Without a timetable, the best partial plan.
    pub(super) table: Timetable,
    pub(super) score: Score,
    pub(super) lower_bound: u64,
    pub(super) conflict: Option<Conflict>,
    /// When re-planning, how many meetings of the old timetable are not kept.
    pub(super) moves: Option<u64>,
    /// And which: each with its lesson, and the meeting that has taken its place, if one has.
    pub(super) moved: Vec<(usize, Meeting, Option<Meeting>)>,
    /// Whether the timetable was given to be checked, and not searched for.
    pub(super) is_given: bool,
}

impl<'a> Outcome<'a> {
    /// Scores `table`. Only its having no violation makes it feasible.
    pub(super) fn new(problem: &'a Problem, mut table: Timetable) -> Self {
        table.0.iter_mut().for_each(|meetings| meetings.sort_unstable());
        let score = score(problem, &table);
        let status = if score.violations == 0 { Status::Feasible } else { Status::Unknown };
        Self {
            problem,
            status,
            table,
            score,
            lower_bound: 0,
            conflict: None,
            moves: None,
            moved: Vec::new(),
            is_given: false,
        }
    }

    /// How the search ended.
    #[must_use]
    pub fn status(&self) -> Status {
        self.status
    }

    /// The cost of the timetable, if there is one.
    #[must_use]
    pub fn cost(&self) -> Option<u64> {
        (self.score.violations == 0).then_some(self.score.cost)
    }

    /// No timetable costs less.
    #[must_use]
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// When re-planning: how many meetings of the old timetable have another time or room.
    #[must_use]
    pub fn moves(&self) -> Option<u64> {
        self.moves
    }

    /// Pairs each meeting of the `old` timetable that is not kept with a new one of its lesson: first those
    /// that have only changed rooms, then the rest in order.
    pub(super) fn note_moves(&mut self, old: &Timetable) {
        for (lesson, (old, new)) in old.0.iter().zip(&self.table.0).enumerate() {
            let keeps = |before: &Meeting, after: &Meeting| {
                *before == Meeting { room: before.room.and(after.room), ..*after }
            };
            let lost =
                old.iter().copied().filter(|before| !new.iter().any(|after| keeps(before, after)));
            let lost = crate::util::sorted(lost.collect());
            let mut new: Vec<_> = new
                .iter()
                .copied()
                .filter(|after| !old.iter().any(|before| keeps(before, after)))
                .collect();
            let mut unpaired = Vec::new();
            for before in lost {
                match new.iter().position(|after| after.time() == before.time()) {
                    Some(place) => self.moved.push((lesson, before, Some(new.remove(place)))),
                    None => unpaired.push(before),
                }
            }
            let mut new = new.into_iter();
            self.moved.extend(unpaired.into_iter().map(|before| (lesson, before, new.next())));
        }
        self.moved.sort_unstable_by_key(|&(lesson, before, _)| (before, lesson));
        self.moves = Some(self.moved.len() as u64);
    }

    /// The meetings in the order of time: of the timetable, or else of the best partial plan.
    #[must_use]
    pub fn entries(&self) -> Vec<Entry<'a>> {
        self.table
            .entries()
            .into_iter()
            .map(|(meeting, lesson)| self.entry(meeting, lesson))
            .collect()
    }

    /// If there is no timetable: rules and lessons that clash, each with its file and line.
    #[must_use]
    pub fn conflict(&self) -> Vec<String> {
        let causes = self.conflict.iter().flat_map(|conflict| conflict.causes(self.problem));
        causes.map(|(_, text, origin)| format!("{origin}: {text}")).collect()
    }

    pub(super) fn entry(&self, meeting: Meeting, lesson: usize) -> Entry<'a> {
        let (problem, lesson) = (self.problem, &self.problem.lessons[lesson]);
        let parties = lesson.parties.iter().map(|&party| &problem.parties[party]);
        Entry {
            lesson: &lesson.name,
            day: &problem.week.days[meeting.day],
            period: &problem.week.periods[meeting.period],
            length: lesson.length,
            room: meeting.room.map(|room| &problem.rooms[room].name[..]),
            teachers: parties
                .filter(|party| party.is_teacher)
                .map(|party| &party.name[..])
                .collect(),
            groups: lesson.groups.iter().map(|&group| &problem.groups[group].name[..]).collect(),
        }
    }
}
