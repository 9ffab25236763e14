//! From abstractions to the combinators S, K and I, and back. Bracket abstraction takes the first rule that fits:
//!
//! ```text
//! [x] M = K M, without x in M      [x] x = I      [x] M x = M, without x in M      [x] M N = S ([x] M) ([x] N)
//! ```

use rustc_hash::FxHashMap;

use super::Term;
use super::heap::{Combinator, Heap, Id, Shape};
use crate::limits::{Limits, Stop};

/// What becomes of a part of an abstraction's body.
#[derive(Clone, Copy)]
enum Abstracted {
    /// It lacks the variable, and is this outside the abstraction.
    Constant(Id),
    Variable,
    /// This, applied to the variable, gives it.
    Function(Id),
}

impl Heap {
    fn combined(&mut self, combinator: Combinator, arguments: &[Id]) -> Id {
        let head = self.add(Shape::Combinator(combinator));
        arguments.iter().fold(head, |function, &argument| self.apply(function, argument))
    }

    fn function_of(&mut self, part: Abstracted) -> Id {
        match part {
            Abstracted::Constant(term) => self.combined(Combinator::K, &[term]),
            Abstracted::Variable => self.combined(Combinator::I, &[]),
            Abstracted::Function(term) => term,
        }
    }

    /// `[x] body`, for the innermost variable x and a body without abstractions.
    fn bracketed(&mut self, body: Id, limits: &Limits) -> Result<Id, Stop> {
        let (mut done, mut pending) = (FxHashMap::default(), vec![body]);
        while let Some(&id) = pending.last() {
            let part = match self[id].shape {
                _ if done.contains_key(&id) => done[&id],
                Shape::Bound(0) => Abstracted::Variable,
                Shape::Bound(index) => Abstracted::Constant(self.add(Shape::Bound(index - 1))),
                Shape::Apply(left, right) if self[id].reach > 0 => {
                    match [left, right].map(|own| done.get(&own).copied()) {
                        [Some(Abstracted::Constant(a)), Some(Abstracted::Constant(b))] => {
                            Abstracted::Constant(self.apply(a, b))
                        }
                        [Some(Abstracted::Constant(function)), Some(Abstracted::Variable)] => {
                            Abstracted::Function(function)
                        }
                        [Some(a), Some(b)] => {
                            let arguments = [a, b].map(|part| self.function_of(part));
                            Abstracted::Function(self.combined(Combinator::S, &arguments))
                        }
                        _ => {
                            pending.extend([left, right]);
                            continue;
                        }
                    }
                }
                _ => Abstracted::Constant(id),
            };
            self.admit(limits)?;
            done.insert(id, part);
            pending.pop();
        }
        Ok(self.function_of(done[&body]))
    }

    fn definition(&mut self, combinator: Combinator) -> Id {
        let [z, y, x] = [0, 1, 2].map(|index| self.add(Shape::Bound(index)));
        let body = match combinator {
            Combinator::I => z,
            Combinator::K => y,
            Combinator::S => {
                let (function, argument) = (self.apply(x, z), self.apply(y, z));
                self.apply(function, argument)
            }
        };
        self.abstraction(&["x", "y", "z"][..combinator as usize], body)
    }
}

impl Term {
    /// Builds it anew from the leaves up; `build` is given each shape with its new children.
    fn rebuilt(
        &self,
        mut build: impl FnMut(&mut Heap, Shape) -> Result<Id, Stop>,
    ) -> Result<Self, Stop> {
        let (mut heap, mut images) = (self.heap.clone(), Vec::new());
        for id in self.heap.ids() {
            images.push(build(&mut heap, self.heap[id].shape.map(|child| images[child as usize]))?);
        }
        Ok(Self::new(heap, images[self.root as usize]))
    }

    /// A term without abstractions that does the same with any arguments.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_combinators(&self, limits: &Limits) -> Result<Self, Stop> {
        self.rebuilt(|heap, shape| match shape {
            Shape::Lambda(_, body) => limits.check().and_then(|()| heap.bracketed(body, limits)),
            other => Ok(heap.add(other)),
        })
    }

    /// With an abstraction for each combinator.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_lambda(&self, limits: &Limits) -> Result<Self, Stop> {
        self.rebuilt(|heap, shape| {
            heap.admit(limits)?;
            Ok(if let Shape::Combinator(own) = shape {
                heap.definition(own)
            } else {
                heap.add(shape)
            })
        })
    }
}
