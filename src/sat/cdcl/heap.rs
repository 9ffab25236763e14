//! A maximum heap of variables whose scores can change.
//!
//! Entries carry their score, so that sifting reads one array; and a node has four children, so
//! that they share a cache line or two and the tree is half as deep.

use super::variables::{PerVariable, Renumbering};
use super::{Var, VarTable};

const ABSENT: u32 = u32::MAX;
const ARITY: usize = 4;

#[derive(Clone, Copy)]
struct Entry {
    score: f64,
    var: Var,
}

#[derive(Clone, Default)]
pub struct Heap {
    entries: Vec<Entry>,
    /// Every variable has a score, in the heap or not.
    scores: VarTable<f64>,
    places: VarTable<u32>,
}

impl Heap {
    /// An empty heap over variables with these scores.
    pub fn new(scores: VarTable<f64>) -> Self {
        Self { entries: Vec::new(), places: VarTable::new(scores.len(), ABSENT), scores }
    }

    #[inline]
    pub fn score(&self, var: Var) -> f64 {
        self.scores[var]
    }

    pub fn max_score(&self) -> f64 {
        self.scores.iter().copied().fold(0.0, f64::max)
    }

    pub fn peek(&self) -> Option<Var> {
        self.entries.first().map(|entry| entry.var)
    }

    /// Inserts `var` unless it is there.
    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.places[var] == ABSENT {
            let entry = Entry { score: self.scores[var], var };
            self.entries.push(entry);
            self.sift_up(self.entries.len() - 1, entry);
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        let top = self.peek()?;
        self.places[top] = ABSENT;
        let last = self.entries.pop()?;
        if !self.entries.is_empty() {
            self.sift_down(0, last);
        }
        Some(top)
    }

    #[inline]
    pub fn set_score(&mut self, var: Var, score: f64) {
        let old = std::mem::replace(&mut self.scores[var], score);
        match self.places[var] {
            ABSENT => {}
            place if score >= old => self.sift_up(place as usize, Entry { score, var }),
            place => self.sift_down(place as usize, Entry { score, var }),
        }
    }

    /// Multiplies every score by a positive factor.
    pub fn scale(&mut self, factor: f64) {
        self.scores.iter_mut().for_each(|score| *score *= factor);
        self.entries.iter_mut().for_each(|entry| entry.score *= factor);
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: Entry) {
        while place > 0 {
            let parent = (place - 1) / ARITY;
            if self.entries[parent].score >= entry.score {
                break;
            }
            self.put(place, self.entries[parent]);
            place = parent;
        }
        self.put(place, entry);
    }

    fn sift_down(&mut self, mut place: usize, entry: Entry) {
        loop {
            let first = ARITY * place + 1;
            let children = self.entries.get(first..).unwrap_or_default();
            let better = |a: usize, b: usize| {
                std::hint::select_unpredictable(children[b].score > children[a].score, b, a)
            };
            let best = match children.len() {
                0 => break,
                ARITY.. => better(better(0, 1), better(2, 3)),
                few => (1..few).fold(0, better),
            };
            let child = children[best];
            if child.score <= entry.score {
                break;
            }
            self.put(place, child);
            place = first + best;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: Entry) {
        self.entries[place] = entry;
        self.places[entry.var] = place as u32;
    }
}

impl PerVariable for Heap {
    /// The new variables are outside the heap, and score 0.
    fn grow_to(&mut self, vars: usize) {
        self.scores.grow_to(vars);
        self.places.grow(vars, ABSENT);
    }

    /// Keeps the scores, and leaves the heap empty.
    fn renumber(&mut self, renumbering: &Renumbering) {
        self.scores.renumber(renumbering);
        *self = Self::new(std::mem::take(&mut self.scores));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pops_by_falling_score_after_any_changes() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut heap = Heap::new(VarTable::new(300, 0.0));
        for _ in 0..5000 {
            heap.insert(Var::new(random.usize(..300)));
            heap.set_score(Var::new(random.usize(..300)), random.f64());
            if random.u8(..4) == 0 {
                heap.pop();
            }
        }
        let popped: Vec<_> = std::iter::from_fn(|| heap.pop()).collect();
        assert!(popped.len() > 100);
        assert!(popped.is_sorted_by_key(|&var| -heap.score(var)));
    }
}
