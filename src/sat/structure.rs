//! Reasoning that resolution is bad at, on structure recovered from plain clauses: counting, parity
//! and symmetry.
//!
//! All three work on a copy of the formula, taken once the search has shown that it is not trivial,
//! and if it is small or dense before inprocessing has blurred it. Counting and parity derive only what
//! is implied. Their proofs need new variables, which only a last call can spare. Symmetry breaking
//! loses models and writes no proof, so it is for a last call without assumptions or proof.

mod cook;
mod exclusion;
mod gauss;
mod hall;
mod prefix_sums;
mod prover;
mod refine;
mod symmetry;
mod xor;

use exclusion::Exclusions;
use prover::Prover;
use rustc_hash::FxHashMap;
use symmetry::Breaker;

use super::Technique;
use super::cdcl::{self, Engine, Fate};
use crate::cnf::{ClauseSink, Cnf, Lit, Var};

/// The conflicts before the copy is taken.
const DELAY: f64 = 2000.0;
/// A formula of up to so many words is copied at once. A larger one waits for so many ticks of search
/// for each word. The second pair is for those with many words to a variable, as these arguments have.
const SIZE_AND_PATIENCE: [(u64, u64); 2] = [(150_000, 300), (3_000_000, 4)];
const DENSE: u64 = 30;
/// The shares of the search that symmetry gets: at first, and once it has fixed a literal.
const SYMMETRY_EFFORT: [f64; 2] = [0.02, 0.5];

#[derive(Clone, Default)]
pub struct Structure {
    is_studied: bool,
    /// The copies of binary clauses that were learned since the last pass. The other clauses imply them.
    learned: FxHashMap<[Lit; 2], u32>,
    /// With the user's variable for each of its own.
    breaker: Option<(Breaker, Vec<Var>)>,
    /// The ticks that symmetry has been granted and not yet spent.
    credit: i64,
}

fn dense(lit: cdcl::Lit) -> Lit {
    Var::new(lit.var().index()).lit(lit.is_positive())
}

fn inner(lit: Lit) -> cdcl::Lit {
    cdcl::Var::new(lit.var().index()).lit(lit.is_positive())
}

impl Engine {
    fn user_pair(&self, lits: [cdcl::Lit; 2]) -> [Lit; 2] {
        let [a, b] = lits.map(|lit| self.names.user_lit(lit));
        [a.min(b), a.max(b)]
    }

    pub fn note_learned_binary(&mut self, lits: [cdcl::Lit; 2]) {
        *self.structure.learned.entry(self.user_pair(lits)).or_default() += 1;
    }

    /// To be called before any pass that may drop a clause because binary clauses imply it. A learned
    /// one may then be all that is left of an original.
    pub fn adopt_learned_binaries(&mut self) {
        self.structure.learned.clear();
    }

    pub fn study_is_due(&self) -> bool {
        let delay = DELAY * self.options.interval_scale;
        if self.structure.is_studied || (self.stats.conflicts as f64) < delay {
            return false;
        }
        let size = (self.arena.first_learned().offset() + 2 * self.watches.binary_count()) as u64;
        let is_dense = size >= DENSE * self.var_count() as u64;
        let (small, patience) = SIZE_AND_PATIENCE[usize::from(is_dense)];
        size <= small || self.search_ticks() >= patience * size
    }

    /// Ends at the root, or with a model on the trail.
    pub fn study(&mut self) {
        self.structure.is_studied = true;
        let learned = std::mem::take(&mut self.structure.learned);
        let can_prove = self.can_add_vars() || !self.proof.is_on();
        let breaks = self.last_call && !self.proof.is_on() && self.assumptions.is_empty();
        let wanted = [Technique::Counting, Technique::Gauss, Technique::Symmetry]
            .map(|t| self.options.uses(t));
        if !can_prove || !wanted.contains(&true) {
            return;
        }
        self.backtrack(0);
        self.aside(|engine| {
            let cnf = engine.copy(learned);
            let mut exclusions = Exclusions::new(&cnf);
            if wanted[0] {
                engine.count_pigeons(&cnf, &mut exclusions);
            }
            if wanted[1] && !engine.inconsistent {
                engine.solve_parities(&cnf, &exclusions);
            }
            if wanted[2] && breaks && !engine.inconsistent {
                engine.structure.breaker =
                    Breaker::new(cnf).map(|breaker| (breaker, engine.users()));
            }
        });
    }

    fn users(&self) -> Vec<Var> {
        self.vars().map(|var| self.names.user_lit(var.positive()).var()).collect()
    }

    /// The open part of the irredundant clauses, each sorted, in the engine's numbering.
    fn copy(&mut self, mut learned: FxHashMap<[Lit; 2], u32>) -> Cnf {
        let (mut cnf, mut open) = (Cnf::new(), Vec::new());
        cnf.reserve_vars(self.var_count());
        let mut add = |lits: &[cdcl::Lit]| {
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                open.clear();
                open.extend(lits.iter().copied().filter(|&lit| self.trail.is_free(lit)).map(dense));
                open.sort_unstable();
                cnf.add_clause(&open);
            }
        };
        for lits in self.watches.all_binaries() {
            // A further copy is an original: one that was added later, or shortened by a unit.
            match learned.get_mut(&self.user_pair(lits)) {
                Some(copies @ 1..) => *copies -= 1,
                _ => add(&lits),
            }
        }
        self.arena.irredundant().for_each(|clause| add(self.arena.lits(clause)));
        self.stats.ticks += cnf.len() as u64;
        cnf
    }

    /// Lets `write` add steps to the proof, if there is one.
    fn prove(&mut self, write: impl FnOnce(&mut Prover<'_>)) {
        if self.proof.is_on() {
            let users = self.users();
            write(&mut Prover::new(&mut self.proof, &users, &mut self.fresh_var));
        }
    }

    fn count_pigeons(&mut self, cnf: &Cnf, exclusions: &mut Exclusions) {
        let Some(table) = hall::crowd(cnf, exclusions, &mut self.stats.ticks) else { return };
        if !self.proof.is_on() || cook::is_affordable(&table) {
            self.prove(|prover| cook::refute(table, prover));
            self.stats.pigeonholes += 1;
            self.derive_empty();
        }
    }

    fn solve_parities(&mut self, cnf: &Cnf, exclusions: &Exclusions) {
        let (xors, clauses) = xor::extract(cnf, exclusions);
        self.stats.xors += xors.len() as u64;
        let is_whole = 10 * clauses >= 9 * cnf.len();
        let outcome = gauss::solve(
            &xors,
            cnf.var_count(),
            is_whole,
            self.proof.is_on(),
            &mut self.stats.ticks,
        );
        let mut allowance = prefix_sums::MAX_STEPS;
        for gauss::Consequence { sum, sources } in outcome.consequences {
            let sources: Vec<_> = sources.iter().map(|&source| &xors[source]).collect();
            let Some(rest) = allowance.checked_sub(prefix_sums::steps(&sources)) else { continue };
            allowance = rest;
            self.prove(|prover| prefix_sums::derive(&sources, prover));
            self.stats.parities += 1;
            for clause in sum.clauses() {
                self.derive_short(&clause.into_iter().map(inner).collect::<Vec<_>>());
            }
            if self.inconsistent {
                return;
            }
        }
        if self.propagate_root()
            && is_whole
            && self.assumptions.is_empty()
            && !outcome.model.is_empty()
        {
            self.try_phases(|var| outcome.model[var.index()]);
        }
    }

    /// Goes on with the copy for a share of the search's ticks. A literal that may be fixed there may be
    /// fixed here too, since inprocessing has only quantified variables away.
    pub fn break_symmetry(&mut self) {
        let Some((mut breaker, users)) = self.structure.breaker.take() else { return };
        let share = SYMMETRY_EFFORT[usize::from(self.stats.symmetric > 0)];
        self.structure.credit += (self.probe_limit(share) - self.stats.ticks).cast_signed();
        while self.structure.credit >= breaker.least_cost().cast_signed() && self.within(u64::MAX) {
            let before = self.stats.ticks;
            let step = breaker.step(&mut self.random.0, &mut self.stats.ticks, &mut self.monitor);
            self.structure.credit -= (self.stats.ticks - before).cast_signed();
            let Some(step) = step else { return };
            self.stats.symmetric += 1;
            for lit in step.units {
                match self.names.fate(users[lit.var().index()]) {
                    Some(Fate::Active(var)) => self.derive_unit(var.lit(lit.is_positive())),
                    Some(Fate::Fixed(value)) if value != lit.is_positive() => self.derive_empty(),
                    _ => {}
                }
            }
            if step.is_refuted {
                self.derive_empty();
            }
            self.propagate_root();
        }
        self.structure.breaker = Some((breaker, users));
    }
}
