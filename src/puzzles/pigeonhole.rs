//! Pigeons in holes. `x[p, h]` puts pigeon p in hole h: each pigeon has a hole, and no two have the
//! same. The clauses are the classic pairwise ones, which are the point of this benchmark.

use super::{MAX_CLAUSES, Matrix, Puzzle, are_distinct, spaced};
use crate::cnf::{Assignment, Cnf};

/// Pigeons in holes, no two in one. A solution has each pigeon's hole, from 1.
#[derive(Clone, Debug)]
pub struct Pigeonhole(Matrix);

impl Pigeonhole {
    /// `None` if there would be over a hundred million clauses.
    #[must_use]
    pub fn new(pigeons: usize, holes: usize) -> Option<Self> {
        let pairs = pigeons.saturating_mul(pigeons) / 2;
        (pairs.saturating_mul(holes.max(1)) <= MAX_CLAUSES)
            .then_some(Self(Matrix { rows: pigeons, columns: holes }))
    }
}

impl Puzzle for Pigeonhole {
    fn choices(&self) -> usize {
        self.0.len()
    }

    fn legend(&self) -> String {
        format!("variable {} * (p - 1) + h puts pigeon p in hole h", self.0.columns)
    }

    fn constrain(&self, cnf: &mut Cnf) {
        (0..self.0.rows).for_each(|pigeon| cnf.add_clause(&self.0.row(pigeon)));
        for sitters in (0..self.0.columns).map(|hole| self.0.column(hole)) {
            for (index, &a) in sitters.iter().enumerate() {
                sitters[index + 1..].iter().for_each(|&b| cnf.add_clause(&[!a, !b]));
            }
        }
        // With room to spare a pigeon could sit in two holes, and one solution be many models.
        if self.0.rows < self.0.columns {
            (0..self.0.rows)
                .for_each(|pigeon| crate::encode::at_most_one(cnf, &self.0.row(pigeon)));
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        self.0.decode(model)
    }

    fn is_solution(&self, holes: &[i64]) -> bool {
        holes.len() == self.0.rows && are_distinct(holes.iter().copied(), self.0.columns)
    }

    fn show(&self, holes: &[i64]) -> String {
        format!("each pigeon's hole: {}\n", spaced(holes))
    }
}
