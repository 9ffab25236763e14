//! Colour refinement on a formula's graph, and from it candidates for symmetries (McKay and Piperno,
//! 2014).
//!
//! The vertices are the literals and then the long clauses. A binary clause is an edge, and each
//! literal is also tied to its negation. Colours are the cells of an ordered partition, each named by
//! where it starts. Splitting looks only at those names, so it commutes with every symmetry.

use std::collections::VecDeque;

use crate::cnf::{Cnf, Lit};

/// What the tie between a literal and its negation counts for: more than any number of edges.
const NEGATION: u64 = 1 << 32;

pub(super) struct Graph {
    lits: usize,
    starts: Vec<u32>,
    neighbours: Vec<u32>,
    /// By vertex, its edges into the cell that is splitting the others. All zero between uses.
    counts: Vec<u64>,
    is_queued: Vec<bool>,
    pub ticks: u64,
}

#[derive(Clone)]
pub(super) struct Partition {
    /// The vertices, cell by cell, with the literals first.
    pub order: Vec<u32>,
    /// By vertex.
    places: Vec<u32>,
    pub cells: Vec<u32>,
    /// By cell.
    pub sizes: Vec<u32>,
}

impl Graph {
    pub fn new(cnf: &Cnf) -> Self {
        let lits = 2 * cnf.var_count();
        let edges = |visit: &mut dyn FnMut(usize, usize)| {
            let mut vertex = lits;
            for clause in cnf.clauses() {
                if let [a, b] = clause {
                    visit(a.code(), b.code());
                } else {
                    clause.iter().for_each(|lit| visit(lit.code(), vertex));
                    vertex += 1;
                }
            }
        };
        let count = lits + cnf.clauses().filter(|clause| clause.len() != 2).count();
        let mut starts = vec![0; count + 1];
        edges(&mut |a, b| [a, b].into_iter().for_each(|vertex| starts[vertex] += 1));
        (1..=count).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut neighbours = vec![0; starts[count] as usize];
        edges(&mut |a, b| {
            for (from, to) in [(a, b), (b, a)] {
                starts[from] -= 1;
                neighbours[starts[from] as usize] = to as u32;
            }
        });
        let ticks = neighbours.len() as u64 / 2;
        Self {
            lits,
            starts,
            neighbours,
            counts: vec![0; count],
            is_queued: vec![false; count],
            ticks,
        }
    }

    /// The coarsest stable partition, but that a variable in no clause is alone.
    pub fn partition(&mut self) -> Partition {
        let (count, lits) = (self.counts.len() as u32, self.lits as u32);
        let is_used =
            |&lit: &u32| self.starts[lit as usize & !1] < self.starts[(lit as usize | 1) + 1];
        let (used, unused): (Vec<_>, Vec<_>) = (0..lits).partition(is_used);
        let first_unused = used.len() as u32;
        let order: Vec<_> = used.into_iter().chain(unused).chain(lits..count).collect();
        let [places, cells, sizes] = [(); 3].map(|()| vec![0; order.len()]);
        let mut partition = Partition { order, places, cells, sizes };
        for (place, &vertex) in (0..).zip(&partition.order) {
            let cell = if place < first_unused { 0 } else { place.min(lits) };
            (partition.places[vertex as usize], partition.cells[vertex as usize]) = (place, cell);
            partition.sizes[cell as usize] += 1;
        }
        self.refine(&mut partition, [0, lits].into_iter().filter(|&cell| cell < count).collect());
        partition
    }

    /// Gives the literal a colour of its own, and refines.
    pub fn single_out(&mut self, partition: &mut Partition, lit: Lit) {
        let mut queue = VecDeque::new();
        self.split(partition, &[(partition.cells[lit.code()], 1, lit.code() as u32)], &mut queue);
        self.refine(partition, queue);
    }

    fn refine(&mut self, partition: &mut Partition, mut queue: VecDeque<u32>) {
        queue.iter().for_each(|&cell| self.is_queued[cell as usize] = true);
        let mut touched = Vec::new();
        while let Some(cell) = queue.pop_front() {
            self.is_queued[cell as usize] = false;
            for &vertex in
                &partition.order[cell as usize..][..partition.sizes[cell as usize] as usize]
            {
                let neighbours = &self.neighbours[self.starts[vertex as usize] as usize
                    ..self.starts[vertex as usize + 1] as usize];
                self.ticks += 1 + neighbours.len() as u64 / 2;
                let negation = ((vertex as usize) < self.lits).then_some((vertex ^ 1, NEGATION));
                for (other, weight) in neighbours.iter().map(|&other| (other, 1)).chain(negation) {
                    let cell = partition.cells[other as usize];
                    if partition.sizes[cell as usize] > 1 {
                        touched
                            .extend((self.counts[other as usize] == 0).then_some((cell, 0, other)));
                        self.counts[other as usize] += weight;
                    }
                }
            }
            touched.iter_mut().for_each(|(_, count, vertex)| {
                *count = std::mem::take(&mut self.counts[*vertex as usize]);
            });
            touched.sort_unstable_by_key(|&(cell, count, _)| (cell, count));
            self.ticks += touched.len() as u64;
            touched
                .chunk_by(|a, b| a.0 == b.0)
                .for_each(|members| self.split(partition, members, &mut queue));
            touched.clear();
        }
    }

    /// Moves the members to the end of their cell, where each count makes a cell. As in Hopcroft's
    /// algorithm, a largest part need not split others if the whole has.
    fn split(
        &mut self,
        partition: &mut Partition,
        members: &[(u32, u64, u32)],
        queue: &mut VecDeque<u32>,
    ) {
        let Partition { order, places, cells, sizes } = partition;
        let cell = members[0].0;
        let mut place = cell + sizes[cell as usize] - members.len() as u32;
        sizes[cell as usize] = place - cell;
        let mut parts = Vec::from_iter((place > cell).then_some(cell));
        for part in members.chunk_by(|a, b| a.1 == b.1) {
            let start = place;
            parts.push(start);
            sizes[start as usize] = part.len() as u32;
            for &(.., vertex) in part {
                let (from, displaced) = (places[vertex as usize], order[place as usize]);
                order.swap(from as usize, place as usize);
                places[displaced as usize] = from;
                (places[vertex as usize], cells[vertex as usize]) = (place, start);
                place += 1;
            }
        }
        let largest = parts.iter().copied().max_by_key(|&part| sizes[part as usize]);
        let spared = if self.is_queued[cell as usize] { Some(cell) } else { largest };
        for part in parts.into_iter().filter(|&part| Some(part) != spared) {
            self.is_queued[part as usize] = true;
            queue.push_back(part);
        }
    }

    /// Singles out `lit`, and then random literals until each is alone, and gives them in order. Two
    /// such orders, side by side, are often a symmetry. `None` once `stops` says so.
    pub fn random_leaf(
        &mut self,
        root: &Partition,
        lit: Lit,
        random: &mut fastrand::Rng,
        stops: &mut impl FnMut(u64) -> bool,
    ) -> Option<Vec<u32>> {
        let mut partition = root.clone();
        self.ticks += partition.order.len() as u64 / 4;
        self.single_out(&mut partition, lit);
        for cell in 0..self.lits {
            while partition.sizes[cell] > 1 {
                let chosen = partition.order[cell + random.usize(..partition.sizes[cell] as usize)];
                self.single_out(&mut partition, Lit::from_code(chosen as usize));
                if stops(self.ticks) {
                    return None;
                }
            }
        }
        partition.order.truncate(self.lits);
        Some(partition.order)
    }
}
