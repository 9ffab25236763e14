//! Gaussian elimination over the parity constraints, on rows of bits.

use fixedbitset::FixedBitSet;

use super::xor::Xor;
use crate::cnf::Var;

/// The ticks allowed, where the constraints are a part of the formula and where they are all of it.
const EFFORT: [u64; 2] = [1_000_000, 200_000_000];
const MAX_BITS: [usize; 2] = [1 << 24, 1 << 30];
/// With more rows, only those that can take part in a contradiction are kept.
const MAX_UNPRUNED: usize = 500;

/// A sum of constraints that has at most two variables.
pub(super) struct Consequence {
    pub sum: Xor,
    /// The constraints that were added, if that was asked for.
    pub sources: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub consequences: Vec<Consequence>,
    /// Values that meet every constraint; empty if there are none, or that is not known.
    pub model: Vec<bool>,
}

/// Drops, again and again, each constraint with a variable of its own.
fn prune(xors: &[Xor], vars: usize) -> Vec<usize> {
    // By variable, how many rows have it, and the exclusive or of their numbers.
    let mut uses = vec![(0_u32, 0); vars];
    for (row, xor) in xors.iter().enumerate() {
        xor.vars.iter().for_each(|var| {
            uses[var.index()] = (uses[var.index()].0 + 1, uses[var.index()].1 ^ row);
        });
    }
    let (mut is_kept, mut pending): (_, Vec<_>) = (vec![true; xors.len()], (0..vars).collect());
    while let Some(var) = pending.pop() {
        let (1, row) = uses[var] else { continue };
        is_kept[row] = false;
        for var in xors[row].vars.iter().map(|var| var.index()) {
            uses[var] = (uses[var].0 - 1, uses[var].1 ^ row);
            pending.push(var);
        }
    }
    (0..xors.len()).filter(|&row| is_kept[row]).collect()
}

#[derive(Clone)]
struct Row {
    vars: FixedBitSet,
    is_odd: bool,
    sources: FixedBitSet,
}

impl Row {
    /// Gives the ticks that it took.
    fn add(&mut self, other: &Self) -> u64 {
        self.vars ^= &other.vars;
        self.sources ^= &other.sources;
        self.is_odd ^= other.is_odd;
        1 + (self.vars.len() + self.sources.len()) as u64 / 512
    }
}

/// `is_whole` says that the constraints are nearly all of the formula.
pub(super) fn solve(
    xors: &[Xor],
    vars: usize,
    is_whole: bool,
    with_sources: bool,
    ticks: &mut u64,
) -> Outcome {
    let fits =
        |rows: usize, columns: usize| rows * (rows + columns) <= MAX_BITS[usize::from(is_whole)];
    let keeps_all = xors.len() <= MAX_UNPRUNED || is_whole && fits(xors.len(), vars);
    let kept = if keeps_all { (0..xors.len()).collect() } else { prune(xors, vars) };
    let mut columns: Vec<Var> =
        kept.iter().flat_map(|&row| xors[row].vars.iter().copied()).collect();
    columns.sort_unstable();
    columns.dedup();
    let (limit, mut outcome) = (*ticks + EFFORT[usize::from(is_whole)], Outcome::default());
    if !fits(kept.len(), columns.len()) {
        return outcome;
    }
    let consequence = |row: &Row| Consequence {
        sum: Xor {
            vars: row.vars.ones().map(|column| columns[column]).collect(),
            is_odd: row.is_odd,
            ..Xor::default()
        },
        sources: row.sources.ones().map(|source| kept[source]).collect(),
    };
    // By column, the row whose first variable it is.
    let mut pivots: Vec<Option<Row>> = vec![None; columns.len()];
    for (index, xor) in kept.iter().map(|&row| &xors[row]).enumerate() {
        let [vars, sources] = [columns.len(), if with_sources { kept.len() } else { 0 }]
            .map(FixedBitSet::with_capacity);
        let mut row = Row { vars, is_odd: xor.is_odd, sources };
        row.vars.extend(xor.vars.iter().map(|var| columns.partition_point(|other| other < var)));
        row.sources.extend(with_sources.then_some(index));
        while let Some(pivot) = row.vars.minimum().and_then(|column| pivots[column].as_ref()) {
            *ticks += row.add(pivot);
        }
        match row.vars.minimum() {
            _ if *ticks > limit => return outcome,
            Some(column) => pivots[column] = Some(row),
            None if row.is_odd => {
                return Outcome { consequences: vec![consequence(&row)], ..outcome };
            }
            None => {}
        }
    }
    let mut model = vec![false; vars];
    for column in (0..columns.len()).rev() {
        let Some(mut row) = pivots[column].take() else { continue };
        for later in row.vars.clone().ones().filter_map(|later| pivots[later].as_ref()) {
            *ticks += row.add(later);
        }
        if *ticks > limit {
            return outcome;
        }
        model[columns[column].index()] = row.is_odd;
        outcome.consequences.extend(row.vars.ones().nth(2).is_none().then(|| consequence(&row)));
        pivots[column] = Some(row);
    }
    Outcome { model: if keeps_all { model } else { Vec::new() }, ..outcome }
}
