//! The knapsack problem. `x[i]` takes the i-th item: the weights of those that are taken add up to at most the
//! capacity, and each item that is left costs its value.

use super::{Optimisation, Puzzle, are_distinct, spaced};
use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::encode::{Linear, Relation, TooLarge};
use crate::query::maxsat::Problem;

/// Items of a weight and a value, each to be taken at most once. A solution has the numbers of those that are
/// taken, from 1.
#[derive(Clone, Debug)]
pub struct Knapsack {
    /// Their weights and values.
    items: Vec<[i64; 2]>,
    capacity: i64,
    target: i64,
    /// On the weight, and on the value.
    bounds: [Linear; 2],
}

fn choices() -> impl Iterator<Item = Lit> {
    (0..).map(|index| Var::new(index).positive())
}

impl Knapsack {
    /// Each item is its weight and its value. A solution is worth at least `target`, which may be 0.
    ///
    /// # Errors
    /// If the numbers are too large to add up.
    pub fn new(items: &[[u64; 2]], capacity: u64, target: u64) -> Result<Self, TooLarge> {
        let signed = |number: u64| i64::try_from(number).unwrap_or(i64::MAX);
        let (items, [capacity, target]): (Vec<_>, _) =
            (items.iter().map(|item| item.map(signed)).collect(), [capacity, target].map(signed));
        let bound = |part: usize, relation, bound| {
            Linear::new(items.iter().map(|item| item[part]).zip(choices()), relation, bound)
        };
        Ok(Self {
            bounds: [bound(0, Relation::AtMost, capacity)?, bound(1, Relation::AtLeast, target)?],
            items,
            capacity,
            target,
        })
    }

    /// The weight and the value.
    fn totals(&self, taken: &[i64]) -> [i64; 2] {
        [0, 1].map(|part| taken.iter().map(|&number| self.items[number as usize - 1][part]).sum())
    }
}

impl Puzzle for Knapsack {
    fn choices(&self) -> usize {
        self.items.len()
    }

    fn legend(&self) -> String {
        "variable i takes the i-th item".to_owned()
    }

    fn constrain(&self, cnf: &mut Cnf) {
        self.bounds.iter().for_each(|bound| bound.encode(cnf));
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        (1..)
            .zip(choices().take(self.items.len()))
            .filter(|&(_, lit)| model.is_true(lit))
            .map(|(number, _)| number)
            .collect()
    }

    fn is_solution(&self, taken: &[i64]) -> bool {
        are_distinct(taken.iter().copied(), self.items.len())
            && matches!(self.totals(taken), [weight, value] if weight <= self.capacity && value >= self.target)
    }

    fn show(&self, taken: &[i64]) -> String {
        let ([weight, value], items) =
            (self.totals(taken), if taken.is_empty() { "none".to_owned() } else { spaced(taken) });
        format!("items {items}: weight {weight}, value {value}\n")
    }
}

impl Optimisation for Knapsack {
    fn objective(&self, taken: &[i64]) -> (&'static str, i64) {
        ("the greatest value", self.totals(taken)[1])
    }

    fn problem(&self) -> Result<Problem, TooLarge> {
        let mut problem = Problem::new();
        problem.add_linear(self.bounds[0].clone());
        for ([_, value], lit) in self.items.iter().zip(choices()) {
            problem.add_soft(value.unsigned_abs(), &[lit])?;
        }
        Ok(problem)
    }
}
