//! Upper bounds on a weighted sum, in the strongest of three encodings that is small enough.
//!
//! The generalized totalizer (Joshi, Martins and Manquinho, 2015) propagates fully, but has a
//! variable for every partial sum. The dynamic polynomial watchdog (Paxian, Reimer and Becker, 2018)
//! notices every violation, and is quadratic. Adders are linear, and propagate least.

use rustsat::encodings::pb::{BoundUpperIncremental, DynamicPolyWatchdog, GeneralizedTotalizer};

use super::adder;
use super::bridge::{self, ours, theirs};
use crate::cnf::{ClauseSink, Lit};

const MAX_TOTALIZER_CLAUSES: u64 = 100_000;
const MAX_WATCHDOG_CLAUSES: u64 = 1_000_000;

pub(crate) enum WeightedSum {
    Totalizer(GeneralizedTotalizer),
    Watchdog(DynamicPolyWatchdog),
    /// The terms, and their sum once it is encoded.
    Adder(Vec<(u64, Lit)>, Option<Vec<Option<Lit>>>),
}

impl WeightedSum {
    /// The weights may sum to this.
    pub(crate) const MAX_TOTAL: u64 = (usize::MAX >> 2) as u64;

    /// For positive weights, and bounds up to `highest`. The sinks that it is used with must have
    /// reserved the variables of `terms`.
    pub(crate) fn new(terms: &[(u64, Lit)], highest: u64) -> Self {
        let inputs = terms.iter().map(|&(weight, lit)| (theirs(lit), weight as usize));
        // rustsat keeps only one weight for a literal that is given twice.
        let mut merged = rustsat::types::RsHashMap::default();
        inputs.for_each(|(lit, weight)| *merged.entry(lit).or_insert(0) += weight);
        let weights: Vec<_> = merged.values().map(|&weight| weight as u64).collect();
        if totalizer_is_small(&weights, highest) {
            Self::Totalizer(merged.into())
        } else if watchdog_size(&weights) <= MAX_WATCHDOG_CLAUSES {
            Self::Watchdog(merged.into())
        } else {
            Self::Adder(terms.to_vec(), None)
        }
    }

    /// Literals that keep the sum to `bound` while they are all true.
    pub(crate) fn at_most(&mut self, sink: &mut impl ClauseSink, bound: u64) -> Vec<Lit> {
        fn enforce(
            sum: &mut impl BoundUpperIncremental,
            sink: &mut dyn ClauseSink,
            bound: usize,
        ) -> Vec<Lit> {
            bridge::run(sink, |out, vars| sum.encode_ub_change(bound..=bound, out, vars));
            sum.enforce_ub(bound).expect("it was encoded").into_iter().map(ours).collect()
        }
        match self {
            Self::Totalizer(sum) => enforce(sum, sink, bound as usize),
            Self::Watchdog(sum) => enforce(sum, sink, bound as usize),
            Self::Adder(terms, bits) => {
                let bits = bits.get_or_insert_with(|| adder::sum_bits(sink, terms));
                adder::exceeds(sink, bits, bound).map(|above| !above).into_iter().collect()
            }
        }
    }
}

/// Merges the sets of partial sums as the totalizer would, counting the pairs.
fn totalizer_is_small(weights: &[u64], bound: u64) -> bool {
    let mut weights = weights.to_vec();
    weights.sort_unstable();
    let mut layer: Vec<_> = weights.iter().map(|&weight| vec![0, weight]).collect();
    let mut clauses = 0;
    while layer.len() > 1 {
        clauses +=
            layer.chunks_exact(2).map(|pair| (pair[0].len() * pair[1].len()) as u64).sum::<u64>();
        if clauses > MAX_TOTALIZER_CLAUSES {
            return false;
        }
        let merge = |pair: &[Vec<u64>]| {
            let [left, right] = pair else { return pair[0].clone() };
            let sums = left.iter().flat_map(|a| right.iter().map(move |b| a + b));
            let mut sums: Vec<_> = sums.filter(|&sum| sum <= 2 * bound).collect();
            sums.sort_unstable();
            sums.dedup();
            sums
        };
        layer = layer.chunks(2).map(merge).collect();
    }
    true
}

/// The watchdog counts, for each bit, the weights that have it and half the count of the bit below.
fn watchdog_size(weights: &[u64]) -> u64 {
    let counts = (0..u64::BITS).scan(0, |count, bit| {
        *count =
            *count / 2 + weights.iter().filter(|&&weight| weight >> bit & 1 == 1).count() as u64;
        Some(*count)
    });
    counts.fold(0, |size, count| size.saturating_add(count.saturating_mul(count) / 2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;
    use crate::sat::{Answer, Solver};

    #[test]
    fn each_encoding_keeps_every_bound_as_it_tightens() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..240 {
            let top = [3, 40, 100_000, WeightedSum::MAX_TOTAL / 8][round % 4];
            let lit = |index| Var::new(index).lit(index % 3 == 0);
            let terms: Vec<_> =
                (0..random.usize(2..8)).map(|i| (random.u64(1..=top), lit(i))).collect();
            let inputs = terms.iter().map(|&(weight, lit)| (theirs(lit), weight as usize));
            let mut sum = match round % 3 {
                0 => WeightedSum::Totalizer(inputs.collect()),
                1 => WeightedSum::Watchdog(inputs.collect()),
                _ => WeightedSum::Adder(terms.clone(), None),
            };
            let mut solver = Solver::new();
            solver.reserve_vars(terms.len());
            let mut bound: u64 = terms.iter().map(|term| term.0).sum();
            for &(weight, _) in &terms[1..] {
                // A sum that can be reached, or one less.
                bound = bound.saturating_sub(weight + random.u64(..2)).max(1);
                let enforced = sum.at_most(&mut solver, bound);
                for row in 0..1 << terms.len() {
                    let chosen = |index: usize| row >> index & 1 == 1;
                    let total: u64 =
                        (0..terms.len()).filter(|&i| chosen(i)).map(|i| terms[i].0).sum();
                    let values = (0..terms.len()).map(|i| if chosen(i) { lit(i) } else { !lit(i) });
                    let assumptions: Vec<_> = values.chain(enforced.iter().copied()).collect();
                    let holds = solver.solve_assuming(&assumptions) == Answer::Sat;
                    assert_eq!(holds, total <= bound, "round {round}: {terms:?} <= {bound}");
                }
            }
        }
    }
}
