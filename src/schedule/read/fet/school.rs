//! Who and what a FET file has: days, hours, teachers, students and rooms, under names that our tables can hold.

use rustc_hash::FxHashMap;

use super::element::{Element, Row};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_DAYS_OR_PERIODS, Times, Week, bits};
use crate::schedule::read::names::Names;
use crate::schedule::read::record::{Cell, Records, Section};
use crate::schedule::read::times::{Clock, Fit};

/// FET's names of one kind of thing, and ours. Ours differ in more than letter case, and hold no separator.
pub(super) struct Register<'a> {
    pub theirs: Vec<String>,
    pub ours: Names,
    pub elements: Vec<Element<'a>>,
    numbers: FxHashMap<&'a str, usize>,
    /// By number, the times at which it is not available, and the first constraint that says so.
    pub absences: FxHashMap<usize, (Element<'a>, Times)>,
}

impl<'a> Register<'a> {
    fn new(
        what: &'static str,
        elements: impl Iterator<Item = Element<'a>>,
    ) -> Result<Self, Diagnostic> {
        let (theirs, numbers, absences) = Default::default();
        let mut register =
            Self { theirs, ours: Names::empty(what), elements: Vec::new(), numbers, absences };
        for element in elements {
            // Early files list days and hours by their bare names.
            let name = if element.tag() == "Name" { element } else { element.child(&["Name"])? };
            if name.text().contains('\u{FFFD}') {
                return Err(name.error("this text is not in UTF-8"));
            }
            register.add(name.text(), element);
        }
        Ok(register)
    }

    /// A set of students may be listed under several others.
    fn add(&mut self, name: &'a str, element: Element<'a>) {
        if self.numbers.contains_key(name) {
            return;
        }
        let separators: &[_] =
            if self.ours.what == "room" { &[';', '|', '/', '@'] } else { &[';', '|'] };
        let stem = name.replace(separators, "-").split_whitespace().collect::<Vec<_>>().join(" ");
        let stem = if stem.is_empty() || stem.eq_ignore_ascii_case("none") {
            format!("({stem})")
        } else {
            stem
        };
        self.numbers.insert(name, self.ours.push(&self.ours.unused(&stem)));
        self.theirs.push(name.to_owned());
        self.elements.push(element);
    }

    /// The one that the element's text names.
    pub fn find(&self, element: Element<'_>) -> Result<usize, Diagnostic> {
        let unknown =
            || element.error(format!("there is no {} `{}`", self.ours.what, element.text()));
        self.numbers.get(element.text()).copied().ok_or_else(unknown)
    }

    pub fn find_all(&self, parent: Element<'_>, tags: &[&str]) -> Result<Vec<usize>, Diagnostic> {
        parent.children(tags).map(|child| self.find(child)).collect()
    }

    pub fn name(&self, number: usize) -> &str {
        &self.ours.list[number]
    }

    pub fn names<'s>(&'s self, numbers: &'s [usize]) -> impl Iterator<Item = &'s str> {
        numbers.iter().map(|&number| self.name(number))
    }

    pub fn add_absence(&mut self, number: usize, constraint: Element<'a>, times: &Times) {
        let (_, all) = self.absences.entry(number).or_insert_with(|| (constraint, times.clone()));
        all.add(times);
    }
}

pub(super) struct School<'a> {
    root: Element<'a>,
    pub week: Week,
    pub days: Register<'a>,
    pub hours: Register<'a>,
    pub breaks: Option<(Element<'a>, Times)>,
    pub subjects: Register<'a>,
    pub tags: Register<'a>,
    pub teachers: Register<'a>,
    pub students: Register<'a>,
    /// By set of students: the sets right under it, and the undivided ones that it is made of.
    subsets: Vec<Vec<usize>>,
    pub leaves: Vec<Vec<usize>>,
    pub rooms: Register<'a>,
}

impl<'a> School<'a> {
    pub fn new(root: Element<'a>) -> Result<Self, Diagnostic> {
        let listed = |list: &'static [&str], tags: &'static [&str]| {
            root.children(list).flat_map(move |list| list.children(tags))
        };
        let years: Vec<_> = listed(&["Students_List"], &["Year"]).collect();
        let groups: Vec<_> = years.iter().flat_map(|year| year.children(&["Group"])).collect();
        let subgroups = groups.iter().flat_map(|group| group.children(&["Subgroup"]));
        let students = Register::new(
            "set of students",
            years.iter().chain(&groups).copied().chain(subgroups),
        )?;
        let mut subsets = vec![Vec::new(); students.theirs.len()];
        let mut leaves: Vec<_> = (0..subsets.len()).map(|set| vec![set]).collect();
        for set in groups.iter().chain(&years) {
            let number = |set: Element<'_>| students.find(set.child(&["Name"])?);
            let (own, below) = (number(*set)?, set.children(&["Group", "Subgroup"]).map(number));
            subsets[own] = crate::util::sorted(
                [below.collect::<Result<_, _>>()?, subsets[own].clone()].concat(),
            );
            if !subsets[own].is_empty() {
                leaves[own] = crate::util::sorted(
                    subsets[own].iter().flat_map(|&subset| leaves[subset].clone()).collect(),
                );
            }
        }
        let days = Register::new("day", listed(&["Days_List"], &["Day", "Name"]))?;
        let hours = Register::new("hour", listed(&["Hours_List"], &["Hour", "Name"]))?;
        if ![&days, &hours]
            .iter()
            .all(|axis| (1..=MAX_DAYS_OR_PERIODS).contains(&axis.theirs.len()))
        {
            return Err(root.error(format!(
                "there must be 1 to {MAX_DAYS_OR_PERIODS} days, and as many hours"
            )));
        }
        Ok(Self {
            root,
            week: unambiguous_week(root, &days.ours.list, &hours.ours.list),
            days,
            hours,
            breaks: None,
            subjects: Register::new("subject", listed(&["Subjects_List"], &["Subject"]))?,
            tags: Register::new("tag", listed(&["Activity_Tags_List"], &["Activity_Tag"]))?,
            teachers: Register::new("teacher", listed(&["Teachers_List"], &["Teacher"]))?,
            students,
            subsets,
            leaves,
            rooms: Register::new("room", listed(&["Rooms_List"], &["Room"]))?,
        })
    }

    pub fn size(&self, students: usize) -> Result<u64, Diagnostic> {
        self.students.elements[students]
            .given(&["Number_of_Students"])
            .map_or(Ok(0), Element::number)
    }

    pub fn has_buildings(&self) -> bool {
        self.rooms.elements.iter().any(|room| room.given(&["Building"]).is_some())
    }

    /// The slots that a constraint lists.
    pub fn slots(&self, constraint: Element<'_>) -> Result<Times, Diagnostic> {
        let mut times = self.week.never();
        let lists = [
            "Not_Available_Time",
            "Break_Time",
            "Preferred_Time_Slot",
            "Preferred_Starting_Time",
            "Selected_Time_Slot",
        ];
        for slot in constraint.children(&lists) {
            let day = self.days.find(slot.child(&[
                "Day",
                "Preferred_Day",
                "Preferred_Starting_Day",
                "Selected_Day",
            ])?)?;
            let hour = self.hours.find(slot.child(&[
                "Hour",
                "Preferred_Hour",
                "Preferred_Starting_Hour",
                "Selected_Hour",
            ])?)?;
            times.0[day] |= 1 << hour;
        }
        Ok(times)
    }

    /// Gives the row these times under `key`, as stated by `source`.
    fn with_times(
        &self,
        mut row: Row,
        key: &'static str,
        stated: Option<&(Element<'_>, Times)>,
    ) -> Row {
        row.0.cells.extend(
            stated.into_iter().flat_map(|(source, times)| {
                source.row().list(key, spell(&self.week, times)).0.cells
            }),
        );
        row
    }

    /// All tables but those of lessons and rules.
    pub fn write(&self, records: &mut Records) -> Result<(), Diagnostic> {
        let name = self.root.given(&["Institution_Name"]).map_or("", Element::text).trim();
        let week = week_row(self.root, &self.week)
            .list("name", Some(name).filter(|name| !name.is_empty()));
        records.push(Section::Week, self.with_times(week, "breaks", self.breaks.as_ref()).0)?;
        for (section, register) in [
            (Section::Teachers, &self.teachers),
            (Section::Groups, &self.students),
            (Section::Rooms, &self.rooms),
        ] {
            for (number, element) in register.elements.iter().enumerate() {
                let row = element.row().value("name", register.name(number));
                let row = match section {
                    Section::Groups => row
                        .value("size", self.size(number)?)
                        .list("subgroups", register.names(&self.subsets[number])),
                    Section::Rooms => self.room(row, *element)?,
                    _ => row,
                };
                records.push(
                    section,
                    self.with_times(row, "unavailable", register.absences.get(&number)).0,
                )?;
            }
        }
        Ok(())
    }

    fn room(&self, row: Row, room: Element<'_>) -> Result<Row, Diagnostic> {
        let choice = |set| {
            Ok(self
                .rooms
                .names(&self.rooms.find_all(set, &["Real_Room"])?)
                .collect::<Vec<_>>()
                .join(" / "))
        };
        let parts = room
            .children(&["Set_of_Real_Rooms"])
            .map(choice)
            .collect::<Result<Vec<_>, Diagnostic>>()?;
        let size = room.given(&["Capacity"]).map(Element::number).transpose()?;
        let row = size.into_iter().fold(row, |row, size| row.value("size", size));
        Ok(row.list("building", room.given(&["Building"]).map(Element::text)).list("parts", parts))
    }
}

fn week_row(root: Element<'_>, week: &Week) -> Row {
    root.row().value("version", 1).list("days", &week.days).list("periods", &week.periods)
}

/// The items of a cell that means these times.
pub(super) fn spell(week: &Week, times: &Times) -> Vec<String> {
    let runs = |mut periods: u64| {
        let mut runs = Vec::new();
        while periods != 0 {
            let first = periods.trailing_zeros() as usize;
            let last = first + (periods >> first).trailing_ones() as usize - 1;
            runs.push(if first == last {
                week.periods[first].clone()
            } else {
                format!("{}-{}", week.periods[first], week.periods[last])
            });
            periods &= !bits(first..last + 1);
        }
        runs
    };
    let whole_day = bits(0..week.periods.len());
    let of_day = |(day, &periods): (&String, &u64)| match periods {
        _ if periods == whole_day => vec![day.clone()],
        _ => runs(periods).into_iter().map(|run| format!("{day} {run}")).collect(),
    };
    let items: Vec<_> = week.days.iter().zip(&times.0).flat_map(of_day).collect();
    if items.is_empty() { vec!["none".to_owned()] } else { items }
}

/// FET's names can be anything. They are kept if every stretch of every day, as we spell it, reads back right.
fn unambiguous_week(root: Element<'_>, days: &[String], hours: &[String]) -> Week {
    let numbered = |stem: &str, count: usize| {
        (1..=count).map(|number| format!("{stem}{number}")).collect::<Vec<_>>()
    };
    let plain = Week {
        days: numbered("Day ", days.len()),
        periods: numbered("", hours.len()),
        ..Week::default()
    };
    let reads_back = |week: &Week| {
        let read = super::super::week::read(&week_row(root, week).0, &mut Vec::new());
        let Some(read) =
            read.ok().filter(|read| read.days == week.days && read.periods == week.periods)
        else {
            return false;
        };
        let (clock, origin) = (Clock::new(&read), root.origin());
        let stretches = (0..hours.len())
            .flat_map(|first| (first..hours.len()).map(move |last| bits(first..last + 1)));
        stretches.flat_map(|periods| (0..days.len()).map(move |day| (day, periods))).all(
            |(day, periods)| {
                let mut times = week.never();
                times.0[day] = periods;
                let cell = Cell {
                    key: "times",
                    items: spell(week, &times),
                    is_list: true,
                    origin: origin.clone(),
                };
                [Fit::Within, Fit::Touching]
                    .iter()
                    .all(|&fit| clock.times(&cell, fit).is_ok_and(|read| read == times))
            },
        )
    };
    let weeks = [hours, &plain.periods].map(|periods| Week {
        days: days.to_vec(),
        periods: periods.to_vec(),
        ..Week::default()
    });
    weeks.into_iter().find(reads_back).unwrap_or(plain)
}
