//! The nodes of terms, and substitution. A bound variable is the number of binders between it and its own (de
//! Bruijn, 1972), so none is ever captured.
//!
//! Nodes never change, and are shared. A node's children have lower ids than it has.

use std::hash::BuildHasher;
use std::ops::{Index, Range};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::limits::{Limits, Stop};

pub(super) type Id = u32;
pub(super) type Name = u32;

/// A node takes about as much memory as so many edges of an automaton.
const EDGES_PER_NODE: usize = 2;

/// Its number is how many arguments it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Combinator {
    I = 1,
    K = 2,
    S = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Bound(u32),
    Free(Name),
    Combinator(Combinator),
    /// The name is only for printing.
    Lambda(Name, Id),
    Apply(Id, Id),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub shape: Shape,
    /// The same for terms that differ only in bound names.
    pub hash: u32,
    /// How many binders around it its variables reach.
    pub reach: u32,
    /// How many more arguments make it a redex; 0 if none do.
    pub missing: u8,
    pub is_redex: bool,
    pub has_redex: bool,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    /// A node, and the binders that have been entered.
    Visit(Id, u32),
    Lambda(Name),
    Apply,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Heap {
    nodes: Vec<Node>,
    names: IndexSet<String, FxBuildHasher>,
    /// Stacks for [`replace`](Self::replace), of which a nested call uses the upper part.
    tasks: Vec<Task>,
    results: Vec<Id>,
    /// The number of nodes ever made.
    pub work: u64,
}

impl Combinator {
    pub fn named(name: &str) -> Option<Self> {
        [Self::S, Self::K, Self::I].into_iter().find(|own| own.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["I", "K", "S"][self as usize - 1]
    }
}

impl Shape {
    pub fn children(self) -> impl Iterator<Item = Id> {
        let (first, second) = match self {
            Self::Lambda(_, body) => (Some(body), None),
            Self::Apply(function, argument) => (Some(function), Some(argument)),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// The same, with other children.
    pub fn map(self, image: impl Fn(Id) -> Id) -> Self {
        match self {
            Self::Lambda(name, body) => Self::Lambda(name, image(body)),
            Self::Apply(function, argument) => Self::Apply(image(function), image(argument)),
            leaf => leaf,
        }
    }
}

pub(super) fn mix(kind: u32, a: u32, b: u32) -> u32 {
    FxBuildHasher.hash_one((u64::from(a) << 32 | u64::from(b), kind)) as u32
}

impl Index<Id> for Heap {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Heap {
    pub fn ids(&self) -> Range<Id> {
        0..self.nodes.len() as Id
    }

    pub fn admit(&self, limits: &Limits) -> Result<(), Stop> {
        limits.admit_edges(EDGES_PER_NODE * self.nodes.len())
    }

    pub fn name(&mut self, text: &str) -> Name {
        self.names.get_index_of(text).unwrap_or_else(|| self.names.insert_full(text.to_owned()).0)
            as Name
    }

    pub fn text(&self, name: Name) -> &str {
        &self.names[name as usize]
    }

    #[inline]
    pub fn add(&mut self, shape: Shape) -> Id {
        let leaf = Node { shape, hash: 0, reach: 0, missing: 0, is_redex: false, has_redex: false };
        let node = match shape {
            Shape::Bound(index) => Node { hash: mix(1, index, 0), reach: index + 1, ..leaf },
            Shape::Free(name) => Node { hash: mix(2, name, 0), ..leaf },
            Shape::Combinator(own) => {
                Node { hash: mix(3, own as u32, 0), missing: own as u8, ..leaf }
            }
            Shape::Lambda(_, body) => {
                let Node { hash, reach, has_redex, .. } = self[body];
                Node {
                    hash: mix(4, hash, 0),
                    reach: reach.saturating_sub(1),
                    missing: 1,
                    has_redex,
                    ..leaf
                }
            }
            Shape::Apply(function, argument) => {
                let (function, argument) = (&self[function], &self[argument]);
                let is_redex = function.missing == 1;
                Node {
                    shape,
                    hash: mix(5, function.hash, argument.hash),
                    reach: function.reach.max(argument.reach),
                    missing: function.missing.saturating_sub(1),
                    is_redex,
                    has_redex: is_redex || function.has_redex || argument.has_redex,
                }
            }
        };
        self.work += 1;
        self.nodes.push(node);
        self.nodes.len() as Id - 1
    }

    pub fn apply(&mut self, function: Id, argument: Id) -> Id {
        self.add(Shape::Apply(function, argument))
    }

    /// The last of the names is the innermost.
    pub fn abstraction(&mut self, names: &[&str], body: Id) -> Id {
        names.iter().rev().fold(body, |body, name| {
            let name = self.name(name);
            self.add(Shape::Lambda(name, body))
        })
    }

    /// The term with each variable that is bound outside it replaced. `image` is given its index, and the binders
    /// within the term that it is under.
    fn replace(
        &mut self,
        root: Id,
        limits: &Limits,
        mut image: impl FnMut(&mut Self, u32, u32) -> Result<Id, Stop>,
    ) -> Result<Id, Stop> {
        let (floor, mut next) = (self.tasks.len(), Task::Visit(root, 0));
        loop {
            let result = match next {
                Task::Visit(id, depth) => match self[id].shape {
                    _ if self[id].reach <= depth => id,
                    Shape::Bound(index) => image(self, index, depth)?,
                    Shape::Lambda(name, body) => {
                        self.tasks.push(Task::Lambda(name));
                        next = Task::Visit(body, depth + 1);
                        continue;
                    }
                    Shape::Apply(function, argument) => {
                        self.tasks.extend([Task::Apply, Task::Visit(function, depth)]);
                        next = Task::Visit(argument, depth);
                        continue;
                    }
                    Shape::Free(_) | Shape::Combinator(_) => id,
                },
                Task::Lambda(name) => {
                    let body = self.take_result();
                    self.add(Shape::Lambda(name, body))
                }
                Task::Apply => {
                    // A shared term is copied once for each way to it.
                    self.admit(limits)?;
                    let (function, argument) = (self.take_result(), self.take_result());
                    self.apply(function, argument)
                }
            };
            if self.tasks.len() == floor {
                return Ok(result);
            }
            self.results.push(result);
            next = self.tasks.pop().expect("it is above the floor");
        }
    }

    fn take_result(&mut self) -> Id {
        self.results.pop().expect("each part has left a result")
    }

    /// The term under so many more binders, or fewer, of which it mentions none.
    pub fn shifted(&mut self, term: Id, by: i32, limits: &Limits) -> Result<Id, Stop> {
        if by == 0 {
            return Ok(term);
        }
        self.replace(term, limits, |heap, index, _| {
            Ok(heap.add(Shape::Bound(index.strict_add_signed(by))))
        })
    }

    /// The body of an abstraction, with the argument for its variable.
    pub fn substituted(&mut self, body: Id, argument: Id, limits: &Limits) -> Result<Id, Stop> {
        let mut latest = (0, argument);
        self.replace(body, limits, |heap, index, depth| {
            if index > depth {
                return Ok(heap.add(Shape::Bound(index - 1)));
            } else if latest.0 != depth {
                latest = (depth, heap.shifted(argument, depth.cast_signed(), limits)?);
            }
            Ok(latest.1)
        })
    }

    /// Drops the nodes that are below none of the roots, and renumbers the rest.
    pub fn collect(&mut self, roots: &mut [&mut Id]) {
        const DEAD: Id = Id::MAX;
        let mut images = vec![DEAD; self.nodes.len()];
        roots.iter().for_each(|root| images[**root as usize] = 0);
        for id in (0..images.len()).rev() {
            if images[id] != DEAD {
                self.nodes[id].shape.children().for_each(|child| images[child as usize] = 0);
            }
        }
        let mut kept = 0;
        for id in 0..images.len() {
            if images[id] != DEAD {
                let node = self.nodes[id];
                self.nodes[kept] =
                    Node { shape: node.shape.map(|child| images[child as usize]), ..node };
                (images[id], kept) = (kept as Id, kept + 1);
            }
        }
        self.nodes.truncate(kept);
        roots.iter_mut().for_each(|root| **root = images[**root as usize]);
    }

    /// Whether a term of this heap and one of another differ only in bound names.
    pub fn is_same(&self, own: Id, other: &Self, theirs: Id) -> bool {
        let (mut pending, mut seen) = (vec![(own, theirs)], FxHashSet::default());
        while let Some(pair @ (a, b)) = pending.pop() {
            match (self[a].shape, other[b].shape) {
                (Shape::Lambda(_, a), Shape::Lambda(_, b)) => {
                    pending.extend(seen.insert(pair).then_some((a, b)));
                }
                (Shape::Apply(f, a), Shape::Apply(g, b)) if seen.insert(pair) => {
                    pending.extend([(f, g), (a, b)]);
                }
                (Shape::Apply(..), Shape::Apply(..)) => {}
                (Shape::Free(a), Shape::Free(b)) if self.text(a) == other.text(b) => {}
                (a @ (Shape::Bound(_) | Shape::Combinator(_)), b) if a == b => {}
                _ => return false,
            }
        }
        true
    }
}
