//! Truth values by name.

use std::cmp::Ordering;
use std::fmt;

/// A truth value for each variable of a formula. It prints as `p = true, q = false`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Valuation(Vec<(String, bool)>);

/// Orders names so that `p[2]` comes before `p[10]`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    fn pieces(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let pieces = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        pieces.map(|piece| {
            (if piece[0].is_ascii_digit() { b'0' } else { piece[0] }, piece.len(), piece)
        })
    }
    pieces(a).cmp(pieces(b))
}

impl Valuation {
    pub(super) fn new(mut values: Vec<(String, bool)>) -> Self {
        values.sort_by(|a, b| natural_order(&a.0, &b.0));
        Self(values)
    }

    /// The value of a variable, if the formula has it.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<bool> {
        let place = self.0.binary_search_by(|(other, _)| natural_order(other, name));
        place.ok().map(|place| self.0[place].1)
    }

    /// The names and values, in the order of [`Formula::variables`](super::Formula::variables).
    #[must_use]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        self.0.iter().map(|(name, value)| (&**name, *value))
    }
}

impl fmt::Display for Valuation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (name, value)) in self.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}
