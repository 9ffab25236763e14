//! Bounded model checking (Biere et al., 1999): asks of one solver whether the bad state is reached
//! after 0 steps, after 1, and so on. The first trace found is a shortest.

use super::unroll::Unroller;
use super::{System, Trace};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::{Answer, Options, Solver, Technique};

pub(crate) struct Bmc<'a> {
    system: &'a System,
    unroller: Unroller<'a, Solver>,
    /// No trace of fewer steps exists.
    pub depth: usize,
}

impl<'a> Bmc<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        // Each new step would bring back much of what had been eliminated.
        let options = Options::default().seed(seed).without(Technique::Eliminate);
        Self {
            system,
            unroller: Unroller::new(system, Solver::with_options(options), true),
            depth: 0,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.unroller.work + self.unroller.sink.statistics().ticks
    }

    /// Goes on for about `ticks`, or until no trace of fewer than `end` steps is left.
    pub fn run(&mut self, ticks: u64, end: usize, limits: &Limits) -> Result<Option<Trace>, Stop> {
        let last = self.ticks().saturating_add(ticks);
        while self.ticks() < last && self.depth < end {
            limits.admit(self.depth)?;
            if let Some(bad) = self.unroller.possible(self.depth, self.system.bad) {
                match self.unroller.sink.solve_within(&[bad], &limits.turn(ticks)) {
                    Answer::Sat => return Ok(Some(self.trace())),
                    Answer::Unsat => self.unroller.sink.add_clause(&[!bad]),
                    Answer::Unknown(Stop::Ticks) => break,
                    Answer::Unknown(stop) => return Err(stop),
                }
            }
            self.depth += 1;
        }
        Ok(None)
    }

    fn trace(&self) -> Trace {
        let is_true = |&lit: &Lit| self.unroller.sink.value(lit) == Some(true);
        (0..self.depth)
            .map(|step| self.unroller.choices(step).iter().position(is_true).unwrap_or(0) as u32)
            .collect()
    }
}

impl System {
    /// Clauses that have a model if the bad state is reached within `steps`. Their first variables,
    /// after the one that is always true, are each step's choices in turn.
    #[must_use]
    pub fn unroll(&self, steps: usize) -> Cnf {
        let mut unroller = Unroller::new(self, Cnf::new(), true);
        if self.choices > 0 {
            (0..steps).for_each(|step| _ = unroller.lit(step, super::Signal::of(1)));
        }
        let last = if self.choices == 0 { 0 } else { steps };
        let bads: Vec<_> =
            (0..=last).filter_map(|step| unroller.possible(step, self.bad)).collect();
        ClauseSink::add_clause(&mut unroller.sink, &bads);
        unroller.sink
    }
}
