//! N queens. `x[r, c]` puts a queen in row r and column c: exactly one in each row and column, and
//! at most one on each diagonal.

use super::{Matrix, Puzzle, are_distinct, spaced};
use crate::cnf::{Assignment, Cnf};
use crate::encode::{at_most_one, exactly_one};

/// Larger boards are shown as a list of columns.
const MAX_DRAWN: usize = 40;

/// Queens of which none attacks another. A solution has the column of each row's queen, from 1.
#[derive(Clone, Debug)]
pub struct Queens(usize);

impl Queens {
    /// So many queens, on a board of that side.
    #[must_use]
    pub fn new(size: usize) -> Self {
        Self(size)
    }
}

impl Queens {
    fn board(&self) -> Matrix {
        Matrix { rows: self.0, columns: self.0 }
    }
}

impl Puzzle for Queens {
    fn choices(&self) -> usize {
        self.board().len()
    }

    fn legend(&self) -> String {
        format!("variable {} * (r - 1) + c puts a queen in row r and column c", self.0)
    }

    fn constrain(&self, cnf: &mut Cnf) {
        let (size, board) = (self.0, self.board());
        for line in 0..size {
            exactly_one(cnf, &board.row(line));
            exactly_one(cnf, &board.column(line));
        }
        for sum in 0..2 * size {
            let cells =
                || ((sum + 1).saturating_sub(size)..size.min(sum + 1)).map(|row| (row, sum - row));
            at_most_one(cnf, &cells().map(|(r, c)| board.at(r, c)).collect::<Vec<_>>());
            at_most_one(cnf, &cells().map(|(r, c)| board.at(r, size - 1 - c)).collect::<Vec<_>>());
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        self.board().decode(model)
    }

    fn is_solution(&self, columns: &[i64]) -> bool {
        columns.len() == self.0
            && are_distinct(columns.iter().copied(), self.0)
            && are_distinct((0..).zip(columns).map(|(row, column)| column + row), 2 * self.0)
            && are_distinct(
                (0..).zip(columns.iter().rev()).map(|(row, column)| column + row),
                2 * self.0,
            )
    }

    fn show(&self, columns: &[i64]) -> String {
        if self.0 > MAX_DRAWN {
            return format!("each row's column: {}\n", spaced(columns));
        }
        let row = |&queen: &i64| {
            spaced((1..).take(self.0).map(|c| if c == queen { 'Q' } else { '.' })) + "\n"
        };
        columns.iter().map(row).collect()
    }
}
