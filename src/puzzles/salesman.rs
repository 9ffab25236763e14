//! The travelling salesman: a [Hamiltonian cycle](Hamilton) of the complete graph, in which each arc that is taken
//! costs its length.

mod tsplib;

use super::{Graph, Hamilton, Optimisation, Puzzle, Size, spaced};
use crate::cnf::{Assignment, Cnf, Lit};
use crate::encode::{Linear, Relation, TooLarge};
use crate::query::maxsat::Problem;

/// The most cities.
const MAX_CITIES: usize = 500;

/// Cities with the distances between them. A solution has the cities in the order of a tour, from 1.
#[derive(Clone, Debug)]
pub struct Salesman {
    /// From each city to each.
    distances: Vec<Vec<u32>>,
    cycle: Hamilton,
    longest: Option<i64>,
}

impl Salesman {
    /// From a square table of the distance from each city to each other.
    ///
    /// # Panics
    /// If it is not square, or has fewer than two cities.
    #[must_use]
    pub fn new(distances: Vec<Vec<u32>>) -> Self {
        let cities = distances.len();
        assert!(
            cities >= 2 && distances.iter().all(|row| row.len() == cities),
            "the table is square"
        );
        let pairs = || (0..cities).flat_map(|from| (0..cities).map(move |to| (from, to)));
        // Two cities have only the tour there and back, which is no cycle of an undirected graph.
        let is_directed =
            cities == 2 || pairs().any(|(from, to)| distances[from][to] != distances[to][from]);
        Self {
            cycle: Hamilton::new(Graph::new(cities, pairs(), is_directed)),
            distances,
            longest: None,
        }
    }

    /// Only tours of at most this length are solutions.
    #[must_use]
    pub fn within(self, length: u64) -> Self {
        Self { longest: Some(length.try_into().unwrap_or(i64::MAX)), ..self }
    }

    fn costs(&self) -> impl Iterator<Item = (u32, Lit)> {
        self.cycle.arcs().map(|((from, to), lit)| (self.distances[from][to], lit))
    }

    fn length(&self, tour: &[i64]) -> i64 {
        let steps = tour.iter().zip(tour.iter().cycle().skip(1));
        steps
            .map(|(&from, &to)| i64::from(self.distances[from as usize - 1][to as usize - 1]))
            .sum()
    }
}

impl Puzzle for Salesman {
    fn choices(&self) -> usize {
        self.cycle.choices()
    }

    fn size(&self) -> Size {
        self.cycle.size()
    }

    fn legend(&self) -> String {
        self.cycle.legend()
    }

    fn constrain(&self, cnf: &mut Cnf) {
        self.cycle.constrain(cnf);
        if let Some(longest) = self.longest {
            let bound = Linear::new(
                self.costs().map(|(length, lit)| (length.into(), lit)),
                Relation::AtMost,
                longest,
            );
            bound.expect("each distance has 32 bits").encode(cnf);
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        self.cycle.decode(model)
    }

    fn is_solution(&self, tour: &[i64]) -> bool {
        self.cycle.is_solution(tour)
            && self.longest.is_none_or(|longest| self.length(tour) <= longest)
    }

    fn show(&self, tour: &[i64]) -> String {
        format!("{} {}: length {}\n", spaced(tour), tour[0], self.length(tour))
    }
}

impl Optimisation for Salesman {
    fn objective(&self, tour: &[i64]) -> (&'static str, i64) {
        ("the least length", self.length(tour))
    }

    fn problem(&self) -> Result<Problem, TooLarge> {
        let mut problem = Problem::new();
        self.cycle.encode().clauses().for_each(|clause| problem.add_hard(clause));
        self.costs().try_for_each(|(length, lit)| problem.add_soft(length.into(), &[!lit]))?;
        Ok(problem)
    }
}
