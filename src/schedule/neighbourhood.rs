//! Large neighbourhood search on one incremental solver (Shaw, 1998).
//!
//! Most meetings are held where they are, by assumptions. The solver is asked to mend one soft breach with the
//! rest, and to break no soft clause that holds. The neighbourhood grows when that is refuted, and shrinks when
//! it takes too long.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::encoding::{Layout, Rooms, encode};
use super::evaluate::score;
use super::model::{Problem, Timetable};
use super::scope::Scope;
use crate::cnf::{ClauseSink, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver};

const CONFLICTS: u64 = 500;
/// The part of the lessons that is free at first, and the factor by which that changes.
const FIRST_SHARE: f64 = 0.15;
const RESIZING: f64 = 1.15;

pub(super) struct Neighbourhoods<'a> {
    problem: &'a Problem,
    solver: Solver,
    layout: Layout,
    /// For each soft clause, a literal that is true exactly when it holds.
    softs: Vec<Lit>,
    share: f64,
    random: Rng,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(problem: &'a Problem, seed: u64, limits: &Limits) -> Result<Self, Stop> {
        let (clauses, layout) = encode(problem, &Scope::whole(problem), Rooms::Named, limits)?;
        let mut solver = Solver::with_options(Options::default().seed(seed));
        solver.add_cnf(&clauses.hard_clauses());
        solver.reserve_vars(clauses.var_count());
        let costly =
            clauses.soft_clauses().filter(|(weight, clause)| *weight > 0 && !clause.is_empty());
        let softs =
            costly
                .map(|(_, clause)| {
                    if let [unit] = *clause { unit } else { crate::encode::or(&mut solver, clause) }
                })
                .collect();
        Ok(Self {
            problem,
            solver,
            layout,
            softs,
            share: FIRST_SHARE,
            random: Rng::with_seed(seed),
        })
    }

    /// Improves `table`, which keeps the hard rules, until `ticks` are spent or nothing is left to mend.
    pub fn run(&mut self, table: &mut Timetable, ticks: u64, limits: &Limits) -> Result<(), Stop> {
        let last_tick = self.solver.statistics().ticks.saturating_add(ticks);
        let mut spent = 0;
        loop {
            let spelled = self.layout.spell(self.problem, table);
            spelled.iter().for_each(|&lit| self.solver.prefer(lit));
            assert!(
                self.solver.solve_within(&spelled, limits).decided()?,
                "the encoding refuses a timetable"
            );
            let (met, unmet): (Vec<_>, Vec<_>) =
                self.softs.iter().partition(|&&lit| self.solver.value(lit) == Some(true));
            let breaches = score(self.problem, table).breaches;
            loop {
                // Setting assumptions is work too, though the solver may not count it.
                spent += (met.len() + spelled.len()) as u64;
                if unmet.is_empty()
                    || breaches.is_empty()
                    || self.solver.statistics().ticks + spent >= last_tick
                {
                    return Ok(());
                }
                let troubled =
                    &self.problem.constraints[breaches[self.random.usize(..breaches.len())].0];
                let free = self.around(&troubled.lessons);
                if self.mend(table, &free, &met, &unmet, limits)? {
                    break;
                }
            }
        }
    }

    /// Some of the lessons, and those of their parties, and so on, up to the share that is free.
    fn around(&mut self, lessons: &[usize]) -> FixedBitSet {
        let problem = self.problem;
        let wanted = (self.share * problem.lessons.len() as f64).ceil() as usize;
        let mut reached = self.random.choose_multiple(lessons.iter().copied(), wanted);
        let mut free: FixedBitSet = reached.iter().copied().collect();
        free.grow(problem.lessons.len());
        for _ in 0..problem.lessons.len() {
            let party = self
                .random
                .choice(&reached)
                .and_then(|&lesson| self.random.choice(&problem.lessons[lesson].parties));
            if reached.len() >= wanted {
                break;
            }
            reached.extend(
                party
                    .into_iter()
                    .flat_map(|&party| &problem.parties[party].lessons)
                    .filter(|&&lesson| !free.put(lesson)),
            );
        }
        free
    }

    /// Gives whether it has made one of the `unmet` soft clauses hold, by moving only `free` lessons.
    fn mend(
        &mut self,
        table: &mut Timetable,
        free: &FixedBitSet,
        met: &[Lit],
        unmet: &[Lit],
        limits: &Limits,
    ) -> Result<bool, Stop> {
        let goal = self.solver.new_var().positive();
        self.solver.add_clause(&[unmet, &[!goal]].concat());
        let held = table.entries().into_iter().filter(|&(_, lesson)| !free[lesson]);
        let held = held.map(|(meeting, lesson)| {
            self.layout.start(lesson, self.problem.week.slot(meeting.day, meeting.period))
        });
        let assumptions: Vec<_> = held.chain(met.iter().copied()).chain([goal]).collect();
        let answer =
            self.solver.solve_within(&assumptions, &limits.clone().conflicts(CONFLICTS)).decided();
        match answer {
            Ok(true) => {
                *table = self
                    .layout
                    .decode(self.problem, self.solver.model().expect("it has just found one"));
            }
            Ok(false) => self.share = (self.share * RESIZING).min(1.0),
            Err(Stop::Conflicts) => self.share /= RESIZING,
            Err(stop) => return Err(stop),
        }
        self.solver.add_clause(&[!goal]);
        Ok(answer == Ok(true))
    }
}
