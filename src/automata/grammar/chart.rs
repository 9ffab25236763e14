//! A chart parser for any context-free grammar, on a word or on an automaton.
//!
//! An item says that a node derives the stretch between two places. As in Earley's algorithm (1970),
//! only what the start can use at a place is looked for there. Time is cubic at worst.

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lr::Automaton;
use super::{Binary, Grammar, Node, NodeId, Part, Tree, Variable};
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Monitor, Stop};
use crate::util::count::Count;

/// A node, and the places where it begins and ends.
pub(super) type Item = (NodeId, u32, u32);
/// The items of a node's children, by index.
type Support = [Option<u32>; 2];

/// The places between which a chart's items lie. A closure that gives what `step` does is such.
pub(super) trait Places {
    /// The places that a terminal leads to from a place.
    fn step(&self, terminal: u32, from: u32) -> Vec<u32>;

    /// Where a variable ends whose right side, by its place among its own, lies between two places; `None` if
    /// that does not count.
    fn reduce(&self, _variable: Variable, _alternative: usize, _from: u32, to: u32) -> Option<u32> {
        Some(to)
    }
}

impl<F: Fn(u32, u32) -> Vec<u32>> Places for F {
    fn step(&self, terminal: u32, from: u32) -> Vec<u32> {
        self(terminal, from)
    }
}

/// Who wants to hear of a node's items at some place.
#[derive(Clone, Copy)]
enum Listener {
    /// A variable, of one of its right sides.
    Choice(NodeId, u32),
    /// A pair, of its first half; and its second half.
    First(NodeId, NodeId),
    /// A pair that began at this place, of its second half; and the item of its first.
    Second(NodeId, u32, u32),
}

#[derive(Default)]
struct Call {
    listeners: Vec<Listener>,
    /// The items that have been passed on.
    found: Vec<u32>,
}

pub(super) struct Chart<'a> {
    pub form: &'a Binary<'a>,
    places: &'a dyn Places,
    /// Each with the support that it first came by, which has only earlier items.
    pub items: IndexMap<Item, Support, FxBuildHasher>,
    calls: FxHashMap<(NodeId, u32), Call>,
    unopened: Vec<(NodeId, u32)>,
    work: u64,
}

/// How a grammar derives a word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// A parse tree.
    pub tree: Tree,
    /// Another, if there is one.
    pub other: Option<Tree>,
}

impl<'a> Chart<'a> {
    pub fn new(
        form: &'a Binary<'a>,
        starts: &[u32],
        places: &'a dyn Places,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let unopened: Vec<_> = starts.iter().map(|&place| (form.grammar.start, place)).collect();
        let calls = unopened.iter().map(|&call| (call, Call::default())).collect();
        let mut chart = Self { form, places, items: IndexMap::default(), calls, unopened, work: 0 };
        let (mut passed, mut monitor) = (0, Monitor::new(limits));
        loop {
            chart.work += 1;
            monitor.check(chart.work)?;
            limits.admit_edges(4 * (chart.items.len() + chart.calls.len()))?;
            if let Some((node, place)) = chart.unopened.pop() {
                match *form.node(node) {
                    Node::Empty => chart.add((node, place, place), [None; 2]),
                    Node::Terminal(terminal) => places
                        .step(terminal, place)
                        .into_iter()
                        .for_each(|to| chart.add((node, place, to), [None; 2])),
                    Node::Pair(a, b) => chart.listen(a, place, Listener::First(node, b)),
                    Node::Choice(_, ref own) => (0..).zip(own).for_each(|(alternative, &child)| {
                        chart.listen(child, place, Listener::Choice(node, alternative));
                    }),
                }
            } else if passed < chart.items.len() as u32 {
                let (node, place, _) = chart.item(passed);
                let call = chart.calls.entry((node, place)).or_default();
                call.found.push(passed);
                call.listeners
                    .clone()
                    .into_iter()
                    .for_each(|listener| chart.tell(listener, passed));
                passed += 1;
            } else {
                return Ok(chart);
            }
        }
    }

    pub fn item(&self, index: u32) -> Item {
        *self.items.get_index(index as usize).expect("it was handed out").0
    }

    pub fn index(&self, item: Item) -> Option<u32> {
        self.items.get_index_of(&item).map(|index| index as u32)
    }

    fn add(&mut self, item: Item, support: Support) {
        self.work += 1;
        self.items.entry(item).or_insert(support);
    }

    fn listen(&mut self, node: NodeId, place: u32, listener: Listener) {
        let call = self.calls.entry((node, place)).or_insert_with(|| {
            self.unopened.push((node, place));
            Call::default()
        });
        call.listeners.push(listener);
        call.found.clone().into_iter().for_each(|item| self.tell(listener, item));
    }

    fn tell(&mut self, listener: Listener, item: u32) {
        let (_, from, to) = self.item(item);
        match listener {
            Listener::Choice(parent, alternative) => {
                if let Some(end) = self.places.reduce(parent, alternative as usize, from, to) {
                    self.add((parent, from, end), [Some(item), None]);
                }
            }
            Listener::First(pair, second) => {
                self.listen(second, to, Listener::Second(pair, from, item));
            }
            Listener::Second(pair, origin, first) => {
                self.add((pair, origin, to), [Some(first), Some(item)]);
            }
        }
    }

    /// Every way in which an item follows from its children's.
    pub fn supports(&self, item: u32) -> Vec<Support> {
        let (node, from, to) = self.item(item);
        match *self.form.node(node) {
            Node::Choice(_, ref own) => {
                let ways = |(alternative, &child): (usize, &NodeId)| {
                    let fits = move |&&right: &&u32| {
                        self.places.reduce(node, alternative, from, self.item(right).2) == Some(to)
                    };
                    self.calls[&(child, from)]
                        .found
                        .iter()
                        .filter(fits)
                        .map(|&right| [Some(right), None])
                };
                own.iter().enumerate().flat_map(ways).collect()
            }
            Node::Pair(a, b) => {
                let completed = |&first: &u32| {
                    Some([Some(first), Some(self.index((b, self.item(first).2, to))?)])
                };
                self.calls[&(a, from)].found.iter().filter_map(completed).collect()
            }
            Node::Terminal(_) | Node::Empty => vec![[None; 2]],
        }
    }

    /// The terminals of the tree of first supports, each with the places where it begins and ends.
    pub fn leaves(&self, root: u32) -> Vec<(u32, u32, u32)> {
        let (mut leaves, mut open) = (Vec::new(), vec![root]);
        while let Some(item) = open.pop() {
            let (node, from, to) = self.item(item);
            match *self.form.node(node) {
                Node::Terminal(terminal) => leaves.push((terminal, from, to)),
                _ if from == to => {}
                _ => open.extend(self.items[item as usize].into_iter().rev().flatten()),
            }
        }
        leaves
    }

    /// The tree of first supports. If it `deviates`, it takes another at the first chance, and is
    /// `None` if there is no chance.
    fn tree(
        &self,
        root: u32,
        word: &[Symbol],
        mut deviates: bool,
        limits: &Limits,
    ) -> Result<Option<Tree>, Stop> {
        let (mut tree, mut open, mut symbols) = (Tree::default(), vec![(root, 0)], word.iter());
        while let Some((item, depth)) = open.pop() {
            limits.admit(tree.len())?;
            let ((node, ..), first) = (self.item(item), self.items[item as usize]);
            let other = deviates
                .then(|| self.supports(item).into_iter().find(|&other| other != first))
                .flatten();
            deviates &= other.is_none();
            let below = depth + usize::from(matches!(self.form.node(node), Node::Choice(..)));
            match self.form.node(node) {
                Node::Choice(..) => {
                    tree.push_variable(depth, self.form.grammar.vocabulary.name(node));
                }
                Node::Terminal(_) => tree.push_leaf(depth, symbols.next()),
                Node::Empty => tree.push_leaf(depth, None),
                Node::Pair(..) => {}
            }
            open.extend(
                other.unwrap_or(first).into_iter().rev().flatten().map(|child| (child, below)),
            );
        }
        Ok((!deviates).then_some(tree))
    }

    pub fn parse(&self, root: u32, word: &[Symbol], limits: &Limits) -> Result<Parse, Stop> {
        let tree = self
            .tree(root, word, false, limits)?
            .expect("a tree that need not deviate is always found");
        Ok(Parse { tree, other: self.tree(root, word, true, limits)? })
    }

    /// The grammar whose variables are the items below the `roots`. `class` gives what a terminal reads between
    /// two places.
    pub fn to_grammar(
        &self,
        roots: IndexSet<u32>,
        class: impl Fn(u32, u32, u32) -> Class,
        limits: &Limits,
    ) -> Result<Grammar, Stop> {
        self.to_grammar_with(
            roots,
            |terminal, from, to| vec![Some(class(terminal, from, to))],
            limits,
        )
    }

    /// The same, where a terminal between two places stands for any of some classes, or for the empty word.
    pub fn to_grammar_with(
        &self,
        roots: IndexSet<u32>,
        classes: impl Fn(u32, u32, u32) -> Vec<Option<Class>>,
        limits: &Limits,
    ) -> Result<Grammar, Stop> {
        let (mut grammar, mut items, mut next) = (Grammar::new("S"), roots, 0);
        (0..items.len())
            .for_each(|root| grammar.add(grammar.start, [Part::Variable(root as Variable + 1)]));
        while let Some(&item) = items.get_index(next) {
            let (node, from, to) = self.item(item);
            let stem = if let Node::Choice(..) = self.form.node(node) {
                self.form.grammar.vocabulary.name(node)
            } else {
                "P"
            };
            let left = grammar.vocabulary.fresh(&format!("{stem}_{from}_{to}"));
            if let Node::Terminal(terminal) = *self.form.node(node) {
                for class in classes(terminal, from, to) {
                    let terminal = class.map(|class| grammar.vocabulary.terminal(class));
                    grammar.add(left, terminal);
                }
            } else {
                for support in self.supports(item) {
                    let variable =
                        |child| Part::Variable(items.insert_full(child).0 as Variable + 1);
                    grammar.add(left, support.into_iter().flatten().map(variable));
                }
            }
            next += 1;
            limits.admit(next).and(limits.admit_edges(10 * grammar.rule_count()))?;
        }
        Ok(grammar)
    }

    /// `None` for infinitely many: an item then rests on itself.
    fn count(&self, root: u32, limits: &Limits) -> Result<Option<BigUint>, Stop> {
        // An item that is being counted has `None`.
        let (mut counts, mut open) =
            (FxHashMap::<u32, Option<BigUint>>::default(), vec![(root, false)]);
        while let Some((item, has_children_counted)) = open.pop() {
            limits.admit(counts.len())?;
            if has_children_counted {
                let product = |support: &Support| {
                    support.iter().flatten().flat_map(|child| &counts[child]).product::<BigUint>()
                };
                counts.insert(item, Some(self.supports(item).iter().map(product).sum()));
            } else if let Some(count) = counts.get(&item) {
                let Some(_) = count else { return Ok(None) };
            } else {
                counts.insert(item, None);
                open.push((item, true));
                open.extend(
                    self.supports(item).into_iter().flatten().flatten().map(|child| (child, false)),
                );
            }
        }
        Ok(counts.remove(&root).flatten())
    }
}

impl Binary<'_> {
    /// Runs `look` on the chart of the word and its root; `None` if the word has no tree that counts.
    fn with_chart<T>(
        &self,
        word: &[Symbol],
        limits: &Limits,
        look: impl Fn(&Chart<'_>, u32) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        if self.grammar.precedence().is_some() {
            let found = Automaton::new(self, false, limits)?.with_chart(word, limits, &look)?;
            if found.is_some() || self.grammar.may_lose_words() {
                return Ok(found);
            }
        }
        let step = |terminal: u32, place: u32| {
            let class = &self.grammar.vocabulary.terminals[terminal as usize];
            Vec::from_iter(
                word.get(place as usize).filter(|symbol| class.contains(symbol)).map(|_| place + 1),
            )
        };
        let chart = Chart::new(self, &[0], &step, limits)?;
        chart
            .index((self.grammar.start, 0, word.len() as u32))
            .map(|root| look(&chart, root))
            .transpose()
    }

    pub fn derives(&self, word: &[Symbol], limits: &Limits) -> Result<bool, Stop> {
        Ok(self.with_chart(word, limits, |_, _| Ok(()))?.is_some())
    }

    pub fn parse(&self, word: &[Symbol], limits: &Limits) -> Result<Option<Parse>, Stop> {
        self.with_chart(word, limits, |chart, root| chart.parse(root, word, limits))
    }
}

impl Grammar {
    /// `None` if the word is not in the language.
    ///
    /// # Errors
    /// At a limit.
    pub fn parse(&self, word: &[Symbol], limits: &Limits) -> Result<Option<Parse>, Stop> {
        Binary::new(self).parse(word, limits)
    }

    /// The number of the word's parse trees; `None` if there is no end of them.
    ///
    /// # Errors
    /// At a limit.
    pub fn count_trees(&self, word: &[Symbol], limits: &Limits) -> Result<Option<Count>, Stop> {
        let count =
            Binary::new(self).with_chart(word, limits, |chart, root| chart.count(root, limits))?;
        Ok(count.unwrap_or(Some(BigUint::ZERO)).map(Count))
    }
}
