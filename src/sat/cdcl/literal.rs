//! The engine's own variables and literals, and tables indexed by them.
//!
//! They are dense, and renumbered as the formula shrinks. Their types differ from the user's
//! [`crate::cnf::Lit`], so that the two numberings cannot be mixed up.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Not};

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Lit(u32);

impl Var {
    /// A literal and a tag bit must fit 32 bits, with one code to spare.
    pub const LIMIT: usize = (1 << 30) - 1;

    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when the variable has `value`.
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }

    pub const fn positive(self) -> Lit {
        self.lit(true)
    }
}

impl Lit {
    pub const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub const fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ negate as u32)
    }

    /// The member of `pair` that is not `self`, found without a branch.
    pub const fn partner_in(self, pair: [Self; 2]) -> Self {
        Self(self.0 ^ pair[0].0 ^ pair[1].0)
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// What indexes a [`Table`].
pub trait Key: Copy {
    /// How many keys each variable has.
    const PER_VAR: usize;

    fn slot(self) -> usize;
}

impl Key for Var {
    const PER_VAR: usize = 1;

    fn slot(self) -> usize {
        self.index()
    }
}

impl Key for Lit {
    const PER_VAR: usize = 2;

    fn slot(self) -> usize {
        self.index()
    }
}

/// A vector with one item for each variable, or for each literal.
#[derive(Clone, Debug)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

pub type VarTable<T> = Table<Var, T>;
pub type LitTable<T> = Table<Lit, T>;
/// A set of literals.
pub type Marks = LitTable<bool>;

impl Marks {
    #[inline]
    pub fn set_all(&mut self, lits: &[Lit], mark: bool) {
        lits.iter().for_each(|&lit| self[lit] = mark);
    }
}

impl<K: Key, T: Copy> Table<K, T> {
    pub fn new(vars: usize, fill: T) -> Self {
        Self(vec![fill; vars * K::PER_VAR], PhantomData)
    }

    pub fn grow(&mut self, vars: usize, fill: T) {
        self.0.resize(vars * K::PER_VAR, fill);
    }

    /// Keeps only the items of the variables in `kept`, which must be in rising order.
    pub fn keep(&mut self, kept: &[Var]) {
        for (new, old) in kept.iter().enumerate() {
            for part in 0..K::PER_VAR {
                self.0[new * K::PER_VAR + part] = self.0[old.index() * K::PER_VAR + part];
            }
        }
        self.0.truncate(kept.len() * K::PER_VAR);
        self.0.shrink_to_fit();
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<K, T> FromIterator<T> for Table<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<K, T> DerefMut for Table<K, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    fn index(&self, key: K) -> &T {
        &self.0[key.slot()]
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    fn index_mut(&mut self, key: K) -> &mut T {
        &mut self.0[key.slot()]
    }
}

/// A list for each literal, all in one allocation: sized first, then filled.
pub struct Buckets<T> {
    spans: LitTable<Span>,
    items: Vec<T>,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
}

impl<T: Copy + Default> Buckets<T> {
    pub fn new(capacities: &LitTable<u32>) -> Self {
        let mut total = 0;
        let allot = |capacity: &u32| {
            let start = total;
            total += capacity;
            Span { start, end: start }
        };
        let spans = capacities.iter().map(allot).collect();
        Self { spans, items: vec![T::default(); total as usize] }
    }

    pub fn push(&mut self, lit: Lit, item: T) {
        let span = &mut self.spans[lit];
        self.items[span.end as usize] = item;
        span.end += 1;
    }
}

impl<T> Index<Lit> for Buckets<T> {
    type Output = [T];

    fn index(&self, lit: Lit) -> &[T] {
        let Span { start, end } = self.spans[lit];
        &self.items[start as usize..end as usize]
    }
}
