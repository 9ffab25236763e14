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
use crate::cnf::{ClauseSink, Cnf, Lit, PackedCnf};
use crate::limits::Monitor;
use crate::sat::tuning::Tuning;

/// The most ticks of one step for each clause.
const EFFORT_PER_CLAUSE: u64 = 200;
/// About what the cheapest step costs, for each clause and for each variable.
const LEAST_COST_PER_CLAUSE: u64 = 10;
const LEAST_COST_PER_VAR: u64 = 100;
const HASHING_ROUNDS: usize = 3;
/// How many clauses a step tries, and how many failed guesses it allows for each.
const MAX_CANDIDATES: usize = 3;
const MAX_FAILURES: usize = 2;

#[derive(Clone)]
pub(super) struct Breaker {
    /// Each clause is sorted. They are packed, since a large formula waits long for its first step.
    clauses: PackedCnf,
    /// By clause, the literals that it has lost; empty before the first step.
    losses: Vec<u32>,
    tuning: Tuning,
}

pub(super) struct Step {
    /// The fixed literal, and then what it propagates.
    pub units: Vec<Lit>,
    pub is_refuted: bool,
}

/// Whether the clause is long, and its literals all have one colour.
fn is_uniform(clause: &[Lit], colours: &[u32]) -> bool {
    clause.len() > 2 && clause.iter().all(|lit| colours[lit.code()] == colours[clause[0].code()])
}

/// By variable, whether it is connected to a clause whose literals a few rounds of hashing do not tell
/// apart; `None` if there is no such clause, as in most formulas.
///
/// A symmetry of some connected components is one of the whole formula, so the others need not slow the
/// search down.
pub(super) fn promising_vars(cnf: &Cnf) -> Option<Vec<bool>> {
    let mix = |number: u32| (number ^ number >> 15).wrapping_mul(0x9E37_79B1).rotate_left(13);
    let mut colours = vec![1_u32; 2 * cnf.var_count()];
    for _ in 0..HASHING_ROUNDS {
        let mut next: Vec<_> =
            (0..colours.len()).map(|code| mix(mix(colours[code ^ 1]) ^ colours[code])).collect();
        for clause in cnf.clauses() {
            let hash = mix(clause
                .iter()
                .fold(0, |sum: u32, lit| sum.wrapping_add(mix(colours[lit.code()]))));
            clause.iter().for_each(|lit| next[lit.code()] = next[lit.code()].wrapping_add(hash));
        }
        colours = next;
        cnf.clauses().find(|clause| is_uniform(clause, &colours))?;
    }
    let key = |lit: Lit| lit.var().index() as u32;
    let mut components = UnionFind::<u32>::new(cnf.var_count());
    for pair in cnf.clauses().flat_map(|clause| clause.windows(2)) {
        components.union(key(pair[0]), key(pair[1]));
    }
    let (roots, mut is_promising) = (components.into_labeling(), vec![false; cnf.var_count()]);
    for clause in cnf.clauses().filter(|clause| is_uniform(clause, &colours)) {
        is_promising[roots[clause[0].var().index()] as usize] = true;
    }
    Some(roots.iter().map(|&root| is_promising[root as usize]).collect())
}

impl Breaker {
    /// Precondition: no other clause of the formula shares a variable with these.
    pub fn new(clauses: PackedCnf, tuning: Tuning) -> Option<Self> {
        (clauses.len() <= tuning.symmetry_clauses).then_some(Self {
            clauses,
            losses: Vec::new(),
            tuning,
        })
    }

    /// About what the cheapest step costs.
    pub fn least_cost(&self) -> u64 {
        LEAST_COST_PER_CLAUSE * self.clauses.len() as u64
            + LEAST_COST_PER_VAR * self.clauses.var_count() as u64
    }

    /// Fixes one literal, if it finds one.
    pub fn step(
        &mut self,
        random: &mut Rng,
        ticks: &mut u64,
        monitor: &mut Monitor,
    ) -> Option<Step> {
        let cnf = self.clauses.to_cnf();
        self.losses.resize(cnf.len(), 0);
        let mut graph = Graph::new(&cnf);
        let root = graph.partition();
        let mut candidates: Vec<_> =
            (0..cnf.len()).filter(|&c| is_uniform(&cnf[c], &root.cells)).collect();
        // Going on where the last step left off keeps the most symmetry for later.
        candidates
            .sort_by_key(|&clause| std::cmp::Reverse((self.losses[clause], cnf[clause].len())));
        let mut colours = FxHashSet::default();
        candidates.retain(|&clause| colours.insert(root.cells[cnf[clause][0].code()]));
        let start = *ticks;
        let limit = EFFORT_PER_CLAUSE * cnf.len() as u64 + self.tuning.symmetry_ticks;
        let mut stops = |spent| spent > limit || monitor.expired(start + spent);
        let clauses = cnf.clauses().filter(|_| !candidates.is_empty()).collect();
        let mut candidates = candidates.into_iter().take(MAX_CANDIDATES).map(|clause| &cnf[clause]);
        let found = candidates.find(|clause| {
            is_orbit(clause, (&cnf, &clauses), (&mut graph, &root), random, &mut stops)
        });
        *ticks += graph.ticks + 4 * cnf.len() as u64;
        let (mut step, rest) = self.fix(&cnf, found?[0]);
        if !step.is_refuted {
            let mut exclusions = Exclusions::new(&rest, &self.tuning);
            let (seeds, effort) =
                (hall::possible_pigeons(&rest, &exclusions), self.tuning.counting_effort);
            let count = hall::find_violator(&rest, &mut exclusions, &seeds, effort);
            *ticks += count.ticks;
            step.is_refuted = count.violator.is_some();
        }
        Some(step)
    }

    /// Makes the literal true, propagates, and takes what is assigned out of the clauses, which it
    /// also gives.
    fn fix(&mut self, cnf: &Cnf, lit: Lit) -> (Step, Cnf) {
        let (occurrences, mut is_true) = (cnf.occurrences(), vec![false; 2 * cnf.var_count()]);
        let mut open: Vec<_> = cnf.clauses().map(<[_]>::len).collect();
        let (mut units, mut next) = (vec![lit], 0);
        is_true[lit.code()] = true;
        while let Some(&unit) = units.get(next) {
            next += 1;
            for clause in occurrences[(!unit).code()].iter().map(|&clause| clause as usize) {
                open[clause] -= 1;
                if open[clause] == 1 {
                    let Some(&last) = cnf[clause].iter().find(|&&lit| !is_true[(!lit).code()])
                    else {
                        return (Step { units, is_refuted: true }, Cnf::new());
                    };
                    units.extend(
                        (!std::mem::replace(&mut is_true[last.code()], true)).then_some(last),
                    );
                }
            }
        }
        let (mut left, mut losses, mut rest) = (Cnf::new(), Vec::new(), Vec::new());
        left.reserve_vars(cnf.var_count());
        for (clause, lost) in cnf.clauses().zip(&self.losses) {
            if !clause.iter().any(|lit| is_true[lit.code()]) {
                rest.clear();
                rest.extend(clause.iter().filter(|&&lit| !is_true[(!lit).code()]));
                left.add_clause(&rest);
                losses.push(lost + (clause.len() - rest.len()) as u32);
            }
        }
        (self.clauses, self.losses) = (PackedCnf::of(&left), losses);
        (Step { units, is_refuted: false }, left)
    }
}

/// Whether it finds symmetries that take the first literal of the clause to each of the others.
fn is_orbit(
    clause: &[Lit],
    (cnf, clauses): (&Cnf, &FxHashSet<&[Lit]>),
    (graph, root): (&mut Graph, &Partition),
    random: &mut Rng,
    stops: &mut impl FnMut(u64) -> bool,
) -> bool {
    let Some(first) = graph.random_leaf(root, clause[0], random, stops) else { return false };
    let (mut orbits, mut failures) = (UnionFind::new(first.len()), 0);
    while let Some(&target) = clause.iter().find(|lit| !orbits.equiv(lit.code(), clause[0].code()))
    {
        let Some(second) = graph.random_leaf(root, target, random, stops) else { return false };
        let mut image = vec![clause[0]; first.len()];
        first
            .iter()
            .zip(second)
            .for_each(|(&from, to)| image[from as usize] = Lit::from_code(to as usize));
        graph.ticks += 2 * cnf.len() as u64;
        if image[clause[0].code()] == target && is_symmetry(&image, cnf, clauses) {
            image.iter().enumerate().for_each(|(from, to)| _ = orbits.union(from, to.code()));
        } else if failures == MAX_FAILURES {
            return false;
        } else {
            failures += 1;
        }
    }
    true
}

/// Whether the map of the literals keeps negation, is one to one, and takes each clause to a clause.
fn is_symmetry(image: &[Lit], cnf: &Cnf, clauses: &FxHashSet<&[Lit]>) -> bool {
    let mut mapped = Vec::new();
    let mut is_hit = vec![false; image.len()];
    image.chunks(2).all(|pair| pair[0] == !pair[1])
        && image.iter().all(|lit| !std::mem::replace(&mut is_hit[lit.code()], true))
        && cnf.clauses().all(|clause| {
            mapped.clear();
            mapped.extend(clause.iter().map(|lit| image[lit.code()]));
            mapped.sort_unstable();
            mapped == clause || clauses.contains(&mapped[..])
        })
}
