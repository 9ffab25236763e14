//! Writes a term as text that reads back the same. A binder keeps its name unless that could capture a variable.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Term;
use super::heap::{Id, Shape};

enum Piece {
    /// A node, and whether more follows before the next closing bracket.
    Node(Id, bool),
    Text(&'static str),
    /// The end of the innermost binder's scope.
    Unbind,
}

/// The names in scope.
struct Scope<'a> {
    free: FxHashSet<&'a str>,
    binders: Vec<String>,
    /// The places of each name among the binders.
    places: FxHashMap<String, Vec<usize>>,
}

impl Scope<'_> {
    /// Names the binder of an abstraction whose variables `reach` so many binders outwards.
    fn bind(&mut self, wish: &str, reach: u32) -> &str {
        let (depth, stem) = (self.binders.len(), wish.trim_end_matches(char::is_numeric));
        let is_taken = |name: &String| {
            let latest = self.places.get(name).and_then(|places| places.last());
            self.free.contains(&**name)
                || latest.is_some_and(|&place| place + reach as usize >= depth)
        };
        let numbered = (depth..).map(|number| format!("{stem}{number}"));
        let mut names = [wish.to_owned(), format!("{wish}'")].into_iter().chain(numbered);
        let name = names.find(|name| !is_taken(name)).unwrap_or_default();
        self.places.entry(name.clone()).or_default().push(depth);
        self.binders.push(name);
        &self.binders[depth]
    }

    fn unbind(&mut self) {
        self.binders.pop().and_then(|name| self.places.get_mut(&name)?.pop());
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heap = &self.heap;
        let free = heap.ids().filter_map(|id| match heap[id].shape {
            Shape::Free(name) => Some(heap.text(name)),
            Shape::Combinator(own) => Some(own.name()),
            _ => None,
        });
        let mut scope =
            Scope { free: free.collect(), binders: Vec::new(), places: FxHashMap::default() };
        let (mut pending, mut text) = (vec![Piece::Node(self.root, false)], String::new());
        let bracketed = |id| [Piece::Text(")"), Piece::Node(id, false), Piece::Text("(")];
        while let Some(piece) = pending.pop() {
            if f.precision().is_some_and(|most| text.len() > most) {
                text += "...";
                break;
            }
            match piece {
                Piece::Text(sign) => text += sign,
                Piece::Unbind => scope.unbind(),
                Piece::Node(mut id, is_followed) => match heap[id].shape {
                    Shape::Bound(index) => {
                        text += &scope.binders[scope.binders.len() - 1 - index as usize];
                    }
                    Shape::Free(name) => text += heap.text(name),
                    Shape::Combinator(own) => text += own.name(),
                    Shape::Lambda(..) if is_followed => pending.extend(bracketed(id)),
                    Shape::Lambda(..) => {
                        let mut lead = "λ";
                        while let Shape::Lambda(name, body) = heap[id].shape {
                            text.extend([lead, scope.bind(heap.text(name), heap[id].reach)]);
                            pending.push(Piece::Unbind);
                            (id, lead) = (body, " ");
                        }
                        pending.extend([Piece::Node(id, false), Piece::Text(". ")]);
                    }
                    Shape::Apply(function, argument) => {
                        match heap[argument].shape {
                            Shape::Apply(..) => pending.extend(bracketed(argument)),
                            _ => pending.push(Piece::Node(argument, is_followed)),
                        }
                        pending.extend([Piece::Text(" "), Piece::Node(function, true)]);
                    }
                },
            }
        }
        f.write_str(&text)
    }
}
