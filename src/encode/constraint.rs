//! XOR and cardinality lines as clauses.
//!
//! A long XOR is cut into short ones, each defining a helper variable as the sum of a few literals. So
//! the number of models stays, and Gaussian elimination finds the pieces again.

use std::collections::VecDeque;

use super::at_least;
use crate::cnf::{ClauseSink, Constraint, Demand, Lit, vars_spanned};

/// A piece of n literals takes 2^(n-1) clauses.
const PIECE_LEN: usize = 4;

impl Constraint {
    pub(crate) fn encode(&self, sink: &mut impl ClauseSink) {
        sink.reserve_vars(vars_spanned(&self.lits));
        match self.demand {
            Demand::Odd => odd(sink, &self.lits),
            Demand::AtLeast(bound) => {
                at_least(sink, &self.lits, bound.try_into().unwrap_or(usize::MAX));
            }
        }
    }
}

fn odd(sink: &mut impl ClauseSink, lits: &[Lit]) {
    let mut rest = VecDeque::from(lits.to_vec());
    while rest.len() > PIECE_LEN {
        let sum = sink.new_var().positive();
        let piece: Vec<_> = rest.drain(..PIECE_LEN - 1).chain([!sum]).collect();
        forbid_even(sink, &piece);
        rest.push_back(sum);
    }
    forbid_even(sink, rest.make_contiguous());
}

/// One clause against each way in which an even number of the literals is true.
fn forbid_even(sink: &mut impl ClauseSink, lits: &[Lit]) {
    for row in (0..1_u32 << lits.len()).filter(|row| row.count_ones() % 2 == 0) {
        let against = |(place, &lit): (usize, &Lit)| lit.negated_if(row >> place & 1 == 1);
        sink.add_clause(&lits.iter().enumerate().map(against).collect::<Vec<_>>());
    }
}
