//! Regexes that are put together from parts, as the tokens of a grammar are.

use super::python::Width;
use super::{Bounds, Greed, Op, Regex, anchors};
use crate::automata::Class;

impl Regex {
    pub(in crate::automata) fn of_class(class: Class) -> Self {
        Self::over(class.clone(), vec![Op::Class(class)])
    }

    pub(in crate::automata) fn empty_word() -> Self {
        Self::over(Class::default(), vec![Op::EmptyWord])
    }

    pub(in crate::automata) fn end_of_word() -> Self {
        Self::over(Class::default(), anchors::edge(false))
    }

    pub(in crate::automata) fn then(self, other: Self) -> Self {
        Self::over(self.alphabet.union(&other.alphabet), anchors::both(self.code, other.code))
    }

    /// A backtracking engine tries `self` first.
    pub(in crate::automata) fn or(self, other: Self) -> Self {
        Self::over(self.alphabet.union(&other.alphabet), anchors::either(self.code, other.code))
    }

    /// Neither may have look-around.
    pub(in crate::automata) fn without(mut self, other: Self) -> Self {
        self.code.extend(other.code.into_iter().chain([Op::Complement, Op::Intersect]));
        self
    }

    pub(in crate::automata) fn repeated(mut self, (least, most): Bounds, is_lazy: bool) -> Self {
        self.code.push(Op::Ranked(least, most, if is_lazy { Greed::Lazy } else { Greed::Greedy }));
        self
    }

    /// The number of its operators and operands.
    pub(in crate::automata) fn size(&self) -> usize {
        self.code.len()
    }

    /// The most and the fewest symbols that it reads.
    pub(in crate::automata) fn widths(&self) -> (u64, u64) {
        let width = Width::of(&self.code);
        (width.most, width.least)
    }

    pub(in crate::automata) fn looks_around(&self) -> bool {
        self.code.iter().any(|op| matches!(op, Op::Around { .. }))
    }

    pub(in crate::automata) fn is_lazy(&self) -> bool {
        self.code.iter().any(|op| matches!(op, Op::Ranked(.., Greed::Lazy)))
    }

    /// As a lexer means it: a lazy repeat ends at its first chance, so `".*?"` has no quote inside.
    pub(in crate::automata) fn as_token(&self) -> Self {
        let mut token = self.clone();
        token
            .code
            .extend((self.is_lazy() && !Width::of(&self.code).repeats_empty).then_some(Op::Atomic));
        token
    }
}
