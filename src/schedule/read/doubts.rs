//! Warnings of what is a valid problem, but likely not the one that the user meant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::Builder;
use super::names::{Names, folded, plain};
use super::record::{Records, Section};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_NUMBER, Problem};
use crate::schedule::rule::{Bounds, Constraint, Idle, Kind, Window};

/// A word this long is taken for a slip if it is one letter from another.
const MIN_SLIP_LETTERS: usize = 4;
/// Among more names, only those are compared that differ in nothing but signs and accents.
const MAX_COMPARED: usize = 1000;
const TIME_KEYS: [&str; 4] = ["unavailable", "available", "times", "locked"];

pub(super) fn find(builder: &Builder, records: &Records) -> Vec<Diagnostic> {
    let mut doubts = Vec::new();
    for (section, names) in
        [(Section::Teachers, &builder.teachers), (Section::Groups, &builder.groups)]
    {
        if records[section].is_empty() {
            doubts.extend(near_names(names, section.name(), records));
        }
    }
    doubts.extend(near_names(&builder.subjects, "subject", records));
    doubts.extend(sizeless(builder, records));
    doubts.extend(shifted_number(builder, records));
    let problem = &builder.problem;
    let unheld = problem.lessons.iter().filter(|lesson| lesson.count == 0);
    doubts.extend(
        unheld.map(|lesson| lesson.origin.warning(format!("{} has no meetings", lesson.name))),
    );
    let binding: FxHashSet<_> =
        problem.constraints.iter().filter(|c| can_bind(problem, c)).map(|c| c.rule).collect();
    let written: FxHashSet<_> = records[Section::Rules]
        .iter()
        .map(|record| (&record.origin.file, record.origin.line))
        .collect();
    for (index, rule) in problem.rules.iter().enumerate() {
        if !binding.contains(&index) && written.contains(&(&rule.origin.file, rule.origin.line)) {
            doubts.push(
                rule.origin.warning(format!(
                    "no timetable could break {}, so it binds nothing",
                    rule.name
                )),
            );
        }
    }
    doubts
}

/// Whether they differ by a slip in one long word. Words with digits, as `5a` and `5b`, are meant to differ.
fn is_slip(one: &str, other: &str) -> bool {
    let (one, other) = (folded(one), folded(other));
    let mut differing = one.split(' ').zip(other.split(' ')).filter(|(a, b)| a != b);
    let is_long_word = |word: &str| {
        word.chars().count() >= MIN_SLIP_LETTERS && word.chars().all(char::is_alphabetic)
    };
    differing.next().is_some_and(|(a, b)| is_long_word(a) && is_long_word(b))
        && strsim::osa_distance(&one, &other) == 1
}

/// Among `names` that only the lessons' column `key` declares.
fn near_names(names: &Names, key: &str, records: &Records) -> Vec<Diagnostic> {
    let (mut forms, mut doubts) = (FxHashMap::default(), Vec::new());
    for (index, name) in names.list.iter().enumerate() {
        let twin = Some(*forms.entry(plain(name)).or_insert(name))
            .filter(|&first| first != name && !plain(name).is_empty());
        let earlier = if names.list.len() <= MAX_COMPARED { &names.list[..index] } else { &[] };
        let part = || {
            name.split(['+', '/', '&'])
                .find_map(|part| names.get(part.trim()).filter(|&other| other != index))
        };
        let message = match (
            twin.or_else(|| earlier.iter().find(|other| is_slip(name, other))),
            part(),
        ) {
            (Some(other), _) => format!(
                "`{name}` and `{other}` are taken to be two {}s; if they are one, spell it alike",
                names.what
            ),
            (_, Some(other)) if key != "subject" => format!(
                "`{name}` is taken to be one {}, apart from `{}`; for several, separate them by `;`",
                names.what, names.list[other]
            ),
            _ => continue,
        };
        let cell = records[Section::Lessons]
            .iter()
            .filter_map(|record| record.get(key))
            .find(|cell| cell.text().contains(name));
        doubts.extend(cell.map(|cell| cell.origin.warning(message).marking(name)));
    }
    doubts
}

/// Groups that would fit any room, where rooms have sizes.
fn sizeless(builder: &Builder, records: &Records) -> Vec<Diagnostic> {
    let (problem, mut doubts, mut seen) = (&builder.problem, Vec::new(), FxHashSet::default());
    let has_sizes = problem.rooms.iter().any(|room| room.size < MAX_NUMBER);
    for (lesson, label) in problem.lessons.iter().zip(&builder.labels) {
        let counts_groups = has_sizes
            && lesson.takes_room()
            && records[Section::Lessons][label.row].get("size").is_none();
        for &group in lesson.groups.iter().filter(|&&group| {
            counts_groups && builder.group_sizes[group] == 0 && seen.insert(group)
        }) {
            let name = &builder.groups.list[group];
            doubts.push(lesson.origin.warning(format!("the group `{name}` has no size, so it fits any room; give it one in `groups`")).marking(name));
        }
    }
    // If none has a size, once is enough.
    doubts.truncate(if builder.group_sizes.iter().all(|&size| size == 0) { 1 } else { usize::MAX });
    doubts
}

/// The first use of a number that counts a break among the periods.
fn shifted_number(builder: &Builder, records: &Records) -> Option<Diagnostic> {
    let (periods, clock) = (&builder.problem.week.periods, &builder.clock);
    let is_break = |&period: &usize| builder.working.0.iter().all(|day| day >> period & 1 == 0);
    let first = (0..periods.len()).find(is_break).filter(|_| clock.is_numbered_by_place())?;
    let cells = Section::ALL
        .into_iter()
        .flat_map(|section| &records[section])
        .flat_map(|record| &record.cells);
    cells.filter(|cell| TIME_KEYS.contains(&cell.key)).find_map(|cell| {
        let words = cell.list().into_iter().flat_map(|item| item.split([' ', '-']));
        let (word, period) = words
            .filter(|word| word.parse::<usize>().is_ok())
            .find_map(|word| Some((word, clock.period(word).filter(|&period| period >= first)?)))?;
        let message = format!(
            "period {word} is taken to be `{}`, since `{}` counts too",
            periods[period], periods[first]
        );
        Some(cell.origin.warning(message).marking(word))
    })
}

/// False if it plainly holds in every timetable.
pub(super) fn can_bind(problem: &Problem, constraint: &Constraint) -> bool {
    let (lessons, week) = (&constraint.lessons, &problem.week);
    let (meetings, load) = (problem.meetings(lessons), problem.load(lessons));
    let limits =
        |bounds: &Bounds, least: usize, most: usize| bounds.min > least || bounds.max < most;
    match &*constraint.kind {
        _ if problem.weight(constraint) == Some(0) => false,
        Kind::Together(_) | Kind::Order(_) | Kind::Adjacent { .. } => lessons.len() > 1,
        Kind::Spread { bounds, .. } => meetings > 1 && limits(bounds, 0, week.slots()),
        Kind::Between(_)
        | Kind::Edge { .. }
        | Kind::SamePeriod
        | Kind::Changes { .. }
        | Kind::Travel { .. }
        | Kind::Gaps { idle: Idle::BetweenLessons, .. } => meetings > 1,
        Kind::Count { per: Window::Day, bounds, .. } if problem.are_exclusive(lessons) => {
            limits(bounds, 0, load.min(week.periods.len()))
        }
        Kind::Count { bounds, .. } => limits(bounds, 0, load),
        Kind::Days { bounds, .. } => limits(bounds, 0, meetings.min(week.days.len())),
        Kind::Run(bounds) => limits(bounds, 1, load.min(week.periods.len())),
        Kind::Times(times) | Kind::Starts(times) => *times != week.always(),
        Kind::Rooms { .. } | Kind::Capacity | Kind::RoomsInUse(_) => {
            lessons.iter().any(|&lesson| problem.lessons[lesson].takes_room())
        }
        _ => true,
    }
}
