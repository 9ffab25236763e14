//! Clauses at about two bytes a literal, for copies that are only ever read in order.
//!
//! A clause is its length, then each literal as the zigzag difference from the one before. A
//! number takes one to five bytes, and its low three bits say how many, so no branch decodes it.

use super::formula::vars_spanned;
use super::{ClauseSink, Cnf, Lit};

/// Bytes kept after the last number, so that eight can be read or written at any number.
const SLACK: usize = 8;

/// A place between two clauses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bookmark {
    offset: usize,
    previous: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PackedCnf {
    bytes: Vec<u8>,
    end: Bookmark,
    len: usize,
    var_count: usize,
}

impl PackedCnf {
    pub(crate) fn of(cnf: &Cnf) -> Self {
        let mut packed = Self { var_count: cnf.var_count(), ..Self::default() };
        cnf.clauses().for_each(|clause| packed.push(clause));
        packed.bytes.shrink_to_fit();
        packed
    }

    pub(crate) fn to_cnf(&self) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve_vars(self.var_count);
        self.for_each(|clause| cnf.add_clause(clause));
        cnf
    }

    pub(crate) fn push(&mut self, clause: &[Lit]) {
        let needed = self.end.offset + 5 * (clause.len() + 1) + SLACK;
        if self.bytes.len() < needed {
            self.bytes.resize(needed + self.bytes.len().min(4096), 0);
        }
        let Bookmark { mut offset, mut previous } = self.end;
        let mut put = |number: u64| {
            let width = (number | 1).ilog2().wrapping_add(11) / 8;
            let word = number << 3 | u64::from(width);
            self.bytes[offset..offset + 8].copy_from_slice(&word.to_le_bytes());
            offset += width as usize;
        };
        put(clause.len() as u64);
        for lit in clause {
            let step = (lit.code() as u32).wrapping_sub(previous).cast_signed();
            put(((step << 1) ^ (step >> 31)).cast_unsigned().into());
            previous = lit.code() as u32;
        }
        self.end = Bookmark { offset, previous };
        self.len += 1;
        self.var_count = self.var_count.max(vars_spanned(clause));
    }

    /// Forgets the clauses, and their memory unless it is small.
    pub(crate) fn clear(&mut self) {
        let bytes = std::mem::take(self).bytes;
        if bytes.len() <= 1 << 16 {
            self.bytes = bytes;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The DIMACS number of the highest variable.
    pub(crate) fn var_count(&self) -> usize {
        self.var_count
    }

    pub(crate) fn end(&self) -> Bookmark {
        self.end
    }

    pub(crate) fn for_each(&self, visit: impl FnMut(&[Lit])) {
        self.for_each_between(Bookmark::default(), self.end, &mut Vec::new(), visit);
    }

    /// Visits the clauses between two bookmarks, unpacking each into `clause`.
    pub(crate) fn for_each_between(
        &self,
        from: Bookmark,
        to: Bookmark,
        clause: &mut Vec<Lit>,
        mut visit: impl FnMut(&[Lit]),
    ) {
        let Bookmark { mut offset, mut previous } = from;
        while offset < to.offset {
            let len = self.take(&mut offset);
            clause.clear();
            clause.extend((0..len).map(|_| {
                let zigzag = self.take(&mut offset) as u32;
                previous = previous.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
                Lit::from_code(previous as usize)
            }));
            visit(clause);
        }
    }

    #[inline]
    fn take(&self, offset: &mut usize) -> u64 {
        let bytes = self.bytes[*offset..].first_chunk().expect("slack follows every number");
        let word = u64::from_le_bytes(*bytes);
        let width = word & 7;
        *offset += width as usize;
        (word & ((1 << (8 * width)) - 1)) >> 3
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    #[test]
    fn clauses_come_back_unchanged() {
        let mut random = fastrand::Rng::with_seed(2);
        let (mut plain, mut packed) = (Cnf::new(), PackedCnf::default());
        for _ in 0..2000 {
            let clause: Vec<_> = (0..random.usize(0..40))
                .map(|_| Var::new(random.usize(..Var::LIMIT) >> random.u32(..31)))
                .map(|var| var.lit(var.index() % 3 == 0))
                .collect();
            plain.add_clause(&clause);
            packed.push(&clause);
        }
        assert_eq!(packed.to_cnf(), plain);
        assert_eq!(PackedCnf::of(&plain).to_cnf(), plain);
    }
}
