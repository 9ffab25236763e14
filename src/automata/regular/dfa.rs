//! Complete deterministic automata: the subset construction, and minimisation.

use std::collections::VecDeque;

use super::{Nfa, State, Table};
use crate::automata::{Letter, Letters, Word};
use crate::limits::{Limits, Stop};

/// A table with one start, state 0, and one move for each letter in each state.
#[derive(Clone)]
pub(crate) struct Dfa(pub Table);

impl Dfa {
    /// The reachable subsets, the empty one too, and each one's members. `close` completes a subset.
    fn of_subsets(
        table: &Table,
        letters: &Letters,
        limits: &Limits,
        close: impl Fn(Vec<State>) -> Vec<State>,
    ) -> Result<(Self, Vec<Vec<State>>), Stop> {
        let mut members = 0;
        let (subsets, keys) =
            Table::explore([close(table.starts.clone())], limits, |subset, moves| {
                members += subset.len();
                limits.admit_edges(members / 4)?;
                moves.extend(
                    letters.all().map(|letter| (letter, close(table.step(subset, letter)))),
                );
                Ok(subset.iter().any(|&state| table.accepts_in(state)))
            })?;
        Ok((Self(subsets), keys))
    }

    pub fn of(table: &Table, letters: &Letters, limits: &Limits) -> Result<Self, Stop> {
        // Twins, as the tails of `.*a.*|.*b.*` are, would otherwise turn up in every combination.
        let mut reduced = table.trimmed();
        if !table.determinism(letters).0 {
            reduced = reduced.quotient().0;
        }
        Self::of_subsets(&reduced, letters, limits, |subset| subset).map(|(dfa, _)| dfa)
    }

    pub fn next(&self, state: State, letter: Letter) -> State {
        self.0.moves[state as usize][letter as usize].1
    }

    /// The smallest automaton for the language, its states numbered breadth first.
    pub fn minimal(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut partition = Partition::new(&self.0.accepting);
        partition.refine(&self.0.reversed());
        let (table, _) = Table::explore([partition.blocks[0]], limits, |&block, moves| {
            let state = partition.states[partition.spans[block].start];
            moves.extend(
                self.0.moves[state as usize]
                    .iter()
                    .map(|&(l, to)| (l, partition.blocks[to as usize])),
            );
            Ok(self.0.accepts_in(state))
        })?;
        Ok(Self(table))
    }

    /// Searches the pairs of states backwards from those that `is_goal`. For each pair, at the index
    /// `a * len + b`, gives the first letter of a shortest word that leads there: `Some(None)` for the
    /// empty word, and `None` if no word does.
    #[expect(clippy::option_option, reason = "is there a word, and has it a first letter")]
    pub fn pair_search(
        &self,
        is_goal: impl Fn(State, State) -> bool,
        limits: &Limits,
    ) -> Result<Vec<Option<Option<Letter>>>, Stop> {
        let (count, backwards) = (self.0.len(), self.0.reversed());
        limits.admit_edges(count * count)?;
        let pairs = self.0.states().flat_map(|a| self.0.states().map(move |b| (a, b)));
        let mut firsts: Vec<_> =
            pairs.clone().map(|(a, b)| is_goal(a, b).then_some(None)).collect();
        let mut queue: VecDeque<_> = pairs.filter(|&(a, b)| is_goal(a, b)).collect();
        while let Some((a, b)) = queue.pop_front() {
            for &(letter, a) in &backwards.moves[a as usize] {
                for &(_, b) in backwards.moves_on(b, letter) {
                    let first = &mut firsts[a as usize * count + b as usize];
                    queue.extend(first.is_none().then_some((a, b)));
                    first.get_or_insert(Some(letter));
                }
            }
        }
        Ok(firsts)
    }
}

/// Hopcroft's algorithm (1971). Each block is a stretch of `states`, its marked members first.
struct Partition {
    states: Vec<State>,
    places: Vec<usize>,
    blocks: Vec<usize>,
    spans: Vec<std::ops::Range<usize>>,
    marked: Vec<usize>,
    /// The blocks by which others are still to be split.
    splitters: Vec<usize>,
}

impl Partition {
    fn new(accepting: &[bool]) -> Self {
        let count = accepting.len();
        let (states, places, blocks) =
            ((0..count as State).collect(), (0..count).collect(), vec![0; count]);
        let spans = std::iter::once(0..count).collect();
        let mut partition =
            Self { states, places, blocks, spans, marked: vec![0], splitters: Vec::new() };
        partition.split((0..).zip(accepting).filter(|state| *state.1).map(|state| state.0));
        partition
    }

    fn refine(&mut self, backwards: &Table) {
        while let Some(splitter) = self.splitters.pop() {
            let members = &self.states[self.spans[splitter].clone()];
            let mut incoming: Vec<_> =
                members.iter().flat_map(|&state| &backwards.moves[state as usize]).collect();
            incoming.sort_unstable();
            incoming
                .chunk_by(|a, b| a.0 == b.0)
                .for_each(|moves| self.split(moves.iter().map(|m| m.1)));
        }
    }

    /// Parts each block's members among `states` from its others. The smaller part is the new block.
    fn split(&mut self, states: impl Iterator<Item = State>) {
        let mut touched = Vec::new();
        for state in states {
            let (block, place) = (self.blocks[state as usize], self.places[state as usize]);
            let front = self.spans[block].start + self.marked[block];
            self.states.swap(place, front);
            (self.places[self.states[place] as usize], self.places[state as usize]) =
                (place, front);
            touched.extend((self.marked[block] == 0).then_some(block));
            self.marked[block] += 1;
        }
        for block in touched {
            let span = self.spans[block].clone();
            let middle = span.start + std::mem::take(&mut self.marked[block]);
            let mut parts = [span.start..middle, middle..span.end];
            parts.sort_by_key(ExactSizeIterator::len);
            let [small, large] = parts;
            if !small.is_empty() {
                self.states[small.clone()]
                    .iter()
                    .for_each(|&state| self.blocks[state as usize] = self.spans.len());
                self.splitters.push(self.spans.len());
                self.spans[block] = large;
                self.spans.push(small);
                self.marked.push(0);
            }
        }
    }
}

impl Nfa {
    /// The complete DFA of the subsets that can be reached, each closed under empty-word moves.
    ///
    /// # Errors
    /// At a limit.
    pub fn determinize(&self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let (Dfa(dfa), subsets) =
            Dfa::of_subsets(&table, &letters, limits, |subset| self.closure(&subset))?;
        let is_dfa = table.determinism(&letters).0 && !self.has_empty_moves();
        Ok(dfa.to_nfa(&letters, |state| match subsets[state as usize][..] {
            [only] if is_dfa => self.names[only as usize].clone(),
            ref subset => self.set_name(subset),
        }))
    }

    /// For each state of [`determinize`](Self::determinize), its members.
    pub(crate) fn subsets(&self, limits: &Limits) -> Result<Vec<Vec<State>>, Stop> {
        let (letters, table) = self.table(limits)?;
        Ok(Dfa::of_subsets(&table, &letters, limits, |subset| self.closure(&subset))?.1)
    }

    /// The smallest complete DFA of the language. Equal languages over one alphabet get equal ones.
    ///
    /// # Errors
    /// At a limit.
    pub fn minimize(&self, limits: &Limits) -> Result<Self, Stop> {
        self.minimal_dfa(limits).map(|(letters, dfa)| dfa.0.to_nfa(&letters, |_| String::new()))
    }

    pub(crate) fn minimal_dfa(&self, limits: &Limits) -> Result<(Letters, Dfa), Stop> {
        let (letters, table) = self.table(limits)?;
        Dfa::of(&table, &letters, limits)?.minimal(limits).map(|dfa| (letters, dfa))
    }

    /// For each two states of [`determinize`](Self::determinize), their names and a shortest word
    /// that only one of them accepts; `None` if they are equivalent.
    ///
    /// # Errors
    /// At a limit, each pair counting as a state.
    #[expect(clippy::type_complexity, reason = "a row of the table is plainest as a tuple")]
    pub fn distinguishing_words(
        &self,
        limits: &Limits,
    ) -> Result<Vec<([String; 2], Option<Word>)>, Stop> {
        let named = self.determinize(limits)?;
        let (letters, table) = named.table(limits)?;
        let (count, dfa) = (table.len(), Dfa(table));
        limits.admit(count * count / 2)?;
        let firsts = dfa.pair_search(|a, b| dfa.0.accepts_in(a) != dfa.0.accepts_in(b), limits)?;
        let word = |mut pair: [State; 2]| {
            let mut word = Vec::new();
            while let Some(letter) = firsts[pair[0] as usize * count + pair[1] as usize]? {
                word.push(letter);
                pair = pair.map(|state| dfa.next(state, letter));
            }
            Some(letters.spell(&word))
        };
        let pairs = dfa.0.states().flat_map(|a| (a + 1..count as State).map(move |b| [a, b]));
        Ok(pairs.map(|pair| (pair.map(|state| named.name(state).into()), word(pair))).collect())
    }
}
