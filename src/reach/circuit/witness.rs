//! A run that shows a circuit to be unsafe, its check by simulation, and the format of the hardware model
//! checking competitions: `1`, the bad state as `b0`, the latches at the start, a line of inputs for each step,
//! and a dot.

use std::fmt;

use super::{Circuit, in_all_lanes, lanes};
use crate::input::{Diagnostic, Text};

/// A run to a bad state. It prints in the competitions' format.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    pub(super) bad: usize,
    pub(super) start: Vec<bool>,
    pub(super) inputs: Vec<Vec<bool>>,
}

impl Witness {
    /// With so many rows of inputs, and all false that may be.
    pub(super) fn blank(circuit: &Circuit, rows: usize) -> Self {
        let start = circuit.latches.iter().map(|latch| latch.start == Some(true)).collect();
        Self { bad: 0, start, inputs: vec![vec![false; circuit.input_count()]; rows] }
    }

    /// The index of the bad state that it reaches.
    #[must_use]
    pub fn bad(&self) -> usize {
        self.bad
    }

    /// How many steps lead there.
    #[must_use]
    pub fn steps(&self) -> usize {
        self.inputs.len().saturating_sub(1)
    }

    /// The value of each latch at the start.
    #[must_use]
    pub fn start(&self) -> &[bool] {
        &self.start
    }

    /// The values of the inputs at each step, and then in the bad state.
    #[must_use]
    pub fn inputs(&self) -> &[Vec<bool>] {
        &self.inputs
    }

    /// The first step at which one of the bad states that are `wanted` is true, and that one; or why there is none.
    fn replay(
        &self,
        circuit: &Circuit,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<(usize, usize), String> {
        let (latches, inputs) = (circuit.latch_count(), circuit.input_count());
        if self.start.len() != latches || self.inputs.iter().any(|row| row.len() != inputs) {
            return Err(format!(
                "its lines do not fit the circuit's latches ({latches}) and inputs ({inputs})"
            ));
        }
        let mut starts = circuit.latches.iter().zip(&self.start);
        if let Some(index) = starts.position(|(latch, &value)| latch.start == Some(!value)) {
            return Err(format!("latch {index} does not start with that value"));
        }
        let spread = |values: &[bool]| values.iter().copied().map(in_all_lanes).collect::<Vec<_>>();
        let (mut state, mut values) = (spread(&self.start), Vec::new());
        for (step, row) in self.inputs.iter().enumerate() {
            circuit.simulate(&state, &spread(row), &mut values);
            let holds = |signal| lanes(&values, signal) != 0;
            if let Some(index) = circuit.constraints.iter().position(|&own| !holds(own)) {
                return Err(format!("constraint {index} is false at step {step}"));
            } else if let Some(bad) =
                (0..circuit.bads.len()).find(|&bad| wanted(bad) && holds(circuit.bads[bad]))
            {
                return Ok((step, bad));
            }
            state = circuit.latches.iter().map(|latch| lanes(&values, latch.next)).collect();
        }
        Err(format!("it does not reach the bad state b{}", self.bad))
    }

    /// What is wrong with it as a run of the circuit, if anything is.
    #[must_use]
    pub fn flaw(&self, circuit: &Circuit) -> Option<String> {
        self.replay(circuit, |bad| bad == self.bad).err()
    }

    /// A run that an engine has found, up to the first bad state on it.
    pub(super) fn replayed(mut self, circuit: &Circuit) -> Self {
        let (step, bad) =
            self.replay(circuit, |_| true).expect("an engine's run reaches a bad state");
        self.inputs.truncate(step + 1);
        Self { bad, ..self }
    }

    /// An `x` is read as 0, or as a latch's own start.
    pub(super) fn read(text: &Text, circuit: &Circuit) -> Result<Self, Diagnostic> {
        let mut lines =
            text.content.lines().map(str::trim).filter(|line| !line.starts_with(['c', '#']));
        let end = &text.content[text.content.len()..];
        let mut filled = lines.by_ref().filter(|line| !line.is_empty());
        let (status, property) = (filled.next().unwrap_or(end), filled.next().unwrap_or(end));
        if status != "1" {
            return Err(text
                .error_in(status, "expected `invariant v1`, or a witness, which starts with `1`"));
        }
        let bad = property.strip_prefix('b').and_then(|index| index.parse().ok());
        let bad = bad.ok_or_else(|| text.error_in(property, "expected one bad state, as `b0`"))?;
        let mut rows = Vec::new();
        loop {
            let line = lines
                .next()
                .ok_or_else(|| text.error_in(end, "a witness ends with a line that has a dot"))?;
            if line == "." {
                break;
            } else if let Some(place) = line.find(|c| !"01xX".contains(c)) {
                return Err(text.error_in(&line[place..], "expected 0, 1 or x"));
            }
            let default = |place: usize| {
                rows.is_empty()
                    && circuit.latches.get(place).is_some_and(|latch| latch.start == Some(true))
            };
            rows.push(
                line.char_indices()
                    .map(|(place, c)| c == '1' || (c != '0' && default(place)))
                    .collect(),
            );
        }
        if let Some(more) = lines.find(|line| !line.is_empty() && *line != "\x1A") {
            return Err(text.error_in(more, "only one witness is read, and it has ended"));
        }
        let mut rows = rows.into_iter();
        Ok(Self { bad, start: rows.next().unwrap_or_default(), inputs: rows.collect() })
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "1\nb{}", self.bad)?;
        for row in std::iter::once(&self.start).chain(&self.inputs) {
            writeln!(
                f,
                "{}",
                row.iter().map(|&value| if value { '1' } else { '0' }).collect::<String>()
            )?;
        }
        writeln!(f, ".")
    }
}
