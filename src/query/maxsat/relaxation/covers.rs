//! Lifted cover inequalities (Gu, Nemhauser and Savelsbergh, 1998), derived in whole numbers.
//!
//! A row is a knapsack: its false literals, the items, may weigh at most its capacity. A cover is a set of
//! items that do not all fit. It is taken with the items that the relaxation has packed whole held in, and
//! all others out. Those are then let go one by one, each with the best coefficient that keeps it true.

use super::{WHOLE, truth};
use crate::cnf::Lit;
use crate::query::maxsat::rows::Row;

/// The coefficients of a cut may sum to this at most.
const MAX_SCORE: usize = 2000;
/// A cut that is broken by less is not worth a row.
const LEAST_VIOLATION: f64 = 0.02;

#[derive(Clone, Copy)]
struct Item {
    lit: Lit,
    weight: u64,
    /// How much of it the relaxation has packed.
    share: f64,
}

/// Invariant: whatever set of the `terms` fits the `capacity` scores at most `most`.
struct Lifting {
    terms: Vec<(u64, Lit)>,
    most: usize,
    capacity: u64,
    /// By score, the least weight of a set of the terms that reaches it.
    lightest: Vec<u64>,
}

impl Lifting {
    fn best_score(&self, capacity: u64) -> usize {
        self.lightest.partition_point(|&weight| weight <= capacity) - 1
    }

    /// `None` if the cut grows too large.
    fn add(&mut self, item: Item, score: usize) -> Option<()> {
        if score > 0 {
            self.terms.push((score as u64, item.lit));
            self.lightest.resize(self.lightest.len() + score, u64::MAX);
            for reached in (1..self.lightest.len()).rev() {
                let with_it =
                    self.lightest[reached.saturating_sub(score)].saturating_add(item.weight);
                self.lightest[reached] = self.lightest[reached].min(with_it);
            }
        }
        (self.lightest.len() <= MAX_SCORE).then_some(())
    }

    /// An item that was held out scores what the others lose by it.
    fn let_in(&mut self, item: Item) -> Option<()> {
        let others = self.capacity.checked_sub(item.weight).map_or(0, |left| self.best_score(left));
        self.add(item, self.most - others)
    }

    /// An item that was held in scores what the others gain without it.
    fn let_out(&mut self, item: Item) -> Option<()> {
        self.capacity += item.weight;
        let score = self.best_score(self.capacity).saturating_sub(self.most);
        self.most += score;
        self.add(item, score)
    }
}

/// A row that all solutions of `row` meet and the `values` do not, if one is found.
pub fn separate(row: &Row, values: &[f64]) -> Option<Row> {
    let item = |&(weight, lit): &(u64, Lit)| Item { lit: !lit, weight, share: truth(values, !lit) };
    let mut items: Vec<_> = row.terms.iter().map(item).collect();
    let weight = |items: &[Item]| items.iter().map(|item| item.weight).sum::<u64>();
    let capacity = weight(&items).checked_sub(row.bound)?;
    items.sort_by(|a, b| b.share.total_cmp(&a.share).then(b.weight.cmp(&a.weight)));
    let (packed, open) = items.split_at(items.partition_point(|item| item.share > 1.0 - WHOLE));
    let capacity = capacity.checked_sub(weight(packed))?;
    let mut sum = 0;
    let last = open.iter().take_while(|item| item.share > WHOLE).position(|item| {
        sum += item.weight;
        sum > capacity
    })?;

    let mut lifting = Lifting { terms: Vec::new(), most: 0, capacity, lightest: vec![0] };
    let mut rest = Vec::new();
    for &item in open[..=last].iter().rev() {
        // The cover is to be minimal.
        if sum - item.weight > capacity {
            sum -= item.weight;
            rest.push(item);
        } else {
            lifting.add(item, 1)?;
        }
    }
    lifting.most = lifting.best_score(capacity);
    rest.extend(&open[last + 1..]);
    // Those that come early get the larger coefficients.
    let (early, late): (Vec<_>, Vec<_>) =
        rest.iter().partition(|item| item.share > WHOLE && item.weight <= capacity);
    early.into_iter().try_for_each(|item| lifting.let_in(item))?;
    packed.iter().try_for_each(|&item| lifting.let_out(item))?;
    late.into_iter().try_for_each(|item| lifting.let_in(item))?;

    let score: f64 =
        lifting.terms.iter().map(|&(score, lit)| score as f64 * truth(values, lit)).sum();
    Row::at_most(&lifting.terms, lifting.most as i128)
        .filter(|_| score > lifting.most as f64 + LEAST_VIOLATION)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    #[test]
    fn a_cut_loses_no_solution_of_its_row() {
        const VARS: usize = 9;
        let mut cuts = 0;
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let term =
                |index| (random.u64(1..=3 << (seed % 8)), Var::new(index).lit(random.bool()));
            let terms: Vec<_> = (0..VARS).map(term).collect();
            let most = random.u64(..terms.iter().map(|term| term.0).sum::<u64>());
            let row = Row::at_most(&terms, most.into()).unwrap();
            let values = [(); VARS].map(|()| (3.0 * random.f64() - 1.0).clamp(0.0, 1.0));
            let Some(cut) = separate(&row, &values) else { continue };
            cuts += 1;
            for bits in 0..1_u32 << VARS {
                let values: [_; VARS] = std::array::from_fn(|index| bits >> index & 1 == 1);
                assert!(cut.holds(&values) || !row.holds(&values), "{seed}");
            }
        }
        assert!(cuts > 300, "{cuts}");
    }
}
