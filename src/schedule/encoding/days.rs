//! The clauses of the rules about the shape of a day: runs, gaps, spans, rest, and what is first or last.

use super::{Circuit, Encoder};
use crate::cnf::Lit;
use crate::schedule::model::Times;
use crate::schedule::rule::{Bounds, Idle};

impl Encoder<'_> {
    /// For each place, whether one of the literals up to it is true; and whether one from it on is.
    fn reach(&mut self, lits: &[Lit]) -> [Vec<Lit>; 2] {
        let (mut so_far, mut to_come) = (lits.to_vec(), lits.to_vec());
        for (early, late) in (1..lits.len()).zip((0..lits.len() - 1).rev()) {
            so_far[early] = self.circuit.any([so_far[early - 1], lits[early]]);
            to_come[late] = self.circuit.any([to_come[late + 1], lits[late]]);
        }
        [so_far, to_come]
    }

    /// A run is too long once for each window of `max + 1` in it, and too short once for each
    /// length up to `min` that it does not reach. With flat bounds, only the first and last of those count.
    pub(super) fn runs(&mut self, busy: &[Lit], bounds: Bounds) {
        for (start, &first) in busy.iter().enumerate() {
            let (before, rest) =
                (busy[..start].last().copied().unwrap_or(!Circuit::truth()), &busy[start + 1..]);
            if let Some(window) = busy[start..].get(..=bounds.max) {
                let excuse = (bounds.is_flat).then_some(before);
                self.circuit
                    .charge(1, &window.iter().map(|&lit| !lit).chain(excuse).collect::<Vec<_>>());
            }
            let shortest = if bounds.is_flat { bounds.min.max(2) - 1 } else { 1 };
            for more in shortest..bounds.min.min(rest.len() + 1) {
                let goes_on = self.circuit.all(rest[..more].iter().copied());
                self.circuit.charge(1, &[before, !first, goes_on]);
            }
            let beyond_the_day = bounds.min.saturating_sub(shortest.max(rest.len() + 1));
            self.circuit.charge(beyond_the_day as u64, &[before, !first]);
        }
    }

    /// By day, whether each counted period is idle.
    pub(super) fn gaps(&mut self, lessons: &[usize], idle: Idle, counted: &Times) -> Vec<Vec<Lit>> {
        let busy = self.busy(lessons);
        let of_day = |(day, busy): (usize, &Vec<Lit>)| {
            let [so_far, to_come] = self.reach(busy);
            let periods = (0..busy.len() - 1).filter(|&period| counted.has((day, period)));
            let is_idle = |p: usize| match (idle, p.checked_sub(1)) {
                (Idle::BeforeLessons, _) => Some(self.circuit.all([!so_far[p], to_come[p + 1]])),
                (Idle::BetweenLessons, before) => {
                    Some(self.circuit.all([so_far[before?], !busy[p], to_come[p + 1]]))
                }
            };
            periods.filter_map(is_idle).collect()
        };
        busy.iter().enumerate().map(of_day).collect()
    }

    /// By day, whether each window of `max + 1` periods lies within its span. As many do as it is too long.
    pub(super) fn long_days(
        &mut self,
        lessons: &[usize],
        times: &Times,
        max: usize,
    ) -> Vec<Vec<Lit>> {
        let busy = self.busy(lessons);
        let of_day = |(day, busy): (usize, &Vec<Lit>)| {
            let within =
                |(period, &lit)| if times.has((day, period)) { lit } else { !Circuit::truth() };
            let [so_far, to_come] =
                self.reach(&busy.iter().enumerate().map(within).collect::<Vec<_>>());
            so_far
                .iter()
                .zip(to_come.iter().skip(max))
                .map(|(&begun, &goes_on)| self.circuit.all([begun, goes_on]))
                .collect()
        };
        busy.iter().enumerate().map(of_day).collect()
    }

    pub(super) fn rest(&mut self, lessons: &[usize], nights: u64, min: usize) {
        let days: Vec<_> = self.busy(lessons).iter().map(|busy| self.reach(busy)).collect();
        for day in (0..days.len()).filter(|day| nights >> day & 1 == 1) {
            let ([_, evening], [morning, _]) = (&days[day], &days[(day + 1) % days.len()]);
            let mut ways = Vec::new();
            for (free, &is_late) in evening.iter().rev().enumerate().take(min) {
                let is_early = morning[(min - 1 - free).min(morning.len() - 1)];
                ways.push(self.circuit.all([is_late, is_early]));
            }
            let is_short = self.circuit.any(ways);
            self.circuit.charge(1, &[!is_short]);
        }
    }

    pub(super) fn edge(&mut self, lessons: &[usize], marked: usize, is_end: bool) {
        let week = &self.problem.week;
        for day in 0..week.days.len() {
            let slots = week.slot(day, 0)..week.slot(day + 1, 0);
            let starts = slots
                .clone()
                .map(|slot| self.circuit.any(lessons.iter().map(|&l| self.layout.starts[l][slot])));
            let starts: Vec<_> = starts.collect();
            let [so_far, to_come] = self.reach(&starts);
            for (period, slot) in slots.enumerate() {
                let beyond = if is_end { to_come.get(period + 1) } else { so_far[..period].last() };
                for (&lesson, &beyond) in
                    lessons[..marked].iter().zip(beyond.iter().copied().cycle())
                {
                    self.circuit.charge(1, &[!self.layout.starts[lesson][slot], !beyond]);
                }
            }
        }
    }
}
