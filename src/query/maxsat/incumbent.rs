//! What the searches share: the best solution and the lower bound.

use std::sync::Mutex;

use super::problem::Encoding;
use super::{Outcome, Problem, Solution, Status};
use crate::cnf::{Lit, Var};
use crate::limits::Stop;
use crate::sat::Solver;
use crate::util::lock;

/// What threads post for each other: the best solution with its cost and dense values, and a bound.
#[derive(Default)]
pub(super) struct Board {
    best: Option<(u64, Solution, Vec<Lit>)>,
    lower: u64,
    /// For tests to follow through the search: an optimum, with its cost.
    #[cfg(test)]
    known: Option<(u64, crate::cnf::Assignment)>,
}

#[cfg(test)]
impl Board {
    /// As if another thread had proved `lower`.
    pub fn knowing(lower: u64, cost: u64, optimum: crate::cnf::Assignment) -> Self {
        Self { best: None, lower, known: Some((cost, optimum)) }
    }
}

/// Costs here leave out the problem's offset, and so are never negative.
pub(super) struct Incumbent<'a> {
    pub problem: &'a Problem,
    pub encoding: &'a Encoding,
    on_better: &'a mut dyn FnMut(&Solution),
    best: Option<Solution>,
    /// The best solution, on the dense variables.
    pub values: Vec<Lit>,
    pub upper: u64,
    pub lower: u64,
    pub board: Option<&'a Mutex<Board>>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        problem: &'a Problem,
        encoding: &'a Encoding,
        on_better: &'a mut dyn FnMut(&Solution),
    ) -> Self {
        let (upper, lower) = (u64::MAX, encoding.fixed);
        Self {
            problem,
            encoding,
            on_better,
            best: None,
            values: Vec::new(),
            upper,
            lower,
            board: None,
        }
    }

    pub fn softs(&self) -> &'a [(u64, Lit)] {
        &self.encoding.softs
    }

    /// What every assignment costs besides its false soft literals.
    pub fn fixed_cost(&self) -> u64 {
        self.encoding.fixed
    }

    /// Until the known optimum's cost is reached, `bound` must not pass it, nor `solver` lose it.
    #[cfg(test)]
    pub fn assert_keeps_optimum(&self, solver: &Solver, bound: u64) {
        let known = self.board.and_then(|board| lock(board).known.clone());
        let Some((cost, optimum)) = known.filter(|known| known.0 < self.upper) else { return };
        let dense = &self.encoding.dense;
        let used = optimum.lits().filter(|lit| dense.get(lit.var()).is_some());
        let values: Vec<_> = used.map(|lit| dense.inner(lit)).collect();
        assert!(bound <= cost, "the bound has passed the optimum");
        assert_eq!(solver.clone().solve_assuming(&values).decided(), Ok(true), "hardening lost it");
    }

    pub fn has_solution(&self) -> bool {
        self.best.is_some()
    }

    /// Whether nothing beats the best solution; without one, whether there is none.
    pub fn is_optimal(&self) -> bool {
        self.lower >= self.upper
    }

    /// The most that a better solution can cost above the lower bound.
    pub fn slack(&self) -> u64 {
        (self.upper - self.lower).saturating_sub(1)
    }

    /// Notes that no better solution costs less than `bound`.
    pub fn raise(&mut self, bound: u64) {
        self.lower = self.lower.max(bound.min(self.upper));
    }

    /// Takes the solver's model if it is better, and gives its cost.
    ///
    /// # Panics
    /// If the model is no solution, which would be a fault in the encoding.
    pub fn offer(&mut self, solver: &Solver) -> u64 {
        self.offer_model(|lit| solver.value(lit) == Some(true))
    }

    /// The same for values of the dense variables. Those of helpers are put right.
    pub fn offer_values(&mut self, values: &[bool]) -> u64 {
        let dense = &self.encoding.dense;
        let mut model = dense.model(|var| values[var.index()]);
        self.problem.settle_helpers(&mut model);
        self.offer_model(|lit| model.is_true(dense.outer(lit)))
    }

    fn offer_model(&mut self, is_true: impl Fn(Lit) -> bool) -> u64 {
        let dense = &self.encoding.dense;
        let cost = self.problem.unmet_weight(|lit| is_true(dense.inner(lit)));
        if cost < self.upper {
            let model = dense.model(|var| is_true(var.positive()));
            let checked = self.problem.cost(&model).expect("a model meets the hard constraints");
            assert_eq!(checked, self.problem.offset() + i128::from(cost), "a helper is untrue");
            assert!(cost >= self.lower, "a solution is below the lower bound");
            self.upper = cost;
            let vars = (0..dense.len()).map(Var::new);
            self.values = vars.map(|var| var.lit(is_true(var.positive()))).collect();
            (self.on_better)(self.best.insert(Solution { cost: checked, model }));
            self.post();
        }
        cost
    }

    fn post(&self) {
        let Some(mut board) = self.board.map(lock) else {
            return;
        };
        board.lower = board.lower.max(self.lower);
        if board.best.as_ref().is_none_or(|best| self.upper < best.0) {
            board.best = self.best.clone().map(|best| (self.upper, best, self.values.clone()));
        }
    }

    /// Tells the other threads what it knows, and learns what they do.
    pub fn confer(&mut self) {
        self.post();
        let Some(board) = self.board.map(lock) else {
            return;
        };
        if let Some((upper, best, values)) =
            board.best.as_ref().filter(|best| best.0 < self.upper).cloned()
        {
            (self.upper, self.best, self.values) = (upper, Some(best), values);
        }
        self.lower = board.lower;
    }

    pub fn into_best(self) -> Option<Solution> {
        self.best
    }

    /// The search has ended, or was stopped by a `limit`.
    pub fn into_outcome(mut self, limit: Option<Stop>) -> Outcome {
        self.confer();
        let (status, lower) = match limit.filter(|_| !self.is_optimal()) {
            Some(stop) => (Status::Stopped(stop), self.lower),
            None if self.has_solution() => (Status::Optimal, self.lower),
            None => (Status::Infeasible, self.fixed_cost()),
        };
        Outcome { status, best: self.best, lower_bound: self.problem.offset() + i128::from(lower) }
    }
}
