//! Reads a timetable for a problem: our JSON, our CSV, or ITC lines.

use serde_json::Value;

use super::headings::Headings;
use super::names::{Names, hint};
use super::record::{Cell, Record};
use super::times::Clock;
use super::toml::lines;
use super::{sheets, table};
use crate::input::{Diagnostic, Source, Text};
use crate::schedule::model::{MAX_MEETINGS, Meeting, Origin, Problem, Timetable};
use crate::schedule::outcome::Entry;
use crate::schedule::write::{COLUMNS, VERSION};

/// A lesson, a day, a period and perhaps a room, by their names.
type Line = ([String; 4], Origin);

fn json_lines(text: &Text) -> Result<Vec<Line>, Diagnostic> {
    let (root, about_file) =
        (text.json()?, |message: String| Diagnostic::about_file(&text.name, message));
    if root.get("version").is_some_and(|version| *version != VERSION) {
        return Err(about_file(format!("this release reads version {VERSION} of timetables")));
    }
    let entries = root.get("timetable").and_then(Value::as_array);
    let line = |(line, entry): (u64, &Value)| {
        let field = |key| {
            entry[key]
                .as_str()
                .map_or_else(|| entry[key].as_u64().map(|n| n.to_string()), |t| Some(t.to_owned()))
        };
        let origin = Origin {
            file: format!("{}[timetable]", text.name).into(),
            line,
            text: entry.to_string().into(),
        };
        (["lesson", "day", "period", "room"].map(|key| field(key).unwrap_or_default()), origin)
    };
    Ok((1..)
        .zip(entries.ok_or_else(|| about_file("it has no `timetable` list".into()))?)
        .map(line)
        .collect())
}

fn csv_lines(text: &Text) -> Result<Vec<Line>, Diagnostic> {
    let line = |record: Record| {
        let [lesson, day, period] =
            ["lesson", "day", "period"].map(|key| record.need(key).map(Cell::text));
        let room = record.get("room").map(Cell::text).unwrap_or_default();
        Ok(([lesson?, day?, period?, room], record.origin))
    };
    let headings = Headings::only(&COLUMNS);
    table::records(&table::csv_rows(text, headings), headings, &mut Vec::new())?
        .into_iter()
        .map(line)
        .collect()
}

/// Each line is a course, a room, and a day and a period from 0.
fn itc_lines(problem: &Problem, text: &Text) -> Result<Vec<Line>, Diagnostic> {
    let line = |(content, (_, origin)): (&str, (usize, Origin))| {
        let [lesson, room, day, period] = content.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(origin
                .error("expected a course, a room, a day and a period; or CSV with a heading"));
        };
        let name = |names: &[String], word: &str| {
            let missing = || {
                origin
                    .error(format!("expected a number from 0 to {}", names.len() - 1))
                    .marking(word)
            };
            word.parse().ok().and_then(|index: usize| names.get(index).cloned()).ok_or_else(missing)
        };
        let (day, period) = (name(&problem.week.days, day)?, name(&problem.week.periods, period)?);
        Ok(([lesson.to_owned(), day, period, room.to_owned()], origin))
    };
    text.content
        .split('\n')
        .zip(lines(text))
        .filter(|(content, _)| !content.trim().is_empty())
        .map(line)
        .collect()
}

/// The timetable, and an error for each entry with a name that the problem does not have. Such an
/// entry is left out, or if the name is the room's, has none.
pub(in crate::schedule) fn read(
    problem: &Problem,
    source: Source<'_>,
) -> Result<(Timetable, Vec<Diagnostic>), Diagnostic> {
    // A wrong guess at a code page shows as a name that the problem does not have.
    let text = sheets::decode(vec![source], &mut Vec::new())?.remove(0);
    let is_heading = |line: &str| {
        ["lesson", "day", "period"].iter().all(|key| line.to_lowercase().contains(key))
    };
    let lines = if text.content.trim_start().starts_with('{') {
        json_lines(&text)?
    } else if text.content.lines().take(50).any(is_heading) {
        csv_lines(&text)?
    } else {
        itc_lines(problem, &text)?
    };
    if lines.len() > MAX_MEETINGS {
        return Err(Diagnostic::about_file(
            &text.name,
            format!("there are more than {MAX_MEETINGS} meetings"),
        ));
    }
    Ok(resolve(problem, lines))
}

/// As [`read`], for entries at hand.
pub(in crate::schedule) fn of_entries(
    problem: &Problem,
    entries: &[Entry<'_>],
) -> (Timetable, Vec<Diagnostic>) {
    let line = |(line, entry): (u64, &Entry<'_>)| {
        let names = [entry.lesson, entry.day, entry.period, entry.room.unwrap_or_default()];
        let origin = Origin { file: "<timetable>".into(), line, text: names.join(" ").into() };
        (names.map(String::from), origin)
    };
    resolve(problem, (1..).zip(entries).map(line).collect())
}

fn resolve(problem: &Problem, lines: Vec<Line>) -> (Timetable, Vec<Diagnostic>) {
    let lessons = Names::new("lesson", problem.lessons.iter().map(|lesson| &lesson.name));
    let rooms = Names::new("room", problem.rooms.iter().map(|room| &room.name));
    let (week, clock) = (&problem.week, Clock::new(&problem.week));
    let (mut table, mut unknown_entries) = (Timetable::empty(problem), Vec::new());
    for ([lesson, day, period, room], origin) in lines {
        let mut complain =
            |word: &str, message: String| unknown_entries.push(origin.error(message).marking(word));
        let unknown = |what, name, names: &[String]| {
            format!("there is no {what} `{name}`{}", hint(name, names.iter().map(String::as_str)))
        };
        let found = (
            lessons.find(&lesson).map_err(|message| complain(&lesson, message)),
            clock.day(&day).ok_or_else(|| complain(&day, unknown("day", &day, &week.days))),
            clock
                .period(&period)
                .ok_or_else(|| complain(&period, unknown("period", &period, &week.periods))),
        );
        let (Ok(index), Ok(day), Ok(start)) = found else { continue };
        let is_seated = !room.is_empty() && problem.lessons[index].takes_room();
        let room = is_seated
            .then(|| rooms.find(&room).map_err(|message| complain(&room, message)).ok())
            .flatten();
        if start + problem.lessons[index].length > week.periods.len() {
            complain(&period, format!("{lesson} would run past the end of the day"));
        } else {
            table.0[index].push(Meeting { day, period: start, room });
        }
    }
    (table, unknown_entries)
}
