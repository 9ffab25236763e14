//! What a predictive parser needs: FIRST, FOLLOW, and where one symbol does not decide.

use super::{Binary, Node, Variable, gather};
use crate::automata::Class;

/// Symbols, and whether the end of the input is among them.
#[derive(Clone, Default)]
pub(crate) struct Ahead {
    pub symbols: Class,
    pub has_end: bool,
}

/// Two rules of a variable, by their places among its own, and what both may start on.
pub(crate) struct Conflict {
    pub variable: Variable,
    pub rules: [usize; 2],
    pub shared: Ahead,
}

/// By node. Only rules that derive some word count.
pub(crate) struct Lookahead {
    pub first: Vec<Class>,
    pub follow: Vec<Ahead>,
}

impl Ahead {
    fn union(&self, other: &Self) -> Self {
        Self { symbols: self.symbols.union(&other.symbols), has_end: self.has_end || other.has_end }
    }
}

impl Binary<'_> {
    /// For each node, the symbols that its words begin with, or end with.
    pub fn edge_symbols(&self, at_end: bool) -> Vec<Class> {
        let (mut own, mut edges) = (vec![Class::default(); self.nodes.len()], Vec::new());
        for node in self.all().filter(|&node| self.least(node).is_some()) {
            match *self.node(node) {
                Node::Terminal(terminal) => {
                    own[node as usize] =
                        self.grammar.vocabulary.terminals[terminal as usize].clone();
                }
                Node::Pair(a, b) => {
                    let (near, far) = if at_end { (b, a) } else { (a, b) };
                    edges.push((node, near));
                    edges.extend(self.is_nullable(near).then_some((node, far)));
                }
                ref other => edges.extend(other.children().into_iter().map(|child| (node, child))),
            }
        }
        gather(own, &edges, Class::union)
    }

    pub fn lookahead(&self) -> Lookahead {
        let first = self.edge_symbols(false);
        let (mut own, mut edges) = (vec![Ahead::default(); self.nodes.len()], Vec::new());
        own[self.grammar.start as usize].has_end = true;
        for node in self.all().filter(|&node| self.context(node).is_some()) {
            if let Node::Pair(a, b) = *self.node(node) {
                own[a as usize].symbols = own[a as usize].symbols.union(&first[b as usize]);
                edges.push((b, node));
                edges.extend(self.is_nullable(b).then_some((a, node)));
            } else {
                edges.extend(self.node(node).children().into_iter().map(|child| (child, node)));
            }
        }
        Lookahead { first, follow: gather(own, &edges, Ahead::union) }
    }

    /// For each rule that clashes with an earlier one, the first such. None means LL(1).
    pub fn conflicts(&self, Lookahead { first, follow }: &Lookahead) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for variable in
            self.grammar.variables().filter(|&variable| self.context(variable).is_some())
        {
            let starts = |right: u32| {
                let own = Ahead { symbols: first[right as usize].clone(), has_end: false };
                if self.is_nullable(right) { own.union(&follow[variable as usize]) } else { own }
            };
            let starts: Vec<_> = self.node(variable).children().into_iter().map(starts).collect();
            for (later, own) in starts.iter().enumerate() {
                let clash = |(earlier, other): (usize, &Ahead)| {
                    let shared = Ahead {
                        symbols: own.symbols.intersection(&other.symbols),
                        has_end: own.has_end && other.has_end,
                    };
                    (shared.has_end || !shared.symbols.is_empty()).then_some(Conflict {
                        variable,
                        rules: [earlier, later],
                        shared,
                    })
                };
                conflicts.extend(starts[..later].iter().enumerate().find_map(clash));
            }
        }
        conflicts
    }
}
