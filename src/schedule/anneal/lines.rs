//! Constraints that are a bound on a sum over the days, of something that a table can tell from the
//! day's busy periods. A move's effect on one is two lookups.

use rustc_hash::FxHashMap;

use super::weights::{Revision, Weight};
use crate::schedule::evaluate::{distance, gaps, run_breach, span};
use crate::schedule::model::Problem;
use crate::schedule::rule::{Bounds, Constraint, Idle, Kind, Unit, Window};

/// A table has an entry for each set of periods.
const MAX_PERIODS: usize = 15;

/// A number that depends on one day's busy periods.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Measure {
    /// The distance from the bounds of how many are among these periods; 0 for none, if that is set.
    Busy(u64, Bounds, bool),
    Any(u64),
    /// How many more gaps there are among these periods than so many.
    Gaps(Idle, u64, usize),
    /// By how much the span of these periods is longer than so many.
    Span(u64, usize),
    Runs(Bounds),
    /// The pairs of meetings, each of this length.
    Pairs(usize),
}

impl Measure {
    fn of(self, busy: u64) -> usize {
        match self {
            Self::Busy(periods, _, skips) if periods == 0 || skips && busy & periods == 0 => 0,
            Self::Busy(periods, bounds, _) => {
                distance((busy & periods).count_ones() as usize, bounds)
            }
            Self::Any(periods) => (busy & periods != 0).into(),
            Self::Gaps(idle, counted, max) => gaps(busy, idle, counted).saturating_sub(max),
            Self::Span(periods, max) => {
                (span(busy & periods).count_ones() as usize).saturating_sub(max)
            }
            Self::Runs(bounds) => run_breach(busy, bounds),
            Self::Pairs(length) => (0..busy.count_ones() as usize / length).sum(),
        }
    }

    /// The measure of a day, and the bounds on the week's sum, if the constraint has that shape.
    fn for_day(problem: &Problem, constraint: &Constraint, day: usize) -> Option<(Self, Bounds)> {
        let none = Bounds::at_most(0);
        let mut lengths = constraint.lessons.iter().map(|&lesson| problem.lessons[lesson].length);
        let length = lengths.next().filter(|&first| lengths.all(|length| length == first));
        Some(match &*constraint.kind {
            Kind::Count { unit: Unit::Meetings, .. } if length != Some(1) => return None,
            Kind::Count { per: Window::Day, times, bounds, skips_empty, .. } => {
                (Self::Busy(times.0[day], *bounds, *skips_empty), none)
            }
            Kind::Count { per: Window::Week, times, bounds, skips_empty: false, .. } => {
                times.0.iter().any(|&periods| periods != 0).then_some(())?;
                (Self::Busy(times.0[day], none, false), *bounds)
            }
            Kind::Days { times, bounds } => (Self::Any(times.0[day]), *bounds),
            Kind::Gaps { per: Window::Day, idle, counted, max } => {
                (Self::Gaps(*idle, counted.0[day], *max), none)
            }
            Kind::Gaps { idle, counted, max, .. } => {
                (Self::Gaps(*idle, counted.0[day], 0), Bounds::at_most(*max))
            }
            Kind::Span { times, max, extra } => {
                (Self::Span(times.0[day], *max), Bounds::at_most(*extra))
            }
            Kind::Run(bounds) => (Self::Runs(*bounds), none),
            Kind::Spread { unit: Window::Day, bounds }
                if (bounds.min, bounds.max) == (1, Bounds::OPEN) =>
            {
                (Self::Pairs(length?), none)
            }
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
struct Line {
    weight: Weight,
    total: i32,
    min: i32,
    max: i32,
}

impl Line {
    #[inline]
    fn excess(self, total: i32) -> i32 {
        (self.min - total).max(0) + (total - self.max).max(0)
    }

    /// In units.
    #[inline]
    fn change(self, by: i32) -> i64 {
        i64::from(self.excess(self.total + by) - self.excess(self.total))
    }
}

pub(super) struct Lines<'a> {
    days: usize,
    sums: Vec<Line>,
    constraints: Vec<&'a Constraint>,
    /// Of all, at their prices.
    pub price: i64,
    /// By line and day, the place in `values`: the start of its table, plus the busy periods.
    cells: Vec<u32>,
    values: Vec<u8>,
    tables: FxHashMap<Measure, u32>,
    of_lesson: Vec<Vec<u32>>,
}

impl<'a> Lines<'a> {
    pub fn new(problem: &Problem) -> Self {
        let (sums, constraints, cells, values, tables) = Default::default();
        let of_lesson = vec![Vec::new(); problem.lessons.len()];
        Self {
            days: problem.week.days.len(),
            sums,
            constraints,
            price: 0,
            cells,
            values,
            tables,
            of_lesson,
        }
    }

    /// Takes the constraint on if it can, and gives its cost while nothing is placed.
    pub fn add(
        &mut self,
        problem: &Problem,
        constraint: &'a Constraint,
        weight: Weight,
    ) -> Option<i64> {
        let periods = problem.week.periods.len();
        let fits = periods <= MAX_PERIODS && self.values.len() < 1 << 26;
        let days = (0..self.days).map(|day| Measure::for_day(problem, constraint, day));
        let days: Vec<_> = days
            .collect::<Option<_>>()
            .filter(|_| fits && problem.are_exclusive(&constraint.lessons))?;
        // Breaches of a least number of 16 or less stay below 256 on any day.
        let is_small = |&(measure, _): &(Measure, _)| match measure {
            Measure::Busy(_, bounds, _) | Measure::Runs(bounds) => bounds.min <= 16,
            _ => true,
        };
        (days.iter().all(is_small) && !days[0].1.is_flat).then_some(())?;
        let [min, max] = [days[0].1.min, days[0].1.max].map(|bound| (bound as u32).cast_signed());
        let mut line = Line { weight, total: 0, min, max };
        for (measure, _) in days {
            let table = *self.tables.entry(measure).or_insert_with(|| {
                self.values.extend((0..1 << periods).map(|busy| measure.of(busy) as u8));
                (self.values.len() - (1 << periods)) as u32
            });
            self.cells.push(table);
            line.total += i32::from(self.values[table as usize]);
        }
        constraint.lessons.iter().for_each(|&l| self.of_lesson[l].push(self.sums.len() as u32));
        self.sums.push(line);
        self.constraints.push(constraint);
        self.price =
            self.price.wrapping_add(weight.price.wrapping_mul(line.excess(line.total).into()));
        Some(weight.now * i64::from(line.excess(line.total)))
    }

    #[inline]
    fn step(&self, cell: u32, periods: u32) -> i32 {
        i32::from(self.values[(cell ^ periods) as usize]) - i32::from(self.values[cell as usize])
    }

    /// Makes the lesson's free `periods` busy, or its busy ones free, and gives the change of cost.
    pub fn toggle(&mut self, lesson: usize, day: usize, periods: u64) -> i64 {
        let mut change = 0;
        for &line in &self.of_lesson[lesson] {
            let cell = line as usize * self.days + day;
            let by = self.step(self.cells[cell], periods as u32);
            self.cells[cell] ^= periods as u32;
            let line = &mut self.sums[line as usize];
            let units = line.change(by);
            change += line.weight.now * units;
            self.price = self.price.wrapping_add(line.weight.price * units);
            line.total += by;
        }
        change
    }

    /// The change of cost if a meeting of one period moves as part of a chain between two slots, each
    /// a day and a period's bit. A line that is busy in both gets another meeting back, and stays.
    #[inline]
    pub fn preview(&self, lesson: usize, from: (usize, u32), to: (usize, u32)) -> i64 {
        let mut change = 0;
        for &line in &self.of_lesson[lesson] {
            let row = line as usize * self.days;
            let (source, target) = (self.cells[row + from.0], self.cells[row + to.0]);
            let by = if from.0 == to.0 {
                self.step(source, from.1 | to.1)
            } else {
                self.step(source, from.1) + self.step(target, to.1)
            };
            let line = &self.sums[line as usize];
            change += line.weight.now * line.change(by * i32::from(target & to.1 == 0));
        }
        change
    }

    /// The cost of those that the lesson is in.
    pub fn stake(&self, lesson: usize) -> i64 {
        let lines = self.of_lesson[lesson].iter().map(|&line| &self.sums[line as usize]);
        lines.map(|line| line.weight.now * i64::from(line.excess(line.total))).sum()
    }

    /// Gives the change of cost, and shows `on_breach` each constraint that is breached.
    pub fn revise(
        &mut self,
        revision: Revision,
        mut on_breach: impl FnMut(&'a Constraint, Weight),
    ) -> i64 {
        let revise = |(line, &constraint): (&mut Line, _)| {
            let units = line.excess(line.total);
            if units > 0 {
                on_breach(constraint, line.weight);
            }
            line.weight.revise(units.into(), revision)
        };
        self.sums.iter_mut().zip(&self.constraints).map(revise).sum()
    }
}
