//! What follows a conflict: analyse it, reward its variables, jump back, and learn the clause.

use super::analyze::SEEN;
use super::propagate::Conflict;
use super::{ClauseRef, Engine, Lit, Reason};

impl Engine {
    /// Learns from a conflict above the root, and asserts the learned clause.
    pub(super) fn learn_from(&mut self, conflict: Conflict) {
        self.analyze(conflict);
        self.shrink_learned();
        let glue = self.learned_glue();
        self.note_conflict(glue);
        self.see_reasons();
        self.bump_seen();
        self.analysis.finish(&mut self.trail);

        let learned = std::mem::take(&mut self.analysis.learned);
        self.stats.learned_literals += learned.len() as u64;
        self.remember_best_trail();
        self.backtrack(learned.get(1).map_or(0, |&lit| self.trail.level_of(lit)));
        self.log_addition(&learned);
        if learned.len() > 1 {
            self.offer(&learned, glue);
        }
        let reason = match learned[..] {
            [_] => Reason::NONE,
            [uip, other] => {
                self.watches.add_binary([uip, other]);
                self.note_gain(&learned);
                self.note_learned_binary([uip, other]);
                Reason::binary(other)
            }
            _ => {
                let clause = self.arena.push(&learned, Some(glue));
                self.watches.attach(clause, &learned);
                self.subsume_recent(clause, &learned);
                Reason::long(clause)
            }
        };
        self.trail.assign(learned[0], reason);
        self.analysis.learned = learned;
    }

    /// Has the variables just behind the learned clause bumped too (Liang et al., 2016). If they
    /// outnumber the others by far they are noise: it is undone, and tried less often.
    fn see_reasons(&mut self) {
        if self.restarts.decision_rate(self.mode.is_stable())
            >= self.options.tuning.reason_bump_rate
            || self.schedule.reason_bumping.skips()
        {
            return;
        }
        let Self { analysis, trail, arena, .. } = self;
        let before = analysis.seen.len();
        let most = self.options.tuning.reason_bump_limit * before;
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
        self.stats.ticks += analysis.learned.len() as u64;
        if !few_enough {
            analysis.marked.extend(analysis.seen.drain(before..));
        }
        self.schedule.reason_bumping.record(few_enough);
    }

    /// Deletes those of the last few learned clauses that the new one subsumes.
    fn subsume_recent(&mut self, clause: ClauseRef, lits: &[Lit]) {
        self.set_marks(lits, true);
        for old in self.analysis.recent.into_iter().flatten() {
            let header = self.arena.header(old);
            if header.len() > lits.len() && header.is_learned() && !header.is_garbage() {
                let shared = self.arena.lits(old).iter().filter(|&&lit| self.marks[lit]).count();
                if shared == lits.len() {
                    self.delete_clause(old);
                    self.stats.subsumed += 1;
                }
            }
        }
        self.set_marks(lits, false);
        self.analysis.recent.rotate_right(1);
        self.analysis.recent[0] = Some(clause);
    }
}
