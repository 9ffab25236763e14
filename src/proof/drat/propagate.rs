//! The checker's unit propagation. Core clauses go first, so that few others become core.
//!
//! The first two literals of a clause are watched. One that is false at the top level stays watched
//! only if the clause was satisfied no later, so undoing steps in reverse order keeps watches valid.

use super::store::{Clause, Store};
use crate::proof::numbering::Code;

const OTHER: usize = 0;
const CORE: usize = 1;

#[derive(Clone, Copy)]
struct Watch {
    clause: Clause,
    /// A literal of the clause; while it is true the clause need not be read.
    guard: Code,
}

#[derive(Clone, Default)]
pub(super) struct Propagator {
    /// For each literal: 1 if true, -1 if false.
    values: Vec<i8>,
    /// For each assigned variable, its place on the trail and the clause that set it.
    causes: Vec<(u32, Option<Clause>)>,
    trail: Vec<Code>,
    /// For other and for core clauses: the watches of each literal, and how far the trail is done.
    watches: [Vec<Vec<Watch>>; 2],
    heads: [usize; 2],
    pub ticks: u64,
}

impl Propagator {
    pub fn grow(&mut self, code_count: usize) {
        if code_count > self.values.len() {
            self.values.resize(code_count, 0);
            self.causes.resize(code_count / 2, (0, None));
            self.watches.iter_mut().for_each(|lists| lists.resize_with(code_count, Vec::new));
        }
    }

    pub fn trail(&self) -> &[Code] {
        &self.trail
    }

    pub fn position(&self, code: Code) -> usize {
        self.causes[code as usize / 2].0 as usize
    }

    pub fn reason(&self, code: Code) -> Option<Clause> {
        self.causes[code as usize / 2].1
    }

    pub fn is_reason(&self, store: &Store, clause: Clause) -> bool {
        let is_implied = |&code: &Code| self.value(code) > 0 && self.reason(code) == Some(clause);
        store.codes(clause).first().is_some_and(is_implied)
    }

    /// Adds a clause at the top level and propagates; gives a false clause if that makes one.
    pub fn add(&mut self, store: &mut Store, clause: Clause) -> Option<Clause> {
        let codes = store.codes_mut(clause);
        let mut open = 0;
        for index in 0..codes.len() {
            if open < 2 && self.value(codes[index]) >= 0 {
                codes.swap(open, index);
                open += 1;
            }
        }
        self.reinstate(store, clause);
        match (open, store.codes(clause)) {
            (0, _) => return Some(clause),
            (1, &[unit, ..]) if self.value(unit) == 0 => self.assign(unit, Some(clause)),
            _ => {}
        }
        self.propagate(store)
    }

    /// Watches a clause as its literals stand.
    pub fn reinstate(&mut self, store: &mut Store, clause: Clause) {
        store.set_present(clause, true);
        if let [a, b, ..] = *store.codes(clause) {
            let lists = &mut self.watches[usize::from(store.is_core(clause))];
            lists[a as usize].push(Watch { clause, guard: b });
            lists[b as usize].push(Watch { clause, guard: a });
        }
    }

    pub fn remove(&mut self, store: &mut Store, clause: Clause) {
        store.set_present(clause, false);
        for &code in store.codes(clause).get(..2).unwrap_or_default() {
            let list = &mut self.watches[usize::from(store.is_core(clause))][code as usize];
            let index = list.iter().rposition(|watch| watch.clause == clause);
            list.swap_remove(index.expect("a present clause is watched"));
            self.ticks += 1;
        }
    }

    /// Makes a present clause core; false if it was already.
    pub fn make_core(&mut self, store: &mut Store, clause: Clause) -> bool {
        let is_new = !store.is_core(clause);
        if is_new {
            self.remove(store, clause);
            store.set_core(clause);
            self.reinstate(store, clause);
        }
        is_new
    }

    /// Makes the literals false, or gives one that is true.
    pub fn falsify(&mut self, codes: &[Code]) -> Result<(), Code> {
        for &code in codes {
            match self.value(code) {
                1.. => return Err(code),
                0 => self.assign(code ^ 1, None),
                _ => {}
            }
        }
        Ok(())
    }

    pub fn undo(&mut self, len: usize) {
        for code in self.trail.drain(len..) {
            self.values[code as usize] = 0;
            self.values[code as usize ^ 1] = 0;
        }
        self.heads = [len; 2];
    }

    /// Gives the first clause found false.
    pub fn propagate(&mut self, store: &mut Store) -> Option<Clause> {
        loop {
            let kind =
                [CORE, OTHER].into_iter().find(|&kind| self.heads[kind] < self.trail.len())?;
            let falsified = self.trail[self.heads[kind]] ^ 1;
            self.heads[kind] += 1;
            let mut list = std::mem::take(&mut self.watches[kind][falsified as usize]);
            let conflict = self.visit(store, kind, falsified, &mut list);
            self.watches[kind][falsified as usize] = list;
            if conflict.is_some() {
                return conflict;
            }
        }
    }

    fn visit(
        &mut self,
        store: &mut Store,
        kind: usize,
        falsified: Code,
        list: &mut Vec<Watch>,
    ) -> Option<Clause> {
        self.ticks += 1 + list.len() as u64 / 4;
        let mut next = 0;
        while let Some(watch) = list.get_mut(next) {
            next += 1;
            if self.value(watch.guard) > 0 {
                continue;
            }
            let clause = watch.clause;
            let [first, second, rest @ ..] = store.codes_mut(clause) else { continue };
            let other = *first ^ *second ^ falsified;
            watch.guard = other;
            if self.value(other) > 0 {
                continue;
            }
            (*first, *second) = (other, falsified);
            if let Some(open) = rest.iter_mut().find(|code| self.value(**code) >= 0) {
                std::mem::swap(second, open);
                next -= 1;
                self.watches[kind][*second as usize].push(list.swap_remove(next));
            } else if self.value(other) == 0 {
                self.assign(other, Some(clause));
            } else {
                return Some(clause);
            }
        }
        None
    }

    #[inline]
    fn value(&self, code: Code) -> i8 {
        self.values[code as usize]
    }

    #[inline]
    fn assign(&mut self, code: Code, reason: Option<Clause>) {
        self.values[code as usize] = 1;
        self.values[code as usize ^ 1] = -1;
        self.causes[code as usize / 2] = (self.trail.len() as u32, reason);
        self.trail.push(code);
    }
}
