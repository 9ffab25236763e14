//! The week's own settings: its days and periods, the weeks that alternate, the clock and the dates.

use chrono::NaiveTime;

use super::dates::{DASHES, autocorrection, date_ranges, halves, mend_afternoon, time_range};
use super::names::Names;
use super::record::{Cell, Record};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_DAYS_OR_PERIODS, Week};
use crate::schedule::weekdays::{Language, Weekdays};
use crate::util::counted;

pub(super) fn day_name(day: usize, days: usize) -> String {
    const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
    if days <= 7 { WEEKDAYS[day].to_owned() } else { format!("Day {}", day + 1) }
}

/// The days of `Mon-Fri`, as short as its first.
fn day_range(text: &str) -> Option<Vec<String>> {
    halves(text, &DASHES).find_map(|ends| {
        let language = Language::explaining(&ends).next()?;
        let (first, last) = (language.weekday(ends[0])?, language.weekday(ends[1])?);
        let letters = ends[0].trim_end_matches('.').chars().count();
        let letters =
            if letters < language.name(first).chars().count() { letters } else { usize::MAX };
        let last = if last < first { last + 7 } else { last };
        Some((first..=last).map(|day| language.name(day).chars().take(letters).collect()).collect())
    })
}

/// The names of `1-6` or `P1-P6`.
fn number_range(text: &str) -> Option<Vec<String>> {
    halves(text, &DASHES).find_map(|[first, last]| {
        let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
        let number = |text: &str| text.strip_prefix(stem).unwrap_or(text).parse::<u8>().ok();
        let (first, last) = (number(first)?, number(last)?);
        (first < last).then(|| (first..=last).map(|number| format!("{stem}{number}")).collect())
    })
}

/// A list of names, a range of them, or their number.
fn axis(
    cell: &Cell,
    what: &'static str,
    numbered: impl Fn(usize, usize) -> String,
) -> Result<Vec<String>, Diagnostic> {
    let list = cell.list();
    let expand = |name: &str| match what {
        _ if cell.is_list && list.len() > 1 => None,
        "day" => day_range(name).or_else(|| number_range(name)),
        // Among others, `8-9` is a period that is named by its hours.
        _ => number_range(name).filter(|_| list.len() == 1 && !cell.is_list),
    };
    let names: Vec<_> = match cell.number().ok().filter(|_| !cell.is_list) {
        Some(count) => (0..count as usize)
            .take(MAX_DAYS_OR_PERIODS + 1)
            .map(|index| numbered(index, count as usize))
            .collect(),
        None => list
            .iter()
            .flat_map(|&name| expand(name).unwrap_or_else(|| vec![name.to_owned()]))
            .collect(),
    };
    if !(1..=MAX_DAYS_OR_PERIODS).contains(&names.len()) {
        return Err(cell.error("", format!("there must be 1 to {MAX_DAYS_OR_PERIODS} {what}s")));
    }
    let mut known = Names::empty(what);
    for name in &names {
        known.declare(name).map_err(|error| cell.error(name, error))?;
        if what == "period" && !autocorrection(name).is_empty() {
            return Err(cell.error(name, format!("`{name}` is no period{}", autocorrection(name))));
        }
    }
    Ok(names)
}

pub(super) fn read(record: &Record, warnings: &mut Vec<Diagnostic>) -> Result<Week, Diagnostic> {
    let mut days = axis(record.need("days")?, "day", day_name)?;
    let periods = axis(record.need("periods")?, "period", |period, _| (period + 1).to_string())?;
    let mut weeks = Weekdays::of(&days).map(|days| days.weeks()).unwrap_or_default();
    if let Some(cell) = record.get("weeks") {
        if !weeks.is_empty() {
            return Err(cell.error("", "with `weeks`, `days` names the days of one week"));
        }
        weeks = axis(cell, "week", |week, _| char::from(b'A' + (week % 26) as u8).to_string())?;
        if weeks.len() * days.len() > MAX_DAYS_OR_PERIODS {
            return Err(
                cell.error("", format!("the weeks have over {MAX_DAYS_OR_PERIODS} days together"))
            );
        } else if weeks.len() == 1 {
            weeks.clear();
        } else {
            days = weeks
                .iter()
                .flat_map(|week| days.iter().map(move |day| format!("{day} {week}")))
                .collect();
        }
    }
    let clock = clock(record, &periods, warnings)?;
    let mut week = Week { days, weeks, periods, clock, ..Week::default() };
    add_dates(&mut week, record, warnings)?;
    Ok(week)
}

fn clock(
    record: &Record,
    periods: &[String],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<[NaiveTime; 2]>, Diagnostic> {
    let mut clock =
        periods.iter().map(|name| time_range(name)).collect::<Option<_>>().unwrap_or_default();
    if let Some(cell) = record.get("clock") {
        let range = |text| {
            time_range(text)
                .ok_or_else(|| cell.error(text, format!("`{text}` is not a time as 08:00-08:45")))
        };
        clock = cell.list().into_iter().map(range).collect::<Result<Vec<_>, _>>()?;
        if clock.len() != periods.len() {
            return Err(cell.error(
                "",
                format!(
                    "it has {}, but {}",
                    counted(periods.len(), "period"),
                    counted(clock.len(), "time")
                ),
            ));
        }
    }
    if let Some(time) = mend_afternoon(&mut clock) {
        let origin = &record.get("clock").map_or_else(|| record.need("periods"), Ok)?.origin;
        warnings.push(origin.warning(format!(
            "the times from {} on are taken to be in the afternoon",
            time.format("%H:%M")
        )));
    }
    Ok(clock)
}

fn add_dates(
    week: &mut Week,
    record: &Record,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let items = |key| {
        record
            .get(key)
            .into_iter()
            .flat_map(|cell| cell.list().into_iter().map(move |text| (cell, text)))
    };
    let (cells, texts): (Vec<_>, Vec<_>) = items("term").chain(items("holidays")).unzip();
    let mut term = date_ranges(&texts)
        .map_err(|(place, message)| cells[place].error(texts[place], message))?;
    week.holidays = term.split_off(items("term").count());
    week.term = term.into_iter().reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    if let (Some(cell), &[[first, one], [other, last]]) =
        (record.get("holidays"), &week.holidays[..])
        && !cell.is_list
        && cell.items.len() == 2
        && (first, other) == (one, last)
    {
        let message = format!(
            "these are two single days; for all from one to the other, write {first}..{last} in one cell"
        );
        warnings.push(cell.origin.warning(message));
    }
    Ok(())
}
