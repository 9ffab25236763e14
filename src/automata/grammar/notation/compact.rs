//! Takes apart the words of a plain grammar that are several symbols in a row, as `aSb` and `(Expr)` are.
//!
//! Where variables are letters and no side has a space, every word is taken apart. Where some side has one,
//! words are so only if one of them has a variable inside, and then `id` or `:=` on its own stays whole.

use std::collections::BTreeSet;

use super::plain::{Rule, Word, bare_words};
use crate::automata::grammar::draft::{Name, is_letter_name};
use crate::automata::signs;

/// So many different letters that are no terminals on their own make a word such as `Else`.
const LETTERS_OF_A_WORD: usize = 3;

/// The variables that a word is searched for, and the length of the longest.
struct Variables(BTreeSet<String>, usize);

impl Variables {
    fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let names: BTreeSet<_> = names.map(str::to_owned).collect();
        let longest = names.iter().map(String::len).max().unwrap_or(0);
        Self(names, longest)
    }

    /// Those that are letters; `None` unless the start is one, and no variable is a word.
    fn lettered(rules: &[Rule<'_>]) -> Option<Self> {
        let is_letter = |name: &&str| {
            is_letter_name(name)
                || name.get(..2).is_some_and(|start| {
                    is_letter_name(&format!("{start}x")) && start.ends_with('_')
                })
        };
        let is_word = |name: &str| {
            name.len() > 2 && name.chars().skip(1).all(char::is_lowercase)
                || !name.contains(char::is_uppercase)
        };
        let heads = || rules.iter().filter_map(Rule::head);
        let starts_so =
            matches!(&rules.first()?.left[..], [(Name::Open(name), _)] if is_letter(&&**name));
        (starts_so && !heads().any(is_word)).then(|| Self::new(heads().filter(is_letter)))
    }

    /// Variables, and between them single characters; or if `by_words`, runs of letters and digits.
    fn pieces<'a>(&self, mut word: &'a str, by_words: bool) -> Vec<&'a str> {
        let is_in_name = |c: char| by_words && (c.is_alphanumeric() || c == '_');
        let mut pieces = Vec::new();
        while let Some(first) = word.chars().next() {
            let is_variable = |&end: &usize| {
                word.get(..end).is_some_and(|name| self.0.contains(name))
                    && !word[end..].starts_with(is_in_name)
            };
            let run = word.find(|c| !is_in_name(c)).unwrap_or(word.len());
            let end = (1..=self.1.min(word.len()))
                .rev()
                .find(is_variable)
                .unwrap_or(run.max(first.len_utf8()));
            pieces.push(&word[..end]);
            word = &word[end..];
        }
        pieces
    }

    /// Whether a word of a lettered grammar has a variable inside. `known` are the terminals of one character.
    fn is_inside(&self, word: &str, known: &BTreeSet<&str>) -> bool {
        let pieces = self.pieces(word, false);
        let (variables, others): (Vec<_>, Vec<_>) =
            pieces.iter().partition(|piece| self.0.contains(**piece));
        let new_letters: BTreeSet<&str> = others
            .iter()
            .copied()
            .filter(|piece: &&str| piece.starts_with(char::is_lowercase) && !known.contains(piece))
            .collect();
        let is_word =
            new_letters.len() >= LETTERS_OF_A_WORD && word.starts_with(char::is_uppercase);
        pieces.len() > 1
            && !variables.is_empty()
            && !is_word
            && !others.iter().any(|piece| piece.starts_with(char::is_uppercase))
    }
}

fn take_apart<'a>(side: &mut Vec<Word<'a>>, pieces: impl Fn(&'a str) -> Option<Vec<&'a str>>) {
    for (name, place) in std::mem::take(side) {
        match pieces(place).filter(|_| matches!(name, Name::Open(_))) {
            Some(pieces) => {
                let symbols =
                    pieces.into_iter().filter(|piece| !signs::EMPTY_WORD[..3].contains(piece));
                side.extend(symbols.map(|piece| (Name::Open(piece.to_owned()), piece)));
            }
            None => side.push((name, place)),
        }
    }
}

fn single_characters<'a>(words: &[&'a str]) -> BTreeSet<&'a str> {
    words.iter().copied().filter(|word| word.chars().count() == 1).collect()
}

/// Whether some word of nothing but letters and digits has a variable inside.
pub(super) fn has_letters_in_a_row(rules: &[Rule<'_>]) -> bool {
    let words = bare_words(rules);
    let known = single_characters(&words);
    let heads: BTreeSet<_> = rules.iter().filter_map(Rule::head).collect();
    Variables::lettered(rules).is_some_and(|variables| {
        words.iter().any(|word| {
            word.chars().all(char::is_alphanumeric)
                && !heads.contains(word)
                && variables.is_inside(word, &known)
        })
    })
}

pub(super) fn split(rules: &mut [Rule<'_>]) {
    let Some(variables) = Variables::lettered(rules) else { return split_words(rules) };
    let is_one_word = |side: &Vec<Word<'_>>| matches!(side[..], [] | [(Name::Open(_), _)]);
    let is_all_compact =
        rules.iter().all(|rule| is_one_word(&rule.left) && rule.right.iter().all(is_one_word));
    let words = bare_words(rules);
    let mut known = single_characters(&words);
    // A left side such as `AB` that is used as it is, is a variable.
    let used: BTreeSet<_> = words.iter().copied().collect();
    let whole: BTreeSet<_> =
        rules.iter().filter_map(Rule::head).filter_map(|head| used.get(head).copied()).collect();
    let lefts = rules.iter().flat_map(|rule| &rule.left).map(|word| word.1);
    let compact: BTreeSet<_> = words
        .iter()
        .copied()
        .chain(lefts)
        .filter(|word| !whole.contains(word) && variables.is_inside(word, &known))
        .collect();
    if compact.is_empty() && !is_all_compact {
        return;
    }
    known.extend(compact.iter().flat_map(|word| variables.pieces(word, false)));
    let pieces = |word| {
        let pieces = variables.pieces(word, false);
        let is_known = || !whole.contains(word) && pieces.iter().all(|piece| known.contains(piece));
        (is_all_compact || is_known()).then_some(pieces)
    };
    for rule in rules {
        take_apart(&mut rule.left, pieces);
        rule.right.iter_mut().for_each(|right| take_apart(right, pieces));
    }
}

/// Where variables are words, a sign next to one is a symbol of its own.
fn split_words(rules: &mut [Rule<'_>]) {
    let is_bare = |rule: &&Rule<'_>| matches!(rule.left[..], [(Name::Open(_), _)]);
    let variables = Variables::new(rules.iter().filter(is_bare).filter_map(Rule::head));
    let pieces = |word| {
        let pieces = variables.pieces(word, true);
        let has_sign = word.contains(|c: char| !c.is_alphanumeric() && !"_-.'".contains(c));
        (has_sign && pieces.iter().any(|piece| variables.0.contains(*piece))).then_some(pieces)
    };
    rules.iter_mut().flat_map(|rule| &mut rule.right).for_each(|right| take_apart(right, pieces));
}
