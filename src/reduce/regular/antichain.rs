//! The explicit engine (De Wulf et al., 2006): a breadth-first search over one state of each positive
//! automaton and the set of states of the negative one. A node is dropped if another has the same
//! states and a smaller set, since that one reaches a witness no later.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Goal;
use super::certificate::Invariant;
use crate::automata::Letter;
use crate::automata::regular::{State, Table};

struct Node {
    tuple: u32,
    set: u32,
    /// The node and the letter that it came by.
    origin: Option<(u32, Letter)>,
    depth: u32,
    is_covered: bool,
}

/// The tuples that one letter leads to, counted through like an odometer: there can be too many to list.
struct Successors {
    origin: Option<(u32, Letter)>,
    set: u32,
    choices: Vec<Vec<State>>,
    digits: Vec<usize>,
}

type Interned = IndexSet<Box<[State]>, FxBuildHasher>;

pub(super) struct Antichain<'a> {
    tables: &'a [Table],
    goal: &'a Goal,
    tuples: Interned,
    sets: Interned,
    steps: FxHashMap<(u32, Letter), u32>,
    /// For each tuple, its minimal sets: a signature and the node.
    chains: Vec<Vec<(u128, u32)>>,
    nodes: Vec<Node>,
    /// The nodes before this have been expanded, or are being.
    head: usize,
    pending: Vec<Successors>,
    /// For each negative state, whether it is in the set at hand.
    is_member: Vec<bool>,
    pub ticks: u64,
}

pub(super) enum Step {
    Undecided,
    Found(Vec<Letter>),
    Exhausted,
}

impl<'a> Antichain<'a> {
    pub fn new(tables: &'a [Table], goal: &'a Goal) -> Self {
        let negative = &tables[goal.negative];
        let (tuples, steps, chains, nodes, pending) = Default::default();
        let sets = [negative.starts.clone().into()].into_iter().collect();
        let is_member = vec![false; negative.len()];
        let mut search = Self {
            tables,
            goal,
            tuples,
            sets,
            steps,
            chains,
            nodes,
            head: 0,
            pending,
            is_member,
            ticks: 0,
        };
        let choices: Vec<_> =
            goal.positives.iter().map(|&index| tables[index].starts.clone()).collect();
        if !choices.iter().any(Vec::is_empty) {
            search.pending.push(Successors {
                origin: None,
                set: 0,
                digits: vec![0; choices.len()],
                choices,
            });
        }
        search
    }

    /// No witness is shorter than this.
    pub fn depth(&self) -> usize {
        self.head.checked_sub(1).map_or(0, |node| self.nodes[node].depth as usize + 1)
    }

    pub fn run(&mut self, ticks: u64) -> Step {
        let last = self.ticks + ticks;
        while self.ticks < last {
            let Some(Successors { origin, set, choices, digits }) = self.pending.last_mut() else {
                if self.head == self.nodes.len() {
                    return Step::Exhausted;
                }
                self.head += 1;
                self.expand(self.head as u32 - 1);
                continue;
            };
            let (origin, set) = (*origin, *set);
            let tuple: Box<[_]> =
                choices.iter().zip(&*digits).map(|(states, &digit)| states[digit]).collect();
            let turns = |(digit, states): (&mut usize, &Vec<State>)| {
                *digit = (*digit + 1) % states.len();
                *digit > 0
            };
            if !digits.iter_mut().zip(&*choices).any(turns) {
                self.pending.pop();
            }
            if self.visit(tuple, set, origin) {
                let back =
                    std::iter::successors(origin, |&(node, _)| self.nodes[node as usize].origin);
                return Step::Found(
                    back.map(|(_, letter)| letter).collect::<Vec<_>>().into_iter().rev().collect(),
                );
            }
        }
        Step::Undecided
    }

    fn expand(&mut self, index: u32) {
        let Node { tuple, set, is_covered: false, .. } = self.nodes[index as usize] else { return };
        let (tuple, negative) = (&self.tuples[tuple as usize], &self.tables[self.goal.negative]);
        let first = &self.tables[self.goal.positives[0]].moves[tuple[0] as usize];
        for letter in first.chunk_by(|a, b| a.0 == b.0).rev().map(|moves| moves[0].0) {
            let moves = self
                .goal
                .positives
                .iter()
                .zip(tuple)
                .map(|(&table, &state)| self.tables[table].moves_on(state, letter));
            self.ticks += 2 * tuple.len() as u64;
            if moves.clone().any(<[_]>::is_empty) {
                continue;
            }
            let set = *self.steps.entry((set, letter)).or_insert_with(|| {
                self.ticks += 10 + 4 * self.sets[set as usize].len() as u64;
                self.sets.insert_full(negative.step(&self.sets[set as usize], letter).into()).0
                    as u32
            });
            let choices = moves.map(|moves| moves.iter().map(|m| m.1).collect()).collect();
            self.pending.push(Successors {
                origin: Some((index, letter)),
                set,
                choices,
                digits: vec![0; tuple.len()],
            });
        }
    }

    /// Adds a node unless it is covered; true if it ends a witness.
    fn visit(&mut self, tuple: Box<[State]>, set: u32, origin: Option<(u32, Letter)>) -> bool {
        let (members, negative) = (&self.sets[set as usize], &self.tables[self.goal.negative]);
        self.ticks += 15 + 2 * tuple.len() as u64 + members.len() as u64 / 2;
        let is_accepted = self
            .goal
            .positives
            .iter()
            .zip(&tuple)
            .all(|(&table, &state)| self.tables[table].accepts_in(state));
        if is_accepted && !members.iter().any(|&state| negative.accepts_in(state)) {
            return true;
        }
        let tuple = self.tuples.insert_full(tuple).0;
        self.chains.resize_with(self.tuples.len(), Vec::new);
        let signature = members.iter().fold(0, |bits: u128, state| bits | 1 << (state % 128));
        let (chain, nodes, is_member) =
            (&mut self.chains[tuple], &mut self.nodes, &mut self.is_member);
        self.ticks += chain.len() as u64 / 2;
        members.iter().for_each(|&state| is_member[state as usize] = true);
        let set_of = |node: &Node| &self.sets[node.set as usize];
        let covers = |&(bits, node): &(u128, u32)| {
            bits & !signature == 0
                && set_of(&nodes[node as usize]).iter().all(|&s| is_member[s as usize])
        };
        if !chain.iter().any(covers) {
            let depth = origin.map_or(0, |(node, _)| nodes[node as usize].depth + 1);
            chain.retain(|&(bits, node)| {
                let node = &mut nodes[node as usize];
                let is_larger = signature & !bits == 0
                    && set_of(node).iter().filter(|&&s| is_member[s as usize]).count()
                        == members.len();
                // A shallower node is still expanded, or a witness could come out too long.
                node.is_covered |= is_larger && node.depth == depth;
                !is_larger
            });
            chain.push((signature, nodes.len() as u32));
            nodes.push(Node { tuple: tuple as u32, set, origin, depth, is_covered: false });
        }
        members.iter().for_each(|&state| is_member[state as usize] = false);
        false
    }

    /// Once exhausted, each node is a clause about the other direction: if all its positive states
    /// accept the rest of a word, one of its negative states does.
    pub fn invariant(&self, is_backward: bool) -> Invariant {
        let mut invariant = Invariant::new(!is_backward);
        for &(_, node) in self.chains.iter().flatten() {
            let node = &self.nodes[node as usize];
            let positives = self
                .goal
                .positives
                .iter()
                .zip(&self.tuples[node.tuple as usize])
                .map(|(&table, &state)| (table, vec![state], false));
            invariant.add(positives.chain([(
                self.goal.negative,
                self.sets[node.set as usize].to_vec(),
                true,
            )]));
        }
        invariant
    }
}
