//! Optimisation: weighted partial MaxSAT, with linear constraints and costs.
//!
//! Several searches take `turns`, and share the best solution and the lower bound. Three raise the bound:
//! by cores (`oll`), by the linear `relaxation`, and by `packing`. Three lower the cost: by flipping variables
//! (`weighting`), by having the solver repair a change (`polish`), and by forbidding the best cost (`descent`).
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
mod packing;
mod polish;
mod problem;
mod relaxation;
mod rows;
#[cfg(test)]
mod tests;
mod turns;
mod verify;
pub mod wcnf;
mod weighting;

use std::sync::Mutex;

pub(crate) use cores::CoreSearch;
use incumbent::{Board, Incumbent};
pub use problem::Problem;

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
        let encoding = self.encode_clauses(&mut solver);
        let mut incumbent = Incumbent::new(self, &encoding, &mut on_better);
        incumbent.board = member.board;
        let limit = turns::search(solver, &mut incumbent, ticks, member, limits).err();
        incumbent.into_outcome(limit)
    }
}
