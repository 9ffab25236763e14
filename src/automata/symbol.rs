//! Symbols and words.

use std::fmt;
use std::sync::Arc;

/// One letter of a word.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// A Unicode character.
    Char(char),
    /// A token of any other length.
    Name(Arc<str>),
    /// A bit vector, and how many of its bits are written, the highest first.
    Bits(u128, u32),
}

/// A single character is a [`Symbol::Char`], and anything else a [`Symbol::Name`].
impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        text.parse().map_or_else(|_| Self::Name(text.into()), Self::Char)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(c) => c.fmt(f),
            Self::Name(name) => f.pad(name),
            Self::Bits(value, width) => write!(f, "{value:0width$b}", width = *width as usize),
        }
    }
}

/// A sequence of symbols. It prints as its characters, or with spaces if some symbol is longer.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(Vec<Symbol>);

/// Each character is a symbol.
impl From<&str> for Word {
    fn from(text: &str) -> Self {
        text.chars().map(Symbol::Char).collect()
    }
}

impl FromIterator<Symbol> for Word {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        Self(symbols.into_iter().collect())
    }
}

impl std::ops::Deref for Word {
    type Target = [Symbol];

    fn deref(&self) -> &[Symbol] {
        &self.0
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap =
            if self.iter().all(|symbol| matches!(symbol, Symbol::Char(_))) { "" } else { " " };
        f.pad(&self.iter().map(Symbol::to_string).collect::<Vec<_>>().join(gap))
    }
}
