//! The clauses under the current assignment, and the interface through which passes work on them.
//!
//! A pass reads clauses and values freely. It changes them only by the public methods here and in these
//! files, which keep the watches, the proof and the flags in step:
//!
//! - `clauses`: deriving, rewriting and deleting clauses;
//! - `collect` and `occurrences`: taking the watches off, and occurrence lists in their place;
//! - `extension`: removing a variable; `variables`: adding one;
//! - `effort`: counting work, and when to stop.

use super::analyze::SEEN;
use super::arena::Arena;
use super::collect::RootUnits;
use super::extension::Extension;
use super::import::Importer;
use super::learned::Learned;
use super::names::Names;
use super::share::Sharing;
use super::trail::Trail;
use super::watches::{Watch, Watches};
use super::{Lit, LitTable, Marks, ProofLog, Reason, Var, VarTable};
use crate::limits::Monitor;
use crate::sat::tuning::Tuning;
use crate::sat::{Options, Statistics, Technique};

/// What is known of a variable besides its value.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "the flags are independent")]
pub struct Flags {
    /// Never to be removed, because the user keeps coming back to it.
    pub frozen: bool,
    /// Eliminated or substituted: in no clause, and gone at the next compaction.
    pub removed: bool,
    /// It has lost an irredundant clause since a pass last took note of that.
    pub has_lost: bool,
    /// The same for gaining one.
    pub has_gained: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self { frozen: false, removed: false, has_lost: true, has_gained: true }
    }
}

/// A bit that a pass keeps for each literal from one run to the next, whatever the renumbering.
#[derive(Clone, Copy)]
pub struct Note(pub u8);

/// What the user has said of later calls. Each promise includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    #[default]
    Nothing,
    /// Every variable has been named, so those above are free for the definitions of a proof.
    NoNewVars,
    /// No clause or assumption will follow, so what elimination removes is never needed back.
    LastCall,
}

/// A generator that is seeded even by default.
#[derive(Clone)]
pub(super) struct Random(pub fastrand::Rng);

impl Default for Random {
    fn default() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }
}

#[derive(Clone, Default)]
pub struct Formula {
    pub stats: Statistics,
    pub(super) options: Options,
    pub(super) monitor: Monitor,
    pub(super) random: Random,
    /// The ticks spent on anything but search.
    pub(super) ticks_aside: u64,

    /// The empty clause has been derived.
    pub(super) is_refuted: bool,
    /// A clause was dropped for lack of room, so no answer can be given any more.
    pub(super) has_overflowed: bool,
    pub(super) promise: Promise,

    pub(super) names: Names,
    pub(super) flags: VarTable<Flags>,
    pub(super) notes: LitTable<u8>,
    pub(super) arena: Arena,
    pub(super) watches: Watches,
    pub(super) learned: Learned,
    pub(super) extension: Extension,
    pub(super) trail: Trail,
    pub(super) roots: RootUnits,

    pub(super) proof: ProofLog,
    pub(super) sharing: Sharing,

    /// Scratch space: all false, or empty, between uses.
    pub(super) marks: Marks,
    pub(super) importer: Importer,
    pub(super) unplaced_watches: Vec<(Lit, Watch)>,
    traced: Vec<Var>,
    #[cfg(test)]
    pub known_model: super::KnownModel,
}

impl Formula {
    pub(super) fn new(options: Options) -> Self {
        let random = Random(fastrand::Rng::with_seed(options.seed));
        Self { options, random, ..Self::default() }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    #[inline]
    pub(in crate::sat) fn tuning(&self) -> &Tuning {
        &self.options.tuning
    }

    pub fn uses(&self, technique: Technique) -> bool {
        self.options.uses(technique)
    }

    pub fn random(&mut self) -> &mut fastrand::Rng {
        &mut self.random.0
    }

    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    pub fn promise(&mut self, promise: Promise) {
        self.promise = self.promise.max(promise);
    }

    pub fn is_last_call(&self) -> bool {
        self.promise == Promise::LastCall
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    #[inline]
    pub fn watches(&self) -> &Watches {
        &self.watches
    }

    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    pub fn has_proof(&self) -> bool {
        self.proof.is_on()
    }

    /// For steps that are no clauses of the formula, in the user's variables.
    pub fn proof(&mut self) -> &mut ProofLog {
        &mut self.proof
    }

    /// The binary and the longer irredundant clauses.
    pub fn clause_count(&self) -> usize {
        self.arena.irredundant_count() + self.watches.binary_count()
    }

    #[inline]
    pub fn var_count(&self) -> usize {
        self.flags.len()
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.var_count()).map(Var::new)
    }

    pub fn lits(&self) -> impl DoubleEndedIterator<Item = Lit> + use<> {
        (0..2 * self.var_count()).map(Lit::from_index)
    }

    /// Whether `var` is unassigned and still in the formula.
    #[inline]
    pub fn is_open(&self, var: Var) -> bool {
        self.trail.is_free(var.positive()) && !self.flags[var].removed
    }

    #[inline]
    pub fn flags(&self, var: Var) -> Flags {
        self.flags[var]
    }

    pub fn set_has_lost(&mut self, var: Var, has_lost: bool) {
        self.flags[var].has_lost = has_lost;
    }

    pub fn forget_gains(&mut self) {
        self.flags.iter_mut().for_each(|flags| flags.has_gained = false);
    }

    #[inline]
    pub fn has_note(&self, lit: Lit, note: Note) -> bool {
        self.notes[lit] & note.0 != 0
    }

    #[inline]
    pub fn set_note(&mut self, lit: Lit, note: Note) {
        self.notes[lit] |= note.0;
    }

    pub fn clear_notes(&mut self, note: Note) {
        self.notes.iter_mut().for_each(|notes| *notes &= !note.0);
    }

    /// Opens a level with `lit` true. The search's heuristics are not told, so [`retract`](Self::retract)
    /// must undo it, unless it leads to a model.
    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        self.trail.decide(lit);
    }

    /// Makes `lit` true because of its binary clause with the false literal `other`.
    #[inline]
    pub fn imply(&mut self, lit: Lit, other: Lit) {
        debug_assert!(self.trail.is_false(other));
        self.trail.assign(lit, Reason::binary(other));
    }

    /// Unassigns everything above `level`, and leaves the search's heuristics untouched.
    #[inline]
    pub fn retract(&mut self, level: u32) {
        self.trail.backtrack_with(level, |_| {});
    }

    /// Follows reasons back from `lits`, and shows `visit` each true literal reached, with its
    /// reason. Those without one are the decisions that force `lits` to their values.
    pub fn trace_back(&mut self, lits: &[Lit], mut visit: impl FnMut(&Self, Lit, Reason)) {
        let reach = |trail: &mut Trail, traced: &mut Vec<Var>, lits: &[Lit]| {
            for lit in lits {
                let assigned = &mut trail.assigned[lit.var()];
                if assigned.marks == 0 && assigned.level > 0 {
                    assigned.marks = SEEN;
                    traced.push(lit.var());
                }
            }
        };
        reach(&mut self.trail, &mut self.traced, lits);
        let (mut next, mut room) = (0, Lit::default());
        while let Some(&var) = self.traced.get(next) {
            next += 1;
            let reason = self.trail.assigned[var].reason;
            visit(self, var.lit(self.trail.is_true(var.positive())), reason);
            reach(&mut self.trail, &mut self.traced, reason.lits(&self.arena, &mut room));
        }
        self.stats.ticks += next as u64;
        for var in self.traced.drain(..) {
            self.trail.assigned[var].marks = 0;
        }
    }
}
