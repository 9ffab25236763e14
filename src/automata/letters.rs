//! Minterms: the coarsest split of an alphabet in which every label is a union of parts.
//!
//! No automaton of a question can tell two symbols of one part apart, so the algorithms see each
//! part as one letter. All of Unicode usually shrinks to a few dozen.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Class, Symbol, Word};
use crate::limits::{Limits, Stop};

/// The index of a part.
pub(crate) type Letter = u32;

/// The parts, in the order of their examples.
#[derive(Clone)]
pub(crate) struct Letters {
    parts: Vec<(Symbol, Class)>,
}

/// The parts so far, by the labels that they lie in.
type Parts = IndexMap<Vec<u32>, Class, FxBuildHasher>;

impl Letters {
    /// Also gives each label's letters. Symbols in no label make a letter too.
    pub fn new(
        alphabet: &Class,
        labels: &[&Class],
        limits: &Limits,
    ) -> Result<(Self, Vec<Vec<Letter>>), Stop> {
        let mut parts = Parts::default();
        split_chars(alphabet, labels, &mut parts);
        let mut homes = FxHashMap::<_, Vec<u32>>::default();
        for (index, label) in (0..).zip(labels) {
            label.names.iter().for_each(|name| homes.entry(name).or_default().push(index));
        }
        for name in &alphabet.names {
            parts
                .entry(homes.remove(name).unwrap_or_default())
                .or_default()
                .names
                .insert(name.clone());
        }
        split_vectors(alphabet, labels, &mut parts, limits)?;

        let example = |(home, class): (_, Class)| Some((class.example()?, class, home));
        let mut sorted: Vec<_> = parts.into_iter().filter_map(example).collect();
        sorted.sort_by(|a, b| a.0.cmp(&b.0));
        let mut letters = vec![Vec::new(); labels.len()];
        for (letter, (_, _, home)) in (0..).zip(&sorted) {
            home.iter().for_each(|&label: &u32| letters[label as usize].push(letter));
        }
        Ok((
            Self { parts: sorted.into_iter().map(|(symbol, class, _)| (symbol, class)).collect() },
            letters,
        ))
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub fn all(&self) -> std::ops::Range<Letter> {
        0..self.parts.len() as Letter
    }

    pub fn class(&self, letter: Letter) -> &Class {
        &self.parts[letter as usize].1
    }

    pub fn of(&self, symbol: &Symbol) -> Option<Letter> {
        self.all().find(|&letter| self.class(letter).contains(symbol))
    }

    pub fn union(&self, letters: impl IntoIterator<Item = Letter>) -> Class {
        Class::any_of(letters.into_iter().map(|letter| self.class(letter).clone()))
    }

    /// Every word of examples of this length, in order.
    pub fn words(&self, length: usize) -> impl Iterator<Item = Word> {
        let next = |word: &Vec<Letter>| {
            let place = word.iter().rposition(|&letter| letter + 1 < self.all().end)?;
            Some(
                word[..place]
                    .iter()
                    .copied()
                    .chain([word[place] + 1])
                    .chain(std::iter::repeat(0))
                    .take(word.len())
                    .collect(),
            )
        };
        let first = (length == 0 || self.len() > 0).then(|| vec![0; length]);
        std::iter::successors(first, next).map(|word| self.spell(&word))
    }

    /// The word of each letter's example.
    pub fn spell(&self, letters: &[Letter]) -> Word {
        letters.iter().map(|&letter| self.parts[letter as usize].0.clone()).collect()
    }
}

fn split_chars(alphabet: &Class, labels: &[&Class], parts: &mut Parts) {
    let classes = labels.iter().copied().chain([alphabet]);
    let mut points: Vec<_> = classes.flat_map(|class| class.borders.iter().copied()).collect();
    points.sort_unstable();
    points.dedup();
    let place = |point: u32| points.partition_point(|&other| other < point);
    let stretches = |class: &Class| {
        class.ranges().flat_map(|r| place(r.start)..place(r.end)).collect::<Vec<_>>()
    };
    let mut homes = vec![Vec::new(); points.len()];
    for (index, label) in (0..).zip(labels) {
        stretches(label).into_iter().for_each(|stretch| homes[stretch].push(index));
    }
    for stretch in stretches(alphabet) {
        let borders = &mut parts.entry(std::mem::take(&mut homes[stretch])).or_default().borders;
        if borders.pop_if(|end| *end == points[stretch]).is_none() {
            borders.push(points[stretch]);
        }
        borders.push(points[stretch + 1]);
    }
}

fn split_vectors(
    alphabet: &Class,
    labels: &[&Class],
    parts: &mut Parts,
    limits: &Limits,
) -> Result<(), Stop> {
    let mut blocks: Vec<_> = alphabet.vectors.iter().map(|set| (Vec::new(), set.clone())).collect();
    for (index, label) in (0..).zip(labels) {
        let Some(set) = &label.vectors else { continue };
        for block in 0..blocks.len() {
            let inside = blocks[block].1.and(set);
            if inside.is_false() {
                continue;
            }
            let outside = blocks[block].1.and_not(set);
            if !outside.is_false() {
                limits.admit(blocks.len())?;
                blocks.push((blocks[block].0.clone(), outside));
            }
            blocks[block].0.push(index);
            blocks[block].1 = inside;
        }
    }
    for (home, set) in blocks {
        let part = parts.entry(home).or_default();
        (part.vectors, part.used) = (Some(set), alphabet.used);
    }
    Ok(())
}
