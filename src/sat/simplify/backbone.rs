//! Failed literals in the binary clauses: a literal that implies a contradiction there is false
//! (Froleyks, Yu and Biere, 2023). Longer chains of reasoning are vivification's job.
//!
//! Probes are stacked without backtracking. Each level is closed under the binary clauses, so a
//! conflict never involves an earlier probe, and a literal that a probe implies cannot fail.

use super::PROBED;
use crate::sat::cdcl::{Antecedent, Formula, Lit};

pub fn probe(formula: &mut Formula, budget: u64) {
    let limit = formula.stats.ticks + budget;
    let is_candidate = |&lit: &Lit| {
        !formula.has_note(lit, PROBED)
            && formula.trail().is_free(lit)
            && !formula.watches().binaries(!lit).is_empty()
    };
    let mut candidates: Vec<_> = formula.lits().filter(is_candidate).collect();
    while !candidates.is_empty() && formula.within(limit) {
        let mut units = Vec::new();
        formula.charge(4 * candidates.len());
        candidates.retain(|&probe| {
            // A false one waits for a round in which the probes before it are gone.
            if formula.trail().is_false(probe) || !formula.within(limit) {
                return true;
            }
            if formula.trail().is_free(probe)
                && let Some(failed) = probe_binaries(formula, probe)
            {
                units.push(!failed);
            }
            formula.set_note(probe, PROBED);
            false
        });
        formula.retract(0);
        formula.stats.failed_literals += units.len() as u64;
        for unit in units {
            formula.derive_unit(unit);
        }
        formula.propagate_root();
        candidates.retain(|&lit| formula.trail().is_free(lit));
    }
    if candidates.is_empty() {
        formula.clear_notes(PROBED);
    }
}

/// Decides `probe`. On a conflict takes it back, and gives the last literal that implies both
/// sides of the conflict.
fn probe_binaries(formula: &mut Formula, probe: Lit) -> Option<Lit> {
    let mut head = formula.trail().len();
    formula.decide(probe);
    while let Some(&lit) = formula.trail().lits().get(head) {
        head += 1;
        let count = formula.watches().binaries(!lit).len();
        formula.charge(count);
        for index in 0..count {
            let implied = formula.watches().binaries(!lit)[index];
            if formula.trail().is_free(implied) {
                formula.imply(implied, !lit);
            } else if formula.trail().is_false(implied) {
                let failed = common_ancestor(formula, lit, !implied);
                formula.retract(formula.trail().level() - 1);
                return Some(failed);
            }
        }
    }
    None
}

fn common_ancestor(formula: &Formula, mut a: Lit, mut b: Lit) -> Lit {
    let position = |lit: Lit| formula.trail().position_of(lit);
    while a != b {
        let later = if position(a) > position(b) { &mut a } else { &mut b };
        let Antecedent::Binary(parent) = formula.trail().reason_of(*later).unpack() else {
            unreachable!("both descend from the probe");
        };
        *later = !parent;
    }
    a
}
