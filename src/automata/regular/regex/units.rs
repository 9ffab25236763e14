//! Patterns over UTF-16 code units, as JavaScript has them without the flag `u`.
//!
//! A surrogate is no character, so while such a pattern is built, each has a stand-in among the characters
//! beyond 16 bits, which are then otherwise unused. In the end, a high and a low one in a row become the
//! character that they encode.

use rustc_hash::FxHashMap;

use crate::automata::Class;
use crate::automata::regular::Nfa;
use crate::limits::{Limits, Stop};

const FIRST_SURROGATE: u32 = 0xD800;
/// How many high surrogates there are, and as many low ones follow them.
const HALF: u32 = 0x400;
const FIRST_ASTRAL: u32 = 0x1_0000;
const SHIFT: u32 = FIRST_ASTRAL - FIRST_SURROGATE;

/// The code units from `low` to `high`.
pub(super) fn range(low: u32, high: u32) -> Class {
    let last_surrogate = FIRST_SURROGATE + 2 * HALF - 1;
    let stand_ins =
        Class::of_codes(low.max(FIRST_SURROGATE) + SHIFT, high.min(last_surrogate) + SHIFT);
    Class::of_codes(low, high).union(&stand_ins)
}

pub(super) fn all() -> Class {
    range(0, FIRST_ASTRAL - 1)
}

/// The text with a character for each code unit.
pub(super) fn spelled(text: &str) -> String {
    let stand_in = |unit: u32| char::from_u32(unit).or_else(|| char::from_u32(unit + SHIFT));
    text.encode_utf16().filter_map(|unit| stand_in(unit.into())).collect()
}

/// The code unit that a character of a [`spelled`] text is.
pub(super) fn code(c: char) -> u32 {
    if u32::from(c) < FIRST_ASTRAL { c.into() } else { u32::from(c) - SHIFT }
}

/// The character that a high and a low surrogate encode, if they are such.
pub(super) fn joined(high: u32, low: u32) -> Option<u32> {
    let (high, low) =
        (high.checked_sub(FIRST_SURROGATE)?, low.checked_sub(FIRST_SURROGATE + HALF)?);
    (high < HALF && low < HALF).then(|| FIRST_ASTRAL + high * HALF + low)
}

/// The characters whose first unit is in one class, and whose second in the other.
fn pairs(first: &Class, second: &Class) -> Class {
    let highs = first.intersection(&range(FIRST_SURROGATE, FIRST_SURROGATE + HALF - 1));
    let lows = second.intersection(&range(FIRST_SURROGATE + HALF, FIRST_SURROGATE + 2 * HALF - 1));
    let mut borders = Vec::new();
    for high in highs.ranges().flatten() {
        for lows in lows.ranges() {
            let start = joined(high - SHIFT, lows.start - SHIFT).expect("they are surrogates");
            if borders.pop_if(|end| *end == start).is_none() {
                borders.push(start);
            }
            borders.push(start + lows.len() as u32);
        }
    }
    Class { borders, ..Class::default() }
}

/// The automaton of the words whose code units `nfa` accepts.
pub(super) fn to_characters(nfa: &Nfa, limits: &Limits) -> Result<Nfa, Stop> {
    let units = nfa.trim(limits)?;
    let mut nfa = Nfa { starts: units.starts.clone(), ..Nfa::new() };
    units.states().for_each(|_| _ = nfa.state(String::new()));
    nfa.accept(units.finals());
    let narrow = Class::of_codes(0, FIRST_ASTRAL - 1);
    let singles: Vec<_> =
        units.labels.iter().map(|label| nfa.label(label.intersection(&narrow))).collect();
    let (mut doubles, mut count) = (FxHashMap::default(), 0);
    for (from, first, middle) in units.all_edges() {
        let first = first.expect("a trimmed automaton has no empty-word move") as usize;
        nfa.edges[from as usize].push((Some(singles[first]), middle));
        for &(second, to) in &units.edges[middle as usize] {
            let double = *doubles.entry((first, second)).or_insert_with(|| {
                let class = pairs(&units.labels[first], &units.labels[second? as usize]);
                (!class.is_empty()).then(|| nfa.label(class))
            });
            nfa.edges[from as usize].extend(double.map(|label| (Some(label), to)));
            count += 1;
            limits.admit_edges(count / 4)?;
        }
    }
    Ok(nfa)
}
