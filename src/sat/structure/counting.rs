//! Counting: extracts the part of a snapshot that may hold a pigeonhole argument, and refutes the
//! formula if it does.

use super::exclusion::Exclusions;
use super::snapshot::Snapshot;
use super::{Unfinished, cook, hall};
use crate::cnf::{Cnf, Lit};
use crate::sat::cdcl::Formula;

/// The ticks for each direct rival of each literal of a likely pigeon. That is enough where holes are
/// written out in pairs.
const EFFORT_PER_RIVAL: u64 = 4;
/// Gates have many shorter clauses that could be pigeons, so those must show a hole of three.
const LONG_PIGEON: usize = 4;

/// Tries the longest clauses that could be pigeons, and then all that are likely to be. With a
/// `retry_effort`, the snapshot is an earlier attempt's backlog.
pub(super) fn count_pigeons(
    formula: &mut Formula,
    snapshot: &Snapshot,
    exclusions: &mut Exclusions,
    retry_effort: Option<u64>,
) -> Option<Unfinished> {
    let (cnf, least) = (&snapshot.cnf, formula.tuning().counting_effort);
    let mut pigeons = hall::possible_pigeons(cnf, exclusions);
    if retry_effort.is_none() {
        if match_pigeons(formula, snapshot, exclusions, &pigeons, least) {
            return None;
        }
        keep_likely(&mut pigeons, cnf, exclusions);
    }
    let lits = pigeons.iter().flat_map(|&pigeon| &cnf[pigeon as usize]);
    // Pigeons share no literal, so no search meets more rivals than the binary clauses make.
    let rivals = lits.map(|&lit| exclusions.direct(lit).len()).sum::<usize>().min(exclusions.len());
    let linear = least + formula.scaled(EFFORT_PER_RIVAL * rivals as u64);
    let effort = retry_effort.unwrap_or(linear);
    formula.stats.ticks += cnf.len() as u64;
    if match_pigeons(formula, snapshot, exclusions, &pigeons, effort) {
        return None;
    }
    let is_reached = reached(&pigeons, cnf, exclusions);
    let propagates =
        |clause: &&[Lit]| clause.len() == 2 && clause.iter().any(|&lit| is_reached[(!lit).code()]);
    let rows = pigeons.iter().map(|&pigeon| &cnf[pigeon as usize]);
    let clauses = rows.filter(|row| !propagates(row)).chain(cnf.clauses().filter(propagates));
    snapshot.store(clauses).map(|constraints| Unfinished { constraints, effort })
}

/// Gives whether more effort would find no more.
fn match_pigeons(
    formula: &mut Formula,
    snapshot: &Snapshot,
    exclusions: &mut Exclusions,
    pigeons: &[u32],
    effort: u64,
) -> bool {
    let outcome = hall::find_violator(&snapshot.cnf, exclusions, pigeons, effort);
    formula.stats.ticks += outcome.ticks;
    formula.stats.matchings += outcome.matchings;
    let Some(table) = outcome.violator else { return !outcome.is_cut_off };
    if !formula.has_proof() || cook::steps(&table) <= formula.tuning().cook_steps {
        snapshot.prove(formula, |prover| cook::refute(table, prover));
        formula.stats.pigeonholes += 1;
        formula.derive_empty();
    }
    true
}

fn keep_likely(pigeons: &mut Vec<u32>, cnf: &Cnf, exclusions: &mut Exclusions) {
    let mut in_triangle = vec![None; 2 * cnf.var_count()];
    let mut has_hole_of_three =
        |&lit: &Lit| *in_triangle[lit.code()].get_or_insert_with(|| exclusions.is_in_triangle(lit));
    pigeons.retain(|&pigeon| {
        let clause = &cnf[pigeon as usize];
        clause.len() >= LONG_PIGEON || clause.iter().any(&mut has_hole_of_three)
    });
}

/// By literal, whether binary clauses lead to it from one of the pigeons'. Only those clauses can
/// make their holes.
fn reached(pigeons: &[u32], cnf: &Cnf, exclusions: &Exclusions) -> Vec<bool> {
    let (mut is_reached, mut pending) = (vec![false; 2 * cnf.var_count()], Vec::<Lit>::new());
    for &pigeon in pigeons {
        pending.extend(&cnf[pigeon as usize]);
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut is_reached[lit.code()], true) {
                pending.extend(exclusions.direct(lit).iter().map(|&rival| !rival));
            }
        }
    }
    is_reached
}
