//! The nodes of all formulas, each stored once (hash-consing).
//!
//! A node's children have lower ids than it has. So every pass is a loop over ids, upwards for what
//! depends on children and downwards for what depends on parents.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(u32);

impl Id {
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("there are fewer than 2^32 nodes"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Xor,
    Implies,
    Iff,
}

impl Connective {
    pub fn apply(self, a: bool, b: bool) -> bool {
        match self {
            Self::And => a && b,
            Self::Or => a || b,
            Self::Xor => a != b,
            Self::Implies => !a || b,
            Self::Iff => a == b,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Implies => "->",
            Self::Iff => "<->",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Bound {
    AtMost,
    AtLeast,
    Exactly,
}

impl Bound {
    pub const ALL: [Self; 3] = [Self::AtMost, Self::AtLeast, Self::Exactly];

    pub fn word(self) -> &'static str {
        match self {
            Self::AtMost => "atmost",
            Self::AtLeast => "atleast",
            Self::Exactly => "exactly",
        }
    }

    pub fn allows(self, count: usize, limit: u32) -> bool {
        match self {
            Self::AtMost => count <= limit as usize,
            Self::AtLeast => count >= limit as usize,
            Self::Exactly => count == limit as usize,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Const(bool),
    /// With the index of its name.
    Var(u32),
    Not(Id),
    Binary(Connective, [Id; 2]),
    /// With its limit, and the index of its list of operands.
    Count(Bound, u32, u32),
}

#[derive(Default)]
pub(super) struct Store {
    nodes: IndexSet<Node, FxBuildHasher>,
    /// Each name and list; a name with the id of its node.
    names: indexmap::IndexMap<Box<str>, Id, FxBuildHasher>,
    lists: IndexSet<Box<[Id]>, FxBuildHasher>,
}

impl Store {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }

    /// The name, if the node is a variable.
    pub fn name(&self, id: Id) -> Option<&str> {
        let &Node::Var(name) = self.node(id) else { return None };
        self.names.get_index(name as usize).map(|(name, _)| &**name)
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub fn children(&self, id: Id) -> &[Id] {
        match self.node(id) {
            Node::Const(_) | Node::Var(_) => &[],
            Node::Not(child) => std::slice::from_ref(child),
            Node::Binary(_, pair) => pair,
            &Node::Count(_, _, list) => &self.lists[list as usize],
        }
    }

    /// The subformulas of `roots`, children first.
    pub fn reachable(&self, roots: &[Id]) -> Vec<Id> {
        let mut is_reached = vec![false; roots.iter().max().map_or(0, |top| top.index() + 1)];
        roots.iter().for_each(|root| is_reached[root.index()] = true);
        let mut reached = Vec::new();
        for id in (0..is_reached.len()).rev().map(Id::new) {
            if is_reached[id.index()] {
                self.children(id).iter().for_each(|child| is_reached[child.index()] = true);
                reached.push(id);
            }
        }
        reached.reverse();
        reached
    }

    /// The value of each of `nodes`, which must list children first, at its index in `values`.
    pub fn evaluate(&self, nodes: &[Id], values: &mut [bool], mut of: impl FnMut(Id) -> bool) {
        for &id in nodes {
            values[id.index()] = match *self.node(id) {
                Node::Const(value) => value,
                Node::Var(_) => of(id),
                Node::Not(child) => !values[child.index()],
                Node::Binary(op, [a, b]) => op.apply(values[a.index()], values[b.index()]),
                Node::Count(bound, limit, _) => bound
                    .allows(self.children(id).iter().filter(|c| values[c.index()]).count(), limit),
            };
        }
    }

    pub fn add(&mut self, node: Node) -> Id {
        Id::new(self.nodes.insert_full(node).0)
    }

    pub fn var(&mut self, name: &str) -> Id {
        if let Some(&id) = self.names.get(name) {
            return id;
        }
        let id = self.add(Node::Var(self.names.len() as u32));
        self.names.insert(name.into(), id);
        id
    }

    pub fn binary(&mut self, op: Connective, a: Id, b: Id) -> Id {
        self.add(Node::Binary(op, [a, b]))
    }

    /// A limit above the number of operands is lowered to one more than it, which means the same.
    pub fn count(&mut self, bound: Bound, limit: u64, operands: Vec<Id>) -> Id {
        let limit = limit.min(operands.len() as u64 + 1) as u32;
        let list = self.lists.insert_full(operands.into()).0 as u32;
        self.add(Node::Count(bound, limit, list))
    }

    /// A chain of ANDs or of ORs; with no operands, the neutral constant.
    pub fn chain(&mut self, op: Connective, operands: impl IntoIterator<Item = Id>) -> Id {
        let chain = operands.into_iter().reduce(|a, b| self.binary(op, a, b));
        chain.unwrap_or_else(|| self.add(Node::Const(op == Connective::And)))
    }

    /// The negation, with constants and double negation folded away.
    pub fn negate(&mut self, id: Id) -> Id {
        match *self.node(id) {
            Node::Const(value) => self.add(Node::Const(!value)),
            Node::Not(child) => child,
            _ => self.add(Node::Not(id)),
        }
    }

    /// [`binary`](Self::binary), with a constant operand folded away.
    pub fn fold(&mut self, op: Connective, a: Id, b: Id) -> Id {
        let (other, outcomes) = match (*self.node(a), *self.node(b)) {
            (Node::Const(a), _) => (b, [false, true].map(|b| op.apply(a, b))),
            (_, Node::Const(b)) => (a, [false, true].map(|a| op.apply(a, b))),
            _ => return self.binary(op, a, b),
        };
        match outcomes {
            [false, true] => other,
            [true, false] => self.negate(other),
            [value, _] => self.add(Node::Const(value)),
        }
    }
}
