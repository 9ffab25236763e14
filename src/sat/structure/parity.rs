//! Parity: solves each connected system of a snapshot's parity constraints, and hands the engine what
//! follows from it.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::exclusion::Exclusions;
use super::gauss::{self, Allowance, Outcome, Sum};
use super::snapshot::{self, Snapshot};
use super::xor::{self, Xor};
use super::{Hints, Unfinished, prefix_sums, sparse};
use crate::cnf::{Assignment, Cnf, Var};
use crate::sat::cdcl::Formula;

/// The ticks that a system gets for each of its constraints, even if others have used up the effort.
const EFFORT_PER_ROW: u64 = 30;
/// A matrix may have so many bits for each tick of effort.
const BITS_PER_TICK: u64 = 16;
/// A system that is not closed is seldom worth memory, and gets this part of the most bits.
const OPEN_SHARE_OF_BITS: u64 = 4;

/// Constraints that are connected by their variables.
#[derive(Default)]
struct System {
    /// Indices of constraints.
    rows: Vec<usize>,
    /// The clauses that spell them out, and all the clauses with one of their variables.
    own_clauses: usize,
    touching_clauses: usize,
}

/// Whether `part` is nine tenths of `whole`, or more.
fn is_nearly_all(part: usize, whole: usize) -> bool {
    10 * part >= 9 * whole
}

/// The smaller systems come first.
fn systems(xors: &[Xor], cnf: &Cnf) -> Vec<System> {
    let mut links = UnionFind::<u32>::new(cnf.var_count());
    let key = |var: Var| var.index() as u32;
    for pair in xors.iter().flat_map(|xor| xor.vars.windows(2)) {
        links.union(key(pair[0]), key(pair[1]));
    }
    let (mut systems, mut numbers) = (Vec::<System>::new(), FxHashMap::default());
    let mut system_of = vec![None; cnf.var_count()];
    for (row, xor) in xors.iter().enumerate() {
        let number = *numbers.entry(links.find_mut(key(xor.vars[0]))).or_insert_with(|| {
            systems.push(System::default());
            systems.len() as u32 - 1
        });
        xor.vars.iter().for_each(|var| system_of[var.index()] = Some(number));
        systems[number as usize].rows.push(row);
        systems[number as usize].own_clauses += xor.clause_count();
    }
    let mut last_touched_by = vec![usize::MAX; systems.len()];
    for (index, clause) in cnf.clauses().enumerate() {
        for number in clause.iter().filter_map(|lit| system_of[lit.var().index()]) {
            let is_new = std::mem::replace(&mut last_touched_by[number as usize], index) != index;
            systems[number as usize].touching_clauses += usize::from(is_new);
        }
    }
    systems.sort_by_key(|system| system.rows.len());
    systems
}

/// With a `retry_effort`, the snapshot is an earlier attempt's backlog, and says nothing of where
/// else its variables occur.
pub(super) fn solve(
    formula: &mut Formula,
    snapshot: &Snapshot,
    exclusions: &Exclusions,
    retry_effort: Option<u64>,
    hints: &mut Hints,
) -> Option<Unfinished> {
    let (tuning, is_first) = (*formula.tuning(), retry_effort.is_none());
    let xors = xor::extract(&snapshot.cnf, exclusions, tuning.xor_len);
    if xors.is_empty() {
        return None;
    }
    formula.stats.xors += if is_first { xors.len() as u64 } else { 0 };
    let (start, effort) = (formula.stats.ticks, retry_effort.unwrap_or(tuning.gauss_effort));
    let open_bits = tuning.gauss_bits / OPEN_SHARE_OF_BITS;
    let mut proof_steps = tuning.parity_proof_steps;
    let (mut backlog, mut values, mut solved_clauses) = (Cnf::new(), Assignment::new(), 0);
    for system in systems(&xors, &snapshot.cnf) {
        let is_closed = is_first && is_nearly_all(system.own_clauses, system.touching_clauses);
        let granted = if is_closed { tuning.closed_gauss_effort } else { effort };
        let least = formula.scaled(EFFORT_PER_ROW * system.rows.len() as u64);
        let ticks = granted.saturating_sub(formula.stats.ticks - start).max(least);
        let most_bits = if is_closed { tuning.gauss_bits } else { open_bits };
        let bits = most_bits.min(granted.saturating_mul(BITS_PER_TICK));
        let outcome = solve_system(formula, &xors, &system, ticks, bits);
        for sum in &outcome.consequences {
            derive_sum(formula, snapshot, &xors, sum, &mut proof_steps);
        }
        if formula.is_refuted() {
            return None;
        }
        if outcome.bits <= open_bits {
            let sources = outcome.unfinished.iter().flat_map(|sum| &sum.sources);
            sources.for_each(|&source| xors[source].spell_out(&mut backlog));
        }
        if let Some(model) = outcome.model.filter(|_| is_closed) {
            solved_clauses += system.own_clauses;
            model.lits().for_each(|lit| values.assign(lit));
            if system.own_clauses >= system.touching_clauses {
                hints
                    .phases
                    .extend(snapshot::export(&snapshot.users, &model.lits().collect::<Vec<_>>()));
            }
        }
    }
    let is_solved = is_nearly_all(solved_clauses, snapshot.cnf.len());
    if formula.propagate_root() && is_solved {
        // Only a first attempt has closed systems, and its snapshot has the formula's own numbering.
        hints.guess = Some(values);
    }
    snapshot.store(backlog.clauses()).map(|constraints| Unfinished { constraints, effort })
}

fn solve_system(
    formula: &mut Formula,
    xors: &[Xor],
    system: &System,
    ticks: u64,
    bits: u64,
) -> Outcome {
    let as_sum = |&row: &usize| Sum { xor: xors[row].plain(), sources: vec![row] };
    let sums = system.rows.iter().map(as_sum).collect();
    formula.stats.ticks += system.rows.len() as u64;
    let reduced = sparse::reduce(sums, formula.tuning().unreduced_rows);
    let allowance = Allowance { ticks, bits, needs_sources: formula.has_proof() };
    let mut outcome = gauss::eliminate(reduced.sums, allowance);
    formula.stats.ticks += outcome.ticks;
    if let Some(model) = &mut outcome.model {
        reduced.repairs.apply(model);
        debug_assert!(system.rows.iter().all(|&row| xors[row].holds(model)));
    }
    outcome
}

/// Precondition: `sum` is the sum of its sources, whose clauses are all in the snapshot.
fn derive_sum(
    formula: &mut Formula,
    snapshot: &Snapshot,
    xors: &[Xor],
    sum: &Sum,
    steps: &mut usize,
) {
    let sources: Vec<_> = sum.sources.iter().map(|&source| &xors[source]).collect();
    debug_assert!(Xor::sum(sources.iter().copied()) == sum.xor, "a sum is wrong");
    if formula.has_proof() {
        let Some(rest) = steps.checked_sub(prefix_sums::steps(&sources)) else { return };
        *steps = rest;
        snapshot.prove(formula, |prover| prefix_sums::derive(&sources, prover));
    }
    formula.stats.parities += 1;
    for clause in sum.xor.clauses() {
        snapshot::derive_in_user_terms(formula, &snapshot::export(&snapshot.users, &clause));
    }
}
