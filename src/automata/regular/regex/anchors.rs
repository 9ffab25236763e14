//! Anchors and word boundaries, as code that looks one character ahead or behind.

use super::Op;
use crate::automata::Class;

/// That the character behind, or ahead, is one that `symbol` reads; or that there is no such.
pub(super) fn beside(symbol: Op, is_behind: bool, is_there: bool) -> Vec<Op> {
    vec![symbol, Op::Around { is_behind, is_negated: !is_there }]
}

pub(super) fn both(mut first: Vec<Op>, second: Vec<Op>) -> Vec<Op> {
    first.extend(second.into_iter().chain([Op::Concat]));
    first
}

pub(super) fn either(mut first: Vec<Op>, second: Vec<Op>) -> Vec<Op> {
    first.extend(second.into_iter().chain([Op::Union]));
    first
}

/// The start of the word, or its end.
pub(super) fn edge(is_start: bool) -> Vec<Op> {
    beside(Op::Any, is_start, false)
}

/// The start of a line, or its end. A line is made of the characters `in_line`.
pub(super) fn line_edge(in_line: Class, is_start: bool) -> Vec<Op> {
    beside(Op::Class(in_line), is_start, false)
}

/// That just one side has a `word` character; or that both have or neither has.
pub(super) fn word_boundary(word: &Class, is_wanted: bool) -> Vec<Op> {
    let side = |is_behind, is_there| beside(Op::Class(word.clone()), is_behind, is_there);
    either(
        both(side(true, true), side(false, !is_wanted)),
        both(side(true, false), side(false, is_wanted)),
    )
}
