//! Adds learned clauses to the formula, and remembers which of the binary clauses are learned.
//!
//! A binary clause is no more than its two watches, and counts as part of the formula. But learned ones
//! would hide the formula's structure, so they are noted as they come. Invariant: the clauses that are
//! not noted imply those that are. A pass may drop an original in favour of a learned clause, so the
//! notes are thrown away before each.

use rustc_hash::FxHashMap;

use super::{ClauseRef, Formula, Lit, Reason};
use crate::cnf;

/// How many of the latest learned clauses the next one is compared with.
const RECENT: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Learned {
    /// In the user's variables, each with its number of copies.
    binaries: FxHashMap<[cnf::Lit; 2], u32>,
    recent: [Option<ClauseRef>; RECENT],
}

impl Learned {
    /// For when clauses move.
    pub fn forget_recent(&mut self) {
        self.recent = [None; RECENT];
    }
}

impl Formula {
    /// Adds a clause that the search has learned, and makes its first literal true. The others must be
    /// false, and the second the latest of them.
    #[inline]
    pub(super) fn assert_learned(&mut self, lits: &[Lit], glue: u32) {
        self.log_addition(lits);
        // A unit is offered with the other literals of the root.
        if lits.len() > 1 {
            self.offer(lits, glue);
        }
        let reason = match *lits {
            [_] => Reason::NONE,
            [uip, other] => {
                self.add_learned_binary([uip, other]);
                self.note_gain(lits);
                Reason::binary(other)
            }
            _ => {
                let clause = self.arena.push(lits, Some(glue));
                self.watches.attach(clause, lits);
                self.subsume_recent(clause, lits);
                Reason::long(clause)
            }
        };
        self.trail.assign(lits[0], reason);
    }

    pub(super) fn add_learned_binary(&mut self, lits: [Lit; 2]) {
        self.watches.add_binary(lits);
        let pair = self.user_pair(lits);
        *self.learned.binaries.entry(pair).or_default() += 1;
    }

    /// To be called before any pass that may drop a clause because binary clauses imply it.
    pub fn adopt_learned_binaries(&mut self) {
        self.learned.binaries.clear();
    }

    /// Every binary clause, and whether the formula means the same without it.
    pub fn binaries_by_origin(&self) -> impl Iterator<Item = ([Lit; 2], bool)> {
        let mut unmatched = self.learned.binaries.clone();
        self.watches.all_binaries().map(move |lits| {
            // A further copy is an original: one that was added later, or shortened by a unit.
            let Some(copies @ 1..) = unmatched.get_mut(&self.user_pair(lits)) else {
                return (lits, false);
            };
            *copies -= 1;
            (lits, true)
        })
    }

    fn user_pair(&self, lits: [Lit; 2]) -> [cnf::Lit; 2] {
        let [a, b] = lits.map(|lit| self.names.user_lit(lit));
        [a.min(b), a.max(b)]
    }

    /// Deletes those of the last few learned clauses that the new one subsumes.
    fn subsume_recent(&mut self, clause: ClauseRef, lits: &[Lit]) {
        self.marks.set_all(lits, true);
        for old in self.learned.recent.into_iter().flatten() {
            let header = self.arena.header(old);
            if header.len() > lits.len() && header.is_learned() && !header.is_garbage() {
                let shared = self.arena.lits(old).iter().filter(|&&lit| self.marks[lit]).count();
                if shared == lits.len() {
                    self.delete_clause(old);
                    self.stats.subsumed += 1;
                }
            }
        }
        self.marks.set_all(lits, false);
        self.learned.recent.rotate_right(1);
        self.learned.recent[0] = Some(clause);
    }
}
