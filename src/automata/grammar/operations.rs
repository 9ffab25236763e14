//! The closure operations on context-free languages, and the ways to and from finite automata.

use super::chart::Chart;
use super::{Binary, Grammar, Part};
use crate::automata::regular::State;
use crate::automata::{Class, Nfa};
use crate::limits::{Limits, Stop};

impl Grammar {
    /// Copies in the rules of `other`, and gives its start here.
    pub(super) fn absorb(&mut self, other: &Self) -> Part {
        let variables: Vec<_> =
            other.vocabulary.names.iter().map(|name| self.vocabulary.fresh(name)).collect();
        let terminals: Vec<_> = other
            .vocabulary
            .terminals
            .iter()
            .map(|class| self.vocabulary.terminal(class.clone()))
            .collect();
        let translate = |&part: &Part| match part {
            Part::Variable(variable) => Part::Variable(variables[variable as usize]),
            Part::Terminal(terminal) => terminals[terminal as usize],
        };
        other.rules.iter().for_each(|(left, right)| {
            self.add(variables[*left as usize], right.iter().map(translate));
        });
        translate(&Part::Variable(other.start))
    }

    /// A new start, with the right sides that `rules` makes of it and the old ones.
    fn combined<const N: usize>(
        parts: [&Self; N],
        rules: impl Fn(Part, [Part; N]) -> Vec<Vec<Part>>,
    ) -> Self {
        let mut grammar = Self::new("S");
        let starts = parts.map(|part| grammar.absorb(part));
        rules(Part::Variable(grammar.start), starts)
            .into_iter()
            .for_each(|right| grammar.add(grammar.start, right));
        grammar
    }

    /// The words of either.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::combined([self, other], |_, [a, b]| vec![vec![a], vec![b]])
    }

    /// A word of this, then a word of `other`.
    #[must_use]
    pub fn concat(&self, other: &Self) -> Self {
        Self::combined([self, other], |_, [a, b]| vec![vec![a, b]])
    }

    /// Any number of its words in a row.
    #[must_use]
    pub fn star(&self) -> Self {
        Self::combined([self], |start, [a]| vec![vec![a, start], Vec::new()])
    }

    /// Its words backwards.
    #[must_use]
    pub fn reverse(&self) -> Self {
        let rules = self
            .rules
            .iter()
            .map(|(left, right)| (*left, right.iter().rev().copied().collect()))
            .collect();
        Self { rules, ..self.without_rules() }
    }

    /// Its words that the automaton accepts (Bar-Hillel, Perles and Shamir, 1961). The chart of the
    /// grammar on the automaton is that grammar: its items are the variables.
    ///
    /// # Errors
    /// At a limit.
    pub fn intersection(&self, automaton: &Nfa, limits: &Limits) -> Result<Self, Stop> {
        let (nfa, form) = (automaton.trim(limits)?, Binary::new(self));
        let moves = |terminal: u32, from: State| {
            let class = &self.vocabulary.terminals[terminal as usize];
            let shared = nfa
                .edges_from(from)
                .filter_map(|(label, to)| Some((label?.intersection(class), to)));
            shared.filter(|(class, _)| !class.is_empty())
        };
        let step = |terminal, from| moves(terminal, from).map(|edge| edge.1).collect();
        let chart = Chart::new(&form, nfa.start_states(), &step, limits)?;
        let roots = nfa
            .start_states()
            .iter()
            .flat_map(|&from| nfa.finals().map(move |to| (self.start, from, to)));
        let class = |terminal, from, to| {
            Class::any_of(moves(terminal, from).filter(|edge| edge.1 == to).map(|edge| edge.0))
        };
        chart.to_grammar(roots.filter_map(|root| chart.index(root)).collect(), class, limits)
    }

    /// The same rules, over just this alphabet.
    pub(crate) fn over(&self, alphabet: &Class) -> Self {
        let mut grammar = self.without_rules();
        grammar.vocabulary.terminals.clear();
        let terminals: Vec<_> = self
            .vocabulary
            .terminals
            .iter()
            .map(|class| grammar.vocabulary.terminal(class.intersection(alphabet)))
            .collect();
        let translate = |&part: &Part| {
            if let Part::Terminal(terminal) = part { terminals[terminal as usize] } else { part }
        };
        self.rules.iter().for_each(|(left, right)| grammar.add(*left, right.iter().map(translate)));
        grammar
    }

    /// The right-linear grammar whose variables are the automaton's states.
    #[must_use]
    pub fn of_automaton(nfa: &Nfa) -> Self {
        let mut grammar = Self::new("S");
        let only = if let [only] = *nfa.start_states() { Some(only) } else { None };
        let variable = |state| {
            if Some(state) == only { 0 } else { grammar.vocabulary.fresh(&nfa.name(state)) }
        };
        let variables: Vec<_> = nfa.states().map(variable).collect();
        let part = |state: State| Part::Variable(variables[state as usize]);
        nfa.start_states()
            .iter()
            .filter(|_| only.is_none())
            .for_each(|&start| grammar.add(0, [part(start)]));
        for (from, &left) in (0..).zip(&variables) {
            for (label, to) in nfa.edges_from(from) {
                let terminal = label.map(|class| grammar.vocabulary.terminal(class.clone()));
                grammar.add(left, terminal.into_iter().chain([part(to)]));
            }
        }
        nfa.finals().for_each(|state| grammar.add(variables[state as usize], []));
        grammar
    }

    fn is_right_linear(&self) -> bool {
        self.rules.iter().all(|(_, right)| {
            right.iter().rev().skip(1).all(|part| matches!(part, Part::Terminal(_)))
        })
    }

    /// An automaton for it, if it is right-linear or left-linear.
    #[must_use]
    pub fn to_nfa(&self) -> Option<Nfa> {
        if self.may_lose_words() {
            return None;
        } else if !self.is_right_linear() {
            return Some(self.reverse())
                .filter(Self::is_right_linear)?
                .to_nfa()
                .map(|nfa| nfa.reverse());
        }
        let mut nfa = Nfa::new();
        self.variables().for_each(|variable| {
            _ = nfa.add_named(self.vocabulary.name(variable), variable == self.start);
        });
        let end = nfa.add_state(false, true) as State;
        for (left, right) in &self.rules {
            let (last, terminals) = match right[..] {
                [ref terminals @ .., Part::Variable(last)] => (last, terminals),
                ref terminals => (end, terminals),
            };
            let classes = terminals.iter().filter_map(|&part| self.vocabulary.class(part).cloned());
            nfa.link_through(*left, classes.collect(), last);
        }
        Some(nfa)
    }
}
