//! Linear search: asks again and again for a solution cheaper than the best.
//!
//! It bounds the cost as the core-guided search has rewritten it (Berg, Demirović and Stuckey,
//! 2019): only the gap between the bounds is left to encode.

use super::incumbent::Incumbent;
use super::oll::Oll;
use crate::encode::WeightedSum;
use crate::limits::Stop;
use crate::query::turn::Turn;
use crate::sat::Solver;

pub(super) struct Descent {
    solver: Solver,
    sum: WeightedSum,
    /// What every better solution costs besides the sum.
    base: u64,
    /// The gap between the incumbent's bounds when it was built.
    gap: u64,
}

impl Descent {
    /// `None` if the weights are too large to encode.
    pub fn new(oll: &Oll, incumbent: &Incumbent<'_>) -> Option<Self> {
        let (mut solver, base, mut terms) = oll.reformulation(incumbent.upper);
        // The terms count from the base. Another thread may know a higher bound, but a solution that
        // meets it pays the difference in these very terms.
        let slack = incumbent.upper - 1 - base;
        terms.extract_if(.., |term| term.0 > slack).for_each(|(_, lit)| solver.add_clause(&[!lit]));
        #[cfg(test)]
        incumbent.assert_keeps_optimum(&solver, base);
        let total = terms.iter().try_fold(slack, |total, term| total.checked_add(term.0))?;
        (total <= WeightedSum::MAX_TOTAL).then(|| Self {
            solver,
            sum: WeightedSum::new(&terms, slack),
            base,
            gap: incumbent.slack(),
        })
    }

    /// Whether what it has learned is worth more than a start on a gap that has since narrowed.
    pub fn is_current(&self, incumbent: &Incumbent<'_>) -> bool {
        incumbent.slack() > self.gap / 2
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        while !incumbent.is_optimal() {
            // A better solution is likeliest near the best (Demirović and Stuckey, 2019).
            incumbent.values.iter().for_each(|&lit| self.solver.prefer(lit));
            let cheaper = self.sum.at_most(&mut self.solver, incumbent.upper - 1 - self.base);
            if turn.solve(&mut self.solver, &cheaper)? {
                let before = incumbent.upper;
                assert!(incumbent.offer(&self.solver) < before, "the bound was not kept");
            } else {
                incumbent.raise(u64::MAX);
            }
        }
        Ok(())
    }
}
