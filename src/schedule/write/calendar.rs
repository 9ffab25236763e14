//! iCalendar: an event for each meeting, repeating through the term. Times are local, with no zone.

use chrono::{Datelike, Days, NaiveDate, TimeDelta};
use icalendar::{Calendar, Component, Event, EventLike};

use crate::schedule::model::{Meeting, Week};
use crate::schedule::outcome::Outcome;
use crate::schedule::weekdays::Weekdays;
use crate::util::markup::printable;

const MAX_TERM_DAYS: i64 = 3660;

/// The first date of each day, and every how many weeks they come round; 0 if the days are dates.
pub(super) fn dates(week: &Week) -> Result<(Vec<NaiveDate>, u64), String> {
    if week.clock.is_empty() {
        return Err(
            "a calendar needs the time of each period: give `clock`, as 08:00-08:45".to_owned()
        );
    }
    if let Ok(dates) = week.days.iter().map(|day| day.parse()).collect() {
        return Ok((dates, 0));
    }
    let [first, last] =
        week.term.ok_or("a calendar needs the dates of the term: give --term FIRST..LAST")?;
    if (last - first).num_days() > MAX_TERM_DAYS {
        return Err(format!("a term lasts at most {MAX_TERM_DAYS} days"));
    }
    let Some(Weekdays { days, .. }) = Weekdays::of(&week.days) else {
        // Only whole weeks of days can follow each other with no gap, whatever they are called.
        if week.days.len().is_multiple_of(7) && week.weeks.is_empty() {
            return Ok((
                first.iter_days().take(week.days.len()).collect(),
                week.days.len() as u64 / 7,
            ));
        }
        return Err(
            "a calendar needs days that are weekdays, as `Mon` or `Montag`, or dates".to_owned()
        );
    };
    let weeks = week.weeks.len().max(1);
    if days.iter().any(|day| day.1 >= weeks) {
        return Err(
            "a calendar needs the same weekdays, in the same order, in each week".to_owned()
        );
    }
    // A week starts with its first day, and the term starts in the first week or in the weekend before it.
    let since_start = |weekday: usize| (7 + weekday - days[0].0) % 7;
    let into_week = since_start(first.weekday().num_days_from_monday() as usize);
    let is_weekend = days.iter().all(|day| since_start(day.0) < into_week);
    let date = |&(weekday, round, _): &(usize, usize, String)| {
        let ahead = 7 * (round + usize::from(is_weekend)) + since_start(weekday);
        first
            + Days::new(
                ahead.checked_sub(into_week).unwrap_or_else(|| ahead + 7 * weeks - into_week)
                    as u64,
            )
    };
    Ok((days.iter().map(date).collect(), weeks as u64))
}

pub(super) fn write(outcome: &Outcome<'_>, entries: &[(Meeting, usize)]) -> String {
    let (problem, week) = (outcome.problem, &outcome.problem.week);
    let (firsts, interval) = dates(week).expect("the format was chosen for this week");
    let term = week.term.map_or(firsts[0], |term| term[0]);
    let mut calendar = Calendar::new();
    calendar.name(&printable(&problem.name));
    for &(meeting, lesson) in entries {
        let (entry, first) = (outcome.entry(meeting, lesson), firsts[meeting.day]);
        let last = week.term.filter(|_| interval > 0).map_or(first, |term| term[1]);
        let is_holiday =
            |date: &NaiveDate| week.holidays.iter().any(|[from, to]| (from..=to).contains(&date));
        let rounds =
            first.iter_weeks().step_by(interval.max(1) as usize).take_while(|&date| date <= last);
        let rounds: Vec<_> = rounds.skip_while(is_holiday).collect();
        let Some(&first) = rounds.first() else { continue };
        let (from, to) =
            (week.clock[meeting.period][0], week.clock[meeting.period + entry.length - 1][1]);
        // A night shift ends on the next day.
        let end = first.and_time(to) + TimeDelta::days((to <= from).into());
        let place = outcome.table.0[lesson].iter().position(|&other| other == meeting).unwrap_or(0);
        let mut event = Event::new();
        // It is the same after a re-plan, so that importing again moves the event; and another in the next term.
        event.uid(&printable(&format!("{}/{term}/{}/{place}@clausal", problem.name, entry.lesson)));
        event.timestamp(firsts[0].and_time(from).and_utc()).starts(first.and_time(from)).ends(end);
        event.summary(&printable(&problem.lessons[lesson].subject));
        event.description(&printable(&[entry.groups, entry.teachers].concat().join(", ")));
        entry.room.inspect(|room| _ = event.location(&printable(room)));
        if rounds.len() > 1 {
            event.add_property(
                "RRULE",
                format!("FREQ=WEEKLY;INTERVAL={interval};COUNT={}", rounds.len()),
            );
        }
        for date in rounds.into_iter().filter(is_holiday) {
            event.add_multi_property(
                "EXDATE",
                &date.and_time(from).format("%Y%m%dT%H%M%S").to_string(),
            );
        }
        calendar.push(event.done());
    }
    calendar.to_string()
}
