//! Adding, changing and deleting clauses, with the proof told of every step.
//!
//! Every lemma follows by unit propagation from the clauses that the proof holds at that point, or
//! defines a new variable. A literal implied at the root is written as a unit before the clause that
//! implied it can go.

use std::io::{self, Write};

use super::{ClauseRef, Engine, Lit, Reason};
use crate::cnf;
use crate::proof::{Entry, ForwardChecker, StepWriter};

/// Where the DRAT proof goes, if one is wanted.
#[derive(Default)]
pub struct ProofLog {
    pub writer: Option<StepWriter<Box<dyn Write + Send>>>,
    /// Where a solver that works for another keeps its lemmas.
    lemmas: Option<cnf::Cnf>,
    /// Is shown every step too, if refutations are to be confirmed.
    pub checker: Option<Box<ForwardChecker>>,
}

/// A copy of a solver writes no proof: two cannot share one file.
impl Clone for ProofLog {
    fn clone(&self) -> Self {
        Self { checker: self.checker.clone(), ..Self::default() }
    }
}

impl ProofLog {
    pub fn is_on(&self) -> bool {
        self.writer.is_some() || self.checker.is_some()
    }

    pub fn keeps_lemmas(&mut self, keeps: bool) {
        self.lemmas = keeps.then(cnf::Cnf::new);
    }

    pub fn take_lemmas(&mut self) -> cnf::Cnf {
        self.lemmas.take().unwrap_or_default()
    }

    #[inline]
    pub fn add(&mut self, clause: impl IntoIterator<Item = cnf::Lit>) {
        if self.checker.is_some() {
            self.record(Entry::Lemma, &Vec::from_iter(clause));
        } else if let Some(writer) = &mut self.writer {
            writer.add(clause);
        } else if let Some(lemmas) = &mut self.lemmas {
            lemmas.add_clause(&Vec::from_iter(clause));
        }
    }

    #[inline]
    pub fn delete(&mut self, clause: impl IntoIterator<Item = cnf::Lit>) {
        if self.checker.is_some() {
            self.record(Entry::Deletion, &Vec::from_iter(clause));
        } else if let Some(writer) = &mut self.writer {
            writer.delete(clause);
        }
    }

    /// Gives a step to the checker, and to the writer too unless it is a premise.
    #[cold]
    pub fn record(&mut self, entry: Entry, clause: &[cnf::Lit]) {
        self.checker.iter_mut().for_each(|checker| checker.record(entry, clause));
        match (&mut self.writer, entry) {
            (Some(writer), Entry::Lemma) => writer.add(clause.iter().copied()),
            (Some(writer), Entry::Deletion) => writer.delete(clause.iter().copied()),
            _ => {}
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.as_mut().map_or(Ok(()), StepWriter::flush)
    }
}

impl Engine {
    pub fn log_addition(&mut self, lits: &[Lit]) {
        #[cfg(test)]
        self.known_model.expect(self.names.export(lits));
        self.proof.add(self.names.export(lits));
    }

    pub fn log_deletion(&mut self, lits: &[Lit]) {
        self.proof.delete(self.names.export(lits));
    }

    pub fn set_marks(&mut self, lits: &[Lit], mark: bool) {
        lits.iter().for_each(|&lit| self.marks[lit] = mark);
    }

    /// Notes that an irredundant clause of `lits` is new, and so may subsume others.
    pub fn note_gain(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.flags[lit.var()].try_subsume = true);
    }

    /// Notes that an irredundant clause of `lits` is gone, so they may be cheaper to eliminate.
    pub fn note_loss(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.flags[lit.var()].try_eliminate = true);
    }

    pub fn derive_empty(&mut self) {
        if !self.inconsistent {
            self.log_addition(&[]);
            self.inconsistent = true;
        }
    }

    /// Makes `lit` true at the root, without propagating it.
    pub fn derive_unit(&mut self, lit: Lit) {
        debug_assert_eq!(self.trail.level(), 0);
        if self.trail.is_true(lit) || self.inconsistent {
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
        self.drop_clause(clause);
    }

    /// [`delete_clause`](Self::delete_clause), but the proof keeps the clause.
    pub fn drop_clause(&mut self, clause: ClauseRef) {
        self.touch_for_elimination(clause);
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
        self.touch_for_elimination(clause);
        self.arena.replace(clause, lits);
        if !self.arena.header(clause).is_learned() {
            self.note_gain(lits);
        }
    }

    /// Propagates at the root; false if the formula is refuted.
    pub fn propagate_root(&mut self) -> bool {
        debug_assert_eq!(self.trail.level(), 0);
        if !self.inconsistent && self.propagate().is_some() {
            self.derive_empty();
        }
        self.log_root_units();
        !self.inconsistent
    }

    /// Writes the newly implied root literals to the proof.
    pub(super) fn log_root_units(&mut self) {
        for place in self.roots.logged..self.trail.len() {
            let lit = self.trail.lits()[place];
            self.stats.fixed += 1;
            if self.trail.reason_of(lit) != Reason::NONE && !self.inconsistent {
                self.log_addition(&[lit]);
            }
            self.offer(&[lit], 0);
        }
        self.roots.logged = self.trail.len();
    }

    fn touch_for_elimination(&mut self, clause: ClauseRef) {
        if !self.arena.header(clause).is_learned() {
            let lits = self.arena.lits(clause);
            lits.iter().for_each(|lit| self.flags[lit.var()].try_eliminate = true);
        }
    }
}
