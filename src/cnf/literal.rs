//! Variables and literals, as users number them.

use std::fmt;
use std::ops::Not;

/// A propositional variable. It prints as its DIMACS number, which is its index plus one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// How many variables there are: DIMACS numbers are 32-bit signed integers.
    pub const LIMIT: usize = i32::MAX as usize;

    /// The variable with this index, counted from 0.
    ///
    /// # Panics
    /// If `index` is not below [`Var::LIMIT`].
    #[must_use]
    pub const fn new(index: usize) -> Self {
        assert!(index < Self::LIMIT, "variable index out of range");
        Self(index as u32)
    }

    /// The index, counted from 0.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when this variable has `value`.
    #[must_use]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }

    /// The literal that is true when this variable is.
    #[must_use]
    pub const fn positive(self) -> Lit {
        self.lit(true)
    }

    /// The literal that is true when this variable is false.
    #[must_use]
    pub const fn negative(self) -> Lit {
        self.lit(false)
    }
}

/// A variable or its negation; `!` turns one into the other. It prints as in DIMACS.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    /// The literal that DIMACS writes as `number`.
    ///
    /// # Panics
    /// If `number` is 0 or `i32::MIN`. [`Lit::try_from_dimacs`] does not.
    #[must_use]
    pub const fn from_dimacs(number: i32) -> Self {
        Self::try_from_dimacs(number).expect("0 and i32::MIN are not DIMACS literals")
    }

    /// The literal that DIMACS writes as `number`; `None` for 0 and `i32::MIN`.
    #[must_use]
    pub const fn try_from_dimacs(number: i32) -> Option<Self> {
        if number == 0 || number == i32::MIN {
            return None;
        }
        Some(Var(number.unsigned_abs() - 1).lit(number > 0))
    }

    /// The number that DIMACS writes for this literal.
    #[must_use]
    pub const fn to_dimacs(self) -> i32 {
        let number = (self.var().0 + 1).cast_signed();
        if self.is_positive() { number } else { -number }
    }

    /// The variable.
    #[must_use]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether this is the variable itself, not its negation.
    #[must_use]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }

    /// Twice the variable's index, plus one if negated: an index for tables of literals.
    pub(crate) const fn code(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn from_code(code: usize) -> Self {
        debug_assert!(code / 2 < Var::LIMIT);
        Self(code as u32)
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.positive(), f)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_dimacs(), f)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Prints literals with spaces between them. A precision, as in `{:.8}`, bounds their number.
pub(crate) struct Spaced<'a>(pub(crate) &'a [Lit]);

impl fmt::Display for Spaced<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = f.precision().unwrap_or(usize::MAX);
        for (index, lit) in self.0.iter().take(shown).enumerate() {
            write!(f, "{}{lit}", if index == 0 { "" } else { " " })?;
        }
        f.write_str(if self.0.len() > shown { " ..." } else { "" })
    }
}
