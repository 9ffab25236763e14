//! Quick bounds on the chromatic number: cliques from below, and a greedy colouring from above.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::puzzles::Graph;

const MAX_WORK: usize = 20_000_000;
const MAX_CLIQUES: usize = 2000;

/// Cliques of the largest size found by branch and bound within a budget, that with the most edges
/// leaving it first.
pub(super) fn large_cliques(graph: &Graph) -> Vec<Vec<usize>> {
    let degree = |vertex: usize| graph.neighbours[vertex].len();
    let mut order: Vec<_> = (0..graph.len()).collect();
    order.sort_by_key(|&vertex| Reverse(degree(vertex)));
    let mut ranks = vec![0; graph.len()];
    order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex] = rank);
    let (mut best, mut work) = (Vec::<Vec<usize>>::new(), 0);
    for (rank, &root) in order.iter().enumerate() {
        // Each root has a share of the work, so that no dense corner takes it all.
        let limit = work + MAX_WORK.saturating_sub(work) / (order.len() - rank).min(50);
        let mut later: Vec<_> =
            graph.neighbours[root].iter().copied().filter(|&v| ranks[v] > rank).collect();
        later.sort_by_key(|&vertex| Reverse(ranks[vertex]));
        // The clique, and for each of its lengths the vertices that may still join.
        let (mut clique, mut candidates) = (vec![root], vec![later]);
        while let Some(joinable) = candidates.last_mut().filter(|_| work < limit) {
            let record = best.first().map_or(0, Vec::len);
            let wanted = record + usize::from(best.len() == MAX_CLIQUES);
            if clique.len() >= wanted && joinable.is_empty() {
                best.retain(|other| other.len() == clique.len());
                best.push(clique.clone());
            }
            if let Some(next) =
                joinable.pop().filter(|_| clique.len() + 1 + joinable.len() >= wanted)
            {
                work += joinable.len() + 1;
                let rest =
                    joinable.iter().copied().filter(|&other| graph.has_arc(next, other)).collect();
                clique.push(next);
                candidates.push(rest);
            } else {
                clique.pop();
                candidates.pop();
            }
        }
    }
    best.sort_by_key(|clique| Reverse(clique.iter().map(|&vertex| degree(vertex)).sum::<usize>()));
    best
}

/// DSATUR (Brélaz, 1979): colours next the vertex whose neighbours have the most colours.
pub(super) fn greedy_colouring(graph: &Graph) -> Vec<i64> {
    let mut colouring = vec![0; graph.len()];
    let mut nearby = vec![BTreeSet::new(); graph.len()];
    let mut queue: BinaryHeap<_> =
        (0..graph.len()).map(|v| (0, graph.neighbours[v].len(), v)).collect();
    while let Some((_, _, vertex)) = queue.pop() {
        if colouring[vertex] != 0 {
            continue;
        }
        let colour = nearby[vertex].iter().fold(1, |free, &used| free + i64::from(used == free));
        colouring[vertex] = colour;
        for &other in &graph.neighbours[vertex] {
            if colouring[other] == 0 && nearby[other].insert(colour) {
                queue.push((nearby[other].len(), graph.neighbours[other].len(), other));
            }
        }
    }
    colouring
}
