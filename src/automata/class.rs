//! Sets of symbols, which label edges and make up alphabets, however many symbols they have.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use biodivine_lib_bdd::Bdd;
use num_bigint::BigUint;
use regex_syntax::hir::ClassUnicode;

use super::sheet::Item;
use super::{Symbol, Word, bits, signs};
use crate::input::Diagnostic;

const SURROGATES: Range<u32> = 0xD800..0xE000;
const CODE_POINTS: u32 = 0x11_0000;

/// A set of symbols: an alphabet, or the label of an edge. It may be far too large to list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Class {
    /// The code points at which membership changes, starting outside.
    pub(super) borders: Vec<u32>,
    pub(super) names: BTreeSet<Arc<str>>,
    /// `None` if it has no bit vector.
    pub(super) vectors: Option<Bdd>,
    /// The bits that its vectors are made of.
    pub(super) used: u128,
}

impl Class {
    /// The set of one symbol.
    #[must_use]
    pub fn of(symbol: &Symbol) -> Self {
        match symbol {
            &Symbol::Char(c) => Self::range(c, c),
            Symbol::Name(name) => Self { names: [name.clone()].into(), ..Self::default() },
            &Symbol::Bits(value, width) => {
                let used = u128::MAX >> (u128::BITS - width.clamp(1, u128::BITS));
                Self::of_vectors(bits::only(value, used), used)
            }
        }
    }

    /// The characters from `low` to `high`.
    #[must_use]
    pub fn range(low: char, high: char) -> Self {
        let (low, end) = (u32::from(low), u32::from(high) + 1);
        let gap = (low < SURROGATES.start && end > SURROGATES.end)
            .then_some([SURROGATES.start, SURROGATES.end]);
        let borders = [low].into_iter().chain(gap.into_iter().flatten()).chain([end]);
        Self { borders: borders.filter(|_| low < end).collect(), ..Self::default() }
    }

    /// The characters whose codes are from `low` to `high`. Surrogates are none.
    pub(super) fn of_codes(low: u32, high: u32) -> Self {
        let end = high.saturating_add(1).min(CODE_POINTS);
        let borders = if low < end { vec![low, end] } else { Vec::new() };
        Self { borders, ..Self::default() }.intersection(&Self::unicode())
    }

    pub(crate) fn unicode() -> Self {
        Self::range('\0', char::MAX)
    }

    pub(super) fn of_unicode(class: &ClassUnicode) -> Self {
        let borders =
            class.iter().flat_map(|range| Self::range(range.start(), range.end()).borders);
        Self { borders: borders.collect(), ..Self::default() }
    }

    pub(super) fn of_vectors(set: Bdd, used: u128) -> Self {
        Self { vectors: (!set.is_false()).then_some(set), used, ..Self::default() }
    }

    /// The union, built by halves so that many small classes do not take quadratic time.
    pub(crate) fn any_of(classes: impl IntoIterator<Item = Self>) -> Self {
        let mut layer: Vec<_> = classes.into_iter().collect();
        while layer.len() > 1 {
            layer = layer.chunks(2).map(|pair| pair[0].union(&pair[pair.len() - 1])).collect();
        }
        layer.pop().unwrap_or_default()
    }

    /// Reads characters in a row, words with spaces or commas between them, or a class as `[a-z]`.
    pub(crate) fn listed(text: &str) -> Result<Self, String> {
        if text.len() > 4 && text.starts_with('[') && text.ends_with(']') {
            return super::regular::everyday_class(text);
        }
        let words: Vec<_> = text.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let symbols = if words.len() > 1 {
            words.into_iter().map(Symbol::from).collect()
        } else {
            Word::from(text)
        };
        Ok(Self::any_of(symbols.iter().map(Self::of)))
    }

    /// Whether it has no symbol.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.borders.is_empty() && self.is_textual()
    }

    /// Whether it has nothing but characters.
    pub(crate) fn is_textual(&self) -> bool {
        self.names.is_empty() && self.vectors.is_none()
    }

    /// Whether it has the symbol.
    #[must_use]
    pub fn contains(&self, symbol: &Symbol) -> bool {
        match symbol {
            &Symbol::Char(c) => self.borders.partition_point(|&border| border <= c.into()) % 2 == 1,
            Symbol::Name(name) => self.names.contains(name),
            &Symbol::Bits(value, _) => {
                self.vectors.as_ref().is_some_and(|set| bits::contains(set, value))
            }
        }
    }

    /// The symbols of either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self { names: &self.names | &other.names, ..self.combine(other, |a, b| a || b, Bdd::or) }
    }

    /// The union in place, in a time that does not grow with the names that it has already.
    pub(crate) fn include(&mut self, other: &Self) {
        let mut names = std::mem::take(&mut self.names);
        names.extend(other.names.iter().cloned());
        *self = Self { names, ..self.combine(other, |a, b| a || b, Bdd::or) };
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self { names: &self.names & &other.names, ..self.combine(other, |a, b| a && b, Bdd::and) }
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        Self {
            names: &self.names - &other.names,
            ..self.combine(other, |a, b| a && !b, Bdd::and_not)
        }
    }

    /// Combines the characters and the bit vectors, and leaves the names out.
    fn combine(
        &self,
        other: &Self,
        keeps: fn(bool, bool) -> bool,
        apply: fn(&Bdd, &Bdd) -> Bdd,
    ) -> Self {
        let mut points = [&self.borders[..], &other.borders].concat();
        points.sort_unstable();
        let has =
            |class: &Self, point: u32| class.borders.partition_point(|&b| b <= point) % 2 == 1;
        let mut is_inside = false;
        points.retain(|&point| {
            let now = keeps(has(self, point), has(other, point));
            std::mem::replace(&mut is_inside, now) != now
        });
        let vectors = match (&self.vectors, &other.vectors) {
            (Some(a), Some(b)) => Some(apply(a, b)).filter(|set| !set.is_false()),
            (a, b) => a.clone().or(b.clone()).filter(|_| keeps(a.is_some(), b.is_some())),
        };
        Self { borders: points, names: BTreeSet::new(), vectors, used: self.used | other.used }
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<u32>> + Clone {
        self.borders.chunks(2).map(|pair| pair[0]..pair[1])
    }

    pub(crate) fn size(&self) -> BigUint {
        let listed = self.ranges().map(|range| range.len()).sum::<usize>() + self.names.len();
        self.vectors.iter().map(|set| bits::count(set, self.used)).sum::<BigUint>() + listed
    }

    /// The members, in order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        let mut left = self.clone();
        std::iter::from_fn(move || left.take_first())
    }

    /// Removes the first member.
    pub(crate) fn take_first(&mut self) -> Option<Symbol> {
        if let [first, end, ..] = &mut self.borders[..] {
            let code = std::mem::replace(first, *first + 1);
            let spent = if first == end { 2 } else { 0 };
            self.borders.drain(..spent);
            return char::from_u32(code).map(Symbol::Char);
        }
        if let Some(name) = self.names.pop_first() {
            return Some(Symbol::Name(name));
        }
        let set = self.vectors.take()?;
        let value = bits::lowest(&set)?;
        self.vectors =
            Some(set.and_not(&bits::only(value, self.used))).filter(|set| !set.is_false());
        Some(Symbol::Bits(value, (u128::BITS - self.used.leading_zeros()).max(1)))
    }

    /// A member that is easy to read and to type, if there is one.
    pub(crate) fn example(&self) -> Option<Symbol> {
        let easy = [('0', '9'), ('A', 'Z'), ('a', 'z'), ('!', '~'), (' ', ' '), ('¡', char::MAX)];
        let first_in = |(low, high): (char, char)| {
            let range = self.ranges().find(|range| range.end > low.into())?;
            char::from_u32(range.start.max(low.into())).filter(|&c| c <= high)
        };
        easy.into_iter().find_map(first_in).map(Symbol::Char).or_else(|| self.symbols().next())
    }

    /// Reads a word over this alphabet: its characters, or if some symbols are longer, those. Spaces between
    /// them are needed only where it could be cut in two ways.
    #[must_use]
    pub fn word(&self, text: &str) -> Word {
        let is_spelled = text.chars().all(|c| self.contains(&Symbol::Char(c)));
        if signs::is_empty_word(text) && !is_spelled && !self.contains(&text.into()) {
            return Word::default();
        }
        if self.is_textual() {
            let has_space = self.contains(&Symbol::Char(' '));
            return text.chars().filter(|&c| has_space || c != ' ').map(Symbol::Char).collect();
        }
        let symbols = |token: &str| match u128::from_str_radix(token, 2) {
            Ok(value) if self.vectors.is_some() && token.len() <= 128 => {
                vec![Symbol::Bits(value, token.len() as u32)]
            }
            _ => self.cut(token).unwrap_or_else(|| vec![token.into()]),
        };
        let parts_words =
            |c: char| c == ' ' || c.is_whitespace() && !self.contains(&Symbol::Char(c));
        text.split(parts_words).flat_map(symbols).collect()
    }

    /// The text as one member, or else as characters, or else as the longest members that spell it.
    pub(super) fn cut(&self, text: &str) -> Option<Vec<Symbol>> {
        let characters = Word::from(text);
        if self.contains(&text.into()) {
            return Some(vec![text.into()]);
        } else if characters.iter().all(|c| self.contains(c)) {
            return Some(characters.to_vec());
        }
        let longest = self.names.iter().map(|name| name.chars().count()).max().unwrap_or(1);
        // For each offset from which the rest can be spelled, where its first member ends.
        let mut ends = std::collections::BTreeMap::from([(text.len(), text.len())]);
        for (start, _) in text.char_indices().rev() {
            let candidates =
                text[start..].char_indices().take(longest).map(|(at, c)| start + at + c.len_utf8());
            let fits =
                |end: &usize| ends.contains_key(end) && self.contains(&text[start..*end].into());
            if let Some(end) = candidates.filter(fits).last() {
                ends.insert(start, end);
            }
        }
        let (mut symbols, mut start) = (Vec::new(), 0);
        while start < text.len() {
            let end = *ends.get(&start)?;
            symbols.push(text[start..end].into());
            start = end;
        }
        Some(symbols)
    }

    /// Its characters as a regex class, negated if that is shorter.
    pub(super) fn bracketed(&self) -> String {
        let others = Self::unicode().difference(self);
        let is_negated = self.borders.last() == Some(&CODE_POINTS) && !others.borders.is_empty();
        let mut text = if is_negated { "[^" } else { "[" }.to_owned();
        for range in if is_negated { &others } else { self }.ranges() {
            escape(&mut text, range.start);
            text += if range.len() > 2 { "-" } else { "" };
            if range.len() > 1 {
                escape(&mut text, range.end - 1);
            }
        }
        text + "]"
    }
}

/// As our text format writes it.
/// Reads characters in a row, words with spaces or commas between them, or a class as `[a-z]`.
impl std::str::FromStr for Class {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        Self::listed(text).map_err(|message| Diagnostic::about_file("<alphabet>", message))
    }
}

impl FromIterator<Symbol> for Class {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        Self::any_of(symbols.into_iter().map(|symbol| Self::of(&symbol)))
    }
}

impl std::fmt::Display for Class {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&Item::of_class(self).iter().map(Item::written).collect::<Vec<_>>().join(" "))
    }
}

/// Writes a character so that it means itself in a regex, and has no space in it.
pub(super) fn escape(text: &mut String, code: u32) {
    _ = match char::from_u32(code) {
        Some('\n') => write!(text, "\\n"),
        Some('\t') => write!(text, "\\t"),
        Some(c) if regex_syntax::is_meta_character(c) => write!(text, "\\{c}"),
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => write!(text, "{c}"),
        _ => write!(text, "\\x{{{code:X}}}"),
    };
}
