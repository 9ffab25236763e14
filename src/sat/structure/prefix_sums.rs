//! A proof for a sum of parity constraints.
//!
//! A constraint is held as a chain of new variables, the parities of its prefixes, the last of which is
//! a unit. To add two, their chains and the new one are walked in the order of the variables, showing
//! at each step that the three current prefixes sum to zero. Constraints are added in a balanced tree.

use super::prover::Prover;
use super::xor::Xor;
use crate::cnf::{Lit, Var};

/// A step is about twenty lemmas.
pub(super) fn steps(xors: &[&Xor]) -> usize {
    let levels = xors.len().next_power_of_two().ilog2() as usize + 1;
    xors.iter()
        .map(|xor| {
            levels * xor.vars.len()
                + if xor.one_of.is_empty() { 1 << xor.vars.len() >> 3 } else { 0 }
        })
        .sum()
}

struct Chain {
    vars: Vec<Var>,
    /// The parity of no variable, of the first, of the first two, and so on.
    prefixes: Vec<Lit>,
    /// The last of them or its negation, whichever is true.
    fact: Lit,
}

/// The clauses that say that the three sum to zero, those with the first one positive first.
fn even(lits: [Lit; 3]) -> impl Iterator<Item = Vec<Lit>> {
    let [a, b, c] = lits;
    [[a, b, !c], [a, !b, c], [!a, b, c], [!a, !b, !c]].into_iter().filter_map(|clause| {
        let mut clause = clause.to_vec();
        let mut seen = Vec::new();
        clause.retain(|lit| {
            !seen.contains(lit) && {
                seen.push(*lit);
                true
            }
        });
        (!clause.iter().any(|&lit| clause.contains(&!lit))).then_some(clause)
    })
}

impl Chain {
    fn define(vars: Vec<Var>, is_odd: bool, zero: Lit, prover: &mut Prover<'_>) -> Self {
        let mut prefixes = vec![zero];
        prefixes.extend(vars.iter().map(|_| prover.fresh()));
        let last = prefixes[vars.len()];
        let chain = Self { vars, prefixes, fact: if is_odd { last } else { !last } };
        chain.definitions().for_each(|clause| prover.add(&clause));
        chain
    }

    fn definitions(&self) -> impl Iterator<Item = Vec<Lit>> {
        self.prefixes
            .windows(2)
            .zip(&self.vars)
            .flat_map(|(pair, var)| even([pair[1], pair[0], var.positive()]))
    }

    fn of(xors: &[&Xor], zero: Lit, prover: &mut Prover<'_>) -> Self {
        let [xor] = xors else {
            let halves = <[_; 2]>::from(xors.split_at(xors.len() / 2));
            let [left, right] = halves.map(|half| Self::of(half, zero, prover));
            return left.add(&right, zero, prover);
        };
        let chain = Self::define(xor.vars.clone(), xor.is_odd, zero, prover);
        xor.one_of.iter().for_each(|&lit| prover.add(&[chain.fact, !lit]));
        prover
            .add_by_cases(&[chain.fact], if xor.one_of.is_empty() { &xor.vars[1..] } else { &[] });
        chain
    }

    fn add(&self, other: &Self, zero: Lit, prover: &mut Prover<'_>) -> Self {
        let mut all = [&self.vars[..], &other.vars].concat();
        all.sort_unstable();
        let odd_ones =
            all.chunk_by(|a, b| a == b).filter(|copies| copies.len() == 1).map(|copies| copies[0]);
        let sum = Self::define(
            odd_ones.collect(),
            self.fact.is_positive() != other.fact.is_positive(),
            zero,
            prover,
        );
        all.dedup();
        let mut known = Vec::new();
        for var in all {
            let prefixes = [self, other, &sum]
                .map(|chain| chain.prefixes[chain.vars.partition_point(|&v| v <= var)]);
            let lemmas: Vec<_> = even(prefixes).collect();
            lemmas.iter().for_each(|lemma| prover.add_by_cases(lemma, &[var]));
            std::mem::replace(&mut known, lemmas).iter().for_each(|lemma| prover.delete(lemma));
        }
        prover.add(&[sum.fact]);
        known
            .into_iter()
            .chain(self.definitions())
            .chain(other.definitions())
            .for_each(|lemma| prover.delete(&lemma));
        sum
    }
}

/// After this, the clauses of the sum follow by propagation if it has at most two variables.
pub(super) fn derive(xors: &[&Xor], prover: &mut Prover<'_>) {
    let zero = prover.fresh();
    prover.add(&[!zero]);
    Chain::of(xors, zero, prover);
}
