//! Explains why there is no timetable: some lessons, and a minimal set of rules that they cannot keep.

use super::counting::Overload;
use super::encoding::{Layout, Rooms, encode_switched};
use super::model::{Origin, Problem};
use super::scope::Scope;
use crate::cnf::Lit;
use crate::limits::{Limits, Stop};
use crate::query::minimal_assumptions;
use crate::sat::Solver;

/// The work allowed for asking whether one rule is needed.
const TICKS_PER_RULE: u64 = 10_000_000;

#[derive(Clone, Debug)]
pub(super) struct Conflict {
    pub scope: Scope,
    /// The count that shows it, if one does.
    pub summary: Option<String>,
    /// Whether the lessons are known to fit once any one of the rules is dropped.
    pub is_minimal: bool,
}

/// A scope as clauses in a solver, each part with its switch.
pub(super) struct Inquiry {
    scope: Scope,
    solver: Solver,
    layout: Layout,
}

impl Inquiry {
    pub fn new(
        problem: &Problem,
        scope: Scope,
        rooms: Rooms,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (clauses, layout) = encode_switched(problem, &scope, rooms, limits)?;
        let mut solver = Solver::new();
        solver.add_cnf(&clauses.hard_clauses());
        Ok(Self { scope, solver, layout })
    }

    fn switches(&self) -> Vec<Lit> {
        [&self.layout.lesson_switches[..], &self.layout.constraint_switches].concat()
    }

    fn part(&self, on: &[Lit]) -> Scope {
        let kept = |items: &[usize], switches: &[Lit]| {
            items
                .iter()
                .zip(switches)
                .filter(|(_, switch)| on.contains(switch))
                .map(|i| *i.0)
                .collect()
        };
        Scope {
            lessons: kept(&self.scope.lessons, &self.layout.lesson_switches),
            constraints: kept(&self.scope.constraints, &self.layout.constraint_switches),
        }
    }

    /// A part of the scope that has no timetable; `None` if the clauses have a model.
    pub fn refute(&mut self, limits: &Limits) -> Result<Option<Scope>, Stop> {
        let has_model = self.solver.solve_within(&self.switches(), limits).decided()?;
        Ok((!has_model).then(|| self.part(self.solver.failed_assumptions())))
    }
}

impl Conflict {
    /// `core` has no timetable.
    pub fn of_core(problem: &Problem, core: Scope, limits: &Limits) -> Self {
        let smaller = |rooms, scope: &Scope| {
            let mut inquiry = Inquiry::new(problem, scope.clone(), rooms, limits).ok()?;
            inquiry.refute(&limits.turn(30 * TICKS_PER_RULE)).ok()?;
            let switches = inquiry.switches();
            let core =
                minimal_assumptions(&mut inquiry.solver, &switches, &limits.turn(TICKS_PER_RULE));
            core.ok().flatten().map(|core| (inquiry.part(&core.members), core.stopped.is_none()))
        };
        // Counted rooms make a quick first cut; only named ones tell that a rule is needed.
        let core = smaller(Rooms::Counted, &core).map_or(core, |found| found.0);
        let (scope, is_minimal) = smaller(Rooms::Named, &core).unwrap_or((core, false));
        Self { scope, summary: None, is_minimal }
    }

    /// The count needs all of its rules, but the solver may see that fewer clash.
    pub fn of_overload(problem: &Problem, overload: Overload, limits: &Limits) -> Self {
        let mut is_minimal = true;
        for index in 0..overload.scope.constraints.len() {
            let mut rest = overload.scope.clone();
            rest.constraints.remove(index);
            let turn = limits.turn(TICKS_PER_RULE);
            match Inquiry::new(problem, rest, Rooms::Named, limits)
                .and_then(|mut rest| rest.refute(&turn))
            {
                Ok(Some(core)) => return Self::of_core(problem, core, limits),
                Ok(None) => {}
                Err(_) => is_minimal = false,
            }
            if !is_minimal {
                break;
            }
        }
        Self { scope: overload.scope, summary: Some(overload.summary), is_minimal }
    }

    /// The rules and then the lessons: what each is, in words, and where it is written.
    pub fn causes<'a>(&self, problem: &'a Problem) -> Vec<(&'static str, String, &'a Origin)> {
        let rules = self.scope.constraints.iter().map(|&index| &problem.constraints[index]);
        let rules =
            rules.map(|rule| ("rule", problem.describe(rule), &problem.rules[rule.rule].origin));
        let lessons =
            self.scope.lessons.iter().map(|&index| &problem.lessons[index]).map(|lesson| {
                let times = if lesson.count == 1 {
                    "once".to_owned()
                } else {
                    format!("{} times", lesson.count)
                };
                let length = if lesson.length == 1 {
                    String::new()
                } else {
                    format!(" for {} periods", lesson.length)
                };
                ("lesson", format!("{} is held {times}{length}", lesson.name), &lesson.origin)
            });
        rules.chain(lessons).collect()
    }
}
