//! The closure operations on regular languages. Where there are two operands, the alphabet is the
//! union of theirs.

#![expect(clippy::missing_errors_doc, reason = "each fails only at a limit")]

use super::{Dfa, Nfa, State, Table, tabulate};
use crate::automata::{Class, Symbol, Word};
use crate::limits::{Limits, Stop};

impl Table {
    /// Runs both at once, from the given pairs.
    fn product(
        &self,
        other: &Self,
        starts: Vec<[State; 2]>,
        limits: &Limits,
    ) -> Result<(Self, Vec<[State; 2]>), Stop> {
        Self::explore(starts, limits, |&[a, b], moves| {
            for &(letter, a) in &self.moves[a as usize] {
                moves.extend(other.moves_on(b, letter).iter().map(|&(_, b)| (letter, [a, b])));
            }
            Ok(self.accepts_in(a) && other.accepts_in(b))
        })
    }
}

fn pairs(left: &[State], right: &[State], limits: &Limits) -> Result<Vec<[State; 2]>, Stop> {
    limits.admit(left.len() * right.len())?;
    Ok(left.iter().flat_map(|&a| right.iter().map(move |&b| [a, b])).collect())
}

impl Nfa {
    /// The words of either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let mut nfa = Self::new();
        for part in [self, other] {
            let (starts, finals) = nfa.absorb(part);
            nfa.starts.extend(starts);
            nfa.accept(finals);
        }
        nfa
    }

    /// A word of this, then a word of `other`.
    #[must_use]
    pub fn concat(&self, other: &Self) -> Self {
        let mut nfa = Self::new();
        let [start, middle, end] =
            [0, 1, 2].map(|state| nfa.add_state(state == 0, state == 2) as State);
        nfa.splice(start, self, middle);
        nfa.splice(middle, other, end);
        nfa
    }

    /// Any number of its words in a row.
    #[must_use]
    pub fn star(&self) -> Self {
        let mut nfa = Self::new();
        let hub = nfa.add_state(true, true) as State;
        nfa.splice(hub, self, hub);
        nfa
    }

    /// Its words backwards.
    #[must_use]
    pub fn reverse(&self) -> Self {
        let (edges, accepting) =
            (vec![Vec::new(); self.state_count()], vec![false; self.state_count()]);
        let mut nfa = Self { starts: self.finals().collect(), edges, accepting, ..self.clone() };
        nfa.accept(self.starts.iter().copied());
        self.all_edges().for_each(|(from, label, to)| nfa.edges[to as usize].push((label, from)));
        nfa
    }

    /// The words of both.
    pub fn intersection(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, tables) = tabulate(&[self, other], limits)?;
        let (a, b) = (tables[0].trimmed(), tables[1].trimmed());
        let (product, _) = a.product(&b, pairs(&a.starts, &b.starts, limits)?, limits)?;
        Ok(product.to_nfa(&letters, |_| String::new()))
    }

    /// The other words over its alphabet.
    pub fn complement(&self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, Dfa(mut table)) = self.minimal_dfa(limits)?;
        table.accepting.iter_mut().for_each(|accepts| *accepts ^= true);
        Ok(table.to_nfa(&letters, |_| String::new()))
    }

    /// Its words that `other` lacks.
    pub fn difference(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        self.intersection(
            &other.over(&self.alphabet().union(&other.alphabet())).complement(limits)?,
            limits,
        )
    }

    /// All interleavings of a word of each.
    pub fn shuffle(&self, other: &Self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, tables) = tabulate(&[self, other], limits)?;
        let (left, right) = (&tables[0], &tables[1]);
        let (table, _) = Table::explore(
            pairs(&left.starts, &right.starts, limits)?,
            limits,
            |&[a, b], moves| {
                moves.extend(left.moves[a as usize].iter().map(|&(letter, a)| (letter, [a, b])));
                moves.extend(right.moves[b as usize].iter().map(|&(letter, b)| (letter, [a, b])));
                Ok(left.accepts_in(a) && right.accepts_in(b))
            },
        )?;
        Ok(table.to_nfa(&letters, |_| String::new()))
    }

    /// What is left of its words when a word of `prefixes` is taken from the front.
    pub fn left_quotient(&self, prefixes: &Self, limits: &Limits) -> Result<Self, Stop> {
        let (letters, mut tables) = tabulate(&[self, prefixes], limits)?;
        let starts = pairs(&tables[0].starts, &tables[1].starts, limits)?;
        let (_, reached) = tables[0].product(&tables[1], starts, limits)?;
        tables[0].starts = reached
            .iter()
            .filter(|pair| tables[1].accepts_in(pair[1]))
            .map(|pair| pair[0])
            .collect();
        tables[0]
            .to_nfa(&letters, |state| self.names[state as usize].clone())
            .without_empty_moves(limits)
    }

    /// What is left of its words when a word of `suffixes` is taken from the end.
    pub fn right_quotient(&self, suffixes: &Self, limits: &Limits) -> Result<Self, Stop> {
        Ok(self.reverse().left_quotient(&suffixes.reverse(), limits)?.reverse())
    }

    /// Each listed symbol replaced by any word of its language. Other symbols stay.
    pub fn substitute(&self, languages: &[(Symbol, Self)], limits: &Limits) -> Result<Self, Stop> {
        let replaced = Class::any_of(languages.iter().map(|(symbol, _)| Class::of(symbol)));
        let mut nfa = self.over(&self.alphabet().difference(&replaced));
        for (symbol, language) in languages {
            nfa.declared = nfa.declared.union(&language.alphabet());
            for (from, label, to) in self.all_edges() {
                if label.is_some_and(|label| self.labels[label as usize].contains(symbol)) {
                    limits.admit(nfa.state_count())?;
                    nfa.splice(from, language, to);
                }
            }
        }
        Ok(nfa)
    }

    /// The image under the homomorphism that gives each listed symbol its word. Other symbols stay.
    pub fn image(&self, words: &[(Symbol, Word)], limits: &Limits) -> Result<Self, Stop> {
        let languages: Vec<_> =
            words.iter().map(|(symbol, word)| (symbol.clone(), Self::of_word(word))).collect();
        self.substitute(&languages, limits)
    }

    /// The words over the listed symbols whose image it has.
    pub fn preimage(&self, words: &[(Symbol, Word)], limits: &Limits) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let mut nfa = Self { starts: table.starts.clone(), ..Self::new() };
        self.names.iter().for_each(|name| _ = nfa.state(name.clone()));
        nfa.accepting.clone_from(&table.accepting);
        for (symbol, word) in words {
            nfa.declare(std::slice::from_ref(symbol));
            let spelled = word.iter().map(|symbol| letters.of(symbol));
            let Some(spelled) = spelled.collect::<Option<Vec<_>>>() else { continue };
            for from in table.states() {
                let reached =
                    spelled.iter().fold(vec![from], |states, &letter| table.step(&states, letter));
                reached.into_iter().for_each(|to| nfa.link(from, Some(Class::of(symbol)), to));
            }
        }
        nfa.without_empty_moves(limits)
    }

    /// Puts a copy of `part` between two states.
    pub(super) fn splice(&mut self, from: State, part: &Self, to: State) {
        let (starts, finals) = self.absorb(part);
        starts.into_iter().for_each(|start| self.link(from, None, start));
        finals.into_iter().for_each(|last| self.link(last, None, to));
    }
}
