//! Gaussian elimination over parity constraints, on rows of bits.

use fixedbitset::FixedBitSet;

use super::xor::Xor;
use crate::cnf::{Assignment, Var};
use crate::util::sorted;

const BITS_PER_CACHE_LINE: usize = 512;

/// A constraint, and the indices of those of the formula that add up to it.
pub(super) struct Sum {
    pub xor: Xor,
    pub sources: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub ticks: u64,
    pub bits: u64,
    /// Whether consequences must name their sources, which doubles the work.
    pub needs_sources: bool,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// Sums of at most two variables.
    pub consequences: Vec<Sum>,
    /// Values that meet every constraint; `None` if there are none, or that is not known.
    pub model: Option<Assignment>,
    /// The system, if the allowance did not tell whether it has a model.
    pub unfinished: Vec<Sum>,
    /// The size of its matrix, and the work done.
    pub bits: u64,
    pub ticks: u64,
}

#[derive(Clone)]
struct Row {
    vars: FixedBitSet,
    is_odd: bool,
    sources: FixedBitSet,
}

impl Row {
    fn add(&mut self, other: &Self) {
        self.vars ^= &other.vars;
        self.sources ^= &other.sources;
        self.is_odd ^= other.is_odd;
    }
}

struct Matrix<'a> {
    /// No two have a source in common.
    sums: &'a [Sum],
    columns: Vec<Var>,
    /// By column, the row whose first variable it is.
    pivots: Vec<Option<Row>>,
    tracks_sources: bool,
    /// What it costs to make a row, or to add one.
    row_ticks: u64,
    max_ticks: u64,
    outcome: Outcome,
}

pub(super) fn eliminate(sums: Vec<Sum>, allowance: Allowance) -> Outcome {
    let columns = sorted(sums.iter().flat_map(|sum| sum.xor.vars.iter().copied()).collect());
    let bits = sums.len() as u64 * (sums.len() + columns.len()) as u64;
    if bits > allowance.bits {
        return Outcome { unfinished: sums, bits, ..Outcome::default() };
    }
    let row_bits = columns.len() + if allowance.needs_sources { sums.len() } else { 0 };
    let mut matrix = Matrix {
        sums: &sums,
        pivots: vec![None; columns.len()],
        columns,
        // Assertions check each sum too, and are not charged for, so that they change no run.
        tracks_sources: allowance.needs_sources || cfg!(debug_assertions),
        row_ticks: 1 + (row_bits / BITS_PER_CACHE_LINE) as u64,
        max_ticks: allowance.ticks,
        outcome: Outcome { bits, ..Outcome::default() },
    };
    match matrix.triangulate() {
        Some(true) => matrix.substitute_back(),
        Some(false) => {}
        None => {
            let outcome = matrix.outcome;
            return Outcome { unfinished: sums, ..outcome };
        }
    }
    matrix.outcome
}

impl Matrix<'_> {
    /// Gives whether the system has a model; `None` if the ticks run out first.
    fn triangulate(&mut self) -> Option<bool> {
        for index in 0..self.sums.len() {
            let mut row = self.row(index);
            self.outcome.ticks += self.row_ticks;
            while let Some(pivot) = row.vars.minimum().and_then(|first| self.pivots[first].as_ref())
            {
                row.add(pivot);
                self.outcome.ticks += self.row_ticks;
            }
            match row.vars.minimum() {
                None if row.is_odd => {
                    self.conclude(&row);
                    return Some(false);
                }
                _ if self.outcome.ticks > self.max_ticks => return None,
                Some(first) => self.pivots[first] = Some(row),
                None => {}
            }
        }
        Some(true)
    }

    /// Leaves each row with its own pivot and free variables, which the model makes false.
    fn substitute_back(&mut self) {
        let mut model: Assignment = self.columns.iter().map(|var| var.negative()).collect();
        for column in (0..self.columns.len()).rev() {
            let Some(mut row) = self.pivots[column].take() else { continue };
            for later in row.vars.clone().ones().filter_map(|later| self.pivots[later].as_ref()) {
                row.add(later);
                self.outcome.ticks += self.row_ticks;
            }
            if self.outcome.ticks > self.max_ticks {
                return;
            }
            model.assign(self.columns[column].lit(row.is_odd));
            if row.vars.ones().nth(2).is_none() {
                self.conclude(&row);
            }
            self.pivots[column] = Some(row);
        }
        self.outcome.model = Some(model);
    }

    fn row(&self, index: usize) -> Row {
        let xor = &self.sums[index].xor;
        let mut vars = FixedBitSet::with_capacity(self.columns.len());
        vars.extend(xor.vars.iter().map(|var| self.columns.partition_point(|other| other < var)));
        let mut sources = FixedBitSet::new();
        if self.tracks_sources {
            sources.grow(self.sums.len());
            sources.insert(index);
        }
        Row { vars, is_odd: xor.is_odd, sources }
    }

    fn conclude(&mut self, row: &Row) {
        let vars = row.vars.ones().map(|column| self.columns[column]).collect();
        let sources = row.sources.ones().flat_map(|index| self.sums[index].sources.iter().copied());
        let xor = Xor { vars, is_odd: row.is_odd, one_of: Vec::new() };
        self.outcome.consequences.push(Sum { xor, sources: sources.collect() });
    }
}
