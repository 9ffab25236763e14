//! Takes the user's clauses into the engine, all those since the last call at once.
//!
//! A removed variable that the user mentions again comes back with its clauses, and so do the
//! removed variables in those (Fazekas, Biere and Scholl, 2019). It is then frozen, since a user
//! who needed it once is likely to need it again. That is why nobody has to freeze by hand.

use super::{Core, Formula, Lit, Reason, VarStatus};
use crate::cnf::{self, Bookmark, PackedCnf};
use crate::limits::Stop;
use crate::proof::Entry;

/// Buffers kept between calls, so that a small import allocates nothing.
#[derive(Clone, Default)]
pub struct Importer {
    unpacked: Vec<cnf::Lit>,
    lits: Vec<Lit>,
    binaries: Vec<[Lit; 2]>,
    verbatim: bool,
}

/// The variables that an import brings into the engine.
#[derive(Default)]
struct Arrivals {
    users: Vec<cnf::Var>,
    /// Blocks of the extension that have yet to be restored.
    blocks: Vec<(cnf::Var, u32)>,
}

impl Core {
    /// Adds `clauses`, and makes the variables of `wanted` active and frozen unless they are fixed.
    pub fn import(&mut self, clauses: &PackedCnf, wanted: &[cnf::Lit]) {
        let restored = self.formula.admit_vars(clauses, wanted);
        self.adopt_imported_vars();
        for batch in [&restored, clauses] {
            // Without clauses the trail stays, so that calls can share the levels of their assumptions.
            if !batch.is_empty() && !self.formula.has_overflowed {
                self.backtrack(0);
                self.formula.add_batch(batch);
            }
        }
    }
}

impl Formula {
    /// From now on clauses stay as they are written, for a reader of the trace to recognise.
    pub fn keep_verbatim(&mut self) {
        self.importer.verbatim = true;
    }

    /// Lets a frozen variable be removed again.
    pub fn melt(&mut self, user: cnf::Var) {
        if let Some(VarStatus::Active(var)) = self.names.status(user) {
            self.flags[var].frozen = false;
            self.flags[var].has_lost = true;
        }
    }

    /// Activates every variable of the import, and gives the clauses of those that come back.
    fn admit_vars(&mut self, clauses: &PackedCnf, wanted: &[cnf::Lit]) -> PackedCnf {
        if self.proof.checker.is_some() {
            clauses.for_each(|clause| self.proof.record(Entry::Premise, clause));
        }
        #[cfg(test)]
        clauses.for_each(|clause| self.known_model.add(clause));
        let mut unpacked = std::mem::take(&mut self.importer.unpacked);
        let mut arrivals = Arrivals::default();
        self.register(wanted, &mut arrivals);
        clauses.for_each_between(Bookmark::default(), clauses.end(), &mut unpacked, |clause| {
            self.register(clause, &mut arrivals);
        });
        let returning: Vec<_> = arrivals.blocks.iter().map(|(user, _)| user.positive()).collect();
        let mut restored = PackedCnf::default();
        while let Some((_, block)) = arrivals.blocks.pop() {
            self.stats.restored += 1;
            for clause in self.extension.take(block).clauses() {
                self.register(clause, &mut arrivals);
                restored.push(clause);
            }
        }
        if !arrivals.users.is_empty() {
            self.activate(arrivals.users);
        }
        for lit in wanted.iter().chain(&returning) {
            if let Some(VarStatus::Active(var)) = self.names.status(lit.var()) {
                self.flags[var].frozen |= !self.has_overflowed;
            }
        }
        self.importer.unpacked = unpacked;
        restored
    }

    /// Lists those variables of `lits` that are new or removed.
    #[inline]
    fn register(&mut self, lits: &[cnf::Lit], arrivals: &mut Arrivals) {
        for user in lits.iter().map(|lit| lit.var()) {
            match self.names.status(user) {
                Some(VarStatus::Active(_) | VarStatus::Fixed(_)) => continue,
                Some(VarStatus::Removed(block)) => arrivals.blocks.push((user, block)),
                None => {}
            }
            // Any status that is not registered again will do until `activate`.
            self.names.set_status(user, VarStatus::Fixed(false));
            arrivals.users.push(user);
        }
    }

    fn add_batch(&mut self, batch: &PackedCnf) {
        debug_assert_eq!(self.trail.level(), 0);
        let mut unpacked = std::mem::take(&mut self.importer.unpacked);
        let start = self.arena.end();
        let mut lits = std::mem::take(&mut self.importer.lits);
        let mut binaries = std::mem::take(&mut self.importer.binaries);
        let propagated = self.trail.len();
        batch.for_each_between(Bookmark::default(), batch.end(), &mut unpacked, |clause| {
            if self.is_refuted || !self.translate(clause, propagated, &mut lits) {
                return;
            }
            match lits[..] {
                [] => self.derive_empty(),
                // A premise needs no lemma, and `translate` has logged a clause that it shortened.
                [unit] if self.trail.is_free(unit) => self.trail.assign(unit, Reason::NONE),
                [unit] => self.derive_unit(unit),
                [a, b] => binaries.push([a, b]),
                _ if self.arena.has_room_for(lits.len()) => drop(self.arena.push(&lits, None)),
                _ => self.overflow(),
            }
            self.note_gain(&lits);
        });
        let old_size = self.watches.pool.len() / 4 + self.var_count() / 4;
        if batch.len() > self.tuning().bulk_import + old_size {
            self.attach_in_bulk(start, &binaries);
            binaries = Vec::new();
        } else {
            self.attach_each(start, &binaries);
            binaries.clear();
        }
        self.importer.unpacked = unpacked;
        (self.importer.lits, self.importer.binaries) = (lits, binaries);
    }

    /// Puts the open literals of `clause` in `lits`, each once; false if the clause always holds. A
    /// verbatim clause also keeps those assigned after the first `propagated` of the trail.
    #[inline]
    pub(super) fn translate(
        &mut self,
        clause: &[cnf::Lit],
        propagated: usize,
        lits: &mut Vec<Lit>,
    ) -> bool {
        lits.clear();
        let mut is_shortened = false;
        let is_open = clause.iter().all(|user| {
            let lit = match self.names.status(user.var()) {
                Some(VarStatus::Active(var)) => var.lit(user.is_positive()),
                Some(VarStatus::Fixed(value)) => {
                    is_shortened = true;
                    return value != user.is_positive();
                }
                _ => unreachable!("every variable was registered"),
            };
            let is_new = |lit: Lit| self.trail.assigned[lit.var()].position as usize >= propagated;
            let stays = self.trail.is_free(lit) || (self.importer.verbatim && is_new(lit));
            if !stays {
                is_shortened = true;
                return self.trail.is_false(lit);
            }
            if !std::mem::replace(&mut self.marks[lit], true) {
                lits.push(lit);
            }
            !self.marks[!lit]
        });
        self.marks.set_all(lits, false);
        if is_open && is_shortened && !lits.is_empty() {
            self.log_addition(lits);
            self.proof.delete(clause.iter().copied());
        }
        is_open
    }

    pub(super) fn overflow(&mut self) {
        self.has_overflowed = true;
        self.monitor.halt(Stop::Memory);
    }
}
