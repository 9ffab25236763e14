//! The counts of the components met so far. When it is full, the half that was used longer ago goes.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::cnf::Var;

/// What an entry takes besides its digits, in a table that has just doubled.
const ENTRY_BYTES: usize = 160;

pub(super) struct Entry {
    pub count: BigInt,
    /// The variable that it was split on.
    pub branch: Var,
    /// How many entries had been made when it was last used.
    used: u64,
}

impl Entry {
    fn bytes(&self) -> usize {
        ENTRY_BYTES + self.count.bits() as usize / 8
    }
}

#[derive(Default)]
pub(super) struct Cache {
    entries: FxHashMap<u128, Entry>,
    clock: u64,
    bytes: usize,
    max_bytes: usize,
}

impl Cache {
    pub fn new(max_bytes: usize) -> Self {
        Self { max_bytes, ..Self::default() }
    }

    pub fn get(&mut self, key: u128) -> Option<&Entry> {
        let entry = self.entries.get_mut(&key)?;
        entry.used = self.clock;
        Some(entry)
    }

    pub fn insert(&mut self, key: u128, count: BigInt, branch: Var) {
        self.clock += 1;
        let entry = Entry { count, branch, used: self.clock };
        self.bytes += entry.bytes();
        self.entries.insert(key, entry);
        if self.bytes > self.max_bytes {
            let mut times: Vec<_> = self.entries.values().map(|entry| entry.used).collect();
            let median = *times.select_nth_unstable(self.entries.len() / 2).1;
            self.entries.retain(|_, entry| entry.used > median);
            self.bytes = self.entries.values().map(Entry::bytes).sum();
        }
    }
}
