//! An automaton over numbered letters and without empty-word moves: what the algorithms work on.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Nfa;
use crate::automata::{Class, Letter, Letters};
use crate::limits::{Limits, Stop};
use crate::util::sorted;

pub(crate) type State = u32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// Sorted, as each state's moves are.
    pub starts: Vec<State>,
    pub accepting: Vec<bool>,
    pub moves: Vec<Vec<(Letter, State)>>,
}

/// The automata over their common letters. States keep their numbers, and those that no word
/// reaches lose their moves.
pub(crate) fn tabulate(automata: &[&Nfa], limits: &Limits) -> Result<(Letters, Vec<Table>), Stop> {
    let labels: IndexSet<_, FxBuildHasher> = automata.iter().flat_map(|nfa| &nfa.labels).collect();
    let alphabet = Class::any_of(automata.iter().map(|nfa| nfa.alphabet()));
    let (letters, spelled) =
        Letters::new(&alphabet, &labels.iter().copied().collect::<Vec<_>>(), limits)?;
    let table = |nfa: &&Nfa| {
        let own = nfa.labels.iter().filter_map(|label| labels.get_index_of(label));
        Table::of(nfa, &own.map(|index| &spelled[index][..]).collect::<Vec<_>>(), limits)
    };
    Ok((letters, automata.iter().map(table).collect::<Result<_, _>>()?))
}

impl Table {
    /// A state takes on the moves and the acceptance of all that it reaches on the empty word.
    fn of(nfa: &Nfa, labels: &[&[Letter]], limits: &Limits) -> Result<Self, Stop> {
        let count = nfa.state_count();
        let starts = sorted(nfa.starts.clone());
        let mut table =
            Self { starts, accepting: nfa.accepting.clone(), moves: vec![Vec::new(); count] };
        let (mut is_done, mut stamps) = (vec![false; count], vec![State::MAX; count]);
        let (mut open, mut closure, mut work) = (table.starts.clone(), Vec::new(), 0);
        while let Some(state) = open.pop() {
            if std::mem::replace(&mut is_done[state as usize], true) {
                continue;
            }
            let mut moves = Vec::new();
            closure.push(state);
            while let Some(member) = closure.pop() {
                if std::mem::replace(&mut stamps[member as usize], state) == state {
                    continue;
                }
                work += 1;
                table.accepting[state as usize] |= nfa.accepting[member as usize];
                for &(label, to) in &nfa.edges[member as usize] {
                    let letters = label.map_or(&[][..], |label| labels[label as usize]);
                    moves.extend(letters.iter().map(|&letter| (letter, to)));
                    closure.extend(label.is_none().then_some(to));
                    open.extend((!letters.is_empty() && !is_done[to as usize]).then_some(to));
                }
            }
            work += moves.len();
            limits.admit_edges(work)?;
            table.moves[state as usize] = sorted(moves);
        }
        Ok(table)
    }

    /// Builds the states that can be reached from `starts`, each known by a key. `expand` lists a
    /// key's moves, and says whether it accepts.
    pub fn explore<K: Clone + Eq + std::hash::Hash>(
        starts: impl IntoIterator<Item = K>,
        limits: &Limits,
        mut expand: impl FnMut(&K, &mut Vec<(Letter, K)>) -> Result<bool, Stop>,
    ) -> Result<(Self, Vec<K>), Stop> {
        let mut keys: IndexSet<K, FxBuildHasher> = starts.into_iter().collect();
        let mut table = Self { starts: (0..keys.len() as State).collect(), ..Self::default() };
        let (mut moves, mut edges) = (Vec::new(), 0);
        while let Some(key) = keys.get_index(table.len()) {
            table.accepting.push(expand(key, &mut moves)?);
            edges += moves.len();
            limits
                .admit(keys.len())
                .and(limits.admit(table.len()))
                .and(limits.admit_edges(edges))?;
            table.moves.push(sorted(
                moves
                    .drain(..)
                    .map(|(letter, to)| (letter, keys.insert_full(to).0 as State))
                    .collect(),
            ));
        }
        Ok((table, keys.into_iter().collect()))
    }

    /// One state that accepts everything.
    pub fn universal(letters: &Letters) -> Self {
        Self {
            starts: vec![0],
            accepting: vec![true],
            moves: vec![letters.all().map(|l| (l, 0)).collect()],
        }
    }

    pub fn len(&self) -> usize {
        self.moves.len()
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.len() as State
    }

    pub fn accepts_in(&self, state: State) -> bool {
        self.accepting[state as usize]
    }

    pub fn moves_on(&self, state: State, letter: Letter) -> &[(Letter, State)] {
        let moves = &self.moves[state as usize];
        let moves = &moves[moves.partition_point(|&(other, _)| other < letter)..];
        &moves[..moves.iter().take_while(|&&(other, _)| other == letter).count()]
    }

    /// Where `states` lead on a letter, sorted.
    pub fn step(&self, states: &[State], letter: Letter) -> Vec<State> {
        sorted(
            states
                .iter()
                .flat_map(|&state| self.moves_on(state, letter))
                .map(|&(_, to)| to)
                .collect(),
        )
    }

    /// Each state's moves as targets, with the letters that lead to each.
    pub fn bundles(&self, state: State) -> BTreeMap<State, Vec<Letter>> {
        let mut bundles = BTreeMap::<_, Vec<_>>::new();
        self.moves[state as usize]
            .iter()
            .for_each(|&(letter, to)| bundles.entry(to).or_default().push(letter));
        bundles
    }

    pub fn reversed(&self) -> Self {
        let mut moves = vec![Vec::new(); self.len()];
        for (from, own) in (0..).zip(&self.moves) {
            own.iter().for_each(|&(letter, to)| moves[to as usize].push((letter, from)));
        }
        moves.iter_mut().for_each(|own| own.sort_unstable());
        let mut accepting = vec![false; self.len()];
        self.starts.iter().for_each(|&start| accepting[start as usize] = true);
        Self {
            starts: self.states().filter(|&state| self.accepts_in(state)).collect(),
            accepting,
            moves,
        }
    }

    /// Which state leads to which, whatever the letter.
    pub fn graph(&self) -> DiGraph<(), ()> {
        let mut graph = DiGraph::new();
        self.states().for_each(|_| _ = graph.add_node(()));
        let mut last_source = vec![State::MAX; self.len()];
        for (from, own) in (0..).zip(&self.moves) {
            let is_new =
                |to: &State| std::mem::replace(&mut last_source[*to as usize], from) != from;
            graph.extend_with_edges(
                own.iter().map(|&(_, to)| to).filter(is_new).map(|to| (from, to)),
            );
        }
        graph
    }

    /// For each state, whether a start leads to it, and whether it leads to acceptance.
    pub fn reach(&self) -> [Vec<bool>; 2] {
        [self.reachable(), self.productive()]
    }

    /// Whether a word leads to each state.
    pub fn reachable(&self) -> Vec<bool> {
        self.flood(self.starts.clone(), |state| self.moves[state].iter().map(|step| step.1))
    }

    /// Whether a word leads from each state to acceptance.
    pub fn productive(&self) -> Vec<bool> {
        // The sources of the moves into each state, one state's after another's.
        let mut ends = vec![0; self.len() + 1];
        self.moves.iter().flatten().for_each(|&(_, to)| ends[to as usize] += 1);
        (1..ends.len()).for_each(|state| ends[state] += ends[state - 1]);
        let mut sources = vec![0; ends[self.len()]];
        for (from, own) in (0..).zip(&self.moves) {
            for &(_, to) in own {
                ends[to as usize] -= 1;
                sources[ends[to as usize]] = from;
            }
        }
        let finals = self.states().filter(|&state| self.accepts_in(state)).collect();
        self.flood(finals, |state| sources[ends[state]..ends[state + 1]].iter().copied())
    }

    fn flood<I: Iterator<Item = State>>(
        &self,
        mut open: Vec<State>,
        next: impl Fn(usize) -> I,
    ) -> Vec<bool> {
        let mut is_reached = vec![false; self.len()];
        open.iter().for_each(|&state| is_reached[state as usize] = true);
        while let Some(state) = open.pop() {
            open.extend(
                next(state as usize)
                    .filter(|&to| !std::mem::replace(&mut is_reached[to as usize], true)),
            );
        }
        is_reached
    }

    /// Cuts off the states that are on no accepting run. All keep their numbers.
    pub fn trimmed(&self) -> Self {
        let [forward, backward] = self.reach();
        let is_useful = |state: State| forward[state as usize] && backward[state as usize];
        self.mapped(self.len(), |state| is_useful(state).then_some(state))
    }

    /// The image under a map of states, which may merge them or leave them out.
    pub fn mapped(&self, count: usize, image: impl Fn(State) -> Option<State>) -> Self {
        let starts = sorted(self.starts.iter().filter_map(|&start| image(start)).collect());
        let (mut accepting, mut moves) = (vec![false; count], vec![Vec::new(); count]);
        for (state, new) in self.states().filter_map(|state| Some((state, image(state)? as usize)))
        {
            accepting[new] |= self.accepts_in(state);
            moves[new].extend(
                self.moves[state as usize].iter().filter_map(|&(l, to)| Some((l, image(to)?))),
            );
        }
        Self { starts, accepting, moves: moves.into_iter().map(sorted).collect() }
    }

    /// Whether it has at most one start, and at most one move from a state on a letter.
    pub fn has_no_choice(&self) -> bool {
        self.starts.len() <= 1 && self.moves.iter().all(|own| own.is_sorted_by(|a, b| a.0 < b.0))
    }

    /// Whether it has one start and no choice; and whether it also has every move, where reached.
    pub fn determinism(&self, letters: &Letters) -> (bool, bool) {
        let mut reached = self
            .moves
            .iter()
            .zip(&self.reachable())
            .filter(|own| *own.1)
            .map(|own| own.0.len())
            .collect::<Vec<_>>();
        reached.retain(|&moves| moves != letters.len());
        let is_deterministic = self.starts.len() == 1 && self.has_no_choice();
        (is_deterministic, is_deterministic && reached.is_empty())
    }

    /// With one edge from any state to another. `name` may give empty names.
    pub fn to_nfa(&self, letters: &Letters, name: impl Fn(State) -> String) -> Nfa {
        let mut nfa = Nfa { declared: letters.union(letters.all()), ..Nfa::new() };
        self.states().for_each(|state| _ = nfa.state(name(state)));
        (nfa.starts, nfa.accepting) = (self.starts.clone(), self.accepting.clone());
        let mut labels = FxHashMap::default();
        for from in self.states() {
            for (to, bundle) in self.bundles(from) {
                let label = labels
                    .entry(bundle)
                    .or_insert_with_key(|b: &Vec<_>| nfa.label(letters.union(b.iter().copied())));
                nfa.edges[from as usize].push((Some(*label), to));
            }
        }
        nfa
    }
}

impl Nfa {
    pub(crate) fn table(&self, limits: &Limits) -> Result<(Letters, Table), Stop> {
        tabulate(&[self], limits).map(|(letters, mut tables)| (letters, tables.swap_remove(0)))
    }

    /// A name for a set of its states; empty, and so a number, if that would be long.
    pub(super) fn set_name(&self, states: &[State]) -> String {
        let has_names = states.iter().all(|&state| !self.names[state as usize].is_empty());
        let names = states.iter().map(|&state| self.name(state));
        if has_names && states.len() <= 8 {
            format!("{{{}}}", names.collect::<Vec<_>>().join(","))
        } else {
            String::new()
        }
    }

    /// The same language without empty-word moves, and without the states that are then unreachable.
    ///
    /// # Errors
    /// At a limit, as for every construction.
    pub fn without_empty_moves(&self, limits: &Limits) -> Result<Self, Stop> {
        self.restricted(limits, |[forward, _]| forward)
    }

    /// The same, with only the states that are on some accepting run.
    ///
    /// # Errors
    /// At a limit.
    pub fn trim(&self, limits: &Limits) -> Result<Self, Stop> {
        self.restricted(limits, |[forward, backward]| {
            forward.iter().zip(backward).map(|(&a, b)| a && b).collect()
        })
    }

    fn restricted(
        &self,
        limits: &Limits,
        keep: impl Fn([Vec<bool>; 2]) -> Vec<bool>,
    ) -> Result<Self, Stop> {
        let (letters, table) = self.table(limits)?;
        let is_kept = keep(table.reach());
        let kept: Vec<_> = table.states().filter(|&state| is_kept[state as usize]).collect();
        let table = table
            .mapped(kept.len(), |state| kept.binary_search(&state).ok().map(|new| new as State));
        Ok(table.to_nfa(&letters, |state| self.names[kept[state as usize] as usize].clone()))
    }

    /// The names of the states that no path from a start leads to.
    pub(crate) fn unreachable(&self) -> Vec<String> {
        let moves =
            self.edges.iter().map(|edges| edges.iter().map(|&(_, to)| (0, to)).collect()).collect();
        let is_reached =
            Table { starts: self.starts.clone(), accepting: self.accepting.clone(), moves }
                .reachable();
        self.states()
            .filter(|&state| !is_reached[state as usize])
            .map(|state| self.name(state).into())
            .collect()
    }

    /// The states that `states` reach on the empty word, sorted.
    pub(crate) fn closure(&self, states: &[State]) -> Vec<State> {
        let mut closure: IndexSet<_, FxBuildHasher> = states.iter().copied().collect();
        let mut next = 0;
        while let Some(&state) = closure.get_index(next) {
            closure.extend(
                self.edges[state as usize]
                    .iter()
                    .filter(|edge| edge.0.is_none())
                    .map(|edge| edge.1),
            );
            next += 1;
        }
        sorted(closure.into_iter().collect())
    }
}
