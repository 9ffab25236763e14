//! The clauses that went with removed variables, in the user's numbering.
//!
//! They give those variables their values in a model, last removed first, and they are put back if
//! the user mentions such a variable again.
//!
//! Precondition: when a variable is removed, the remaining clauses imply every resolvent on it. So in
//! a model of those, if a clause needs the witness true, none needs it false.

use super::{Formula, Lit, VarStatus};
use crate::cnf::{self, Assignment, Bookmark, Cnf, PackedCnf};

#[derive(Clone, Copy)]
struct Block {
    /// False in a model, unless one of the clauses with it needs it true.
    witness: cnf::Lit,
    start: Bookmark,
    is_restored: bool,
    /// It also has the clauses with the negated witness, which only restoring needs.
    is_whole: bool,
}

#[derive(Clone, Default)]
pub struct Extension {
    clauses: PackedCnf,
    blocks: Vec<Block>,
    /// Scratch space.
    clause: Vec<cnf::Lit>,
}

impl Extension {
    /// Gives up the clauses of a block, whose variable is coming back.
    pub fn take(&mut self, block: u32) -> Cnf {
        let entry = &mut self.blocks[block as usize];
        assert!(entry.is_whole && !entry.is_restored, "a variable comes back without its clauses");
        entry.is_restored = true;
        let mut clauses = Cnf::new();
        self.for_each_clause(block as usize, &mut Vec::new(), |clause| clauses.add_clause(clause));
        clauses
    }

    /// Turns a model of the remaining clauses into one of all clauses.
    pub fn extend(&self, model: &mut Assignment) {
        let mut buffer = Vec::new();
        for (index, block) in self.blocks.iter().enumerate().rev() {
            if !block.is_restored {
                model.assign(!block.witness);
                self.for_each_clause(index, &mut buffer, |clause| {
                    if !model.satisfies_clause(clause) {
                        debug_assert!(clause.contains(&block.witness));
                        model.assign(block.witness);
                    }
                });
                if cfg!(debug_assertions) {
                    self.for_each_clause(index, &mut buffer, |clause| {
                        assert!(model.satisfies_clause(clause), "a resolvent was lost");
                    });
                }
            }
        }
    }

    fn for_each_clause(
        &self,
        block: usize,
        buffer: &mut Vec<cnf::Lit>,
        visit: impl FnMut(&[cnf::Lit]),
    ) {
        let end = self.blocks.get(block + 1).map_or(self.clauses.end(), |next| next.start);
        self.clauses.for_each_between(self.blocks[block].start, end, buffer, visit);
    }
}

impl Formula {
    /// Marks the variable of `witness` as removed; its clauses are to be [kept](Self::keep_removed) next.
    /// The other clauses must imply every resolvent on it. Only the clauses with `witness` are needed
    /// for a model, so it should be the rarer literal.
    pub fn begin_removal(&mut self, witness: Lit) {
        let flags = &mut self.flags[witness.var()];
        debug_assert!(!flags.frozen && !flags.removed);
        flags.removed = true;
        let is_whole = !self.is_last_call();
        let (user, extension) = (self.names.user_lit(witness), &mut self.extension);
        self.names.set_status(user.var(), VarStatus::Removed(extension.blocks.len() as u32));
        let start = extension.clauses.end();
        extension.blocks.push(Block { witness: user, start, is_restored: false, is_whole });
    }

    /// Keeps a clause of the variable that is being removed. While it may be needed back, the proof
    /// keeps it too.
    pub fn keep_removed(&mut self, witness: Lit, lits: &[Lit]) {
        if !self.is_last_call() || lits.contains(&witness) {
            let Extension { clauses, clause, .. } = &mut self.extension;
            clause.clear();
            clause.extend(self.names.export(lits));
            clauses.push(clause);
        }
        if self.is_last_call() {
            self.log_deletion(lits);
        }
    }
}
