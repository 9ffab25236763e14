//! The rules of one symbol, as sorted rows in one array, which can be searched like a trie.

use std::ops::Range;

use super::State;

/// A row is the arguments and then the target. Rows are sorted and distinct after [`sort`](Self::sort).
#[derive(Clone, Debug)]
pub(crate) struct Table {
    rank: usize,
    cells: Vec<State>,
}

#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub arguments: &'a [State],
    pub to: State,
}

impl Table {
    /// A range of so many rows for each state of a set is scanned, and a longer one searched.
    const SCANNED_PER_STATE: usize = 8;

    pub(super) fn new(rank: usize) -> Self {
        Self { rank, cells: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn len(&self) -> usize {
        self.cells.len() / (self.rank + 1)
    }

    pub(super) fn push(&mut self, arguments: impl IntoIterator<Item = State>, to: State) {
        self.cells.extend(arguments);
        self.cells.push(to);
        debug_assert!(self.cells.len().is_multiple_of(self.rank + 1));
    }

    pub(super) fn sort(&mut self) {
        let mut rows: Vec<_> = self.cells.chunks_exact(self.rank + 1).collect();
        rows.sort_unstable();
        rows.dedup();
        self.cells = rows.concat();
    }

    pub(super) fn rule(&self, row: usize) -> Rule<'_> {
        let start = row * (self.rank + 1);
        Rule { arguments: &self.cells[start..start + self.rank], to: self.cells[start + self.rank] }
    }

    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        (0..self.len()).map(|row| self.rule(row))
    }

    /// How many different lists of arguments there are.
    pub(super) fn left_sides(&self) -> usize {
        let is_new =
            |&row: &usize| row == 0 || self.rule(row).arguments != self.rule(row - 1).arguments;
        (0..self.len()).filter(is_new).count()
    }

    /// The rules with this first argument.
    pub(super) fn starting(&self, first: State) -> impl Iterator<Item = Rule<'_>> {
        self.narrow(0..self.len(), 0, first).map(|row| self.rule(row))
    }

    /// Those of `rows`, which agree before `place`, that have `state` there.
    fn narrow(&self, rows: Range<usize>, place: usize, state: State) -> Range<usize> {
        let first_from = |mut low: usize, least: State| {
            let mut high = rows.end;
            while low < high {
                let middle = low.midpoint(high);
                if self.cells[middle * (self.rank + 1) + place] < least {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            low
        };
        let start = first_from(rows.start, state);
        start..first_from(start, state + 1)
    }

    /// For a rank of two: shows `visit` the target of each rule whose arguments are in the two sets.
    /// `in_second` marks the second set. Gives the number of steps.
    pub(super) fn targets_of_pairs(
        &self,
        [first, second]: [&[State]; 2],
        in_second: &[bool],
        mut visit: impl FnMut(State),
    ) -> usize {
        let mut steps = first.len();
        for &left in first {
            let rows = self.narrow(0..self.len(), 0, left);
            if rows.len() <= second.len() * Self::SCANNED_PER_STATE {
                steps += rows.len();
                let cells = self.cells[3 * rows.start..3 * rows.end].chunks_exact(3);
                cells.filter(|row| in_second[row[1] as usize]).for_each(|row| visit(row[2]));
            } else {
                steps += second.len();
                let found = second.iter().flat_map(|&right| self.narrow(rows.clone(), 1, right));
                found.for_each(|row| visit(self.rule(row).to));
            }
        }
        steps
    }
}
