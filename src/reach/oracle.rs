//! What IC3 asks of a [`System`].
//!
//! One solver holds all frames, each behind a literal that implies the next. A call decides only
//! the inputs of the gates that it asks about. That may miss a clash among lemmas, which costs an
//! obligation that is blocked later; refutations, which all lemmas rest on, are always sound.

use std::ops::RangeInclusive;

use super::cone::Cones;
use super::ic3::{Oracle, needed};
use super::unroll::Unroller;
use super::{Signal, System, Trace};
use crate::cnf::{ClauseSink, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::{Local, Options, Scope, Solver};

/// The work of a call, beside the solver's own.
const TICKS_PER_CALL: u64 = 100;

pub(crate) struct SystemOracle<'a> {
    system: &'a System,
    unroller: Unroller<'a, Solver>,
    cones: Cones<'a>,
    /// The literal of each frame. That of frame 0 sets the latches to their start.
    switches: Vec<Lit>,
    /// What the latest question was to make true.
    targets: Vec<Signal>,
}

impl<'a> SystemOracle<'a> {
    pub fn new(system: &'a System) -> Self {
        let solver = Solver::with_options(Options::default().plain());
        let (unroller, cones) = (Unroller::new(system, solver, false), Cones::new(system));
        Self { system, unroller, cones, switches: Vec::new(), targets: Vec::new() }
    }

    fn lits(&mut self, signals: impl IntoIterator<Item = Signal>) -> Vec<Lit> {
        let lits = signals.into_iter().map(|signal| self.unroller.lit(0, signal)).collect();
        while let Some((latch, own)) = self.unroller.new_latches.pop() {
            let initial = if self.system.starts_true(latch) { own } else { !own };
            self.unroller.sink.add_clause(&[!self.switches[0], initial]);
        }
        lits
    }

    /// Whether a state of frame `level`, outside `excluded`, makes all the targets true. Also gives their
    /// literals.
    fn ask(
        &mut self,
        level: usize,
        excluded: &[Signal],
        limits: &Limits,
    ) -> Result<(bool, Vec<Lit>), Stop> {
        let lits = self.lits(self.targets.clone());
        let assumptions = [&[self.switches[level]], &lits[..]].concat();
        let clause = self.lits(excluded.iter().map(|&signal| !signal));
        let latches = self.cones.support(&[&self.targets, excluded].concat());
        let choices = self.unroller.choices(0).iter().map(|lit| lit.var());
        let domain: Vec<_> = choices
            .chain(latches.into_iter().filter_map(|node| self.unroller.var_of(node)))
            .collect();
        self.cones.work += TICKS_PER_CALL + 4 * (assumptions.len() + domain.len()) as u64;
        let clause = (!excluded.is_empty()).then_some(&clause[..]);
        let question = Local { assumptions: &assumptions, clause, scope: Scope::Inputs(&domain) };
        Ok((self.unroller.sink.solve_locally(question, limits).decided()?, lits))
    }
}

fn is_true(unroller: &Unroller<'_, Solver>, node: usize) -> bool {
    unroller.var_of(node).is_some_and(|var| unroller.sink.value(var.positive()) == Some(true))
}

impl Oracle for SystemOracle<'_> {
    type Input = u32;
    type Trace = Trace;
    const MAX_FAILURES: usize = 6;

    fn size(&self) -> usize {
        self.system.size()
    }

    fn ticks(&self) -> u64 {
        self.unroller.work + self.unroller.sink.statistics().ticks + self.cones.work
    }

    fn add_frame(&mut self) {
        let switch = self.unroller.sink.new_var().positive();
        self.switches.push(switch);
        match self.switches[..] {
            [_] => {
                for clause in &self.system.known {
                    let lits = self.lits(clause.iter().copied());
                    self.unroller.sink.add_clause(&lits);
                }
            }
            [_, .., below, _] => self.unroller.sink.add_clause(&[!below, switch]),
            _ => {}
        }
    }

    fn add_lemma(&mut self, cube: &[Signal], levels: RangeInclusive<usize>) {
        let mut clause = self.lits(cube.iter().map(|&signal| !signal));
        clause.push(!self.switches[*levels.end()]);
        self.unroller.sink.add_clause(&clause);
    }

    fn may_start(&self, signal: Signal) -> bool {
        self.system.starts_true(signal)
    }

    fn has_bad_state(&mut self, level: usize, limits: &Limits) -> Result<bool, Stop> {
        self.targets = vec![self.system.bad];
        Ok(self.ask(level, &[], limits)?.0)
    }

    fn refute_entry(
        &mut self,
        cube: &[Signal],
        level: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop> {
        self.targets = cube.iter().map(|&signal| self.system.next(signal)).collect();
        let (is_entered, lits) = self.ask(level, cube, limits)?;
        Ok((!is_entered).then(|| needed(cube, &lits, self.unroller.sink.failed_assumptions())))
    }

    fn holds(&self, signal: Signal) -> bool {
        is_true(&self.unroller, signal.node()) == signal.is_positive()
    }

    fn lift(&mut self, _: &[f32]) -> (Vec<Signal>, u32) {
        let unroller = &self.unroller;
        let cube = self.cones.justify(&self.targets, &|node| is_true(unroller, node));
        let is_chosen = |&lit: &Lit| unroller.sink.value(lit) == Some(true);
        (cube, unroller.choices(0).iter().position(is_chosen).unwrap_or(0) as u32)
    }

    fn trace(&self, _: &[Signal], mut choices: Vec<u32>) -> Trace {
        // A state is bad whatever is chosen in it.
        choices.pop();
        choices
    }
}
