//! From records to the model, in order: the week, who and what there is, the lessons, and the rules.

use super::lessons::{Label, Roll};
use super::names::Names;
use super::record::{Cell, Record, Records, Section};
use super::rooms::Directory;
use super::times::{Clock, Fit};
use super::{doubts, week};
use crate::input::Diagnostic;
use crate::schedule::model::{Problem, Times};
use crate::schedule::rule::Kind;
use crate::util::{counted, sorted};

const VERSION: u64 = 1;

pub(super) struct Builder {
    pub problem: Problem,
    pub clock: Clock,
    /// Whether counts and rules are for each of the weeks that alternate, and not for all together.
    pub is_weekly: bool,
    /// A teacher's number is also that of the party.
    pub teachers: Names,
    pub groups: Names,
    pub group_sizes: Vec<u64>,
    pub rooms: Directory,
    pub lessons: Roll,
    pub subjects: Names,
    pub tags: Names,
    /// By lesson.
    pub labels: Vec<Label>,
    /// By party, when it is there.
    pub presence: Vec<Times>,
    /// The week without its breaks.
    pub working: Times,
    /// Of lessons in all constraints of rules together.
    pub memberships: usize,
}

pub(in crate::schedule) fn problem(records: Records) -> Result<Problem, Diagnostic> {
    let mut builder = build(&records)?;
    let doubts = doubts::find(&builder, &records);
    builder.problem.warnings.extend(doubts);
    Ok(Problem { records: Some(records.into()), ..builder.problem })
}

/// Without a look for what the user may not have meant.
pub(super) fn build(records: &Records) -> Result<Builder, Diagnostic> {
    let about_file = |message| Diagnostic::about_file(&records.file, message);
    let settings = match &records[Section::Week] {
        [] => {
            return Err(about_file(
                "there is no `week` table, with the days and periods".to_owned(),
            ));
        }
        [only] => only,
        [_, second, ..] => return Err(second.origin.error("the week is given twice")),
    };
    if let Some(cell) = settings.get("version").filter(|cell| cell.number() != Ok(VERSION)) {
        return Err(
            cell.error(&cell.text(), format!("this release reads version {VERSION} of the format"))
        );
    }
    if records[Section::Lessons].is_empty() {
        return Err(about_file("there are no lessons".to_owned()));
    }
    let mut builder = Builder::new(settings, records.warnings.clone())?;
    builder.declare_people(records)?;
    builder.declare_rooms(records)?;
    builder.add_lessons(&records[Section::Lessons])?;
    builder.problem.enrol();
    builder.problem.oversize().map_or(Ok(()), |message| Err(about_file(message)))?;
    builder.add_absences(settings, records)?;
    for (row, record) in records[Section::Lessons].iter().enumerate() {
        builder.add_demands(row, record)?;
        builder.lessons.rows[row]
            .clone()
            .try_for_each(|lesson| builder.demand_rooms(lesson, record, records))?;
    }
    records[Section::Rules].iter().try_for_each(|record| builder.add_rule(record))?;
    builder.add_capacity();
    Ok(builder)
}

impl Builder {
    fn new(settings: &Record, mut warnings: Vec<Diagnostic>) -> Result<Self, Diagnostic> {
        let week = week::read(settings, &mut warnings)?;
        let name = settings.get("name").map_or_else(|| "Timetable".to_owned(), Cell::text);
        Ok(Self {
            clock: Clock::new(&week),
            is_weekly: settings.get("weeks").is_some() && !week.weeks.is_empty(),
            teachers: Names::empty("teacher"),
            groups: Names::empty("group"),
            group_sizes: Vec::new(),
            rooms: Directory::new(),
            lessons: Roll::new(),
            subjects: Names::empty("subject"),
            tags: Names::empty("tag"),
            labels: Vec::new(),
            presence: Vec::new(),
            working: week.always(),
            memberships: 0,
            problem: Problem { name, week, warnings, ..Problem::default() },
        })
    }

    /// Breaks, and the times at which teachers, groups and rooms are not available.
    fn add_absences(&mut self, settings: &Record, records: &Records) -> Result<(), Diagnostic> {
        let always = self.problem.week.always();
        if let Some(cell) = settings.get("breaks") {
            self.working = always.clone().without(&self.clock.times(cell, Fit::Touching)?);
            let (name, all) = (
                format!("there is a break on {}", cell.text()),
                (0..self.problem.lessons.len()).collect(),
            );
            self.problem.require(name, &cell.origin, all, Kind::Times(self.working.clone()));
        }
        self.presence = vec![self.working.clone(); self.problem.parties.len()];
        for section in [Section::Teachers, Section::Groups, Section::Rooms] {
            for (index, record) in records[section].iter().enumerate() {
                for cell in ["unavailable", "available"].iter().filter_map(|key| record.get(key)) {
                    let (state, there) = match cell.key {
                        "available" => ("available only", self.clock.times(cell, Fit::Within)?),
                        _ => (
                            "unavailable",
                            always.clone().without(&self.clock.times(cell, Fit::Touching)?),
                        ),
                    };
                    let name =
                        format!("{} is {state} on {}", record.need("name")?.text(), cell.text());
                    self.problem.add_rule(name, None, &cell.origin);
                    match section {
                        Section::Teachers => self.confine(&[index], there),
                        Section::Groups => {
                            self.confine(&self.problem.groups[index].parties.clone(), there);
                        }
                        _ => self.close(
                            &self.rooms.meanings[index].clone(),
                            &always.clone().without(&there),
                        ),
                    }
                }
            }
        }
        Ok(())
    }

    /// Applies the latest rule: the parties have lessons only at these times.
    fn confine(&mut self, parties: &[usize], times: Times) {
        parties.iter().for_each(|&party| self.presence[party].keep(&times));
        let lessons =
            parties.iter().flat_map(|&party| self.problem.parties[party].lessons.iter().copied());
        self.problem.apply(String::new(), sorted(lessons.collect()), Kind::Times(times));
    }

    /// Applies the latest rule: nothing is held in these rooms at these times.
    pub fn close(&mut self, rooms: &[usize], times: &Times) {
        for &room in rooms {
            let subject = if rooms.len() > 1 {
                format!("room {}", self.problem.rooms[room].name)
            } else {
                String::new()
            };
            let all = (0..self.problem.lessons.len()).collect();
            self.problem.apply(subject, all, Kind::Closed { room, times: times.clone() });
        }
    }

    /// A lesson must fit its room, unless a rule says what it costs if it does not.
    fn add_capacity(&mut self) {
        let mut is_ruled = vec![false; self.problem.lessons.len()];
        let ruled = self.problem.constraints.iter().filter(|c| matches!(*c.kind, Kind::Capacity));
        ruled
            .flat_map(|constraint| &constraint.lessons)
            .for_each(|&lesson| is_ruled[lesson] = true);
        let smallest = self.problem.rooms.iter().map(|room| room.size).min();
        for index in (0..is_ruled.len()).filter(|&index| !is_ruled[index]) {
            let lesson = &self.problem.lessons[index];
            if lesson.takes_room() && Some(lesson.size) > smallest {
                let name = format!("{} needs {}", lesson.name, counted(lesson.size, "seat"));
                self.problem.require(name, &lesson.origin.clone(), vec![index], Kind::Capacity);
            }
        }
    }
}
