//! Pushdown automata, and their two ways of accepting. A stack is written top first.

mod complement;
mod convert;
mod formats;

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};

use super::regular::State;
use super::{Class, Symbol};

/// How many configurations the search for a run to show may visit.
const MAX_CONFIGURATIONS: usize = 50_000;

/// When a pushdown automaton that has read its word accepts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Acceptance {
    /// In an accepting state.
    FinalState,
    /// With nothing on the stack.
    EmptyStack,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Move {
    from: State,
    read: Option<Class>,
    pop: Vec<u32>,
    to: State,
    push: Vec<u32>,
}

/// A pushdown automaton. As a [`Language`](super::Language) it can be asked about, written and drawn.
#[derive(Clone, Debug)]
pub struct Pushdown {
    names: IndexSet<String>,
    stack_symbols: IndexSet<String>,
    start: State,
    stack: Vec<u32>,
    accepting: Vec<State>,
    moves: IndexSet<Move>,
    pub(crate) acceptance: Acceptance,
    declared: Class,
    /// It is read after the word, and is no symbol of a word.
    end_mark: Option<Symbol>,
}

/// Adds a name that is not there yet, by putting primes after `wish`.
fn fresh(names: &mut IndexSet<String>, wish: &str) -> u32 {
    let mut name = wish.to_owned();
    while names.contains(&name) {
        name.push('\'');
    }
    names.insert_full(name).0 as u32
}

impl Pushdown {
    fn new(acceptance: Acceptance) -> Self {
        let (names, stack_symbols, stack, accepting, moves, declared) = Default::default();
        let (start, end_mark) = (0, None);
        Self {
            names,
            stack_symbols,
            start,
            stack,
            accepting,
            moves,
            acceptance,
            declared,
            end_mark,
        }
    }

    fn stack_symbol(&mut self, name: &str) -> u32 {
        self.stack_symbols.insert_full(name.to_owned()).0 as u32
    }

    fn add_silent(&mut self, from: State, pop: &[u32], to: State, push: &[u32]) {
        self.moves.insert(Move { from, read: None, pop: pop.to_vec(), to, push: push.to_vec() });
    }

    pub(crate) fn alphabet(&self) -> Class {
        let read = self.moves.iter().filter_map(|own| own.read.clone());
        Class::any_of(read.chain([self.declared.clone()]))
            .difference(&self.end_mark.as_ref().map(Class::of).unwrap_or_default())
    }

    /// The symbols of an alphabet, and the end mark.
    fn readable(&self, alphabet: &Class) -> Class {
        alphabet.union(&self.end_mark.as_ref().map(Class::of).unwrap_or_default())
    }

    /// The same language, by an automaton that guesses where the word ends. A second copy of the states has read
    /// the mark, and makes only empty moves.
    fn without_end_mark(&self) -> Cow<'_, Self> {
        let Some(mark) = &self.end_mark else { return Cow::Borrowed(self) };
        let old = self.accepting_by(Acceptance::FinalState);
        let (offset, declared) = (old.names.len() as State, self.alphabet());
        let mut new = Self { moves: IndexSet::new(), declared, end_mark: None, ..old.clone() };
        old.names.iter().for_each(|name| _ = fresh(&mut new.names, &format!("{name}.ended")));
        new.accepting.iter_mut().for_each(|state| *state += offset);
        for own in old.moves {
            let read = own.read.as_ref().map(|class| class.difference(&Class::of(mark)));
            if read.as_ref().is_none_or(|class| !class.is_empty()) {
                new.moves.insert(Move { read, ..own.clone() });
            }
            match own.read {
                None => new.add_silent(own.from + offset, &own.pop, own.to + offset, &own.push),
                Some(class) if class.contains(mark) => {
                    new.add_silent(own.from, &own.pop, own.to + offset, &own.push);
                }
                Some(_) => {}
            }
        }
        Cow::Owned(new)
    }

    /// Its numbers of states and of moves.
    pub(crate) fn size(&self) -> [usize; 2] {
        [self.names.len(), self.moves.len()]
    }

    /// The numbers of two moves that some configuration allows at once; `None` if it is deterministic.
    pub(crate) fn clash(&self) -> Option<[usize; 2]> {
        let mut earlier = vec![Vec::<usize>::new(); self.names.len()];
        self.moves.iter().enumerate().find_map(|(index, own)| {
            let clashes = |&other: &usize| {
                let other = &self.moves[other];
                let reads_alike = own
                    .read
                    .as_ref()
                    .zip(other.read.as_ref())
                    .is_none_or(|(a, b)| !a.intersection(b).is_empty());
                reads_alike && own.pop.iter().zip(&other.pop).all(|(a, b)| a == b)
            };
            let found = earlier[own.from as usize].iter().copied().find(clashes);
            earlier[own.from as usize].push(index);
            found.map(|other| [other, index])
        })
    }

    /// The same language, accepted in the given way. A new bottom symbol shows when the old stack is empty.
    pub(crate) fn accepting_by(&self, acceptance: Acceptance) -> Self {
        let mut new = Self { acceptance, ..self.clone() };
        if acceptance == self.acceptance {
            return new;
        }
        let (bottom, end) = (fresh(&mut new.stack_symbols, "⊥"), fresh(&mut new.names, "end"));
        new.stack.push(bottom);
        if acceptance == Acceptance::FinalState {
            (0..end).for_each(|state| new.add_silent(state, &[bottom], end, &[]));
            new.accepting = vec![end];
        } else {
            std::mem::take(&mut new.accepting)
                .into_iter()
                .for_each(|state| new.add_silent(state, &[], end, &[]));
            (0..=bottom).for_each(|symbol| new.add_silent(end, &[symbol], end, &[]));
        }
        new
    }

    /// A shortest accepting run, if a short search finds one: each state, the number of symbols read,
    /// and the stack. Whether there is any is a question for its grammar.
    pub(crate) fn run(&self, word: &[Symbol]) -> Option<Vec<(&str, usize, Vec<&str>)>> {
        let (length, word) = (word.len(), [word, self.end_mark.as_slice()].concat());
        let mut seen = IndexMap::from([((self.start, 0, self.stack.clone()), None)]);
        let mut size = 0;
        for index in 0..MAX_CONFIGURATIONS {
            let (state, place, stack) =
                seen.get_index(index).filter(|_| size < 100 * MAX_CONFIGURATIONS)?.0.clone();
            let is_done = if self.acceptance == Acceptance::EmptyStack {
                stack.is_empty()
            } else {
                self.accepting.contains(&state)
            };
            if is_done && place == word.len() {
                let back = std::iter::successors(Some(index), |&index| seen[index])
                    .filter_map(|index| seen.get_index(index));
                let show = |(state, place, stack): &(State, usize, Vec<u32>)| {
                    (
                        &*self.names[*state as usize],
                        length.min(*place),
                        stack.iter().map(|&symbol| &*self.stack_symbols[symbol as usize]).collect(),
                    )
                };
                return Some(
                    back.map(|entry| show(entry.0)).collect::<Vec<_>>().into_iter().rev().collect(),
                );
            }
            for own in
                self.moves.iter().filter(|own| own.from == state && stack.starts_with(&own.pop))
            {
                if own.read.as_ref().is_none_or(|class| {
                    word.get(place).is_some_and(|symbol| class.contains(symbol))
                }) {
                    size += stack.len();
                    let next = (
                        own.to,
                        place + usize::from(own.read.is_some()),
                        [&own.push, &stack[own.pop.len()..]].concat(),
                    );
                    seen.entry(next).or_insert(Some(index));
                }
            }
        }
        None
    }
}
