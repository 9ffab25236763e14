//! Which literals cannot both be true, by the binary clauses. Two such literals are *rivals*.

use crate::cnf::{Cnf, Lit};
use crate::sat::tuning::Tuning;

/// The test for a triangle tries so many of a literal's rivals, and so many of each one's.
const TRIANGLE_TRIES: usize = 3;
const TRIANGLE_REACH: usize = 32;

pub(super) struct Exclusions {
    /// By literal, where its direct rivals start in `rivals`.
    starts: Vec<u32>,
    rivals: Vec<Lit>,
    /// By literal, the last search that met it.
    stamps: Vec<u32>,
    stamp: u32,
    max_indirect: usize,
}

impl Exclusions {
    pub fn new(cnf: &Cnf, tuning: &Tuning) -> Self {
        let binaries = || cnf.clauses().filter(|clause| clause.len() == 2);
        let mut starts = vec![0; 2 * cnf.var_count() + 1];
        binaries().flatten().for_each(|&lit| starts[(!lit).code()] += 1);
        (1..starts.len()).for_each(|code| starts[code] += starts[code - 1]);
        let mut rivals = vec![Lit::from_code(0); starts[starts.len() - 1] as usize];
        for clause in binaries() {
            for (lit, other) in [(!clause[0], !clause[1]), (!clause[1], !clause[0])] {
                starts[lit.code()] -= 1;
                rivals[starts[lit.code()] as usize] = other;
            }
        }
        Self {
            stamps: vec![0; starts.len()],
            starts,
            rivals,
            stamp: 0,
            max_indirect: tuning.indirect_rivals,
        }
    }

    /// The direct rivals of all literals together.
    pub fn len(&self) -> usize {
        self.rivals.len()
    }

    pub fn direct(&self, lit: Lit) -> &[Lit] {
        &self.rivals[self.starts[lit.code()] as usize..self.starts[lit.code() + 1] as usize]
    }

    /// Whether each literal of the sorted clause has a rival outside it. A pigeon with a hole to itself
    /// is in no smallest set that does not fit.
    pub fn may_be_pigeon(&self, clause: &[Lit]) -> bool {
        let is_outside =
            |rival: &Lit| clause.binary_search_by_key(&rival.var(), |lit| lit.var()).is_err();
        clause.iter().all(|&lit| self.direct(lit).iter().any(is_outside))
    }

    /// Whether a short look finds two rivals of `lit` that exclude each other. It counts as a search.
    pub fn is_in_triangle(&mut self, lit: Lit) -> bool {
        self.stamp += 1;
        for place in self.starts[lit.code()]..self.starts[lit.code() + 1] {
            self.stamps[self.rivals[place as usize].code()] = self.stamp;
        }
        self.direct(lit).iter().take(TRIANGLE_TRIES).any(|&rival| {
            self.direct(rival).iter().take(TRIANGLE_REACH).any(|&third| self.was_found(third))
        })
    }

    /// Puts in `found` the direct rivals and some more, as a ladder or a counter hides them.
    pub fn find(&mut self, lit: Lit, found: &mut Vec<Lit>) {
        self.stamp += 1;
        found.clear();
        let (most, mut next, mut source) =
            (self.direct(lit).len() + self.max_indirect, 0, Some(lit));
        while let Some(implied) = source {
            let range =
                self.starts[implied.code()] as usize..self.starts[implied.code() + 1] as usize;
            for &rival in self.rivals[range].iter().take(most - found.len()) {
                if std::mem::replace(&mut self.stamps[rival.code()], self.stamp) != self.stamp {
                    found.push(rival);
                }
            }
            source = found.get(next).filter(|_| found.len() < most).map(|&rival| !rival);
            next += 1;
        }
    }

    /// Whether the last search found this literal.
    pub fn was_found(&self, lit: Lit) -> bool {
        self.stamps[lit.code()] == self.stamp
    }
}
