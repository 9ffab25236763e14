//! The whole search: first any timetable, then cheaper ones; and re-planning.

use super::encoding;
use super::feasible::{self, Failure};
use super::improve::{Best, improve};
use super::model::{Origin, Problem, Timetable};
use super::outcome::{Entry, Outcome, Status};
use super::read::timetable;
use super::rule::Kind;
use crate::input::{Diagnostic, Source};
use crate::limits::{Limits, Stop};

/// A problem, and how to search it.
#[derive(Clone, Debug)]
pub struct Request<'a> {
    problem: &'a Problem,
    /// When re-planning: the problem with a rule against moves, and the old timetable.
    anchored: Option<(Problem, Timetable)>,
    seed: u64,
    threads: usize,
    stops_at_first: bool,
}

impl Problem {
    /// Finds a cheapest timetable, or the best that `limits` allow. Budgets of ticks or conflicts bound
    /// only single steps, so give it a deadline or an interrupt unless the problem is small.
    #[must_use]
    pub fn solve(&self, limits: &Limits) -> Outcome<'_> {
        Request::new(self).solve(limits, &|_| {})
    }

    /// Scores a timetable in our JSON or CSV, or in ITC lines. The status is [`Status::Feasible`] if it
    /// keeps the hard rules, and [`Status::Infeasible`] if not.
    ///
    /// # Errors
    /// If it cannot be read, or names what the problem does not have.
    pub fn check(&self, source: Source<'_>) -> Result<Outcome<'_>, Diagnostic> {
        let (table, unknown_entries) = timetable::read(self, source)?;
        unknown_entries.into_iter().next().map_or(Ok(()), Err)?;
        let outcome = Outcome::new(self, table);
        let status = if outcome.cost().is_some() { Status::Feasible } else { Status::Infeasible };
        Ok(Outcome { status, is_given: true, ..outcome })
    }

    /// More than the soft rules can cost in all.
    fn cost_ceiling(&self) -> u64 {
        let worst = self.constraints.iter().filter_map(|constraint| {
            let load = self.load(&constraint.lessons) as u64;
            let units = match &*constraint.kind {
                Kind::Capacity => load * self.lessons.iter().map(|lesson| lesson.size).max()?,
                Kind::Spread { bounds, .. } | Kind::Between(bounds) if bounds.is_flat => {
                    load * load
                }
                Kind::Spread { bounds, .. } | Kind::Between(bounds) => {
                    (load * load).saturating_mul((bounds.min + self.week.slots()) as u64)
                }
                Kind::Count { bounds, .. }
                | Kind::Days { bounds, .. }
                | Kind::DayRun { bounds, .. }
                | Kind::Run(bounds) => load + (bounds.min * self.week.slots()) as u64,
                _ => load + (self.week.slots() + constraint.lessons.len()) as u64,
            };
            Some(units.saturating_mul(self.weight(constraint)?))
        });
        worst.fold(1, u64::saturating_add)
    }
}

impl<'a> Request<'a> {
    /// On one thread, with no earlier timetable.
    #[must_use]
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, anchored: None, seed: 0, threads: 1, stops_at_first: false }
    }

    /// Seeds the random choices.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Searches on this many threads.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Stops at the first timetable, whatever it costs.
    #[must_use]
    pub fn first(self) -> Self {
        Self { stops_at_first: true, ..self }
    }

    /// Re-plans: makes keeping the meetings of an old timetable count for more than all soft rules.
    /// Gives a warning for each of its entries that the problem no longer knows.
    ///
    /// # Errors
    /// If it is no timetable in our JSON or CSV, or in ITC lines.
    pub fn keep_close_to(&mut self, source: Source<'_>) -> Result<Vec<Diagnostic>, Diagnostic> {
        let (old, unknown_entries) = timetable::read(self.problem, source)?;
        self.anchor(old);
        Ok(unknown_entries.into_iter().map(Diagnostic::into_warning).collect())
    }

    /// The same with the [`entries`](Outcome::entries) of an earlier outcome, of any problem.
    pub fn keep_close_to_entries(&mut self, old: &[Entry<'_>]) -> Vec<Diagnostic> {
        let (old, unknown_entries) = timetable::of_entries(self.problem, old);
        self.anchor(old);
        unknown_entries.into_iter().map(Diagnostic::into_warning).collect()
    }

    pub(super) fn anchor(&mut self, old: Timetable) {
        let (mut problem, entries) = (self.problem.clone(), old.entries());
        let weight = problem.cost_ceiling().min((u64::MAX >> 2) / (entries.len() as u64 + 1));
        problem.stability = Some(problem.rules.len());
        problem.add_rule("as before".to_owned(), Some(weight), &Origin::default());
        for (meeting, lesson) in entries {
            let kind = Kind::Fixed { day: meeting.day, period: meeting.period, room: meeting.room };
            problem.apply(String::new(), vec![lesson], kind);
        }
        self.anchored = Some((problem, old));
    }

    fn searched(&self) -> &Problem {
        self.anchored.as_ref().map_or(self.problem, |anchored| &anchored.0)
    }

    /// The exact encoding, as CNF or WCNF.
    ///
    /// # Errors
    /// At a limit.
    pub fn clauses(&self, limits: &Limits) -> Result<String, Stop> {
        encoding::to_text(self.searched(), limits)
    }

    /// As [`Problem::solve`]. `on_change` is shown each better plan and each higher bound.
    ///
    /// # Panics
    /// If a timetable turns up after the proof that there is none, which would be a fault of ours.
    pub fn solve(&self, limits: &Limits, on_change: &(dyn Fn(Outcome<'a>) + Sync)) -> Outcome<'a> {
        let problem = self.searched();
        let start =
            self.anchored.as_ref().map_or_else(|| Timetable::empty(problem), |old| old.1.clone());
        let on_partial = |table: &Timetable| on_change(Outcome::new(self.problem, table.clone()));
        match feasible::find(problem, &start, self.seed, limits, &on_partial) {
            Ok(table) if self.stops_at_first => {
                // The search for a timetable takes any room, or none.
                let seated = feasible::seat(problem, &table, self.seed, limits);
                self.outcome(&Best::new(problem, seated.unwrap_or(table)))
            }
            Ok(table) => {
                let on_best = |best: &Best| on_change(self.outcome(best));
                self.outcome(&improve(problem, table, (self.seed, self.threads), limits, &on_best))
            }
            Err(Failure { conflict, partial }) => {
                let outcome = Outcome::new(self.problem, partial);
                assert!(outcome.cost().is_none() || conflict.is_none(), "a timetable was refuted");
                let status = if conflict.is_some() { Status::Infeasible } else { outcome.status };
                Outcome { status, conflict, ..outcome }
            }
        }
    }

    fn outcome(&self, best: &Best) -> Outcome<'a> {
        let mut outcome = Outcome::new(self.problem, best.table.clone());
        let cost = outcome.cost().expect("the search keeps the hard rules");
        // What is not the user's cost is that of the moves.
        outcome.lower_bound = best.lower_bound.saturating_sub(best.cost - cost);
        self.anchored.iter().for_each(|(_, old)| outcome.note_moves(old));
        if best.lower_bound == best.cost {
            outcome.status = Status::Optimal;
        }
        outcome
    }
}
