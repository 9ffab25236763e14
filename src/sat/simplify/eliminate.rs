//! Bounded variable elimination (Eén and Biere, 2005): replaces the clauses of a variable by their
//! resolvents, where that adds few enough. The allowance grows each time no variable is left to
//! try (Nabeshima, Iwanuma and Inoue, 2015).
//!
//! While it runs, every literal of every irredundant clause is watched, and learned clauses are
//! not. Units that it finds are propagated between rounds; until then, reading a clause skips what
//! is assigned.

use super::extension::Removal;
use super::resolve::Resolver;
use crate::sat::Technique;
use crate::sat::cdcl::{ClauseRef, Engine, Heap, Lit, LitTable, Var, VarTable};

struct Eliminator<'a> {
    engine: &'a mut Engine,
    /// The live clauses of each literal. The lists themselves still hold garbage.
    counts: LitTable<u32>,
    /// The variables to try, cheapest first.
    candidates: Heap,
    resolver: Resolver,
    lits: Vec<Lit>,
}

impl Engine {
    pub(super) fn eliminate_in_rounds(&mut self) {
        let mut effort =
            self.budget(self.options.tuning.eliminate_effort, self.simplifier.last_eliminate);
        let mut is_complete = false;
        for _ in 0..self.options.tuning.eliminate_rounds {
            if is_complete || !self.within(u64::MAX) {
                break;
            }
            self.detach_from(ClauseRef::FIRST);
            self.apply_root_units(ClauseRef::FIRST);
            self.subsume();
            let before = self.stats.eliminated;
            if self.options.uses(Technique::Eliminate) {
                is_complete = Eliminator::new(self).run(&mut effort);
                self.detach_from(ClauseRef::FIRST);
                self.delete_learned_with_removed();
            }
            is_complete &= self.stats.eliminated == before;
            self.reattach_from(ClauseRef::FIRST);
            self.propagate_root();
        }
        if self.inconsistent {
            return;
        }
        self.compact();
        if effort > 0 && self.simplifier.growth < self.options.tuning.eliminate_growth {
            self.simplifier.growth = (2 * self.simplifier.growth).max(1);
            self.flags.iter_mut().for_each(|flags| flags.try_eliminate = true);
        }
    }

    fn delete_learned_with_removed(&mut self) {
        let mut cursor = self.arena.first_learned().onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            if self.arena.lits(clause).iter().any(|lit| self.flags[lit.var()].removed) {
                self.delete_clause(clause);
            }
        }
    }
}

impl<'a> Eliminator<'a> {
    fn new(engine: &'a mut Engine) -> Self {
        let vars = engine.var_count();
        let mut counts = LitTable::new(vars, 0);
        for clause in engine.arena.irredundant() {
            engine.arena.lits(clause).iter().for_each(|&lit| counts[lit] += 1);
        }
        engine.watches.pack(&counts);
        for clause in engine.arena.irredundant() {
            for &lit in engine.arena.lits(clause) {
                engine.watches.push_long(lit, lit, clause);
            }
        }
        engine.lits().for_each(|lit| counts[lit] += engine.watches.binaries(lit).len() as u32);
        let candidates = Heap::new(VarTable::new(vars, 0.0));
        let resolver = Resolver::new(vars, &engine.options.tuning);
        let mut eliminator = Self { engine, counts, candidates, resolver, lits: Vec::new() };
        for var in eliminator.engine.vars() {
            eliminator.reschedule(var);
        }
        eliminator
    }

    /// Tries variables until none is left, which it reports, or `effort` is spent.
    fn run(mut self, effort: &mut u64) -> bool {
        while *effort > 0 && self.engine.within(u64::MAX) {
            let Some(var) = self.candidates.pop() else { return true };
            self.engine.flags[var].try_eliminate = false;
            let [positive, negative] = [true, false].map(|value| self.counts[var.lit(value)]);
            if !self.engine.is_open(var)
                || (positive + negative > self.engine.options.tuning.occurrences
                    && positive.min(negative) > 0)
            {
                continue;
            }
            let growth = self.engine.simplifier.growth;
            let is_bounded = self.resolver.resolve(self.engine, var, growth);
            *effort = effort.saturating_sub(self.resolver.take_steps());
            if is_bounded {
                self.add_resolvents();
                if !self.engine.inconsistent {
                    self.remove(var.lit(positive <= negative));
                }
            }
        }
        false
    }

    fn reschedule(&mut self, var: Var) {
        let flags = self.engine.flags[var];
        if flags.try_eliminate && !flags.frozen && !flags.removed {
            let [p, n] = [true, false].map(|value| f64::from(self.counts[var.lit(value)]));
            self.candidates.set_score(var, p + n - p * n);
            self.candidates.insert(var);
        } else {
            self.engine.flags[var].try_eliminate = false;
        }
    }

    fn add_resolvents(&mut self) {
        let engine = &mut *self.engine;
        for lits in self.resolver.resolvents() {
            if lits.len() <= 2 {
                engine.derive_short(lits);
            } else {
                engine.log_addition(lits);
                engine.note_gain(lits);
                let clause = engine.arena.push(lits, None);
                lits.iter().for_each(|&lit| engine.watches.push_long(lit, lit, clause));
            }
            if lits.len() >= 2 {
                lits.iter().for_each(|&lit| self.counts[lit] += 1);
            }
        }
    }

    /// Moves the clauses of the variable of `witness` to the extension.
    fn remove(&mut self, witness: Lit) {
        let mut removal = Removal::begin(self.engine, witness);
        let mut lits = std::mem::take(&mut self.lits);
        for lit in [witness, !witness] {
            while let Some(&other) = self.engine.watches.binaries(lit).last() {
                self.engine.charge(self.engine.watches.binaries(other).len());
                self.engine.watches.remove_half_binary(lit, other);
                self.engine.watches.remove_half_binary(other, lit);
                removal.keep(self.engine, &[lit, other]);
                self.forget(&[lit, other]);
            }
            for index in 0..self.engine.watches.longs(lit).len() {
                let clause = self.engine.watches.longs(lit)[index].clause;
                if !self.engine.arena.header(clause).is_garbage() {
                    self.engine.arena.lits(clause).clone_into(&mut lits);
                    removal.keep(self.engine, &lits);
                    self.engine.arena.mark_garbage(clause);
                    self.forget(&lits);
                }
            }
        }
        self.lits = lits;
        self.engine.stats.eliminated += 1;
    }

    fn forget(&mut self, lits: &[Lit]) {
        self.engine.note_loss(lits);
        for &lit in lits {
            self.counts[lit] -= 1;
            self.reschedule(lit.var());
        }
    }
}
