//! Local search over the irredundant clauses, to improve the saved phases (probSAT: Balint and
//! Schöning, 2012; with CDCL: Cai and Zhang, 2021).
//!
//! A step takes a false clause and flips one of its variables, the likelier the fewer clauses that
//! breaks. Break counts are kept up to date: each clause knows how many true literals it has and
//! the exclusive or of their variables, which names the variable when there is just one.

use super::phases::Phases;
use super::{Buckets, Core, Formula, Lit, LitTable, Var, VarTable};
use crate::sat::Technique;
use crate::sat::tuning::Tuning;

/// The best base of the probabilities for uniform random formulas, by clause length.
const BASES: [f64; 8] = [2.0, 2.0, 2.0, 2.5, 2.85, 3.7, 5.1, 7.4];

/// A flip that breaks more clauses is no less likely than one that breaks this many.
const MAX_BREAKS: usize = 63;

#[derive(Clone, Copy, Default)]
struct Support {
    true_count: u32,
    true_vars: u32,
}

struct Walker {
    lits: Vec<Lit>,
    /// Where each clause starts in `lits`, and where the last one ends.
    starts: Vec<u32>,
    occurrences: Buckets<u32>,
    supports: Vec<Support>,
    values: VarTable<bool>,
    /// For each variable, the clauses that it alone satisfies.
    breaks: VarTable<u32>,
    broken: Vec<u32>,
    /// For each broken clause, its index in `broken`.
    places: Vec<u32>,
}

impl Core {
    pub(super) fn walk(&mut self) {
        if !self.formula.uses(Technique::Walk) {
            return;
        }
        let budget = self.formula.budget(self.formula.tuning().walk_effort, self.timers.last_walk);
        self.timers.last_walk = self.formula.search_ticks();
        self.formula.stats.walks += 1;
        let start = self.formula.stats.ticks;
        self.warm_up();
        let mut walker = Walker::new(&self.formula, &self.phases);
        self.formula.stats.ticks += walker.lits.len() as u64;
        let best = self.run_walker(&mut walker, budget);
        self.formula.vars().for_each(|var| self.phases.save(var.lit(best[var])));
        self.formula.set_aside_since(start);
    }

    /// Fills the saved phases by propagating past conflicts: flipping is bad at long chains.
    fn warm_up(&mut self) {
        let decisions = self.formula.stats.decisions;
        while self.formula.trail.len() < self.formula.var_count() && !self.formula.must_stop() {
            self.decide();
            while self.formula.propagate().is_some() {}
        }
        self.backtrack(0);
        self.formula.stats.decisions = decisions;
    }

    /// Gives the assignment with the fewest false clauses. A record that comes late buys more time.
    fn run_walker(&mut self, walker: &mut Walker, budget: u64) -> VarTable<bool> {
        let (start, mut limit) = (self.formula.stats.ticks, self.formula.stats.ticks + budget);
        let base =
            if self.formula.stats.walks.is_multiple_of(2) { walker.fitted_base() } else { 2.0 };
        let odds: [f64; MAX_BREAKS + 1] = std::array::from_fn(|breaks| base.powf(-(breaks as f64)));
        let (mut best, mut fewest) = (walker.values.clone(), walker.broken.len());
        // The flips since `best` was right; `None` once copying all values is cheaper.
        let mut since_best = Some(Vec::new());
        let mut step = 0;
        while !walker.broken.is_empty() && self.formula.within(limit) {
            step += 1;
            let clause = walker.broken[step % walker.broken.len()];
            let lit = walker.pick(clause, &odds, self.formula.random.0.f64());
            self.formula.stats.ticks += walker.flip(lit);
            self.formula.stats.flips += 1;
            since_best = since_best.filter(|flips| flips.len() < best.len() / 4);
            if let Some(flips) = &mut since_best {
                flips.push(lit);
            }
            if walker.broken.len() < fewest {
                fewest = walker.broken.len();
                let Tuning { walk_patience, walk_stretch, .. } = *self.formula.tuning();
                let earned = walk_patience * (self.formula.stats.ticks - start);
                limit = limit.max(start + earned.min(walk_stretch * budget));
                match &since_best {
                    Some(flips) => flips.iter().for_each(|lit| best[lit.var()] = lit.is_positive()),
                    None => best.copy_from_slice(&walker.values),
                }
                since_best.get_or_insert_default().clear();
            }
        }
        best
    }
}

impl Walker {
    fn new(formula: &Formula, phases: &Phases) -> Self {
        let (mut lits, mut starts) = (Vec::new(), vec![0]);
        let mut counts = LitTable::new(formula.var_count(), 0);
        let mut add = |clause: &[Lit]| {
            if !clause.iter().any(|&lit| formula.trail.is_true(lit)) {
                lits.extend(clause.iter().filter(|&&lit| formula.trail.is_free(lit)));
                starts.push(lits.len() as u32);
            }
        };
        formula.watches.all_binaries().for_each(|clause| add(&clause));
        formula.arena.irredundant().for_each(|clause| add(formula.arena.lits(clause)));
        lits.iter().for_each(|&lit| counts[lit] += 1);

        let clause_count = starts.len() - 1;
        let mut walker = Self {
            lits,
            starts,
            occurrences: Buckets::new(&counts),
            supports: vec![Support::default(); clause_count],
            values: phases.of.iter().map(|p| p.preferred.unwrap_or(p.saved)).collect(),
            breaks: VarTable::new(formula.var_count(), 0),
            broken: Vec::new(),
            places: vec![0; clause_count],
        };
        (0..clause_count).for_each(|clause| walker.connect(clause));
        walker
    }

    fn connect(&mut self, clause: usize) {
        let support = &mut self.supports[clause];
        for &lit in &self.lits[self.starts[clause] as usize..self.starts[clause + 1] as usize] {
            self.occurrences.push(lit, clause as u32);
            if self.values[lit.var()] == lit.is_positive() {
                support.true_count += 1;
                support.true_vars ^= lit.var().index() as u32;
            }
        }
        if support.true_count == 1 {
            self.breaks[Var::new(support.true_vars as usize)] += 1;
        } else if support.true_count == 0 {
            self.places[clause] = self.broken.len() as u32;
            self.broken.push(clause as u32);
        }
    }

    fn fitted_base(&self) -> f64 {
        let mean = self.lits.len() as f64 / self.supports.len().max(1) as f64;
        let base = |len: usize| BASES[len.min(BASES.len() - 1)];
        let (low, high) = (base(mean as usize), base(mean as usize + 1));
        low + mean.fract() * (high - low)
    }

    /// The literal of `clause` on which `chance`, from 0 to 1, falls.
    fn pick(&self, clause: u32, odds: &[f64; MAX_BREAKS + 1], chance: f64) -> Lit {
        let clause = clause as usize;
        let lits = &self.lits[self.starts[clause] as usize..self.starts[clause + 1] as usize];
        let weight = |lit: &Lit| odds[self.breaks[lit.var()].min(MAX_BREAKS as u32) as usize];
        let mut rest = chance * lits.iter().map(weight).sum::<f64>();
        let chosen = lits.iter().find(|lit| {
            rest -= weight(lit);
            rest < 0.0
        });
        *chosen.unwrap_or(&lits[0])
    }

    /// Makes `lit` true, and gives the ticks that took.
    fn flip(&mut self, lit: Lit) -> u64 {
        let var = lit.var();
        self.values[var] = lit.is_positive();
        let (made, lost) = (&self.occurrences[lit], &self.occurrences[!lit]);
        for &clause in made {
            let support = &mut self.supports[clause as usize];
            if support.true_count == 0 {
                let place = self.places[clause as usize];
                self.places[self.broken[self.broken.len() - 1] as usize] = place;
                self.broken.swap_remove(place as usize);
                self.breaks[var] += 1;
            } else if support.true_count == 1 {
                self.breaks[Var::new(support.true_vars as usize)] -= 1;
            }
            support.true_count += 1;
            support.true_vars ^= var.index() as u32;
        }
        for &clause in lost {
            let support = &mut self.supports[clause as usize];
            support.true_count -= 1;
            support.true_vars ^= var.index() as u32;
            if support.true_count == 0 {
                self.places[clause as usize] = self.broken.len() as u32;
                self.broken.push(clause);
                self.breaks[var] -= 1;
            } else if support.true_count == 1 {
                self.breaks[Var::new(support.true_vars as usize)] += 1;
            }
        }
        2 + (made.len() + lost.len()) as u64 / 2
    }
}
