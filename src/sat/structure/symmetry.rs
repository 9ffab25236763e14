//! Breaks symmetry by fixing literals (clausal fixing, as in Satsuma).
//!
//! If symmetries take one literal of a clause to each of the others, then any model can be turned into
//! one with that literal true. So it is fixed, the formula is simplified, and the search starts again.
//! Every symmetry is checked against the clauses before it is used.

use fastrand::Rng;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::exclusion::Exclusions;
use super::hall;
use super::refine::{Graph, Partition};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::limits::Monitor;

const MAX_CLAUSES: usize = 2_000_000;
/// The most ticks of one step, for each clause and besides.
const EFFORT: (u64, u64) = (200, 2_000_000);
/// How many clauses a step tries, and how many failed guesses it allows for each.
const MAX_CANDIDATES: usize = 3;
const MAX_FAILURES: usize = 2;

#[derive(Clone)]
pub(super) struct Breaker {
    /// Each clause is sorted.
    cnf: Cnf,
    /// By clause, the literals that it has lost.
    losses: Vec<u32>,
}

pub(super) struct Step {
    pub units: Vec<Lit>,
    pub is_refuted: bool,
}

/// Whether the clause is long, and its literals all have one colour.
fn is_uniform(clause: &[Lit], colours: &[u32]) -> bool {
    clause.len() > 2 && clause.iter().all(|lit| colours[lit.code()] == colours[clause[0].code()])
}

/// A few rounds of hashing tell most formulas that have no such clause.
fn may_have_candidate(cnf: &Cnf) -> bool {
    let mix = |number: u32| (number ^ number >> 15).wrapping_mul(0x9E37_79B1).rotate_left(13);
    let mut colours = vec![1_u32; 2 * cnf.var_count()];
    (0..3).all(|_| {
        let mut next: Vec<_> =
            (0..colours.len()).map(|code| mix(mix(colours[code ^ 1]) ^ colours[code])).collect();
        for clause in cnf.clauses() {
            let hash = mix(clause
                .iter()
                .fold(0, |sum: u32, lit| sum.wrapping_add(mix(colours[lit.code()]))));
            clause.iter().for_each(|lit| next[lit.code()] = next[lit.code()].wrapping_add(hash));
        }
        colours = next;
        cnf.clauses().any(|clause| is_uniform(clause, &colours))
    })
}

impl Breaker {
    pub fn new(cnf: Cnf) -> Option<Self> {
        (cnf.len() <= MAX_CLAUSES && may_have_candidate(&cnf))
            .then(|| Self { losses: vec![0; cnf.len()], cnf })
    }

    /// About what the cheapest step costs.
    pub fn least_cost(&self) -> u64 {
        10 * self.cnf.len() as u64
    }

    /// Fixes one literal, if it finds one.
    pub fn step(
        &mut self,
        random: &mut Rng,
        ticks: &mut u64,
        monitor: &mut Monitor,
    ) -> Option<Step> {
        let mut graph = Graph::new(&self.cnf);
        let root = graph.partition();
        let mut candidates: Vec<_> =
            (0..self.cnf.len()).filter(|&c| is_uniform(&self.cnf[c], &root.cells)).collect();
        // Going on where the last step left off keeps the most symmetry for later.
        candidates.sort_by_key(|&clause| {
            std::cmp::Reverse((self.losses[clause], self.cnf[clause].len()))
        });
        let mut colours = FxHashSet::default();
        candidates.retain(|&clause| colours.insert(root.cells[self.cnf[clause][0].code()]));
        let (start, limit) = (*ticks, EFFORT.0 * self.cnf.len() as u64 + EFFORT.1);
        let mut stops = |spent| spent > limit || monitor.expired(start + spent);
        let clauses = self.cnf.clauses().filter(|_| !candidates.is_empty()).collect();
        let mut candidates =
            candidates.into_iter().take(MAX_CANDIDATES).map(|clause| &self.cnf[clause]);
        let found = candidates.find(|clause| {
            self.is_orbit(clause, &clauses, (&mut graph, &root), random, &mut stops)
        });
        *ticks += graph.ticks + 4 * self.cnf.len() as u64;
        let mut step = self.fix(found?[0]);
        step.is_refuted = step.is_refuted
            || hall::crowd(&self.cnf, &mut Exclusions::new(&self.cnf), ticks).is_some();
        Some(step)
    }

    fn is_orbit(
        &self,
        clause: &[Lit],
        clauses: &FxHashSet<&[Lit]>,
        (graph, root): (&mut Graph, &Partition),
        random: &mut Rng,
        stops: &mut impl FnMut(u64) -> bool,
    ) -> bool {
        let Some(first) = graph.random_leaf(root, clause[0], random, stops) else { return false };
        let (mut orbits, mut failures) = (UnionFind::new(first.len()), 0);
        while let Some(&target) =
            clause.iter().find(|lit| !orbits.equiv(lit.code(), clause[0].code()))
        {
            let Some(second) = graph.random_leaf(root, target, random, stops) else { return false };
            let mut image = vec![clause[0]; first.len()];
            first
                .iter()
                .zip(second)
                .for_each(|(&from, to)| image[from as usize] = Lit::from_code(to as usize));
            graph.ticks += 2 * self.cnf.len() as u64;
            if image[clause[0].code()] == target && self.is_symmetry(&image, clauses) {
                image.iter().enumerate().for_each(|(from, to)| _ = orbits.union(from, to.code()));
            } else if failures == MAX_FAILURES {
                return false;
            } else {
                failures += 1;
            }
        }
        true
    }

    /// `image` is a permutation of the literals.
    fn is_symmetry(&self, image: &[Lit], clauses: &FxHashSet<&[Lit]>) -> bool {
        let mut mapped = Vec::new();
        image.chunks(2).all(|pair| pair[0] == !pair[1])
            && self.cnf.clauses().all(|clause| {
                mapped.clear();
                mapped.extend(clause.iter().map(|lit| image[lit.code()]));
                mapped.sort_unstable();
                mapped == clause || clauses.contains(&mapped[..])
            })
    }

    /// Makes the literal true, propagates, and takes what is assigned out of the clauses.
    fn fix(&mut self, lit: Lit) -> Step {
        let (occurrences, mut is_true) =
            (self.cnf.occurrences(), vec![false; 2 * self.cnf.var_count()]);
        let mut open: Vec<_> = self.cnf.clauses().map(<[_]>::len).collect();
        let (mut units, mut next) = (vec![lit], 0);
        is_true[lit.code()] = true;
        while let Some(&unit) = units.get(next) {
            next += 1;
            for clause in occurrences[(!unit).code()].iter().map(|&clause| clause as usize) {
                open[clause] -= 1;
                if open[clause] == 1 {
                    let Some(&last) = self.cnf[clause].iter().find(|&&lit| !is_true[(!lit).code()])
                    else {
                        return Step { units, is_refuted: true };
                    };
                    units.extend(
                        (!std::mem::replace(&mut is_true[last.code()], true)).then_some(last),
                    );
                }
            }
        }
        let (mut cnf, mut losses, mut rest) = (Cnf::new(), Vec::new(), Vec::new());
        cnf.reserve_vars(self.cnf.var_count());
        for (clause, lost) in self.cnf.clauses().zip(&self.losses) {
            if !clause.iter().any(|lit| is_true[lit.code()]) {
                rest.clear();
                rest.extend(clause.iter().filter(|&&lit| !is_true[(!lit).code()]));
                cnf.add_clause(&rest);
                losses.push(lost + (clause.len() - rest.len()) as u32);
            }
        }
        *self = Self { cnf, losses };
        Step { units, is_refuted: false }
    }
}
