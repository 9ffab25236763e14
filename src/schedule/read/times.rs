//! The week, and how people name parts of it: `Mon`, `Mon 1`, `Mon-Wed 1-3`, `5-6`.

use std::ops::Range;

use chrono::{NaiveDate, NaiveTime};

use super::names::{Names, folded, hint};
use super::record::{Cell, Record};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_DAYS_OR_PERIODS, Times, Week, bits};

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const DASHES: [char; 3] = ['-', '–', '—'];

/// The ways to read `text` as two parts with one of `marks` between.
fn halves<'a>(text: &'a str, marks: &'a [char]) -> impl Iterator<Item = [&'a str; 2]> {
    text.match_indices(marks)
        .take(20)
        .map(|(at, mark)| [text[..at].trim(), text[at + mark.len()..].trim()])
}

fn clock_range(text: &str) -> Option<[NaiveTime; 2]> {
    let time = |text: &str| NaiveTime::parse_from_str(&text.replace('.', ":"), "%H:%M").ok();
    halves(text, &DASHES).find_map(|[from, to]| Some([time(from)?, time(to)?]))
}

/// One date, or two with `..` or `to` between.
pub(in crate::schedule) fn date_range(text: &str) -> Result<[NaiveDate; 2], String> {
    let (first, last) =
        text.split_once("..").or_else(|| text.split_once(" to ")).unwrap_or((text, text));
    let date = |text: &str| {
        NaiveDate::parse_from_str(text.trim(), "%Y-%m-%d").ok().filter(|_| text.trim().len() == 10)
    };
    let range = date(first).zip(date(last)).filter(|(first, last)| first <= last).map(Into::into);
    range.ok_or_else(|| {
        format!("`{text}` is not a date as 2027-01-11, or two as 2027-01-11..2027-03-26")
    })
}

/// A list of names, or their number.
fn axis(
    cell: &Cell,
    what: &'static str,
    numbered: impl Fn(usize, usize) -> String,
) -> Result<Vec<String>, Diagnostic> {
    let (list, mut names) = (cell.list(), Names::empty(what));
    let number = cell.number().ok().filter(|_| !cell.is_list).map(|number| number as usize);
    if !(1..=MAX_DAYS_OR_PERIODS).contains(&number.unwrap_or(list.len())) {
        return Err(cell.error("", format!("there must be 1 to {MAX_DAYS_OR_PERIODS} {what}s")));
    }
    if let Some(count) = number {
        return Ok((0..count).map(|index| numbered(index, count)).collect());
    }
    list.iter().try_for_each(|name| {
        names.declare(name).map(drop).map_err(|error| cell.error(name, error))
    })?;
    Ok(names.list)
}

pub(super) fn day_name(day: usize, days: usize) -> String {
    if days <= 7 { WEEKDAYS[day].to_owned() } else { format!("Day {}", day + 1) }
}

pub(super) fn week(record: &Record) -> Result<Week, Diagnostic> {
    let days = axis(record.need("days")?, "day", day_name)?;
    let periods = axis(record.need("periods")?, "period", |period, _| (period + 1).to_string())?;
    let mut clock =
        periods.iter().map(|name| clock_range(name)).collect::<Option<_>>().unwrap_or_default();
    if let Some(cell) = record.get("clock") {
        let range = |text| {
            clock_range(text)
                .ok_or_else(|| cell.error(text, format!("`{text}` is not a time as 08:00-08:45")))
        };
        clock = cell.list().into_iter().map(range).collect::<Result<Vec<_>, _>>()?;
        if clock.len() != periods.len() {
            return Err(cell.error(
                "",
                format!("there are {} periods, but {} times", periods.len(), clock.len()),
            ));
        }
    }
    let dates = |key| -> Result<Vec<_>, Diagnostic> {
        let Some(cell) = record.get(key) else { return Ok(Vec::new()) };
        cell.list()
            .into_iter()
            .map(|text| date_range(text).map_err(|error| cell.error(text, error)))
            .collect()
    };
    let term = dates("term")?.into_iter().reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    let weeks =
        crate::schedule::weekdays::Weekdays::of(&days).map(|days| days.weeks()).unwrap_or_default();
    Ok(Week { days, weeks, periods, clock, term, holidays: dates("holidays")? })
}

/// Reads the names of times.
pub(super) struct Clock {
    days: Names,
    periods: Names,
}

impl Clock {
    pub fn new(week: &Week) -> Self {
        Self { days: Names::new("day", &week.days), periods: Names::new("period", &week.periods) }
    }

    /// `Monday` is `Mon` too, and the other way round, where only one day begins so.
    pub fn day(&self, text: &str) -> Option<usize> {
        self.days.get(text).or_else(|| {
            let text = Some(folded(text))
                .filter(|text| text.len() > 1 && text.chars().all(char::is_alphabetic))?;
            let begins = |name: &String| {
                folded(name).starts_with(&text) || name.len() > 1 && text.starts_with(&folded(name))
            };
            let mut alike = (0..self.days.list.len()).filter(|&day| begins(&self.days.list[day]));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// By name; or by its number from 1, unless the names are numbers themselves.
    pub fn period(&self, text: &str) -> Option<usize> {
        let names = &self.periods.list;
        self.periods.get(text).or_else(|| {
            let index =
                text.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
            index.filter(|_| !names.iter().any(|name| name.parse::<usize>().is_ok()))
        })
    }

    fn range(text: &str, one: impl Fn(&str) -> Option<usize>) -> Option<Range<usize>> {
        let between = |[from, to]: [&str; 2]| {
            Some(one(from)?..one(to)? + 1).filter(|range| !range.is_empty())
        };
        between([text, text]).or_else(|| halves(text, &DASHES).find_map(between))
    }

    /// Days, periods, or both.
    fn block(&self, text: &str) -> Result<[Range<usize>; 2], String> {
        let days = |text| Self::range(text, |day| self.day(day));
        let periods = |text| Self::range(text, |period| self.period(period));
        let both =
            || halves(text, &[' ']).find_map(|[left, right]| Some([days(left)?, periods(right)?]));
        let whole_days = days(text).map(|days| [days, 0..self.periods.list.len()]);
        let every_day = || Some([0..self.days.list.len(), periods(text)?]);
        whole_days.or_else(both).or_else(every_day).ok_or_else(|| {
            let is_known = |word: &&str| self.day(word).is_some() || self.period(word).is_some();
            let names = self.days.list.iter().chain(&self.periods.list).map(String::as_str);
            match text.split([' ', '-']).find(|word| !word.is_empty() && !is_known(word)) {
                Some(word) if word.parse::<usize>().is_ok() => {
                    format!("there is no period {word}, as in `{text}`")
                }
                Some(word) => format!("`{word}` is no day or period{}", hint(word, names)),
                None => format!("`{text}` is not days, periods or both, as in `Mon-Wed 1-3`"),
            }
        })
    }

    pub fn times(&self, cell: &Cell) -> Result<Times, Diagnostic> {
        let mut times = Times(vec![0; self.days.list.len()]);
        let mut last_days = None;
        for text in cell.list() {
            let [mut days, periods] =
                self.block(text).map_err(|message| cell.error(text, message))?;
            // `Mon 1, 2` is likelier two periods of Monday than the second of every day.
            let is_bare = Self::range(text, |period| self.period(period)).is_some();
            if is_bare && !cell.is_list && !cell.text().contains([';', '|', '\n']) {
                days = last_days.clone().unwrap_or(days);
            }
            last_days = (periods.len() < self.periods.list.len()).then(|| days.clone());
            times.0[days].iter_mut().for_each(|day| *day |= bits(periods.clone()));
        }
        Ok(times)
    }

    /// One day and one period.
    pub fn moment(&self, text: &str) -> Result<(usize, usize), String> {
        match self.block(text)? {
            [days, periods] if days.len() == 1 && periods.len() == 1 => {
                Ok((days.start, periods.start))
            }
            _ => Err(format!("`{text}` is not one day and one period, as `Mon 1` is")),
        }
    }
}
