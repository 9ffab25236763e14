//! Grammars: context-free ones with their parser and transformations, and unrestricted ones.

mod binary;
mod chart;
mod counterexample;
mod draft;
mod edits;
mod layers;
mod lexicon;
mod lookahead;
pub(crate) mod lr;
mod normal;
mod notation;
mod operations;
mod precedence;
mod pump;
mod recursion;
mod rewriting;
mod same;
mod shift_reduce;
mod subwords;
mod tree;
mod words;
mod write;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(crate) use binary::{Binary, Node, NodeId, Way};
pub use chart::Parse;
pub(super) use draft::Draft;
pub(crate) use layers::Unlayered;
pub(crate) use lookahead::Ahead;
pub use notation::{Notation, Terminals};
pub(crate) use rewriting::{Derivation, Rewriting};
pub(crate) use shift_reduce::{Course, Move};
pub use tree::Tree;

use super::Class;

pub(crate) type Variable = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    Variable(Variable),
    Terminal(u32),
}

/// The variables and terminals of a grammar. A terminal is a class of symbols.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub names: IndexSet<String, FxBuildHasher>,
    pub terminals: IndexSet<Class, FxBuildHasher>,
}

/// A context-free grammar. Its rules are a set: one that is written twice counts once.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) start: Variable,
    pub(crate) rules: IndexSet<(Variable, Vec<Part>), FxBuildHasher>,
    /// `None` for the plain notation, and after a transformation.
    pub(crate) origin: Option<Arc<Origin>>,
}

/// What a grammar's file says beside its rules.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub notation: Notation,
    pub terminals: Terminals,
    lexicon: lexicon::Lexicon,
    precedence: precedence::Precedence,
}

impl Origin {
    fn new(notation: Notation, terminals: Terminals) -> Self {
        Self {
            notation,
            terminals,
            lexicon: lexicon::Lexicon::default(),
            precedence: precedence::Precedence::default(),
        }
    }
}

impl Vocabulary {
    /// A new variable, with a name as near to `wish` as is free.
    pub fn fresh(&mut self, wish: &str) -> Variable {
        let numbered = (self.names.len()..).map(|number| format!("{wish}_{number}"));
        let mut names = [wish.to_owned(), format!("{wish}'")].into_iter().chain(numbered);
        let name = names.find(|name| !self.names.contains(name)).unwrap_or_default();
        self.names.insert_full(name).0 as Variable
    }

    pub fn terminal(&mut self, class: Class) -> Part {
        Part::Terminal(self.terminals.insert_full(class).0 as u32)
    }

    pub fn name(&self, variable: Variable) -> &str {
        &self.names[variable as usize]
    }

    pub fn alphabet(&self) -> Class {
        Class::any_of(self.terminals.iter().cloned())
    }
}

impl Grammar {
    /// A start variable, and no rules.
    pub(crate) fn new(start: &str) -> Self {
        let mut vocabulary = Vocabulary::default();
        Self {
            start: vocabulary.fresh(start),
            vocabulary,
            rules: IndexSet::default(),
            origin: None,
        }
    }

    /// The same rules from another start; `None` if no variable has that name.
    #[must_use]
    pub fn starting_at(&self, name: &str) -> Option<Self> {
        let names = &self.vocabulary.names;
        let start = names
            .get_index_of(name)
            .or_else(|| names.iter().position(|own| own.eq_ignore_ascii_case(name)))?;
        Some(Self { start: start as Variable, ..self.clone() })
    }

    /// The number of rules, each alternative counting as one.
    #[must_use]
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub(crate) fn variables(&self) -> std::ops::Range<Variable> {
        0..self.vocabulary.names.len() as Variable
    }

    pub(crate) fn add(&mut self, left: Variable, right: impl IntoIterator<Item = Part>) {
        self.rules.insert((left, right.into_iter().collect()));
    }

    fn without_rules(&self) -> Self {
        Self {
            vocabulary: self.vocabulary.clone(),
            start: self.start,
            rules: IndexSet::default(),
            origin: None,
        }
    }

    /// Each variable's right sides.
    pub(super) fn alternatives(&self) -> Vec<Vec<Vec<Part>>> {
        let mut alternatives = vec![Vec::new(); self.variables().len()];
        self.rules
            .iter()
            .for_each(|(left, right)| alternatives[*left as usize].push(right.clone()));
        alternatives
    }
}

/// The strongly connected parts of a graph, each after all that it has edges into.
pub(super) fn components(
    count: usize,
    edges: impl IntoIterator<Item = (u32, u32)>,
) -> Vec<Vec<u32>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let numbers = |part: Vec<petgraph::graph::NodeIndex>| {
        part.iter().map(|node| node.index() as u32).collect()
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(numbers).collect()
}

/// For each member, the index of its component.
fn membership(components: &[Vec<u32>]) -> Vec<u32> {
    let mut homes = vec![0; components.iter().map(Vec::len).sum()];
    (0..).zip(components).for_each(|(home, members)| {
        members.iter().for_each(|&member| homes[member as usize] = home);
    });
    homes
}

/// For each node of a graph, the `union` of the `own` values of all that it reaches, itself too.
pub(crate) fn gather<T: Clone>(
    mut own: Vec<T>,
    edges: &[(u32, u32)],
    union: impl Fn(&T, &T) -> T,
) -> Vec<T> {
    let mut targets = vec![Vec::new(); own.len()];
    edges.iter().for_each(|&(from, to)| targets[from as usize].push(to));
    for members in components(own.len(), edges.iter().copied()) {
        let reached = members.iter().flat_map(|&member| &targets[member as usize]);
        let all = reached
            .fold(own[members[0] as usize].clone(), |all, &to| union(&all, &own[to as usize]));
        members.iter().for_each(|&member| own[member as usize] = all.clone());
    }
    own
}
