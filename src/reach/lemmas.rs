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

    /// Blocks a cube up to `level`, and drops what that covers from `lowest` on.
    pub fn add(&mut self, cube: Cube, lowest: usize, level: usize) {
        for frame in &mut self.cubes[lowest..=level] {
            self.work += frame.len() as u64 / 4;
            frame.retain(|lemma| !cube.covers(lemma));
        }
        self.cubes[level].push(cube);
    }
}
