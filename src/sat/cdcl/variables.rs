//! Renumbers the variables densely, dropping those that are fixed or removed.
//!
//! It follows every pass that removes a variable, so the search never meets one.

use super::collect::RootUnits;
use super::vmtf::Queue;
use super::{ClauseRef, Engine, Heap, Lit, Var, VarTable};

impl Engine {
    /// Whether enough variables are fixed, and enough has been done since the last
    /// compaction to pay for another.
    pub(super) fn compaction_is_due(&self) -> bool {
        let fixed = self.trail.len_at(0).saturating_sub(self.assumptions.len());
        self.options.tuning.compact_ratio * fixed > self.var_count()
            && self.stats.ticks >= self.schedule.compact
    }

    /// Collects all garbage and renumbers, at the root with everything propagated.
    pub fn compact(&mut self) {
        self.detach_from(ClauseRef::FIRST);
        self.apply_root_units(ClauseRef::FIRST);

        let mut is_kept: VarTable<_> = self.vars().map(|var| self.is_open(var)).collect();
        self.assumptions.iter().for_each(|lit| is_kept[lit.var()] = true);
        let kept: Vec<_> = self.vars().filter(|&var| is_kept[var]).collect();
        let mut new_var = VarTable::new(self.var_count(), Var::default());
        kept.iter().enumerate().for_each(|(new, &old)| new_var[old] = Var::new(new));
        let rename = |lit: Lit| new_var[lit.var()].lit(lit.is_positive());

        let mut cursor = ClauseRef::FIRST.onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            self.arena.lits_mut(clause).iter_mut().for_each(|lit| *lit = rename(*lit));
        }
        self.assumptions.iter_mut().for_each(|lit| *lit = rename(*lit));
        self.watches.compact(&kept, rename);
        self.names.compact(&kept, self.trail.lits());
        self.trail.compact(&kept);
        self.phases.compact(&kept);
        self.flags.keep(&kept);
        self.marks.keep(&kept);
        self.simplifier.compact(&kept);
        let mut order = self.queue.order();
        order.retain(|&var| is_kept[var]);
        order.iter_mut().for_each(|var| *var = new_var[*var]);
        self.queue = Queue::from_order(&order);
        self.scores.heap = Heap::new(kept.iter().map(|&var| self.scores.heap.score(var)).collect());
        self.restore_order();

        let units = self.trail.len();
        self.roots = RootUnits { logged: units, partly_applied: units, applied: units };
        self.reattach_from(ClauseRef::FIRST);
        self.stats.compactions += 1;
        self.schedule.compact = self.stats.ticks + (self.arena.end().offset() + kept.len()) as u64;
    }
}
