//! Bounds on how many literals are true. A literal that is given twice counts twice.
//!
//! At most one is pairwise for a few literals, and Chen's product encoding for more. Other bounds
//! use a totalizer (Bailleux and Boufkhad, 2003) over whichever of the literals and their negations
//! makes it smaller, and an adder where even that would be huge.

use rustsat::encodings::am1::{Encode, Pairwise, TwoProduct};
use rustsat::encodings::card::BoundUpper;
use rustsat::encodings::card::{BoundLower, BoundUpperIncremental, Totalizer};

use super::bridge::{self, ours, theirs};
use super::weighted::WeightedSum;
use crate::cnf::{ClauseSink, Lit, vars_spanned};

const MAX_PAIRWISE: usize = 8;
/// Above this many literals, the product's rows and columns are products again.
const MAX_FLAT_PRODUCT: usize = 100;
/// A totalizer takes about as many clauses as literals times bound.
const MAX_TOTALIZER: usize = 2_000_000;

/// At most one of `lits` is true.
pub fn at_most_one(sink: &mut impl ClauseSink, lits: &[Lit]) {
    at_most(sink, lits, 1);
}

/// Exactly one of `lits` is true.
pub fn exactly_one(sink: &mut impl ClauseSink, lits: &[Lit]) {
    exactly(sink, lits, 1);
}

/// At most `bound` of `lits` are true.
#[expect(clippy::missing_panics_doc, reason = "a bound that was encoded can be enforced")]
pub fn at_most(sink: &mut impl ClauseSink, lits: &[Lit], bound: usize) {
    sink.reserve_vars(vars_spanned(lits));
    let negated = || lits.iter().map(|&lit| !lit);
    let needed = lits.len().saturating_sub(bound);
    let units = match (bound, needed) {
        (_, 0) => return,
        (0, _) => negated().collect(),
        (_, 1) => return sink.add_clause(&negated().collect::<Vec<_>>()),
        (1, _) => return encode_at_most_one(sink, lits),
        _ if lits.len().saturating_mul(bound.min(needed)) > MAX_TOTALIZER => {
            let terms: Vec<_> = lits.iter().map(|&lit| (1, lit)).collect();
            WeightedSum::new(&terms, bound as u64).at_most(sink, bound as u64)
        }
        _ if bound <= needed => Counter::new(lits).at_most(sink, bound).into_iter().collect(),
        _ => {
            let mut totalizer: Totalizer = negated().map(theirs).collect();
            bridge::run(sink, |out, vars| totalizer.encode_lb(needed..=needed, out, vars));
            totalizer.enforce_lb(needed).expect("it was encoded").into_iter().map(ours).collect()
        }
    };
    units.chunks(1).for_each(|unit| sink.add_clause(unit));
}

/// At least `bound` of `lits` are true. Above their number, that is the empty clause.
pub fn at_least(sink: &mut impl ClauseSink, lits: &[Lit], bound: usize) {
    match lits.len().checked_sub(bound) {
        Some(spare) => at_most(sink, &lits.iter().map(|&lit| !lit).collect::<Vec<_>>(), spare),
        None => sink.add_clause(&[]),
    }
}

/// Exactly `count` of `lits` are true.
pub fn exactly(sink: &mut impl ClauseSink, lits: &[Lit], count: usize) {
    at_least(sink, lits, count);
    at_most(sink, lits, count);
}

fn encode_at_most_one(sink: &mut dyn ClauseSink, lits: &[Lit]) {
    let inputs: Vec<_> = lits.iter().copied().map(theirs).collect();
    bridge::run(sink, |out, vars| match inputs.len() {
        len if len <= MAX_PAIRWISE => Pairwise::from(inputs).encode(out, vars),
        len if len <= MAX_FLAT_PRODUCT => TwoProduct::<Pairwise>::from(inputs).encode(out, vars),
        _ => TwoProduct::<TwoProduct>::from(inputs).encode(out, vars),
    });
}

/// A totalizer that grows as looser bounds are asked of it.
pub(crate) struct Counter {
    totalizer: Totalizer,
    len: usize,
}

impl Counter {
    /// The sinks that it is used with must have reserved the variables of `lits`.
    pub(crate) fn new(lits: &[Lit]) -> Self {
        Self { totalizer: lits.iter().copied().map(theirs).collect(), len: lits.len() }
    }

    /// A literal that keeps the count to `bound` while it is true; `None` if nothing need.
    pub(crate) fn at_most(&mut self, sink: &mut dyn ClauseSink, bound: usize) -> Option<Lit> {
        if bound >= self.len {
            return None;
        }
        bridge::run(sink, |out, vars| self.totalizer.encode_ub_change(bound..=bound, out, vars));
        let lits = self.totalizer.enforce_ub(bound).expect("it was encoded");
        lits.first().copied().map(ours)
    }
}

/// A sink whose clauses hold only while a guard is true.
pub(crate) struct Guarded<'a, S> {
    sink: &'a mut S,
    guard: Option<Lit>,
    lits: Vec<Lit>,
}

impl<'a, S: ClauseSink> Guarded<'a, S> {
    /// With no guard, clauses pass unchanged.
    pub(crate) fn new(sink: &'a mut S, guard: Option<Lit>) -> Self {
        Self { sink, guard, lits: Vec::new() }
    }
}

impl<S: ClauseSink> ClauseSink for Guarded<'_, S> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.lits.clear();
        self.lits.extend(self.guard.map(|guard| !guard));
        self.lits.extend(clause);
        self.sink.add_clause(&self.lits);
    }

    fn var_count(&self) -> usize {
        self.sink.var_count()
    }

    fn reserve_vars(&mut self, count: usize) {
        self.sink.reserve_vars(count);
    }
}
