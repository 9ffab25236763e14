//! Declared precedence. A parse tree counts if the LR automaton, with its conflicts resolved, can build it.
//!
//! The chart parser finds just those trees when its places are states of that automaton, each with a place in the
//! word. With a class of next letters instead of that place, its chart is a plain grammar of just those trees.

use std::cmp::Ordering;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::chart::{Chart, Places};
use super::lr::{Automaton, Step};
use super::{Binary, Grammar, Parse, Part, Variable};
use crate::automata::{Letter, Symbol};
use crate::limits::{Limits, Stop};

/// A plain grammar for the trees that count may have so many variables.
const MAX_RESOLVED: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// Two in a row are an error.
    Neither,
    /// Two in a row stay a conflict.
    Undeclared,
}

/// The higher binds tighter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub height: usize,
    pub associativity: Associativity,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Precedence {
    /// By the number of the rule.
    pub rules: FxHashMap<u32, Level>,
    pub tokens: FxHashMap<Symbol, Level>,
    /// As in ANTLR, a token has the level of the left-recursive rule that it continues, and only against rules of
    /// the same variable. That chooses among a word's trees, and never leaves it none.
    pub is_by_order: bool,
}

impl Precedence {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub(super) fn resolve(&self, automaton: &mut Automaton<'_>) {
        let examples = automaton.letters.spell(&automaton.letters.all().collect::<Vec<_>>());
        let mut states = std::mem::take(&mut automaton.states);
        let level_of = |letter: usize, rule: u32| {
            if !self.is_by_order {
                return self.tokens.get(examples.get(letter)?);
            }
            let left = automaton.left(rule);
            let continues = |&&other: &&u32| {
                automaton.right(other).first() == Some(&Part::Variable(left))
                    && automaton.first((other, 1))[letter]
            };
            self.rules.get(automaton.rules_of[left as usize].iter().find(continues)?)
        };
        for state in &mut states {
            for index in 0..state.reductions.len() {
                let (rule, letters) = state.reductions[index].clone();
                let is_open = !self.is_by_order
                    || rule != automaton.goal_rule()
                        && automaton.right(rule).last()
                            == Some(&Part::Variable(automaton.left(rule)));
                let Some(own) = self.rules.get(&rule).filter(|_| is_open) else { continue };
                for letter in letters.ones() {
                    let shift = Step::Shift(letter as Letter);
                    let has_rival = state.after(shift).is_some()
                        || self.is_by_order && state.reduces(letter as Letter).count() > 1;
                    let Some(token) = level_of(letter, rule).filter(|_| has_rival) else {
                        continue;
                    };
                    let (reduces, goes_on) =
                        match (own.height.cmp(&token.height), token.associativity) {
                            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => {
                                (true, false)
                            }
                            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => {
                                (false, true)
                            }
                            (Ordering::Equal, Associativity::Neither) => (false, false),
                            (Ordering::Equal, Associativity::Undeclared) => continue,
                        };
                    if !goes_on {
                        state.steps.retain(|step| step.0 != shift);
                    }
                    if !goes_on && (self.is_by_order || !reduces) {
                        state
                            .reductions
                            .iter_mut()
                            .for_each(|reduction| reduction.1.remove(letter));
                    }
                    state.reductions[index].1.set(letter, reduces);
                }
            }
        }
        automaton.states = states;
    }
}

/// A place is a state and an outlook, which says what the next letter may be.
struct Track<'a> {
    automaton: &'a Automaton<'a>,
    /// For each outlook, its letters. They agree on every reduction.
    outlooks: Vec<Vec<Letter>>,
    /// Whether each outlook is followed by just the next, as in a word, and not by any.
    is_word: bool,
}

impl Track<'_> {
    fn place(&self, state: u32, outlook: usize) -> u32 {
        outlook as u32 * self.automaton.states.len() as u32 + state
    }

    fn state_and_outlook(&self, place: u32) -> (&super::lr::State, usize) {
        let count = self.automaton.states.len();
        (&self.automaton.states[place as usize % count], place as usize / count)
    }

    /// The letters of a terminal that can be shifted at a place, each with the state that it leads to.
    fn shifts(&self, terminal: u32, from: u32) -> impl Iterator<Item = (Letter, u32)> {
        let (state, outlook) = self.state_and_outlook(from);
        let own = self.automaton.spelled[terminal as usize].iter().copied();
        own.filter(move |letter| self.outlooks[outlook].contains(letter))
            .filter_map(move |letter| Some((letter, state.after(Step::Shift(letter))?)))
    }

    /// Where the start ends if the last outlook, that of the end, follows it.
    fn goal(&self) -> Option<u32> {
        let state =
            self.automaton.states[0].after(Step::Goto(self.automaton.form.grammar.start))?;
        Some(self.place(state, self.outlooks.len() - 1))
    }
}

impl Places for Track<'_> {
    fn step(&self, terminal: u32, from: u32) -> Vec<u32> {
        let outlook = self.state_and_outlook(from).1;
        let next = if self.is_word { outlook + 1..outlook + 2 } else { 0..self.outlooks.len() };
        self.shifts(terminal, from)
            .flat_map(|(_, state)| next.clone().map(move |outlook| self.place(state, outlook)))
            .collect()
    }

    fn reduce(&self, variable: Variable, alternative: usize, from: u32, to: u32) -> Option<u32> {
        let rule = self.automaton.rules_of[variable as usize][alternative];
        let (last, outlook) = self.state_and_outlook(to);
        let is_allowed = self.outlooks[outlook]
            .iter()
            .any(|&letter| last.reduces(letter).any(|own| own == rule));
        let state =
            self.state_and_outlook(from).0.after(Step::Goto(variable)).filter(|_| is_allowed)?;
        Some(self.place(state, outlook))
    }
}

impl Automaton<'_> {
    /// Runs `look` on the chart of the word and its root; `None` if the word has no tree that counts.
    pub(super) fn with_chart<T>(
        &self,
        word: &[Symbol],
        limits: &Limits,
        look: impl FnOnce(&Chart<'_>, u32) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        u32::try_from((word.len() + 1) * self.states.len()).map_err(|_| Stop::Size)?;
        let letters = word.iter().map(|symbol| Vec::from_iter(self.letters.of(symbol)));
        let track = Track {
            automaton: self,
            outlooks: letters.chain([vec![self.end()]]).collect(),
            is_word: true,
        };
        let chart = Chart::new(self.form, &[0], &track, limits)?;
        let root = track.goal().and_then(|goal| chart.index((self.form.grammar.start, 0, goal)));
        root.map(|root| look(&chart, root)).transpose()
    }

    pub fn parse(&self, word: &[Symbol], limits: &Limits) -> Result<Option<Parse>, Stop> {
        self.with_chart(word, limits, |chart, root| chart.parse(root, word, limits))
    }

    /// Letters are in one outlook if precedence has taken the same reductions from them.
    fn outlooks(&self, unresolved: &Self) -> Vec<Vec<Letter>> {
        let mut outlooks = indexmap::IndexMap::<_, Vec<_>>::new();
        for letter in self.letters.all() {
            let pairs = self
                .states
                .iter()
                .zip(&unresolved.states)
                .flat_map(|(own, other)| own.reductions.iter().zip(&other.reductions));
            let is_lost =
                pairs.map(|(own, other)| own.1[letter as usize] != other.1[letter as usize]);
            let lost: Vec<_> =
                is_lost.enumerate().filter(|lost| lost.1).map(|lost| lost.0).collect();
            outlooks.entry(lost).or_default().push(letter);
        }
        outlooks.into_values().chain([vec![self.end()]]).collect()
    }
}

impl Grammar {
    pub(crate) fn precedence(&self) -> Option<&Precedence> {
        self.origin
            .as_ref()
            .map(|origin| &origin.precedence)
            .filter(|precedence| !precedence.is_empty())
    }

    /// Whether precedence may leave some word of its rules with no tree.
    pub(crate) fn may_lose_words(&self) -> bool {
        self.precedence().is_some_and(|precedence| !precedence.is_by_order)
    }

    /// A grammar with no precedence whose trees are, but for their names, those that count in this one. It keeps
    /// the lexer.
    pub(crate) fn resolved(&self, limits: &Limits) -> Result<Self, Stop> {
        let limits = &limits.at_most_states(MAX_RESOLVED);
        let plain = self.without_precedence();
        let (form, plain_form) = (Binary::new(self), Binary::new(&plain));
        let automaton = Automaton::new(&form, false, limits)?;
        let outlooks = automaton.outlooks(&Automaton::new(&plain_form, false, limits)?);
        let track = Track { automaton: &automaton, outlooks, is_word: false };
        let starts: Vec<_> =
            (0..track.outlooks.len()).map(|outlook| track.place(0, outlook)).collect();
        let chart = Chart::new(&form, &starts, &track, limits)?;
        let roots: IndexSet<_> = starts
            .iter()
            .filter_map(|&from| chart.index((self.start, from, track.goal()?)))
            .collect();
        let class = |terminal, from, to| {
            let state = to % automaton.states.len() as u32;
            let letters = track.shifts(terminal, from).filter(|shift| shift.1 == state);
            automaton.letters.union(letters.map(|shift| shift.0))
        };
        Ok(Self { origin: plain.origin.clone(), ..chart.to_grammar(roots, class, limits)? })
    }

    pub(crate) fn without_precedence(&self) -> Self {
        let origin = self
            .origin
            .as_deref()
            .map(|origin| super::Origin { precedence: Precedence::default(), ..origin.clone() });
        Self { origin: origin.map(Into::into), ..self.clone() }
    }
}
