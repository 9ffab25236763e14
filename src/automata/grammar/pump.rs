//! The split of the pumping lemma for context-free languages (Bar-Hillel, Perles and Shamir, 1961).

use rustc_hash::FxHashMap;

use super::{Grammar, Tree};
use crate::automata::{Symbol, Word};
use crate::limits::{Limits, Stop};

impl Tree {
    /// Where the words of two nodes begin and end that have the same variable, one below the other and with a
    /// shorter word: the outer's start, the inner's start and end, and the outer's end. The outer's word is a
    /// shortest.
    fn repetition(&self) -> Option<[usize; 4]> {
        // The variables above the node at hand: each one's start, and the last of its name above it.
        let mut path = Vec::<(&str, usize, Option<usize>)>::new();
        let (mut lowest, mut read) = (FxHashMap::<&str, Option<usize>>::default(), 0);
        // For each of those, the stretch of some node below it that has its name.
        let (mut inner, mut best) = (Vec::<Option<[usize; 2]>>::new(), None::<[usize; 4]>);
        for (depth, text, is_variable) in self.nodes().chain([(0, "", false)]) {
            while path.len() > depth {
                let ((name, start, above), below) = (path.pop()?, inner.pop()?);
                if let Some([from, to]) = below.filter(|[from, to]| to - from < read - start)
                    && best.is_none_or(|[first, .., last]| read - start < last - first)
                {
                    best = Some([start, from, to, read]);
                }
                above.inspect(|&above| _ = inner[above].get_or_insert([start, read]));
                lowest.insert(name, above);
            }
            if is_variable {
                path.push((text, read, lowest.insert(text, Some(path.len())).flatten()));
                inner.push(None);
            } else {
                read += usize::from(!text.is_empty());
            }
        }
        best
    }
}

impl Grammar {
    /// The word as u v x y z, where v y is not empty and it has each u vⁱ x yⁱ z. `None` if the word is rejected,
    /// or its parse tree repeats no variable in that way.
    ///
    /// # Errors
    /// At a limit.
    pub fn pump_word(&self, word: &[Symbol], limits: &Limits) -> Result<Option<[Word; 5]>, Stop> {
        // Precedence may forbid a subtree in the place of another of the same variable.
        let plain =
            if self.may_lose_words() { self.resolved(limits)? } else { self.without_precedence() };
        let cuts = plain.parse(word, limits)?.and_then(|parse| parse.tree.repetition());
        Ok(cuts.map(|[first, from, to, last]| {
            [0..first, first..from, from..to, to..last, last..word.len()]
                .map(|part| word[part].iter().cloned().collect())
        }))
    }
}
