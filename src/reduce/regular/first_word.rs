//! Swaps a witness for the first of its length in the order of symbols, so that the answer does not
//! depend on which engine won. It is a depth-first search on a budget, and only cosmetic.

use rustc_hash::FxHashSet;

use super::Problem;
use crate::automata::Letter;
use crate::automata::regular::State;

const BUDGET: usize = 300_000;

/// The first witness of the same length, or `witness` itself if that is hard to find.
pub(super) fn like(problem: &Problem, witness: Vec<Letter>) -> Vec<Letter> {
    let Problem { tables, goals, letters } = problem;
    let is_witness = |sets: &[Vec<State>]| {
        let accepts =
            |table: usize| sets[table].iter().any(|&state| tables[table].accepts_in(state));
        goals.iter().any(|goal| {
            goal.positives.iter().all(|&table| accepts(table)) && !accepts(goal.negative)
        })
    };
    let is_alive = |sets: &[Vec<State>]| {
        goals.iter().any(|goal| goal.positives.iter().all(|&table| !sets[table].is_empty()))
    };
    let start: Vec<_> = tables.iter().map(|table| table.starts.clone()).collect();
    // For each position, the sets of states there and the next letter to try.
    let (mut path, mut seen, mut work) = (vec![(start, 0)], FxHashSet::default(), 0);
    while let Some((sets, letter)) = path.pop().filter(|_| work < BUDGET) {
        if path.len() == witness.len() && is_witness(&sets) {
            return path.iter().map(|step| step.1 - 1).collect();
        }
        if path.len() < witness.len() && (letter as usize) < letters.len() {
            let next: Vec<_> =
                tables.iter().zip(&sets).map(|(table, set)| table.step(set, letter)).collect();
            work += sets.iter().map(|set| 1 + set.len()).sum::<usize>();
            path.push((sets, letter + 1));
            if is_alive(&next) && seen.insert((path.len(), next.clone())) {
                path.push((next, 0));
            }
        }
    }
    witness
}
