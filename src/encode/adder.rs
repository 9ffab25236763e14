//! A weighted sum as a binary number, by a network of adders (Warners, 1998).
//!
//! rustsat has one too, but it takes memory in proportion to the bound, and defines its bits in one
//! direction only, so that even known inputs leave a search to do.

use std::collections::VecDeque;

use super::gates::{and, if_then_else, or, xor};
use crate::cnf::{ClauseSink, Lit};

/// The bits of the sum, lowest first; `None` for one that is always 0.
pub(super) fn sum_bits(sink: &mut impl ClauseSink, terms: &[(u64, Lit)]) -> Vec<Option<Lit>> {
    let mut carries = VecDeque::new();
    let bit = |place: u32| {
        let mut column = std::mem::take(&mut carries);
        column.extend(terms.iter().filter(|term| term.0 >> place & 1 == 1).map(|term| term.1));
        loop {
            let a = column.pop_front()?;
            let Some(b) = column.pop_front() else { return Some(a) };
            let odd = xor(sink, a, b);
            let (sum, carry) = match column.pop_front() {
                Some(c) => (xor(sink, odd, c), if_then_else(sink, odd, c, a)),
                None => (odd, and(sink, &[a, b])),
            };
            column.push_back(sum);
            carries.push_back(carry);
        }
    };
    (0..u64::BITS).map(bit).collect()
}

/// A literal that is true if the number is above `bound`; `None` if it cannot be.
pub(super) fn exceeds(sink: &mut impl ClauseSink, bits: &[Option<Lit>], bound: u64) -> Option<Lit> {
    (0..).zip(bits).fold(None, |so_far: Option<Lit>, (place, &bit)| {
        match (bound >> place & 1 == 1, bit.zip(so_far)) {
            (true, both) => both.map(|(a, b)| and(sink, &[a, b])),
            (false, Some((a, b))) => Some(or(sink, &[a, b])),
            (false, None) => bit.or(so_far),
        }
    })
}
