//! How people name parts of the week: `Mon`, `Mon 1`, `Mon-Wed 1-3`, `5-6`, `Tue 8:15-9:00`, `after 13:00`.

use chrono::{NaiveTime, TimeDelta};

use super::dates::{DASHES, HALF_A_DAY, autocorrection, halves, time, time_range};
use super::names::{Names, folded, hint};
use super::record::Cell;
use crate::input::Diagnostic;
use crate::schedule::model::{Times, Week, bits, ones};
use crate::schedule::weekdays::Weekdays;

/// Which periods a stretch of the clock means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Those wholly within it, as for what is allowed.
    Within,
    /// All that it touches, as for what is ruled out.
    Touching,
}

/// Reads the names of times. Sets of days, and of periods, are bits.
pub(super) struct Clock {
    week: Week,
    days: Names,
    weekdays: Option<Weekdays>,
    periods: Names,
    /// By period: its start and end; or if only starts are known, it lasts until the next.
    spans: Vec<[NaiveTime; 2]>,
    /// By period, the number in its name, as 4 in `P4` or `4th`.
    numbers: Vec<Option<usize>>,
}

fn single(set: u64) -> Option<usize> {
    set.is_power_of_two().then(|| set.trailing_zeros() as usize)
}

impl Clock {
    pub fn new(week: &Week) -> Self {
        let starts: Vec<_> =
            week.periods.iter().map(|name| time(name)).collect::<Option<_>>().unwrap_or_default();
        let ends = starts
            .iter()
            .skip(1)
            .copied()
            .chain(starts.last().map(|&last| last + TimeDelta::minutes(1)));
        let by_starts = starts.iter().zip(ends).map(|(&start, end)| [start, end]).collect();
        let number = |name: &String| name.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        Self {
            week: week.clone(),
            days: Names::new("day", &week.days),
            weekdays: Weekdays::of(&week.days),
            periods: Names::new("period", &week.periods),
            spans: if week.clock.is_empty() { by_starts } else { week.clock.clone() },
            numbers: week.periods.iter().map(number).collect(),
        }
    }

    /// A day's name or its start; a weekday, which may be in several weeks; or one with its week.
    fn days_named(&self, text: &str) -> Option<u64> {
        let begun = || {
            let text = Some(folded(text))
                .filter(|text| text.len() > 1 && text.chars().all(char::is_alphabetic))?;
            let alike = self
                .days
                .list
                .iter()
                .enumerate()
                .map(|(day, name)| u64::from(folded(name).starts_with(&text)) << day);
            Some(alike.sum::<u64>()).filter(|days| days.is_power_of_two())
        };
        let weekday = |word: &str| {
            let is_word = word.trim_end_matches('.').chars().all(char::is_alphabetic);
            Some(self.weekdays.as_ref().filter(|_| is_word)?.named(word)).filter(|&days| days != 0)
        };
        let in_week = || {
            halves(text, &[" "])
                .find_map(|[day, week]| Some(weekday(day)? & self.week_named(week)?))
        };
        self.days
            .get(text)
            .map(|day| 1 << day)
            .or_else(|| weekday(text))
            .or_else(in_week)
            .or_else(begun)
    }

    /// `A` or `week A`. A week that is named by a number needs the word.
    fn week_named(&self, text: &str) -> Option<u64> {
        let text = folded(text);
        let name = text
            .strip_prefix("week ")
            .or(Some(&text[..]).filter(|text| self.period(text).is_none()))?;
        let week = self.week.weeks.iter().position(|week| folded(week) == name)?;
        Some(self.week.of_week(week).days())
    }

    /// The one day that the text means.
    pub fn day(&self, text: &str) -> Option<usize> {
        self.days_named(text).and_then(single)
    }

    fn days(&self, text: &str) -> Option<u64> {
        let between = |[from, to]: [&str; 2]| {
            let (from, to) = (self.days_named(from)?, self.days_named(to)?);
            // `Mon-Wed` is a stretch in each week, and `Mon-Wed A` one in that week.
            let stretch = |last: usize| {
                ones(from & bits(0..last + 1)).last().map(|first| bits(first..last + 1))
            };
            ones(to).map(stretch).try_fold(0, |all, days| Some(all | days?))
        };
        self.days_named(text)
            .or_else(|| halves(text, &DASHES).find_map(between))
            .or_else(|| self.week_named(text))
    }

    /// By its name, its start, or the number in its name. Where no name has a number, by its place from 1.
    pub fn period(&self, text: &str) -> Option<usize> {
        let by_start = || self.spans.iter().position(|span| Some(span[0]) == self.time(text));
        let by_number = || {
            let number = text.parse::<usize>().ok()?;
            if self.is_numbered_by_place() {
                return number.checked_sub(1).filter(|&index| index < self.numbers.len());
            }
            single(
                self.numbers
                    .iter()
                    .enumerate()
                    .map(|(index, &own)| u64::from(own == Some(number)) << index)
                    .sum(),
            )
        };
        self.periods.get(text).or_else(by_start).or_else(by_number)
    }

    pub fn is_numbered_by_place(&self) -> bool {
        self.numbers.iter().all(Option::is_none)
    }

    /// An hour before the first period is in the afternoon, if there are lessons then.
    fn time(&self, text: &str) -> Option<NaiveTime> {
        let (time, first, last) = (time(text)?, self.spans.first()?[0], self.spans.last()?[1]);
        let is_afternoon =
            time < first && (first..=last).contains(&(time + HALF_A_DAY)) && !text.starts_with('0');
        Some(if is_afternoon { time + HALF_A_DAY } else { time })
    }

    /// The periods of `8:15-9:00`, `before 10:00` or `after 13:00`.
    fn stretch(&self, text: &str, fit: Fit) -> Option<u64> {
        let day_end = NaiveTime::MIN - TimeDelta::seconds(1);
        let open_ended = |[word, time]: [&str; 2]| match &folded(word)[..] {
            "before" | "until" => Some([NaiveTime::MIN, self.time(time)?]),
            "after" | "from" => Some([self.time(time)?, day_end]),
            _ => None,
        };
        let closed =
            halves(text, &DASHES).find_map(|[from, to]| Some([self.time(from)?, self.time(to)?]));
        let [from, to] = closed.or_else(|| halves(text, &[" "]).find_map(open_ended))?;
        // What ends past midnight counts as lasting to the end of its day.
        let until = |from: NaiveTime, to: NaiveTime| if to > from { to } else { day_end };
        let is_meant = |&[start, end]: &[NaiveTime; 2]| match fit {
            Fit::Within => from <= start && until(start, end) <= until(from, to),
            Fit::Touching => from < until(start, end) && start < until(from, to),
        };
        Some(
            self.spans
                .iter()
                .enumerate()
                .map(|(period, span)| u64::from(is_meant(span)) << period)
                .sum(),
        )
    }

    fn periods(&self, text: &str, fit: Fit) -> Option<u64> {
        let between = |[from, to]: [&str; 2]| {
            Some(bits(self.period(from)?..self.period(to)? + 1)).filter(|&set| set != 0)
        };
        let by_names = |ends: [&str; 2]| {
            between(ends).filter(|_| ends.iter().all(|end| self.periods.get(end).is_some()))
        };
        between([text, text])
            .or_else(|| halves(text, &DASHES).find_map(by_names))
            .or_else(|| self.stretch(text, fit))
            .or_else(|| halves(text, &DASHES).find_map(between))
    }

    /// Days, periods, or both.
    fn block(&self, text: &str, fit: Fit) -> Result<[u64; 2], String> {
        let both = || {
            halves(text, &[" "])
                .find_map(|[left, right]| Some([self.days(left)?, self.periods(right, fit)?]))
        };
        let whole_days = self.days(text).map(|days| [days, bits(0..self.periods.list.len())]);
        let every_day = || Some([bits(0..self.days.list.len()), self.periods(text, fit)?]);
        match whole_days.or_else(both).or_else(every_day) {
            Some([_, 0]) if fit == Fit::Within => Err(format!("no period lies within `{text}`")),
            Some([_, 0]) => Err(format!("no period is at `{text}`")),
            found => found.ok_or_else(|| self.complaint(text)),
        }
    }

    fn complaint(&self, text: &str) -> String {
        let is_known = |word: &&str| self.days(word).is_some() || self.period(word).is_some();
        let names = self.days.list.iter().chain(&self.periods.list).map(String::as_str);
        let has_clock_time =
            text.split(' ').any(|word| time(word).is_some() || time_range(word).is_some());
        match text.split([' ', '-']).find(|word| !word.is_empty() && !is_known(word)) {
            _ if !autocorrection(text).is_empty() => {
                format!("`{text}` is no day of this timetable{}", autocorrection(text))
            }
            _ if has_clock_time && self.spans.is_empty() => {
                format!("`{text}` needs the times of the periods: give the week a `clock`")
            }
            Some(word) if time(word).is_some() => format!("no period starts at {word}"),
            Some(word) if word.parse::<usize>().is_ok() => {
                format!("there is no period {word}, as in `{text}`")
            }
            Some(word) => format!("`{word}` is no day or period{}", hint(word, names)),
            None => format!("`{text}` is not days, periods or both, as in `Mon-Wed 1-3`"),
        }
    }

    pub fn times(&self, cell: &Cell, fit: Fit) -> Result<Times, Diagnostic> {
        let (mut times, mut last_days) = (self.week.never(), None);
        let is_nothing = |text: &&str| {
            ["none", "-"].contains(&&folded(text)[..]) && self.block(text, fit).is_err()
        };
        for text in cell.list().into_iter().filter(|text| !is_nothing(text)) {
            let [mut days, periods] =
                self.block(text, fit).map_err(|message| cell.error(text, message))?;
            // `Mon 1, 2` is likelier two periods of Monday than the second of every day.
            if !cell.is_list
                && self.periods(text, fit).is_some()
                && !cell.items.iter().any(|item| item.contains([';', '|', '\n']))
                && cell.items.len() == 1
            {
                days = last_days.unwrap_or(days);
            }
            last_days = (periods != bits(0..self.periods.list.len())).then_some(days);
            ones(days).for_each(|day| times.0[day] |= periods);
        }
        Ok(times)
    }

    /// One period, and the days that have it: one, or with weeks that alternate one in each.
    pub fn moments(&self, text: &str) -> Result<Vec<(usize, usize)>, String> {
        let [days, periods] = self.block(text, Fit::Within)?;
        let weeks =
            crate::util::sorted(ones(days).map(|day| day / self.week.days_per_week()).collect());
        match single(periods).filter(|_| weeks.len() == days.count_ones() as usize) {
            Some(period) => Ok(ones(days).map(|day| (day, period)).collect()),
            None => Err(format!("`{text}` is not one day and one period, as `Mon 1` is")),
        }
    }
}
