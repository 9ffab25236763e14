//! Dates and times of day, as people write them.

use chrono::{NaiveDate, NaiveTime, TimeDelta, Timelike};

pub(super) const DASHES: [&str; 7] = ["..", "-", "–", "—", " to ", " until ", " bis "];
pub(super) const HALF_A_DAY: TimeDelta = TimeDelta::hours(12);
/// A text is cut in two at so many places at most.
const MAX_CUTS: usize = 20;

/// The ways to read `text` as two parts with one of `marks` between.
pub(super) fn halves<'a>(text: &'a str, marks: &'a [&str]) -> impl Iterator<Item = [&'a str; 2]> {
    let cuts = marks.iter().flat_map(|&mark| text.match_indices(mark).take(MAX_CUTS));
    cuts.map(|(at, mark)| [text[..at].trim(), text[at + mark.len()..].trim()])
}

/// `8:15`, `08.15`, `8h15`, `08:15:00`, `1:05 pm` or `1pm`, but no bare number.
pub(super) fn time(text: &str) -> Option<NaiveTime> {
    let text = text.to_lowercase().replace(".m.", "m").replace(['.', 'h'], ":");
    let (digits, half) = ["am", "pm"]
        .iter()
        .zip([0, 12])
        .find_map(|(mark, half)| Some((text.strip_suffix(mark)?, Some(half))))
        .unwrap_or((&text, None));
    let (hour, minute) = match digits.trim().split(':').collect::<Vec<_>>()[..] {
        [hour, minute] | [hour, minute, "00"] if minute.len() == 2 => (hour, minute),
        [hour] if half.is_some() => (hour, "0"),
        _ => return None,
    };
    let hour = match (hour.parse::<u32>().ok()?, half) {
        (hour @ 1..=12, Some(half)) => hour % 12 + half,
        (24, None) if minute == "00" => 0,
        (hour, None) => hour,
        _ => return None,
    };
    NaiveTime::from_hms_opt(hour, minute.parse().ok()?, 0)
}

pub(super) fn time_range(text: &str) -> Option<[NaiveTime; 2]> {
    halves(text, &DASHES).find_map(|[from, to]| Some([time(from)?, time(to)?]))
}

/// Where no hour is past 12 and the times go back, moves those to the afternoon. Gives the first of them.
pub(super) fn mend_afternoon(clock: &mut [[NaiveTime; 2]]) -> Option<NaiveTime> {
    let times = clock.as_flattened_mut();
    if !times.iter().all(|time| (1..=12).contains(&time.hour())) {
        return None;
    }
    // Periods may overlap a little; only a jump of hours is the clock going round.
    let noon = 1 + times.windows(2).position(|pair| pair[0].hour() > pair[1].hour() + 2)?;
    times[noon..].iter_mut().filter(|time| time.hour() < 12).for_each(|time| *time += HALF_A_DAY);
    Some(times[noon])
}

/// Which comes first in a date such as `11/01/2027`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    DayFirst,
    MonthFirst,
}

fn date(text: &str, order: Order) -> Option<NaiveDate> {
    let text = text.trim();
    let numbers: Vec<_> = text.split(['-', '/', '.']).map(str::trim).collect();
    let (year, month, day) = match numbers[..] {
        [year, month, day] | [year, month, day, ""] if year.len() == 4 => (year, month, day),
        // Only with slashes does any country put the month first.
        [month, day, year] if order == Order::MonthFirst && text.contains('/') => {
            (year, month, day)
        }
        [day, month, year] => (year, month, day),
        _ => ("", "", ""),
    };
    let numeric = || {
        let century = match year.len() {
            2 if !text.contains('-') => 2000,
            4 => 0,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(
            century + year.parse::<i32>().ok()?,
            month.parse().ok()?,
            day.parse().ok()?,
        )
    };
    let has_year = text.rsplit(' ').next().is_some_and(|year| year.len() == 4);
    let worded =
        |form| NaiveDate::parse_from_str(&text.replace(',', ""), form).ok().filter(|_| has_year);
    numeric().or_else(|| ["%d %B %Y", "%B %d %Y"].into_iter().find_map(worded))
}

fn range(text: &str, order: Order) -> Option<[NaiveDate; 2]> {
    let between = |[first, last]: [&str; 2]| {
        Some([date(first, order)?, date(last, order)?]).filter(|[first, last]| first <= last)
    };
    between([text, text]).or_else(|| halves(text, &DASHES).find_map(between))
}

/// Each text is a date or two. They are read together, since one may settle the order of day and month for
/// all. An error has the place of its text.
pub(super) fn date_ranges(texts: &[&str]) -> Result<Vec<[NaiveDate; 2]>, (usize, String)> {
    let read = |order| {
        texts
            .iter()
            .enumerate()
            .map(|(place, text)| range(text, order).ok_or(place))
            .collect::<Result<Vec<_>, _>>()
    };
    match [Order::DayFirst, Order::MonthFirst].map(read) {
        [Ok(one), Ok(other)] => {
            match one.iter().zip(&other).position(|(one, other)| one != other) {
                Some(place) => Err((
                    place,
                    format!(
                        "`{}` could be {} or {}; write the year first",
                        texts[place], one[place][0], other[place][0]
                    ),
                )),
                None => Ok(one),
            }
        }
        [Ok(only), _] | [_, Ok(only)] => Ok(only),
        [Err(one), Err(other)] => {
            let place = one.max(other);
            Err((
                place,
                format!(
                    "`{}` is not a date as 2027-01-11, or two as 2027-01-11..2027-03-26",
                    texts[place]
                ),
            ))
        }
    }
}

pub(in crate::schedule) fn date_range(text: &str) -> Result<[NaiveDate; 2], String> {
    date_ranges(&[text]).map(|ranges| ranges[0]).map_err(|error| error.1)
}

/// For a message about a text that a spreadsheet may have changed.
pub(super) fn autocorrection(text: &str) -> &'static str {
    match text.parse::<NaiveDate>() {
        Ok(_) => {
            "; if the spreadsheet has made a date of what you typed, format the cell as text and type it again"
        }
        Err(_) => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_only_where_they_can_mean_one_thing() {
        for text in [
            "2027-01-11..2027-03-26",
            "11/01/2027 - 26/03/2027",
            "1/11/27-3/26/27",
            "11.1.2027 bis 26.3.2027",
            "11-01-2027 – 26-03-2027",
            "2027/01/11 to 2027/03/26",
            "11 Jan 2027 - March 26, 2027",
        ] {
            assert_eq!(
                date_range(text).unwrap().map(|date| date.to_string()),
                ["2027-01-11", "2027-03-26"],
                "{text}"
            );
        }
        for text in [
            "01/02/2027",
            "2027-03-26..2027-01-11",
            "27-01-11",
            "31.2.2027",
            "11 Jan 27",
            "13/13/2027",
        ] {
            assert!(date_range(text).is_err(), "{text}");
        }
        assert_eq!(
            date_ranges(&["01/02/2027", "01/13/2027"]).unwrap()[0][0].to_string(),
            "2027-01-02"
        );
    }

    #[test]
    fn times_of_day() {
        for text in ["13:05", "13.05", "13h05", "13:05:00", "1:05 PM", "1.05p.m."] {
            assert_eq!(time(text), NaiveTime::from_hms_opt(13, 5, 0), "{text}");
        }
        assert!(["13", "1.5", "13:05 pm", "25:00"].iter().all(|text| time(text).is_none()));
    }
}
