//! The languages of words that are edits of a regular language's: with symbols changed, deleted or inserted,
//! rotated, or cut into equal pieces.

#![expect(clippy::missing_errors_doc, reason = "each fails only at a limit")]

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Nfa, State, Table};
use crate::limits::{Limits, Stop};
use crate::util::sorted;

/// The sets of states that words of length 0, 1, 2 and so on lead to. After the last, they repeat.
struct Lasso {
    sets: IndexSet<Vec<State>, FxBuildHasher>,
    /// The place of the set that follows the last.
    knot: usize,
}

impl Lasso {
    /// For lengths that grow by `stride`; if that is 0, only the starts matter.
    fn of(table: &Table, stride: usize, limits: &Limits) -> Result<Self, Stop> {
        let (mut sets, mut set, mut size) = (IndexSet::default(), table.starts.clone(), 0);
        loop {
            size += set.len();
            limits.admit(sets.len()).and(limits.admit_edges(size))?;
            let moves = set.iter().flat_map(|&state| &table.moves[state as usize]);
            let next = sorted(moves.map(|&(_, to)| to).collect());
            let (knot, is_new) = sets.insert_full(std::mem::replace(&mut set, next));
            if !is_new || stride == 0 {
                return Ok(Self { sets, knot });
            }
        }
    }

    fn advance(&self, place: usize, stride: usize) -> usize {
        let Some(beyond) = stride.checked_sub(self.sets.len() - place) else {
            return place + stride;
        };
        self.knot + beyond % (self.sets.len() - self.knot)
    }

    fn has(&self, place: usize, state: State) -> bool {
        self.sets[place].binary_search(&state).is_ok()
    }
}

impl Nfa {
    /// The words over its alphabet that differ from one of its own in at most `distance` places.
    pub fn hamming(&self, distance: usize, limits: &Limits) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let table = table.trimmed();
        let starts = table.starts.iter().map(|&start| (start, 0));
        let (near, keys) = Table::explore(starts, limits, |&(state, errors), moves| {
            let own = &table.moves[state as usize];
            moves.extend(own.iter().map(|&(letter, to)| (letter, (to, errors))));
            for (to, right) in table.bundles(state).into_iter().filter(|_| errors < distance) {
                let wrong = letters.all().filter(|letter| right.binary_search(letter).is_err());
                moves.extend(wrong.map(|letter| (letter, (to, errors + 1))));
            }
            Ok(table.accepts_in(state))
        })?;
        Ok(near.to_nfa(&letters, |state| {
            let (state, errors) = keys[state as usize];
            format!("{}.{errors}", self.name(state))
        }))
    }

    /// The words y such that it has some x y z, with x `before` times as long as y, and z `after` times. So 0 and
    /// 1 give the first halves, and 1 and 1 the middle thirds.
    ///
    /// It guesses the state in which y begins, and runs from there. Beside that it follows the states that an x
    /// of the right length can lead to, and those from which such a z can be accepted.
    pub fn part(&self, before: usize, after: usize, limits: &Limits) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let table = table.trimmed();
        let fronts = Lasso::of(&table, before, limits)?;
        let backs = Lasso::of(&table.reversed(), after, limits)?;
        let entries = sorted(fronts.sets.iter().flatten().copied().collect());
        let starts = entries.into_iter().map(|entry| (entry, entry, [0, 0]));
        let (pieces, _) =
            Table::explore(starts, limits, |&(entry, state, [front, back]), moves| {
                let places = [fronts.advance(front, before), backs.advance(back, after)];
                let own = &table.moves[state as usize];
                moves.extend(own.iter().map(|&(letter, to)| (letter, (entry, to, places))));
                Ok(fronts.has(front, entry) && backs.has(back, state))
            })?;
        Ok(pieces.to_nfa(&letters, |_| String::new()))
    }

    /// The words v u such that it has u v.
    ///
    /// It guesses the state between u and v, runs from there to acceptance, and then from a start back to there.
    pub fn rotations(&self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let table = table.trimmed();
        let starts = table.states().map(|pivot| (pivot, pivot, false));
        let (rotated, _) =
            Table::explore(starts, limits, |&(pivot, state, has_wrapped), moves| {
                let may_wrap = !has_wrapped && table.accepts_in(state);
                let restarts = table.starts.iter().filter(|_| may_wrap).map(|&start| (start, true));
                let mut accepts = false;
                for (from, has_wrapped) in restarts.chain([(state, has_wrapped)]) {
                    let own = &table.moves[from as usize];
                    moves
                        .extend(own.iter().map(|&(letter, to)| (letter, (pivot, to, has_wrapped))));
                    accepts |= has_wrapped && from == pivot;
                }
                Ok(accepts)
            })?;
        Ok(rotated.to_nfa(&letters, |_| String::new()))
    }

    /// What is left of its words when any symbols are deleted.
    #[must_use]
    pub fn subwords(&self) -> Self {
        let mut nfa = self.clone();
        for (from, label, to) in self.edges() {
            if label.is_some_and(|class| !class.is_empty()) {
                nfa.add_edge(from, None, to);
            }
        }
        nfa
    }

    /// What becomes of its words when any symbols of its alphabet are inserted.
    #[must_use]
    pub fn superwords(&self) -> Self {
        let mut nfa = self.clone();
        let any = nfa.label(self.alphabet());
        (0..).zip(&mut nfa.edges).for_each(|(state, edges)| edges.push((Some(any), state)));
        nfa
    }
}
