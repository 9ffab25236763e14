//! The kinds of rule as users write them: their words, their columns, and what those come to.

use super::build::Builder;
use super::record::Record;
use super::times::Fit;
use crate::input::Diagnostic;
use crate::schedule::model::Times;
use crate::schedule::rule::{Bounds, Idle, Kind, Place, Unit, Window};

/// Each kind, and the keys that it takes besides those that all do.
pub(in crate::schedule) const KINDS: &[(&str, &[&str])] = &[
    ("count", &["per", "unit", "min", "max", "times", "charge"]),
    ("days", &["min", "max", "times", "charge"]),
    ("gaps", &["per", "max"]),
    ("late-start", &["per", "max"]),
    ("span", &["max", "extra"]),
    ("rest", &["min", "times"]),
    ("in-a-row", &["unit", "min", "max", "times", "charge"]),
    ("spread", &["unit", "min", "max", "charge"]),
    ("between", &["min", "max", "charge"]),
    ("starts-day", &[]),
    ("ends-day", &[]),
    ("same-time", &[]),
    ("same-day", &[]),
    ("same-slot", &[]),
    ("same-period", &[]),
    ("order", &["per"]),
    ("consecutive", &["times"]),
    ("adjacent", &["times"]),
    ("only-at", &["times"]),
    ("not-at", &["times"]),
    ("starts-at", &["times"]),
    ("only-in", &["rooms", "unit"]),
    ("closed", &["rooms", "times"]),
    ("same-room", &["max"]),
    ("changes", &["unit", "per", "max"]),
    ("travel", &["unit", "min"]),
    ("capacity", &[]),
];

/// The record's kind, which takes all of its columns.
pub(super) fn word(record: &Record) -> Result<&'static str, Diagnostic> {
    let cell = record.need("kind")?;
    let word = cell.choice(&cell.text(), &KINDS.iter().map(|kind| kind.0).collect::<Vec<_>>())?;
    let takers = |key: &'static str| KINDS.iter().filter(move |kind| kind.1.contains(&key));
    let is_foreign = |key| takers(key).next().is_some() && takers(key).all(|kind| kind.0 != word);
    match record.cells.iter().find(|cell| is_foreign(cell.key)) {
        Some(cell) => {
            Err(cell
                .error(cell.key, format!("a rule of the kind `{word}` takes no `{}`", cell.key)))
        }
        None => Ok(word),
    }
}

/// `charge` is by default `once` for a spread, and `by-size` for the rest.
fn bounds(word: &str, record: &Record) -> Result<Bounds, Diagnostic> {
    let is_flat = record
        .choice("charge", &["once", "by-size"])?
        .map_or(word == "spread", |charge| charge == "once");
    match (record.number("min")?, record.number("max")?) {
        (None, None) => Err(record.origin.error("this rule needs a `min` or a `max`")),
        (Some(min), Some(max)) if min > max => {
            Err(record.need("min")?.error("", "`min` is above `max`"))
        }
        (min, max) => Ok(Bounds {
            min: min.unwrap_or(0) as usize,
            max: max.map_or(Bounds::OPEN, |max| max as usize),
            is_flat,
        }),
    }
}

/// What the word in the column stands for; by default the first.
fn pick<T: Copy>(
    record: &Record,
    key: &str,
    choices: &[(&'static str, T)],
) -> Result<T, Diagnostic> {
    let word = record.choice(key, &choices.iter().map(|choice| choice.0).collect::<Vec<_>>())?;
    Ok(choices.iter().find(|choice| Some(choice.0) == word).unwrap_or(&choices[0]).1)
}

fn count(record: &Record, times: Times, bounds: Bounds) -> Result<Kind, Diagnostic> {
    let windows = [
        ("week", (Window::Week, false)),
        ("day", (Window::Day, false)),
        ("working-day", (Window::Day, true)),
        ("period", (Window::Slot, false)),
        ("period-of-day", (Window::Period, false)),
    ];
    let units =
        [("periods", Unit::Periods), ("meetings", Unit::Meetings), ("busy-periods", Unit::Slots)];
    let ((per, skips_empty), unit) =
        (pick(record, "per", &windows)?, pick(record, "unit", &units)?);
    Ok(Kind::Count { per, times, bounds, unit, skips_empty })
}

impl Builder {
    fn place(&self, record: &Record) -> Result<Place, Diagnostic> {
        match pick(record, "unit", &[("buildings", Place::Building), ("rooms", Place::Room)])? {
            Place::Building if !self.rooms.has_buildings() => Err(record
                .origin
                .error("no room has a `building`; for changes of room, add `unit = \"rooms\"`")),
            place => Ok(place),
        }
    }

    /// Any but `closed`, which is about no lessons in particular.
    pub(super) fn kind(&self, word: &str, record: &Record) -> Result<Kind, Diagnostic> {
        let week = &self.problem.week;
        let fit =
            if ["only-at", "starts-at"].contains(&word) { Fit::Within } else { Fit::Touching };
        let given_times = || self.clock.times(record.need("times")?, fit);
        let times = |default: Times| {
            if record.get("times").is_some() { given_times() } else { Ok(default) }
        };
        let number = |key| record.number(key).map(|number| number.unwrap_or(0) as usize);
        let needed = |key| record.need(key).and_then(|_| number(key));
        let per = || pick(record, "per", &[("week", Window::Week), ("day", Window::Day)]);
        let bounds = || bounds(word, record);
        Ok(match word {
            "count" => count(record, times(self.working.clone())?, bounds()?)?,
            "days" => Kind::Days { times: times(week.always())?, bounds: bounds()? },
            "gaps" | "late-start" => {
                let idle = if word == "gaps" { Idle::BetweenLessons } else { Idle::BeforeLessons };
                Kind::Gaps { per: per()?, idle, counted: self.working.clone(), max: number("max")? }
            }
            "span" => {
                Kind::Span { times: week.always(), max: needed("max")?, extra: number("extra")? }
            }
            "rest" => {
                let nights = match record.get("times") {
                    Some(_) => given_times()?.days(),
                    None => (0..week.days.len())
                        .map(|day| u64::from((day + 1) % week.days_per_week() != 0) << day)
                        .sum(),
                };
                Kind::Rest { nights, min: needed("min")? }
            }
            "in-a-row" if record.choice("unit", &["periods", "days"])? == Some("days") => {
                Kind::DayRun { times: times(week.always())?, bounds: bounds()? }
            }
            "in-a-row" => match record.get("times") {
                Some(cell) => {
                    return Err(
                        cell.error(cell.key, "`times` is for runs of days: add `unit = \"days\"`")
                    );
                }
                None => Kind::Run(bounds()?),
            },
            "spread" => {
                let units = [
                    ("days", Window::Day),
                    ("periods", Window::Slot),
                    ("periods-of-day", Window::Period),
                ];
                Kind::Spread { unit: pick(record, "unit", &units)?, bounds: bounds()? }
            }
            "between" => Kind::Between(bounds()?),
            "starts-day" | "ends-day" => Kind::Edge { marked: 0, is_end: word == "ends-day" },
            "same-time" => Kind::Together(Window::Slot),
            "same-day" => Kind::Together(Window::Day),
            "same-slot" => Kind::Together(Window::SlotOfWeek(week.days_per_week())),
            "same-period" => Kind::SamePeriod,
            "order" => Kind::Order(per()?),
            "consecutive" | "adjacent" => {
                Kind::Adjacent { either_way: word == "adjacent", skipped: times(week.never())? }
            }
            "only-at" => Kind::Times(given_times()?),
            "not-at" => Kind::Times(week.always().without(&given_times()?)),
            "starts-at" => Kind::Starts(given_times()?),
            "only-in" => {
                let (rooms, or_none) = self.rooms.resolve(record.need("rooms")?)?;
                Kind::Rooms {
                    rooms,
                    or_none,
                    per_meeting: pick(record, "unit", &[("periods", false), ("meetings", true)])?,
                }
            }
            "same-room" => Kind::RoomsInUse(record.number("max")?.unwrap_or(1) as usize),
            "changes" => Kind::Changes {
                place: self.place(record)?,
                per: per()?,
                days: u64::MAX,
                max: number("max")?,
            },
            "travel" => Kind::Travel { place: self.place(record)?, min: needed("min")? },
            "capacity" => Kind::Capacity,
            _ => unreachable!("every kind has its meaning"),
        })
    }
}
