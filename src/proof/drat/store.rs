//! Every clause of the formula and the proof, deleted ones too, in the order they came.

use rustc_hash::FxHashMap;

use crate::proof::numbering::Code;

/// A clause's offset in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Clause(u32);

/// The words before a clause's literals.
const INDEX: usize = 0;
const NEXT_ALIKE: usize = 1;
const FLAGS: usize = 2;
const LEN: usize = 3;
const HEADER: usize = 4;

const PRESENT: u32 = 1;
const CORE: u32 = 2;
const NO_CLAUSE: u32 = u32::MAX;
const MAX_WORDS: usize = 1 << 31;

#[derive(Clone, Default)]
pub(super) struct Store {
    words: Vec<u32>,
    count: u32,
    /// For each hash, the head of a chain of undeleted clauses.
    alike: FxHashMap<u64, u32>,
}

fn hash(sorted: &[Code]) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, sorted)
}

impl Store {
    /// Stores a sorted clause, unless there is no room.
    pub fn add(&mut self, sorted: &[Code]) -> Option<Clause> {
        let offset = self.words.len();
        if offset + HEADER + sorted.len() > MAX_WORDS {
            return None;
        }
        let next = self.alike.insert(hash(sorted), offset as u32).unwrap_or(NO_CLAUSE);
        self.words.extend([self.count, next, 0, sorted.len() as u32]);
        self.words.extend(sorted);
        self.count += 1;
        Some(Clause(offset as u32))
    }

    /// Finds an undeleted copy of a sorted clause that `may_go`, which then counts as deleted.
    pub fn take_copy(
        &mut self,
        sorted: &[Code],
        may_go: impl Fn(&Self, Clause) -> bool,
    ) -> Option<Clause> {
        let hash = hash(sorted);
        let (mut before, mut clause) = (None, Clause(*self.alike.get(&hash)?));
        let is_copy = |codes: &[Code]| {
            codes.len() == sorted.len() && codes.iter().all(|c| sorted.binary_search(c).is_ok())
        };
        while !(is_copy(self.codes(clause)) && may_go(self, clause)) {
            let next = Some(self.word(clause, NEXT_ALIKE)).filter(|&next| next != NO_CLAUSE)?;
            (before, clause) = (Some(clause), Clause(next));
        }
        match (before, self.word(clause, NEXT_ALIKE)) {
            (Some(Clause(before)), next) => self.words[before as usize + NEXT_ALIKE] = next,
            (None, NO_CLAUSE) => _ = self.alike.remove(&hash),
            (None, next) => _ = self.alike.insert(hash, next),
        }
        Some(clause)
    }

    /// Frees what only [`take_copy`](Self::take_copy) needs.
    pub fn forget_copies(&mut self) {
        self.alike = FxHashMap::default();
    }

    pub fn clauses(&self) -> impl Iterator<Item = Clause> {
        let at = |offset: usize| (offset < self.words.len()).then_some(Clause(offset as u32));
        std::iter::successors(at(0), move |&c| at(c.0 as usize + HEADER + self.codes(c).len()))
    }

    pub fn occurrences(&self, code_count: usize) -> Vec<Vec<Clause>> {
        let mut lists = vec![Vec::new(); code_count];
        for clause in self.clauses() {
            self.codes(clause).iter().for_each(|&code| lists[code as usize].push(clause));
        }
        lists
    }

    /// How many clauses came before it.
    pub fn index(&self, clause: Clause) -> u32 {
        self.word(clause, INDEX)
    }

    #[inline]
    pub fn codes(&self, clause: Clause) -> &[Code] {
        &self.words[clause.0 as usize + HEADER..][..self.word(clause, LEN) as usize]
    }

    #[inline]
    pub fn codes_mut(&mut self, clause: Clause) -> &mut [Code] {
        let len = self.word(clause, LEN) as usize;
        &mut self.words[clause.0 as usize + HEADER..][..len]
    }

    /// Whether it is in the formula at the current step.
    pub fn is_present(&self, clause: Clause) -> bool {
        self.word(clause, FLAGS) & PRESENT != 0
    }

    pub fn set_present(&mut self, clause: Clause, is_present: bool) {
        let flags = &mut self.words[clause.0 as usize + FLAGS];
        *flags = *flags & CORE | if is_present { PRESENT } else { 0 };
    }

    /// Whether the refutation depends on it.
    pub fn is_core(&self, clause: Clause) -> bool {
        self.word(clause, FLAGS) & CORE != 0
    }

    pub fn set_core(&mut self, clause: Clause) {
        self.words[clause.0 as usize + FLAGS] |= CORE;
    }

    #[inline]
    fn word(&self, clause: Clause, word: usize) -> u32 {
        self.words[clause.0 as usize + word]
    }
}
