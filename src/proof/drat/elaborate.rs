//! Collects the hints that the backward pass finds, and writes them forwards as an LRAT proof.
//!
//! Each needed top-level literal becomes a unit lemma of its own, so that its derivation is written
//! once. A clause is deleted right after its last use, which the backward pass meets first.
//!
//! Verified checkers take a clause as it is written, so to them one that repeats its open literal is
//! not unit. Each such clause of the formula is first replaced by a lemma without the repeats.

use std::io::{self, Write};

use super::pivot_first;
use super::store::{Clause, Store};
use crate::cnf::Cnf;
use crate::proof::StepWriter;
use crate::proof::numbering::{Code, Numbering};

#[derive(Clone, Copy)]
pub(super) enum Hint {
    /// The clause with this index.
    Clause(u32),
    /// The start of the RAT case for the clause with this index.
    Case(u32),
    /// The unit lemma of this variable.
    Unit(u32),
}

/// What a run of hints proves.
#[derive(Clone, Copy)]
pub(super) enum Derivation {
    /// With its pivot.
    Lemma(Clause, Option<Code>),
    Unit(Code),
    Empty,
}

/// The kind of a hint, in the top two bits of its word. The store's size bounds the rest.
const CASE: u32 = 1 << 30;
const UNIT: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct Hints {
    is_wanted: bool,
    words: Vec<u32>,
    /// The indices of the hints that are last uses.
    last_uses: Vec<usize>,
    /// Latest first, each with the end of its hints.
    derivations: Vec<(Derivation, usize)>,
}

impl Hints {
    pub fn new(is_wanted: bool) -> Self {
        Self { is_wanted, ..Self::default() }
    }

    #[inline]
    pub fn push(&mut self, hint: Hint, is_last_use: bool) {
        if self.is_wanted {
            self.last_uses.extend(is_last_use.then_some(self.words.len()));
            self.words.push(match hint {
                Hint::Clause(index) => index,
                Hint::Case(index) => index | CASE,
                Hint::Unit(var) => var | UNIT,
            });
        }
    }

    /// Says what the hints since the last call prove.
    pub fn conclude(&mut self, derivation: Derivation) {
        if self.is_wanted {
            self.derivations.push((derivation, self.words.len()));
        }
    }

    pub fn write(
        mut self,
        store: &Store,
        numbering: &Numbering,
        cnf: &Cnf,
        mut out: StepWriter<&mut dyn Write>,
    ) -> io::Result<()> {
        let mut clause_ids: Vec<i64> = (1..).take(store.clauses().count()).collect();
        let mut unit_ids = vec![0; numbering.code_count() / 2];
        let mut latest = cnf.len().cast_signed() as i64;
        // Left in, an unused clause would be a RAT case that no hint covers.
        let mut stored = store.clauses();
        let is_unused = |_: &i64| stored.next().is_none_or(|clause| !store.is_core(clause));
        let mut ids: Vec<_> = (1..=latest).filter(is_unused).collect();
        for (index, (written, clause)) in cnf.clauses().zip(store.clauses()).enumerate() {
            if store.is_core(clause) && store.codes(clause).len() < written.len() {
                latest += 1;
                let original = std::mem::replace(&mut clause_ids[index], latest);
                let lits = pivot_first(store.codes(clause), None, numbering);
                out.add_with_hints(latest, &lits, &[original]);
                ids.push(original);
            }
        }
        while let Some((derivation, end)) = self.derivations.pop() {
            if !ids.is_empty() {
                out.delete_ids(latest, &ids);
            }
            latest += 1;
            let lits = match derivation {
                Derivation::Lemma(lemma, pivot) => {
                    clause_ids[store.index(lemma) as usize] = latest;
                    pivot_first(store.codes(lemma), pivot, numbering)
                }
                Derivation::Unit(code) => {
                    unit_ids[code as usize / 2] = latest;
                    vec![numbering.lit(code)]
                }
                Derivation::Empty => Vec::new(),
            };
            let id = |hint: u32| match hint {
                UNIT.. => unit_ids[(hint ^ UNIT) as usize],
                CASE.. => -clause_ids[(hint ^ CASE) as usize],
                _ => clause_ids[hint as usize],
            };
            let start = self.derivations.last().map_or(0, |&(_, end)| end);
            ids.clear();
            ids.extend(self.words[start..end].iter().map(|&hint| id(hint)));
            out.add_with_hints(latest, &lits, &ids);
            let dying = self.last_uses.drain(self.last_uses.partition_point(|&at| at < start)..);
            ids.clear();
            ids.extend(dying.map(|at| id(self.words[at]).abs()));
        }
        out.flush()
    }
}
