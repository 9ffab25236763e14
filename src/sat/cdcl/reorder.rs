//! Now and then pulls the decision order towards the variables in many short clauses, in the
//! manner of Jeroslow and Wang (1990), so that the search does not lose sight of them.

use super::vmtf::Queue;
use super::{Core, LitTable, Var};

impl Core {
    pub(super) fn schedule_reorder(&mut self) {
        self.timers.reorder = self.formula.after(
            self.formula.tuning().reorder_interval * (self.formula.stats.reorderings + 1) as f64,
        );
    }

    pub(super) fn reorder(&mut self) {
        self.backtrack(0);
        let weights = self.literal_weights();
        let weight = |var: Var| {
            let (a, b) = (weights[var.lit(true)], weights[var.lit(false)]);
            a.max(b) + 2.0 * a.min(b)
        };
        if self.mode.is_stable() {
            self.scores.normalize();
            for var in self.formula.vars() {
                let heap = &mut self.scores.heap;
                heap.set_score(var, heap.score(var) + f64::from(weight(var)));
            }
        } else {
            let mut order = self.queue.order();
            order.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));
            self.queue = Queue::from_order(&order);
        }
        self.formula.charge_scan();
        self.formula.stats.reorderings += 1;
        self.schedule_reorder();
    }

    /// Each open clause of n literals gives each of them 2^(2-n).
    pub(super) fn literal_weights(&self) -> LitTable<f32> {
        let mut weights = LitTable::new(self.formula.var_count(), 0.0);
        let mut weigh = |lits: &[_]| {
            if !lits.iter().any(|&lit| self.formula.trail.is_true(lit)) {
                let open = lits.iter().filter(|&&lit| self.formula.trail.is_free(lit)).count();
                let weight = 4.0 / (1_u128 << open.min(100)) as f32;
                lits.iter().for_each(|&lit| weights[lit] += weight);
            }
        };
        self.formula.watches.all_binaries().for_each(|lits| weigh(&lits));
        self.formula.arena.irredundant().for_each(|clause| weigh(self.formula.arena.lits(clause)));
        weights
    }
}
