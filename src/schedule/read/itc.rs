//! Curriculum-based course timetabling, from the competition ITC-2007: `.ctt`, and `.ectt` of which
//! the further data are ignored. The costs are the competition's, known as UD2.

use std::collections::BTreeMap;

use super::names::Names;
use super::toml::lines;
use super::week::day_name;
use crate::input::{Diagnostic, Text};
use crate::schedule::model::{
    Group, Lesson, MAX_DAYS_OR_PERIODS, MAX_ITEMS, MAX_NUMBER, Origin, Party, Problem, Room,
    Seating, Week,
};
use crate::schedule::rule::{Bounds, Kind};
use crate::util::counted;

const CAPACITY: u64 = 1;
const MIN_DAYS: u64 = 5;
const ISOLATED: u64 = 2;
const STABILITY: u64 = 1;
const SECTIONS: [&str; 6] = [
    "COURSES:",
    "ROOMS:",
    "CURRICULA:",
    "UNAVAILABILITY_CONSTRAINTS:",
    "ROOM_CONSTRAINTS:",
    "END.",
];

pub(super) fn is_itc(content: &str) -> bool {
    content.lines().any(|line| line.trim().eq_ignore_ascii_case(SECTIONS[0]))
}

struct Line<'a> {
    words: Vec<&'a str>,
    origin: Origin,
}

impl Line<'_> {
    fn word(&self, index: usize, what: &str) -> Result<&str, Diagnostic> {
        self.words
            .get(index)
            .copied()
            .ok_or_else(|| self.origin.error(format!("{what} is missing")))
    }

    fn number(
        &self,
        index: usize,
        what: &str,
        range: std::ops::Range<u64>,
    ) -> Result<usize, Diagnostic> {
        let word = self.word(index, what)?;
        word.parse()
            .ok()
            .filter(|number| range.contains(number))
            .map(|number| number as usize)
            .ok_or_else(|| {
                self.origin
                    .error(format!("{what} must be from {} to {}", range.start, range.end - 1))
                    .marking(word)
            })
    }

    fn amount(&self, index: usize, what: &str) -> Result<usize, Diagnostic> {
        self.number(index, what, 0..MAX_NUMBER + 1)
    }

    fn find(&self, index: usize, names: &Names) -> Result<usize, Diagnostic> {
        let name = self.word(index, "a name")?;
        names.find(name).map_err(|message| self.origin.error(message).marking(name))
    }

    /// Names here differ by letter case too.
    fn declare(&self, names: &mut Names) -> Result<String, Diagnostic> {
        let name = self.words[0];
        if names.get(name).is_some_and(|known| names.list[known] == name)
            || names.list.len() == MAX_ITEMS
        {
            let message = format!(
                "the {} `{name}` is given twice, or is one more than {MAX_ITEMS}",
                names.what
            );
            return Err(self.origin.error(message));
        }
        names.push(name);
        Ok(name.to_owned())
    }
}

/// The header's lines, and those of each section. Each section has as many as the header says.
fn sections(text: &Text) -> Result<[Vec<Line<'_>>; 7], Diagnostic> {
    let (mut sections, mut current): ([Vec<Line<'_>>; 7], _) = (Default::default(), 0);
    for (content, (_, origin)) in text.content.split('\n').zip(lines(text)) {
        let words: Vec<_> = content.split_whitespace().collect();
        match SECTIONS.iter().position(|title| content.trim().eq_ignore_ascii_case(title)) {
            Some(section) => current = section + 1,
            None => sections[current].extend((!words.is_empty()).then_some(Line { words, origin })),
        }
    }
    if current != SECTIONS.len() {
        return Err(Diagnostic::about_file(
            &text.name,
            "there is no `END.` line; the file may be cut short",
        ));
    }
    let counts = [
        ("Courses:", 1),
        ("Rooms:", 2),
        ("Curricula:", 3),
        ("Constraints:", 4),
        ("UnavailabilityConstraints:", 4),
    ];
    for line in &sections[0] {
        let count = counts.iter().find(|count| count.0.eq_ignore_ascii_case(line.words[0]));
        if let Some(found) = count.map(|count| sections[count.1].len())
            && line.amount(1, "the count")? != found
        {
            return Err(line.origin.error(format!("the file has {found} of these")));
        }
    }
    Ok(sections)
}

pub(super) fn read(text: &Text) -> Result<Problem, Diagnostic> {
    let [header, courses, rooms, curricula, absences, ..] = sections(text)?;
    let setting = |key: &str| {
        let line = header.iter().find(|line| line.words[0].eq_ignore_ascii_case(key));
        line.ok_or_else(|| Diagnostic::about_file(&text.name, format!("the header has no `{key}`")))
    };
    let [days, periods] = ["Days:", "Periods_per_day:"]
        .map(|key| setting(key)?.number(1, "it", 1..MAX_DAYS_OR_PERIODS as u64 + 1));
    let (days, periods) = (days?, periods?);
    let week = Week {
        days: (0..days).map(|day| day_name(day, days)).collect(),
        periods: (1..=periods).map(|period| period.to_string()).collect(),
        ..Week::default()
    };
    let name = setting("Name:").map(|line| line.words[1..].join(" ")).unwrap_or_default();
    let mut problem = Problem { name, week, ..Problem::default() };
    let [mut course_names, mut room_names, mut group_names] =
        ["course", "room", "curriculum"].map(Names::empty);
    let mut teachers = BTreeMap::new();
    for line in &courses {
        let (name, teacher) = (line.declare(&mut course_names)?, line.word(1, "the teacher")?);
        let party = *teachers.entry(teacher).or_insert_with(|| {
            problem.parties.push(Party {
                name: teacher.to_owned(),
                is_teacher: true,
                lessons: Vec::new(),
            });
            problem.parties.len() - 1
        });
        problem.lessons.push(Lesson {
            subject: name.clone(),
            name,
            parties: vec![party],
            groups: Vec::new(),
            count: line.amount(2, "the number of lectures")?,
            length: 1,
            size: line.amount(4, "the number of students")? as u64,
            seating: Seating::Required,
            origin: line.origin.clone(),
        });
    }
    for line in &rooms {
        problem.rooms.push(Room {
            name: line.declare(&mut room_names)?,
            size: line.amount(1, "the capacity")? as u64,
            ..Room::default()
        });
    }
    for line in &curricula {
        let (name, party) = (line.declare(&mut group_names)?, problem.parties.len());
        if line.amount(1, "the number of courses")? != line.words.len() - 2 {
            return Err(line
                .origin
                .error(format!("the line has {}", counted(line.words.len() - 2, "course")))
                .marking(line.words[1]));
        }
        for index in 2..line.words.len() {
            let lesson = &mut problem.lessons[line.find(index, &course_names)?];
            lesson.parties.push(party);
            lesson.groups.push(problem.groups.len());
        }
        problem.parties.push(Party { name: name.clone(), is_teacher: false, lessons: Vec::new() });
        problem.groups.push(Group { name, parties: vec![party], is_subgroup: false });
    }
    problem.enrol();
    problem
        .oversize()
        .map_or(Ok(()), |message| Err(Diagnostic::about_file(&text.name, message)))?;
    add_absences(&mut problem, &absences, &course_names)?;
    add_costs(&mut problem, &courses, &setting("Days:")?.origin)?;
    Ok(problem)
}

fn add_absences(
    problem: &mut Problem,
    lines: &[Line<'_>],
    courses: &Names,
) -> Result<(), Diagnostic> {
    let (week, mut absences) = (problem.week.clone(), BTreeMap::new());
    for line in lines {
        let day = line.number(1, "the day", 0..week.days.len() as u64)?;
        let period = line.number(2, "the period", 0..week.periods.len() as u64)?;
        absences.entry(line.find(0, courses)?).or_insert((&line.origin, week.always())).1.0[day] &=
            !(1 << period);
    }
    for (course, (origin, times)) in absences {
        let name = format!("{} is unavailable at the times listed", problem.lessons[course].name);
        problem.require(name, origin, vec![course], Kind::Times(times));
    }
    Ok(())
}

fn add_costs(
    problem: &mut Problem,
    courses: &[Line<'_>],
    origin: &Origin,
) -> Result<(), Diagnostic> {
    problem.add_rule("room capacity".to_owned(), Some(CAPACITY), origin);
    problem.apply(String::new(), (0..courses.len()).collect(), Kind::Capacity);
    problem.add_rule("minimum working days".to_owned(), Some(MIN_DAYS), origin);
    for (course, line) in courses.iter().enumerate() {
        let bounds = Bounds::at_least(line.amount(3, "the least number of days")?);
        problem.apply(
            line.words[0].to_owned(),
            vec![course],
            Kind::Days { times: problem.week.always(), bounds },
        );
    }
    problem.add_rule("isolated lectures".to_owned(), Some(ISOLATED), origin);
    for party in problem.parties.clone().into_iter().filter(|party| !party.is_teacher) {
        problem.apply(party.describe(), party.lessons, Kind::Run(Bounds::at_least(2)));
    }
    problem.add_rule("room stability".to_owned(), Some(STABILITY), origin);
    for (course, line) in courses.iter().enumerate() {
        problem.apply(line.words[0].to_owned(), vec![course], Kind::RoomsInUse(1));
    }
    Ok(())
}
