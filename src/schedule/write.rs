//! The ways to give out a timetable.

mod calendar;
mod fet;
mod grid;
mod html;
mod report;
mod summary;
mod workbook;

use std::path::Path;

pub use grid::{By, View};
pub use report::{Breach, Case, Cause, Missing, Move, Report};
pub(super) use workbook::heading;

use super::Unsuited;
use super::model::{Meeting, Problem};
use super::outcome::Outcome;
use super::read::date_range;
use crate::util::markup::to_csv;

/// Of timetables in JSON, and in CSV with these columns.
pub(super) const VERSION: u64 = 1;
pub(super) const COLUMNS: [&str; 8] =
    ["lesson", "day", "period", "room", "length", "subject", "teachers", "groups"];

/// A form in which a timetable can be given out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Grids and the score, for a terminal.
    Text,
    /// The [`Report`], as JSON.
    Json,
    /// A row for each meeting.
    Csv,
    /// The lines of ITC-2007.
    Itc,
    /// A page with every grid.
    Html,
    /// iCalendar, which needs the clock times and the dates of the term.
    Calendar,
    /// The file of FET that the problem came from, with every activity locked.
    Fet,
    /// An Excel workbook with every grid. It is no text, and so only for [`Outcome::to_bytes`].
    Workbook,
}

impl Format {
    const EXTENSIONS: [(&str, Self); 9] = [
        ("txt", Self::Text),
        ("json", Self::Json),
        ("csv", Self::Csv),
        ("sol", Self::Itc),
        ("html", Self::Html),
        ("htm", Self::Html),
        ("ics", Self::Calendar),
        ("fet", Self::Fet),
        ("xlsx", Self::Workbook),
    ];

    /// The format that a file's name asks for.
    ///
    /// # Errors
    /// If it asks for none, or the problem cannot be written in it.
    pub fn for_file(path: &Path, problem: &Problem) -> Result<Self, Unsuited> {
        let extension = path.extension().unwrap_or_default();
        let known = Self::EXTENSIONS.iter().find(|known| extension.eq_ignore_ascii_case(known.0));
        let Some(&(_, format)) = known else {
            let endings = ".html, .xlsx, .csv, .ics, .json, .fet, .sol or .txt";
            return Err(Unsuited(format!("{} must end in {endings}", path.display())));
        };
        format.ensure_suits(problem).map(|()| format)
    }

    fn ensure_suits(self, problem: &Problem) -> Result<(), Unsuited> {
        let mut names =
            problem.lessons.iter().map(|l| &l.name).chain(problem.rooms.iter().map(|r| &r.name));
        if self == Self::Itc
            && let Some(name) = names.find(|name| name.contains(char::is_whitespace))
        {
            let message = format!("ITC lines cannot hold the name `{name}`, which has a space");
            return Err(Unsuited(message));
        }
        if self == Self::Fet && problem.fet.is_none() {
            return Err(Unsuited(
                "only a problem from a .fet file can be written as one".to_owned(),
            ));
        }
        if self == Self::Calendar {
            calendar::dates(&problem.week).map_err(Unsuited)?;
        }
        Ok(())
    }
}

/// Excel takes CSV for UTF-8 only if it starts with a byte-order mark. Plain ASCII needs none.
pub(super) fn for_spreadsheets(rows: &[Vec<String>]) -> String {
    let text = to_csv(rows);
    if text.is_ascii() { text } else { format!("\u{FEFF}{text}") }
}

impl Problem {
    /// Sets the dates of the term, as `2027-01-11..2027-03-26`.
    ///
    /// # Errors
    /// If that is no range of dates.
    pub fn set_term(&mut self, text: &str) -> Result<(), Unsuited> {
        date_range(text).map(|term| self.week.term = Some(term)).map_err(Unsuited)
    }
}

impl Outcome<'_> {
    /// The heading, and a row for each meeting.
    fn rows(&self, view: &grid::Selection) -> Vec<Vec<String>> {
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
        [COLUMNS.map(String::from).to_vec()]
            .into_iter()
            .chain(view.entries(self).iter().map(row))
            .collect()
    }

    /// The content of a file, in any format.
    ///
    /// # Errors
    /// As [`render`](Self::render).
    pub fn to_bytes(&self, format: Format, view: &View) -> Result<Vec<u8>, Unsuited> {
        match format {
            Format::Workbook => workbook::write(self, &view.select(self.problem)?)
                .map_err(|error| Unsuited(error.to_string())),
            _ => self.render(format, view).map(String::into_bytes),
        }
    }

    /// The text of a file.
    ///
    /// # Errors
    /// If the problem cannot be written in the format, or has no group, teacher or room that the
    /// view names.
    pub fn render(&self, format: Format, view: &View) -> Result<String, Unsuited> {
        format.ensure_suits(self.problem)?;
        let view = &view.select(self.problem)?;
        let problem = self.problem;
        let line = |&(meeting, lesson): &(Meeting, usize)| {
            let room = meeting.room.map_or("-", |room| &problem.rooms[room].name);
            format!("{} {room} {} {}\n", problem.lessons[lesson].name, meeting.day, meeting.period)
        };
        let shown = view.entries(self);
        Ok(match format {
            Format::Text => grid::to_text(self, view) + &self.summary(),
            Format::Json => {
                serde_json::to_string_pretty(&self.report_on(view))
                    .map_err(|error| Unsuited(error.to_string()))?
                    + "\n"
            }
            Format::Csv => for_spreadsheets(&self.rows(view)),
            Format::Workbook => return Err(Unsuited("a workbook is no text".to_owned())),
            Format::Itc => shown.iter().map(line).collect(),
            Format::Html => html::page(self, view),
            Format::Fet => {
                problem.fet.as_ref().map(|original| fet::write(self, original)).unwrap_or_default()
            }
            Format::Calendar => calendar::write(self, &shown),
        })
    }
}
