//! Finds sets of soft literals of which at most one can be true (Ignatiev, Morgado and
//! Marques-Silva, 2019). Such a set of n gives n - 1 cores at once, and needs no counter.
//!
//! One set too many leaves a bound that only counting could raise, and cores cannot count. So the
//! literals are divided in several ways, and the division that proves most is taken.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::cnf::Lit;
use crate::sat::Solver;

const MAX_TICKS: u64 = 5_000_000;
const MAX_EDGES: usize = 5_000_000;
/// How many edges may be looked at to count common rivals.
const MAX_COMPARISONS: usize = 50_000_000;

/// Which of the rivals of all its members joins a set next.
#[derive(Clone, Copy)]
enum Greed {
    /// The one with the fewest rivals, which has the fewest sets to choose from.
    Loneliest,
    /// The one that leaves the most to choose from.
    MostInCommon,
    /// The first. People number the values of one choice in a row.
    InOrder,
}

/// Which soft literals exclude each other. They go by their places among the softs.
pub(super) struct Rivalry<'a> {
    pub softs: &'a [(u64, Lit)],
    /// Each list is sorted.
    pub rivals: Vec<Vec<usize>>,
    /// Whether it clashes with the hard clauses by itself.
    pub is_impossible: Vec<bool>,
}

impl<'a> Rivalry<'a> {
    /// The clashes that propagation shows.
    pub fn new(solver: &mut Solver, softs: &'a [(u64, Lit)]) -> Self {
        let index_of: FxHashMap<_, _> =
            softs.iter().zip(0_usize..).map(|(soft, i)| (soft.1, i)).collect();
        let mut rivals = vec![Vec::new(); softs.len()];
        let mut is_impossible = vec![false; softs.len()];
        let (limit, mut edges) = (solver.statistics().ticks + MAX_TICKS, 0);
        for (index, &(_, lit)) in softs.iter().enumerate() {
            if solver.statistics().ticks > limit || edges > MAX_EDGES {
                break;
            }
            let consequences = solver.consequences(lit);
            is_impossible[index] = consequences.is_none();
            for implied in consequences.unwrap_or_default() {
                if let Some(&rival) = index_of.get(&!implied) {
                    rivals[index].push(rival);
                    rivals[rival].push(index);
                    edges += 1;
                }
            }
        }
        Self { softs, rivals: rivals.into_iter().map(crate::util::sorted).collect(), is_impossible }
    }

    /// Disjoint sets of two or more mutual rivals.
    pub fn exclusive_sets(&self) -> Vec<Vec<Lit>> {
        let all_but_heaviest = |set: &Vec<usize>| {
            let weights = || set.iter().map(|&member| self.softs[member].0);
            weights().sum::<u64>() - weights().max().unwrap_or(0)
        };
        let divisions =
            [Greed::InOrder, Greed::MostInCommon, Greed::Loneliest].map(|greed| self.divide(greed));
        let best =
            divisions.into_iter().max_by_key(|sets| sets.iter().map(all_but_heaviest).sum::<u64>());
        let lits = |set: Vec<usize>| set.into_iter().map(|member| self.softs[member].1).collect();
        best.into_iter().flatten().map(lits).collect()
    }

    fn divide(&self, greed: Greed) -> Vec<Vec<usize>> {
        let urgency = |&index: &usize| match greed {
            Greed::InOrder => (index, Reverse(0)),
            _ => (self.rivals[index].len(), Reverse(self.softs[index].0)),
        };
        let mut order: Vec<_> = (0..self.softs.len()).collect();
        order.sort_by_key(urgency);
        let (mut is_taken, mut sets) = (vec![false; order.len()], Vec::new());
        let (mut is_candidate, mut comparisons) = (is_taken.clone(), 0);
        for seed in order {
            let mut candidates =
                if is_taken[seed] { Vec::new() } else { self.rivals[seed].clone() };
            candidates.retain(|&rival| !is_taken[rival]);
            candidates.sort_by_key(|index| Reverse(urgency(index)));
            let mut set = vec![seed];
            loop {
                if matches!(greed, Greed::MostInCommon) && comparisons < MAX_COMPARISONS {
                    comparisons += self.sort_by_common_rivals(&mut candidates, &mut is_candidate);
                }
                let Some(member) = candidates.pop() else { break };
                set.push(member);
                candidates.retain(|other| self.rivals[member].binary_search(other).is_ok());
            }
            if set.len() > 1 {
                set.iter().for_each(|&member| is_taken[member] = true);
                sets.push(set);
            }
        }
        sets
    }

    /// Puts last the candidate with the most rivals among the others, and gives the edges looked at.
    fn sort_by_common_rivals(&self, candidates: &mut [usize], is_candidate: &mut [bool]) -> usize {
        candidates.iter().for_each(|&index| is_candidate[index] = true);
        candidates.sort_by_cached_key(|&index| {
            self.rivals[index].iter().filter(|&&rival| is_candidate[rival]).count()
        });
        candidates.iter().for_each(|&index| is_candidate[index] = false);
        candidates.iter().map(|&index| self.rivals[index].len()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    /// Choices of one value in eight, numbered at random, with many clashes between the choices.
    #[test]
    fn hidden_choices_are_found_among_other_clashes() {
        let (choices, values) = (12, 8);
        for seed in 0..20 {
            let (mut random, mut solver) = (fastrand::Rng::with_seed(seed), Solver::new());
            let softs: Vec<_> =
                (0..choices * values).map(|at| (1, Var::new(at).positive())).collect();
            let mut lits: Vec<_> = softs.iter().map(|soft| soft.1).collect();
            random.shuffle(&mut lits);
            for (a, b) in (0..lits.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                if a / values == b / values || random.u8(..8) == 0 {
                    solver.add_clause(&[!lits[a], !lits[b]]);
                }
            }
            let sets = Rivalry::new(&mut solver, &softs).exclusive_sets();
            assert_eq!(
                sets.iter().map(Vec::len).collect::<Vec<_>>(),
                vec![values; choices],
                "{seed}"
            );
            for pair in sets.iter().flat_map(|set| set.windows(2)) {
                assert_eq!(solver.solve_assuming(pair).decided(), Ok(false));
            }
        }
    }
}
