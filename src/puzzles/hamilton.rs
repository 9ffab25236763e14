//! Hamiltonian cycles. `x[u, v]` takes the arc from u to v: exactly one leaves and one enters each
//! vertex. Each vertex has a position of b bits, where 2^b is at least the number of vertices:
//!
//! ```text
//! position(first) = 0        x[u, v] -> position(v) = position(u) + 1 mod 2^b,  for v not first
//! ```
//!
//! A cycle that missed the first vertex would need 2^b arcs, so there is none (Zhou, 2020).

use super::{Graph, Puzzle, Size, are_distinct, spaced};
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};
use crate::encode::{and, exactly_one, xor};

/// A cycle through every vertex of a graph. A solution has the vertices in its order, from 1.
#[derive(Clone, Debug)]
pub struct Hamilton {
    graph: Graph,
}

impl Hamilton {
    /// In a directed graph, the cycle takes each edge forwards.
    #[must_use]
    pub fn new(graph: Graph) -> Self {
        Self { graph }
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = ((usize, usize), Lit)> {
        self.graph.arcs().zip((0..).map(|index| Var::new(index).positive()))
    }

    /// Whether a vertex has no way on, or there is none to go to.
    fn is_hopeless(&self) -> bool {
        self.graph.len() < 2 || self.graph.neighbours.iter().any(Vec::is_empty)
    }

    /// The bits of a position.
    fn width(&self) -> usize {
        self.graph.len().next_power_of_two().ilog2() as usize
    }

    /// The two ways round an undirected cycle are one solution: keeps that which leaves the first
    /// vertex for a lower neighbour than it returns from.
    fn fix_direction(cnf: &mut Cnf, leaving: &[Lit], entering: &[Lit]) {
        let mut has_left = None;
        for (&out, &back) in leaving.iter().zip(entering) {
            cnf.add_clause(&[!back].into_iter().chain(has_left).collect::<Vec<_>>());
            has_left = Some(has_left.map_or(out, |earlier: Lit| !and(cnf, &[!earlier, !out])));
        }
    }
}

fn successor(cnf: &mut Cnf, bits: &[Lit]) -> Vec<Lit> {
    let (mut sum, mut carry) = (vec![!bits[0]], bits[0]);
    for &bit in &bits[1..] {
        sum.push(xor(cnf, bit, carry));
        carry = and(cnf, &[bit, carry]);
    }
    sum
}

impl Puzzle for Hamilton {
    fn choices(&self) -> usize {
        self.graph.arcs().count()
    }

    fn size(&self) -> Size {
        // A bit has a sum and a carry beside it, which take an XOR and an AND.
        const VARIABLES_PER_BIT: usize = 3;
        const CLAUSES_PER_BIT: usize = 4 + 3;
        let (arcs, width) = (self.choices(), if self.is_hopeless() { 0 } else { self.width() });
        let bits = self.graph.len().saturating_mul(width);
        Size {
            variables: bits.saturating_mul(VARIABLES_PER_BIT).saturating_add(arcs),
            clauses: bits
                .saturating_mul(CLAUSES_PER_BIT)
                .saturating_add(arcs.saturating_mul(2 * width + 1)),
        }
    }

    fn legend(&self) -> String {
        "the first variables take the arcs u -> v, ordered by u and then by v".to_owned()
    }

    fn constrain(&self, cnf: &mut Cnf) {
        let vertices = self.graph.len();
        if self.is_hopeless() {
            return cnf.add_clause(&[]);
        }
        let (mut leaving, mut entering) = (vec![Vec::new(); vertices], vec![Vec::new(); vertices]);
        for ((from, to), lit) in self.arcs() {
            leaving[from].push(lit);
            entering[to].push(lit);
        }
        leaving.iter().chain(&entering).for_each(|arcs| exactly_one(cnf, arcs));
        if !self.graph.is_directed {
            Self::fix_direction(cnf, &leaving[0], &entering[0]);
        }
        let mut word = |_| (0..self.width()).map(|_| cnf.new_var().positive()).collect::<Vec<_>>();
        let positions: Vec<_> = (0..vertices).map(&mut word).collect();
        positions[0].iter().for_each(|&bit| cnf.add_clause(&[!bit]));
        let successors: Vec<_> = positions.iter().map(|bits| successor(cnf, bits)).collect();
        for ((from, to), lit) in self.arcs().filter(|&((_, to), _)| to != 0) {
            for (&a, &b) in successors[from].iter().zip(&positions[to]) {
                cnf.add_clause(&[!lit, !a, b]);
                cnf.add_clause(&[!lit, a, !b]);
            }
            // Implied, but propagation would be slow to see it.
            if let Ok(place) = self.graph.neighbours[to].binary_search(&from)
                && vertices > 2
            {
                cnf.add_clause(&[!lit, !leaving[to][place]]);
            }
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        let mut next = vec![0; self.graph.len()];
        self.arcs()
            .filter(|&(_, lit)| model.is_true(lit))
            .for_each(|((from, to), _)| next[from] = to);
        let tour = std::iter::successors(Some(0), |&vertex| Some(next[vertex]));
        tour.take(next.len()).map(|vertex| i64::from(vertex as u32) + 1).collect()
    }

    fn is_solution(&self, tour: &[i64]) -> bool {
        let mut steps = tour.iter().zip(tour.iter().cycle().skip(1));
        tour.len() == self.graph.len()
            && are_distinct(tour.iter().copied(), tour.len())
            && steps.all(|(&from, &to)| self.graph.has_arc(from as usize - 1, to as usize - 1))
    }

    fn show(&self, tour: &[i64]) -> String {
        format!("{} {}\n", spaced(tour), tour[0])
    }
}
