//! Each type of FET's constraints as rules of ours.
//!
//! Most types are one measure under a scope: `Teacher` or `Teachers`, `StudentsSet` or `Students`, perhaps with
//! `ActivityTag`. The rest are about activities, which they list or filter, or about rooms.

use super::COST_OF_A_CONFLICT;
use super::activities::{Activities, IDS, STUDENTS, SUBJECT, TAG, TEACHER};
use super::element::{Element, Row};
use super::rooms::Wish;
use super::school::{School, spell};
use crate::input::Diagnostic;
use crate::schedule::model::{Times, bits};
use crate::schedule::read::record::{Records, Section};

/// Each measure of a teacher or of students: its name and the tag of its number; then our kind, the key for
/// that number, and further cells.
type Measure = (
    &'static str,
    &'static str,
    &'static str,
    &'static str,
    &'static [(&'static str, &'static str)],
);

const MEASURES: [Measure; 17] = [
    ("MaxDaysPerWeek", "Max_Days_Per_Week", "days", "max", &[]),
    ("MinDaysPerWeek", "Minimum_Days_Per_Week", "days", "min", &[]),
    ("IntervalMaxDaysPerWeek", "Max_Days_Per_Week", "days", "max", &[]),
    ("MaxGapsPerWeek", "Max_Gaps", "gaps", "max", &[]),
    ("MaxGapsPerDay", "Max_Gaps", "gaps", "max", &[("per", "day")]),
    ("MaxHoursDaily", "Maximum_Hours_Daily", "count", "max", &[("per", "day"), ("charge", "once")]),
    ("MinHoursDaily", "Minimum_Hours_Daily", "count", "min", &[("per", "day")]),
    (
        "MaxHoursContinuously",
        "Maximum_Hours_Continuously",
        "in-a-row",
        "max",
        &[("charge", "once")],
    ),
    ("EarlyMaxBeginningsAtSecondHour", "Max_Beginnings_At_Second_Hour", "late-start", "max", &[]),
    ("MaxSpanPerDay", "Max_Span", "span", "max", &[]),
    ("MinRestingHours", "Minimum_Resting_Hours", "rest", "min", &[]),
    (
        "MaxBuildingChangesPerDay",
        "Max_Building_Changes_Per_Day",
        "changes",
        "max",
        &[("per", "day")],
    ),
    ("MaxBuildingChangesPerWeek", "Max_Building_Changes_Per_Week", "changes", "max", &[]),
    ("MinGapsBetweenBuildingChanges", "Min_Gaps_Between_Building_Changes", "travel", "min", &[]),
    (
        "MaxRoomChangesPerDay",
        "Max_Room_Changes_Per_Day",
        "changes",
        "max",
        &[("unit", "rooms"), ("per", "day")],
    ),
    ("MaxRoomChangesPerWeek", "Max_Room_Changes_Per_Week", "changes", "max", &[("unit", "rooms")]),
    (
        "MinGapsBetweenRoomChanges",
        "Min_Gaps_Between_Room_Changes",
        "travel",
        "min",
        &[("unit", "rooms")],
    ),
];
/// The tags that a constraint may have, besides those of names, measures and counts of its lists.
const DETAILS: &str = "Weight_Percentage Active Comments Permanently_Locked Consecutive_If_Same_Day MinDays MaxDays MinGaps \
    Day Hour Preferred_Day Preferred_Hour Not_Available_Time Break_Time Preferred_Time_Slot Preferred_Starting_Time Selected_Time_Slot \
    Duration Component_Number Room Preferred_Room Real_Room Allow_Empty_Days Interval_Start_Hour Interval_End_Hour Circular \
    Allow_One_Day_Exception_of_Plus_One Max_Number_of_Different_Rooms Max_Number_of_Occupied_Time_Slots Min_Number_of_Occupied_Time_Slots \
    Max_Number_of_Simultaneous_Activities";

struct Translator<'t, 'a> {
    school: &'t mut School<'a>,
    activities: &'t mut Activities<'a>,
    rules: Vec<Row>,
    wishes: Vec<Wish>,
}

/// One constraint.
#[derive(Clone, Copy)]
struct Stated<'a> {
    element: Element<'a>,
    /// Without `Constraint`.
    kind: &'a str,
    /// `None` at 100%.
    weight: Option<u64>,
}

impl<'a> Stated<'a> {
    fn new(element: Element<'a>) -> Result<Self, Diagnostic> {
        let cell = element.child(&["Weight_Percentage"])?;
        let percent = cell
            .text()
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|percent| (0.0..=100.0).contains(percent));
        let percent = percent.ok_or_else(|| cell.error("a weight is a number from 0 to 100"))?;
        let cost = ((percent / 100.0 * COST_OF_A_CONFLICT as f64).round() as u64)
            .max((percent > 0.0).into());
        Ok(Self {
            element,
            kind: element.tag().trim_start_matches("Constraint"),
            weight: (percent < 100.0).then_some(cost),
        })
    }

    fn number(self, tag: &str) -> Result<u64, Diagnostic> {
        self.element.child(&[tag])?.number()
    }

    /// A hard rule that is named after the constraint's type, in words.
    fn hard_rule(self, kind: &str) -> Row {
        let spaced = |c: char| c.is_uppercase().then_some(' ').into_iter().chain(c.to_lowercase());
        self.element
            .row()
            .value("name", self.kind.chars().flat_map(spaced).collect::<String>().trim())
            .value("kind", kind)
    }

    fn rule(self, kind: &str) -> Row {
        self.weight
            .into_iter()
            .fold(self.hard_rule(kind), |row, weight| row.value("weight", weight))
    }

    fn unknown_detail(self) -> Option<Element<'a>> {
        self.element.all().find(|child| {
            let tag = child.tag();
            let is_name = [&IDS[..], &TEACHER, &STUDENTS, &SUBJECT, &TAG]
                .iter()
                .any(|tags| tags.contains(&tag));
            !(is_name
                || tag.starts_with("Number_of_")
                || DETAILS.split(' ').any(|known| known == tag)
                || MEASURES.iter().any(|measure| measure.1 == tag))
        })
    }
}

/// Adds the rules to `records`, and absences and locks to their owners. Gives what is asked of rooms.
pub(super) fn translate<'a>(
    constraints: &[Element<'a>],
    school: &mut School<'a>,
    activities: &mut Activities<'a>,
    records: &mut Records,
) -> Result<Vec<Wish>, Diagnostic> {
    let mut translator = Translator { school, activities, rules: Vec::new(), wishes: Vec::new() };
    // Other rules need to know the breaks.
    let (breaks, others): (Vec<_>, Vec<_>) =
        constraints.iter().partition(|element| element.tag() == "ConstraintBreakTimes");
    for element in breaks.into_iter().chain(others) {
        let stated = Stated::new(element)?;
        if !translator.add(stated)? {
            let message =
                format!("FET's constraint `{}` is not among those that are read", stated.kind);
            if stated.weight.is_none() {
                return Err(element.error(message));
            }
            records
                .warnings
                .push(element.origin().warning(format!("{message}; it is soft, and is left out")));
        } else if let Some(detail) = stated.unknown_detail() {
            return Err(detail.error(format!(
                "`{}` is not known in a `{}`",
                detail.tag(),
                stated.kind
            )));
        }
    }
    let is_void = |row: &Row| row.0.get("weight").is_some_and(|weight| weight.text() == "0");
    translator
        .rules
        .into_iter()
        .filter(|row| !is_void(row))
        .try_for_each(|row| records.push(Section::Rules, row.0))?;
    Ok(translator.wishes)
}

impl<'a> Translator<'_, 'a> {
    /// False if the type is not known.
    fn add(&mut self, stated: Stated<'a>) -> Result<bool, Diagnostic> {
        if ["BasicCompulsoryTime", "BasicCompulsorySpace"].contains(&stated.kind) {
            return Ok(true);
        } else if let Some(wish) = Wish::new(
            stated.element,
            stated.rule("only-in"),
            stated.weight,
            self.school,
            self.activities,
        )? {
            self.wishes.push(wish);
            return Ok(true);
        }
        Ok(self.add_absence(stated)?
            || self.add_measure(stated)?
            || self.add_placing(stated)?
            || self.add_relation(stated)?)
    }

    fn spell(&self, times: &Times) -> Vec<String> {
        spell(&self.school.week, times)
    }

    fn add_absence(&mut self, stated: Stated<'a>) -> Result<bool, Diagnostic> {
        let (element, times) = (stated.element, self.school.slots(stated.element)?);
        let (register, tags) = match (stated.kind, stated.weight) {
            ("BreakTimes", None) => {
                let (_, all) = self.school.breaks.get_or_insert_with(|| (element, times.clone()));
                all.add(&times);
                return Ok(true);
            }
            ("TeacherNotAvailableTimes", None) => (&mut self.school.teachers, &TEACHER[..]),
            ("StudentsSetNotAvailableTimes", None) => (&mut self.school.students, &STUDENTS[..]),
            ("RoomNotAvailableTimes", None) => (&mut self.school.rooms, &["Room"][..]),
            ("RoomNotAvailableTimes", _) => {
                let room =
                    self.school.rooms.name(self.school.rooms.find(element.child(&["Room"])?)?);
                self.rules.push(
                    stated.rule("closed").list("rooms", [room]).list("times", self.spell(&times)),
                );
                return Ok(true);
            }
            _ => return Ok(false),
        };
        register.add_absence(register.find(element.child(tags)?)?, element, &times);
        Ok(true)
    }

    fn add_measure(&mut self, stated: Stated<'a>) -> Result<bool, Diagnostic> {
        let scopes =
            [("Teachers", true), ("Teacher", true), ("StudentsSet", false), ("Students", false)];
        let Some((scope, rest, of_teachers)) = scopes.iter().find_map(|&(scope, of_teachers)| {
            Some((scope, stated.kind.strip_prefix(scope)?, of_teachers))
        }) else {
            return Ok(false);
        };
        let tagged = rest.strip_prefix("ActivityTag").filter(|rest| rest.starts_with("MaxHours"));
        let Some(&(name, tag, kind, key, cells)) =
            MEASURES.iter().find(|measure| measure.0 == tagged.unwrap_or(rest))
        else {
            return Ok(false);
        };
        let (element, school, number) = (stated.element, &*self.school, stated.number(tag)?);
        let mut row = cells
            .iter()
            .fold(stated.rule(kind).value(key, number), |row, (key, value)| row.value(key, value));
        row = row.value("each", if of_teachers { "teacher" } else { "group" });
        let filters = [
            (scope == "Teacher", "teachers", &school.teachers, TEACHER),
            (scope == "StudentsSet", "groups", &school.students, STUDENTS),
            (tagged.is_some(), "tags", &school.tags, TAG),
        ];
        for (_, key, register, tags) in filters.into_iter().filter(|filter| filter.0) {
            row = row.list(key, [register.name(register.find(element.child(&tags)?)?)]);
        }
        let attends = |&activity: &usize| {
            let traits = &self.activities.list[activity].traits;
            !if of_teachers { &traits.teachers } else { &traits.students }.is_empty()
        };
        if !self.activities.filtered(element, school)?.iter().any(attends)
            || name.contains("Building") && !school.has_buildings()
        {
            return Ok(true);
        }
        let hour = |tag, default| {
            element.given(&[tag]).map_or(Ok(default), |hour| school.hours.find(hour))
        };
        match name {
            "IntervalMaxDaysPerWeek" => {
                let hours = bits(
                    hour("Interval_Start_Hour", 0)?
                        ..hour("Interval_End_Hour", school.week.periods.len())?,
                );
                row = row.list("times", self.spell(&Times(vec![hours; school.week.days.len()])));
            }
            "MinHoursDaily" if element.flag(&["Allow_Empty_Days"], of_teachers)? => {
                row = row.value("per", "working-day");
            }
            "EarlyMaxBeginningsAtSecondHour" if number > 0 => {
                self.rules.push(row.clone().value("per", "day").value("max", 1));
            }
            "MaxSpanPerDay" if element.flag(&["Allow_One_Day_Exception_of_Plus_One"], false)? => {
                row = row.value("extra", 1);
            }
            "MinRestingHours" if element.flag(&["Circular"], true)? => {
                row = row.list("times", &school.week.days);
            }
            _ => {}
        }
        self.rules.push(row);
        Ok(true)
    }

    /// The types that ask the same of one activity, of all that pass some filters, or of one part of each.
    fn add_placing(&mut self, stated: Stated<'a>) -> Result<bool, Diagnostic> {
        let Some((scope, rest)) = ["Activities", "Subactivities", "Activity"]
            .iter()
            .find_map(|scope| Some((*scope, stated.kind.strip_prefix(scope)?)))
        else {
            return Ok(false);
        };
        let (element, school) = (stated.element, &*self.school);
        let edge = |kind| {
            stated
                .rule(kind)
                .value("each", if rest.contains("Teachers") { "teacher" } else { "group" })
        };
        let mut chosen =
            if scope == "Activity" { self.activities.listed(element)? } else { Vec::new() };
        let row = match rest {
            "PreferredTimeSlots" => {
                stated.rule("only-at").list("times", self.spell(&school.slots(element)?))
            }
            "PreferredStartingTimes" => {
                stated.rule("starts-at").list("times", self.spell(&school.slots(element)?))
            }
            "PreferredStartingTime" => {
                let day = element
                    .given(&["Preferred_Day", "Day"])
                    .map(|day| school.days.find(day))
                    .transpose()?;
                let hour = element
                    .given(&["Preferred_Hour", "Hour"])
                    .map(|hour| school.hours.find(hour))
                    .transpose()?;
                if let (Some(time), None, &[activity]) = (day.zip(hour), stated.weight, &chosen[..])
                {
                    let activity = &mut self.activities.list[activity];
                    activity.is_locked[0] = true;
                    self.activities.lessons[activity.lesson]
                        .locked
                        .push(school.week.describe(time));
                    return Ok(true);
                }
                let hours = hour.map_or(bits(0..school.week.periods.len()), |hour| 1 << hour);
                let times = (0..school.week.days.len())
                    .map(|own| if day.is_none_or(|day| day == own) { hours } else { 0 });
                stated.rule("starts-at").list("times", self.spell(&Times(times.collect())))
            }
            "EndsStudentsDay" | "EndStudentsDay" | "EndsTeachersDay" | "EndTeachersDay" => {
                edge("ends-day")
            }
            "BeginsStudentsDay" | "BeginStudentsDay" | "BeginsTeachersDay" | "BeginTeachersDay" => {
                edge("starts-day")
            }
            _ => return Ok(false),
        };
        if scope != "Activity" {
            chosen = self.activities.filtered(element, school)?;
        }
        chosen.retain(|&activity| {
            let traits = &self.activities.list[activity].traits;
            !(rest.contains("Teachers") && traits.teachers.is_empty()
                || rest.contains("Students") && traits.students.is_empty())
        });
        self.add_for(row, &chosen, 1);
        Ok(true)
    }

    /// Adds the rule for these activities, if there are at least `fewest`.
    fn add_for(&mut self, row: Row, activities: &[usize], fewest: usize) {
        if activities.len() >= fewest {
            self.rules.push(
                row.list("lessons", self.activities.names(&self.activities.lessons_of(activities))),
            );
        }
    }

    /// The types about the activities that they list, one to another.
    fn add_relation(&mut self, stated: Stated<'a>) -> Result<bool, Diagnostic> {
        let (element, listed) = (stated.element, self.activities.listed(stated.element)?);
        let breaks =
            self.school.breaks.as_ref().map(|breaks| self.spell(&breaks.1)).unwrap_or_default();
        let in_slots = |row: Row| {
            self.school.slots(element).map(|times| row.list("times", self.spell(&times)))
        };
        let spread =
            |key, number| stated.rule("spread").value(key, number).value("charge", "by-size");
        // FET charges for each pair that differs.
        let same = |kind, unit| {
            if stated.weight.is_none() {
                stated.rule(kind)
            } else {
                stated.rule("spread").value("unit", unit).value("max", 0)
            }
        };
        let at_once = |most: u64| stated.rule("count").value("per", "period").value("max", most);
        let occupied = |key, tag| {
            in_slots(
                stated.rule("count").value("unit", "busy-periods").value(key, stated.number(tag)?),
            )
        };
        let rows = match stated.kind {
            "MinDaysBetweenActivities" => {
                let mut rows = vec![spread("min", stated.number("MinDays")?)];
                // Whatever the weight, FET has at most two on a day, and if asked to, those one after the other.
                if stated.weight.is_some() && element.flag(&["Consecutive_If_Same_Day"], false)? {
                    rows.push(stated.hard_rule("between").value("max", 0));
                } else if stated.weight.is_some() && listed.len() > 2 {
                    rows.push(
                        stated
                            .hard_rule("count")
                            .value("per", "day")
                            .value("unit", "meetings")
                            .value("max", 2),
                    );
                }
                rows
            }
            "MaxDaysBetweenActivities" => vec![spread("max", stated.number("MaxDays")?)],
            "MinGapsBetweenActivities" => {
                vec![stated.rule("between").value("min", stated.number("MinGaps")?)]
            }
            "ActivitiesSameStartingTime" => vec![same("same-time", "periods")],
            "ActivitiesSameStartingDay" => vec![same("same-day", "days")],
            "ActivitiesSameStartingHour" => vec![same("same-period", "periods-of-day")],
            "ActivitiesNotOverlapping" => vec![at_once(1)],
            "ActivitiesMaxSimultaneousInSelectedTimeSlots" => {
                vec![in_slots(at_once(stated.number("Max_Number_of_Simultaneous_Activities")?))?]
            }
            "ActivitiesOccupyMaxTimeSlotsFromSelection" => {
                vec![occupied("max", "Max_Number_of_Occupied_Time_Slots")?]
            }
            "ActivitiesOccupyMinTimeSlotsFromSelection" => {
                vec![occupied("min", "Min_Number_of_Occupied_Time_Slots")?]
            }
            "TwoActivitiesConsecutive" => vec![stated.rule("consecutive").list("times", breaks)],
            "TwoActivitiesGrouped" => vec![stated.rule("adjacent").list("times", breaks)],
            "TwoActivitiesOrdered" => vec![stated.rule("order")],
            "TwoActivitiesOrderedIfSameDay" => vec![stated.rule("order").value("per", "day")],
            "ThreeActivitiesGrouped" if stated.weight.is_none() => {
                vec![stated.rule("same-day"), stated.rule("gaps").value("max", 0), at_once(1)]
            }
            "ActivitiesOccupyMaxDifferentRooms" => vec![
                stated
                    .rule("same-room")
                    .value("max", stated.number("Max_Number_of_Different_Rooms")?),
            ],
            "ActivitiesSameRoomIfConsecutive" => {
                vec![stated.rule("travel").value("unit", "rooms").value("min", 1)]
            }
            _ => return Ok(false),
        };
        let fewest = match stated.kind {
            "ThreeActivitiesGrouped" => 3,
            kind if kind.contains("Select") => 1,
            _ => 2,
        };
        rows.into_iter().for_each(|row| self.add_for(row, &listed, fewest));
        Ok(true)
    }
}
