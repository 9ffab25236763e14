//! Bounded model checking (Biere et al., 1999) and the step of k-induction, which differ only in where their
//! path begins. One solver is asked whether the path's last state can be bad, and then the path grows by one.
//!
//! The steps are first built as one circuit, which folds the constants of the start and shares equal gates.

use super::{Circuit, Encoder, Frame, Origin, Signal, Witness};
use crate::cnf::{ClauseSink, Cnf};
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver, Technique};

/// The most gates of a path.
const MAX_GATES: usize = 20_000_000;
/// The work of copying one node into a step.
pub(super) const TICKS_PER_NODE: u64 = 4;

/// States in a row, all within the constraints.
pub(super) struct Path<S = Solver> {
    is_anchored: bool,
    logic: Circuit,
    encoder: Encoder<S>,
    start: Vec<Signal>,
    inputs: Vec<Vec<Signal>>,
    last: Option<Frame>,
    /// Whether the last state is bad.
    bad: Signal,
    work: u64,
}

impl<S: ClauseSink> Path<S> {
    fn into(sink: S, is_anchored: bool) -> Self {
        let (logic, start, inputs, last, work) = Default::default();
        Self {
            is_anchored,
            logic,
            encoder: Encoder::new(sink),
            start,
            inputs,
            last,
            bad: Signal::FALSE,
            work,
        }
    }

    /// The number of its states.
    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    /// Adds a state, and gives whether it is within the constraints.
    fn unfold(&mut self, circuit: &Circuit, limits: &Limits) -> Result<Signal, Stop> {
        limits.admit(self.len()).and(limits.admit_edges(self.len() * circuit.input_count()))?;
        if self.logic.size() + circuit.size() > MAX_GATES {
            return Err(Stop::Size);
        }
        let first = if self.is_anchored { Origin::Start } else { Origin::Anywhere };
        let mut frame =
            circuit.unfold(self.last.as_ref().map_or(first, Origin::After), &[], &mut self.logic);
        self.bad = self.logic.any(circuit.bads.iter().map(|&bad| frame.of(bad)));
        let is_allowed = self.logic.all(circuit.constraints.iter().map(|&own| frame.of(own)));
        self.encoder.keep(&self.logic, circuit.latches.iter().map(|latch| frame.of(latch.next)));
        if self.last.is_none() {
            self.start = std::mem::take(&mut frame.latches);
        }
        self.inputs.push(std::mem::take(&mut frame.inputs));
        self.last = Some(frame);
        self.work += TICKS_PER_NODE * circuit.size() as u64;
        Ok(is_allowed)
    }
}

impl Path {
    /// With no state yet. If it `is_anchored`, the first is a start; else it is any state at all.
    pub fn new(is_anchored: bool, seed: u64) -> Self {
        // Each new step would bring back much of what had been eliminated.
        Self::into(
            Solver::with_options(Options::default().seed(seed).without(Technique::Eliminate)),
            is_anchored,
        )
    }

    pub fn ticks(&self) -> u64 {
        self.work + self.encoder.ticks() + self.encoder.sink.statistics().ticks
    }

    /// Takes the last state to be good, and adds another.
    pub fn extend(&mut self, circuit: &Circuit, limits: &Limits) -> Result<(), Stop> {
        self.encoder.require(&self.logic, !self.bad);
        let is_allowed = self.unfold(circuit, limits)?;
        self.encoder.require(&self.logic, is_allowed);
        Ok(())
    }

    pub fn can_end_badly(&mut self, limits: &Limits) -> Result<bool, Stop> {
        if self.bad == Signal::FALSE {
            return Ok(false);
        }
        let bad = self.encoder.lit(&self.logic, self.bad);
        self.encoder.sink.solve_within(&[bad], limits).decided()
    }

    /// Whether the constraints allow so long a path at all.
    pub fn exists(&mut self, limits: &Limits) -> Result<bool, Stop> {
        self.encoder.sink.solve_within(&[], limits).decided()
    }

    /// The run that has just been found.
    pub fn witness(&self) -> Witness {
        let values = |signals: &Vec<Signal>| {
            signals.iter().map(|&signal| self.encoder.value(signal)).collect()
        };
        Witness {
            bad: 0,
            start: values(&self.start),
            inputs: self.inputs.iter().map(values).collect(),
        }
    }
}

impl Circuit {
    /// Clauses that have a model exactly if a bad state is reached within `steps`.
    ///
    /// # Errors
    /// At a limit.
    pub fn unroll(&self, steps: usize, limits: &Limits) -> Result<Cnf, Stop> {
        let (mut path, mut counts, mut is_reached) =
            (Path::into(Cnf::new(), true), Signal::TRUE, Signal::FALSE);
        for _ in 0..=steps {
            limits.check()?;
            let is_allowed = path.unfold(self, limits)?;
            counts = path.logic.and(counts, is_allowed);
            let ends_here = path.logic.and(counts, path.bad);
            is_reached = path.logic.or(is_reached, ends_here);
        }
        path.encoder.require(&path.logic, is_reached);
        Ok(path.encoder.sink)
    }
}
