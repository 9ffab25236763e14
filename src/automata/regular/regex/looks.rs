//! Removes the assertions `^`, `$`, `\b` and their kin, wherever they stand.
//!
//! Each depends only on the kind of character before it and after it. So a state is paired with the
//! kind just read, and with the set of kinds that the assertions passed since allow next.

use indexmap::IndexSet;
use regex_syntax::hir::Look;

use super::{Op, anchors, everyday_class};
use crate::automata::Class;
use crate::automata::regular::{Nfa, State};
use crate::limits::{Limits, Stop};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// The start or the end of the word.
    Edge,
    LineFeed,
    Return,
    AsciiWord,
    OtherWord,
    Other,
}

fn holds(look: Look, before: Kind, after: Kind) -> bool {
    use Kind::{AsciiWord, Edge, LineFeed, OtherWord, Return};
    let is_unicode = regex_syntax::hir::LookSet::singleton(look).contains_word_unicode();
    let [was_word, is_word] =
        [before, after].map(|kind| kind == AsciiWord || (is_unicode && kind == OtherWord));
    match look {
        Look::Start => before == Edge,
        Look::End => after == Edge,
        Look::StartLF => matches!(before, Edge | LineFeed),
        Look::EndLF => matches!(after, Edge | LineFeed),
        Look::StartCRLF => {
            matches!(before, Edge | LineFeed) || (before == Return && after != LineFeed)
        }
        Look::EndCRLF => matches!(after, Edge | Return) || (after == LineFeed && before != Return),
        Look::WordAscii | Look::WordUnicode => was_word != is_word,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => was_word == is_word,
        Look::WordStartAscii | Look::WordStartUnicode => !was_word && is_word,
        Look::WordEndAscii | Look::WordEndUnicode => was_word && !is_word,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !was_word,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_word,
    }
}

/// The kinds that these assertions tell apart, each with its characters.
fn kinds(looks: &[Option<Look>]) -> Vec<(Kind, Class)> {
    let set = looks
        .iter()
        .flatten()
        .fold(regex_syntax::hir::LookSet::empty(), |set, &look| set.insert(look));
    let special = [
        (Kind::LineFeed, "\\n", set.contains_anchor_line()),
        (Kind::Return, "\\r", set.contains_anchor_crlf()),
        (Kind::AsciiWord, "[[:word:]]", set.contains_word()),
        (Kind::OtherWord, "[\\w--[:word:]]", set.contains_word_unicode()),
    ];
    let needed = special.into_iter().filter(|kind| kind.2);
    let mut kinds: Vec<_> =
        needed.map(|(kind, class, _)| (kind, everyday_class(class).unwrap_or_default())).collect();
    let others = kinds.iter().fold(Class::unicode(), |others, (_, class)| others.difference(class));
    kinds.extend([(Kind::Other, others), (Kind::Edge, Class::default())]);
    kinds
}

/// `looks` gives the assertion, if any, on the way out of each state.
pub(super) fn resolve(nfa: &Nfa, looks: &[Option<Look>], limits: &Limits) -> Result<Nfa, Stop> {
    const ANY: u8 = u8::MAX;
    let (kinds, mut result) =
        (kinds(looks), Nfa { starts: vec![0], declared: nfa.declared.clone(), ..Nfa::new() });
    let mut parts = |label: &Class| {
        let parts = kinds.iter().map(|(kind, class)| (*kind, label.intersection(class)));
        parts
            .filter(|part| !part.1.is_empty())
            .map(|(kind, part)| (kind, result.label(part)))
            .collect::<Vec<_>>()
    };
    let labels: Vec<_> = nfa.labels.iter().map(&mut parts).collect();
    let mut keys = IndexSet::from([(nfa.starts[0], Kind::Edge, ANY)]);
    while let Some(&(state, before, mut allowed)) = keys.get_index(result.state_count()) {
        limits.admit(keys.len() / 4)?;
        let from = result.state(String::new()) as usize;
        for &(after, _) in &kinds {
            allowed &=
                !(u8::from(looks[state as usize].is_some_and(|look| !holds(look, before, after)))
                    << after as u8);
        }
        let allows = |kind: Kind| allowed >> kind as u8 & 1 == 1;
        result.accepting[from] = nfa.accepting[state as usize] && allows(Kind::Edge);
        for &(label, to) in &nfa.edges[state as usize] {
            let mut add =
                |label, key| result.edges[from].push((label, keys.insert_full(key).0 as State));
            match label {
                None => add(None, (to, before, allowed)),
                Some(label) => {
                    let allowed_parts = labels[label as usize].iter().filter(|part| allows(part.0));
                    allowed_parts.for_each(|&(kind, part)| add(Some(part), (to, kind, ANY)));
                }
            }
        }
    }
    Ok(result)
}

/// The assertion as look-around: for some kind of character behind, one that it allows is ahead.
pub(super) fn as_look_around(look: Look) -> Vec<Op> {
    let kinds = kinds(&[Some(look)]);
    let side = |(kind, class): &(Kind, Class), is_behind: bool| match kind {
        Kind::Edge => anchors::edge(is_behind),
        _ => anchors::beside(Op::Class(class.clone()), is_behind, true),
    };
    let cases = kinds.iter().filter_map(|before| {
        let allowed = kinds.iter().filter(|after| holds(look, before.0, after.0));
        let ahead = allowed.map(|after| side(after, false)).reduce(anchors::either)?;
        Some(anchors::both(side(before, true), ahead))
    });
    cases.reduce(anchors::either).expect("every assertion holds somewhere")
}
