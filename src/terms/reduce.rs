//! Reduction, one redex at a time.
//!
//! The term is held as the next redex and the way down to it (a zipper; Huet, 1997), so that a step costs only its
//! substitution. It is compared with a snapshot that is renewed at each power of two (Brent, 1980), which notices
//! any term that recurs. Hashes make that comparison take constant time.

use super::Term;
use super::heap::{Heap, Id, Name, Shape, mix};
use crate::limits::{Limits, Monitor, Stop};

/// Dead nodes are dropped once the heap has so many, and twice as many as were left the last time.
const LEAST_COLLECTED: usize = 1 << 16;

/// Which redex is contracted next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// The leftmost of the outermost. It finds a normal form if there is one.
    #[default]
    Normal,
    /// The leftmost of the innermost.
    Applicative,
}

/// How a reduction ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// In a normal form.
    Normal,
    /// Never: it has come to a term that it had before.
    Recurs,
    /// It has not ended yet.
    Unfinished,
}

/// Where the reduction of a term has come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// How it ends.
    pub ending: Ending,
    /// How many redexes were contracted.
    pub steps: u64,
    /// The last term.
    pub term: Term,
}

/// One step down from a node.
#[derive(Clone, Copy)]
enum Way {
    Body(Name),
    /// With the argument beside it.
    Function(Id),
    /// With the function beside it.
    Argument(Id),
}

impl Way {
    fn around(self, inner: Id) -> Shape {
        match self {
            Self::Body(name) => Shape::Lambda(name, inner),
            Self::Function(argument) => Shape::Apply(inner, argument),
            Self::Argument(function) => Shape::Apply(function, inner),
        }
    }
}

struct Zipper {
    heap: Heap,
    strategy: Strategy,
    /// From the root, each with a hash of the way so far.
    path: Vec<(Way, u32)>,
    focus: Id,
}

impl Zipper {
    fn path_hash(&self) -> u32 {
        self.path.last().map_or(0, |step| step.1)
    }

    fn down(&mut self, way: Way, inner: Id) {
        let (kind, beside) = match way {
            Way::Body(_) => (0, 0),
            Way::Function(other) => (1, self.heap[other].hash),
            Way::Argument(other) => (2, self.heap[other].hash),
        };
        self.path.push((way, mix(kind, self.path_hash(), beside)));
        self.focus = inner;
    }

    /// False at the root.
    fn up(&mut self) -> bool {
        let Some((way, _)) = self.path.pop() else { return false };
        self.focus = self.heap.add(way.around(self.focus));
        true
    }

    fn whole(&mut self) -> Id {
        self.path.iter().rev().fold(self.focus, |inner, (way, _)| self.heap.add(way.around(inner)))
    }

    /// Moves to the next redex; false if there is none. All to the left of the focus is normal.
    fn seek(&mut self) -> bool {
        // A contraction makes a new redex above it only by leaving a function that takes the arguments there.
        while self.strategy == Strategy::Normal
            && self.heap[self.focus].missing > 0
            && matches!(self.path.last(), Some((Way::Function(_), _)))
        {
            self.up();
        }
        loop {
            let node = self.heap[self.focus];
            match node.shape {
                _ if node.is_redex && self.strategy == Strategy::Normal => return true,
                Shape::Lambda(name, body) if node.has_redex => self.down(Way::Body(name), body),
                Shape::Apply(left, right) if self.heap[left].has_redex => {
                    self.down(Way::Function(right), left);
                }
                Shape::Apply(left, right) if self.heap[right].has_redex => {
                    self.down(Way::Argument(left), right);
                }
                _ if node.is_redex => return true,
                _ if self.up() => {}
                _ => return false,
            }
        }
    }

    fn contract(&mut self, limits: &Limits) -> Result<(), Stop> {
        let (heap, mut head, mut arguments, mut count) = (&mut self.heap, self.focus, [0; 3], 0);
        while let Shape::Apply(function, argument) = heap[head].shape {
            (head, arguments[count], count) = (function, argument, count + 1);
        }
        self.focus = match (heap[head].shape, &arguments[..count]) {
            (Shape::Lambda(_, body), &[argument]) => heap.substituted(body, argument, limits)?,
            (_, &[x] | &[_, x]) => x,
            (_, &[z, y, x]) => {
                let (function, argument) = (heap.apply(x, z), heap.apply(y, z));
                heap.apply(function, argument)
            }
            _ => unreachable!("a redex has one to three arguments"),
        };
        Ok(())
    }

    fn collect(&mut self, snapshot: &mut Id) {
        let beside = self.path.iter_mut().filter_map(|(way, _)| match way {
            Way::Body(_) => None,
            Way::Function(other) | Way::Argument(other) => Some(other),
        });
        self.heap.collect(&mut beside.chain([&mut self.focus, snapshot]).collect::<Vec<_>>());
    }
}

impl Term {
    /// Contracts up to so many redexes.
    ///
    /// # Errors
    /// At a limit.
    pub fn reduce(
        &self,
        strategy: Strategy,
        steps: u64,
        limits: &Limits,
    ) -> Result<Reduction, Stop> {
        let mut zipper =
            Zipper { heap: self.heap.clone(), strategy, path: Vec::new(), focus: self.root };
        let (mut snapshot, mut snapshot_hash, mut done) = (self.root, None, 0_u64);
        let (mut monitor, mut room) = (Monitor::new(limits), LEAST_COLLECTED);
        let ending = loop {
            if !zipper.seek() {
                break Ending::Normal;
            }
            // The term settles where the redex is, so equal terms have equal zippers.
            let hash = mix(0, zipper.path_hash(), zipper.heap[zipper.focus].hash);
            // After a false alarm it waits for the next snapshot, so that no series of those can cost much.
            if snapshot_hash.take_if(|own| *own == hash).is_some() {
                let whole = zipper.whole();
                if zipper.heap.is_same(whole, &zipper.heap, snapshot) {
                    break Ending::Recurs;
                }
            }
            if done == steps {
                break Ending::Unfinished;
            } else if done == 0 || done.is_power_of_two() {
                (snapshot, snapshot_hash) = (zipper.whole(), Some(hash));
            }
            zipper.contract(limits)?;
            done += 1;
            monitor.check(zipper.heap.work + done)?;
            if zipper.heap.ids().len() > room {
                zipper.collect(&mut snapshot);
                zipper.heap.admit(limits).and(limits.admit_edges(zipper.path.len()))?;
                room = LEAST_COLLECTED.max(2 * zipper.heap.ids().len() + zipper.path.len());
            }
        };
        let root = zipper.whole();
        Ok(Reduction { ending, steps: done, term: Self::new(zipper.heap, root) })
    }
}
