//! A branching order from a tree decomposition (Korhonen and Järvisalo, 2021).
//!
//! Variables are eliminated from the graph that joins those sharing a clause; each, with the neighbours
//! that it then has, is a bag. Branching bag by bag from the middle of the tree splits the formula along
//! the same cuts, so that the count takes time exponential only in the widest of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::cnf::Cnf;

/// Cuts wider than this are no guide.
const MAX_WIDTH: usize = 250;
/// Merits up to this count as equal, so that a chain is taken apart evenly and not from one end.
const NARROW: usize = 4;
/// The edges that clauses may bring, counted from both ends and with repeats.
const MAX_EDGES: usize = 50_000_000;
/// A bonus this large outweighs all other scores.
const MAX_BONUS: f64 = 1e7;

/// Which variable goes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Greed {
    FewestNeighbours,
    /// The one whose neighbours lack the fewest edges among them.
    LeastFill,
}

/// Bags in the order of elimination. The first variable of each is its own; the last bag has all that
/// were left.
struct Tree {
    bags: Vec<Vec<u32>>,
}

struct Elimination {
    neighbours: Vec<Vec<u32>>,
    marks: Vec<u64>,
    mark: u64,
    work: u64,
}

impl Elimination {
    fn mark_neighbours(&mut self, var: u32) {
        self.mark += 1;
        self.neighbours[var as usize]
            .iter()
            .for_each(|&other| self.marks[other as usize] = self.mark);
        self.work += self.neighbours[var as usize].len() as u64;
    }

    fn merit(&mut self, var: u32, greed: Greed) -> usize {
        let degree = self.neighbours[var as usize].len();
        if degree > MAX_WIDTH {
            return usize::MAX;
        }
        if greed == Greed::FewestNeighbours || degree <= NARROW {
            return degree.max(NARROW);
        }
        self.mark_neighbours(var);
        let mut joined = 0;
        for &other in &self.neighbours[var as usize] {
            let theirs = &self.neighbours[other as usize];
            joined +=
                theirs.iter().filter(|&&third| self.marks[third as usize] == self.mark).count();
            self.work += theirs.len() as u64;
        }
        NARROW + (degree * (degree - 1) - joined) / 2
    }

    /// Joins its neighbours to each other, and gives its bag.
    fn eliminate(&mut self, var: u32) -> Vec<u32> {
        let mut bag = std::mem::take(&mut self.neighbours[var as usize]);
        for &other in &bag {
            self.mark_neighbours(other);
            let theirs = &mut self.neighbours[other as usize];
            theirs.retain(|&third| third != var);
            theirs.extend(
                bag.iter().filter(|&&new| new != other && self.marks[new as usize] != self.mark),
            );
        }
        bag.insert(0, var);
        bag
    }

    /// Stops early if the work exceeds `budget`.
    fn run(&mut self, greed: Greed, budget: u64, random: &mut Rng) -> Tree {
        let count = self.neighbours.len();
        let lots: Vec<_> = (0..count).map(|_| random.u32(..)).collect();
        // The merit, and how long a chain of eliminations has led up to the variable.
        let mut keys: Vec<_> =
            (0..count as u32).map(|var| Some((self.merit(var, greed), 0))).collect();
        let entry = |key, var: u32| Reverse((key, lots[var as usize], var));
        let mut queue: BinaryHeap<_> =
            (0..).zip(&keys).map(|(var, &key)| entry(key, var)).collect();
        let mut bags = Vec::new();
        while let Some(Reverse((key, _, var))) = queue.pop().filter(|_| self.work < budget) {
            let Some((merit, height)) = key.filter(|_| key == keys[var as usize]) else { continue };
            if merit == usize::MAX {
                break;
            }
            keys[var as usize] = None;
            let bag = self.eliminate(var);
            for &other in &bag[1..] {
                let height = keys[other as usize].map_or(0, |key| key.1).max(height + 1);
                keys[other as usize] = Some((self.merit(other, greed), height));
                queue.push(entry(keys[other as usize], other));
            }
            bags.push(bag);
        }
        bags.push((0..).zip(&keys).filter(|(_, key)| key.is_some()).map(|(var, _)| var).collect());
        Tree { bags }
    }
}

impl Tree {
    /// The binary logarithm of the number of assignments to single bags.
    fn cost(&self) -> f64 {
        let widest = self.widest() as f64;
        widest + self.bags.iter().map(|bag| (bag.len() as f64 - widest).exp2()).sum::<f64>().log2()
    }

    fn widest(&self) -> usize {
        self.bags.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// For each variable, how many bags that bring new variables lie between it and the tree's centroid.
    fn depths(&self, vars: usize) -> Vec<u32> {
        let last = self.bags.len() - 1;
        let mut homes = vec![last; vars];
        self.bags[..last]
            .iter()
            .enumerate()
            .for_each(|(place, bag)| homes[bag[0] as usize] = place);
        let (mut links, mut sizes) = (vec![Vec::new(); last + 1], vec![1; last + 1]);
        sizes[last] = self.bags[last].len();
        for (place, bag) in self.bags[..last].iter().enumerate() {
            let parent = bag[1..].iter().map(|&var| homes[var as usize]).min().unwrap_or(last);
            sizes[parent] += sizes[place];
            links[parent].push(place);
            links[place].push(parent);
        }
        let centroid = sizes.iter().position(|&size| 2 * size > vars).unwrap_or(last);
        let (mut depths, mut pending) = (vec![None; vars], vec![(centroid, centroid, 0)]);
        while let Some((place, from, depth)) = pending.pop() {
            let is_new = self.bags[place].iter().any(|&var| depths[var as usize].is_none());
            self.bags[place].iter().for_each(|&var| _ = depths[var as usize].get_or_insert(depth));
            let onward = links[place].iter().filter(|&&next| next != from);
            pending.extend(onward.map(|&next| (next, place, depth + u32::from(is_new))));
        }
        depths.into_iter().map(|depth| depth.expect("every variable is in a bag")).collect()
    }
}

/// Looks for narrow decompositions of a formula, a little more each time that it is asked.
pub(super) struct Decomposer {
    neighbours: Vec<Vec<u32>>,
    best: Tree,
    random: Rng,
    /// How many have been tried.
    tries: usize,
}

impl Decomposer {
    pub fn new(cnf: &Cnf) -> Self {
        let best = Tree { bags: vec![(0..cnf.var_count() as u32).collect()] };
        let (mut neighbours, mut edges) = (vec![Vec::new(); cnf.var_count()], 0);
        // Any one true literal takes a long clause away, so the order is no worse for passing over it.
        for clause in cnf.clauses().filter(|clause| clause.len() <= MAX_WIDTH) {
            edges += clause.len() * clause.len();
            for lit in clause {
                let others = clause.iter().filter(|&other| other != lit);
                neighbours[lit.var().index()]
                    .extend(others.map(|other| other.var().index() as u32));
            }
            if edges > MAX_EDGES {
                break;
            }
        }
        let neighbours = neighbours.into_iter().map(crate::util::sorted).collect();
        Self { neighbours, best, random: Rng::with_seed(0), tries: 0 }
    }

    /// Spends about so much `work`, and gives whether it has found a better tree.
    pub fn improve(&mut self, mut work: u64) -> bool {
        let (count, before) = (self.neighbours.len(), self.best.cost());
        while work > 0 {
            let greed = if self.tries == 0 { Greed::FewestNeighbours } else { Greed::LeastFill };
            let neighbours = self.neighbours.clone();
            let mut elimination =
                Elimination { neighbours, marks: vec![0; count], mark: 0, work: 0 };
            // The first is cheap, and any tree is better than none.
            let budget = if self.tries == 0 { work.max(20 * MAX_EDGES as u64) } else { work };
            let tree = elimination.run(greed, budget, &mut self.random);
            if tree.cost() < self.best.cost() {
                self.best = tree;
            }
            self.tries += 1;
            work = work.saturating_sub(elimination.work + 100 * (count as u64 + 1));
        }
        self.best.cost() < before
    }

    /// For each variable a bonus, which falls with its depth. They are the larger the more variables
    /// there are for each one in the widest bag.
    pub fn bonuses(&self) -> Vec<f64> {
        let vars = self.neighbours.len() as f64;
        let scale = (100.0 * (vars / self.best.widest() as f64).exp() / vars).min(MAX_BONUS);
        let depths = self.best.depths(self.neighbours.len());
        let deepest = f64::from(depths.iter().fold(1, |most, &depth| most.max(depth)));
        depths.into_iter().map(|depth| scale * (1.0 - f64::from(depth) / deepest)).collect()
    }
}
