//! IC3's frames, as the cubes that are blocked in each and in no later one.

use super::Signal;

/// Sorted signals of latches, all true.
#[derive(Clone)]
pub(super) struct Cube {
    pub signals: Vec<Signal>,
    /// A bit for each signal, to rule most subset tests out at once.
    signature: u128,
}

impl Cube {
    pub fn new(signals: Vec<Signal>) -> Self {
        Self {
            signature: signals.iter().fold(0, |bits, signal| bits | 1 << (signal.node() % 128)),
            signals,
        }
    }

    /// Whether blocking this blocks `other` too.
    pub fn covers(&self, other: &Self) -> bool {
        let mut rest = other.signals.iter();
        self.signature & !other.signature == 0
            && self.signals.iter().all(|signal| rest.any(|other| other == signal))
    }
}

#[derive(Default)]
pub(super) struct Frames {
    pub cubes: Vec<Vec<Cube>>,
    pub work: u64,
}

impl Frames {
    /// The highest level, from `level` on, at which the cube is blocked already.
    pub fn blocks(&mut self, cube: &Cube, level: usize) -> Option<usize> {
        self.work += self.cubes[level..].iter().map(|frame| frame.len() as u64 / 4).sum::<u64>();
        (level..self.cubes.len())
            .rfind(|&level| self.cubes[level].iter().any(|lemma| lemma.covers(cube)))
    }

    /// Whether just this cube is among those of the level.
    pub fn has(&mut self, cube: &Cube, level: usize) -> bool {
        self.work += self.cubes[level].len() as u64 / 8;
        self.cubes[level]
            .iter()
            .any(|lemma| lemma.signature == cube.signature && lemma.signals == cube.signals)
    }

    /// A cube of just this level that covers the given one.
    pub fn covering(&mut self, cube: &Cube, level: usize) -> Option<Vec<Signal>> {
        self.work += self.cubes[level].len() as u64 / 4;
        self.cubes[level].iter().find(|lemma| lemma.covers(cube)).map(|lemma| lemma.signals.clone())
    }

    /// Blocks a cube up to `level`, and drops what that covers. Gives the lowest level to which it is new.
    pub fn add(&mut self, cube: &Cube, level: usize) -> usize {
        let mut lowest = level + 1;
        for frame in self.cubes[1..=level].iter_mut().rev() {
            self.work += frame.len() as u64 / 4;
            let mut is_known = false;
            frame.retain(|lemma| {
                let is_covered = cube.covers(lemma);
                is_known |= is_covered && lemma.signals.len() == cube.signals.len();
                !is_covered
            });
            if is_known {
                break;
            }
            lowest -= 1;
        }
        self.cubes[level].push(cube.clone());
        lowest
    }
}
