//! Finds the clauses that define a variable as a function of others, for elimination.
//!
//! Clauses define it exactly if, with the variable struck out, they are unsatisfiable (Fleury and
//! Biere, 2022). AND gates of any width, equivalences among them, are matched by shape. All other
//! gates, such as XOR, if-then-else and majority, are found by a truth table over a few variables.

use std::cmp::Reverse;

use super::resolve::Side;
use crate::sat::cdcl::{Lit, LitTable, Var};

const TABLE_VARS: usize = 9;
const MAX_CLAUSE_LEN: usize = 5;

/// One bit for each assignment of [`TABLE_VARS`] variables.
type Rows = [u64; 1 << (TABLE_VARS - 6)];
const ALL_ROWS: Rows = [u64::MAX; _];

fn both(a: Rows, b: Rows) -> Rows {
    std::array::from_fn(|word| a[word] & b[word])
}

/// The rows in which variable number `column` is true.
fn column_rows(column: usize) -> Rows {
    std::array::from_fn(|word| match column {
        // Alternating runs of 2^column bits, the lowest run being zeros.
        0..6 => !(u64::MAX / ((1 << (1 << column)) + 1)),
        _ => (word as u64 >> (column - 6) & 1).wrapping_neg(),
    })
}

pub(super) struct DefinitionFinder {
    max_clauses: usize,
    /// Scratch space, all zero between uses.
    counts: LitTable<u8>,
    /// The side and index of the clauses still in question.
    candidates: Vec<(usize, usize)>,
    columns: Vec<Var>,
    tables: Vec<(Rows, Rows)>,
}

impl DefinitionFinder {
    pub fn new(vars: usize, max_clauses: usize) -> Self {
        let counts = LitTable::new(vars, 0);
        Self {
            max_clauses,
            counts,
            candidates: Vec::new(),
            columns: Vec::new(),
            tables: Vec::new(),
        }
    }

    /// Flags a definition among the clauses, if it finds one.
    pub fn find(&mut self, sides: &mut [Side; 2]) -> bool {
        let [positive, negative] = sides;
        self.find_and(positive, negative)
            || self.find_and(negative, positive)
            || self.find_by_table(sides)
    }

    /// Looks for one clause in `bases` each of whose literals is refuted by a unit in `units`.
    fn find_and(&mut self, units: &mut Side, bases: &mut Side) -> bool {
        let set_units = |counts: &mut LitTable<u8>, count| {
            units
                .clauses()
                .filter(|lits| lits.len() == 1)
                .for_each(|lits| counts[!lits[0]] = count);
        };
        set_units(&mut self.counts, 1);
        let is_base = |&index: &usize| bases.clause(index).iter().all(|&lit| self.counts[lit] > 0);
        let base = (0..bases.len()).filter(is_base).min_by_key(|&index| bases.clause(index).len());
        set_units(&mut self.counts, 0);
        let Some(base) = base else { return false };
        bases.defines[base] = true;
        for index in 0..units.len() {
            units.defines[index] =
                matches!(*units.clause(index), [lit] if bases.clause(base).contains(&!lit));
        }
        true
    }

    fn find_by_table(&mut self, sides: &mut [Side; 2]) -> bool {
        if !self.choose_candidates(sides) {
            return false;
        }
        // Each clause's rows, and those that satisfy all the clauses before it.
        let mut all = ALL_ROWS;
        self.tables.clear();
        for &(side, index) in &self.candidates {
            let rows = self.rows_of(sides[side].clause(index));
            self.tables.push((rows, all));
            all = both(all, rows);
        }
        if all != Rows::default() {
            return false;
        }
        // From the longest clause down, keep only what the contradiction cannot do without.
        let mut kept = ALL_ROWS;
        for (&(side, index), &(rows, before)) in self.candidates.iter().zip(&self.tables).rev() {
            if both(before, kept) != Rows::default() {
                kept = both(kept, rows);
                sides[side].defines[index] = true;
            }
        }
        true
    }

    /// Picks short clauses without a pure literal, over the most frequent variables.
    fn choose_candidates(&mut self, sides: &[Side; 2]) -> bool {
        let Self { counts, candidates, columns, .. } = self;
        let lits = |&(side, index): &(usize, usize)| sides[side].clause(index);
        candidates.clear();
        for (number, side) in sides.iter().enumerate() {
            let clauses = (0..side.len()).map(|index| (number, index));
            candidates.extend(clauses.filter(|c| lits(c).len() <= MAX_CLAUSE_LEN));
        }
        if candidates.len() > self.max_clauses {
            return false;
        }
        candidates.iter().flat_map(lits).for_each(|&lit| counts[lit] += 1);
        let mut before = usize::MAX;
        while candidates.len() < std::mem::replace(&mut before, candidates.len()) {
            candidates.retain(|candidate| {
                let has_pure = lits(candidate).iter().any(|&lit| counts[!lit] == 0);
                lits(candidate).iter().for_each(|&lit| counts[lit] -= u8::from(has_pure));
                !has_pure
            });
        }
        let frequency =
            |var: Var| u32::from(counts[var.lit(true)]) + u32::from(counts[var.lit(false)]);
        columns.clear();
        columns.extend(candidates.iter().flat_map(lits).map(|lit| lit.var()));
        columns.sort_unstable_by_key(|&var| (Reverse(frequency(var)), var));
        columns.dedup();
        columns.truncate(TABLE_VARS);
        candidates.iter().flat_map(lits).for_each(|&lit| counts[lit] = 0);
        candidates.retain(|c| lits(c).iter().all(|lit| columns.contains(&lit.var())));
        candidates.sort_by_key(|candidate| lits(candidate).len());
        !candidates.is_empty()
    }

    fn rows_of(&self, clause: &[Lit]) -> Rows {
        let falsifying = clause.iter().fold(ALL_ROWS, |rows, lit| {
            let column = self.columns.iter().position(|&var| var == lit.var());
            let is_true = column_rows(column.expect("the clause is over the columns"));
            both(rows, if lit.is_positive() { is_true.map(|word| !word) } else { is_true })
        });
        falsifying.map(|word| !word)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_the_bit_of_the_row_number() {
        for column in 0..TABLE_VARS {
            let rows = column_rows(column);
            for row in 0..1 << TABLE_VARS {
                assert_eq!(rows[row / 64] >> (row % 64) & 1, (row >> column & 1) as u64);
            }
        }
    }
}
