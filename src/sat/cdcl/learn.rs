//! What follows a conflict: analyse it, reward its variables, jump back, and learn the clause.

use super::analyze::SEEN;
use super::propagate::Conflict;
use super::{Core, Formula, Lit};

impl Core {
    /// Learns from a conflict above the root, and asserts the learned clause.
    pub(super) fn learn_from(&mut self, conflict: Conflict) {
        self.analyze(conflict);
        self.shrink_learned();
        let glue = self.learned_glue();
        self.note_conflict(glue);
        self.see_reasons();
        self.bump_seen();
        self.analysis.finish(&mut self.formula.trail);

        let learned = std::mem::take(&mut self.analysis.learned);
        self.formula.stats.learned_literals += learned.len() as u64;
        self.remember_best_trail();
        // The second literal has the highest level of the rest, where the clause is a unit.
        self.backtrack(learned.get(1).map_or(0, |&lit| self.formula.trail.level_of(lit)));
        self.formula.assert_learned(&learned, glue);
        self.analysis.learned = learned;
    }

    /// Has the variables just behind the learned clause bumped too (Liang et al., 2016). If they
    /// outnumber the others by far they are noise: it is undone, and tried less often.
    fn see_reasons(&mut self) {
        if self.restarts.decision_rate(self.mode.is_stable())
            >= self.formula.tuning().reason_bump_rate
            || self.timers.reason_bumping.skips()
        {
            return;
        }
        let Self { analysis, formula: Formula { trail, arena, options, .. }, .. } = self;
        let before = analysis.seen.len();
        let most = options.tuning.reason_bump_limit * before;
        let mut room = Lit::default();
        let few_enough = analysis.learned[1..].iter().all(|&lit| {
            for other in trail.reason_of(lit).lits(arena, &mut room) {
                let assigned = &mut trail.assigned[other.var()];
                if assigned.marks & SEEN == 0 && assigned.level > 0 {
                    assigned.marks |= SEEN;
                    analysis.seen.push(other.var());
                }
            }
            analysis.seen.len() <= most
        });
        self.formula.stats.ticks += analysis.learned.len() as u64;
        if !few_enough {
            analysis.marked.extend(analysis.seen.drain(before..));
        }
        self.timers.reason_bumping.record(few_enough);
    }
}
