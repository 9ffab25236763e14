//! Files of the timetabler FET, versions 5 and 6, in its official mode.
//!
//! A file becomes the same records as a workbook of ours, so it can be written out as one. A weight of
//! 95% becomes 9,500: our cost is then 10,000 times the total of soft conflicts that FET reports.

mod activities;
mod constraints;
mod element;
mod rooms;
mod school;

use std::sync::Arc;

use activities::Activities;
use element::{Element, File};
use school::School;

use super::build;
use super::record::Records;
use crate::input::{Diagnostic, Text, xml};
use crate::schedule::model::Problem;

/// The cost of one breach of a constraint of 100%, were it soft.
pub(in crate::schedule) const COST_OF_A_CONFLICT: u64 = 10_000;
const LISTS: [&str; 2] = ["Time_Constraints_List", "Space_Constraints_List"];
const SECTIONS: [&str; 15] = [
    "Mode",
    "Institution_Name",
    "Comments",
    "Days_List",
    "Hours_List",
    "Subjects_List",
    "Activity_Tags_List",
    "Teachers_List",
    "Students_List",
    "Activities_List",
    "Buildings_List",
    "Rooms_List",
    LISTS[0],
    LISTS[1],
    "Timetable_Generation_Options_List",
];

/// What it takes to write a timetable into the file that its problem came from.
#[derive(Debug)]
pub(in crate::schedule) struct Original {
    pub text: String,
    /// Where the last constraint about time ends, and the last about space.
    pub ends: [usize; 2],
    pub days: Vec<String>,
    pub hours: Vec<String>,
    /// By lesson, an activity for each meeting.
    pub activities: Vec<Vec<Lockable>>,
    /// By room of the problem, FET's name for it. Several ways to make a virtual room have one.
    pub rooms: Vec<String>,
}

#[derive(Clone, Debug)]
pub(in crate::schedule) struct Lockable {
    pub id: String,
    /// Whether the file has a lock on its time already, and one on its room. FET drops a second.
    pub is_locked: [bool; 2],
}

pub(super) fn is_xml(text: &Text) -> bool {
    text.content.trim_start().starts_with('<')
}

pub(super) fn read(text: &Text) -> Result<Problem, Diagnostic> {
    let (document, file) = (xml::parse(text)?, File::new(text));
    let root = Element::new(document.root_element(), &file);
    check_kind(root)?;
    let mut records = Records::new(&text.name);
    let mut ends = [0; 2];
    let mut constraints = Vec::new();
    for (name, end) in LISTS.into_iter().zip(&mut ends) {
        let list = root.child(&[name])?;
        let last = list.all().last();
        *end = last.ok_or_else(|| list.error("FET needs its basic constraint here"))?.end();
        for constraint in list.all() {
            constraints.extend(constraint.flag(&["Active"], true)?.then_some(constraint));
        }
    }
    let mut school = School::new(root)?;
    let mut activities = Activities::new(root, &school, &constraints)?;
    let wishes = constraints::translate(&constraints, &mut school, &mut activities, &mut records)?;
    rooms::assign(&wishes, &school, &mut activities, &mut records)?;
    school.write(&mut records)?;
    activities.write(&school, &mut records)?;

    let builder = build::build(&records)?;
    let mut rooms = vec![String::new(); builder.problem.rooms.len()];
    for (name, ways) in school.rooms.theirs.iter().zip(&builder.rooms.meanings) {
        ways.iter().for_each(|&room| rooms[room].clone_from(name));
    }
    let (days, hours, activities) =
        (school.days.theirs, school.hours.theirs, activities.lockables());
    let original = Original { text: text.content.clone(), ends, days, hours, activities, rooms };
    Ok(Problem {
        fet: Some(Arc::new(original)),
        records: Some(Arc::new(records)),
        ..builder.problem
    })
}

fn check_kind(root: Element<'_>) -> Result<(), Diagnostic> {
    if !root.tag().eq_ignore_ascii_case("fet") {
        return Err(root.error(format!(
            "this is XML of the kind `{}`; of XML, only FET's is read",
            root.tag()
        )));
    }
    let version = root.attribute("version");
    if !version.starts_with("5.") && !version.starts_with("6.") {
        return Err(root.error(format!(
            "this is a file of FET `{version}`; those of versions 5 and 6 are read"
        )));
    }
    if let Some(mode) = root.children(&["Mode"]).find(|mode| mode.text() != "Official") {
        return Err(
            mode.error(format!("FET's mode `{}` is not read; only `Official` is", mode.text()))
        );
    }
    root.all().find(|section| !SECTIONS.contains(&section.tag())).map_or(Ok(()), |section| {
        Err(section.error(format!("`{}` is no part of FET's official mode", section.tag())))
    })
}
