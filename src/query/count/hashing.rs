//! Approximate counting (Chakraborty, Meel and Vardi, 2016): each random XOR over an independent support
//! keeps about half of the models. With enough of them, those that are left can be listed.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use num_bigint::BigInt;

use super::instance::Instance;
use super::portfolio::Portfolio;
use super::{SIZES, Weights, whole};
use crate::cnf::{Cnf, Constraint, Demand, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;
use crate::util::count::Count;

/// The exact search is tried first, with turns up to this long.
pub(super) const LONGEST_EXACT_TURN: u64 = 1 << 24;
/// By the paper's analysis, one estimate is outside the tolerance with at most this chance.
const MISS: f64 = 0.36;

/// How far off an approximate count may be: with a chance of at least 1 - δ, it is within a factor of
/// 1 + ε of the true one. By default ε is 0.8 and δ is 0.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    epsilon: f64,
    delta: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { epsilon: 0.8, delta: 0.2 }
    }
}

impl Tolerance {
    /// `None` unless ε is from 0.01 to 100, and δ from 10^-9 to below 1.
    #[must_use]
    pub fn new(epsilon: f64, delta: f64) -> Option<Self> {
        ((0.01..=100.0).contains(&epsilon) && (1e-9..1.0).contains(&delta))
            .then_some(Self { epsilon, delta })
    }

    /// ε.
    #[must_use]
    pub fn epsilon(self) -> f64 {
        self.epsilon
    }

    /// δ.
    #[must_use]
    pub fn delta(self) -> f64 {
        self.delta
    }

    /// A cell with fewer models than this is small.
    pub(super) fn threshold(self) -> usize {
        let Self { epsilon, .. } = self;
        (1.0 + 9.84 * (1.0 + epsilon / (1.0 + epsilon)) * (1.0 + 1.0 / epsilon).powi(2)).ceil()
            as usize
    }

    /// The fewest estimates, an odd number, of which most miss with a chance of at most δ.
    fn rounds(self) -> usize {
        // By the number of misses so far, its chance.
        let mut chances = vec![1.0];
        loop {
            chances.push(0.0);
            for misses in (0..chances.len()).rev() {
                let fewer = misses.checked_sub(1).map_or(0.0, |fewer| chances[fewer]);
                chances[misses] = chances[misses] * (1.0 - MISS) + fewer * MISS;
            }
            let rounds = chances.len() - 1;
            if rounds % 2 == 1 && chances[rounds / 2 + 1..].iter().sum::<f64>() <= self.delta {
                return rounds;
            }
        }
    }
}

/// The number of models, or of assignments of the `projection` that extend to one, within a `tolerance`.
/// Where the exact count is quickly found, it is that.
///
/// # Errors
/// As [`count`](super::count).
pub fn count_approximately(
    cnf: &Cnf,
    projection: Option<&[Var]>,
    tolerance: Tolerance,
    seed: u64,
    limits: &Limits,
) -> Result<Count, Stop> {
    let Some(instance) = Instance::new(cnf, projection, &Weights::new(), limits)? else {
        return Ok(Count(0_u8.into()));
    };
    let portfolio = Portfolio::new(instance, &SIZES, limits)?;
    let Portfolio { simplified, support, .. } = &portfolio;
    Ok(whole(&match portfolio.count(LONGEST_EXACT_TURN) {
        Err(Stop::Ticks) => simplified
            .total(Cells::new(&simplified.cnf, support, seed, limits).estimate(tolerance)?),
        exact => exact?.0,
    }))
}

/// The models of a formula, cut into cells by random XORs.
pub(super) struct Cells<'a> {
    cnf: &'a Cnf,
    support: &'a [Var],
    /// Each has a bit for each variable of the support, and a last one that says that their sum is odd.
    rows: Vec<FixedBitSet>,
    pub random: Rng,
    limits: &'a Limits,
}

impl<'a> Cells<'a> {
    pub fn new(cnf: &'a Cnf, support: &'a [Var], seed: u64, limits: &'a Limits) -> Self {
        Self { cnf, support, rows: Vec::new(), random: Rng::with_seed(seed), limits }
    }

    /// From now on the XORs are others.
    pub fn rehash(&mut self) {
        self.rows.clear();
    }

    pub fn estimate(&mut self, tolerance: Tolerance) -> Result<BigInt, Stop> {
        let (mut estimates, mut guess) = (Vec::new(), 0);
        for _ in 0..tolerance.rounds() {
            self.rehash();
            let (xors, size) = self.first_small(guess, tolerance.threshold())?;
            if xors == 0 {
                return Ok(size.into());
            }
            // The formula has a model, whatever the cell has.
            estimates.push(BigInt::from(size.max(1)) << xors);
            guess = xors;
        }
        estimates.sort_unstable();
        Ok(estimates.swap_remove(estimates.len() / 2))
    }

    /// The fewest XORs that leave a small cell, and its size. It gallops from the `guess`, then bisects.
    fn first_small(&mut self, guess: usize, threshold: usize) -> Result<(usize, usize), Stop> {
        let (mut low, mut small) = (0, None::<(usize, usize)>);
        let (mut xors, mut step) = (guess, 1);
        loop {
            let size = self.list(xors, threshold)?.len();
            if size < threshold {
                small = Some((xors, size));
            } else {
                low = xors + 1;
            }
            xors = match small {
                Some(found) if found.0 == low => return Ok(found),
                Some((high, _)) if low == 0 => high.saturating_sub(step),
                Some((high, _)) => low.midpoint(high),
                None => xors + step,
            };
            step *= 2;
        }
    }

    /// Up to `most` assignments of the support that extend to a model and meet the first so many XORs.
    pub fn list(&mut self, xors: usize, most: usize) -> Result<Vec<Vec<Lit>>, Stop> {
        let (mut solver, mut found) = (Solver::new(), Vec::new());
        solver.add_cnf(self.cnf);
        let (rows, width) = (self.reduced_rows(xors)?, self.support.len());
        for row in &rows {
            let mut lits: Vec<_> = row
                .ones()
                .filter_map(|bit| self.support.get(bit))
                .map(|var| var.positive())
                .collect();
            match lits.first_mut() {
                Some(first) => *first = first.negated_if(!row[width]),
                None => return Ok(found),
            }
            Constraint { demand: Demand::Odd, lits }.encode(&mut solver);
        }
        // Each row settles its pivot, so the other variables tell the models apart.
        let mut is_pivot = vec![false; width];
        rows.iter().filter_map(FixedBitSet::minimum).for_each(|pivot| is_pivot[pivot] = true);
        while found.len() < most && solver.solve_within(&[], self.limits).decided()? {
            let value = |var: &Var| var.lit(solver.value(var.positive()) == Some(true));
            let model: Vec<_> = self.support.iter().map(value).collect();
            let others = model.iter().zip(&is_pivot).filter(|(_, is_pivot)| !**is_pivot);
            solver.add_clause(&others.map(|(&lit, _)| !lit).collect::<Vec<_>>());
            found.push(model);
        }
        Ok(found)
    }

    /// The first so many rows after Gauss-Jordan elimination, which shortens them, less the empty ones.
    fn reduced_rows(&mut self, xors: usize) -> Result<Vec<FixedBitSet>, Stop> {
        let bits = self.support.len() + 1;
        while self.rows.len() < xors {
            let blocks = std::iter::repeat_with(|| self.random.usize(..));
            self.rows.push(FixedBitSet::with_capacity_and_blocks(
                bits,
                blocks.take(bits.div_ceil(usize::BITS as usize)),
            ));
        }
        let mut reduced = Vec::<FixedBitSet>::new();
        for mut row in self.rows[..xors].iter().cloned() {
            self.limits.check()?;
            for earlier in &reduced {
                if earlier.minimum().is_some_and(|pivot| row[pivot]) {
                    row.symmetric_difference_with(earlier);
                }
            }
            if let Some(pivot) = row.minimum() {
                reduced
                    .iter_mut()
                    .filter(|earlier| earlier[pivot])
                    .for_each(|earlier| earlier.symmetric_difference_with(&row));
                reduced.push(row);
            }
        }
        Ok(reduced)
    }
}
