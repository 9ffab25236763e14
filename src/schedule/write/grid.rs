//! The week of a group, a teacher or a room, and how a terminal shows it.

use std::hash::BuildHasher;

use crate::schedule::Unsuited;
use crate::schedule::model::{Meeting, Problem, Week};
use crate::schedule::outcome::Outcome;
use crate::util::markup::{printable, to_columns};

/// Whose week a grid is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Everyone,
    Group(usize),
    Teacher(usize),
    Room(usize),
}

impl Owner {
    fn all(problem: &Problem) -> impl Iterator<Item = Self> {
        let teachers =
            (0..problem.parties.len()).filter(|&party| problem.parties[party].is_teacher);
        let groups = (0..problem.groups.len()).map(Self::Group);
        let rooms = (0..problem.rooms.len()).filter(|&room| problem.rooms[room].parts.is_empty());
        groups.chain(teachers.map(Self::Teacher)).chain(rooms.map(Self::Room))
    }

    pub fn kind(self) -> &'static str {
        match self {
            Self::Everyone => "all",
            Self::Group(_) => "group",
            Self::Teacher(_) => "teacher",
            Self::Room(_) => "room",
        }
    }

    /// For all of its kind, and for one.
    pub fn titles(self) -> (&'static str, &'static str) {
        match self {
            Self::Everyone => ("All", ""),
            Self::Group(_) => ("Groups", "Group"),
            Self::Teacher(_) => ("Teachers", "Teacher"),
            Self::Room(_) => ("Rooms", "Room"),
        }
    }

    pub fn name(self, problem: &Problem) -> &str {
        match self {
            Self::Everyone => &problem.name,
            Self::Group(group) => &problem.groups[group].name,
            Self::Teacher(party) => &problem.parties[party].name,
            Self::Room(room) => &problem.rooms[room].name,
        }
    }

    fn has(self, problem: &Problem, (meeting, lesson): (Meeting, usize)) -> bool {
        let attends = |party| problem.lessons[lesson].parties.binary_search(party).is_ok();
        match self {
            Self::Everyone => true,
            Self::Group(group) => problem.groups[group].parties.iter().any(attends),
            Self::Teacher(party) => attends(&party),
            Self::Room(room) => meeting.room.is_some_and(|own| problem.involves(own, room)),
        }
    }
}

/// Whose grids a terminal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// One for each group.
    Group,
    /// One for each teacher.
    Teacher,
    /// One for each room.
    Room,
    /// One with every meeting.
    All,
}

/// Whose weeks to show. By default everyone's, and on a terminal the groups'.
#[derive(Clone, Debug, Default)]
pub struct View {
    names: Vec<String>,
    by: Option<By>,
}

impl View {
    /// Everyone's weeks, and on a terminal these.
    #[must_use]
    pub fn by(by: By) -> Self {
        Self { names: Vec::new(), by: Some(by) }
    }

    /// Only the meetings of these groups, teachers and rooms, in lists too.
    pub fn only(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), by: None }
    }

    /// Lets a wrong name be found before the search.
    ///
    /// # Errors
    /// If the problem has no group, teacher or room that the view names.
    pub fn ensure_suits(&self, problem: &Problem) -> Result<(), Unsuited> {
        self.select(problem).map(drop)
    }

    pub(super) fn select(&self, problem: &Problem) -> Result<Selection, Unsuited> {
        let by = self.by.map(|by| match by {
            By::Group => "group",
            By::Teacher => "teacher",
            By::Room => "room",
            By::All => "all",
        });
        Selection::new(problem, &self.names, by).map_err(Unsuited)
    }
}

/// A view of one problem.
pub(super) struct Selection {
    pub owners: Vec<Owner>,
    /// Whether lists, too, have only the meetings of the owners.
    is_narrow: bool,
    /// The [kind](Owner::kind) that a terminal shows, where the view is not narrow.
    by: &'static str,
}

impl Selection {
    /// That of those named, or else of all.
    fn new(problem: &Problem, names: &[String], by: Option<&'static str>) -> Result<Self, String> {
        let mut owners = Vec::new();
        for name in names {
            let is_named =
                |owner: &Owner| owner.name(problem).to_lowercase() == name.to_lowercase();
            let owner = Owner::all(problem).find(is_named);
            owners
                .push(owner.ok_or_else(|| format!("there is no group, teacher or room `{name}`"))?);
        }
        let is_own = |owner: &Owner| !matches!(owner, Owner::Group(group) if problem.groups[*group].is_subgroup);
        if names.is_empty() {
            owners.extend(Owner::all(problem).filter(is_own));
            let is_wanted = by == Some("all") || problem.groups.is_empty();
            owners.splice(..0, is_wanted.then_some(Owner::Everyone));
        }
        Ok(Self { by: by.unwrap_or(owners[0].kind()), owners, is_narrow: !names.is_empty() })
    }

    pub(super) fn entries(&self, outcome: &Outcome<'_>) -> Vec<(Meeting, usize)> {
        let mut entries = outcome.table.entries();
        entries.retain(|&entry| {
            !self.is_narrow || self.owners.iter().any(|owner| owner.has(outcome.problem, entry))
        });
        entries
    }
}

/// A meeting in a grid.
#[derive(Clone)]
pub(super) struct Item<'a> {
    pub subject: &'a str,
    /// Who else is there, and where, but for what the grid's title says.
    pub details: Vec<&'a str>,
    /// If a re-plan has moved it: when and where it was.
    pub was: Option<String>,
}

impl Item<'_> {
    /// Each subject has a colour of its own, the same in every grid. In degrees.
    pub fn hue(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(self.subject) % 360
    }
}

/// By period and day. `entries` are all those of the timetable.
pub(super) fn cells<'a>(
    outcome: &Outcome<'a>,
    entries: &[(Meeting, usize)],
    owner: Owner,
) -> Vec<Vec<Vec<Item<'a>>>> {
    let problem = outcome.problem;
    let mut cells = vec![vec![Vec::new(); problem.week.days.len()]; problem.week.periods.len()];
    for &(meeting, lesson) in entries.iter().filter(|&&entry| owner.has(problem, entry)) {
        let (entry, subject) =
            (outcome.entry(meeting, lesson), &problem.lessons[lesson].subject[..]);
        // A course of many curricula would list them all.
        let groups = entry.groups.iter().filter(|_| entry.groups.len() <= 3);
        let mut details: Vec<_> =
            groups.chain(&entry.teachers).chain(&entry.room).copied().collect();
        details.retain(|&detail| detail != owner.name(problem) && detail != subject);
        let moved =
            outcome.moved.iter().find(|moved| (moved.0, moved.2) == (lesson, Some(meeting)));
        let item = Item {
            subject,
            details,
            was: moved.map(|moved| outcome.entry(moved.1, lesson).place()),
        };
        cells[meeting.period..][..entry.length]
            .iter_mut()
            .for_each(|row| row[meeting.day].push(item.clone()));
    }
    cells
}

/// The clock times of a period, unless its name gives them.
pub(super) fn clock_label(week: &Week, period: usize) -> Option<String> {
    let [from, to] = week.clock.get(period).filter(|_| !week.periods[period].contains(':'))?;
    Some(format!("{}–{}", from.format("%H:%M"), to.format("%H:%M")))
}

pub(super) fn to_text(outcome: &Outcome<'_>, view: &Selection) -> String {
    let (week, entries, mut text) = (&outcome.problem.week, outcome.table.entries(), String::new());
    for &owner in view.owners.iter().filter(|owner| view.is_narrow || owner.kind() == view.by) {
        let mut rows = vec![[&[printable(owner.name(outcome.problem))], &week.days[..]].concat()];
        for (period, days) in week.periods.iter().zip(cells(outcome, &entries, owner)) {
            for line in 0..days.iter().map(Vec::len).max().unwrap_or(0).max(1) {
                let cell = |items: &Vec<Item<'_>>| match items.get(line) {
                    Some(item) if item.details.is_empty() => item.subject.to_owned(),
                    Some(item) => format!("{} ({})", item.subject, item.details.join(", ")),
                    None => if line == 0 { "-" } else { "" }.to_owned(),
                };
                let label = if line == 0 { period.clone() } else { String::new() };
                rows.push([label].into_iter().chain(days.iter().map(cell)).collect());
            }
        }
        text += &(to_columns(&rows) + "\n");
    }
    text
}
