//! Adding, changing and deleting clauses, with the proof told of every step.
//!
//! Every lemma follows by unit propagation from the clauses that the proof holds at that point, or
//! defines a new variable. A literal implied at the root is written as a unit before the clause that
//! implied it can go.

use super::{ClauseRef, Formula, Lit, Reason};

impl Formula {
    /// Writes a lemma to the proof, and adds nothing to the formula.
    pub fn log_addition(&mut self, lits: &[Lit]) {
        #[cfg(test)]
        self.known_model.expect(self.names.export(lits));
        self.proof.add(self.names.export(lits));
    }

    pub fn log_deletion(&mut self, lits: &[Lit]) {
        self.proof.delete(self.names.export(lits));
    }

    /// Notes that an irredundant clause of `lits` is new, and so may subsume others.
    pub fn note_gain(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.flags[lit.var()].has_gained = true);
    }

    /// Notes that an irredundant clause of `lits` is gone, so they may be cheaper to eliminate.
    pub fn note_loss(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.flags[lit.var()].has_lost = true);
    }

    pub fn derive_empty(&mut self) {
        if !self.is_refuted {
            self.log_addition(&[]);
            self.is_refuted = true;
        }
    }

    /// Makes `lit` true at the root, without propagating it.
    pub fn derive_unit(&mut self, lit: Lit) {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.is_true(lit) || self.is_refuted {
            return;
        }
        self.log_addition(&[lit]);
        if self.trail.is_false(lit) {
            self.derive_empty();
        } else {
            self.trail.assign(lit, Reason::NONE);
        }
    }

    /// Adds an implied clause of at most two literals, at the root. Those of a binary clause must
    /// not have been propagated false.
    pub fn derive_short(&mut self, lits: &[Lit]) {
        match *lits {
            [] => self.derive_empty(),
            [lit] => self.derive_unit(lit),
            [a, b] => {
                self.log_addition(lits);
                self.watches.add_binary([a, b]);
                self.note_gain(lits);
            }
            _ => unreachable!("the clause is not short"),
        }
    }

    /// Marks a clause as garbage. Its watches go at the next collection.
    pub fn delete_clause(&mut self, clause: ClauseRef) {
        self.proof.delete(self.names.export(self.arena.lits(clause)));
        self.note_loss_of(clause);
        self.arena.mark_garbage(clause);
    }

    /// Replaces an unwatched clause by an implied one that is no longer. It stays in the arena if
    /// it keeps three literals; with fewer than two it must be at the root.
    pub fn rewrite_clause(&mut self, clause: ClauseRef, lits: &[Lit]) {
        if lits.len() <= 2 {
            self.derive_short(lits);
            self.delete_clause(clause);
            return;
        }
        self.log_addition(lits);
        self.proof.delete(self.names.export(self.arena.lits(clause)));
        self.note_loss_of(clause);
        self.arena.replace(clause, lits);
        if !self.arena.header(clause).is_learned() {
            self.note_gain(lits);
        }
    }

    /// The same for a watched clause. The first two of `lits` must be unassigned. A learned clause is
    /// offered to the team again, which so shares the work of vivifying.
    pub fn rewrite_watched(&mut self, clause: ClauseRef, lits: &[Lit]) {
        debug_assert!(lits.iter().take(2).all(|&lit| self.trail.is_free(lit)));
        let header = self.arena.header(clause);
        if header.is_learned() && lits.len() > 1 {
            self.offer(lits, header.glue.into());
        }
        if lits.len() > 2 {
            self.watches.detach(clause, self.arena.lits(clause));
            self.watches.attach(clause, lits);
        }
        self.rewrite_clause(clause, lits);
    }

    /// Deletes a clause for a long one that subsumes it, which takes over its standing.
    pub fn delete_subsumed(&mut self, clause: ClauseRef, subsumer: ClauseRef) {
        let old = *self.arena.header(clause);
        let header = self.arena.header_mut(subsumer);
        if header.is_learned() {
            header.glue = header.glue.min(old.glue);
            if !old.is_learned() {
                // A reduction would otherwise drop part of the formula.
                self.arena.make_irredundant(subsumer);
            }
        }
        self.delete_clause(clause);
    }

    /// A bit that a pass keeps for each long clause from one run to the next.
    pub fn set_tried(&mut self, clause: ClauseRef, is_tried: bool) {
        self.arena.header_mut(clause).set_tried(is_tried);
    }

    /// Deletes one copy of a binary clause that others imply.
    pub fn delete_binary(&mut self, lits: [Lit; 2]) {
        self.watches.remove_binary(lits);
        self.log_deletion(&lits);
        self.note_loss(&lits);
    }

    /// Filters the binary clauses as they are listed under `lit`. The caller must drop the same ones
    /// under their other literals, and log their deletion.
    #[inline]
    pub fn retain_half_binaries(&mut self, lit: Lit, keep: impl FnMut(Lit) -> bool) {
        self.watches.retain_binaries(lit, keep);
    }

    /// Sorts the binary clauses under each literal, until the next is added or deleted.
    pub fn sort_binaries(&mut self) {
        self.lits().for_each(|lit| self.watches.binaries_mut(lit).sort_unstable());
    }

    /// Propagates at the root; false if the formula is refuted.
    pub fn propagate_root(&mut self) -> bool {
        debug_assert_eq!(self.trail.level(), 0);
        if !self.is_refuted && self.propagate().is_some() {
            self.derive_empty();
        }
        self.log_root_units();
        !self.is_refuted
    }

    /// Writes the newly implied root literals to the proof.
    pub(super) fn log_root_units(&mut self) {
        for place in self.roots.logged..self.trail.len() {
            let lit = self.trail.lits()[place];
            self.stats.fixed += 1;
            if self.trail.reason_of(lit) != Reason::NONE && !self.is_refuted {
                self.log_addition(&[lit]);
            }
            self.offer(&[lit], 0);
        }
        self.roots.logged = self.trail.len();
    }

    fn note_loss_of(&mut self, clause: ClauseRef) {
        if !self.arena.header(clause).is_learned() {
            let lits = self.arena.lits(clause);
            lits.iter().for_each(|lit| self.flags[lit.var()].has_lost = true);
        }
    }
}
