//! Garbage collection, at the root: applies the root units to clauses, closes the arena's gaps and
//! watches the clauses again where they have landed.

use super::{ClauseRef, Formula, Lit, LitTable};

/// How far along the root's trail each chore has come.
#[derive(Clone, Default)]
pub struct RootUnits {
    /// Written to the proof.
    pub(super) logged: usize,
    /// Taken out of binary and learned clauses.
    pub(super) partly_applied: usize,
    /// Taken out of every clause.
    pub(super) applied: usize,
}

impl Formula {
    /// Collects the arena from `start` on. Everything must be propagated.
    pub(super) fn collect(&mut self, start: ClauseRef) {
        self.detach_from(start);
        self.apply_root_units(start);
        self.reattach_from(start);
    }

    /// Leaves no assigned literal in any clause. Everything must be propagated.
    pub fn collect_if_units(&mut self) {
        if self.roots.applied < self.trail.len() {
            self.collect(ClauseRef::FIRST);
        }
    }

    /// Stops watching the long clauses, so that they can be rewritten, and takes the assigned literals
    /// out of all clauses. Everything must be propagated.
    pub fn detach_all(&mut self) {
        self.detach_from(ClauseRef::FIRST);
        self.apply_root_units(ClauseRef::FIRST);
    }

    /// Undoes [`detach_all`](Self::detach_all). Every [`ClauseRef`] is then stale.
    pub fn reattach_all(&mut self) {
        self.reattach_from(ClauseRef::FIRST);
    }

    /// Closes the gaps between the detached clauses. Every [`ClauseRef`] is then stale.
    pub fn collect_detached(&mut self) {
        self.arena.sweep(ClauseRef::FIRST);
        self.charge(4 * self.arena.end().offset());
    }

    pub(super) fn detach_from(&mut self, start: ClauseRef) {
        debug_assert_eq!(self.trail.level(), 0);
        self.watches.detach_from(start);
        self.learned.forget_recent();
    }

    /// Undoes [`detach_from`](Self::detach_from), leaving the garbage behind.
    fn reattach_from(&mut self, start: ClauseRef) {
        self.arena.sweep(start);
        self.attach_in_bulk(start, &[]);
    }

    /// Watches the clauses from `start` on and adds `binaries`, sizing every list once.
    pub(super) fn attach_in_bulk(&mut self, start: ClauseRef, binaries: &[[Lit; 2]]) {
        // A binary clause takes half a slot, and a watch a whole one.
        let mut half_slots = LitTable::new(self.var_count(), 0_u32);
        binaries.as_flattened().iter().for_each(|&lit| half_slots[lit] += 1);
        for clause in self.arena.clauses_from(start) {
            self.arena.lits(clause)[..2].iter().for_each(|&lit| half_slots[lit] += 2);
        }
        half_slots.iter_mut().for_each(|count| *count = count.div_ceil(2));
        self.watches.pack(&half_slots);
        self.attach_each(start, binaries);
    }

    pub(super) fn attach_each(&mut self, start: ClauseRef, binaries: &[[Lit; 2]]) {
        binaries.iter().for_each(|&lits| self.watches.add_binary(lits));
        for clause in self.arena.clauses_from(start) {
            self.watches.attach(clause, self.arena.lits(clause));
        }
    }

    /// Deletes the satisfied clauses and false literals among the binary clauses and the detached
    /// clauses from `start` on. Everything must be propagated, so two literals of each remain.
    fn apply_root_units(&mut self, start: ClauseRef) {
        let units = self.trail.len();
        let is_whole = start == ClauseRef::FIRST;
        let applied = if is_whole { self.roots.applied } else { self.roots.partly_applied };
        if applied == units {
            return;
        }
        self.delete_satisfied_binaries();
        let mut open = Vec::new();
        let mut cursor = start.onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            let lits = self.arena.lits(clause);
            if lits.iter().all(|&lit| self.trail.is_free(lit)) {
                continue;
            }
            if lits.iter().any(|&lit| self.trail.is_true(lit)) {
                self.delete_clause(clause);
            } else {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| self.trail.is_free(lit)));
                debug_assert!(open.len() >= 2);
                self.rewrite_clause(clause, &open);
            }
        }
        self.roots.partly_applied = units;
        if is_whole {
            self.roots.applied = units;
        }
    }

    fn delete_satisfied_binaries(&mut self) {
        for lit in self.lits() {
            let Self { watches, trail, proof, names, flags, .. } = self;
            watches.retain_binaries(lit, |other| {
                let is_open = trail.is_free(lit) && trail.is_free(other);
                if !is_open {
                    flags[lit.var()].has_lost = true;
                    // The clause is met from both sides, and deleted from the proof once.
                    if lit < other {
                        proof.delete(names.export(&[lit, other]));
                    }
                }
                is_open
            });
        }
    }
}
