//! Removes second copies of clauses, which substitution and elimination leave behind in numbers.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::sat::cdcl::{Formula, Lit, Marks};

/// Also derives `a` from `a | b` and `a | !b`, and leaves that unpropagated.
pub(super) fn remove_binaries(formula: &mut Formula, marks: &mut Marks) {
    let (mut units, mut copies) = (Vec::new(), Vec::new());
    for lit in formula.lits() {
        let mut is_unit = false;
        formula.retain_half_binaries(lit, |other| {
            is_unit |= marks[!other];
            let is_copy = std::mem::replace(&mut marks[other], true);
            if is_copy && lit < other {
                copies.push([lit, other]);
            }
            !is_copy
        });
        marks.set_all(formula.watches().binaries(lit), false);
        if is_unit {
            units.push(lit);
        }
    }
    copies.iter().for_each(|copy| formula.log_deletion(copy));
    formula.stats.subsumed += copies.len() as u64;
    units.into_iter().for_each(|unit| formula.derive_unit(unit));
}

/// The same for clauses with the same literals, in any order.
fn fingerprint(lits: &[Lit]) -> u32 {
    // The hash is nearly linear, so a plain sum would confuse clauses whose literals have one sum.
    let scrambled = lits.iter().map(|lit| FxBuildHasher.hash_one(lit));
    let sum = scrambled.fold(0_u64, |sum, hash| sum.wrapping_add(hash.wrapping_mul(hash | 1)));
    (sum >> u32::BITS) as u32
}

/// Of the irredundant clauses with a literal that `is_suspect`, keeps one copy each.
pub(super) fn remove_longs(
    formula: &mut Formula,
    marks: &mut Marks,
    is_suspect: impl Fn(Lit) -> bool,
) {
    let mut suspects = Vec::new();
    for clause in formula.arena().irredundant() {
        let lits = formula.arena().lits(clause);
        if lits.iter().any(|&lit| is_suspect(lit)) {
            suspects.push((fingerprint(lits), clause));
        }
    }
    suspects.sort_unstable();
    let mut first = Vec::new();
    for alike in suspects.chunk_by(|(a, _), (b, _)| a == b) {
        let [(_, original), others @ ..] = alike else { continue };
        if others.is_empty() {
            continue;
        }
        formula.arena().lits(*original).clone_into(&mut first);
        marks.set_all(&first, true);
        for &(_, clause) in others {
            let lits = formula.arena().lits(clause);
            if lits.len() == first.len() && lits.iter().all(|&lit| marks[lit]) {
                formula.delete_clause(clause);
                formula.stats.subsumed += 1;
            }
        }
        marks.set_all(&first, false);
    }
}
