//! Takes the user's clauses into the engine, all those since the last call at once.
//!
//! A removed variable that the user mentions again comes back with its clauses, and so do the
//! removed variables in those (Fazekas, Biere and Scholl, 2019). It is then frozen, since a user
//! who needed it once is likely to need it again. That is why nobody has to freeze by hand.

use super::{Engine, Flags, Lit, Promise, Reason, Var, VarStatus};
use crate::cnf::{self, Bookmark, PackedCnf};
use crate::limits::Stop;
use crate::proof::Entry;

/// Buffers kept between calls, so that a small import allocates nothing.
#[derive(Clone, Default)]
pub struct Importer {
    unpacked: Vec<cnf::Lit>,
    lits: Vec<Lit>,
    binaries: Vec<[Lit; 2]>,
    /// Leave every clause as it was written, for a reader of the trace to recognise.
    pub verbatim: bool,
}

/// The variables that an import brings into the engine.
#[derive(Default)]
struct Arrivals {
    users: Vec<cnf::Var>,
    /// Blocks of the extension that have yet to be restored.
    blocks: Vec<(cnf::Var, u32)>,
}

impl Engine {
    /// Adds `clauses`, and makes the variables of `wanted` active and frozen unless they are fixed.
    pub fn import(&mut self, clauses: &PackedCnf, wanted: &[cnf::Lit]) {
        let is_new = !clauses.is_empty() || !wanted.is_empty();
        assert!(!is_new || !self.is_breaking_symmetry(), "a call follows the last");
        if !clauses.is_empty() {
            self.structure.note_news();
        }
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
                self.flags[var].frozen |= !self.overflowed;
            }
        }
        for batch in [&restored, clauses] {
            if !batch.is_empty() && !self.overflowed {
                self.add_batch(batch, &mut unpacked);
            }
        }
        self.importer.unpacked = unpacked;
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

    /// Creates variables in the user's order, which tends to keep related ones close in memory.
    fn activate(&mut self, mut users: Vec<cnf::Var>) {
        let (first, count) = (self.var_count(), self.var_count() + users.len());
        if count > Var::LIMIT {
            self.overflow();
            return;
        }
        users.sort_unstable();
        self.names.activate(&users);
        self.flags
            .grow(count, Flags { try_eliminate: true, try_subsume: true, ..Flags::default() });
        self.marks.grow(count, false);
        self.trail.grow(count);
        self.watches.grow(count);
        self.phases.grow(count);
        self.queue.grow(count);
        self.scores.heap.grow(count);
        self.simplifier.grow(count);
        for var in (first..count).rev().map(Var::new) {
            self.scores.heap.set_score(var, 1.0 - 1.0 / (var.index() + 1) as f64);
            if self.mode.is_stable() {
                self.scores.heap.insert(var);
            }
        }
    }

    /// Whether numbers above the user's are free for good, and plenty of them.
    pub fn can_define_vars(&self) -> bool {
        self.promise >= Promise::NoNewVars && self.fresh_var.max(self.var_count()) < Var::LIMIT / 2
    }

    /// Whether the formula itself may have new variables. They would only burden later calls.
    pub fn can_add_vars(&self) -> bool {
        self.is_last_call() && self.can_define_vars()
    }

    /// A variable that no model will show. Precondition: no clause has it, or ever will but by this
    /// engine, and its clauses leave it a value in every model.
    pub fn add_var(&mut self) -> Var {
        let is_unused = self.names.status(cnf::Var::new(self.fresh_var)).is_none();
        assert!(self.can_add_vars() && self.fresh_var >= self.user_vars && is_unused);
        self.activate(vec![cnf::Var::new(self.fresh_var)]);
        self.fresh_var += 1;
        let var = Var::new(self.var_count() - 1);
        self.scores.heap.set_score(var, 0.0);
        var
    }

    fn add_batch(&mut self, batch: &PackedCnf, unpacked: &mut Vec<cnf::Lit>) {
        self.backtrack(0);
        let start = self.arena.end();
        let mut lits = std::mem::take(&mut self.importer.lits);
        let mut binaries = std::mem::take(&mut self.importer.binaries);
        let propagated = self.trail.len();
        batch.for_each_between(Bookmark::default(), batch.end(), unpacked, |clause| {
            if self.inconsistent || !self.translate(clause, propagated, &mut lits) {
                return;
            }
            match lits[..] {
                [] => self.derive_empty(),
                [unit] if self.trail.is_free(unit) => self.trail.assign(unit, Reason::NONE),
                [unit] => self.derive_unit(unit),
                [a, b] => binaries.push([a, b]),
                _ if self.arena.has_room_for(lits.len()) => drop(self.arena.push(&lits, None)),
                _ => self.overflow(),
            }
            self.note_gain(&lits);
        });
        if batch.len()
            > self.options.tuning.bulk_import + self.watches.pool.len() / 4 + self.var_count() / 4
        {
            self.attach_in_bulk(start, &binaries);
            binaries = Vec::new();
        } else {
            self.attach_each(start, &binaries);
            binaries.clear();
        }
        (self.importer.lits, self.importer.binaries) = (lits, binaries);
    }

    /// Puts the open literals of `clause` in `lits`, each once; false if the clause always holds.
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
        self.set_marks(lits, false);
        if is_open && is_shortened && !lits.is_empty() {
            self.log_addition(lits);
            self.proof.delete(clause.iter().copied());
        }
        is_open
    }

    fn overflow(&mut self) {
        self.overflowed = true;
        self.monitor.halt(Stop::Memory);
    }

    /// Sets or clears the value that decisions give a variable, which must have been imported.
    pub fn prefer(&mut self, user: cnf::Var, value: Option<bool>) {
        if let Some(VarStatus::Active(var)) = self.names.status(user) {
            self.backtrack(0);
            self.phases.of[var].preferred = value;
        }
    }
}
