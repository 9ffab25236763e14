//! The words of a context-free language, built length by length for each group of nodes.

use std::collections::BTreeSet;

use super::{Binary, Way};
use crate::automata::{Symbol, Word};
use crate::limits::{Limits, Stop};

impl Binary<'_> {
    /// Shows `visit` the words of each length up to `longest` in turn, for as long as it returns
    /// true. Only the first `most` of a length are found, which takes no more of any part.
    pub fn for_each_length(
        &self,
        longest: usize,
        most: usize,
        limits: &Limits,
        mut visit: impl FnMut(Vec<Word>) -> bool,
    ) -> Result<(), Stop> {
        let mut contexts = vec![usize::MAX; self.ways.len()];
        for (node, around) in self.all().filter_map(|node| Some((node, self.context(node)?))) {
            let least = &mut contexts[self.groups[node as usize] as usize];
            *least = around.min(*least);
        }
        let (start, is_finite) = (self.grammar.start, self.growing_variable().is_none());
        // By group and length.
        let mut words = vec![vec![BTreeSet::<Vec<Symbol>>::new()]; self.ways.len()];
        let (mut size, mut last_found) = (0, 0);
        let deepest = self.all().filter_map(|node| self.context(node)).max().unwrap_or(0);
        let mut is_wanted = visit(Vec::from_iter(self.is_nullable(start).then(Word::default)));
        for total in 1..=longest {
            // A word is two shorter ones in a row, so after so long a gap none can follow.
            if !is_wanted || (is_finite && total > deepest.saturating_add(2 * last_found + 1)) {
                break;
            }
            limits.admit(total * self.ways.len() / 16)?;
            // What is deep inside a long context is wanted later; and the shorter comes first.
            let mut due: Vec<_> =
                (0..self.ways.len()).filter(|&group| contexts[group] < total).collect();
            due.sort_by_key(|&group| total - contexts[group]);
            for group in due {
                let (length, mut found) = (total - contexts[group], BTreeSet::new());
                for &way in &self.ways[group] {
                    for word in self
                        .words_by(way, length, &words)
                        .into_iter()
                        .flat_map(|list| list.take(most))
                    {
                        size += 4 * length;
                        limits.admit_edges(size)?;
                        found.insert(word);
                        (found.len() > most).then(|| found.pop_last());
                    }
                }
                last_found = if found.is_empty() { last_found } else { total };
                words[group].push(found);
            }
            let own = words[self.groups[start as usize] as usize].get(total).into_iter().flatten();
            is_wanted = visit(own.map(|word| word.iter().cloned().collect()).collect());
        }
        Ok(())
    }

    /// Lists of words, each in order.
    fn words_by<'a>(
        &self,
        way: Way,
        length: usize,
        words: &'a [Vec<BTreeSet<Vec<Symbol>>>],
    ) -> Vec<Box<dyn Iterator<Item = Vec<Symbol>> + 'a>> {
        let of =
            |group: u32, length: usize| words[group as usize].get(length).into_iter().flatten();
        match way {
            Way::Terminal(terminal) if length == 1 => vec![Box::new(
                self.grammar.vocabulary.terminals[terminal as usize]
                    .symbols()
                    .map(|symbol| vec![symbol]),
            )],
            Way::Terminal(_) => Vec::new(),
            Way::Same(group) => vec![Box::new(of(group, length).cloned())],
            Way::Split(a, b) => {
                let joined = |cut| {
                    Box::new(of(a, cut).flat_map(move |front| {
                        of(b, length - cut).map(move |back| [&front[..], back].concat())
                    })) as _
                };
                (1..length).map(joined).collect()
            }
        }
    }
}
