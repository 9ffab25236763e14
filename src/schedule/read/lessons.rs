//! From the rows of lessons to lessons, and to the rules that their own cells imply.
//!
//! A row is one lesson for each length of its meetings, as with `2+1`, and for each week that it is held in.

use std::collections::BTreeMap;
use std::ops::Range;

use super::build::Builder;
use super::names::{Names, folded, hint};
use super::people::attending;
use super::record::{Cell, Record};
use super::times::Fit;
use crate::input::Diagnostic;
use crate::schedule::model::{Lesson, MAX_NUMBER};
use crate::schedule::rule::{Bounds, Kind, Window};

/// What rules select a lesson by.
#[derive(Clone)]
pub(super) struct Label {
    pub row: usize,
    pub subject: usize,
    pub tags: Vec<usize>,
    /// The one of the weeks that alternate that it keeps to.
    pub week: Option<usize>,
}

/// What users call lessons by.
pub(super) struct Roll {
    pub names: Names,
    /// By name.
    meanings: Vec<Vec<usize>>,
    /// By row: its lessons, and its name.
    pub rows: Vec<Range<usize>>,
    pub titles: Vec<String>,
}

impl Roll {
    pub fn new() -> Self {
        Self {
            names: Names::empty("lesson"),
            meanings: Vec::new(),
            rows: Vec::new(),
            titles: Vec::new(),
        }
    }

    pub fn resolve(&self, cell: &Cell) -> Result<Vec<usize>, Diagnostic> {
        Ok(cell
            .resolve(&self.names)?
            .into_iter()
            .flat_map(|name| self.meanings[name].clone())
            .collect())
    }

    fn add(&mut self, name: &str, lessons: Range<usize>) {
        let index = self.names.find_or_push(name);
        self.meanings.resize(self.names.list.len(), Vec::new());
        self.meanings[index].extend(lessons);
    }
}

/// The cell, if it is written as `2+1`.
fn split(record: &Record) -> Option<&Cell> {
    ["count", "periods"]
        .iter()
        .filter_map(|key| record.get(key))
        .find(|cell| cell.text().trim_start_matches('+').contains('+'))
}

/// How many meetings there are of each length.
fn meetings(record: &Record, periods_a_day: usize) -> Result<BTreeMap<usize, usize>, Diagnostic> {
    let (length, mut counts) = (record.number("length")?.unwrap_or(1) as usize, BTreeMap::new());
    let check =
        |length: usize, cell: Option<&Cell>| match cell {
            Some(cell) if !(1..=periods_a_day).contains(&length) => Err(cell
                .error("", format!("a length is from 1 to {periods_a_day}, the periods of a day"))),
            _ => Ok(length),
        };
    check(length, record.get("length"))?;
    if let (Some(_), Some(cell)) = (record.get("count"), record.get("periods")) {
        return Err(
            cell.error("", "give the `count` of meetings or their `periods` in all, not both")
        );
    } else if let Some(cell) = split(record) {
        if length > 1 {
            return Err(cell.error(
                "",
                format!("`{}` gives the lengths, so there can be no `length` too", cell.text()),
            ));
        }
        for part in cell.text().split('+') {
            let part = Cell { items: vec![part.trim().to_owned()], ..cell.clone() };
            *counts.entry(check(part.number()? as usize, Some(cell))?).or_default() += 1;
        }
    } else if let Some(periods) = record.number("periods")? {
        let (whole, rest) = (periods as usize / length, periods as usize % length);
        counts.extend(
            (whole > 0 || rest == 0)
                .then_some((length, whole))
                .into_iter()
                .chain((rest > 0).then_some((rest, 1))),
        );
    } else {
        counts.insert(length, record.number("count")?.unwrap_or(1) as usize);
    }
    Ok(counts)
}

impl Builder {
    pub(super) fn add_lessons(&mut self, records: &[Record]) -> Result<(), Diagnostic> {
        let mut users = BTreeMap::<_, Vec<_>>::new();
        for (record, cell) in
            records.iter().filter_map(|record| Some((record, record.get("name")?)))
        {
            let (groups, others) = (
                record.get("groups").map(|cell| folded(&cell.text())),
                users.entry(folded(&cell.text())).or_default(),
            );
            if others.contains(&groups) {
                return Err(cell
                    .error(&cell.text(), format!("there is already a lesson `{}`", cell.text())));
            }
            others.push(groups);
        }
        records.iter().try_for_each(|record| {
            let is_shared =
                record.get("name").is_some_and(|cell| users[&folded(&cell.text())].len() > 1);
            self.add_row(record, is_shared)
        })
    }

    /// A name that `is_shared` with other groups' lessons means them all, and each is told by its groups.
    fn add_row(&mut self, record: &Record, is_shared: bool) -> Result<(), Diagnostic> {
        let lesson = self.lesson(record)?;
        let title = if record.get("name").is_some() && !is_shared {
            record.declare(&mut self.lessons.names)?
        } else {
            let groups: Vec<_> =
                lesson.groups.iter().map(|&group| &self.groups.list[group][..]).collect();
            let stem = record.get("name").map_or_else(|| lesson.subject.clone(), Cell::text);
            self.lessons.names.unused(format!("{stem} {}", groups.join("+")).trim_end())
        };
        let (counts, weeks) =
            (meetings(record, self.problem.week.periods.len())?, self.weeks(record)?);
        let row =
            self.problem.lessons.len()..self.problem.lessons.len() + counts.len() * weeks.len();
        self.lessons.add(&title, row.clone());
        if is_shared && !lesson.groups.is_empty() {
            self.lessons.add(&record.need("name")?.text(), row.clone());
        }
        let tags = record.list("tags").into_iter().map(|tag| self.tags.find_or_push(tag)).collect();
        let label = Label {
            row: self.lessons.rows.len(),
            subject: self.subjects.find_or_push(&lesson.subject),
            tags,
            week: None,
        };
        for (&week, (&length, &count)) in
            weeks.iter().flat_map(|week| counts.iter().rev().map(move |part| (week, part)))
        {
            let mut name = title.clone();
            if row.len() > 1 {
                let size = (counts.len() > 1).then(|| {
                    if length == 1 { "single".to_owned() } else { format!("{length} periods") }
                });
                let week = week
                    .filter(|_| weeks.len() > 1)
                    .map(|week| format!("week {}", self.problem.week.weeks[week]));
                name = self.lessons.names.unused(&format!(
                    "{title} ({})",
                    size.into_iter().chain(week).collect::<Vec<_>>().join(" in ")
                ));
                self.lessons.add(&name, self.labels.len()..self.labels.len() + 1);
            }
            self.labels.push(Label { week, ..label.clone() });
            self.problem.lessons.push(Lesson { name, count, length, ..lesson.clone() });
        }
        self.lessons.rows.push(row);
        self.lessons.titles.push(title);
        Ok(())
    }

    /// What all lessons of the row have in common.
    fn lesson(&self, record: &Record) -> Result<Lesson, Diagnostic> {
        let resolve =
            |key, names| record.get(key).map_or(Ok(Vec::new()), |cell| attending(cell, names));
        let (mut parties, mut groups) =
            (resolve("teachers", &self.teachers)?, resolve("groups", &self.groups)?);
        groups.dedup();
        parties.extend(groups.iter().flat_map(|&group| &self.problem.groups[group].parties));
        let size = record
            .number("size")?
            .unwrap_or_else(|| groups.iter().map(|&group| self.group_sizes[group]).sum());
        Ok(Lesson {
            subject: record.get("subject").map_or_else(|| record.need("name"), Ok)?.text(),
            parties,
            groups,
            size: size.min(MAX_NUMBER),
            seating: self.rooms.seating(record),
            origin: record.origin.clone(),
            ..Lesson::default()
        })
    }

    /// The weeks that the row has its meetings in; `None` is for meetings in any.
    fn weeks(&self, record: &Record) -> Result<Vec<Option<usize>>, Diagnostic> {
        let names = Names::new("week", &self.problem.week.weeks);
        let every = (0..names.list.len()).map(Some).collect();
        let Some(cell) = record.get("weeks") else {
            return Ok(if self.is_weekly { every } else { vec![None] });
        };
        match &folded(&cell.text())[..] {
            _ if names.list.is_empty() => {
                Err(cell
                    .error("", "no weeks alternate here; give the week table `weeks`, as `A; B`"))
            }
            "both" | "all" | "every" => Ok(every),
            "any" | "either" => Ok(vec![None]),
            _ => {
                let choices = names.list.iter().map(String::as_str).chain(["both", "any"]);
                let unknown = |name| {
                    cell.error(
                        name,
                        format!("there is no week `{name}`{}", hint(name, choices.clone())),
                    )
                };
                let week = |name| {
                    names
                        .get(name)
                        .map(|week| vec![week])
                        .or_else(|| names.joined(name))
                        .ok_or_else(|| unknown(name))
                };
                let weeks = cell.list().into_iter().map(week).collect::<Result<Vec<_>, _>>()?;
                Ok(crate::util::sorted(weeks.concat()).into_iter().map(Some).collect())
            }
        }
    }

    /// What a row's own cells ask of its times.
    pub(super) fn add_demands(&mut self, row: usize, record: &Record) -> Result<(), Diagnostic> {
        let (lessons, week) =
            (self.lessons.rows[row].clone().collect::<Vec<_>>(), &self.problem.week);
        let mut demands = Vec::new();
        for part in lessons.chunk_by(|&a, &b| self.labels[a].week == self.labels[b].week) {
            if let Some(own) = self.labels[part[0]].week {
                demands.push((
                    &record.origin,
                    format!("has meetings in week {}", week.weeks[own]),
                    part.to_vec(),
                    Kind::Times(week.of_week(own)),
                ));
            }
            if let Some(cell) =
                split(record).filter(|_| self.problem.meetings(part) <= week.days_per_week())
            {
                let kind = Kind::Spread { unit: Window::Day, bounds: Bounds::at_least(1) };
                demands.push((
                    &cell.origin,
                    format!("is split into {}, on different days", cell.text()),
                    part.to_vec(),
                    kind,
                ));
            }
        }
        for &first in lessons
            .iter()
            .filter(|&&lesson| self.labels[lesson].week == self.labels[lessons[0]].week)
        {
            let copies: Vec<_> = lessons
                .iter()
                .copied()
                .filter(|&l| self.problem.lessons[l].length == self.problem.lessons[first].length)
                .collect();
            let kind = Kind::Together(Window::SlotOfWeek(week.days_per_week()));
            demands.extend((copies.len() > 1).then(|| {
                (&record.origin, "has the same times in each of its weeks".to_owned(), copies, kind)
            }));
        }
        if let Some(cell) = record.get("times") {
            let kind = Kind::Times(self.clock.times(cell, Fit::Within)?);
            demands.push((
                &cell.origin,
                format!("is held only on {}", cell.text()),
                lessons.clone(),
                kind,
            ));
        }
        for (cell, text) in record
            .get("locked")
            .iter()
            .flat_map(|&cell| cell.list().into_iter().map(move |text| (cell, text)))
        {
            let locks = self.locks(&lessons, cell, text)?.into_iter();
            demands.extend(
                locks.map(|kind| {
                    (&cell.origin, format!("is locked to {text}"), lessons.clone(), kind)
                }),
            );
        }
        for (origin, what, lessons, kind) in demands {
            self.problem.require(
                format!("{} {what}", self.lessons.titles[row]),
                origin,
                lessons,
                kind,
            );
        }
        Ok(())
    }

    /// `Tue 1 @ Hall`. A day that is in several weeks means that of each week that the lessons keep to.
    fn locks(&self, lessons: &[usize], cell: &Cell, text: &str) -> Result<Vec<Kind>, Diagnostic> {
        let (when, room) = text
            .split_once('@')
            .map_or((text, None), |(when, room)| (when.trim(), Some(room.trim())));
        let mut moments = self.clock.moments(when).map_err(|message| cell.error(when, message))?;
        let room = room
            .map(|name| self.rooms.find(name).map_err(|message| cell.error(name, message)))
            .transpose()?;
        if moments.len() > 1 {
            let week = |day: usize| Some(day / self.problem.week.days_per_week());
            moments.retain(|&(day, _)| {
                lessons.iter().any(|&lesson| self.labels[lesson].week == week(day))
            });
        }
        if moments.is_empty() {
            return Err(cell.error(
                when,
                format!("`{when}` is in several weeks; name one, or give the lesson `weeks`"),
            ));
        }
        Ok(moments.into_iter().map(|(day, period)| Kind::Fixed { day, period, room }).collect())
    }
}
