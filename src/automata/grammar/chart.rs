//! A chart parser for any context-free grammar, on a word or on an automaton.
//!
//! An item says that a node derives the stretch between two places. As in Earley's algorithm (1970),
//! only what the start can use at a place is looked for there. Time is cubic at worst.

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Binary, Grammar, Node, NodeId, Tree};
use crate::automata::Symbol;
use crate::limits::{Limits, Monitor, Stop};
use crate::util::count::Count;

/// A node, and the places where it begins and ends.
pub(super) type Item = (NodeId, u32, u32);
/// The items of a node's children, by index.
type Support = [Option<u32>; 2];

/// Who wants to hear of a node's items at some place.
#[derive(Clone, Copy)]
enum Listener {
    Choice(NodeId),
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
    /// `step` gives the places that a terminal leads to from a place.
    pub fn new(
        form: &'a Binary<'a>,
        starts: &[u32],
        step: impl Fn(u32, u32) -> Vec<u32>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let unopened: Vec<_> = starts.iter().map(|&place| (form.grammar.start, place)).collect();
        let calls = unopened.iter().map(|&call| (call, Call::default())).collect();
        let mut chart = Self { form, items: IndexMap::default(), calls, unopened, work: 0 };
        let (mut passed, mut monitor) = (0, Monitor::new(limits));
        loop {
            chart.work += 1;
            monitor.check(chart.work)?;
            limits.admit_edges(4 * (chart.items.len() + chart.calls.len()))?;
            if let Some((node, place)) = chart.unopened.pop() {
                match *form.node(node) {
                    Node::Empty => chart.add((node, place, place), [None; 2]),
                    Node::Terminal(terminal) => step(terminal, place)
                        .into_iter()
                        .for_each(|to| chart.add((node, place, to), [None; 2])),
                    Node::Pair(a, b) => chart.listen(a, place, Listener::First(node, b)),
                    Node::Choice(_, ref own) => own
                        .iter()
                        .for_each(|&child| chart.listen(child, place, Listener::Choice(node))),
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

    fn of_word(
        form: &'a Binary<'a>,
        word: &[Symbol],
        limits: &Limits,
    ) -> Result<(Self, Option<u32>), Stop> {
        let reads = |terminal: u32, place: u32| {
            word.get(place as usize).is_some_and(|symbol| {
                form.grammar.vocabulary.terminals[terminal as usize].contains(symbol)
            })
        };
        let chart = Self::new(
            form,
            &[0],
            |terminal, place| Vec::from_iter(reads(terminal, place).then_some(place + 1)),
            limits,
        )?;
        let root = chart.index((form.grammar.start, 0, word.len() as u32));
        Ok((chart, root))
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
            Listener::Choice(parent) => self.add((parent, from, to), [Some(item), None]),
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
            Node::Choice(_, ref own) => own
                .iter()
                .filter_map(|&child| Some([Some(self.index((child, from, to))?), None]))
                .collect(),
            Node::Pair(a, b) => {
                let completed = |&first: &u32| {
                    Some([Some(first), Some(self.index((b, self.item(first).2, to))?)])
                };
                self.calls[&(a, from)].found.iter().filter_map(completed).collect()
            }
            Node::Terminal(_) | Node::Empty => vec![[None; 2]],
        }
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
        let (mut tree, mut open) = (Tree::default(), vec![(root, 0)]);
        while let Some((item, depth)) = open.pop() {
            limits.admit(tree.len())?;
            let ((node, from, _), first) = (self.item(item), self.items[item as usize]);
            let other = deviates
                .then(|| self.supports(item).into_iter().find(|&other| other != first))
                .flatten();
            deviates &= other.is_none();
            let below = depth + usize::from(matches!(self.form.node(node), Node::Choice(..)));
            match self.form.node(node) {
                Node::Choice(..) => {
                    tree.push_variable(depth, self.form.grammar.vocabulary.name(node));
                }
                Node::Terminal(_) => tree.push_leaf(depth, Some(&word[from as usize])),
                Node::Empty => tree.push_leaf(depth, None),
                Node::Pair(..) => {}
            }
            open.extend(
                other.unwrap_or(first).into_iter().rev().flatten().map(|child| (child, below)),
            );
        }
        Ok((!deviates).then_some(tree))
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
    pub fn derives(&self, word: &[Symbol], limits: &Limits) -> Result<bool, Stop> {
        Ok(Chart::of_word(self, word, limits)?.1.is_some())
    }

    pub fn parse(&self, word: &[Symbol], limits: &Limits) -> Result<Option<Parse>, Stop> {
        let (chart, Some(root)) = Chart::of_word(self, word, limits)? else { return Ok(None) };
        let (tree, other) =
            (chart.tree(root, word, false, limits)?, chart.tree(root, word, true, limits)?);
        Ok(tree.map(|tree| Parse { tree, other }))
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
        let form = Binary::new(self);
        let (chart, Some(root)) = Chart::of_word(&form, word, limits)? else {
            return Ok(Some(Count(BigUint::ZERO)));
        };
        Ok(chart.count(root, limits)?.map(Count))
    }
}
