//! Writes formulas as text that reads back the same.
//!
//! Different connectives are always set apart by brackets, so that a reader needs no precedence
//! table. A formula that shares so much that its text would explode names its shared parts with `let`.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::FxHashMap;

use super::Formula;
use super::lexer::is_plain_name;
use super::store::{Connective, Id, Node, Store};

/// How one node is written, with `N` for its children.
pub(super) enum Shape<'a, N> {
    Word(Cow<'a, str>),
    Not(N),
    /// Its symbol, and whether a run of it needs no brackets.
    Infix(&'static str, bool, [N; 2]),
    /// What comes up to the first operand, its bracket included.
    List(String, Vec<N>),
    /// What comes before the body.
    Quantified(String, N),
}

impl<N> Shape<'_, N> {
    pub fn connective(op: Connective, operands: [N; 2]) -> Self {
        Self::Infix(op.symbol(), !matches!(op, Connective::Implies | Connective::Iff), operands)
    }
}

pub(super) fn quoted(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) { name.into() } else { format!("\"{name}\"").into() }
}

enum Piece<'a, N> {
    Text(Cow<'a, str>),
    /// A node, and where it stands: alone, or as an operand that may continue a run of a symbol.
    Node(N, Option<&'static str>),
}

/// Writes the tree below `root`; with a precision, only about that many characters.
pub(super) fn write_tree<'a, N>(
    f: &mut fmt::Formatter<'_>,
    root: N,
    shape: impl Fn(N) -> Shape<'a, N>,
) -> fmt::Result {
    let text = |text: &'static str| Piece::Text(text.into());
    let (mut todo, mut written) = (vec![Piece::Node(root, None)], 0);
    while let Some(piece) = todo.pop() {
        let (node, run) = match piece {
            Piece::Node(node, run) => (shape(node), run),
            Piece::Text(_) if f.precision().is_some_and(|most| written > most) => {
                return f.write_str("...");
            }
            Piece::Text(text) => {
                written += text.len();
                f.write_str(&text)?;
                continue;
            }
        };
        let is_bracketed = match node {
            Shape::Infix(symbol, ..) => run.is_some_and(|run| run != symbol),
            Shape::Quantified(..) => run.is_some(),
            _ => false,
        };
        todo.extend(is_bracketed.then(|| text(")")));
        match node {
            Shape::Word(word) => todo.push(Piece::Text(word)),
            Shape::Not(child) => todo.extend([Piece::Node(child, Some("")), text("!")]),
            Shape::Infix(symbol, runs, [left, right]) => {
                let left = Piece::Node(left, Some(if runs { symbol } else { "" }));
                todo.extend([
                    Piece::Node(right, Some("")),
                    text(" "),
                    text(symbol),
                    text(" "),
                    left,
                ]);
            }
            Shape::List(opening, operands) => {
                todo.push(text(")"));
                for (index, operand) in operands.into_iter().enumerate().rev() {
                    todo.push(Piece::Node(operand, None));
                    todo.extend((index > 0).then(|| text(", ")));
                }
                todo.push(Piece::Text(opening.into()));
            }
            Shape::Quantified(prefix, body) => {
                todo.extend([Piece::Node(body, None), Piece::Text(prefix.into())]);
            }
        }
        todo.extend(is_bracketed.then(|| text("(")));
    }
    Ok(())
}

impl Store {
    fn shape(&self, id: Id) -> Shape<'_, Id> {
        match *self.node(id) {
            Node::Const(value) => Shape::Word(value.to_string().into()),
            Node::Var(_) => Shape::Word(quoted(self.name(id).unwrap_or_default())),
            Node::Not(child) => Shape::Not(child),
            Node::Binary(op, operands) => Shape::connective(op, operands),
            Node::Count(bound, limit, _) => {
                let comma = if self.children(id).is_empty() { "" } else { ", " };
                Shape::List(format!("{}({limit}{comma}", bound.word()), self.children(id).to_vec())
            }
        }
    }

    /// The size of a formula written out in full, or `cap` if that is less.
    pub fn written_size(&self, root: Id, cap: usize) -> usize {
        let (mut open, mut size) = (vec![root], 0);
        while let Some(id) = open.pop().filter(|_| size < cap) {
            size += 1;
            open.extend(self.children(id));
        }
        size
    }

    /// The parts to name with `let`, children first.
    fn parts_to_name(&self, root: Id) -> Vec<Id> {
        const SMALL: usize = 1000;
        if self.written_size(root, SMALL) < SMALL {
            return Vec::new();
        }
        let mut nodes = self.reachable(&[root]);
        let mut uses = vec![0_usize; root.index() + 1];
        nodes.iter().flat_map(|&id| self.children(id)).for_each(|child| uses[child.index()] += 1);
        let cap = 10 * uses.iter().sum::<usize>();
        let explodes = self.written_size(root, cap) == cap;
        nodes.retain(|&id| explodes && uses[id.index()] > 1 && self.written_size(id, 3) > 2);
        nodes
    }
}

impl Formula<'_> {
    /// The formula on one line and without `let`, however long that is.
    pub(super) fn in_full(self) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let store = self.store();
            write_tree(f, self.id, |id| store.shape(id))
        })
    }
}

impl fmt::Display for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let store = self.store();
        let parts = if f.precision().is_some() { Vec::new() } else { store.parts_to_name(self.id) };
        let unused = (1..).map(|number| format!("t{number}")).filter(|name| !store.has_name(name));
        let names: FxHashMap<_, _> = parts.iter().copied().zip(unused).collect();
        for part in parts.into_iter().chain([self.id]) {
            if let Some(name) = names.get(&part) {
                write!(f, "let {name} = ")?;
            }
            write_tree(f, part, |id| match names.get(&id) {
                Some(name) if id != part => Shape::Word(name.into()),
                _ => store.shape(id),
            })?;
            f.write_str(if part == self.id { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Formula<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:.200}")
    }
}
