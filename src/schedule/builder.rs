//! Timetable problems, built in code.
//!
//! Each value here is a row of one of the tables of a file, and its methods are that table's columns.
//! So times, dates and the kinds of rule are written as in a file, and checked by the same reader.

use super::model::{Origin, Problem};
use super::read::{self, Cell, Record, Records, Section};
use super::write::VERSION;
use crate::input::Diagnostic;

/// The columns that have been given, by their keys.
#[derive(Clone, Debug, Default)]
struct Row(Vec<(&'static str, Vec<String>, Shape)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Single,
    List,
}

impl Row {
    fn set(mut self, key: &'static str, items: Vec<String>, shape: Shape) -> Self {
        self.0.retain(|(other, ..)| *other != key);
        self.0.push((key, items, shape));
        self
    }

    fn text(self, key: &'static str, text: &str) -> Self {
        self.set(key, vec![text.to_owned()], Shape::Single)
    }

    fn number(self, key: &'static str, number: u64) -> Self {
        self.text(key, &number.to_string())
    }

    fn list(self, key: &'static str, items: &[&str]) -> Self {
        self.set(key, items.iter().map(|&item| item.to_owned()).collect(), Shape::List)
    }

    /// Errors and clashes name the table, and the row's `number` in it.
    fn to_record(&self, section: Section, number: u64) -> Result<Record, Diagnostic> {
        let shown = self.0.iter().map(|(key, items, _)| format!("{key} = {}", items.join("; ")));
        let text = shown.collect::<Vec<_>>().join(", ").into();
        let origin = Origin { file: format!("<{}>", section.name()).into(), line: number, text };
        let mut record = Record { cells: Vec::new(), origin: origin.clone() };
        for (key, items, shape) in self.0.iter().cloned() {
            record.set(Cell {
                key,
                items,
                is_list: shape == Shape::List,
                origin: origin.clone(),
            })?;
        }
        Ok(record)
    }
}

/// Declares a kind of row, with a method for each of its optional columns.
macro_rules! row {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $key:ident: $value:ty => $setter:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug)]
        #[must_use]
        pub struct $name(Row);

        impl $name {
            $($(#[$doc])*
            pub fn $key(self, $key: $value) -> Self {
                Self(self.0.$setter(stringify!($key), $key))
            })*
        }
    };
}

row! {
    /// The days and periods. Times are days, periods or both: `Mon`, `5-6`, `Mon-Wed 1`.
    Week {
        /// The title of the timetable.
        name: &str => text,
        /// The names of weeks that alternate, each with these days.
        weeks: &[&str] => list,
        /// Names the periods, in place of their numbers.
        periods: &[&str] => list,
        /// The times at which nothing is held.
        breaks: &[&str] => list,
        /// For calendars: the clock times of each period, as `08:30-09:20`.
        clock: &[&str] => list,
        /// For calendars: the first and last date, as `2027-01-11..2027-03-26`.
        term: &str => text,
        /// For calendars: the dates, and ranges of them, that are left out.
        holidays: &[&str] => list,
    }
}

row! {
    /// Someone who teaches.
    Teacher {
        /// The rooms for lessons that only they teach, and that ask for none.
        home: &[&str] => list,
        /// The times at which they cannot.
        unavailable: &[&str] => list,
    }
}

row! {
    /// Students who have their lessons together.
    Group {
        /// How many they are.
        size: u64 => number,
        /// The groups that it is made of, which can have lessons side by side.
        subgroups: &[&str] => list,
        /// Ways in which it is divided that cut across each other, each as `French / Spanish`.
        divisions: &[&str] => list,
        /// The rooms for lessons that only they attend, and that ask for none.
        home: &[&str] => list,
        /// The times at which they cannot attend.
        unavailable: &[&str] => list,
    }
}

row! {
    /// A room.
    Room {
        /// How many seats it has.
        size: u64 => number,
        /// What it has that a lesson may need.
        features: &[&str] => list,
        /// The building that it is in.
        building: &str => text,
        /// The rooms that it takes up. `A / B` is either of them.
        parts: &[&str] => list,
        /// The times at which it is not free.
        unavailable: &[&str] => list,
    }
}

row! {
    /// A lesson, which meets some times a week.
    Lesson {
        /// Its name, in place of its subject and groups.
        name: &str => text,
        /// Who teaches it.
        teachers: &[&str] => list,
        /// Who attends it.
        groups: &[&str] => list,
        /// How often it meets; once by default.
        count: u64 => number,
        /// How many periods a meeting takes; one by default.
        length: u64 => number,
        /// In place of a count and a length: the lengths of its meetings, as `2+1`, or their sum.
        periods: &str => text,
        /// Of the weeks that alternate, those that it is held in; or `both`, or `any`.
        weeks: &[&str] => list,
        /// How many seats it needs; by default those of its groups.
        size: u64 => number,
        /// The features that its room must have.
        needs: &[&str] => list,
        /// The rooms that it may use. `A + B` is both at once, and `none` lets it go without.
        rooms: &[&str] => list,
        /// The times at which it may be held.
        times: &[&str] => list,
        /// Starts that are fixed, each perhaps with a room: `Tue 1 @ Hall`.
        locked: &[&str] => list,
        /// Words by which rules can select it.
        tags: &[&str] => list,
    }
}

row! {
    /// A rule, about the lessons that pass all of its filters.
    Rule {
        /// Makes it soft, at this cost for each breach.
        weight: u64 => number,
        /// Applies it to the lessons of each `teacher`, `group`, `lesson` or `subject` apart.
        each: &[&str] => list,
        /// A filter: the lessons of these names.
        lessons: &[&str] => list,
        /// A filter: the lessons of these teachers.
        teachers: &[&str] => list,
        /// A filter: the lessons of these groups.
        groups: &[&str] => list,
        /// A filter: the lessons in these subjects.
        subjects: &[&str] => list,
        /// A filter: the lessons with these tags.
        tags: &[&str] => list,
        /// The span in which it counts, such as `week` or `day`.
        per: &str => text,
        /// What it counts, such as `periods`, `meetings` or `days`.
        unit: &str => text,
        /// The least that it allows.
        min: u64 => number,
        /// The most that it allows.
        max: u64 => number,
        /// For a span: by how many periods the days of a week may be too long in all.
        extra: u64 => number,
        /// Whether a number out of bounds is one breach, `once`, or as many as it is off, `by-size`.
        charge: &str => text,
        /// The times that it is about.
        times: &[&str] => list,
        /// The rooms that it is about.
        rooms: &[&str] => list,
    }
}

impl Week {
    /// These days, each with so many periods, numbered from 1.
    pub fn new(days: &[&str], periods: u64) -> Self {
        Self(
            Row::default().number("version", VERSION).list("days", days).number("periods", periods),
        )
    }
}

impl Teacher {
    /// One of this name.
    pub fn new(name: &str) -> Self {
        Self(Row::default().text("name", name))
    }
}

impl Group {
    /// One of this name.
    pub fn new(name: &str) -> Self {
        Self(Row::default().text("name", name))
    }
}

impl Room {
    /// One of this name.
    pub fn new(name: &str) -> Self {
        Self(Row::default().text("name", name))
    }
}

impl Lesson {
    /// One in this subject.
    pub fn new(subject: &str) -> Self {
        Self(Row::default().text("subject", subject))
    }
}

impl Rule {
    /// A hard rule of this name, and of a `kind` such as `spread` or `gaps`; the manual lists them.
    pub fn new(name: &str, kind: &str) -> Self {
        Self(Row::default().text("name", name).text("kind", kind))
    }
}

/// Builds a [`Problem`]. Without any teacher, or any group, the lessons say who there is; without
/// any room, none is needed.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder(Vec<(Section, Row)>);

impl Builder {
    /// A problem with nothing in its week yet.
    pub fn new(week: Week) -> Self {
        Self(vec![(Section::Week, week.0)])
    }

    fn with(mut self, section: Section, row: Row) -> Self {
        self.0.push((section, row));
        self
    }

    /// Adds a teacher.
    pub fn teacher(self, teacher: Teacher) -> Self {
        self.with(Section::Teachers, teacher.0)
    }

    /// Adds a group.
    pub fn group(self, group: Group) -> Self {
        self.with(Section::Groups, group.0)
    }

    /// Adds a room.
    pub fn room(self, room: Room) -> Self {
        self.with(Section::Rooms, room.0)
    }

    /// Adds a lesson.
    pub fn lesson(self, lesson: Lesson) -> Self {
        self.with(Section::Lessons, lesson.0)
    }

    /// Adds a rule.
    pub fn rule(self, rule: Rule) -> Self {
        self.with(Section::Rules, rule.0)
    }

    /// The problem.
    ///
    /// # Errors
    /// Where a file that says the same would be refused.
    pub fn build(&self) -> Result<Problem, Diagnostic> {
        let mut records = Records::new("<problem>");
        for &(section, ref row) in &self.0 {
            let number = records[section].len() as u64 + 1;
            records.push(section, row.to_record(section, number)?)?;
        }
        read::problem(records)
    }
}
