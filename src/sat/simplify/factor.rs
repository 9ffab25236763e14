//! Bounded variable addition on the binary clauses (Manthey, Heule and Biere, 2012).
//!
//! If every `l | q` is a clause, for l among some factors and q among some quotients, a new variable x
//! replaces them all by `x | l` and `!x | q`. That turns a pairwise "at most one" into a compact one.

use std::collections::BinaryHeap;

use crate::sat::cdcl::{Engine, Lit, LitTable};
use crate::sat::tuning::Tuning;

/// The assertion of a biclique is cubic, and so looks at no more factors than this.
const MAX_ASSERTED: usize = 16;

fn saving(factors: usize, quotients: usize) -> usize {
    (factors * quotients).saturating_sub(factors + quotients)
}

impl Engine {
    pub(super) fn factor(&mut self) {
        if !self.can_add_vars() || self.simplifier.factor.skips() {
            return;
        }
        let (limit, before) =
            (self.probe_limit(self.options.tuning.factor_effort), self.stats.factored);
        let Tuning { factor_saving, factor_degree, .. } = self.options.tuning;
        let degree = |engine: &Self, lit: Lit| (engine.watches.binaries(lit).len(), lit);
        let mut candidates: BinaryHeap<_> =
            self.lits().map(|lit| degree(self, lit)).filter(|c| c.0 >= factor_degree).collect();
        let mut counts = LitTable::new(self.var_count(), 0);
        self.charge(2 * self.var_count());
        while let Some((known, lit)) = candidates.pop().filter(|_| self.within(limit)) {
            if degree(self, lit).0 < known {
                candidates.extend(Some(degree(self, lit)).filter(|c| c.0 >= factor_degree));
                continue;
            }
            counts.grow(self.var_count(), 0);
            let (factors, quotients) = self.biclique(lit, &mut counts);
            if saving(factors.len(), quotients.len()) >= factor_saving {
                let new = self.replace_biclique(&factors, &quotients);
                candidates.extend([lit, new, !new].map(|lit| degree(self, lit)));
            }
        }
        self.simplifier.factor.record(self.stats.factored > before);
    }

    /// Adds to `first`, one at a time, the factor that keeps the most quotients.
    fn biclique(&mut self, first: Lit, counts: &mut LitTable<u32>) -> (Vec<Lit>, Vec<Lit>) {
        let mut quotients = self.watches.binaries(first).to_vec();
        quotients.retain(|&lit| self.trail.is_free(lit) && self.trail.is_free(first));
        quotients.sort_unstable();
        quotients.dedup();
        let (mut factors, mut others) = (vec![first], Vec::new());
        for &quotient in &quotients {
            self.stats.ticks += 1 + self.watches.binaries(quotient).len() as u64 / 4;
            for &other in self.watches.binaries(quotient) {
                others.extend((counts[other] == 0).then_some(other));
                counts[other] += 1;
            }
        }
        let mut rest = others.clone();
        rest.retain(|&other| other != first && self.trail.is_free(other));
        while let Some(place) = (0..rest.len()).max_by_key(|&place| counts[rest[place]]) {
            let factor = rest.swap_remove(place);
            let partners = self.watches.binaries(factor).to_vec();
            self.charge(4 * (rest.len() + partners.len()));
            self.set_marks(&partners, true);
            let (kept, lost): (Vec<_>, Vec<_>) =
                quotients.iter().partition(|&&lit| self.marks[lit]);
            self.set_marks(&partners, false);
            if saving(factors.len() + 1, kept.len()) <= saving(factors.len(), quotients.len()) {
                break;
            }
            for quotient in lost {
                self.stats.ticks += 1 + self.watches.binaries(quotient).len() as u64 / 4;
                self.watches.binaries(quotient).iter().for_each(|&other| counts[other] -= 1);
            }
            factors.push(factor);
            quotients = kept;
            rest.retain(|&other| counts[other] > 2);
        }
        others.into_iter().for_each(|other| counts[other] = 0);
        (factors, quotients)
    }

    fn replace_biclique(&mut self, factors: &[Lit], quotients: &[Lit]) -> Lit {
        let is_clause = |&factor: &Lit| {
            quotients.iter().all(|quotient| self.watches.binaries(factor).contains(quotient))
        };
        debug_assert!(factors.iter().take(MAX_ASSERTED).all(is_clause), "this is no biclique");
        let new = self.add_var().positive();
        #[cfg(test)]
        {
            let clauses = factors.iter().map(|&factor| [new, factor]);
            let clauses = clauses.chain(quotients.iter().map(|&quotient| [!new, quotient]));
            let clauses = clauses.map(|lits| lits.map(|lit| self.names.user_lit(lit))).collect();
            self.known_model.define(self.names.user_lit(new).var(), &clauses);
        }
        factors.iter().for_each(|&factor| self.derive_short(&[new, factor]));
        quotients.iter().for_each(|&quotient| self.derive_short(&[!new, quotient]));
        for (side, others, logs) in [(factors, quotients, true), (quotients, factors, false)] {
            self.set_marks(others, true);
            for &lit in side {
                self.charge(self.watches.binaries(lit).len());
                let Self { watches, marks, proof, names, .. } = self;
                watches.retain_binaries(lit, |other| {
                    if marks[other] && logs {
                        proof.delete(names.export(&[lit, other]));
                    }
                    !marks[other]
                });
            }
            self.set_marks(others, false);
            self.note_loss(side);
        }
        self.stats.factored += 1;
        new
    }
}
