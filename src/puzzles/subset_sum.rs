//! Subset sum. `x[i]` takes the i-th number: some `x[i]` is true, and the weighted sum of them all
//! equals the target.

use super::Puzzle;
use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::encode::{Linear, Relation, TooLarge};

/// Numbers, at least one, that add up to a target. A solution has those that are taken.
#[derive(Clone, Debug)]
pub struct SubsetSum {
    numbers: Vec<i64>,
    target: i64,
    equation: Linear,
}

fn choices() -> impl Iterator<Item = Lit> {
    (0..).map(|index| Var::new(index).positive())
}

impl SubsetSum {
    /// Each number can be taken once.
    ///
    /// # Errors
    /// If the numbers are too large to add up.
    pub fn new(numbers: Vec<i64>, target: i64) -> Result<Self, TooLarge> {
        let equation =
            Linear::new(numbers.iter().copied().zip(choices()), Relation::Exactly, target)?;
        Ok(Self { numbers, target, equation })
    }
}

impl Puzzle for SubsetSum {
    fn choices(&self) -> usize {
        self.numbers.len()
    }

    fn legend(&self) -> String {
        "variable i takes the i-th number".to_owned()
    }

    fn constrain(&self, cnf: &mut Cnf) {
        cnf.add_clause(&choices().take(self.numbers.len()).collect::<Vec<_>>());
        self.equation.encode(cnf);
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        let taken = self.numbers.iter().zip(choices()).filter(|&(_, lit)| model.is_true(lit));
        taken.map(|(&number, _)| number).collect()
    }

    fn is_solution(&self, taken: &[i64]) -> bool {
        let mut offered = self.numbers.iter();
        !taken.is_empty()
            && taken.iter().all(|number| offered.any(|other| other == number))
            && taken.iter().sum::<i64>() == self.target
    }

    fn show(&self, taken: &[i64]) -> String {
        let terms: Vec<_> = taken.iter().map(i64::to_string).collect();
        format!("{} = {}\n", terms.join(" + ").replace("+ -", "- "), self.target)
    }
}
