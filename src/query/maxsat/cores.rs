//! The core-guided search alone, in turns, for a caller that finds good solutions by its own means.

use super::Problem;
use super::exclusive::Rivalry;
use super::incumbent::Incumbent;
use super::oll::Oll;
use super::problem::Encoding;
use crate::cnf::Assignment;
use crate::limits::Limits;
use crate::query::turn::Turn;
use crate::sat::{Options, Solver};

pub(crate) struct CoreSearch {
    problem: Problem,
    encoding: Encoding,
    /// The solver is handed on at the first turn.
    solver: Option<Solver>,
    oll: Option<Oll>,
    upper: u64,
    lower: u64,
}

impl CoreSearch {
    /// `problem` has no negative costs.
    pub fn new(problem: Problem, seed: u64) -> Self {
        let mut solver = Solver::with_options(Options::default().seed(seed));
        let encoding = problem.encode(&mut solver);
        let lower = encoding.fixed;
        Self { problem, encoding, solver: Some(solver), oll: None, upper: u64::MAX, lower }
    }

    /// No solution costs less.
    pub fn lower_bound(&self) -> u64 {
        self.lower.min(self.upper)
    }

    /// Looks only for solutions cheaper than `upper`, and gives the best of those that it found.
    pub fn run(&mut self, upper: u64, limits: &Limits) -> Option<Assignment> {
        let mut ignore = |_: &_| {};
        let mut incumbent = Incumbent::new(&self.problem, &self.encoding, &mut ignore);
        (incumbent.upper, incumbent.lower) = (self.upper.min(upper), self.lower);
        if let Some(mut solver) = self.solver.take() {
            let rivalry = Rivalry::new(&mut solver, incumbent.softs());
            self.oll = Some(Oll::new(solver, &rivalry, &mut incumbent));
        }
        // Whatever stopped it, the caller's limits will tell.
        _ = self.oll.as_mut()?.run(&mut incumbent, &mut Turn::whole(limits));
        (self.upper, self.lower) = (incumbent.upper, incumbent.lower);
        incumbent.into_best().map(|best| best.model)
    }
}
