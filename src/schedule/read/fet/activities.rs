//! FET's activities, which of them a constraint is about, and the lessons that they become.
//!
//! Activities that nothing in the file tells apart are the meetings of one lesson.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Lockable;
use super::element::Element;
use super::school::School;
use crate::input::Diagnostic;
use crate::schedule::read::record::{Records, Section};
use crate::util::sorted;

pub(super) const IDS: [&str; 4] =
    ["Activity_Id", "First_Activity_Id", "Second_Activity_Id", "Third_Activity_Id"];
pub(super) const TEACHER: [&str; 2] = ["Teacher_Name", "Teacher"];
pub(super) const STUDENTS: [&str; 2] = ["Students", "Students_Name"];
pub(super) const SUBJECT: [&str; 2] = ["Subject", "Subject_Name"];
pub(super) const TAG: [&str; 2] = ["Activity_Tag", "Activity_Tag_Name"];
/// The constraints that mean the same if the activities that they list change places, and are one lesson.
const SYMMETRIC: [&str; 6] = [
    "DaysBetweenActivities",
    "GapsBetweenActivities",
    "NotOverlapping",
    "ActivitiesOccupy",
    "Simultaneous",
    "SameRoomIfConsecutive",
];

/// What an activity is, but for its number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Traits {
    pub teachers: Vec<usize>,
    pub students: Vec<usize>,
    subject: usize,
    tags: Vec<usize>,
    duration: u64,
    size: u64,
}

pub(super) struct Activity<'a> {
    element: Element<'a>,
    id: u64,
    /// Its place among the parts of a split activity, from 1.
    component: u64,
    pub traits: Traits,
    pub lesson: usize,
    pub is_locked: [bool; 2],
}

pub(super) struct Lesson {
    pub name: String,
    pub activities: Vec<usize>,
    /// The items of its cells.
    pub locked: Vec<String>,
    pub rooms: Vec<String>,
}

pub(super) struct Activities<'a> {
    /// The active ones.
    pub list: Vec<Activity<'a>>,
    /// `None` for one that is not active.
    by_id: FxHashMap<u64, Option<usize>>,
    pub lessons: Vec<Lesson>,
}

impl<'a> Activity<'a> {
    fn new(element: Element<'a>, id: u64, school: &School<'_>) -> Result<Self, Diagnostic> {
        let students = school.students.find_all(element, &["Students"])?;
        let size = match element.given(&["Number_Of_Students"]) {
            Some(size) => size.number()?,
            None => students.iter().map(|&set| school.size(set)).sum::<Result<_, _>>()?,
        };
        let traits = Traits {
            teachers: school.teachers.find_all(element, &["Teacher"])?,
            students,
            subject: school.subjects.find(element.child(&["Subject"])?)?,
            tags: element
                .children(&["Activity_Tag"])
                .filter(|tag| !tag.text().is_empty())
                .map(|tag| school.tags.find(tag))
                .collect::<Result<_, _>>()?,
            duration: element.child(&["Duration"])?.number()?,
            size: size.min(crate::schedule::model::MAX_NUMBER),
        };
        let group = element.given(&["Activity_Group_Id"]).map_or(Ok(0), Element::number)?;
        let component = if group == 0 { 1 } else { id.saturating_sub(group) + 1 };
        Ok(Self { element, id, component, traits, lesson: 0, is_locked: [false; 2] })
    }
}

impl<'a> Activities<'a> {
    pub fn new(
        root: Element<'a>,
        school: &School<'_>,
        constraints: &[Element<'_>],
    ) -> Result<Self, Diagnostic> {
        let mut all = Self { list: Vec::new(), by_id: FxHashMap::default(), lessons: Vec::new() };
        for element in root.child(&["Activities_List"])?.children(&["Activity"]) {
            let (id, is_active) =
                (element.child(&["Id"])?.number()?, element.flag(&["Active"], true)?);
            if all.by_id.insert(id, is_active.then_some(all.list.len())).is_some() {
                return Err(element.error(format!("there is already an activity {id}")));
            }
            all.list.extend(is_active.then(|| Activity::new(element, id, school)).transpose()?);
        }
        // By activity: the constraints that pick it out, each with a place if that matters.
        let mut marks = vec![Vec::new(); all.list.len()];
        for (index, &constraint) in constraints.iter().enumerate() {
            let is_symmetric = SYMMETRIC.iter().any(|part| constraint.tag().contains(part));
            let listed = all.listed(constraint)?.into_iter().enumerate();
            listed.for_each(|(place, activity)| {
                marks[activity].push((index, if is_symmetric { 0 } else { place }));
            });
            if constraint.given(&["Component_Number"]).is_some() {
                all.filtered(constraint, school)?
                    .into_iter()
                    .for_each(|activity| marks[activity].push((index, 0)));
            }
        }
        let mut alike = IndexMap::<_, Vec<_>>::new();
        for ((index, activity), marks) in all.list.iter().enumerate().zip(marks) {
            // The meetings of a lesson cannot overlap, but activities with nobody in them can.
            let is_empty =
                activity.traits.teachers.is_empty() && activity.traits.students.is_empty();
            alike
                .entry((activity.traits.clone(), marks, is_empty.then_some(index)))
                .or_default()
                .push(index);
        }
        for ((traits, ..), activities) in alike {
            let students =
                school.students.names(&traits.students).take(3).collect::<Vec<_>>().join("+");
            let name = format!("{} {students}", school.subjects.name(traits.subject));
            let name = format!("{} #{}", name.trim_end(), all.list[activities[0]].id);
            activities.iter().for_each(|&activity| all.list[activity].lesson = all.lessons.len());
            all.lessons.push(Lesson { name, activities, locked: Vec::new(), rooms: Vec::new() });
        }
        Ok(all)
    }

    /// The active ones of those that the constraint gives the numbers of, in its order.
    pub fn listed(&self, constraint: Element<'_>) -> Result<Vec<usize>, Diagnostic> {
        let mut ids: Vec<_> = constraint.children(&IDS).collect();
        ids.sort_by_key(|id| IDS.iter().position(|&tag| tag == id.tag()));
        let find = |id: Element<'_>| {
            self.by_id
                .get(&id.number()?)
                .copied()
                .ok_or_else(|| id.error(format!("there is no activity {}", id.text())))
        };
        ids.into_iter().map(find).filter_map(Result::transpose).collect()
    }

    /// Those that pass each filter that the constraint has. For students, one in common is enough.
    pub fn filtered(
        &self,
        constraint: Element<'_>,
        school: &School<'_>,
    ) -> Result<Vec<usize>, Diagnostic> {
        let registers = [
            (&school.teachers, TEACHER),
            (&school.students, STUDENTS),
            (&school.subjects, SUBJECT),
            (&school.tags, TAG),
        ];
        let [teacher, students, subject, tag] = registers.map(|(register, tags)| {
            constraint.given(&tags).map(|name| register.find(name)).transpose()
        });
        let [duration, component] = [["Duration"], ["Component_Number"]]
            .map(|tags| constraint.given(&tags).map(Element::number).transpose());
        let (teacher, students, subject, tag, duration, component) =
            (teacher?, students?, subject?, tag?, duration?, component?);
        let shares = |one: usize, other: usize| {
            school.leaves[one].iter().any(|leaf| school.leaves[other].binary_search(leaf).is_ok())
        };
        let passes = |&index: &usize| {
            let Activity { traits, component: own_component, .. } = &self.list[index];
            teacher.is_none_or(|teacher| traits.teachers.contains(&teacher))
                && subject.is_none_or(|subject| traits.subject == subject)
                && tag.is_none_or(|tag| traits.tags.contains(&tag))
                && duration.is_none_or(|duration| traits.duration == duration)
                && component.is_none_or(|component| *own_component == component)
                && students.is_none_or(|set| traits.students.iter().any(|&own| shares(own, set)))
        };
        Ok((0..self.list.len()).filter(passes).collect())
    }

    /// Their lessons, each once, in the order of the activities.
    pub fn lessons_of(&self, activities: &[usize]) -> Vec<usize> {
        let lessons: indexmap::IndexSet<_> =
            activities.iter().map(|&activity| self.list[activity].lesson).collect();
        lessons.into_iter().collect()
    }

    pub fn names(&self, lessons: &[usize]) -> Vec<&str> {
        lessons.iter().map(|&lesson| &self.lessons[lesson].name[..]).collect()
    }

    pub fn write(&self, school: &School<'_>, records: &mut Records) -> Result<(), Diagnostic> {
        for lesson in &self.lessons {
            let Activity { element, traits, .. } = &self.list[lesson.activities[0]];
            let row = element
                .row()
                .value("name", &lesson.name)
                .value("subject", school.subjects.name(traits.subject));
            let row = row
                .list("teachers", school.teachers.names(&traits.teachers))
                .list("groups", school.students.names(&traits.students));
            let row = row
                .value("count", lesson.activities.len())
                .value("length", traits.duration)
                .value("size", traits.size);
            let row = row
                .list("rooms", &lesson.rooms)
                .list("locked", sorted(lesson.locked.clone()))
                .list("tags", school.tags.names(&traits.tags));
            records.push(Section::Lessons, row.0)?;
        }
        Ok(())
    }

    pub fn lockables(&self) -> Vec<Vec<Lockable>> {
        let lockable = |&activity: &usize| Lockable {
            id: self.list[activity].id.to_string(),
            is_locked: self.list[activity].is_locked,
        };
        self.lessons.iter().map(|lesson| lesson.activities.iter().map(lockable).collect()).collect()
    }
}
