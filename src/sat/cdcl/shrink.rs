//! Makes a learned clause shorter without adding a level to it.
//!
//! Shrinking replaces all the literals of one level by that level's own UIP (Fleury and Biere,
//! 2021). Where that fails, minimising drops each literal that the others imply (Sörensson and
//! Biere, 2009).

use super::analyze::{Analysis, SEEN};
use super::arena::Arena;
use super::trail::Trail;
use super::{Core, Formula, Lit, Reason, Var};
use crate::sat::Technique;
use crate::sat::tuning::Tuning;

/// In the clause, or implied by its literals.
const IMPLIED: u32 = 2;
/// Known not to be implied.
const POISONED: u32 = 4;
/// Reached while shrinking its level.
const SHRINKING: u32 = 8;

/// A literal of the clause as one number, which sorts by level and then by trail position.
fn sort_key(level: u32, position: u32) -> u64 {
    u64::from(level) << u32::BITS | u64::from(position)
}

fn level_of(key: u64) -> u32 {
    (key >> u32::BITS) as u32
}

fn position_of(key: u64) -> usize {
    key as u32 as usize
}

struct Shrinker<'a> {
    analysis: &'a mut Analysis,
    trail: &'a mut Trail,
    arena: &'a Arena,
    max_depth: u32,
    max_gap: usize,
    ticks: u64,
}

impl Core {
    /// Shortens the learned clause, and sorts it by falling trail position.
    pub(super) fn shrink_learned(&mut self) {
        let shrink = self.formula.uses(Technique::Shrink);
        let mut learned = std::mem::take(&mut self.analysis.learned);
        let mut keys = std::mem::take(&mut self.analysis.sort_keys);
        keys.clear();
        keys.extend(learned.drain(1..).map(|lit| {
            let assigned = &mut self.formula.trail.assigned[lit.var()];
            assigned.marks |= IMPLIED;
            sort_key(assigned.level, assigned.position)
        }));
        keys.sort_unstable();

        let Tuning { minimise_depth: max_depth, shrink_gap: max_gap, .. } = *self.formula.tuning();
        let Self { analysis, formula: Formula { trail, arena, .. }, .. } = self;
        let mut shrinker = Shrinker { analysis, trail, arena, max_depth, max_gap, ticks: 0 };
        for block in keys.chunk_by(|a, b| level_of(*a) == level_of(*b)) {
            let positions = block.iter().map(|&key| position_of(key));
            if shrink
                && block.len() > 1
                && let Some(uip) = shrinker.uip(block)
            {
                learned.push(uip);
                continue;
            }
            for (index, position) in positions.enumerate() {
                let lit = !shrinker.trail.lits()[position];
                // Nothing in the clause can imply the earliest literal of a level.
                if index == 0 || !shrinker.follows_from_reason(lit.var(), 0) {
                    learned.push(lit);
                }
            }
        }
        learned[1..].reverse();
        self.formula.stats.ticks += shrinker.ticks;
        (self.analysis.learned, self.analysis.sort_keys) = (learned, keys);
    }
}

impl Shrinker<'_> {
    /// The one false literal that can stand for `block`, the sorted keys of one level.
    fn uip(&mut self, block: &[u64]) -> Option<Lit> {
        let level = level_of(block[0]);
        let first_reached = self.analysis.marked.len();
        for &key in block {
            self.mark(self.trail.lits()[position_of(key)].var(), SHRINKING);
        }
        let mut open = block.len();
        let mut position = position_of(block[open - 1]) + 1;
        let mut room = Lit::default();
        // On a long level, walking down the trail would mostly pass literals that have no part in this.
        let is_sparse = position - position_of(block[0]) > self.max_gap * block.len();
        self.analysis.reached.clear();
        self.analysis.reached.extend(block.iter().filter(|_| is_sparse).map(|&key| key as u32));
        let uip = loop {
            position = self.analysis.reached.pop().map_or(position - 1, |latest| latest as usize);
            let lit = self.trail.lits()[position];
            let assigned = self.trail.assigned[lit.var()];
            if assigned.marks & SHRINKING == 0 {
                continue;
            }
            open -= 1;
            if open == 0 {
                break lit;
            }
            self.ticks += 1;
            for other in assigned.reason.lits(self.arena, &mut room) {
                let assigned = self.trail.assigned[other.var()];
                if assigned.level != level {
                    if !self.is_implied(other.var(), 1) {
                        return None;
                    }
                } else if assigned.marks & SHRINKING == 0 {
                    self.mark(other.var(), SHRINKING);
                    self.analysis.reached.extend(is_sparse.then_some(assigned.position));
                    open += 1;
                }
            }
        };
        // All that was reached follows from the UIP, which higher levels can now rely on.
        for &var in &self.analysis.marked[first_reached..] {
            let assigned = &mut self.trail.assigned[var];
            if assigned.level == level {
                assigned.marks = assigned.marks & !POISONED | IMPLIED;
            }
        }
        self.analysis.shares[level as usize].earliest = position as u32;
        if self.trail.assigned[uip.var()].marks & SEEN == 0 {
            self.trail.assigned[uip.var()].marks |= SEEN;
            self.analysis.seen.push(uip.var());
        }
        Some(!uip)
    }

    /// Whether the clause's literals imply the value of `var`.
    #[inline]
    fn is_implied(&mut self, var: Var, depth: u32) -> bool {
        let assigned = self.trail.assigned[var];
        if assigned.marks & IMPLIED != 0 || assigned.level == 0 {
            return true;
        }
        // Only a literal earlier on the same level can imply it.
        let earliest = self.analysis.shares[assigned.level as usize].earliest;
        if assigned.marks & POISONED != 0 || assigned.position <= earliest || depth > self.max_depth
        {
            return false;
        }
        let implied = self.follows_from_reason(var, depth);
        self.mark(var, if implied { IMPLIED } else { POISONED });
        implied
    }

    fn follows_from_reason(&mut self, var: Var, depth: u32) -> bool {
        let reason = self.trail.assigned[var].reason;
        let mut room = Lit::default();
        let lits = reason.lits(self.arena, &mut room);
        self.ticks += u64::from(lits.len() > 1);
        reason != Reason::NONE
            && lits.iter().all(|lit| lit.var() == var || self.is_implied(lit.var(), depth + 1))
    }

    fn mark(&mut self, var: Var, mark: u32) {
        self.trail.assigned[var].marks |= mark;
        self.analysis.marked.push(var);
    }
}
