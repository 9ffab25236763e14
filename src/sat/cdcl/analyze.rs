//! Conflict analysis: resolves a false clause back to the first unique implication point (UIP),
//! the one literal of the conflict's level that implies it (Marques-Silva and Sakallah, 1999).

use std::collections::BinaryHeap;

use super::arena::{Arena, Header};
use super::propagate::Conflict;
use super::trail::Trail;
use super::{Antecedent, ClauseRef, Core, Formula, Lit, Var};

/// The mark of a variable that an analysis has reached.
pub(super) const SEEN: u32 = 1;

/// The literals that the clause being learned has on one level.
#[derive(Clone, Copy)]
pub(super) struct LevelShare {
    pub count: u32,
    /// The lowest trail position among them.
    pub earliest: u32,
}

impl LevelShare {
    const NONE: Self = Self { count: 0, earliest: u32::MAX };
}

/// The result of the latest analysis, and buffers that outlive it to save allocations.
#[derive(Clone, Default)]
pub struct Analysis {
    /// The learned clause: the negated UIP, then the others by falling trail position.
    pub(super) learned: Vec<Lit>,
    /// The variables marked [`SEEN`], which are those to bump.
    pub(super) seen: Vec<Var>,
    /// The variables with any other mark.
    pub(super) marked: Vec<Var>,
    /// The levels in the learned clause besides the UIP's, and what it has on each.
    pub(super) levels: Vec<u32>,
    pub(super) shares: Vec<LevelShare>,
    /// For counting a clause's levels: the count that last met each level.
    stamps: Vec<u64>,
    stamp: u64,
    pub(super) sort_keys: Vec<u64>,
    /// The trail positions that shrinking has yet to resolve, on a level that it does not walk.
    pub(super) reached: BinaryHeap<u32>,
}

impl Analysis {
    /// Takes in the literals of one clause, and gives how many new ones are on the top level.
    #[inline]
    fn absorb(&mut self, trail: &mut Trail, lits: &[Lit]) -> u32 {
        let top = trail.level();
        let mut on_top = 0;
        for &lit in lits {
            let assigned = &mut trail.assigned[lit.var()];
            if assigned.marks != 0 || assigned.level == 0 {
                continue;
            }
            assigned.marks = SEEN;
            self.seen.push(lit.var());
            if assigned.level == top {
                on_top += 1;
                continue;
            }
            self.learned.push(lit);
            let share = &mut self.shares[assigned.level as usize];
            if share.count == 0 {
                self.levels.push(assigned.level);
            }
            share.count += 1;
            share.earliest = share.earliest.min(assigned.position);
        }
        on_top
    }

    /// Notes that a learned clause was used, lowers its glue if it spans fewer levels now, and
    /// gives that glue. The levels up to `assumed` count as one.
    #[inline]
    fn refresh(
        &mut self,
        trail: &Trail,
        arena: &mut Arena,
        clause: ClauseRef,
        assumed: u32,
    ) -> u16 {
        let mut glue = arena.header(clause).glue;
        // A clause in use spans two levels or more, so a lower glue cannot improve.
        if glue > 2 {
            self.stamp += 1;
            let mut levels = 0;
            for &lit in arena.lits(clause) {
                let stamp = &mut self.stamps[trail.level_of(lit).max(assumed) as usize];
                levels += u32::from(*stamp != self.stamp);
                *stamp = self.stamp;
            }
            glue = levels.min(glue.into()) as u16;
        }
        let header = arena.header_mut(clause);
        (header.used, header.glue) = (Header::JUST_USED, glue);
        glue
    }

    /// Clears every mark, leaving the learned clause.
    pub fn finish(&mut self, trail: &mut Trail) {
        for var in self.seen.drain(..).chain(self.marked.drain(..)) {
            trail.assigned[var].marks = 0;
        }
        for level in self.levels.drain(..) {
            self.shares[level as usize] = LevelShare::NONE;
        }
    }
}

impl Core {
    /// Derives the first-UIP clause of a conflict above the root, and leaves its marks set.
    pub(super) fn analyze(&mut self, conflict: Conflict) {
        let assumed = self.assumed_levels();
        let Self { analysis, usage, mode, formula: Formula { trail, arena, .. }, .. } = self;
        let levels = trail.level() as usize + 1;
        if analysis.shares.len() < levels {
            analysis.shares.resize(levels, LevelShare::NONE);
            analysis.stamps.resize(levels, 0);
        }
        analysis.learned.clear();
        // The place of the UIP, which is found last.
        analysis.learned.push(Lit::default());
        let mut resolve = |analysis: &mut Analysis, trail: &mut Trail, clause| {
            if arena.header(clause).is_learned() {
                usage.record(mode.is_stable(), analysis.refresh(trail, arena, clause, assumed));
            }
            analysis.absorb(trail, arena.lits(clause))
        };
        // `open` counts the marked literals of the top level that are not yet resolved away. The trail
        // has them in the order of implication, so the last one left is the first UIP.
        let mut open = match conflict {
            Conflict::Binary(lits) => analysis.absorb(trail, &lits),
            Conflict::Long(clause) => resolve(analysis, trail, clause),
        };
        let mut position = trail.len();
        analysis.learned[0] = loop {
            position -= 1;
            let lit = trail.lits()[position];
            if trail.assigned[lit.var()].marks == 0 {
                continue;
            }
            open -= 1;
            if open == 0 {
                break !lit;
            }
            open += match trail.reason_of(lit).unpack() {
                Antecedent::Binary(other) => analysis.absorb(trail, &[other]),
                Antecedent::Long(clause) => resolve(analysis, trail, clause),
                Antecedent::None => unreachable!("a decision is the last literal of its level"),
            };
        };
    }

    /// The number of levels in the learned clause besides the UIP's; assumptions count as one.
    pub(super) fn learned_glue(&self) -> u32 {
        let assumed = self.assumed_levels();
        let levels = &self.analysis.levels;
        let decided = levels.iter().filter(|&&level| level > assumed).count();
        (decided + usize::from(decided < levels.len())) as u32
    }
}
