//! Removes second copies of clauses, which substitution and elimination leave behind in numbers.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::sat::cdcl::{ClauseRef, Engine, Lit};

impl Engine {
    /// Also derives `a` from `a | b` and `a | !b`, and leaves that unpropagated.
    pub(super) fn remove_duplicate_binaries(&mut self) {
        let mut units = Vec::new();
        for lit in self.lits() {
            let Self { watches, marks, proof, names, stats, .. } = self;
            let mut is_unit = false;
            watches.retain_binaries(lit, |other| {
                is_unit |= marks[!other];
                let is_copy = std::mem::replace(&mut marks[other], true);
                if is_copy && lit < other {
                    proof.delete(names.export(&[lit, other]));
                    stats.subsumed += 1;
                }
                !is_copy
            });
            watches.binaries(lit).iter().for_each(|&other| marks[other] = false);
            units.extend(is_unit.then_some(lit));
        }
        units.into_iter().for_each(|unit| self.derive_unit(unit));
    }

    /// Of the irredundant clauses with a literal that `is_suspect`, keeps one copy each.
    pub(super) fn remove_duplicate_longs(&mut self, is_suspect: impl Fn(Lit) -> bool) {
        let fingerprint = |clause: ClauseRef| {
            let lits = self.arena.lits(clause);
            let scrambled = lits.iter().map(|lit| FxBuildHasher.hash_one(lit));
            let sum =
                scrambled.fold(0_u64, |sum, hash| sum.wrapping_add(hash.wrapping_mul(hash | 1)));
            lits.iter().any(|&lit| is_suspect(lit)).then_some(((sum >> 32) as u32, clause))
        };
        let mut suspects: Vec<_> = self.arena.irredundant().filter_map(fingerprint).collect();
        suspects.sort_unstable();
        let mut first = Vec::new();
        for alike in suspects.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            self.arena.lits(alike[0].1).clone_into(&mut first);
            self.set_marks(&first, true);
            for &(_, clause) in &alike[1..] {
                let lits = self.arena.lits(clause);
                if lits.len() == first.len() && lits.iter().all(|&lit| self.marks[lit]) {
                    self.delete_clause(clause);
                    self.stats.subsumed += 1;
                }
            }
            self.set_marks(&first, false);
        }
    }
}
