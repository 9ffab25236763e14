//! Which meetings a breach is about: those without which it would be smaller.

use super::{Meetings, breach};
use crate::schedule::model::{Meeting, Problem, Timetable};
use crate::schedule::rule::{Constraint, Kind};

/// Among more meetings, only whole days are left out in turn, since each try scores them all.
const MAX_TRIED: usize = 300;

/// The part of a timetable that `keeps` says, given a lesson and a meeting.
struct Part<'a, F>(&'a Timetable, F);

impl<F: Fn(usize, Meeting) -> bool> Meetings for Part<'_, F> {
    fn of(&self, lesson: usize) -> impl Iterator<Item = Meeting> + Clone {
        self.0.of(lesson).filter(move |&meeting| self.1(lesson, meeting))
    }
}

/// Each with its lesson, in the order of time. Where no one meeting is to blame they are those of the days
/// that are, and failing that all.
pub(in crate::schedule) fn culprits(
    problem: &Problem,
    constraint: &Constraint,
    table: &Timetable,
) -> Vec<(Meeting, usize)> {
    let all = constraint
        .lessons
        .iter()
        .flat_map(|&lesson| table.of(lesson).map(move |meeting| (meeting, lesson)));
    let (all, units) = (crate::util::sorted(all.collect()), breach(problem, constraint, table));
    let those = |is_culprit: &dyn Fn(Meeting, usize) -> bool| {
        all.iter()
            .copied()
            .filter(|&(meeting, lesson)| is_culprit(meeting, lesson))
            .collect::<Vec<_>>()
    };
    if matches!(
        *constraint.kind,
        Kind::Times(_)
            | Kind::Starts(_)
            | Kind::Rooms { .. }
            | Kind::Capacity
            | Kind::Closed { .. }
    ) {
        return those(&|meeting, lesson| {
            let alone = Constraint {
                lessons: vec![lesson],
                subject: String::new(),
                kind: constraint.kind.clone(),
                ..*constraint
            };
            breach(problem, &alone, &Part(table, |_, other| other == meeting)) > 0
        });
    }
    let is_less = |keeps: &dyn Fn(usize, Meeting) -> bool| {
        breach(problem, constraint, &Part(table, keeps)) < units
    };
    let single = those(&|meeting, lesson| {
        all.len() <= MAX_TRIED && is_less(&|own, other| (other, own) != (meeting, lesson))
    });
    let days: Vec<_> =
        (0..problem.week.days.len()).map(|day| is_less(&|_, other| other.day != day)).collect();
    // The lessons around a gap are equally to blame, though only some would close it by going.
    let is_about_days = matches!(*constraint.kind, Kind::Gaps { .. });
    let found =
        [if is_about_days { Vec::new() } else { single }, those(&|meeting, _| days[meeting.day])];
    found.into_iter().find(|found| !found.is_empty()).unwrap_or(all)
}
