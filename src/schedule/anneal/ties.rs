//! The hard rules that the search keeps by how it moves, and not by a cost.

use petgraph::unionfind::UnionFind;

use crate::schedule::model::Problem;
use crate::schedule::rule::{Constraint, Kind, Unit, Window};
use crate::schedule::scope::Allowed;

pub(super) struct Ties {
    /// By lesson: the others that it starts together with, each with how many slots later that is. The
    /// n-th meetings of such lessons are placed, moved and left out as one.
    pub mates: Vec<Vec<(usize, i32)>>,
    /// By lesson, those that it must be next to. A move takes them along where they are.
    pub neighbours: Vec<Vec<usize>>,
    /// Sets of lessons that cannot overlap.
    pub cliques: Vec<Vec<usize>>,
    /// By constraint, whether it needs no cost.
    pub is_kept: Vec<bool>,
}

/// The first slot of the one week that the lesson can be held in.
fn week_start(problem: &Problem, allowed: &Allowed, lesson: usize) -> Option<usize> {
    let (week, days) = (&problem.week, allowed.times[lesson].days());
    let own = (0..week.weeks.len().max(1)).find(|&own| days & !week.of_week(own).days() == 0)?;
    Some(week.slot(own * week.days_per_week(), 0))
}

impl Ties {
    pub fn new(problem: &Problem, allowed: &Allowed) -> Self {
        let count = problem.lessons.len();
        let mut ties = Self {
            mates: vec![Vec::new(); count],
            neighbours: vec![Vec::new(); count],
            cliques: cliques(problem, allowed),
            is_kept: Vec::new(),
        };
        let bases: Vec<_> = (0..count).map(|lesson| week_start(problem, allowed, lesson)).collect();
        let mut bundles = UnionFind::new(count);
        for constraint in &problem.constraints {
            let is_kept = problem.weight(constraint).is_none()
                && ties.take_on(problem, constraint, allowed, &bases, &mut bundles);
            ties.is_kept.push(is_kept);
        }
        let mut members = vec![Vec::new(); count];
        (0..count).for_each(|lesson| members[bundles.find(lesson)].push(lesson));
        let base = |lesson: usize| (bases[lesson].unwrap_or(0) as u32).cast_signed();
        for (lesson, mates) in ties.mates.iter_mut().enumerate() {
            let others = members[bundles.find(lesson)].iter().filter(|&&other| other != lesson);
            mates.extend(others.map(|&other| (other, base(other) - base(lesson))));
        }
        ties
    }

    /// Gives whether the hard constraint is kept by that alone.
    fn take_on(
        &mut self,
        problem: &Problem,
        constraint: &Constraint,
        allowed: &Allowed,
        bases: &[Option<usize>],
        bundles: &mut UnionFind<usize>,
    ) -> bool {
        let (lessons, pairs) = (&constraint.lessons, constraint.lessons.windows(2));
        match &*constraint.kind {
            Kind::Together(window) => {
                let can_tie = |pair: &[usize]| {
                    problem.lessons[pair[0]].count == problem.lessons[pair[1]].count
                        && match *window {
                            Window::Slot => bases[pair[0]] == bases[pair[1]],
                            Window::SlotOfWeek(days) => {
                                days == problem.week.days_per_week()
                                    && pair.iter().all(|&lesson| bases[lesson].is_some())
                            }
                            _ => false,
                        }
                };
                let is_tied = pairs.clone().all(can_tie);
                pairs.filter(|_| is_tied).for_each(|pair| _ = bundles.union(pair[0], pair[1]));
                is_tied
            }
            Kind::Adjacent { .. } => {
                for pair in pairs {
                    self.neighbours[pair[0]].push(pair[1]);
                    self.neighbours[pair[1]].push(pair[0]);
                }
                false
            }
            Kind::Count { per: Window::Slot, times, bounds, unit: Unit::Periods, .. }
                if (bounds.min, bounds.max) == (0, 1) =>
            {
                let is_everywhere = lessons
                    .iter()
                    .all(|&lesson| allowed.times[lesson].clone().without(times).days() == 0);
                self.cliques.extend(is_everywhere.then(|| lessons.clone()));
                is_everywhere
            }
            Kind::Times(_) | Kind::Starts(_) => true,
            _ => false,
        }
    }
}

/// The lessons of each party, and those that cannot do without one room.
fn cliques(problem: &Problem, allowed: &Allowed) -> Vec<Vec<usize>> {
    let mut tenants = vec![Vec::new(); problem.rooms.len()];
    let is_bound =
        |&lesson: &usize| allowed.needs_room[lesson] && allowed.rooms[lesson].count_ones(..) == 1;
    for lesson in (0..problem.lessons.len()).filter(is_bound) {
        allowed.rooms[lesson]
            .ones()
            .flat_map(|room| problem.taken_by(room))
            .for_each(|room| tenants[room].push(lesson));
    }
    crate::util::sorted(
        problem.parties.iter().map(|party| party.lessons.clone()).chain(tenants).collect(),
    )
}
