//! For each literal, the clauses to visit when it becomes false.
//!
//! All lists share one pool of 8-byte slots. A list starts with its binary clauses, two to a slot,
//! each stored as just its other literal: they exist nowhere else. The watches of longer clauses
//! follow. A full list moves to the end of the pool, and [`Watches::pack`] closes the holes.
//!
//! Elimination uses the same lists with every literal of a clause watched, as occurrence lists.

use bytemuck::{Pod, Zeroable};

use super::variables::{PerVariable, Renumbering};
use super::{ClauseRef, Lit, LitTable};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Watch {
    /// Some other literal of the clause. If it is true, the clause need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

/// Invariant: `binary_slots() <= len <= capacity`, and `start + capacity` is within the pool.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct List {
    pub start: u32,
    pub binaries: u32,
    /// Slots in use, those of binary clauses included.
    pub len: u32,
    pub capacity: u32,
}

impl List {
    pub fn binary_slots(self) -> usize {
        self.binaries.div_ceil(2) as usize
    }

    fn first_long(self) -> usize {
        self.start as usize + self.binary_slots()
    }

    fn end(self) -> usize {
        (self.start + self.len) as usize
    }
}

#[derive(Clone, Default)]
pub struct Watches {
    pub(super) pool: Vec<Watch>,
    pub(super) lists: LitTable<List>,
    /// Twice the number of binary clauses.
    binary_ends: usize,
}

impl Watches {
    pub fn binary_count(&self) -> usize {
        self.binary_ends / 2
    }

    /// The other literals of the binary clauses with `lit`.
    #[inline]
    pub fn binaries(&self, lit: Lit) -> &[Lit] {
        let list = self.lists[lit];
        &bytemuck::cast_slice(&self.pool[list.start as usize..])[..list.binaries as usize]
    }

    pub fn binaries_mut(&mut self, lit: Lit) -> &mut [Lit] {
        let list = self.lists[lit];
        let slots = &mut self.pool[list.start as usize..];
        &mut bytemuck::cast_slice_mut(slots)[..list.binaries as usize]
    }

    /// Every binary clause, once.
    pub fn all_binaries(&self) -> impl Iterator<Item = [Lit; 2]> {
        (0..self.lists.len()).map(Lit::from_index).flat_map(|lit| {
            self.binaries(lit).iter().filter(move |&&other| lit < other).map(move |&b| [lit, b])
        })
    }

    #[inline]
    pub fn longs(&self, lit: Lit) -> &[Watch] {
        let list = self.lists[lit];
        &self.pool[list.first_long()..list.end()]
    }

    #[inline]
    pub fn push_long(&mut self, lit: Lit, blocker: Lit, clause: ClauseRef) {
        let slot = self.claim_slot(lit);
        self.pool[slot] = Watch { blocker, clause };
    }

    /// Watches the first two of `lits`.
    pub fn attach(&mut self, clause: ClauseRef, lits: &[Lit]) {
        self.push_long(lits[0], lits[1], clause);
        self.push_long(lits[1], lits[0], clause);
    }

    /// Undoes [`attach`](Self::attach).
    pub fn detach(&mut self, clause: ClauseRef, lits: &[Lit]) {
        for &lit in &lits[..2] {
            self.retain_longs(lit, |watch| watch.clause != clause);
        }
    }

    pub fn add_binary(&mut self, [a, b]: [Lit; 2]) {
        for (lit, other) in [(a, b), (b, a)] {
            if self.lists[lit].binaries.is_multiple_of(2) {
                // The binary clauses need another slot, and the first long watch makes way.
                let slot = self.claim_slot(lit);
                self.pool[slot] = self.pool[self.lists[lit].first_long()];
            }
            self.lists[lit].binaries += 1;
            *self.binaries_mut(lit).last_mut().expect("one was just added") = other;
        }
        self.binary_ends += 2;
    }

    /// Removes one copy of a binary clause.
    pub fn remove_binary(&mut self, [a, b]: [Lit; 2]) {
        for (lit, other) in [(a, b), (b, a)] {
            let binaries = self.binaries_mut(lit);
            let last = binaries.len() - 1;
            let index = binaries.iter().rposition(|&found| found == other);
            binaries.swap(index.expect("a binary clause is in both lists"), last);
            self.truncate_binaries(lit, last);
        }
    }

    /// Filters the binary clauses under `lit` alone: the caller sees to their other halves.
    #[inline]
    pub fn retain_binaries(&mut self, lit: Lit, mut keep: impl FnMut(Lit) -> bool) {
        let binaries = self.binaries_mut(lit);
        let mut kept = 0;
        for index in 0..binaries.len() {
            binaries[kept] = binaries[index];
            kept += usize::from(keep(binaries[index]));
        }
        if kept < binaries.len() {
            self.truncate_binaries(lit, kept);
        }
    }

    #[inline]
    pub fn retain_longs(&mut self, lit: Lit, mut keep: impl FnMut(Watch) -> bool) {
        let list = &mut self.lists[lit];
        let watches = &mut self.pool[list.first_long()..list.end()];
        let mut kept = 0;
        for index in 0..watches.len() {
            watches[kept] = watches[index];
            kept += usize::from(keep(watches[index]));
        }
        list.len -= (watches.len() - kept) as u32;
    }

    /// Drops the watches of all long clauses from `start` on.
    pub fn detach_from(&mut self, start: ClauseRef) {
        if start == ClauseRef::FIRST {
            self.lists.iter_mut().for_each(|list| list.len = list.binary_slots() as u32);
        } else {
            for lit in (0..self.lists.len()).map(Lit::from_index) {
                self.retain_longs(lit, |watch| watch.clause < start);
            }
        }
    }

    /// Lays the lists out afresh, in order and without holes, each with room for `extra` more
    /// slots and a little to grow.
    pub fn pack(&mut self, extra: &LitTable<u32>) {
        let room = |list: &List, extra: u32| (list.len + extra) + (list.len + extra).div_ceil(4);
        let total = self.lists.iter().zip(extra.iter()).map(|(list, &extra)| room(list, extra));
        let total = total.map(|slots| slots as usize).sum();
        // Going through a tight copy keeps the peak well below that of two whole pools.
        let mut live = Vec::with_capacity(self.lists.iter().map(|list| list.len as usize).sum());
        for list in self.lists.iter() {
            live.extend_from_slice(&self.pool[list.start as usize..list.end()]);
        }
        self.pool.resize(total, Watch::zeroed());
        if self.pool.capacity() > 4 * total {
            self.pool.shrink_to(2 * total);
        }
        let (mut start, mut rest) = (0, &live[..]);
        for (list, &extra) in self.lists.iter_mut().zip(extra.iter()) {
            (list.start, list.capacity) = (start, room(list, extra));
            let slots = rest.split_off(..list.len as usize).expect("every list was copied");
            self.pool[start as usize..list.end()].copy_from_slice(slots);
            start += list.capacity;
        }
    }

    fn truncate_binaries(&mut self, lit: Lit, count: usize) {
        let list = &mut self.lists[lit];
        let old = *list;
        self.binary_ends -= old.binaries as usize - count;
        list.binaries = count as u32;
        let freed = old.binary_slots() - list.binary_slots();
        // The last long watches fill the freed slots; their order does not matter.
        let moved = freed.min(old.end() - old.first_long());
        self.pool.copy_within(old.end() - moved..old.end(), list.first_long());
        list.len -= freed as u32;
    }

    /// Lengthens the list of `lit` by one slot, and gives that slot's place in the pool.
    #[inline]
    fn claim_slot(&mut self, lit: Lit) -> usize {
        if self.lists[lit].len == self.lists[lit].capacity {
            self.relocate(lit);
        }
        self.lists[lit].len += 1;
        self.lists[lit].end() - 1
    }

    #[cold]
    fn relocate(&mut self, lit: Lit) {
        let list = &mut self.lists[lit];
        let (start, capacity) = (self.pool.len(), 2 * list.len as usize + 2);
        assert!(u32::try_from(start + capacity).is_ok(), "the watch pool is full");
        self.pool.extend_from_within(list.start as usize..list.end());
        self.pool.resize(start + capacity, Watch::zeroed());
        (list.start, list.capacity) = (start as u32, capacity as u32);
    }
}

impl PerVariable for Watches {
    fn grow_to(&mut self, vars: usize) {
        self.lists.grow_to(vars);
    }

    /// No long clause may be watched.
    fn renumber(&mut self, renumbering: &Renumbering) {
        self.lists.renumber(renumbering);
        for lit in (0..self.lists.len()).map(Lit::from_index) {
            renumbering.rename(self.binaries_mut(lit));
        }
    }
}
