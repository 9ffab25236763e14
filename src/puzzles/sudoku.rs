//! Sudoku of side 4, 9, 16, 25 or 36. `x[cell, d]` writes digit d in a cell: each cell has exactly
//! one digit, each digit exactly one cell in every row, column and box, and the clues are units.

use super::{Matrix, Puzzle, are_distinct, spaced};
use crate::cnf::{Assignment, Cnf};
use crate::encode::exactly_one;
use crate::input::{Diagnostic, Source};

const BOX_SIDES: std::ops::RangeInclusive<usize> = 2..=6;
const BLANKS: [&str; 6] = ["", ".", "0", "_", "*", "?"];

/// A sudoku of side 4, 9, 16, 25 or 36. A solution has the digits row by row.
#[derive(Clone, Debug)]
pub struct Sudoku {
    box_side: usize,
    /// Row by row, with 0 for a blank.
    clues: Vec<usize>,
}

/// The cells of a line: a spreadsheet's fields, or words, or else single characters.
fn cells(line: &str, by_character: bool) -> Vec<&str> {
    let is_frame = |c: char| c.is_whitespace() || "|+-=│─┼".contains(c);
    if by_character {
        return line.matches(|c: char| !is_frame(c) && c != ',' && c != ';').collect();
    }
    match [',', ';', '\t'].into_iter().find(|&separator| line.contains(separator)) {
        Some(separator) => {
            line.split(separator).map(|field| field.trim().trim_matches('"')).collect()
        }
        None => line.split(is_frame).filter(|word| !word.is_empty()).collect(),
    }
}

impl Sudoku {
    /// Reads digits in any layout. `.`, `0`, `_` and an empty field are blanks; frames and `#`
    /// comments are passed over. Digits from 10 up are numbers apart, or letters from A.
    ///
    /// # Errors
    /// If the cells do not make such a grid.
    pub fn read(source: Source<'_>) -> Result<Self, Diagnostic> {
        let text = source.read_text()?;
        let lines = || text.content.lines().map(|line| line.split('#').next().unwrap_or_default());
        let readings =
            [false, true].map(|way| lines().flat_map(|line| cells(line, way)).collect::<Vec<_>>());
        let side_of =
            |cells: &Vec<_>| BOX_SIDES.into_iter().find(|side| side.pow(4) == cells.len());
        let Some((cells, box_side)) =
            readings.iter().find_map(|cells| Some((cells, side_of(cells)?)))
        else {
            let found = readings[0].len().max(readings[1].len());
            let message = format!(
                "a sudoku has 16, 81, 256, 625 or 1296 cells, but this has {found}; a title needs a `#` before it"
            );
            return Err(Diagnostic::about_file(&text.name, message));
        };
        let side = box_side * box_side;
        let digit = |cell: &&str| {
            let letter = || usize::from_str_radix(cell, 36).ok().filter(|_| cell.len() == 1);
            let digit =
                if BLANKS.contains(cell) { Some(0) } else { cell.parse().ok().or_else(letter) };
            let message =
                || format!("`{cell:.20}` is neither a blank `.` nor a digit from 1 to {side}");
            digit.filter(|&digit| digit <= side).ok_or_else(|| text.error_in(cell, message()))
        };
        Ok(Self { box_side, clues: cells.iter().map(digit).collect::<Result<_, _>>()? })
    }

    fn side(&self) -> usize {
        self.box_side * self.box_side
    }

    fn digits(&self) -> Matrix {
        Matrix { rows: self.clues.len(), columns: self.side() }
    }
}

impl Puzzle for Sudoku {
    fn choices(&self) -> usize {
        self.digits().len()
    }

    fn legend(&self) -> String {
        let side = self.side();
        format!(
            "variable {} * (r - 1) + {side} * (c - 1) + d writes d in row r and column c",
            side * side
        )
    }

    fn constrain(&self, cnf: &mut Cnf) {
        let (side, small, digits) = (self.side(), self.box_side, self.digits());
        for (cell, &clue) in self.clues.iter().enumerate() {
            exactly_one(cnf, &digits.row(cell));
            if clue > 0 {
                cnf.add_clause(&[digits.at(cell, clue - 1)]);
            }
        }
        for (house, digit) in (0..side * side).map(|pair| (pair / side, pair % side)) {
            let corner = house / small * small * side + house % small * small;
            let mut once_in = |cell: &dyn Fn(usize) -> usize| {
                exactly_one(cnf, &(0..side).map(|i| digits.at(cell(i), digit)).collect::<Vec<_>>());
            };
            once_in(&|i| house * side + i);
            once_in(&|i| i * side + house);
            once_in(&|i| corner + i / small * side + i % small);
        }
    }

    fn decode(&self, model: &Assignment) -> Vec<i64> {
        self.digits().decode(model)
    }

    fn is_solution(&self, grid: &[i64]) -> bool {
        let (side, small) = (self.side(), self.box_side);
        let houses = |cell: usize| {
            [cell / side, cell % side, cell / side / small * small + cell % side / small]
        };
        let is_full = |(kind, house): (usize, usize)| {
            are_distinct(
                (0..grid.len()).filter(|&cell| houses(cell)[kind] == house).map(|cell| grid[cell]),
                side,
            )
        };
        grid.len() == self.clues.len()
            && grid
                .iter()
                .zip(&self.clues)
                .all(|(&digit, &clue)| clue == 0 || digit as usize == clue)
            && (0..3 * side).map(|index| (index / side, index % side)).all(is_full)
    }

    fn show(&self, grid: &[i64]) -> String {
        let width = self.side().to_string().len();
        let part = |digits: &[i64]| spaced(digits.iter().map(|digit| format!("{digit:width$}")));
        let row = |row: &[i64]| {
            row.chunks(self.box_side).map(part).collect::<Vec<_>>().join(" | ") + "\n"
        };
        let bands = grid.chunks(self.side() * self.box_side);
        let bands: Vec<String> =
            bands.map(|band| band.chunks(self.side()).map(row).collect()).collect();
        let dashes = vec!["-".repeat(self.box_side * (width + 1) - 1); self.box_side];
        bands.join(&(dashes.join("-+-") + "\n"))
    }
}
