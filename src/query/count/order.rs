//! A branching order from a tree decomposition (Korhonen and Järvisalo, 2021).
//!
//! Variables are eliminated from the graph that joins those sharing a clause, fewest neighbours
//! first. Branching in the reverse order splits the formula along the same cuts, so that the count
//! takes time exponential only in the widest of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

/// Cuts wider than this, or than a third of the variables, are no guide.
const MAX_WIDTH: usize = 120;
/// Degrees up to this count as equal, so that a chain is taken apart evenly and not from one end.
const NARROW: usize = 4;
const MAX_WORK: usize = 50_000_000;

/// A rank for each variable. Those left when the cuts grow too wide share the highest.
pub(super) fn ranks(vars: usize, clauses: impl Iterator<Item = Vec<u32>>) -> Vec<u32> {
    let mut graph = vec![FxHashSet::<u32>::default(); vars];
    let mut work = 0;
    let mut join = |graph: &mut [FxHashSet<u32>], clique: &[u32]| {
        work += clique.len() * clique.len();
        for &var in clique.iter().take_while(|_| work <= MAX_WORK) {
            graph[var as usize].extend(clique.iter().filter(|&&other| other != var));
        }
        work <= MAX_WORK
    };
    let mut ranks = vec![u32::MAX; vars];
    if !clauses.into_iter().all(|clause| join(&mut graph, &clause)) {
        return ranks;
    }
    // How long a chain of eliminations has led up to each variable.
    let mut depths = vec![0; vars];
    let key = |graph: &[FxHashSet<u32>], depths: &[u32], var: u32| {
        Reverse((graph[var as usize].len().max(NARROW), depths[var as usize], var))
    };
    let mut queue: BinaryHeap<_> = (0..vars as u32).map(|var| key(&graph, &depths, var)).collect();
    let widest = MAX_WIDTH.min(graph.iter().filter(|edges| !edges.is_empty()).count() / 3);
    while let Some(entry @ Reverse((degree, depth, var))) = queue.pop() {
        if ranks[var as usize] != u32::MAX || entry != key(&graph, &depths, var) {
            continue;
        }
        if degree > widest {
            break;
        }
        ranks[var as usize] = depth;
        let neighbours: Vec<_> = std::mem::take(&mut graph[var as usize]).into_iter().collect();
        if !join(&mut graph, &neighbours) {
            break;
        }
        for other in neighbours {
            graph[other as usize].remove(&var);
            depths[other as usize] = depths[other as usize].max(depth + 1);
            queue.push(key(&graph, &depths, other));
        }
    }
    ranks
}
