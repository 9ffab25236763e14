//! The few general rules, and what one unit of breaking each is.

use std::sync::Arc;

use super::model::{Lesson, Origin, Problem, Times};

/// A rule as the user wrote it.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub name: String,
    /// The cost of each unit of breach; `None` if the rule is hard.
    pub weight: Option<u64>,
    pub origin: Origin,
}

/// A rule as it applies to one set of lessons, such as those of one teacher.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub rule: usize,
    /// Whom it is about, as in "teacher Ada"; empty if the rule has no other constraint.
    pub subject: String,
    pub lessons: Vec<usize>,
    pub kind: Arc<Kind>,
}

/// A number is breached by its distance from these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub min: usize,
    pub max: usize,
    /// Whether any distance is one breach.
    pub is_flat: bool,
}

impl Bounds {
    /// The `max` that bounds nothing.
    pub const OPEN: usize = 1 << 30;

    pub fn at_least(min: usize) -> Self {
        Self { min, max: Self::OPEN, is_flat: false }
    }

    pub fn at_most(max: usize) -> Self {
        Self { min: 0, max, is_flat: false }
    }
}

/// A way to divide the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Window {
    Slot,
    Day,
    /// The same period of every day.
    Period,
    Week,
    /// The same slot of weeks that alternate, each with so many days.
    SlotOfWeek(usize),
}

impl Window {
    pub fn count(self, days: usize, periods: usize) -> usize {
        self.of((days - 1, periods - 1), periods) + 1
    }

    /// Which window a slot is in.
    pub fn of(self, (day, period): (usize, usize), periods: usize) -> usize {
        match self {
            Self::Slot => day * periods + period,
            Self::Day => day,
            Self::Period => period,
            Self::Week => 0,
            Self::SlotOfWeek(days) => day % days * periods + period,
        }
    }
}

/// What a count is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unit {
    /// The periods taught.
    Periods,
    /// The meetings that start.
    Meetings,
    /// The slots in which anything is taught.
    Slots,
}

/// Which free periods of a day with lessons are idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Idle {
    BetweenLessons,
    BeforeLessons,
}

/// What counts as being somewhere else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Room,
    Building,
}

impl Place {
    pub fn of(self, problem: &Problem, room: Option<usize>) -> Option<usize> {
        room.and_then(
            |room| if self == Self::Room { Some(room) } else { problem.rooms[room].building },
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// In each window that meets `times`, the units there. With `skips_empty`, a window may also have none.
    Count { per: Window, times: Times, bounds: Bounds, unit: Unit, skips_empty: bool },
    /// The days on which there is a lesson in `times`.
    Days { times: Times, bounds: Bounds },
    /// The length of each run of such days.
    DayRun { times: Times, bounds: Bounds },
    /// The length of each run of busy periods in a day.
    Run(Bounds),
    /// The idle periods of `counted`, by day or over the week.
    Gaps { per: Window, idle: Idle, counted: Times, max: usize },
    /// The periods by which days are longer than `max`, from the first lesson in `times` to the last,
    /// less `extra` for the whole week.
    Span { times: Times, max: usize, extra: usize },
    /// Each night with fewer than `min` free periods around it. `nights` has a bit for the day before
    /// each; after the last day comes the first.
    Rest { nights: u64, min: usize },
    /// How many days, or slots, the starts of each pair of meetings are apart.
    Spread { unit: Window, bounds: Bounds },
    /// The periods between each pair of meetings on one day. An overlap is always a breach.
    Between(Bounds),
    /// Each meeting of the first `marked` lessons that another of the list starts after on its day; or
    /// unless `is_end`, before.
    Edge { marked: usize, is_end: bool },
    /// Each slot, or day, in which some of the lessons start but not all.
    Together(Window),
    /// Each period of the day in which meetings start, but the first.
    SamePeriod,
    /// Each lesson that is not over, for the week or for each day, before the next in the list begins.
    Order(Window),
    /// Each meeting that no meeting of the next lesson in the list follows at once, or precedes. Periods
    /// of `skipped` may lie between.
    Adjacent { either_way: bool, skipped: Times },
    /// Each meeting that starts outside these.
    Starts(Times),
    /// Each period taught outside these.
    Times(Times),
    /// Breached unless the lesson starts then, and if a room is given, is there.
    Fixed { day: usize, period: usize, room: Option<usize> },
    /// Each period, or meeting, outside these rooms, which are sorted. Unless `or_none`, so is one that
    /// could have a room and has none.
    Rooms { rooms: Vec<usize>, or_none: bool, per_meeting: bool },
    /// Each missing seat in each period.
    Capacity,
    /// Each room in use beyond so many.
    RoomsInUse(usize),
    /// Each period in `times` for which the room is used. Its constraint has every lesson.
    Closed { room: usize, times: Times },
    /// How often the place changes within a day, by day or over the week, on the days of the bits of
    /// `days`. Meetings with no place are passed over. The lessons must be exclusive.
    Changes { place: Place, per: Window, days: u64, max: usize },
    /// Each pair of meetings in two places, one after the other, with fewer than `min` periods between.
    Travel { place: Place, min: usize },
}

impl Kind {
    pub fn only_in(rooms: Vec<usize>, or_none: bool) -> Self {
        Self::Rooms { rooms, or_none, per_meeting: false }
    }

    /// Whether it depends on rooms and on no meeting's time but its own.
    pub fn is_about_rooms(&self) -> bool {
        matches!(
            self,
            Self::Rooms { .. } | Self::Capacity | Self::RoomsInUse(_) | Self::Closed { .. }
        )
    }

    /// The breach by one meeting in this room or in none, at whatever time. The evaluator has its own.
    pub fn seat_breach(&self, problem: &Problem, lesson: &Lesson, room: Option<usize>) -> u64 {
        match (self, room) {
            (Self::Rooms { rooms, .. }, Some(room)) if rooms.binary_search(&room).is_ok() => 0,
            (Self::Rooms { or_none: true, .. }, None) => 0,
            (Self::Rooms { per_meeting: true, .. }, _) => 1,
            (Self::Rooms { .. }, _) => lesson.length as u64,
            (Self::Capacity, Some(room)) => {
                lesson.length as u64 * lesson.size.saturating_sub(problem.rooms[room].size)
            }
            _ => 0,
        }
    }

    /// Whether leaving a meeting out can breach it.
    pub fn can_demand(&self) -> bool {
        match self {
            Self::Count { bounds, .. }
            | Self::Days { bounds, .. }
            | Self::DayRun { bounds, .. }
            | Self::Run(bounds) => bounds.min > 0,
            Self::Gaps { .. } | Self::Together(_) | Self::Adjacent { .. } | Self::Fixed { .. } => {
                true
            }
            _ => false,
        }
    }
}

impl Problem {
    pub(super) fn add_rule(&mut self, name: String, weight: Option<u64>, origin: &Origin) {
        self.rules.push(Rule { name, weight, origin: origin.clone() });
    }

    /// Applies the latest rule to some lessons.
    pub(super) fn apply(
        &mut self,
        subject: String,
        lessons: Vec<usize>,
        kind: impl Into<Arc<Kind>>,
    ) {
        let rule = self.rules.len() - 1;
        self.constraints.push(Constraint { rule, subject, lessons, kind: kind.into() });
    }

    /// Adds a hard rule with one constraint.
    pub(super) fn require(
        &mut self,
        name: String,
        origin: &Origin,
        lessons: Vec<usize>,
        kind: Kind,
    ) {
        self.add_rule(name, None, origin);
        self.apply(String::new(), lessons, kind);
    }

    pub(super) fn describe(&self, constraint: &Constraint) -> String {
        match (&self.rules[constraint.rule].name, &constraint.subject[..]) {
            (name, "") => name.clone(),
            (name, subject) => format!("{name}, for {subject}"),
        }
    }
}
