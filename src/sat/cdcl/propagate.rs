//! Unit propagation with two watched literals (Moskewicz et al., 2001), blocking literals and a
//! saved search position (Gent, 2013). Most of the solver's time is spent here.
//!
//! Invariant, once all is propagated: if a watched literal is false, then its watch's blocker or
//! the clause's other watched literal is true, and was assigned at no higher level.

#![expect(unsafe_code, reason = "the hot loop of the solver")]

use super::arena::{Arena, Header};
use super::trail::{Assigned, Trail};
use super::watches::{List, Watch, Watches};
use super::{ClauseRef, Formula, Lit, Reason, VarTable};

/// A clause with every literal false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    pub fn lits<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Self::Binary(lits) => lits,
            Self::Long(clause) => arena.lits(*clause),
        }
    }
}

impl Formula {
    /// Propagates until nothing more follows, or a clause is false.
    pub fn propagate(&mut self) -> Option<Conflict> {
        self.propagate_without(ClauseRef::NONE)
    }

    /// Propagates as if `ignored` were not there.
    #[inline(never)]
    pub fn propagate_without(&mut self, ignored: ClauseRef) -> Option<Conflict> {
        self.propagate_among(ignored, |_| true)
    }

    /// Propagates above the root, but passes over clauses that would assign outside the `domain`. Until
    /// the levels are undone, the invariant holds only for the clauses that lie wholly inside it.
    #[inline(never)]
    pub(super) fn propagate_within(&mut self, domain: &VarTable<bool>) -> Option<Conflict> {
        debug_assert!(self.trail.level() > 0);
        let domain: &[bool] = domain;
        self.propagate_among(ClauseRef::NONE, |lit| domain[lit.var().index()])
    }

    #[inline]
    fn propagate_among(
        &mut self,
        ignored: ClauseRef,
        is_inside: impl Fn(Lit) -> bool + Copy,
    ) -> Option<Conflict> {
        let head = self.trail.head;
        let mut conflict = None;
        let mut overflow = std::mem::take(&mut self.unplaced_watches);
        while conflict.is_none() && self.trail.head < self.trail.len() {
            let mut propagator =
                Propagator::new(&mut self.trail, &mut self.watches, &mut self.arena);
            // SAFETY: the engine keeps the invariants listed on `Propagator`; `invariants` tests them.
            conflict = unsafe { propagator.run(ignored, is_inside, &mut overflow) };
            let Propagator { head, len, ticks, .. } = propagator;
            // SAFETY: the propagator wrote the literals up to `len`, within the reserved capacity.
            unsafe { self.trail.lits.set_len(len) };
            self.trail.head = head;
            self.stats.ticks += ticks;
            for (lit, watch) in overflow.drain(..) {
                self.watches.push_long(lit, watch.blocker, watch.clause);
            }
        }
        self.unplaced_watches = overflow;
        self.stats.propagations += (self.trail.head - head) as u64;
        conflict
    }
}

/// Raw views of the trail, the watches and the arena, for a stretch in which none reallocates.
///
/// PERF: with bounds checks and `Vec` bookkeeping in this loop, pointers are reloaded after every
/// store. Its methods rely on these invariants of the engine:
/// 1. every literal on the trail, in a watch or in a clause is below the tables' length;
/// 2. every list lies within the pool, and lists do not overlap;
/// 3. every watch names a clause of the arena that has the list's literal among its first two;
/// 4. a clause has three or more distinct variables, and `2 <= searched < len`;
/// 5. a variable is on the trail at most once, so the reserved capacity suffices.
struct Propagator {
    values: *mut i8,
    assigned: *mut Assigned,
    trail: *mut Lit,
    lists: *mut List,
    pool: *mut Watch,
    arena: *mut u32,
    level: u32,
    head: usize,
    len: usize,
    ticks: u64,
    lit_count: usize,
}

impl Propagator {
    #[inline]
    fn new(trail: &mut Trail, watches: &mut Watches, arena: &mut Arena) -> Self {
        trail.lits.reserve(trail.assigned.len() - trail.len());
        Self {
            values: trail.values.as_mut_ptr(),
            assigned: trail.assigned.as_mut_ptr(),
            trail: trail.lits.as_mut_ptr(),
            lists: watches.lists.as_mut_ptr(),
            pool: watches.pool.as_mut_ptr(),
            arena: arena.words.as_mut_ptr(),
            level: trail.level(),
            head: trail.head,
            len: trail.len(),
            ticks: 0,
            lit_count: trail.values.len(),
        }
    }

    /// Propagates to a fixpoint, a conflict, or the end of a list that left watches in `overflow`.
    #[inline]
    unsafe fn run(
        &mut self,
        ignored: ClauseRef,
        is_inside: impl Fn(Lit) -> bool + Copy,
        overflow: &mut Vec<(Lit, Watch)>,
    ) -> Option<Conflict> {
        while self.head < self.len && overflow.is_empty() {
            // SAFETY: `head` is below `len`; invariants 1 and 2.
            unsafe {
                let falsified = !*self.trail.add(self.head);
                self.head += 1;
                let list = *self.lists.add(falsified.index());
                self.ticks += 1 + u64::from(list.len / 16);
                let binaries = self.pool.add(list.start as usize).cast::<Lit>();
                for index in 0..list.binaries as usize {
                    let other = *binaries.add(index);
                    match self.value(other) {
                        1.. => {}
                        0 if !is_inside(other) => {}
                        0 => self.assign(other, Reason::binary(falsified)),
                        _ => return Some(Conflict::Binary([falsified, other])),
                    }
                }
                if let Some(clause) =
                    self.visit_longs(falsified, list, ignored, is_inside, overflow)
                {
                    return Some(Conflict::Long(clause));
                }
            }
        }
        None
    }

    /// Visits the long clauses that watch `falsified`, closing up the list as watches leave it.
    #[inline]
    unsafe fn visit_longs(
        &mut self,
        falsified: Lit,
        list: List,
        ignored: ClauseRef,
        is_inside: impl Fn(Lit) -> bool + Copy,
        overflow: &mut Vec<(Lit, Watch)>,
    ) -> Option<ClauseRef> {
        // SAFETY: `write <= read <= end` stay within the list (invariant 2), and clauses are read
        // within their length (3 and 4). A watch moves to a literal that is not false, so never
        // into the list being read.
        unsafe {
            let start = self.pool.add(list.start as usize);
            let end = start.add(list.len as usize);
            let mut read = start.add(list.binary_slots());
            let mut write = read;
            let mut conflict = None;
            while read != end {
                let Watch { blocker, clause } = *read;
                *write = *read;
                (read, write) = (read.add(1), write.add(1));
                if self.value(blocker) > 0 || !is_inside(blocker) {
                    continue;
                }
                self.ticks += 1;
                let header = self.arena.add(clause.offset()).cast::<Header>();
                let lits = header.add(1).cast::<Lit>();
                debug_assert!(*lits == falsified || *lits.add(1) == falsified);
                let other = falsified.partner_in(*lits.cast());
                let other_value = self.value(other);
                if other_value > 0 || !is_inside(other) {
                    (*write.sub(1)).blocker = other;
                } else if let Some(place) = self.find_not_false(header, lits) {
                    let replacement = *place;
                    (*lits, *lits.add(1), *place) = (other, replacement, falsified);
                    write = write.sub(1);
                    self.watch(replacement, Watch { blocker: other, clause }, overflow);
                } else if (*header).is_garbage() || clause == ignored {
                    // It takes no part: the proof has deleted it, or it is being tested.
                } else if other_value == 0 {
                    self.assign(other, Reason::long(clause));
                } else {
                    conflict = Some(clause);
                    let rest = end.offset_from_unsigned(read);
                    read.copy_to(write, rest);
                    write = write.add(rest);
                    break;
                }
            }
            (*self.lists.add(falsified.index())).len = write.offset_from_unsigned(start) as u32;
            conflict
        }
    }

    /// An unwatched literal that is not false, sought from where the last search ended.
    #[inline]
    unsafe fn find_not_false(&self, header: *mut Header, lits: *mut Lit) -> Option<*mut Lit> {
        // SAFETY: both ranges lie within the clause (invariant 4).
        unsafe {
            let (middle, len) = ((*header).searched as usize, (*header).len as usize);
            let is_not_false = |&index: &usize| self.value(*lits.add(index)) >= 0;
            let index =
                (middle..len).find(is_not_false).or_else(|| (2..middle).find(is_not_false))?;
            (*header).searched = index as u32;
            Some(lits.add(index))
        }
    }

    /// Appends to the list of `lit`; a full list would move the pool, so its watch has to wait.
    #[inline]
    unsafe fn watch(&mut self, lit: Lit, watch: Watch, overflow: &mut Vec<(Lit, Watch)>) {
        self.ticks += 1;
        // SAFETY: invariant 1 for the list, and 2 for a slot below its capacity.
        unsafe {
            let list = &mut *self.lists.add(lit.index());
            if list.len < list.capacity {
                *self.pool.add(list.start as usize + list.len as usize) = watch;
                list.len += 1;
            } else {
                postpone(overflow, lit, watch);
            }
        }
    }

    #[inline]
    unsafe fn value(&self, lit: Lit) -> i8 {
        debug_assert!(lit.index() < self.lit_count);
        // SAFETY: invariant 1.
        unsafe { *self.values.add(lit.index()) }
    }

    #[inline]
    unsafe fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(2 * self.len < self.lit_count);
        // SAFETY: invariants 1 and 2 for the tables and the pool, 5 for the trail.
        unsafe {
            prefetch(self.pool.add((*self.lists.add((!lit).index())).start as usize));
            *self.values.add(lit.index()) = 1;
            *self.values.add((!lit).index()) = -1;
            *self.assigned.add(lit.var().index()) =
                Assigned { level: self.level, position: self.len as u32, reason, marks: 0 };
            *self.trail.add(self.len) = lit;
        }
        self.len += 1;
        self.ticks += 1;
    }
}

#[cold]
#[inline(never)]
fn postpone(overflow: &mut Vec<(Lit, Watch)>, lit: Lit, watch: Watch) {
    overflow.push((lit, watch));
}

/// Asks for the cache line at `address` ahead of its use.
#[inline]
pub(super) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 processor has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch(address.cast(), _MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
