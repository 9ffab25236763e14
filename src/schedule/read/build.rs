//! From records to the model: the people, rooms and lessons, and the rules that their own cells imply.

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;

use super::names::Names;
use super::record::{Cell, Record, Records, Section};
use super::rooms::Directory;
use super::times::Clock;
use crate::input::Diagnostic;
use crate::schedule::model::{Group, Lesson, Party, Problem, Times};
use crate::schedule::rule::Kind;
use crate::util::sorted;

const VERSION: u64 = 1;

pub(super) struct Builder {
    pub problem: Problem,
    pub clock: Clock,
    /// A teacher's number is also that of the party.
    pub teachers: Names,
    pub groups: Names,
    pub rooms: Directory,
    pub lessons: Names,
    pub subjects: Names,
    pub tags: Names,
    /// By lesson, its subject and its tags.
    pub labels: Vec<(usize, Vec<usize>)>,
    /// By party, when it is there.
    pub presence: Vec<Times>,
    /// The week without its breaks.
    pub working: Times,
    group_sizes: Vec<u64>,
}

pub(in crate::schedule) fn problem(records: &Records) -> Result<Problem, Diagnostic> {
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
    let mut builder = Builder::new(settings)?;
    builder.declare(records)?;
    records[Section::Lessons].iter().try_for_each(|record| builder.add_lesson(record))?;
    builder.problem.enrol();
    builder.problem.oversize().map_or(Ok(()), |message| Err(about_file(message)))?;
    builder.add_absences(settings, records)?;
    for (index, record) in records[Section::Lessons].iter().enumerate() {
        builder.add_demands(index, record)?;
        builder.demand_rooms(index, records)?;
    }
    records[Section::Rules].iter().try_for_each(|record| builder.add_rule(record))?;
    builder.add_capacity(&records[Section::Lessons]);
    builder.problem.warnings.clone_from(&records.warnings);
    Ok(builder.problem)
}

impl Builder {
    fn new(settings: &Record) -> Result<Self, Diagnostic> {
        let week = super::week::read(settings, &mut Vec::new())?;
        let [teachers, groups, lessons, subjects, tags] =
            ["teacher", "group", "lesson", "subject", "tag"].map(Names::empty);
        let (labels, presence, group_sizes) = Default::default();
        let name = settings.get("name").map_or_else(|| "Timetable".to_owned(), Cell::text);
        let (clock, working) = (Clock::new(&week), week.always());
        let problem = Problem { name, week, ..Problem::default() };
        Ok(Self {
            problem,
            clock,
            teachers,
            groups,
            rooms: Directory::new(),
            lessons,
            subjects,
            tags,
            labels,
            presence,
            working,
            group_sizes,
        })
    }

    /// Where there is no table of teachers, or of groups, the lessons say who there is.
    fn declare(&mut self, records: &Records) -> Result<(), Diagnostic> {
        for (section, names) in
            [(Section::Teachers, &mut self.teachers), (Section::Groups, &mut self.groups)]
        {
            records[section].iter().try_for_each(|record| record.declare(names).map(drop))?;
            for record in records[Section::Lessons].iter().filter(|_| records[section].is_empty()) {
                record
                    .list(section.name())
                    .into_iter()
                    .for_each(|name| _ = names.find_or_push(name));
            }
        }
        let party =
            |name: &String| Party { name: name.clone(), is_teacher: true, lessons: Vec::new() };
        self.problem.parties = self.teachers.list.iter().map(party).collect();
        self.nest_groups(&records[Section::Groups])?;
        self.declare_rooms(records)
    }

    /// A group with no subgroups is a party; any other is made of those of its subgroups.
    fn nest_groups(&mut self, records: &[Record]) -> Result<(), Diagnostic> {
        let mut inside = DiGraphMap::<usize, ()>::new();
        for (group, record) in records.iter().enumerate() {
            for name in
                record.get("subgroups").map(|cell| cell.names(&self.groups)).unwrap_or_default()
            {
                inside.add_edge(self.groups.find_or_push(name), group, ());
            }
        }
        (0..self.groups.list.len()).for_each(|group| _ = inside.add_node(group));
        let order = toposort(&inside, None).map_err(|cycle| {
            records[cycle.node_id()].origin.error("this group is among its own subgroups")
        })?;
        let mut party_sizes = Vec::new();
        for (index, name) in self.groups.list.iter().enumerate() {
            let is_leaf = inside.neighbors_directed(index, petgraph::Incoming).next().is_none();
            let parties = Vec::from_iter(is_leaf.then_some(self.problem.parties.len()));
            let size =
                records.get(index).map(|record| record.number("size")).transpose()?.flatten();
            if is_leaf {
                self.problem.parties.push(Party {
                    name: name.clone(),
                    is_teacher: false,
                    lessons: Vec::new(),
                });
                party_sizes.push(size.unwrap_or(0));
            }
            let is_subgroup = inside.neighbors(index).next().is_some();
            self.problem.groups.push(Group { name: name.clone(), parties, is_subgroup });
            self.group_sizes.push(size.unwrap_or(0));
        }
        for group in order {
            let parties = sorted(std::mem::take(&mut self.problem.groups[group].parties));
            inside
                .neighbors(group)
                .for_each(|outer| self.problem.groups[outer].parties.extend(&parties));
            if self.group_sizes[group] == 0 {
                self.group_sizes[group] =
                    parties.iter().map(|p| party_sizes[p - self.teachers.list.len()]).sum();
            }
            self.problem.groups[group].parties = parties;
        }
        Ok(())
    }

    fn add_lesson(&mut self, record: &Record) -> Result<(), Diagnostic> {
        let resolve =
            |key, names| record.get(key).map_or(Ok(Vec::new()), |cell| cell.resolve(names));
        let (mut parties, mut groups) =
            (resolve("teachers", &self.teachers)?, resolve("groups", &self.groups)?);
        groups.dedup();
        parties.extend(groups.iter().flat_map(|&group| &self.problem.groups[group].parties));
        let subject = record.get("subject").map_or_else(|| record.need("name"), Ok)?.text();
        let name = if record.get("name").is_some() {
            record.declare(&mut self.lessons)?
        } else {
            let attending: Vec<_> =
                groups.iter().map(|&group| &self.groups.list[group][..]).collect();
            let stem = format!("{subject} {}", attending.join("+")).trim_end().to_owned();
            let (mut name, mut copies) = (stem.clone(), 1);
            while self.lessons.declare(&name).is_err() {
                copies += 1;
                name = format!("{stem} ({copies})");
            }
            name
        };
        let [count, length] =
            ["count", "length"].map(|key| record.number(key).map(|n| n.unwrap_or(1) as usize));
        let (count, length, periods) = (count?, length?, self.problem.week.periods.len());
        if !(1..=periods).contains(&length) {
            return Err(record
                .need("length")?
                .error("", format!("a length is from 1 to {periods}, the periods of a day")));
        }
        let size = record
            .number("size")?
            .unwrap_or_else(|| groups.iter().map(|&g| self.group_sizes[g]).sum());
        let seating = self.rooms.seating(record);
        let tags = record.list("tags").into_iter().map(|tag| self.tags.find_or_push(tag)).collect();
        self.labels.push((self.subjects.find_or_push(&subject), tags));
        let (size, origin) = (size.min(crate::schedule::model::MAX_NUMBER), record.origin.clone());
        self.problem.lessons.push(Lesson {
            name,
            subject,
            parties,
            groups,
            count,
            length,
            size,
            seating,
            origin,
        });
        Ok(())
    }

    /// Breaks, and the times at which teachers, groups and rooms are unavailable.
    fn add_absences(&mut self, settings: &Record, records: &Records) -> Result<(), Diagnostic> {
        let (all, always): (Vec<_>, _) =
            ((0..self.problem.lessons.len()).collect(), self.problem.week.always());
        if let Some(cell) = settings.get("breaks") {
            self.working =
                always.clone().without(&self.clock.times(cell, super::times::Fit::Touching)?);
            let name = format!("there is a break on {}", cell.text());
            self.problem.require(
                name,
                &cell.origin,
                all.clone(),
                Kind::Times(self.working.clone()),
            );
        }
        self.presence = vec![self.working.clone(); self.problem.parties.len()];
        for section in [Section::Teachers, Section::Groups, Section::Rooms] {
            for (index, record) in records[section].iter().enumerate() {
                let Some(cell) = record.get("unavailable") else { continue };
                let times = self.clock.times(cell, super::times::Fit::Touching)?;
                let name =
                    format!("{} is unavailable on {}", record.need("name")?.text(), cell.text());
                let parties = match section {
                    Section::Teachers => vec![index],
                    Section::Groups => self.problem.groups[index].parties.clone(),
                    _ => {
                        self.problem.add_rule(name, None, &cell.origin);
                        self.close(&self.rooms.meanings[index].clone(), &times);
                        continue;
                    }
                };
                let there = always.clone().without(&times);
                parties.iter().for_each(|&party| self.presence[party].keep(&there));
                let lessons = self.lessons_of(&parties);
                self.problem.require(name, &cell.origin, lessons, Kind::Times(there));
            }
        }
        Ok(())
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

    pub fn lessons_of(&self, parties: &[usize]) -> Vec<usize> {
        sorted(
            parties
                .iter()
                .flat_map(|&party| self.problem.parties[party].lessons.iter().copied())
                .collect(),
        )
    }

    /// What a lesson's own cells ask for.
    fn add_demands(&mut self, index: usize, record: &Record) -> Result<(), Diagnostic> {
        let mut demands = Vec::new();
        if let Some(cell) = record.get("times") {
            demands.push((
                cell,
                format!("is held only on {}", cell.text()),
                Kind::Times(self.clock.times(cell, super::times::Fit::Touching)?),
            ));
        }
        for (cell, text) in record
            .get("locked")
            .iter()
            .flat_map(|&cell| cell.list().into_iter().map(move |t| (cell, t)))
        {
            let (when, room) = text
                .split_once('@')
                .map_or((text, None), |(when, room)| (when.trim(), Some(room.trim())));
            let (day, period) =
                self.clock.moments(when).map_err(|message| cell.error(when, message))?[0];
            let room = room
                .map(|name| self.rooms.find(name).map_err(|message| cell.error(name, message)))
                .transpose()?;
            demands.push((cell, format!("is locked to {text}"), Kind::Fixed { day, period, room }));
        }
        for (cell, what, kind) in demands {
            let name = format!("{} {what}", self.problem.lessons[index].name);
            self.problem.require(name, &cell.origin, vec![index], kind);
        }
        Ok(())
    }

    /// A lesson must fit its room, unless a rule says what it costs if it does not.
    fn add_capacity(&mut self, records: &[Record]) {
        let mut is_ruled = vec![false; records.len()];
        let ruled = self.problem.constraints.iter().filter(|c| matches!(*c.kind, Kind::Capacity));
        ruled
            .flat_map(|constraint| &constraint.lessons)
            .for_each(|&lesson| is_ruled[lesson] = true);
        let smallest = self.problem.rooms.iter().map(|room| room.size).min();
        for (index, record) in records.iter().enumerate().filter(|(index, _)| !is_ruled[*index]) {
            let lesson = &self.problem.lessons[index];
            if lesson.takes_room() && Some(lesson.size) > smallest {
                let name = format!("{} needs {} seats", lesson.name, lesson.size);
                self.problem.require(name, &record.origin, vec![index], Kind::Capacity);
            }
        }
    }
}
