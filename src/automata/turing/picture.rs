//! The space-time picture of a run: a row for each step, a column for each cell, and the heads framed.

use std::fmt::Write;

use super::{BLANK, Cell, Configuration, Run};
use crate::automata::draw::{CHAR_WIDTH, document};
use crate::util::markup::escape_xml;

/// A longer run is shown at even intervals.
const MAX_ROWS: u64 = 400;
/// Up to this many columns, cells are squares with their symbols in them.
const MAX_LETTERED: usize = 120;
const SIDE: f64 = 16.0;
const COLOURS: [&str; 8] =
    ["#a6cee3", "#fdbf6f", "#b2df8a", "#cab2d6", "#fb9a99", "#ffed6f", "#8dd3c7", "#d9d9d9"];

pub(crate) struct SpaceTime<'a> {
    run: &'a Run,
    rows: Vec<(u64, Configuration)>,
}

impl<'a> SpaceTime<'a> {
    pub fn of(run: &'a Run) -> Self {
        let (interval, mut rows) = (run.steps().div_ceil(MAX_ROWS).max(1), Vec::new());
        run.replay(|step, now| {
            rows.extend((step % interval == 0 || step == run.steps()).then(|| (step, now.clone())));
            true
        });
        Self { run, rows }
    }

    /// How far a tape is used to the left of its origin, and its whole width.
    fn extent(&self, tape: usize) -> (usize, usize) {
        let tapes = self.rows.iter().map(|(_, now)| &now.tapes[tape]);
        let reach = tapes.map(|tape| {
            let written = tape.written();
            (
                tape.origin.saturating_sub(written.start.min(tape.head)),
                written.end.max(tape.head + 1).saturating_sub(tape.origin),
            )
        });
        let (left, right) = reach.fold((0, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        (left, left + right)
    }

    pub fn to_svg(&self) -> String {
        let machine = &self.run.machine;
        let extents: Vec<_> = (0..machine.tapes).map(|tape| self.extent(tape)).collect();
        let columns: usize = extents.iter().map(|extent| extent.1 + 1).sum();
        let width = SIDE * (MAX_LETTERED as f64 / columns as f64).min(1.0);
        let label = |&(step, ref now): &(u64, Configuration)| {
            format!("{step} {}", machine.names[now.state as usize])
        };
        let margin = self.rows.iter().map(|row| label(row).chars().count()).max().unwrap_or(0)
            as f64
            * CHAR_WIDTH
            + 16.0;
        let mut shapes = String::new();
        for (row, entry) in self.rows.iter().enumerate() {
            let (y, mut first) = (8.0 + row as f64 * SIDE, 0);
            _ = writeln!(
                shapes,
                "<text x=\"8\" y=\"{}\" text-anchor=\"start\">{}</text>",
                y + 12.0,
                escape_xml(&label(entry))
            );
            for (tape, &(left, used)) in entry.1.tapes.iter().zip(&extents) {
                let x = |place: usize| margin + (first + left + place - tape.origin) as f64 * width;
                let mut place = tape.written().start;
                for stretch in tape.cells[tape.written()].chunk_by(|a, b| a == b && width < SIDE) {
                    self.draw_cells(
                        &mut shapes,
                        stretch[0],
                        (x(place), y),
                        stretch.len() as f64 * width,
                        width >= SIDE,
                    );
                    place += stretch.len();
                }
                _ = writeln!(
                    shapes,
                    "<rect x=\"{:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{SIDE}\" fill=\"none\" stroke=\"#d62728\" stroke-width=\"2\"/>",
                    x(tape.head)
                );
                first += used + 1;
            }
        }
        document(
            (0.0, 0.0),
            (margin + columns as f64 * width, 16.0 + self.rows.len() as f64 * SIDE),
            &shapes,
        )
    }

    fn draw_cells(
        &self,
        shapes: &mut String,
        cell: Cell,
        (x, y): (f64, f64),
        width: f64,
        is_lettered: bool,
    ) {
        if cell != BLANK {
            let colour = COLOURS[(usize::from(cell) - 2) % COLOURS.len()];
            _ = writeln!(
                shapes,
                "<rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{SIDE}\" fill=\"{colour}\"/>"
            );
            if is_lettered {
                let symbol = escape_xml(&format!(
                    "{:.2}",
                    self.run.machine.symbols[usize::from(cell)].to_string()
                ));
                _ = writeln!(
                    shapes,
                    "<text x=\"{:.0}\" y=\"{}\">{symbol}</text>",
                    x + width / 2.0,
                    y + 12.0
                );
            }
        }
    }
}
