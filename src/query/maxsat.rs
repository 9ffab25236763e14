//! Optimisation: weighted partial MaxSAT, with linear constraints and costs.
//!
//! Three searches take turns of growing length. A core-guided one raises the lower bound. Two
//! improving ones lower the cost: by small changes to the best solution, and by forbidding its cost.
//!
//! ```
//! use clausal::cnf::Lit;
//! use clausal::limits::Limits;
//! use clausal::query::maxsat::{Problem, Status};
//!
//! let [a, b] = [1, 2].map(Lit::from_dimacs);
//! let mut problem = Problem::new();
//! problem.add_hard(&[!a, !b]);
//! problem.add_soft(3, &[a])?;
//! problem.add_soft(2, &[b])?;
//! let outcome = problem.minimize(&Limits::none(), |_| {});
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.best.unwrap().cost, 2);
//! # Ok::<(), clausal::encode::TooLarge>(())
//! ```

mod claim;
mod cores;
mod definition;
mod descent;
mod exclusive;
mod incumbent;
mod oll;
pub mod opb;
mod polish;
mod problem;
mod verify;
pub mod wcnf;

use std::sync::Mutex;

pub(crate) use cores::CoreSearch;
use descent::Descent;
use incumbent::{Board, Incumbent};
use oll::Oll;
use polish::Polisher;
pub use problem::Problem;

use super::turn::Turn;
use crate::cnf::Assignment;
use crate::limits::{Limits, Stop};
use crate::parallel;
use crate::sat::{Options, Solver};
use crate::util::lock;

/// The ticks of the first turn, which are enough for most easy problems.
const FIRST_TURN: u64 = 3_000_000;

/// An assignment that meets every hard constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The weight of its false soft clauses, plus its linear costs. See [`Problem::objective_value`].
    pub cost: i128,
    /// A value for each variable that the problem mentions.
    pub model: Assignment,
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution is cheaper than the best.
    Optimal,
    /// The hard constraints have no solution.
    Infeasible,
    /// A limit came first.
    Stopped(Stop),
}

/// What is known at the end of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// The cheapest solution found, checked against the problem.
    pub best: Option<Solution>,
    /// No solution costs less.
    pub lower_bound: i128,
}

/// Which of the searches a thread runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    All,
    Cores,
    Solutions,
}

/// One thread's part.
#[derive(Clone, Copy)]
struct Member<'a> {
    seed: u64,
    role: Role,
    board: Option<&'a Mutex<Board>>,
}

impl Member<'_> {
    fn alone(seed: u64) -> Self {
        Self { seed, role: Role::All, board: None }
    }
}

impl Problem {
    /// Finds a cheapest solution, and shows `on_better` each one that beats those before. A budget
    /// of ticks in `limits` bounds the whole search; one of conflicts is not looked at.
    pub fn minimize(&self, limits: &Limits, on_better: impl FnMut(&Solution)) -> Outcome {
        self.minimize_from(FIRST_TURN, Member::alone(0), limits, on_better)
    }

    /// With several threads, every other one raises the bound, and the rest look for better solutions.
    pub(crate) fn minimize_on(
        &self,
        threads: usize,
        seed: u64,
        limits: &Limits,
        on_better: impl FnMut(&Solution) + Send,
    ) -> Outcome {
        if threads <= 1 {
            return self.minimize_from(FIRST_TURN, Member::alone(seed), limits, on_better);
        }
        let (board, reported) = (Mutex::new(Board::default()), Mutex::new((i128::MAX, on_better)));
        let report = |solution: &Solution| {
            let (least, on_better) = &mut *lock(&reported);
            if solution.cost < *least {
                *least = solution.cost;
                on_better(solution);
            }
        };
        let member = |index: usize| {
            let role = if index.is_multiple_of(2) { Role::Cores } else { Role::Solutions };
            let member =
                Member { seed: seed.wrapping_add(index as u64), role, board: Some(&board) };
            move |limits: &Limits| {
                let outcome = self.minimize_from(FIRST_TURN, member, limits, report);
                if let Status::Stopped(_) = outcome.status { Err(outcome) } else { Ok(outcome) }
            }
        };
        parallel::race(limits, member(0), (1..threads).map(member))
            .unwrap_or_else(|stopped| stopped)
    }

    fn minimize_from(
        &self,
        ticks: u64,
        member: Member<'_>,
        limits: &Limits,
        mut on_better: impl FnMut(&Solution),
    ) -> Outcome {
        let mut solver = Solver::with_options(Options::default().seed(member.seed));
        let encoding = self.encode(&mut solver);
        let mut incumbent = Incumbent::new(self, &encoding, &mut on_better);
        incumbent.board = member.board;
        let status =
            search(solver, &mut incumbent, ticks, member, limits).unwrap_or_else(Status::Stopped);
        incumbent.into_outcome(status)
    }
}

fn search(
    mut solver: Solver,
    incumbent: &mut Incumbent<'_>,
    mut ticks: u64,
    Member { seed, role, .. }: Member<'_>,
    limits: &Limits,
) -> Result<Status, Stop> {
    let mut whole = Turn::whole(limits);
    let softs = incumbent.softs();
    softs.iter().for_each(|&(_, lit)| solver.prefer(lit));
    if !whole.solve(&mut solver, &[])? {
        return Ok(Status::Infeasible);
    }
    incumbent.offer(&solver);
    let mut polisher = Polisher::new(solver.clone(), softs, seed);
    softs.iter().for_each(|&(_, lit)| solver.clear_preference(lit.var()));
    let rivalry = exclusive::Rivalry::new(&mut solver, softs);
    let mut oll = Oll::new(solver, &rivalry, incumbent);
    let mut descent = None;
    while !incumbent.is_optimal() {
        whole.share(if role == Role::Solutions { ticks / 8 } else { ticks }, |turn| {
            oll.run(incumbent, turn)
        })?;
        incumbent.confer();
        if role == Role::Cores {
            ticks = ticks.saturating_add(ticks / 8);
            continue;
        }
        whole.share(ticks / 2, |turn| polisher.run(incumbent, turn))?;
        if !incumbent.is_optimal() {
            descent = descent.filter(|descent: &Descent| descent.is_current(incumbent));
            descent = descent.or_else(|| Descent::new(&oll, incumbent));
        }
        if let Some(descent) = &mut descent {
            whole.share(ticks, |turn| descent.run(incumbent, turn))?;
        }
        ticks = ticks.saturating_add(ticks / 2);
    }
    Ok(Status::Optimal)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    fn random_problem(seed: u64, vars: usize, clauses: usize) -> Problem {
        let (mut random, mut problem) = (fastrand::Rng::with_seed(seed), Problem::new());
        for index in 0..clauses {
            let clause = [(); 2].map(|()| Var::new(random.usize(..vars)).lit(random.bool()));
            match index % 15 {
                0 => problem.add_hard(&clause),
                _ => problem.add_soft(random.u64(1..=1 + seed % 3 * 20), &clause).unwrap(),
            }
        }
        problem
    }

    /// Every step is held to an optimum by brute force, while the board has a bound as high as that.
    #[test]
    fn a_bound_from_another_thread_loses_no_optimum() {
        const VARS: usize = 10;
        for seed in 0..600 {
            let problem = random_problem(seed, VARS, 50);
            let row =
                |bits: u32| (0..VARS).map(|at| Var::new(at).lit(bits >> at & 1 == 1)).collect();
            let costed = |model| Some((problem.cost(&model)? as u64, model));
            let solutions = (0..1 << VARS).map(row).filter_map(costed);
            let Some((cost, optimum)) = solutions.min_by_key(|solution| solution.0) else {
                continue;
            };
            let fixed = problem.encode(&mut Solver::new()).fixed;
            let lower = if seed % 2 == 0 { cost } else { fixed };
            let board = Mutex::new(Board::knowing(lower, cost, optimum));
            let member = Member { seed, role: Role::Solutions, board: Some(&board) };
            let outcome = problem.minimize_from(20, member, &Limits::none(), |_| {});
            assert_eq!(outcome.best.unwrap().cost, cost.into(), "{seed}");
        }
    }

    /// With turns this short, all three searches take part in even the smallest problem.
    #[test]
    fn optima_do_not_depend_on_the_length_of_turns() {
        for seed in 0..400 {
            let problem = random_problem(seed, 18, 90);
            let cost = |ticks| {
                problem
                    .minimize_from(ticks, Member::alone(seed), &Limits::none(), |_| {})
                    .best
                    .map(|b| b.cost)
            };
            assert_eq!(cost(20), cost(FIRST_TURN), "{seed}");
            assert_eq!(
                problem.minimize_on(3, seed, &Limits::none(), |_| {}).best.map(|b| b.cost),
                cost(20)
            );
        }
    }
}
