//! The languages of words that are edits of a context-free language's: substitutions, preimages, quotients,
//! Hamming neighbourhoods and rotations.
//!
//! Most are its image under a finite transducer. That is the chart of the grammar on the transducer, as for an
//! intersection, with each terminal replaced by what the transducer writes for it.

#![expect(clippy::missing_errors_doc, reason = "each fails only at a limit")]

use super::chart::Chart;
use super::{Binary, Grammar, Part, Variable};
use crate::automata::regular::State;
use crate::automata::{Class, Nfa, Symbol, Word};
use crate::limits::{Limits, Stop};
use crate::util::sorted;

/// What a transducer writes for the symbol that it reads.
#[derive(Clone)]
enum Writing {
    Same,
    Nothing,
    AnyOf(Class),
}

/// It starts in state 0, and each edge reads one symbol.
#[derive(Default)]
struct Transducer {
    edges: Vec<Vec<(Class, Writing, State)>>,
    finals: Vec<State>,
}

impl Grammar {
    fn transduced(&self, transducer: &Transducer, limits: &Limits) -> Result<Self, Stop> {
        let form = Binary::new(self);
        let moves = |terminal: u32, from: State| {
            let class = &self.vocabulary.terminals[terminal as usize];
            let edges = transducer.edges[from as usize].iter();
            edges
                .map(|(label, writing, to)| (label.intersection(class), writing, *to))
                .filter(|(read, ..)| !read.is_empty())
        };
        let step = |terminal, from| sorted(moves(terminal, from).map(|edge| edge.2).collect());
        let chart = Chart::new(&form, &[0], &step, limits)?;
        let roots = transducer.finals.iter().filter_map(|&to| chart.index((self.start, 0, to)));
        let written = |terminal, from, to| {
            let write = |(read, writing, _): (Class, &Writing, State)| match writing {
                Writing::Same => Some(read),
                Writing::Nothing => None,
                Writing::AnyOf(class) => Some(class.clone()),
            };
            moves(terminal, from).filter(|edge| edge.2 == to).map(write).collect()
        };
        chart.to_grammar_with(roots.collect(), written, limits)
    }

    /// Each terminal replaced by the right sides that `sides` makes of its class.
    fn with_terminals_replaced(
        &self,
        mut grammar: Self,
        mut sides: impl FnMut(&mut Self, &Class) -> Vec<Vec<Part>>,
    ) -> Self {
        debug_assert!(grammar.variables().len() >= self.variables().len(), "the variables stay");
        let mut replacements = Vec::new();
        for class in &self.vocabulary.terminals {
            let mut own = sides(&mut grammar, class);
            if own.len() != 1 {
                let variable = grammar.vocabulary.fresh("T");
                own.drain(..).for_each(|right| grammar.add(variable, right));
                own.push(vec![Part::Variable(variable)]);
            }
            replacements.append(&mut own);
        }
        for (left, right) in &self.rules {
            let replaced = right.iter().flat_map(|part| match part {
                Part::Terminal(terminal) => &replacements[*terminal as usize][..],
                Part::Variable(_) => std::slice::from_ref(part),
            });
            grammar.add(*left, replaced.copied());
        }
        grammar
    }

    /// Its variables, with no rule and no terminal.
    fn variables_alone(&self) -> Self {
        let mut grammar = self.without_rules();
        grammar.vocabulary.terminals.clear();
        grammar
    }

    /// Each listed symbol replaced by the right side that `side` makes of its value. Other symbols stay.
    fn replaced<T>(
        &self,
        pairs: &[(Symbol, T)],
        side: impl Fn(&mut Self, &T) -> Vec<Part>,
    ) -> Self {
        let mut grammar = self.variables_alone();
        let sides: Vec<_> = pairs.iter().map(|(_, value)| side(&mut grammar, value)).collect();
        let listed = Class::any_of(pairs.iter().map(|(symbol, _)| Class::of(symbol)));
        self.with_terminals_replaced(grammar, |grammar, class| {
            let kept = Some(class.difference(&listed)).filter(|kept| !kept.is_empty());
            let kept = kept.map(|kept| vec![grammar.vocabulary.terminal(kept)]);
            let own = pairs.iter().zip(&sides).filter(|(pair, _)| class.contains(&pair.0));
            own.map(|(_, side)| side.clone()).chain(kept).collect()
        })
    }

    /// Each listed symbol replaced by any word of its language. Other symbols stay.
    #[must_use]
    pub fn substitute(&self, languages: &[(Symbol, Self)]) -> Self {
        self.replaced(languages, |grammar, language| vec![grammar.absorb(language)])
    }

    /// The image under the homomorphism that gives each listed symbol its word. Other symbols stay.
    #[must_use]
    pub fn image(&self, words: &[(Symbol, Word)]) -> Self {
        self.replaced(words, |grammar, word| {
            word.iter().map(|symbol| grammar.vocabulary.terminal(Class::of(symbol))).collect()
        })
    }

    /// The words over the listed symbols whose image it has.
    pub fn preimage(&self, words: &[(Symbol, Word)], limits: &Limits) -> Result<Self, Stop> {
        // Each word is a loop through state 0, which writes its symbol at its end.
        let mut petals = Transducer { edges: vec![Vec::new()], finals: vec![0] };
        let mut erased = Class::default();
        for (symbol, word) in words {
            let Some((last, front)) = word.split_last() else {
                erased.include(&Class::of(symbol));
                continue;
            };
            let mut from = 0;
            for read in front {
                let next = petals.edges.len();
                petals.edges[from].push((Class::of(read), Writing::Nothing, next as State));
                petals.edges.push(Vec::new());
                from = next;
            }
            petals.edges[from].push((Class::of(last), Writing::AnyOf(Class::of(symbol)), 0));
        }
        let grammar = self.transduced(&petals, limits)?;
        Ok(if erased.is_empty() { grammar } else { grammar.with_inserted(&erased) })
    }

    /// What becomes of its words when any of these symbols are inserted.
    pub(crate) fn with_inserted(&self, symbols: &Class) -> Self {
        let mut grammar = self.variables_alone();
        let (gap, any) =
            (grammar.vocabulary.fresh("Gap"), grammar.vocabulary.terminal(symbols.clone()));
        grammar.start = grammar.vocabulary.fresh("S");
        grammar.add(grammar.start, [gap, self.start].map(Part::Variable));
        grammar.add(gap, [any, Part::Variable(gap)]);
        grammar.add(gap, []);
        self.with_terminals_replaced(grammar, |grammar, class| {
            vec![vec![grammar.vocabulary.terminal(class.clone()), Part::Variable(gap)]]
        })
    }

    /// What is left of its words when any symbols are deleted.
    pub(crate) fn with_deleted(&self) -> Self {
        self.with_terminals_replaced(self.variables_alone(), |grammar, class| {
            let sides = [vec![grammar.vocabulary.terminal(class.clone())], Vec::new()];
            sides.into_iter().filter(|_| !class.is_empty()).collect()
        })
    }

    /// What is left of its words when a word of `suffixes` is taken from the end.
    pub fn right_quotient(&self, suffixes: &Nfa, limits: &Limits) -> Result<Self, Stop> {
        // State 0 copies; the others are those of the automaton, and write nothing.
        let nfa = suffixes.trim(limits)?;
        let erasing = |state: State| {
            let edges = nfa.edges_from(state);
            edges.filter_map(|(label, to)| Some((label?.clone(), Writing::Nothing, to + 1)))
        };
        let starts = nfa.start_states().iter();
        let copying = [(self.vocabulary.alphabet(), Writing::Same, 0)];
        let first = starts.flat_map(|&start| erasing(start)).chain(copying).collect();
        let others = nfa.states().map(|state| erasing(state).collect());
        let finals = nfa.finals().map(|state| state + 1).chain(nfa.accepts(&[]).then_some(0));
        let transducer = Transducer {
            edges: std::iter::once(first).chain(others).collect(),
            finals: finals.collect(),
        };
        self.transduced(&transducer, limits)
    }

    /// What is left of its words when a word of `prefixes` is taken from the front.
    pub fn left_quotient(&self, prefixes: &Nfa, limits: &Limits) -> Result<Self, Stop> {
        Ok(self.reverse().right_quotient(&prefixes.reverse(), limits)?.reverse())
    }

    /// The words that one of its own becomes when up to `distance` symbols are replaced by any of `alphabet`.
    pub fn hamming(
        &self,
        distance: usize,
        alphabet: &Class,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (own, mut counter) = (self.vocabulary.alphabet(), Transducer::default());
        for errors in 0..=distance {
            limits.admit(errors)?;
            let state = errors as State;
            let wrong = (errors < distance)
                .then(|| (own.clone(), Writing::AnyOf(alphabet.clone()), state + 1));
            counter
                .edges
                .push(wrong.into_iter().chain([(own.clone(), Writing::Same, state)]).collect());
            counter.finals.push(state);
        }
        self.transduced(&counter, limits)
    }

    /// The words v u such that it has u v.
    ///
    /// The path from the root of a tree to the first symbol of v is walked upwards. The variable `A^` derives what
    /// stands after an A in a derivation from the start, and then what stands before it.
    pub fn rotations(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut grammar = Self { origin: None, ..self.clone() };
        let around: Vec<Variable> = self
            .variables()
            .map(|variable| {
                grammar.vocabulary.fresh(&format!("{}^", self.vocabulary.name(variable)))
            })
            .collect();
        grammar.start = grammar.vocabulary.fresh("S");
        // This gives the empty word, which has no first symbol.
        grammar.add(grammar.start, [Part::Variable(self.start)]);
        grammar.add(around[self.start as usize], []);
        let mut size = 0;
        for (left, right) in &self.rules {
            let outer = [Part::Variable(around[*left as usize])];
            for (place, &part) in right.iter().enumerate() {
                size += right.len();
                limits.admit(grammar.rule_count()).and(limits.admit_edges(size))?;
                let (head, from) = match part {
                    Part::Variable(variable) => (around[variable as usize], place + 1),
                    Part::Terminal(_) => (grammar.start, place),
                };
                grammar.add(head, [&right[from..], &outer, &right[..place]].concat());
            }
        }
        Ok(grammar)
    }
}
