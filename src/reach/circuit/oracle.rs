//! What IC3 asks of a circuit. Each frame has a solver of its own, with the constraints and the frame's lemmas.
//!
//! A state is lifted to a cube without the solver. A gate's price is that of the dearest latch in the cheapest
//! product that gives it its value; inputs are free, and a latch is the cheaper the more lemmas have it. The
//! cube is the latches that the cheapest products lead down to.

use std::ops::RangeInclusive;

use super::cones::{ConeSolver, Cones};
use super::cover::Product;
use super::netlist::Netlist;
use super::{Circuit, Node, Signal, Witness};
use crate::cnf::{Lit, Var};
use crate::limits::{Limits, Stop};
use crate::reach::ic3::Oracle;

/// A solver is replaced once it has so many clauses beyond its lemmas, and a quarter of those and of the gates.
const MAX_CLUTTER: usize = 300;

#[derive(Clone, Copy, Default)]
struct Reason {
    value: bool,
    price: f32,
    product: Product,
    is_needed: bool,
}

pub(super) struct CircuitOracle {
    circuit: Circuit,
    cones: Cones,
    bad: Lit,
    constraints: Vec<Lit>,
    /// Each latch now, and after the step.
    latches: Vec<[Lit; 2]>,
    solvers: Vec<ConeSolver>,
    /// The frame of the latest question, and what it was to make true.
    level: usize,
    targets: Vec<Lit>,
    /// By variable.
    reasons: Vec<Reason>,
    seed: u64,
}

impl CircuitOracle {
    pub fn new(circuit: &Circuit, seed: u64) -> Self {
        let (mut circuit, mut netlist) = (circuit.clone(), Netlist::new());
        let bad = circuit.any(circuit.bads.clone());
        let nexts = circuit.latches.iter().map(|latch| latch.next);
        netlist.keep(&circuit, nexts.chain(circuit.constraints.iter().copied()).chain([bad]));
        let mut lit = |signal| netlist.lit(&circuit, signal);
        let nows: Vec<_> = circuit.latches.iter().map(|latch| lit(latch.signal)).collect();
        let latches = nows
            .into_iter()
            .zip(&circuit.latches)
            .map(|(now, latch)| [now, lit(latch.next)])
            .collect();
        let (bad, constraints) = (lit(bad), circuit.constraints.iter().copied().map(lit).collect());
        let (reasons, cones) = (vec![Reason::default(); netlist.len()], Cones::new(netlist));
        let (solvers, level, targets) = Default::default();
        Self { circuit, cones, bad, constraints, latches, solvers, level, targets, reasons, seed }
    }

    /// For a frame without lemmas.
    fn solver(&mut self, level: usize) -> ConeSolver {
        let mut solver = ConeSolver::new(&self.cones, self.seed);
        self.constraints
            .iter()
            .for_each(|&constraint| solver.add_clause(&self.cones, &[constraint]));
        for (latch, [now, _]) in self.circuit.latches.iter().zip(&self.latches) {
            match latch.start.map(|value| now.var().lit(value)) {
                Some(start) if level == 0 => solver.fix(start),
                // States that are near the start give lemmas that last.
                Some(start) => solver.prefer(start),
                None => {}
            }
        }
        self.cones.ticks += self.cones.netlist.len() as u64;
        solver
    }

    fn index_of(&self, latch: Signal) -> usize {
        let Node::Latch(index) = self.circuit.nodes[latch.node()] else {
            unreachable!("a cube is of latches")
        };
        index as usize
    }

    /// A latch's signal now, and after the step.
    fn lits(&self, signal: Signal) -> [Lit; 2] {
        self.latches[self.index_of(signal)].map(|lit| if signal.is_positive() { lit } else { !lit })
    }

    fn clause_against(&self, cube: &[Signal]) -> Vec<Lit> {
        cube.iter().map(|&signal| !self.lits(signal)[0]).collect()
    }

    /// The gates below `var` have their reasons.
    fn reason_of(&self, var: Var, activity: &[f32]) -> Reason {
        let (netlist, value) =
            (&self.cones.netlist, self.solvers[self.level].holds(var.positive()));
        let (inputs, node) = (netlist.inputs(var), netlist.node(var));
        let mut reason = Reason { value, ..Reason::default() };
        if inputs.is_empty() {
            let is_latch = matches!(self.circuit.nodes[node], Node::Latch(_));
            reason.price = if is_latch { -activity[node] } else { f32::NEG_INFINITY };
            return reason;
        }
        let values = (0..).zip(inputs).fold(0, |bits, (place, input)| {
            bits | u8::from(self.reasons[input.index()].value) << place
        });
        reason.price = f32::INFINITY;
        for &product in
            netlist.cover(var, value).iter().filter(|own| values & own.reads == own.values)
        {
            let prices =
                product.literals().map(|(input, _)| self.reasons[inputs[input].index()].price);
            let price = prices.fold(f32::NEG_INFINITY, f32::max);
            if price < reason.price {
                (reason.price, reason.product) = (price, product);
            }
        }
        assert!(reason.price < f32::INFINITY, "a model gives each gate the value of its function");
        reason
    }
}

impl Oracle for CircuitOracle {
    /// The inputs that are true.
    type Input = Vec<u32>;
    type Trace = Witness;
    const MAX_FAILURES: usize = usize::MAX;

    fn size(&self) -> usize {
        self.circuit.size()
    }

    fn ticks(&self) -> u64 {
        self.cones.ticks
    }

    fn add_frame(&mut self) {
        let solver = self.solver(self.solvers.len());
        self.solvers.push(solver);
    }

    fn is_cluttered(&self, level: usize, lemmas: usize) -> bool {
        self.solvers[level].clause_count()
            > self.constraints.len()
                + lemmas
                + lemmas / 4
                + MAX_CLUTTER
                + self.cones.netlist.len() / 4
    }

    fn clear(&mut self, level: usize) {
        self.solvers[level] = self.solver(level);
    }

    fn add_lemma(&mut self, cube: &[Signal], levels: RangeInclusive<usize>) {
        let clause = self.clause_against(cube);
        for solver in &mut self.solvers[levels] {
            self.cones.ticks += clause.len() as u64;
            solver.add_clause(&self.cones, &clause);
        }
    }

    fn may_start(&self, signal: Signal) -> bool {
        self.circuit.latches[self.index_of(signal)].start != Some(!signal.is_positive())
    }

    fn has_bad_state(&mut self, level: usize, limits: &Limits) -> Result<bool, Stop> {
        (self.level, self.targets) = (level, vec![self.bad]);
        self.solvers[level].ask(&mut self.cones, &self.targets, None, limits)
    }

    fn refute_entry(
        &mut self,
        cube: &[Signal],
        level: usize,
        limits: &Limits,
    ) -> Result<Option<Vec<Signal>>, Stop> {
        (self.level, self.targets) =
            (level, cube.iter().map(|&signal| self.lits(signal)[1]).collect());
        let (clause, solver) = (self.clause_against(cube), &mut self.solvers[level]);
        if solver.ask(&mut self.cones, &self.targets, Some(&clause), limits)? {
            return Ok(None);
        }
        Ok(Some(crate::reach::ic3::needed(cube, &self.targets, solver.failed_assumptions())))
    }

    fn holds(&self, signal: Signal) -> bool {
        self.solvers[self.level].holds(self.lits(signal)[0])
    }

    fn lift(&mut self, activity: &[f32]) -> (Vec<Signal>, Vec<u32>) {
        let roots = || self.targets.iter().chain(&self.constraints).map(|lit| lit.var());
        self.cones.collect(roots()).sort_unstable();
        for &var in self.cones.latest() {
            self.reasons[var.index()] = self.reason_of(var, activity);
        }
        roots().for_each(|var| self.reasons[var.index()].is_needed = true);
        let (netlist, mut cube, mut inputs) = (&self.cones.netlist, Vec::new(), Vec::new());
        for &var in self.cones.latest().iter().rev() {
            let (reason, node) = (self.reasons[var.index()], netlist.node(var));
            match self.circuit.nodes[node] {
                _ if !reason.is_needed => {}
                Node::Latch(_) => cube.push(Signal::of(node).negated_if(!reason.value)),
                Node::Input(index) => inputs.extend(reason.value.then_some(index)),
                Node::True | Node::And(_) => {
                    for (input, _) in reason.product.literals() {
                        self.reasons[netlist.inputs(var)[input].index()].is_needed = true;
                    }
                }
            }
        }
        self.cones.ticks += 4 * self.cones.latest().len() as u64;
        (crate::util::sorted(cube), inputs)
    }

    fn trace(&self, start: &[Signal], steps: Vec<Vec<u32>>) -> Witness {
        let mut witness = Witness::blank(&self.circuit, steps.len());
        start
            .iter()
            .for_each(|&signal| witness.start[self.index_of(signal)] = signal.is_positive());
        for (values, true_inputs) in witness.inputs.iter_mut().zip(steps) {
            true_inputs.into_iter().for_each(|input| values[input as usize] = true);
        }
        witness
    }
}
