//! A grammar with its right sides as nested pairs, which is what the algorithms work on.
//!
//! Empty and unit rules stay, so its parse trees are the grammar's own. Nodes that derive each other
//! without consuming anything form a group; between groups, such steps have no cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Grammar, Part, components, membership};
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Stop};

/// The first nodes are the variables, by their own numbers.
pub(crate) type NodeId = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// A variable, and its right sides.
    Choice(NodeId, Vec<NodeId>),
    Terminal(u32),
    Empty,
    Pair(NodeId, NodeId),
}

/// How a group derives a word that is not empty, by other groups.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    Terminal(u32),
    /// As a lower group does.
    Same(u32),
    /// Each derives a part that is not empty.
    Split(u32, u32),
}

/// A length, and the neighbouring node that it comes by.
type Best = Option<(usize, NodeId)>;

pub(crate) struct Binary<'a> {
    pub grammar: &'a Grammar,
    pub nodes: IndexSet<Node, FxBuildHasher>,
    shortest: Vec<Best>,
    /// The fewest symbols around it in a derivation from the start; `None` if it is useless.
    contexts: Vec<Best>,
    pub groups: Vec<u32>,
    pub ways: Vec<Vec<Way>>,
    edges: OnceLock<[Vec<Class>; 2]>,
}

impl Node {
    pub fn children(&self) -> Vec<NodeId> {
        match *self {
            Self::Choice(_, ref alternatives) => alternatives.clone(),
            Self::Pair(a, b) => vec![a, b],
            Self::Terminal(_) | Self::Empty => Vec::new(),
        }
    }
}

impl<'a> Binary<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (count, mut inner) = (grammar.variables().end, IndexSet::<_, FxBuildHasher>::default());
        let mut add = |node| count + inner.insert_full(node).0 as NodeId;
        let mut alternatives = vec![Vec::new(); count as usize];
        for (left, right) in &grammar.rules {
            let mut rest = None;
            for &part in right.iter().rev() {
                let first = match part {
                    Part::Variable(variable) => variable,
                    Part::Terminal(terminal) => add(Node::Terminal(terminal)),
                };
                rest = Some(rest.map_or(first, |rest| add(Node::Pair(first, rest))));
            }
            alternatives[*left as usize].push(rest.unwrap_or_else(|| add(Node::Empty)));
        }
        let nodes = (0..)
            .zip(alternatives)
            .map(|(variable, own)| Node::Choice(variable, own))
            .chain(inner)
            .collect();
        let (shortest, contexts, groups, ways, edges) = Default::default();
        let mut binary = Self { grammar, nodes, shortest, contexts, groups, ways, edges };
        binary.find_shortest();
        binary.find_contexts();
        binary.find_groups();
        binary
    }

    pub fn all(&self) -> std::ops::Range<NodeId> {
        0..self.nodes.len() as NodeId
    }

    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node as usize]
    }

    /// The length of its shortest word; `None` if it has no word.
    pub fn least(&self, node: NodeId) -> Option<usize> {
        self.shortest[node as usize].map(|best| best.0)
    }

    pub fn is_nullable(&self, node: NodeId) -> bool {
        self.least(node) == Some(0)
    }

    pub fn context(&self, node: NodeId) -> Option<usize> {
        self.contexts[node as usize].map(|best| best.0)
    }

    /// Knuth's form of Dijkstra's algorithm (1977).
    fn find_shortest(&mut self) {
        let (mut parents, mut queue) = (vec![Vec::new(); self.nodes.len()], BinaryHeap::new());
        for node in self.all() {
            match *self.node(node) {
                Node::Empty => queue.push(Reverse((0, node, node))),
                Node::Terminal(terminal)
                    if self.grammar.vocabulary.terminals[terminal as usize].is_empty() => {}
                Node::Terminal(_) => queue.push(Reverse((1, node, node))),
                ref inner => {
                    inner.children().iter().for_each(|&child| parents[child as usize].push(node));
                }
            }
        }
        self.shortest = vec![None; self.nodes.len()];
        while let Some(Reverse((length, node, child))) = queue.pop() {
            if self.least(node).is_none() {
                self.shortest[node as usize] = Some((length, child));
                for &parent in &parents[node as usize] {
                    let total = match *self.node(parent) {
                        Node::Pair(a, b) => {
                            self.least(a).zip(self.least(b)).map(|(a, b)| a.saturating_add(b))
                        }
                        _ => Some(length),
                    };
                    queue.extend(total.map(|total| Reverse((total, parent, node))));
                }
            }
        }
    }

    fn find_contexts(&mut self) {
        self.contexts = vec![None; self.nodes.len()];
        let mut queue =
            BinaryHeap::from([Reverse((0_usize, self.grammar.start, self.grammar.start))]);
        while let Some(Reverse((around, node, parent))) = queue.pop() {
            if self.context(node).is_none() && self.least(node).is_some() {
                self.contexts[node as usize] = Some((around, parent));
                for child in self.node(node).children() {
                    let beside = self.sibling(node, child).and_then(|sibling| self.least(sibling));
                    queue.push(Reverse((around.saturating_add(beside.unwrap_or(0)), child, node)));
                }
            }
        }
    }

    pub fn sibling(&self, parent: NodeId, child: NodeId) -> Option<NodeId> {
        let &Node::Pair(a, b) = self.node(parent) else { return None };
        Some(if a == child { b } else { a })
    }

    /// The children that can derive all that the node does.
    fn heirs(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let can_inherit = move |&child: &NodeId| {
            self.sibling(node, child).is_none_or(|sibling| self.is_nullable(sibling))
        };
        self.node(node).children().into_iter().filter(can_inherit)
    }

    fn find_groups(&mut self) {
        let edges = self.all().flat_map(|node| self.heirs(node).map(move |heir| (node, heir)));
        let members = components(self.nodes.len(), edges);
        self.groups = membership(&members);
        let group = |node: NodeId| self.groups[node as usize];
        let ways = |members: &Vec<NodeId>| {
            let mut ways = Vec::new();
            for &node in members {
                ways.extend(
                    self.heirs(node)
                        .filter(|&heir| group(heir) != group(node))
                        .map(|heir| Way::Same(group(heir))),
                );
                match *self.node(node) {
                    Node::Terminal(terminal) => ways.push(Way::Terminal(terminal)),
                    Node::Pair(a, b) => ways.push(Way::Split(group(a), group(b))),
                    _ => {}
                }
            }
            ways.sort_unstable();
            ways.dedup();
            ways
        };
        self.ways = members.iter().map(ways).collect();
    }

    /// By group, what its words can begin with, and end with.
    pub fn group_edges(&self) -> &[Vec<Class>; 2] {
        let by_group = |at_end| {
            let mut edges = vec![Class::default(); self.ways.len()];
            for (class, &group) in self.edge_symbols(at_end).into_iter().zip(&self.groups) {
                edges[group as usize] = class;
            }
            edges
        };
        self.edges.get_or_init(|| [false, true].map(by_group))
    }

    /// A shortest word of a node that has one.
    pub fn shortest_word(&self, node: NodeId, limits: &Limits) -> Result<Vec<Symbol>, Stop> {
        limits.admit(self.least(node).unwrap_or(0))?;
        let (mut word, mut open) = (Vec::new(), vec![node]);
        while let Some(node) = open.pop() {
            match (self.node(node), self.shortest[node as usize]) {
                (_, None | Some((0, _))) => {}
                (&Node::Terminal(terminal), _) => {
                    word.extend(self.grammar.vocabulary.terminals[terminal as usize].example());
                }
                (&Node::Pair(a, b), _) => open.extend([b, a]),
                (_, Some((_, child))) => open.push(child),
            }
        }
        Ok(word)
    }

    /// A shortest word of the grammar in which a useful node derives `middle`.
    pub fn surround(
        &self,
        mut node: NodeId,
        mut middle: Vec<Symbol>,
        limits: &Limits,
    ) -> Result<Vec<Symbol>, Stop> {
        while let Some((_, parent)) =
            self.contexts[node as usize].filter(|_| node != self.grammar.start)
        {
            match *self.node(parent) {
                Node::Pair(a, b) if a == node => middle.extend(self.shortest_word(b, limits)?),
                Node::Pair(a, _) => middle = [self.shortest_word(a, limits)?, middle].concat(),
                _ => {}
            }
            node = parent;
        }
        Ok(middle)
    }

    /// A useful variable that derives itself with more around it; `None` if the language is finite.
    pub fn growing_variable(&self) -> Option<NodeId> {
        let useful = || self.all().filter(|&node| self.context(node).is_some());
        let edges = useful().flat_map(|node| {
            self.node(node).children().into_iter().map(move |child| (node, child))
        });
        let edges: Vec<_> = edges.filter(|&(_, child)| self.context(child).is_some()).collect();
        let is_terminal = self.nodes.iter().map(|node| matches!(node, Node::Terminal(_))).collect();
        let has_symbols = super::gather(is_terminal, &edges, |a, b| *a || *b);
        let parts = components(self.nodes.len(), edges.iter().copied());
        let homes = membership(&parts);
        let grows = |&&(node, child): &&(NodeId, NodeId)| {
            homes[node as usize] == homes[child as usize]
                && self.sibling(node, child).is_some_and(|sibling| has_symbols[sibling as usize])
        };
        parts[homes[edges.iter().find(grows)?.0 as usize] as usize].iter().copied().min()
    }
}
