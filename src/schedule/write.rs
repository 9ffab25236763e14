//! The ways to give out a timetable.

mod calendar;
mod grid;
mod html;
mod report;

use std::path::Path;

pub(crate) use grid::View;

use super::model::{Meeting, Problem};
use super::outcome::Outcome;
use super::read::date_range;
use crate::util::markup::to_csv;

/// Of timetables in JSON, and in CSV with these columns.
pub(super) const VERSION: u64 = 1;
pub(super) const COLUMNS: [&str; 8] =
    ["lesson", "day", "period", "room", "length", "subject", "teachers", "groups"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
    Itc,
    Html,
    Calendar,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 7] = [
        ("txt", Self::Text),
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("sol", Self::Itc),
        ("html", Self::Html),
        ("htm", Self::Html),
        ("ics", Self::Calendar),
    ];

    /// The format that a file's name asks for, if the problem can be written in it.
    pub fn for_file(path: &Path, problem: &Problem) -> Result<Self, String> {
        let extension = path.extension().unwrap_or_default();
        let known = Self::EXTENSIONS.iter().find(|known| extension.eq_ignore_ascii_case(known.0));
        let unknown =
            || format!("{} must end in .html, .csv, .ics, .json, .sol or .txt", path.display());
        let format = known.ok_or_else(unknown)?.1;
        let mut names =
            problem.lessons.iter().map(|l| &l.name).chain(problem.rooms.iter().map(|r| &r.name));
        if format == Self::Itc
            && let Some(name) = names.find(|name| name.contains(char::is_whitespace))
        {
            return Err(format!("ITC lines cannot hold the name `{name}`, which has a space"));
        }
        if format == Self::Calendar {
            calendar::dates(&problem.week)?;
        }
        Ok(format)
    }
}

impl Problem {
    /// Sets the dates of the term, as `2027-01-11..2027-03-26`.
    pub(crate) fn set_term(&mut self, text: &str) -> Result<(), String> {
        date_range(text).map(|term| self.week.term = Some(term))
    }
}

impl Outcome<'_> {
    /// `format` comes from [`Format::for_file`].
    pub(crate) fn render(&self, format: Format, view: &View) -> String {
        let problem = self.problem;
        let row = |&(meeting, lesson): &(Meeting, usize)| {
            let entry = self.entry(meeting, lesson);
            let own = [entry.lesson, entry.day, entry.period, entry.room.unwrap_or_default()]
                .map(String::from);
            let subject = problem.lessons[lesson].subject.clone();
            [
                own,
                [
                    entry.length.to_string(),
                    subject,
                    entry.teachers.join("; "),
                    entry.groups.join("; "),
                ],
            ]
            .concat()
        };
        let line = |&(meeting, lesson): &(Meeting, usize)| {
            let room = meeting.room.map_or("-", |room| &problem.rooms[room].name);
            format!("{} {room} {} {}\n", problem.lessons[lesson].name, meeting.day, meeting.period)
        };
        let shown = view.entries(self);
        match format {
            Format::Text => grid::to_text(self, view) + &self.report(),
            Format::Json => format!("{:#}\n", serde_json::Value::from(self.to_json(view))),
            Format::Csv => {
                let heading = COLUMNS.map(String::from).to_vec();
                to_csv(&[heading].into_iter().chain(shown.iter().map(row)).collect::<Vec<_>>())
            }
            Format::Itc => shown.iter().map(line).collect(),
            Format::Html => html::page(self, view),
            Format::Calendar => calendar::write(self, &shown),
        }
    }
}
