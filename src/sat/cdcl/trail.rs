//! The current assignment, in the order it was made, with each literal's level and reason.

use super::arena::Arena;
use super::variables::{PerVariable, Renumbering};
use super::{ClauseRef, Lit, LitTable, VarTable};

/// Why a literal is true, in one word: see [`Antecedent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason(u32);

/// A [`Reason`], unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Antecedent {
    /// A decision, or at the root a unit clause.
    None,
    /// The other, false, literal of a binary clause.
    Binary(Lit),
    Long(ClauseRef),
}

impl Reason {
    pub const NONE: Self = Self(u32::MAX);
    const BINARY: u32 = 1 << 31;

    pub fn binary(other: Lit) -> Self {
        Self(Self::BINARY | other.index() as u32)
    }

    pub fn long(clause: ClauseRef) -> Self {
        Self(clause.0)
    }

    #[inline]
    pub fn unpack(self) -> Antecedent {
        match self {
            Self(offset @ ..Self::BINARY) => Antecedent::Long(ClauseRef(offset)),
            Self::NONE => Antecedent::None,
            Self(tagged) => Antecedent::Binary(Lit::from_index((tagged ^ Self::BINARY) as usize)),
        }
    }

    /// The literals of the reason; those of a long one include the literal that it implies.
    #[inline]
    pub fn lits<'a>(self, arena: &'a Arena, room: &'a mut Lit) -> &'a [Lit] {
        match self.unpack() {
            Antecedent::Long(clause) => arena.lits(clause),
            Antecedent::Binary(other) => {
                *room = other;
                std::slice::from_ref(room)
            }
            Antecedent::None => &[],
        }
    }
}

/// All that conflict analysis asks of an assigned variable, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub struct Assigned {
    pub level: u32,
    /// Its index on the trail.
    pub position: u32,
    pub reason: Reason,
    /// Bits that an analysis sets, and clears before it returns.
    pub marks: u32,
}

impl Assigned {
    const UNSET: Self = Self { level: 0, position: 0, reason: Reason::NONE, marks: 0 };
}

#[derive(Clone, Default)]
pub struct Trail {
    /// 1 for a true literal, -1 for a false one, else 0.
    pub(super) values: LitTable<i8>,
    /// Meaningful for assigned variables only.
    pub(super) assigned: VarTable<Assigned>,
    pub(super) lits: Vec<Lit>,
    /// The literals before this index have been propagated.
    pub(super) head: usize,
    /// Where each level above the root starts.
    starts: Vec<u32>,
}

impl Trail {
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline]
    pub fn is_free(&self, lit: Lit) -> bool {
        self.values[lit] == 0
    }

    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assigned[lit.var()].level
    }

    pub fn position_of(&self, lit: Lit) -> usize {
        self.assigned[lit.var()].position as usize
    }

    pub fn reason_of(&self, lit: Lit) -> Reason {
        self.assigned[lit.var()].reason
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn len(&self) -> usize {
        self.lits.len()
    }

    /// How many literals are assigned at `level` or below.
    pub fn len_at(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.len(), |&start| start as usize)
    }

    /// The first literal of `level`, which must not be an empty level of a true assumption.
    pub fn decision(&self, level: u32) -> Lit {
        self.lits[self.len_at(level - 1)]
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.lits.len() as u32);
    }

    pub fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assign(lit, Reason::NONE);
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        assert!(self.is_free(lit));
        self.values[lit] = 1;
        self.values[!lit] = -1;
        let (level, position) = (self.level(), self.lits.len() as u32);
        self.assigned[lit.var()] = Assigned { level, position, reason, marks: 0 };
        self.lits.push(lit);
    }

    /// Unassigns everything above `level`, showing each literal to `undone`.
    #[inline]
    pub fn backtrack_with(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let kept = self.len_at(level);
        let (pairs, _) = self.values.as_chunks_mut::<2>();
        for lit in self.lits.drain(kept..) {
            pairs[lit.var().index()] = [0; 2];
            undone(lit);
        }
        self.starts.truncate(level as usize);
        self.head = self.head.min(kept);
    }
}

impl PerVariable for Trail {
    fn grow_to(&mut self, vars: usize) {
        self.values.grow_to(vars);
        self.assigned.grow(vars, Assigned::UNSET);
    }

    /// Only a fixed variable that is assumed stays assigned.
    fn renumber(&mut self, renumbering: &Renumbering) {
        debug_assert!(self.level() == 0 && self.head == self.len());
        let vars = renumbering.kept().len();
        self.values.renumber(renumbering);
        self.assigned = VarTable::new(vars, Assigned::UNSET);
        let lits = (0..2 * vars).map(Lit::from_index);
        self.lits = lits.filter(|&lit| self.is_true(lit)).collect();
        self.head = self.lits.len();
    }
}
