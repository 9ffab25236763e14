//! Finite automata, and their simulator, which every witness is replayed on.

use std::borrow::Cow;
use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::State;
use crate::automata::{Class, Symbol};

/// A finite automaton, deterministic or not, with any number of start states and with empty-word
/// moves. States are numbered from 0.
///
/// Its alphabet is what was declared, and the symbols on its edges.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    /// An empty name stands for `q` and the state's number.
    pub(super) names: Vec<String>,
    pub(super) starts: Vec<State>,
    pub(super) accepting: Vec<bool>,
    /// Each state's edges: the index of a label, or `None` for the empty word, and the target.
    pub(super) edges: Vec<Vec<(Option<u32>, State)>>,
    pub(super) labels: IndexSet<Class, FxBuildHasher>,
    pub(super) declared: Class,
}

impl Nfa {
    /// An automaton with no states, which accepts nothing.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The automaton of one word.
    #[must_use]
    pub fn of_word(word: &[Symbol]) -> Self {
        let mut nfa = Self::new();
        (0..=word.len()).for_each(|state| _ = nfa.add_state(state == 0, state == word.len()));
        word.iter()
            .enumerate()
            .for_each(|(state, symbol)| nfa.add_edge(state, Some(symbol), state + 1));
        nfa
    }

    /// Adds a state, and gives its number.
    pub fn add_state(&mut self, is_start: bool, is_accepting: bool) -> usize {
        let state = self.state(String::new());
        self.starts.extend(is_start.then_some(state));
        self.accepting[state as usize] = is_accepting;
        state as usize
    }

    /// Adds an edge on a symbol, or on the empty word.
    ///
    /// # Panics
    /// If either state does not exist.
    pub fn add_edge(&mut self, from: usize, symbol: Option<&Symbol>, to: usize) {
        assert!(from.max(to) < self.state_count(), "there is no such state");
        self.link(from as State, symbol.map(Class::of), to as State);
    }

    /// Adds symbols to the alphabet, which matters to complement and universality.
    pub fn declare(&mut self, symbols: &[Symbol]) {
        self.declared = self.declared.union(&Class::any_of(symbols.iter().map(Class::of)));
    }

    /// The number of states.
    #[must_use]
    pub fn state_count(&self) -> usize {
        self.edges.len()
    }

    /// The number of edges, one on a whole class of symbols counting once.
    #[must_use]
    pub fn edge_count(&self) -> usize {
        self.edges.iter().map(Vec::len).sum()
    }

    /// The start states.
    pub fn starts(&self) -> impl Iterator<Item = usize> {
        self.starts.iter().map(|&state| state as usize)
    }

    /// Whether the state accepts.
    ///
    /// # Panics
    /// If it does not exist.
    #[must_use]
    pub fn is_accepting(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// The name that its file gave the state, or else `q` and its number.
    ///
    /// # Panics
    /// If it does not exist.
    #[must_use]
    pub fn state_name(&self, state: usize) -> Cow<'_, str> {
        assert!(state < self.state_count(), "there is no such state");
        self.name(state as State)
    }

    /// Every edge, in the order of the states that they leave: that state, the symbols that the edge
    /// reads or `None` for the empty word, and the state that it enters.
    pub fn edges(&self) -> impl Iterator<Item = (usize, Option<&Class>, usize)> {
        self.all_edges().map(|(from, label, to)| {
            (from as usize, label.map(|label| &self.labels[label as usize]), to as usize)
        })
    }

    /// Whether some run on the word ends in an accepting state.
    #[must_use]
    pub fn accepts(&self, word: &[Symbol]) -> bool {
        self.run(word).is_some()
    }

    /// The states of an accepting run, by name, if there is one.
    pub(crate) fn run(&self, word: &[Symbol]) -> Option<Vec<String>> {
        // Each visit has its state and the visit before it.
        let mut visits: Vec<(State, Option<usize>)> = Vec::new();
        let mut last_seen = vec![usize::MAX; self.state_count()];
        let mut arriving: VecDeque<_> = self.starts.iter().map(|&start| (start, None)).collect();
        let mut first = 0;
        for position in 0..=word.len() {
            first = visits.len();
            let mut next = VecDeque::new();
            while let Some((state, before)) = arriving.pop_front() {
                if std::mem::replace(&mut last_seen[state as usize], position) == position {
                    continue;
                }
                for &(label, to) in &self.edges[state as usize] {
                    let reads = |label: u32| {
                        word.get(position).is_some_and(|s| self.labels[label as usize].contains(s))
                    };
                    let queue = if label.is_some() { &mut next } else { &mut arriving };
                    queue.extend(label.is_none_or(reads).then_some((to, Some(visits.len()))));
                }
                visits.push((state, before));
            }
            arriving = next;
        }
        let last = (first..visits.len()).find(|&visit| self.accepting[visits[visit].0 as usize])?;
        let back = std::iter::successors(Some(last), |&visit| visits[visit].1);
        let mut names: Vec<_> = back.map(|visit| self.name(visits[visit].0).into_owned()).collect();
        names.reverse();
        Some(names)
    }

    /// An accepting run, or else any run on as much of the word as can be read.
    pub(crate) fn longest_run(&self, word: &[Symbol]) -> Vec<String> {
        let lenient = Self { accepting: vec![true; self.state_count()], ..self.clone() };
        let partial = || (0..=word.len()).rev().find_map(|length| lenient.run(&word[..length]));
        self.run(word).or_else(partial).unwrap_or_default()
    }

    /// One state that accepts every word over the alphabet.
    pub(crate) fn universal(alphabet: &Class) -> Self {
        let mut nfa = Self::new();
        nfa.add_state(true, true);
        nfa.link(0, Some(alphabet.clone()), 0);
        nfa
    }

    pub(crate) fn add_named(&mut self, name: &str, is_start: bool) -> State {
        let state = self.state(name.to_owned());
        self.starts.extend(is_start.then_some(state));
        state
    }

    /// Adds a path that reads one symbol of each class, through new states.
    pub(crate) fn link_through(&mut self, from: State, mut classes: Vec<Class>, to: State) {
        let last = classes.pop();
        let before = classes.into_iter().fold(from, |at, class| {
            let next = self.state(String::new());
            self.link(at, Some(class), next);
            next
        });
        self.link(before, last, to);
    }

    pub(crate) fn start_states(&self) -> &[State] {
        &self.starts
    }

    pub(crate) fn edges_from(&self, state: State) -> impl Iterator<Item = (Option<&Class>, State)> {
        self.edges[state as usize]
            .iter()
            .map(|&(label, to)| (label.map(|label| &self.labels[label as usize]), to))
    }

    pub(crate) fn started_everywhere(&self) -> Self {
        Self { starts: self.states().collect(), ..self.clone() }
    }

    /// What was declared, and the symbols on its edges.
    #[must_use]
    pub fn alphabet(&self) -> Class {
        let used = Class::any_of(self.labels.iter().cloned().chain([self.declared.clone()]));
        // An alphabet of bit vectors has all of them.
        let all = used
            .vectors
            .as_ref()
            .map(|_| Class::of_vectors(crate::automata::bits::constant(true), 0));
        used.union(&all.unwrap_or_default())
    }

    /// The same automaton over just this alphabet.
    pub(crate) fn over(&self, alphabet: &Class) -> Self {
        let mut nfa = Self {
            edges: vec![Vec::new(); self.state_count()],
            labels: IndexSet::default(),
            declared: alphabet.clone(),
            ..self.clone()
        };
        let labels: Vec<_> =
            self.labels.iter().map(|label| nfa.label(label.intersection(alphabet))).collect();
        for (from, label, to) in self.all_edges() {
            let label = label.map(|label| labels[label as usize]);
            if label.is_none_or(|label| !nfa.labels[label as usize].is_empty()) {
                nfa.edges[from as usize].push((label, to));
            }
        }
        nfa
    }

    pub(crate) fn has_empty_moves(&self) -> bool {
        self.all_edges().any(|(_, label, _)| label.is_none())
    }

    pub(crate) fn name(&self, state: State) -> Cow<'_, str> {
        match &*self.names[state as usize] {
            "" => format!("q{state}").into(),
            name => name.into(),
        }
    }

    /// A name for each state, no two the same.
    pub(super) fn distinct_names(&self) -> Vec<String> {
        let mut taken: IndexSet<String> = IndexSet::new();
        for state in self.states() {
            let mut name = self.name(state).into_owned();
            while taken.contains(&name) {
                name.push('\'');
            }
            taken.insert(name);
        }
        taken.into_iter().collect()
    }

    pub(crate) fn states(&self) -> std::ops::Range<State> {
        0..self.state_count() as State
    }

    pub(crate) fn finals(&self) -> impl Iterator<Item = State> {
        self.states().filter(|&state| self.accepting[state as usize])
    }

    pub(super) fn all_edges(&self) -> impl Iterator<Item = (State, Option<u32>, State)> {
        (0..)
            .zip(&self.edges)
            .flat_map(|(from, edges)| edges.iter().map(move |&(label, to)| (from, label, to)))
    }

    pub(super) fn state(&mut self, name: String) -> State {
        self.names.push(name);
        self.accepting.push(false);
        self.edges.push(Vec::new());
        self.edges.len() as State - 1
    }

    pub(super) fn label(&mut self, class: Class) -> u32 {
        self.labels.insert_full(class).0 as u32
    }

    pub(super) fn link(&mut self, from: State, class: Option<Class>, to: State) {
        let label = class.map(|class| self.label(class));
        self.edges[from as usize].push((label, to));
    }

    /// Copies in the states and edges of `other`, and gives its start and accepting states here,
    /// which are neither yet.
    pub(super) fn absorb(&mut self, other: &Self) -> (Vec<State>, Vec<State>) {
        let offset = self.state_count() as State;
        let labels: Vec<_> = other.labels.iter().map(|label| self.label(label.clone())).collect();
        other.states().for_each(|_| _ = self.state(String::new()));
        for (from, label, to) in other.all_edges() {
            self.edges[(offset + from) as usize]
                .push((label.map(|l| labels[l as usize]), offset + to));
        }
        self.declared = self.declared.union(&other.declared);
        (
            other.starts.iter().map(|start| offset + start).collect(),
            other.finals().map(|f| offset + f).collect(),
        )
    }

    pub(super) fn accept(&mut self, states: impl IntoIterator<Item = State>) {
        states.into_iter().for_each(|state| self.accepting[state as usize] = true);
    }
}
