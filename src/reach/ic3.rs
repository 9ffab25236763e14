//! IC3, or property-directed reachability (Bradley, 2011; Eén, Mishchenko and Brayton, 2011).
//!
//! Frame k is a set of clauses that hold for k steps. A cube of states that lead to the bad state is
//! blocked in frame k if no state of frame k - 1 outside it leads into it; else that state's cube is
//! blocked first. Once two frames are equal, they are an invariant.
//!
//! It knows the system only through an [`Oracle`]. A question may be cut off by a limit at any point, and
//! the next turn goes on from there.

mod generalize;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use generalize::Effort;

use super::Signal;
use super::lemmas::{Cube, Frames};
use crate::cnf::Lit;
use crate::limits::{Limits, Stop};

/// Each lemma counts so much more towards the activity of its latches than the one before.
const ACTIVITY_GROWTH: f32 = 1.01;
const MAX_ACTIVITY: f32 = 1e20;

/// Answers questions about one step from the states of a frame. Frame 0 is the start. A cube is signals of
/// latches, which are all true in its states.
pub(crate) trait Oracle {
    /// What drives one step.
    type Input: Clone;
    type Trace;
    /// Generalising gives up after this many literals in a row prove necessary.
    const MAX_FAILURES: usize;

    /// The number of nodes.
    fn size(&self) -> usize;

    fn ticks(&self) -> u64;

    fn add_frame(&mut self);

    /// Takes the cube out of these frames. Those below them are without it already.
    fn add_lemma(&mut self, cube: &[Signal], levels: RangeInclusive<usize>);

    /// Whether the frame, which has so many lemmas, is slowed down by others that they cover.
    fn is_cluttered(&self, _level: usize, _lemmas: usize) -> bool {
        false
    }

    /// Empties a cluttered frame, which then gets its lemmas again.
    fn clear(&mut self, _level: usize) {}

    /// Whether a latch's signal can be true at the start.
    fn may_start(&self, signal: Signal) -> bool;

    fn has_bad_state(&mut self, level: usize, limits: &Limits) -> Result<bool, Stop>;

    /// If no state of the frame leads into the cube from outside it: the part of the cube that the proof needs,
    /// which is best made of its first signals.
    fn refute_entry(
        &mut self,
        cube: &[Signal],
        level: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop>;

    /// After a question has found a state: whether a signal of the question's cube is true in it.
    fn holds(&self, signal: Signal) -> bool;

    /// After a question has found a state: a sorted cube of states that do as it does, best of the latches with
    /// most `activity`, and the input with which they do.
    fn lift(&mut self, activity: &[f32]) -> (Vec<Signal>, Self::Input);

    /// The run from a start in the cube. The last input is that under which a state is bad.
    fn trace(&self, start: &[Signal], inputs: Vec<Self::Input>) -> Self::Trace;
}

/// Those signals of a cube whose assumptions have failed.
pub(super) fn needed(cube: &[Signal], assumptions: &[Lit], failed: &[Lit]) -> Vec<Signal> {
    let failed = crate::util::sorted(failed.to_vec());
    let pairs = cube.iter().zip(assumptions);
    pairs.filter(|(_, lit)| failed.binary_search(lit).is_ok()).map(|(&signal, _)| signal).collect()
}

pub(crate) enum Progress<T> {
    Undecided,
    /// Not always a shortest.
    Reached(T),
    /// Clauses over the latches: with those known, an invariant that excludes the bad state.
    Safe(Vec<Vec<Signal>>),
}

/// A cube to block.
struct Obligation<I> {
    cube: Cube,
    input: I,
    /// The obligation that the input leads on to; without one, it makes these states bad.
    next: Option<usize>,
    /// How many predecessors have been found for it.
    setbacks: u32,
}

pub(crate) struct Ic3<O: Oracle> {
    oracle: O,
    frames: Frames,
    obligations: Vec<Obligation<O::Input>>,
    /// By level, and the newest first.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// The lowest frame that has gained a lemma since its lemmas were last pushed.
    changed: usize,
    /// Whether the top frame is new, and lemmas are being pushed towards it.
    is_pushing: bool,
    /// For each node, how much it has figured in recent lemmas.
    activity: Vec<f32>,
    increment: f32,
    /// Each obligation is generalised as if it had had so many more setbacks.
    eagerness: u32,
}

impl<O: Oracle> Ic3<O> {
    pub fn new(oracle: O) -> Self {
        let (frames, obligations, queue) = Default::default();
        let activity = vec![0.0; oracle.size()];
        let mut ic3 = Self {
            oracle,
            frames,
            obligations,
            queue,
            changed: 1,
            is_pushing: false,
            activity,
            increment: 1.0,
            eagerness: 0,
        };
        ic3.add_frame();
        ic3
    }

    /// Blocks counterexamples to a generalisation from the first. That takes more questions, but on some systems
    /// far fewer lemmas.
    pub fn eager(self) -> Self {
        Self { eagerness: generalize::SETBACKS_FOR_PREDECESSORS, ..self }
    }

    pub fn ticks(&self) -> u64 {
        self.oracle.ticks() + self.frames.work
    }

    /// No run of fewer steps is bad.
    pub fn depth(&self) -> usize {
        self.top()
    }

    /// Goes on for about `ticks`, or until a question has spent the budget that `limits` give it.
    pub fn run(&mut self, ticks: u64, limits: &Limits) -> Result<Progress<O::Trace>, Stop> {
        let last = self.ticks().saturating_add(ticks);
        while self.ticks() < last {
            let progress = match self.queue.pop() {
                Some(entry @ (Reverse(level), obligation)) => {
                    self.block(obligation, level, limits).inspect_err(|_| self.queue.push(entry))?
                }
                None if self.is_pushing => self.push(limits)?,
                None => self.advance(limits)?,
            };
            if !matches!(progress, Progress::Undecided) {
                return Ok(progress);
            }
        }
        Ok(Progress::Undecided)
    }

    fn top(&self) -> usize {
        self.frames.cubes.len() - 1
    }

    fn add_frame(&mut self) {
        self.oracle.add_frame();
        self.frames.cubes.push(Vec::new());
    }

    fn meets_start(&self, signals: &[Signal]) -> bool {
        signals.iter().all(|&signal| self.oracle.may_start(signal))
    }

    /// If a cube outside the start can be blocked at `level`: the sorted part of it that the proof needs.
    fn blockable(
        &mut self,
        signals: &[Signal],
        level: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop> {
        let mut order = signals.to_vec();
        order.sort_by(|a, b| self.activity[b.node()].total_cmp(&self.activity[a.node()]));
        let Some(mut needed) = self.oracle.refute_entry(&order, level - 1, limits)? else {
            return Ok(None);
        };
        if self.meets_start(&needed) {
            needed.extend(order.iter().find(|&&signal| !self.oracle.may_start(signal)));
        }
        Ok(Some(crate::util::sorted(needed)))
    }

    /// Makes an obligation of the state that the oracle has just found.
    fn oblige(&mut self, next: Option<usize>, level: usize) -> Progress<O::Trace> {
        let (signals, input) = self.oracle.lift(&self.activity);
        let (index, is_reached) = (self.obligations.len(), self.meets_start(&signals));
        self.obligations.push(Obligation { cube: Cube::new(signals), input, next, setbacks: 0 });
        if is_reached {
            let chain = std::iter::successors(Some(index), |&index| self.obligations[index].next);
            let inputs = chain.map(|index| self.obligations[index].input.clone()).collect();
            return Progress::Reached(
                self.oracle.trace(&self.obligations[index].cube.signals, inputs),
            );
        }
        assert!(level > 0, "the states of frame 0 are starts");
        self.queue.push((Reverse(level), index));
        Progress::Undecided
    }

    fn block(
        &mut self,
        obligation: usize,
        level: usize,
        limits: &Limits,
    ) -> Result<Progress<O::Trace>, Stop> {
        let Obligation { ref cube, next, .. } = self.obligations[obligation];
        let cube = cube.clone();
        let blocked = if let Some(blocked) = self.frames.blocks(&cube, level) {
            blocked
        } else if let Some(needed) = self.blockable(&cube.signals, level, limits)? {
            let setbacks = next.map_or(0, |next| self.obligations[next].setbacks);
            self.learn(needed, level, Effort::after(setbacks + self.eagerness), limits)?
        } else {
            self.obligations[obligation].setbacks += 1;
            self.queue.push((Reverse(level), obligation));
            return Ok(self.oblige(Some(obligation), level - 1));
        };
        // It leads to the bad state whenever it is reached, so later frames must block it too.
        self.queue.extend((blocked < self.top()).then_some((Reverse(blocked + 1), obligation)));
        Ok(Progress::Undecided)
    }

    /// Widens a blockable cube, blocks it as far up as it goes, and gives that level.
    fn learn(
        &mut self,
        signals: Vec<Signal>,
        first: usize,
        effort: Effort,
        limits: &Limits,
    ) -> Result<usize, Stop> {
        let (mut signals, mut level) = (self.generalize(signals, first, effort, limits)?, first);
        while level < self.top()
            && let Some(needed) = self.blockable(&signals, level + 1, limits)?
        {
            (signals, level) = (needed, level + 1);
        }
        signals.iter().for_each(|signal| self.activity[signal.node()] += self.increment);
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > MAX_ACTIVITY {
            self.activity
                .iter_mut()
                .chain([&mut self.increment])
                .for_each(|own| *own /= MAX_ACTIVITY);
        }
        self.add_lemma(signals, level);
        self.changed = self.changed.min(first);
        Ok(level)
    }

    fn add_lemma(&mut self, signals: Vec<Signal>, level: usize) {
        let cube = Cube::new(signals);
        let lowest = self.frames.add(&cube, level);
        self.oracle.add_lemma(&cube.signals, lowest..=level);
        let mut count = self.frames.cubes[level + 1..].iter().map(Vec::len).sum();
        for level in (lowest..=level).rev() {
            count += self.frames.cubes[level].len();
            if self.oracle.is_cluttered(level, count) {
                self.oracle.clear(level);
                let lemmas = self.frames.cubes[level..].iter().flatten();
                lemmas.for_each(|lemma| self.oracle.add_lemma(&lemma.signals, level..=level));
            }
        }
    }

    /// With no obligation left: finds a bad state in the top frame, or opens another frame.
    fn advance(&mut self, limits: &Limits) -> Result<Progress<O::Trace>, Stop> {
        self.obligations.clear();
        if self.oracle.has_bad_state(self.top(), limits)? {
            return Ok(self.oblige(None, self.top()));
        }
        limits.admit(self.top())?;
        self.add_frame();
        self.is_pushing = true;
        Ok(Progress::Undecided)
    }

    /// Moves those lemmas of the lowest changed frame up that hold a step longer.
    fn push(&mut self, limits: &Limits) -> Result<Progress<O::Trace>, Stop> {
        let level = self.changed;
        if level < self.top() {
            let mut cubes = self.frames.cubes[level].clone();
            cubes.sort_by_key(|cube| cube.signals.len());
            for cube in cubes {
                if self.frames.has(&cube, level)
                    && let Some(needed) = self.blockable(&cube.signals, level + 1, limits)?
                {
                    self.add_lemma(needed, level + 1);
                }
            }
            self.changed += 1;
        }
        self.is_pushing = self.changed < self.top();
        // A frame that has gained nothing may also have become empty, when higher lemmas covered its own.
        let Some(level) = (1..self.top()).find(|&level| self.frames.cubes[level].is_empty()) else {
            return Ok(Progress::Undecided);
        };
        let clause = |cube: &Cube| cube.signals.iter().map(|&signal| !signal).collect();
        Ok(Progress::Safe(self.frames.cubes[level..].iter().flatten().map(clause).collect()))
    }
}
