//! Finds sets of soft literals of which at most one can be true (Ignatiev, Morgado and
//! Marques-Silva, 2019). Such a set of n gives n - 1 cores at once, and needs no counter.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::cnf::Lit;
use crate::sat::Solver;

const MAX_TICKS: u64 = 5_000_000;
const MAX_EDGES: usize = 5_000_000;

/// Disjoint sets of two or more, chosen greedily among the clashes that propagation shows.
pub(super) fn exclusive_sets(solver: &mut Solver, softs: &[(u64, Lit)]) -> Vec<Vec<Lit>> {
    let index_of: FxHashMap<_, _> =
        softs.iter().zip(0_usize..).map(|(soft, i)| (soft.1, i)).collect();
    let mut rivals = vec![Vec::new(); softs.len()];
    let (limit, mut edges) = (solver.statistics().ticks + MAX_TICKS, 0);
    for (index, &(_, lit)) in softs.iter().enumerate() {
        if solver.statistics().ticks > limit || edges > MAX_EDGES {
            break;
        }
        for implied in solver.consequences(lit).unwrap_or_default() {
            if let Some(&rival) = index_of.get(&!implied) {
                rivals[index].push(rival);
                rivals[rival].push(index);
                edges += 1;
            }
        }
    }
    for list in &mut rivals {
        list.sort_unstable();
        list.dedup();
    }
    // Those with few rivals have the fewest sets to choose from, and so choose first.
    let urgency = |&index: &usize| (rivals[index].len(), Reverse(softs[index].0));
    let mut order: Vec<_> = (0..softs.len()).collect();
    order.sort_by_key(urgency);
    let (mut is_taken, mut sets) = (vec![false; softs.len()], Vec::new());
    for seed in order {
        let mut candidates = if is_taken[seed] { Vec::new() } else { rivals[seed].clone() };
        candidates.retain(|&rival| !is_taken[rival]);
        candidates.sort_by_key(|index| Reverse(urgency(index)));
        let mut set = vec![seed];
        while let Some(member) = candidates.pop() {
            set.push(member);
            candidates.retain(|other| rivals[member].binary_search(other).is_ok());
        }
        if set.len() > 1 {
            set.iter().for_each(|&member| is_taken[member] = true);
            sets.push(set.into_iter().map(|member| softs[member].1).collect());
        }
    }
    sets
}
