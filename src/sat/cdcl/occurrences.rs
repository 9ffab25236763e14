//! Occurrence lists: the watch lists with every literal of every irredundant clause watched, and no
//! learned clause. They serve only to find clauses, so nothing may be propagated while they stand.

use super::{ClauseRef, Formula, Lit, LitTable};

impl Formula {
    /// Builds the lists, with the long clauses detached. Gives how many clauses each literal is in.
    pub fn connect_occurrences(&mut self) -> LitTable<u32> {
        let mut counts = LitTable::new(self.var_count(), 0);
        for clause in self.arena.irredundant() {
            self.arena.lits(clause).iter().for_each(|&lit| counts[lit] += 1);
        }
        self.watches.pack(&counts);
        for clause in self.arena.irredundant() {
            for &lit in self.arena.lits(clause) {
                self.watches.push_long(lit, lit, clause);
            }
        }
        self.lits().for_each(|lit| counts[lit] += self.watches.binaries(lit).len() as u32);
        counts
    }

    /// Leaves the long clauses detached again, and deletes the learned ones with a removed variable.
    pub fn disconnect_occurrences(&mut self) {
        self.detach_from(ClauseRef::FIRST);
        let mut cursor = self.arena.first_learned().onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            if self.arena.lits(clause).iter().any(|lit| self.flags[lit.var()].removed) {
                self.delete_clause(clause);
            }
        }
    }

    /// Adds an implied clause as irredundant.
    pub fn derive_occurring(&mut self, lits: &[Lit]) {
        if lits.len() <= 2 {
            self.derive_short(lits);
            return;
        }
        self.log_addition(lits);
        self.note_gain(lits);
        let clause = self.arena.push(lits, None);
        lits.iter().for_each(|&lit| self.watches.push_long(lit, lit, clause));
    }

    /// Takes the deleted clauses out of the list of `lit`.
    #[inline]
    pub fn flush_occurrences(&mut self, lit: Lit) {
        let Self { watches, arena, .. } = self;
        watches.retain_longs(lit, |watch| !arena.header(watch.clause).is_garbage());
    }

    /// Removes the variable of `witness` with all its clauses, and shows `visit` each as it goes. See
    /// [`begin_removal`](Self::begin_removal) for the precondition.
    pub fn remove_occurring(
        &mut self,
        witness: Lit,
        buffer: &mut Vec<Lit>,
        mut visit: impl FnMut(&mut Self, &[Lit]),
    ) {
        self.begin_removal(witness);
        for lit in [witness, !witness] {
            while let Some(&other) = self.watches.binaries(lit).last() {
                self.charge(self.watches.binaries(other).len());
                self.watches.remove_binary([lit, other]);
                self.keep_removed(witness, &[lit, other]);
                self.note_loss(&[lit, other]);
                visit(self, &[lit, other]);
            }
            for index in 0..self.watches.longs(lit).len() {
                let clause = self.watches.longs(lit)[index].clause;
                if !self.arena.header(clause).is_garbage() {
                    self.arena.lits(clause).clone_into(buffer);
                    self.keep_removed(witness, buffer);
                    self.arena.mark_garbage(clause);
                    self.note_loss(buffer);
                    visit(self, buffer);
                }
            }
        }
    }
}
