//! The untyped lambda calculus, and the combinators S, K and I.
//!
//! ```
//! use clausal::limits::Limits;
//! use clausal::terms::{Definitions, Ending, Strategy};
//!
//! let (term, _warnings) = Definitions::default().term("(λm n. n m) 2 3")?;
//! let reduction = term.reduce(Strategy::Normal, 1000, &Limits::none())?;
//! assert_eq!((reduction.ending, reduction.term.as_number()), (Ending::Normal, Some(8)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod combinators;
mod heap;
mod parse;
mod print;
mod reduce;
mod tokens;

use heap::{Heap, Id, Shape};
pub use parse::Definitions;
pub use reduce::{Ending, Reduction, Strategy};

/// A term. It prints with single spaces and the fewest brackets; with a precision, as in `{:.80}`, only about so
/// many characters. Two are equal if they differ only in the names of bound variables.
#[derive(Clone, Debug)]
pub struct Term {
    heap: Heap,
    root: Id,
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.heap.is_same(self.root, &other.heap, other.root)
    }
}

impl Eq for Term {}

impl Term {
    /// With just the nodes that it needs.
    fn new(mut heap: Heap, mut root: Id) -> Self {
        heap.collect(&mut [&mut root]);
        Self { heap, root }
    }

    /// The number of its variables, abstractions and applications, written out; `u64::MAX` stands for that many
    /// or more.
    #[must_use]
    pub fn size(&self) -> u64 {
        let mut sizes = Vec::<u64>::new();
        for id in self.heap.ids() {
            let children = self.heap[id].shape.children();
            sizes.push(
                children.fold(1, |size: u64, child| size.saturating_add(sizes[child as usize])),
            );
        }
        sizes[self.root as usize]
    }

    /// What is inside `λx y. …`.
    fn binary_body(&self) -> Option<Id> {
        let body = |id: Id| {
            if let Shape::Lambda(_, body) = self.heap[id].shape { Some(body) } else { None }
        };
        body(body(self.root)?)
    }

    /// The n of Church's numeral `λf x. f (f … x)`, if it is one.
    #[must_use]
    pub fn as_number(&self) -> Option<u64> {
        let (mut rest, mut count) = (self.binary_body()?, 0);
        while let Shape::Apply(function, argument) = self.heap[rest].shape
            && self.heap[function].shape == Shape::Bound(1)
        {
            (rest, count) = (argument, count + 1);
        }
        (self.heap[rest].shape == Shape::Bound(0)).then_some(count)
    }

    /// True for `λx y. x`, and false for `λx y. y`.
    #[must_use]
    pub fn as_boolean(&self) -> Option<bool> {
        let Shape::Bound(index) = self.heap[self.binary_body()?].shape else { return None };
        Some(index == 1)
    }

    /// `λf x. T f x`. Its normal form is a numeral or a Boolean if the term behaves as one, as `λf. f` and `K` do.
    #[must_use]
    pub fn expanded(&self) -> Self {
        let mut heap = self.heap.clone();
        let arguments = [1, 0].map(|index| heap.add(Shape::Bound(index)));
        let body = arguments
            .into_iter()
            .fold(self.root, |function, argument| heap.apply(function, argument));
        let root = heap.abstraction(&["f", "x"], body);
        Self { heap, root }
    }
}
