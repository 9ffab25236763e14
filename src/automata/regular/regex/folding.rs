//! Which characters are the same when case is ignored. Each dialect has its own answer.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::automata::{Class, Symbol};

/// No later character has a case.
const LAST_CASED: char = '\u{1E943}';

#[derive(Clone, Copy)]
pub(in crate::automata) enum Folding {
    Ascii,
    /// Unicode's simple case folding: JavaScript with `u` or `v`.
    Simple,
    /// The same capital, if that is one code unit, and ASCII only if the character is: other JavaScript.
    Capital,
    /// The same capitals of the small letter: Python.
    CapitalOfSmall,
}

/// The sets of several characters that have one `key`.
fn groups<K: Ord>(last: char, key: impl Fn(char) -> K) -> Vec<Vec<char>> {
    let has_case = |&c: &char| c.to_uppercase().ne([c]) || c.to_lowercase().ne([c]);
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    ('\0'..=last).filter(has_case).for_each(|c| groups.entry(key(c)).or_default().push(c));
    groups.into_values().filter(|group| group.len() > 1).collect()
}

static ASCII: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| groups('z', |c| c.to_ascii_uppercase()));

static CAPITAL: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    groups('\u{FFFF}', |c| match c.to_uppercase().collect::<Vec<_>>()[..] {
        [capital] if c.is_ascii() || !capital.is_ascii() => capital,
        _ => c,
    })
});

static CAPITAL_OF_SMALL: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    groups(LAST_CASED, |c| {
        c.to_lowercase().take(1).flat_map(char::to_uppercase).collect::<String>()
    })
});

impl Folding {
    /// The characters of the class, and all that are the same as one of them.
    pub fn close(self, class: &Class) -> Class {
        let groups = match self {
            Self::Simple => {
                let range = |range: std::ops::Range<u32>| {
                    let [first, last] = [range.start, range.end - 1].map(char::from_u32);
                    Some(ClassUnicodeRange::new(first?, last?))
                };
                let mut folded = ClassUnicode::new(class.ranges().filter_map(range));
                folded.case_fold_simple();
                return Class::of_unicode(&folded);
            }
            Self::Ascii => &ASCII,
            Self::Capital => &CAPITAL,
            Self::CapitalOfSmall => &CAPITAL_OF_SMALL,
        };
        let is_met = |group: &&Vec<char>| group.iter().any(|&c| class.contains(&Symbol::Char(c)));
        class.union(&groups.iter().filter(is_met).flatten().map(|&c| Symbol::Char(c)).collect())
    }
}
