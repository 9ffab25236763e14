//! Recovers parity constraints: those written out clause by clause, and those that "exactly one" implies.

use super::exclusion::Exclusions;
use crate::cnf::{Assignment, Cnf, Lit, Var};

/// An odd, or an even, number of the variables is true.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Xor {
    /// Sorted.
    pub vars: Vec<Var>,
    pub is_odd: bool,
    /// If it comes from exactly one of these being true.
    pub one_of: Vec<Lit>,
}

impl Xor {
    /// That an odd number of the literals is true.
    fn odd(lits: &[Lit]) -> Self {
        let is_odd = lits.iter().filter(|lit| !lit.is_positive()).count() % 2 == 0;
        Self { vars: lits.iter().map(|lit| lit.var()).collect(), is_odd, one_of: Vec::new() }
    }

    /// The constraint without its origin.
    pub fn plain(&self) -> Self {
        Self { vars: self.vars.clone(), is_odd: self.is_odd, one_of: Vec::new() }
    }

    pub fn sum<'a>(terms: impl Iterator<Item = &'a Self>) -> Self {
        let (mut all, mut is_odd) = (Vec::<Var>::new(), false);
        for term in terms {
            all.extend(&term.vars);
            is_odd ^= term.is_odd;
        }
        all.sort_unstable();
        let odd_ones = all.chunk_by(|a, b| a == b).filter(|copies| copies.len() % 2 == 1);
        Self { vars: odd_ones.map(|copies| copies[0]).collect(), is_odd, one_of: Vec::new() }
    }

    /// A variable without a value counts as false.
    pub fn holds(&self, model: &Assignment) -> bool {
        self.vars.iter().fold(false, |is_odd, var| is_odd ^ model.is_true(var.positive()))
            == self.is_odd
    }

    /// How many clauses of the formula say just this. Those of "exactly one" say more.
    pub fn clause_count(&self) -> usize {
        if self.one_of.is_empty() { 1 << (self.vars.len() - 1) } else { 0 }
    }

    /// Adds the clauses that it was recovered from.
    pub fn spell_out(&self, cnf: &mut Cnf) {
        if self.one_of.is_empty() {
            return self.clauses().for_each(|clause| cnf.add_clause(&clause));
        }
        cnf.add_clause(&self.one_of);
        for (place, &lit) in self.one_of.iter().enumerate() {
            self.one_of[..place].iter().for_each(|&other| cnf.add_clause(&[!other, !lit]));
        }
    }

    /// One for each assignment that it forbids.
    pub fn clauses(&self) -> impl Iterator<Item = Vec<Lit>> {
        let rows =
            (0..1_u32 << self.vars.len()).filter(|row| (row.count_ones() % 2 == 1) != self.is_odd);
        rows.map(|row| {
            (0..).zip(&self.vars).map(|(place, var)| var.lit(row >> place & 1 == 0)).collect()
        })
    }
}

fn negations(clause: &[Lit]) -> u16 {
    clause.iter().fold(0, |bits, lit| bits << 1 | u16::from(!lit.is_positive()))
}

/// The constraints of at least three variables that the sorted clauses have, in linear time. One that
/// is written out has at most `max_len`.
pub(super) fn extract(cnf: &Cnf, exclusions: &Exclusions, max_len: usize) -> Vec<Xor> {
    let key = |clause: &[Lit]| {
        let seed = u64::from(negations(clause).count_ones() % 2);
        clause.iter().fold(seed, |hash, lit| {
            (hash.rotate_left(23) ^ (2 * lit.var().index() as u64 + 2))
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        }) >> 32
    };
    let short = (0..cnf.len()).filter(|&index| (3..=max_len).contains(&cnf[index].len()));
    let mut keyed: Vec<_> = short.map(|index| (key(&cnf[index]) as u32, index as u32)).collect();
    // Few clauses share their variables with three others, and only those need sorting.
    let mut counts = vec![0_u8; (2 * keyed.len()).next_power_of_two()];
    let mask = counts.len() - 1;
    keyed.iter().for_each(|&(key, _)| {
        counts[key as usize & mask] = counts[key as usize & mask].saturating_add(1);
    });
    keyed.retain(|&(key, _)| counts[key as usize & mask] >= 4);
    keyed.sort_unstable();
    let mut xors = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() >= 4) {
        let xor = Xor::odd(&cnf[group[0].1 as usize]);
        let is_alike = |clause: &&[Lit]| {
            clause.iter().map(|lit| lit.var()).eq(xor.vars.iter().copied())
                && negations(clause).count_ones().is_multiple_of(2) == xor.is_odd
        };
        let mut rows: Vec<_> = group
            .iter()
            .map(|entry| &cnf[entry.1 as usize])
            .filter(is_alike)
            .map(negations)
            .collect();
        rows.sort_unstable();
        rows.dedup();
        if rows.len() == 1 << (xor.vars.len() - 1) {
            xors.push(xor);
        }
    }
    xors.extend(exactly_ones(cnf, exclusions));
    xors
}

fn exactly_ones<'a>(cnf: &'a Cnf, exclusions: &'a Exclusions) -> impl Iterator<Item = Xor> {
    let (mut effort, mut stamps, mut stamp) = (8 * cnf.len(), vec![0_u32; 2 * cnf.var_count()], 0);
    let is_exclusive = move |clause: &&[Lit]| {
        clause.len() > 2
            && clause.iter().all(|&lit| exclusions.direct(lit).len() + 1 >= clause.len())
            && (1..clause.len()).all(|place| {
                let rivals = exclusions.direct(clause[place]);
                let Some(rest) = effort.checked_sub(rivals.len()) else { return false };
                (effort, stamp) = (rest, stamp + 1);
                rivals.iter().for_each(|rival| stamps[rival.code()] = stamp);
                clause[..place].iter().all(|other| stamps[other.code()] == stamp)
            })
    };
    cnf.clauses()
        .filter(is_exclusive)
        .map(|clause| Xor { one_of: clause.to_vec(), ..Xor::odd(clause) })
}
