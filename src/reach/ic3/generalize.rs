//! Widening a blocked cube, by dropping one literal after another (Bradley and Manna, 2007).
//!
//! A state that leads into the wider cube is a counterexample to the generalisation. The cube can grow to take
//! it in; but often the state cannot be reached, and to block it is better (Hassan, Bradley and Somenzi, 2013).
//! That costs questions, so it is tried only where an obligation has proved hard (Su, Yang and Ci, 2025).

use super::{Cube, Ic3, Oracle, Signal};
use crate::limits::{Limits, Stop};

/// Counterexamples are blocked once an obligation has had so many predecessors, and one more in a row for each so
/// many again.
const SETBACKS_PER_COUNTEREXAMPLE: u32 = 10;
const MAX_COUNTEREXAMPLES: u32 = 5;
/// From so many on, their own predecessors are blocked too.
pub(super) const SETBACKS_FOR_PREDECESSORS: u32 = 40;

/// How hard to try.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// How many counterexamples in a row may be blocked.
    counterexamples: u32,
    /// How many predecessors of each.
    predecessors: u32,
}

impl Effort {
    pub fn after(setbacks: u32) -> Self {
        let counterexamples = match setbacks / SETBACKS_PER_COUNTEREXAMPLE {
            0 => 0,
            count => (count + 1).min(MAX_COUNTEREXAMPLES),
        };
        let excess = setbacks.checked_sub(SETBACKS_FOR_PREDECESSORS);
        Self { counterexamples, predecessors: excess.map_or(0, |excess| 4 + excess.isqrt()) }
    }
}

impl<O: Oracle> Ic3<O> {
    /// A part of a sorted cube that is blockable at `level`, as the cube is.
    pub(super) fn generalize(
        &mut self,
        mut cube: Vec<Signal>,
        level: usize,
        effort: Effort,
        limits: &Limits,
    ) -> Result<Vec<Signal>, Stop> {
        // A lemma that agrees with one of the frame below brings the two frames closer (Xia et al., 2023).
        let parent = self.frames.covering(&Cube::new(cube.clone()), level - 1).unwrap_or_default();
        let mut order = cube.clone();
        order.sort_by(|a, b| self.activity[a.node()].total_cmp(&self.activity[b.node()]));
        order.sort_by_key(|signal| parent.contains(signal));
        let (mut kept, mut failures) = (Vec::new(), 0);
        for dropped in order {
            let Ok(place) = cube.binary_search(&dropped) else { continue };
            let wider = [&cube[..place], &cube[place + 1..]].concat();
            if let Some(needed) = self.widen(wider, &kept, level, effort, limits)? {
                (cube, failures) = (needed, 0);
            } else {
                kept.push(dropped);
                failures += 1;
            }
            if failures == O::MAX_FAILURES {
                break;
            }
        }
        Ok(cube)
    }

    /// A blockable part of the cube, if one is found that would not have been without one of the `kept` signals.
    fn widen(
        &mut self,
        mut cube: Vec<Signal>,
        kept: &[Signal],
        level: usize,
        effort: Effort,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop> {
        let mut blocked = 0;
        while !self.meets_start(&cube) {
            if let Some(needed) = self.blockable(&cube, level, limits)? {
                return Ok(Some(needed));
            }
            let (shared, lost): (Vec<_>, Vec<_>) =
                cube.iter().partition(|&&signal| self.oracle.holds(signal));
            if blocked < effort.counterexamples
                && self.block_counterexample(level - 1, effort, limits)?
            {
                blocked += 1;
            } else if lost.is_empty() || lost.iter().any(|signal| kept.contains(signal)) {
                break;
            } else {
                (cube, blocked) = (shared, 0);
            }
        }
        Ok(None)
    }

    /// Tries to block the state that the oracle has just found in the frame of `level`.
    fn block_counterexample(
        &mut self,
        level: usize,
        effort: Effort,
        limits: &Limits,
    ) -> Result<bool, Stop> {
        if level == 0 {
            return Ok(false);
        }
        let (mut chain, mut allowance) =
            (vec![self.oracle.lift(&self.activity).0], effort.predecessors);
        while let Some(cube) = chain.last() {
            let level = level + 1 - chain.len();
            if self.meets_start(cube) {
                return Ok(false);
            } else if let Some(needed) = self.blockable(cube, level, limits)? {
                self.learn(needed, level, Effort::default(), limits)?;
                chain.pop();
            } else if allowance > 0 && level > 1 {
                allowance -= 1;
                chain.push(self.oracle.lift(&self.activity).0);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
