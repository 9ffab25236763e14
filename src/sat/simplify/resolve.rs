//! The resolvents that would replace a variable's clauses.
//!
//! If some of the clauses define the variable, resolvents of two clauses outside the definition
//! follow from the rest and are left out.

use super::definition::DefinitionFinder;
use crate::sat::cdcl::{Formula, Lit, Marks, Var};
use crate::sat::tuning::Tuning;

const LITS_PER_ADDED_CLAUSE: usize = 10;

/// Clauses end to end, each with a flag.
#[derive(Default)]
pub(super) struct Side {
    lits: Vec<Lit>,
    ends: Vec<usize>,
    /// Whether each clause is part of the definition.
    pub defines: Vec<bool>,
}

impl Side {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn clause(&self, index: usize) -> &[Lit] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.lits[start..self.ends[index]]
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.len()).map(|index| self.clause(index))
    }

    fn clear(&mut self) {
        self.lits.clear();
        self.ends.clear();
        self.defines.clear();
    }

    fn end_clause(&mut self) {
        self.ends.push(self.lits.len());
        self.defines.push(false);
    }

    /// Collects the unsatisfied clauses of `pivot`, less the pivot and false literals.
    fn gather(&mut self, formula: &mut Formula, pivot: Lit) {
        self.clear();
        formula.flush_occurrences(pivot);
        let (watches, arena, trail) = (formula.watches(), formula.arena(), formula.trail());
        let ticks = watches.binaries(pivot).len() + watches.longs(pivot).len();
        let binaries = watches.binaries(pivot).chunks(1);
        for lits in binaries.chain(watches.longs(pivot).iter().map(|w| arena.lits(w.clause))) {
            if !lits.iter().any(|&lit| trail.is_true(lit)) {
                self.lits.extend(lits.iter().filter(|&&lit| lit != pivot && trail.is_free(lit)));
                self.end_clause();
            }
        }
        formula.stats.ticks += ticks as u64;
    }
}

pub(super) struct Resolver {
    /// The clauses of the positive and of the negative literal.
    sides: [Side; 2],
    resolvents: Side,
    finder: DefinitionFinder,
    marks: Marks,
    max_len: usize,
    lit_growth: f64,
    steps: u64,
}

impl Resolver {
    pub fn new(vars: usize, tuning: &Tuning) -> Self {
        let finder = DefinitionFinder::new(vars, tuning.definition_clauses);
        let max_len = tuning.resolvent_len;
        Self {
            sides: Default::default(),
            resolvents: Side::default(),
            finder,
            marks: Marks::new(vars, false),
            max_len,
            lit_growth: tuning.resolvent_growth,
            steps: 0,
        }
    }

    pub fn resolvents(&self) -> impl Iterator<Item = &[Lit]> {
        self.resolvents.clauses()
    }

    /// The resolutions tried since the last call.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }

    /// Computes the resolvents on `var`; false if they are too long, or outnumber the clauses by more
    /// than `growth`.
    pub fn resolve(&mut self, formula: &mut Formula, var: Var, growth: usize) -> bool {
        self.resolvents.clear();
        self.sides[0].gather(formula, var.lit(true));
        self.sides[1].gather(formula, var.lit(false));
        if self.sides.iter().any(|side| side.len() == 0) {
            return true;
        }
        if self.sides.iter().flat_map(Side::clauses).any(|clause| clause.len() >= self.max_len) {
            return false;
        }
        let is_defined = self.finder.find(&mut self.sides);
        let limit = self.sides[0].len() + self.sides[1].len() + growth;
        // Each clause has lost the pivot. The clauses that may be added count as long ones.
        let lits: usize = self.sides.iter().map(|side| side.lits.len() + side.len()).sum();
        let max_lits = (self.lit_growth * lits as f64) as usize + LITS_PER_ADDED_CLAUSE * growth;
        let before = self.steps;
        let is_bounded = (0..self.sides[0].len()).all(|index| {
            self.marks.set_all(self.sides[0].clause(index), true);
            let is_bounded = self.resolve_one(index, is_defined, limit);
            self.marks.set_all(self.sides[0].clause(index), false);
            is_bounded && self.resolvents.lits.len() <= max_lits
        });
        formula.stats.ticks += self.steps - before;
        formula.stats.definitions += u64::from(is_bounded && is_defined);
        is_bounded
    }

    /// Resolves one positive clause, whose literals are marked, with the negative ones.
    fn resolve_one(&mut self, index: usize, is_defined: bool, limit: usize) -> bool {
        let Self { sides: [positive, negative], marks, .. } = self;
        let takes_all = !is_defined || positive.defines[index];
        for (other, &defines) in negative.clauses().zip(&negative.defines) {
            if !takes_all && !defines {
                continue;
            }
            self.steps += 1;
            if other.iter().any(|&lit| marks[!lit]) {
                continue;
            }
            let start = self.resolvents.lits.len();
            self.resolvents.lits.extend_from_slice(positive.clause(index));
            self.resolvents.lits.extend(other.iter().filter(|&&lit| !marks[lit]));
            self.resolvents.end_clause();
            if self.resolvents.len() > limit || self.resolvents.lits.len() - start > self.max_len {
                return false;
            }
        }
        true
    }
}
