//! The smallest deterministic tree automaton.
//!
//! A rule with one argument left open is a letter that takes that argument to the target. Two states are
//! equivalent if they are so in the word automaton of these letters, which is partial; Hopcroft's
//! refinement (1971) finds the classes in O(m log n) steps for m edges, times a sort.

use rustc_hash::FxHashMap;

use super::{Effort, State, TreeAutomaton};
use crate::limits::{Limits, Stop};

impl TreeAutomaton {
    /// The smallest deterministic automaton for the language, without its dead state, which
    /// [`completed`](Self::completed) adds.
    ///
    /// # Errors
    /// At a limit.
    pub fn minimize(&self, limits: &Limits) -> Result<Self, Stop> {
        // Every set of useful states is useful, so a missing rule differs from any that is there.
        let mut automaton = self.trimmed();
        if !automaton.is_deterministic() {
            automaton = automaton.determinize(limits)?;
        }
        let mut effort = Effort::new(limits);
        let entering = automaton.entering_edges(&mut effort)?;
        let mut partition = Partition::new(automaton.state_count());
        partition.split(automaton.accepting_states());
        // A split leaves the larger half its number, so only the smaller is queued anew.
        let mut splitter = 0;
        while let Some(block) = partition.blocks.get(splitter) {
            let members = partition.members[block.clone()].iter();
            let mut edges: Vec<_> = members.flat_map(|&q| &entering[q as usize]).copied().collect();
            effort.spend(edges.len() + 1)?;
            edges.sort_unstable();
            for same in edges.chunk_by(|a, b| a.0 == b.0) {
                partition.split(same.iter().map(|edge| edge.1));
            }
            splitter += 1;
        }
        Ok(automaton.mapped(|state| Some(partition.homes[state as usize])))
    }

    /// For each state, the letter and the source of each edge into it.
    fn entering_edges(&self, effort: &mut Effort) -> Result<Vec<Vec<(u32, State)>>, Stop> {
        let (mut entering, mut first_letter) = (vec![Vec::new(); self.state_count()], 0);
        for table in &self.tables {
            for place in 0..table.rank() {
                let mut letters = FxHashMap::default();
                for rule in table.rules() {
                    effort.spend(table.rank())?;
                    let others = (&rule.arguments[..place], &rule.arguments[place + 1..]);
                    let fresh = first_letter + letters.len() as u32;
                    let letter = *letters.entry(others).or_insert(fresh);
                    entering[rule.to as usize].push((letter, rule.arguments[place]));
                }
                first_letter += letters.len() as u32;
            }
        }
        Ok(entering)
    }
}

/// The states in an order in which each block is a range.
struct Partition {
    members: Vec<State>,
    places: Vec<usize>,
    homes: Vec<u32>,
    blocks: Vec<std::ops::Range<usize>>,
    /// During a split, how many at the front of each block are marked.
    marked: Vec<usize>,
}

impl Partition {
    fn new(count: usize) -> Self {
        Self {
            members: (0..count as State).collect(),
            places: (0..count).collect(),
            homes: vec![0; count],
            blocks: std::iter::once(0..count).collect(),
            marked: vec![0; count],
        }
    }

    /// Parts `states`, which are distinct, from the others of their blocks.
    fn split(&mut self, states: impl Iterator<Item = State>) {
        let mut touched = Vec::new();
        for state in states {
            let (home, place) = (self.homes[state as usize] as usize, self.places[state as usize]);
            let front = self.blocks[home].start + self.marked[home];
            debug_assert!(place >= front, "a deterministic automaton has one edge for a letter");
            self.places.swap(state as usize, self.members[front] as usize);
            self.members.swap(place, front);
            touched.extend((self.marked[home] == 0).then_some(home));
            self.marked[home] += 1;
        }
        for home in touched {
            let block = self.blocks[home].clone();
            let border = block.start + std::mem::take(&mut self.marked[home]);
            let mut halves = [block.start..border, border..block.end];
            halves.sort_by_key(ExactSizeIterator::len);
            let [smaller, larger] = halves;
            if !smaller.is_empty() {
                let new = self.blocks.len() as u32;
                self.members[smaller.clone()].iter().for_each(|&q| self.homes[q as usize] = new);
                self.blocks[home] = larger;
                self.blocks.push(smaller);
            }
        }
    }
}
