//! Classic problems as clauses. Each file opens with its encoding.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::puzzles::{Puzzle, Queens};
//!
//! let queens = Queens::new(8);
//! let model = clausal::parallel::solve(&queens.encode(), 1, &Limits::none())?.expect("they fit");
//! assert!(queens.is_solution(&queens.decode(&model)));
//! # Ok::<(), clausal::limits::Stop>(())
//! ```

mod colouring;
mod graph;
mod hamilton;
mod knapsack;
mod pigeonhole;
mod queens;
mod salesman;
mod subset_sum;
mod sudoku;

pub use colouring::{Chromatic, Colouring, chromatic_number};
pub use graph::Graph;
pub use hamilton::Hamilton;
pub use knapsack::Knapsack;
pub use pigeonhole::Pigeonhole;
pub use queens::Queens;
pub use salesman::Salesman;
pub use subset_sum::SubsetSum;
pub use sudoku::Sudoku;

use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};

use crate::encode::TooLarge;
use crate::query::maxsat::Problem;

/// The most [`choices`](Puzzle::choices), and variables of its [`size`](Puzzle::size), that the commands encode.
pub const MAX_CHOICES: usize = 20_000_000;
/// The same for clauses.
pub const MAX_CLAUSES: usize = 100_000_000;

/// About how large an encoding is. It leaves out the few helpers and clauses that each choice may bring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// The choices and helpers.
    pub variables: usize,
    /// The clauses.
    pub clauses: usize,
}

impl Size {
    /// The limit that it is over, if any, and what that counts.
    pub(crate) fn excess(self) -> Option<(usize, &'static str)> {
        [(self.variables, MAX_CHOICES, "variables"), (self.clauses, MAX_CLAUSES, "clauses")]
            .into_iter()
            .find_map(|(count, most, what)| (count > most).then_some((most, what)))
    }
}

/// A problem whose solutions are lists of numbers.
pub trait Puzzle {
    /// How many of the first variables make up a solution. The others are helpers.
    fn choices(&self) -> usize;

    /// It is worked out without building anything.
    fn size(&self) -> Size {
        Size { variables: self.choices(), clauses: self.choices() }
    }

    /// What the choices mean.
    fn legend(&self) -> String;

    /// Adds the clauses to a formula that has the choices reserved.
    fn constrain(&self, cnf: &mut Cnf);

    /// The solution that a model of the clauses stands for.
    fn decode(&self, model: &Assignment) -> Vec<i64>;

    /// Whether it is a solution, by the rules themselves and with no regard to the encoding.
    fn is_solution(&self, solution: &[i64]) -> bool;

    /// A solution, for people.
    fn show(&self, solution: &[i64]) -> String;

    /// The clauses.
    fn encode(&self) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve_vars(self.choices());
        self.constrain(&mut cnf);
        cnf
    }
}

/// A puzzle whose solutions are better or worse.
pub trait Optimisation: Puzzle {
    /// What the best value is called, and the value of a solution.
    fn objective(&self, solution: &[i64]) -> (&'static str, i64);

    /// The search for a best solution, whatever target the puzzle has. Its first variables are the choices.
    ///
    /// # Errors
    /// If the numbers are too large to add up.
    fn problem(&self) -> Result<Problem, TooLarge>;
}

/// A matrix of variables from the first one on, row by row, of which a row has one true.
#[derive(Clone, Copy, Debug)]
struct Matrix {
    rows: usize,
    columns: usize,
}

impl Matrix {
    fn len(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    fn at(self, row: usize, column: usize) -> Lit {
        Var::new(row * self.columns + column).positive()
    }

    fn row(self, row: usize) -> Vec<Lit> {
        (0..self.columns).map(|column| self.at(row, column)).collect()
    }

    fn column(self, column: usize) -> Vec<Lit> {
        (0..self.rows).map(|row| self.at(row, column)).collect()
    }

    /// For each row its first true column, counted from 1; 0 if there is none.
    fn decode(self, model: &Assignment) -> Vec<i64> {
        let chosen = |row| (1..).zip(self.row(row)).find(|&(_, lit)| model.is_true(lit));
        (0..self.rows).map(|row| chosen(row).map_or(0, |(column, _)| column)).collect()
    }
}

/// Whether the numbers differ, and are all from 1 to `highest`.
fn are_distinct(numbers: impl IntoIterator<Item = i64>, highest: usize) -> bool {
    let mut is_taken = vec![false; highest + 1];
    is_taken[0] = true;
    let is_new = |taken: &mut bool| !std::mem::replace(taken, true);
    numbers.into_iter().all(|number| is_taken.get_mut(number as usize).is_some_and(is_new))
}

fn spaced(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}
