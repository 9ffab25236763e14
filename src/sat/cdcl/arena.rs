//! Clauses of three or more literals, end to end in one vector of 32-bit words.
//!
//! A clause is a three-word [`Header`] and its literals, of which the first two are watched. A
//! clause shrinks in place and leaves zero words behind; no header starts with zero, so the arena
//! can still be walked.

use bytemuck::{Pod, Zeroable};

use super::Lit;

/// The offset of a clause. It is valid until the next collection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub struct ClauseRef(pub(super) u32);

impl ClauseRef {
    pub const FIRST: Self = Self(0);
    /// Beyond every clause.
    pub const NONE: Self = Self(u32::MAX);

    pub const fn offset(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    flags: u8,
    /// How many more reductions it counts as recently used.
    pub used: u8,
    /// For a learned clause, its LBD: the fewest decision levels it has been seen to span.
    pub glue: u16,
    /// Where the last search for a new watch ended: from 2 to below `len`.
    pub(super) searched: u32,
    pub(super) len: u32,
}

impl Header {
    pub const WORDS: usize = 3;
    pub const JUST_USED: u8 = 31;

    const PRESENT: u8 = 1;
    const LEARNED: u8 = 2;
    const GARBAGE: u8 = 4;
    const TRIED: u8 = 8;

    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether the formula means the same without this clause.
    pub fn is_learned(&self) -> bool {
        self.flags & Self::LEARNED != 0
    }

    pub fn is_garbage(&self) -> bool {
        self.flags & Self::GARBAGE != 0
    }

    /// Whether a pass has tried it in its current cycle through all clauses.
    pub fn is_tried(&self) -> bool {
        self.flags & Self::TRIED != 0
    }

    pub fn set_tried(&mut self, is_tried: bool) {
        self.flags = self.flags & !Self::TRIED | if is_tried { Self::TRIED } else { 0 };
    }
}

#[derive(Clone)]
pub struct Arena {
    pub(super) words: Vec<u32>,
    /// No learned clause lies before this.
    first_learned: ClauseRef,
    irredundant: usize,
    learned: usize,
}

impl Default for Arena {
    fn default() -> Self {
        Self { words: Vec::new(), first_learned: ClauseRef::NONE, irredundant: 0, learned: 0 }
    }
}

/// A walk over the live clauses that borrows nothing, so that they can change on the way.
pub struct Cursor(usize);

impl Cursor {
    #[inline]
    pub fn next(&mut self, arena: &Arena) -> Option<ClauseRef> {
        loop {
            while *arena.words.get(self.0)? == 0 {
                self.0 += 1;
            }
            let clause = ClauseRef(self.0 as u32);
            let header = arena.header(clause);
            self.0 += Header::WORDS + header.len();
            if !header.is_garbage() {
                return Some(clause);
            }
        }
    }
}

impl ClauseRef {
    /// A walk from this clause on.
    pub fn onwards(self) -> Cursor {
        Cursor(self.offset())
    }
}

impl Arena {
    /// Offsets take 31 bits. The engine gives up a little earlier, between steps.
    const CAPACITY: usize = 1 << 31;
    const NEARLY_FULL: usize = Self::CAPACITY / 8 * 7;

    pub fn has_room_for(&self, lits: usize) -> bool {
        self.words.len() + lits < Self::NEARLY_FULL
    }

    /// Stores a clause: a learned one if it has a glue.
    pub fn push(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        assert!(lits.len() > 2 && self.words.len() < Self::CAPACITY);
        let clause = self.end();
        let header = Header {
            flags: Header::PRESENT | if glue.is_some() { Header::LEARNED } else { 0 },
            used: Header::JUST_USED,
            glue: glue.unwrap_or(0).min(u16::MAX.into()) as u16,
            searched: 2,
            len: lits.len() as u32,
        };
        self.words.extend(bytemuck::cast::<_, [u32; Header::WORDS]>(header));
        self.words.extend_from_slice(bytemuck::cast_slice(lits));
        if glue.is_some() {
            self.first_learned = self.first_learned.min(clause);
            self.learned += 1;
        } else {
            self.irredundant += 1;
        }
        clause
    }

    #[inline]
    pub fn header(&self, clause: ClauseRef) -> &Header {
        &bytemuck::cast_slice(&self.words[clause.offset()..][..Header::WORDS])[0]
    }

    #[inline]
    pub fn header_mut(&mut self, clause: ClauseRef) -> &mut Header {
        &mut bytemuck::cast_slice_mut(&mut self.words[clause.offset()..][..Header::WORDS])[0]
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let len = self.header(clause).len();
        bytemuck::cast_slice(&self.words[clause.offset() + Header::WORDS..][..len])
    }

    #[inline]
    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let len = self.header(clause).len();
        bytemuck::cast_slice_mut(&mut self.words[clause.offset() + Header::WORDS..][..len])
    }

    /// Overwrites a clause with one that is no longer.
    pub fn replace(&mut self, clause: ClauseRef, lits: &[Lit]) {
        assert!(lits.len() > 2);
        let (kept, freed) = self.lits_mut(clause).split_at_mut(lits.len());
        kept.copy_from_slice(lits);
        freed.fill(Lit::zeroed());
        let header = self.header_mut(clause);
        (header.len, header.searched) = (lits.len() as u32, 2);
        header.glue = u32::from(header.glue).min(header.len - 1) as u16;
    }

    pub fn mark_garbage(&mut self, clause: ClauseRef) {
        let header = self.header_mut(clause);
        debug_assert!(!header.is_garbage());
        header.flags |= Header::GARBAGE;
        if header.is_learned() {
            self.learned -= 1;
        } else {
            self.irredundant -= 1;
        }
    }

    /// Makes a learned clause part of the formula, as when it replaces a clause that was.
    pub fn make_irredundant(&mut self, clause: ClauseRef) {
        debug_assert!(self.header(clause).is_learned());
        self.header_mut(clause).flags &= !Header::LEARNED;
        self.learned -= 1;
        self.irredundant += 1;
    }

    pub fn irredundant_count(&self) -> usize {
        self.irredundant
    }

    pub fn learned_count(&self) -> usize {
        self.learned
    }

    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    pub fn first_learned(&self) -> ClauseRef {
        self.first_learned.min(self.end())
    }

    /// The live clauses from `start` on.
    pub fn clauses_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let mut cursor = start.onwards();
        std::iter::from_fn(move || cursor.next(self))
    }

    pub fn irredundant(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses_from(ClauseRef::FIRST).filter(|&clause| !self.header(clause).is_learned())
    }

    /// Closes the gaps from `start` on, and puts the learned clauses there last. A reduction then has
    /// only the tail of the arena to collect.
    pub fn sweep(&mut self, start: ClauseRef) {
        let is_irredundant = |&clause: &ClauseRef| !self.header(clause).is_learned();
        let last_irredundant = self.clauses_from(start).filter(is_irredundant).last();
        let mut cursor = start.onwards();
        let mut end = start.offset();
        let mut overtaken = Vec::new();
        let mut learned_start = end;
        while let Some(clause) = cursor.next(self) {
            let words = clause.offset()..cursor.0;
            if self.header(clause).is_learned() && Some(clause) < last_irredundant {
                // It waits outside until the last irredundant clause has moved down.
                overtaken.extend_from_slice(&self.words[words]);
                continue;
            }
            self.words.copy_within(words.clone(), end);
            end += words.len();
            if Some(clause) == last_irredundant {
                learned_start = end;
                self.words[end..][..overtaken.len()].copy_from_slice(&overtaken);
                end += overtaken.len();
            }
        }
        self.words.truncate(end);
        if self.words.capacity() > 4 * end {
            self.words.shrink_to(2 * end);
        }
        if self.first_learned >= start {
            self.first_learned = ClauseRef(learned_start as u32);
        }
        if self.first_learned >= self.end() {
            self.first_learned = ClauseRef::NONE;
        }
    }
}
