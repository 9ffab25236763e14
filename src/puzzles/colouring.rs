//! Graph colouring. `x[v, c]` gives vertex v colour c: each vertex has exactly one, and the ends of
//! an edge differ.
//!
//! Colours can be renamed, so a large clique gets the first ones (Van Gelder, 2008), and each later
//! colour first appears after the one before it. A clique with as many vertices as there are colours
//! must use each of them, which is implied but far from obvious to a solver.

mod bounds;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Graph, Matrix, Puzzle, Size, spaced};
use crate::cnf::{Assignment, Cnf, Lit};
use crate::encode::{exactly_one, or};
use crate::limits::{Limits, Stop};
use crate::sat::{Answer, Solver};

const FIRST_TURN: u64 = 2_000_000;

/// Colours for a graph's vertices, so that neighbours differ. A solution has each one's colour, from 1.
#[derive(Clone, Debug)]
pub struct Colouring<'a> {
    graph: &'a Graph,
    colours: usize,
    /// The largest cliques that were found.
    cliques: Vec<Vec<usize>>,
}

/// What is known of a graph's chromatic number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chromatic {
    /// Each vertex's colour, from 1, in the best colouring found.
    pub colouring: Vec<i64>,
    /// How many colours that has.
    pub colours: usize,
    /// No colouring has fewer.
    pub lower_bound: usize,
    /// The limit that came before the two met.
    pub stopped: Option<Stop>,
}

/// Narrows the bounds from both sides in turns of growing length. Tells `on_better` of each step.
///
/// # Panics
/// If the graph is directed.
pub fn chromatic_number(
    graph: &Graph,
    limits: &Limits,
    mut on_better: impl FnMut(&Chromatic),
) -> Chromatic {
    let mut puzzle = Colouring::new(graph, 0);
    let colouring = bounds::greedy_colouring(graph);
    let count = |colouring: &[i64]| colouring.iter().max().map_or(0, |&highest| highest as usize);
    let clique = puzzle.cliques.first().map_or(&[][..], Vec::as_slice);
    let are_joined = |&a: &usize| {
        clique.iter().all(|&b| a == b || graph.neighbours[a].binary_search(&b).is_ok())
    };
    assert!(clique.iter().all(are_joined), "a clique is wrong");
    let lower_bound = clique.len();
    let mut known = Chromatic { colours: count(&colouring), colouring, lower_bound, stopped: None };
    let (mut solvers, mut ticks, mut from_below) = (BTreeMap::new(), FIRST_TURN, true);
    loop {
        puzzle.colours = known.colours;
        assert!(puzzle.is_solution(&known.colouring), "a colouring is wrong");
        on_better(&known);
        if known.lower_bound >= known.colours || known.stopped.is_some() {
            return known;
        }
        puzzle.colours = if from_below { known.lower_bound } else { known.colours - 1 };
        if puzzle.size().excess().is_some() {
            return Chromatic { stopped: Some(Stop::Memory), ..known };
        }
        solvers.retain(|colours, _| (known.lower_bound..known.colours).contains(colours));
        let solver = solvers.entry(puzzle.colours).or_insert_with(|| {
            let mut solver = Solver::new();
            solver.add_cnf(&puzzle.encode());
            solver
        });
        match solver.solve_within(&[], &limits.turn(ticks)) {
            Answer::Sat => {
                known.colouring =
                    solver.model().map(|model| puzzle.decode(model)).unwrap_or_default();
                known.colours = count(&known.colouring);
            }
            Answer::Unsat => known.lower_bound = puzzle.colours + 1,
            Answer::Unknown(Stop::Ticks) => (ticks, from_below) = (ticks + ticks / 4, !from_below),
            Answer::Unknown(stop) => known.stopped = Some(stop),
        }
    }
}

impl<'a> Colouring<'a> {
    /// No colouring needs more colours than there are vertices, so it takes no more.
    ///
    /// # Panics
    /// If the graph is directed.
    #[must_use]
    pub fn new(graph: &'a Graph, colours: usize) -> Self {
        assert!(!graph.is_directed, "only an undirected graph is coloured");
        Self { graph, colours: colours.min(graph.len()), cliques: bounds::large_cliques(graph) }
    }

    fn matrix(&self) -> Matrix {
        Matrix { rows: self.graph.len(), columns: self.colours }
    }

    fn break_symmetry(&self, cnf: &mut Cnf, clique: &[usize]) {
        let x = self.matrix();
        clique
            .iter()
            .enumerate()
            .for_each(|(colour, &vertex)| cnf.add_clause(&[x.at(vertex, colour)]));
        let mut others: Vec<_> = (0..self.graph.len()).filter(|v| !clique.contains(v)).collect();
        others.sort_by_key(|&vertex| Reverse(self.graph.neighbours[vertex].len()));
        for colour in clique.len() + 1..self.colours {
            let mut has_appeared: Option<Lit> = None;
            for &vertex in &others {
                cnf.add_clause(
                    &[!x.at(vertex, colour)].into_iter().chain(has_appeared).collect::<Vec<_>>(),
                );
                let so_far: Vec<_> =
                    has_appeared.into_iter().chain([x.at(vertex, colour - 1)]).collect();
                has_appeared = Some(or(cnf, &so_far));
            }
        }
    }
}

impl Puzzle for Colouring<'_> {
    fn choices(&self) -> usize {
        self.matrix().len()
    }

    fn size(&self) -> Size {
        let edges = self.graph.arcs().count() / 2;
        Size { variables: self.choices(), clauses: edges.saturating_mul(self.colours) }
    }

    fn legend(&self) -> String {
        format!(
            "variable {} * (v - 1) + c gives vertex v colour c, up to renaming the colours",
            self.colours
        )
    }

    fn constrain(&self, cnf: &mut Cnf) {
        let x = self.matrix();
        (0..self.graph.len()).for_each(|vertex| exactly_one(cnf, &x.row(vertex)));
        for (a, b) in self.graph.arcs().filter(|(a, b)| a < b) {
            (0..self.colours)
                .for_each(|colour| cnf.add_clause(&[!x.at(a, colour), !x.at(b, colour)]));
        }
        match self.cliques.first() {
            Some(clique) if clique.len() > self.colours => cnf.add_clause(&[]),
            Some(clique) => self.break_symmetry(cnf, clique),
            None => {}
        }
        for clique in self.cliques.iter().filter(|clique| clique.len() == self.colours) {
            for colour in 0..self.colours {
                cnf.add_clause(
                    &clique.iter().map(|&vertex| x.at(vertex, colour)).collect::<Vec<_>>(),
                );
            }
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        self.matrix().decode(model)
    }

    fn is_solution(&self, colouring: &[i64]) -> bool {
        colouring.len() == self.graph.len()
            && colouring.iter().all(|&colour| (1..=self.colours).contains(&(colour as usize)))
            && self.graph.arcs().all(|(a, b)| colouring[a] != colouring[b])
    }

    fn show(&self, colouring: &[i64]) -> String {
        Self::show_classes(colouring)
    }
}

impl Colouring<'_> {
    /// The vertices of each colour.
    pub(crate) fn show_classes(colouring: &[i64]) -> String {
        let mut classes = BTreeMap::<_, Vec<_>>::new();
        colouring
            .iter()
            .zip(1..)
            .for_each(|(colour, vertex)| classes.entry(colour).or_default().push(vertex));
        classes
            .iter()
            .map(|(colour, class)| {
                ["colour ", &colour.to_string(), ": ", &spaced(class), "\n"].concat()
            })
            .collect()
    }
}
