//! Which rooms FET gives an activity.
//!
//! With a preferred room at 100%, it has one that all of those allow. Otherwise it has one that it prefers or
//! its home room; or none, unless a home is at 100%. A home counts only for an activity that has just that
//! teacher, or just those students, and costs only where the activity gets no room at all.

use indexmap::IndexMap;

use super::activities::{Activities, STUDENTS, TEACHER};
use super::element::{Element, Row};
use super::school::School;
use crate::input::Diagnostic;
use crate::schedule::read::record::{Records, Section};
use crate::schedule::read::rooms::name_in_full;
use crate::util::sorted;

/// A preferred room or a home room, or several.
pub(super) struct Wish {
    /// Its rule, but for the lessons and rooms.
    row: Row,
    weight: Option<u64>,
    is_home: bool,
    lessons: Vec<usize>,
    rooms: Vec<usize>,
    /// If it says which real rooms a virtual one is to be made of: the name of that way.
    way: Option<String>,
}

impl Wish {
    /// `None` if the constraint is of another type.
    pub fn new(
        element: Element<'_>,
        row: Row,
        weight: Option<u64>,
        school: &School<'_>,
        activities: &mut Activities<'_>,
    ) -> Result<Option<Self>, Diagnostic> {
        let kind = element.tag().trim_start_matches("Constraint").trim_end_matches('s');
        let only = |own: fn(&super::activities::Traits) -> &[usize], wanted: usize| {
            (0..activities.list.len())
                .filter(|&activity| own(&activities.list[activity].traits) == [wanted])
                .collect()
        };
        let chosen = match kind {
            "ActivityPreferredRoom" => activities.listed(element)?,
            "SubjectPreferredRoom"
            | "ActivityTagPreferredRoom"
            | "SubjectActivityTagPreferredRoom" => activities.filtered(element, school)?,
            "TeacherHomeRoom" => {
                only(|traits| &traits.teachers, school.teachers.find(element.child(&TEACHER)?)?)
            }
            "StudentsSetHomeRoom" => {
                only(|traits| &traits.students, school.students.find(element.child(&STUDENTS)?)?)
            }
            _ => return Ok(None),
        };
        let rooms = sorted(school.rooms.find_all(element, &["Room", "Preferred_Room"])?);
        let parts = sorted(school.rooms.find_all(element, &["Real_Room"])?);
        let way = rooms.first().filter(|_| !parts.is_empty()).map(|&room| {
            name_in_full(school.rooms.name(room), &school.rooms.names(&parts).collect::<Vec<_>>())
        });
        let is_plain = |&room: &usize| {
            school.rooms.elements[room].children(&["Set_of_Real_Rooms"]).next().is_none()
        };
        if element.tag() == "ConstraintActivityPreferredRoom"
            && weight.is_none()
            && (way.is_some() || rooms.iter().all(is_plain))
        {
            chosen.iter().for_each(|&activity| activities.list[activity].is_locked[1] = true);
        }
        Ok(Some(Self {
            row,
            weight,
            is_home: kind.contains("Home"),
            lessons: activities.lessons_of(&chosen),
            rooms,
            way,
        }))
    }
}

/// The rooms that all of the wishes have; `None` if there is no wish.
fn common<'w>(wishes: impl Iterator<Item = &'w Wish>) -> Option<Vec<usize>> {
    wishes
        .map(|wish| wish.rooms.clone())
        .reduce(|all, own| all.into_iter().filter(|room| own.contains(room)).collect())
}

/// Gives each lesson the rooms that it may have, and adds a rule for each soft wish.
pub(super) fn assign(
    wishes: &[Wish],
    school: &School<'_>,
    activities: &mut Activities<'_>,
    records: &mut Records,
) -> Result<(), Diagnostic> {
    let mut of_lesson = vec![Vec::new(); activities.lessons.len()];
    wishes.iter().enumerate().for_each(|(index, wish)| {
        wish.lessons.iter().for_each(|&lesson| of_lesson[lesson].push(index));
    });
    // By wish and the rooms that meet it, the lessons that pay for being elsewhere.
    let mut charged = IndexMap::<_, Vec<_>>::new();
    for (lesson, own) in of_lesson.iter().enumerate() {
        let of_kind = |is_home: bool| {
            own.iter().map(|&index| &wishes[index]).filter(move |wish| wish.is_home == is_home)
        };
        let hard = |is_home| of_kind(is_home).filter(|wish| wish.weight.is_none());
        let is_optional = hard(false).chain(hard(true)).next().is_none();
        let rooms = common(hard(false)).unwrap_or_else(|| {
            sorted(
                of_kind(false)
                    .flat_map(|wish| wish.rooms.clone())
                    .chain(common(of_kind(true)).unwrap_or_default())
                    .collect(),
            )
        });
        if let Some(wish) = hard(false).chain(hard(true)).next().filter(|_| rooms.is_empty()) {
            return Err(wish.row.0.origin.error(format!(
                "the constraints on {} have no room in common",
                activities.lessons[lesson].name
            )));
        }
        let way = hard(false).find_map(|wish| wish.way.clone());
        let names = way.map_or_else(
            || school.rooms.names(&rooms).map(String::from).collect(),
            |way| vec![way],
        );
        activities.lessons[lesson].rooms =
            names.into_iter().chain(is_optional.then(|| "none".to_owned())).collect();
        for &index in own.iter().filter(|&&index| {
            wishes[index].weight > Some(0) && (is_optional || !wishes[index].is_home)
        }) {
            let meeting_it = if wishes[index].is_home { &rooms } else { &wishes[index].rooms };
            charged.entry((index, meeting_it.clone())).or_default().push(lesson);
        }
    }
    for ((index, rooms), lessons) in charged.into_iter().filter(|((_, rooms), _)| !rooms.is_empty())
    {
        let row = wishes[index]
            .row
            .clone()
            .value("unit", "meetings")
            .list("rooms", school.rooms.names(&rooms));
        records.push(Section::Rules, row.list("lessons", activities.names(&lessons)).0)?;
    }
    Ok(())
}
