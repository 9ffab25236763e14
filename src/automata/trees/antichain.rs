//! A smallest term that one automaton accepts and another does not, by upward antichains
//! (Bouajjani, Habermehl, Holík, Touili and Vojnar, 2008).
//!
//! An item is a term, one state that it can have in the first automaton, and the set of all that it can
//! have in the second. It covers an item of the same state and a larger set. Items are settled in the
//! order of their node counts plus the fewest nodes of an accepted context of their state, so for one
//! state the smaller come first, as in Knuth's form of Dijkstra's algorithm.
//!
//! An item that a later and larger one covers is not needed to decide the question, but may be for the
//! smallest witness. So a first search retires such items, and a second, which keeps them, runs only
//! if there is a witness.
//!
//! Symbols of higher rank are first spelt with binary ones that count as no node, so that their
//! arguments are combined, and pruned, one at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Effort, MAX_WITNESS_NODES, State, Table, Term, TreeAutomaton, Use};
use crate::limits::{Limits, Stop};

type SetId = u32;
type ItemId = u32;
/// In the place of an argument that a symbol does not have.
const ABSENT: u32 = u32::MAX;
/// The memo of steps starts over at this size.
const MAX_REMEMBERED: usize = 1 << 23;
/// An item takes about as much memory as so many edges.
const EDGES_PER_ITEM: usize = 2;

/// A smallest witness.
pub(crate) struct Smallest {
    /// `u64::MAX` stands for that many or more.
    pub nodes: u64,
    /// `None` above [`MAX_WITNESS_NODES`].
    pub term: Option<Term>,
}

impl TreeAutomaton {
    /// A smallest term that it accepts and `other`, which has the same alphabet, does not.
    pub(crate) fn smallest_outside(
        &self,
        other: &Self,
        limits: &Limits,
    ) -> Result<Option<Smallest>, Stop> {
        assert!(self.alphabet.iter().eq(&other.alphabet), "the symbols are numbered alike");
        let [inner, outer] = [self, other].map(|automaton| automaton.trimmed().binary());
        if outer.simulates(&inner, limits)? {
            return Ok(None);
        }
        let mut search = Search::new(&inner, &outer, self.alphabet.len(), limits);
        let Some(mut root) = search.run(true)? else { return Ok(None) };
        if search.has_retired {
            root = search.run(false)?.expect("retiring items adds no witness");
        }
        let nodes = search.items[root as usize].nodes;
        let term =
            (nodes <= MAX_WITNESS_NODES).then(|| Term::new(&self.alphabet, search.spell(root)));
        Ok(Some(Smallest { nodes, term }))
    }

    /// `f(a, b, c)` becomes `f(f'(a, b), c)`. The new symbols come after the others, and each new state
    /// stands for the first arguments of a rule. Neither has a name.
    fn binary(mut self) -> Self {
        for symbol in 0..self.tables.len() {
            let rank = self.tables[symbol].rank();
            if rank <= 2 {
                continue;
            }
            let wide = std::mem::replace(&mut self.tables[symbol], Table::new(2));
            let mut heads: Vec<_> = wide.rules().map(|rule| rule.arguments[0]).collect();
            for place in 1..rank - 1 {
                let (mut helper, mut last) = (Table::new(2), None);
                // The rules are sorted, so those that start alike are neighbours.
                for (head, rule) in heads.iter_mut().zip(wide.rules()) {
                    let pair = [*head, rule.arguments[place]];
                    if last.replace(pair) != Some(pair) {
                        helper.push(pair, self.add_state(String::new(), false));
                    }
                    *head = self.states().end - 1;
                }
                self.tables.push(helper);
            }
            for (head, rule) in heads.into_iter().zip(wide.rules()) {
                self.tables[symbol].push([head, rule.arguments[rank - 1]], rule.to);
            }
        }
        self.tables.iter_mut().for_each(Table::sort);
        self
    }
}

/// The sets of states of the second automaton, numbered, and the steps between them.
struct Sets<'a> {
    automaton: &'a TreeAutomaton,
    members: IndexSet<Box<[State]>, FxBuildHasher>,
    /// A bit for each member, modulo 128, which refutes most inclusions at once.
    signatures: Vec<u128>,
    steps: FxHashMap<(u32, [SetId; 2]), SetId>,
    cells: usize,
    /// Scratch marks, all false between steps.
    is_argument: Vec<bool>,
    is_target: Vec<bool>,
}

impl Sets<'_> {
    fn step(&mut self, symbol: u32, from: [SetId; 2], effort: &mut Effort) -> Result<SetId, Stop> {
        if let Some(&known) = self.steps.get(&(symbol, from)) {
            return Ok(known);
        }
        let (table, mut targets) = (&self.automaton.tables[symbol as usize], Vec::new());
        let mut visit = |state: State| {
            if !std::mem::replace(&mut self.is_target[state as usize], true) {
                targets.push(state);
            }
        };
        match from.map(|set| self.members.get_index(set as usize)) {
            [Some(first), Some(second)] => {
                second.iter().for_each(|&state| self.is_argument[state as usize] = true);
                let steps = table.targets_of_pairs([first, second], &self.is_argument, visit);
                second.iter().for_each(|&state| self.is_argument[state as usize] = false);
                effort.spend(steps)?;
            }
            [Some(only), None] => {
                only.iter()
                    .flat_map(|&state| table.starting(state))
                    .for_each(|rule| visit(rule.to));
                effort.spend(only.len())?;
            }
            _ => table.rules().for_each(|rule| visit(rule.to)),
        }
        targets.iter().for_each(|&state| self.is_target[state as usize] = false);
        targets.sort_unstable();
        let (set, is_new) = self.members.insert_full(targets.into());
        if is_new {
            let members = &self.members[set];
            self.signatures.push(members.iter().fold(0, |bits, q| bits | 1 << (q % u128::BITS)));
            // Sets are most of the memory, at four bytes a state; an edge is allowed sixteen.
            self.cells += members.len() / 4 + EDGES_PER_ITEM;
            effort.limits.admit_edges(self.cells)?;
        }
        if self.steps.len() == MAX_REMEMBERED {
            self.steps.clear();
        }
        self.steps.insert((symbol, from), set as SetId);
        Ok(set as SetId)
    }

    fn is_subset(&self, small: SetId, large: SetId) -> bool {
        self.signatures[small as usize] & !self.signatures[large as usize] == 0 && {
            let (small, large) = (&self.members[small as usize], &self.members[large as usize]);
            let mut rest = large.iter();
            small.len() <= large.len() && small.iter().all(|q| rest.find(|&r| r >= q) == Some(q))
        }
    }

    fn accepts(&self, set: SetId) -> bool {
        self.members[set as usize].iter().any(|&state| self.automaton.accepting[state as usize])
    }
}

#[derive(Clone, Copy)]
struct Item {
    state: State,
    set: SetId,
    nodes: u64,
    symbol: u32,
    children: [ItemId; 2],
}

struct Search<'a> {
    inner: &'a TreeAutomaton,
    uses: Vec<Vec<Use>>,
    /// The symbols below this count as a node.
    real_symbols: u32,
    /// For each state, the fewest nodes around it in an accepted term.
    contexts: Vec<u64>,
    sets: Sets<'a>,
    items: Vec<Item>,
    /// The fewest nodes with which a state and a set have been offered.
    offered: FxHashMap<(State, SetId), u64>,
    /// Among equals the smaller set is first, since it may cover the other.
    queue: BinaryHeap<Reverse<(u128, u32, ItemId)>>,
    /// The settled items of each state, with their sets.
    settled: Vec<Vec<(SetId, ItemId)>>,
    has_retired: bool,
    effort: Effort<'a>,
}

impl<'a> Search<'a> {
    fn new(
        inner: &'a TreeAutomaton,
        outer: &'a TreeAutomaton,
        real_symbols: usize,
        limits: &'a Limits,
    ) -> Self {
        let (members, signatures, steps, cells) = Default::default();
        let [is_argument, is_target] = [(); 2].map(|()| vec![false; outer.state_count()]);
        let (uses, real_symbols) = (inner.uses(), real_symbols as u32);
        Self {
            inner,
            contexts: contexts(inner, &uses, real_symbols),
            uses,
            real_symbols,
            sets: Sets {
                automaton: outer,
                members,
                signatures,
                steps,
                cells,
                is_argument,
                is_target,
            },
            items: Vec::new(),
            offered: FxHashMap::default(),
            queue: BinaryHeap::new(),
            settled: Vec::new(),
            has_retired: false,
            effort: Effort::new(limits),
        }
    }

    /// The item of a witness.
    fn run(&mut self, retires: bool) -> Result<Option<ItemId>, Stop> {
        let inner = self.inner;
        self.items.clear();
        self.offered.clear();
        self.queue.clear();
        self.settled = vec![Vec::new(); inner.state_count()];
        for (symbol, rule) in inner.rules().filter(|(_, rule)| rule.arguments.is_empty()) {
            self.offer(symbol as u32, [ABSENT; 2], rule.to)?;
        }
        while let Some(Reverse((_, _, id))) = self.queue.pop() {
            let Item { state, set, .. } = self.items[id as usize];
            if self.is_covered(state, set)? {
                continue;
            }
            if inner.accepting[state as usize] && !self.sets.accepts(set) {
                return Ok(Some(id));
            }
            let settled = &mut self.settled[state as usize];
            if retires {
                let before = settled.len();
                settled.retain(|&(other, _)| !self.sets.is_subset(set, other));
                self.has_retired |= settled.len() < before;
            }
            settled.push((set, id));
            self.extend(state, id)?;
        }
        Ok(None)
    }

    /// Offers each term that has the newly settled item as a child, beside a settled one.
    fn extend(&mut self, state: State, id: ItemId) -> Result<(), Stop> {
        for index in 0..self.uses[state as usize].len() {
            let (symbol, place, row) = self.uses[state as usize][index];
            let rule = self.inner.tables[symbol as usize].rule(row as usize);
            let Some(&other) = rule.arguments.get(1 - place as usize) else {
                self.offer(symbol, [id, ABSENT], rule.to)?;
                continue;
            };
            for index in 0..self.settled[other as usize].len() {
                let sibling = self.settled[other as usize][index].1;
                self.offer(
                    symbol,
                    if place == 0 { [id, sibling] } else { [sibling, id] },
                    rule.to,
                )?;
            }
        }
        Ok(())
    }

    fn offer(&mut self, symbol: u32, children: [ItemId; 2], state: State) -> Result<(), Stop> {
        self.effort.spend(1)?;
        let parts = children.map(|child| self.items.get(child as usize));
        let own = u64::from(symbol < self.real_symbols);
        let nodes = parts.iter().flatten().fold(own, |sum, part| sum.saturating_add(part.nodes));
        let from = parts.map(|part| part.map_or(ABSENT, |part| part.set));
        let set = self.sets.step(symbol, from, &mut self.effort)?;
        if self.offered.get(&(state, set)).is_some_and(|&fewest| fewest <= nodes) {
            return Ok(());
        }
        self.offered.insert((state, set), nodes);
        if !self.is_covered(state, set)? {
            let estimate = u128::from(nodes) + u128::from(self.contexts[state as usize]);
            let size = self.sets.members[set as usize].len() as u32;
            self.queue.push(Reverse((estimate, size, self.items.len() as ItemId)));
            self.items.push(Item { state, set, nodes, symbol, children });
        }
        self.effort.limits.admit_edges((self.offered.len() + self.items.len()) * EDGES_PER_ITEM)
    }

    fn is_covered(&mut self, state: State, set: SetId) -> Result<bool, Stop> {
        let settled = &self.settled[state as usize];
        let cover = settled.iter().position(|&(other, _)| self.sets.is_subset(other, set));
        self.effort.spend(cover.unwrap_or(settled.len()) / 4)?;
        Ok(cover.is_some())
    }

    /// The symbols of an item's term in prefix order, where those of no node just drop out.
    fn spell(&self, root: ItemId) -> Vec<u32> {
        let (mut symbols, mut pending) = (Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let Item { symbol, children, .. } = self.items[id as usize];
            symbols.extend((symbol < self.real_symbols).then_some(symbol));
            pending.extend(children.into_iter().rev().filter(|&child| child != ABSENT));
        }
        symbols
    }
}

/// For each state of a trim automaton, the fewest nodes around it in an accepted term.
fn contexts(automaton: &TreeAutomaton, uses: &[Vec<Use>], real_symbols: u32) -> Vec<u64> {
    let weight = |symbol: usize| u64::from(symbol < real_symbols as usize);
    let constants = automaton.rules().filter(|(_, rule)| rule.arguments.is_empty());
    let mut queue: BinaryHeap<_> = constants.map(|(_, rule)| Reverse((1, rule.to))).collect();
    let mut least = vec![None; automaton.state_count()];
    let size = |least: &[Option<u64>], symbol, arguments: &[State]| {
        arguments
            .iter()
            .try_fold(weight(symbol), |sum, &q| Some(sum.saturating_add(least[q as usize]?)))
    };
    while let Some(Reverse((nodes, state))) = queue.pop() {
        if least[state as usize].is_none() {
            least[state as usize] = Some(nodes);
            for &(symbol, _, row) in &uses[state as usize] {
                let rule = automaton.tables[symbol as usize].rule(row as usize);
                let nodes = size(&least, symbol as usize, rule.arguments);
                queue.extend(nodes.map(|nodes| Reverse((nodes, rule.to))));
            }
        }
    }
    let mut entering = automaton.rules_by_target();
    let mut contexts = vec![u64::MAX; automaton.state_count()];
    queue.extend(automaton.accepting_states().map(|state| Reverse((0, state))));
    while let Some(Reverse((around, state))) = queue.pop() {
        contexts[state as usize] = contexts[state as usize].min(around);
        for (symbol, rule) in std::mem::take(&mut entering[state as usize]) {
            for (place, &argument) in rule.arguments.iter().enumerate() {
                let sibling = rule.arguments.get(1 - place).map_or(&[][..], std::slice::from_ref);
                let beside = size(&least, symbol, sibling).unwrap_or(u64::MAX);
                queue.push(Reverse((around.saturating_add(beside), argument)));
            }
        }
    }
    contexts
}
