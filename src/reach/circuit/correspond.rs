//! Signals that are equal, or constant, in every state that can be reached (van Eijk, 1998).
//!
//! Random runs put the signals into classes. The classes must hold at the start, and again after a step from any
//! state in which they all hold. A counterexample splits some; so does each state that follows it, and none of
//! those can split a class of the largest set that is inductive. No state's own constraints are relied on.

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bounded::TICKS_PER_NODE;
use super::cones::{ConeSolver, Cones};
use super::netlist::Netlist;
use super::random::NODES_PER_TICK;
use super::{Circuit, Frame, Node, Origin, Signal, in_all_lanes, lanes};
use crate::limits::{Limits, Stop};

/// A random run ends after so many steps in a row that split nothing: from the start, and from a counterexample.
const PATIENCE_AT_START: usize = 32;
const PATIENCE: usize = 2;
/// A signal whose equality takes more conflicts leaves its class.
const MAX_CONFLICTS: u64 = 1000;
/// After so many counterexamples that split nothing, the speculation is stale and is built anew.
const MAX_STALE: usize = 16;
/// In these runs an input changes at every other step, and in the rest at every sixteenth.
const RESTLESS_LANES: u64 = 0xFFFF_0000;

/// Which signals may be merged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Candidates {
    Latches,
    All,
}

pub(super) struct Classes {
    circuit: Rc<Circuit>,
    /// For each node, the lowest signal that it has equalled so far.
    equals: Vec<Option<Signal>>,
    /// The nodes that have one, in order.
    members: Vec<usize>,
    values: Vec<u64>,
    random: Rng,
    pub ticks: u64,
}

impl Classes {
    pub fn new(circuit: &Circuit, candidates: Candidates, seed: u64) -> Self {
        let (mut values, inputs) = (Vec::new(), vec![0; circuit.input_count()]);
        let state: Vec<_> =
            circuit.latches.iter().map(|latch| in_all_lanes(latch.start == Some(true))).collect();
        circuit.simulate(&state, &inputs, &mut values);
        let constant = |(node, &value): (&Node, &u64)| {
            let is_gate = matches!(node, Node::And(_)) && candidates == Candidates::All;
            (is_gate || matches!(node, Node::Latch(_))).then_some(Signal::constant(value != 0))
        };
        let equals: Vec<_> = circuit.nodes.iter().zip(&values).map(constant).collect();
        let members = (0..equals.len()).filter(|&node| equals[node].is_some()).collect();
        let circuit = Rc::new(circuit.clone());
        Self { circuit, equals, members, values, random: Rng::with_seed(seed), ticks: 0 }
    }

    /// For each node, the lower signal that it always equals. `None` once it has had `budget` ticks in all;
    /// another call goes on from the classes as they then are.
    pub fn prove(
        &mut self,
        budget: u64,
        limits: &Limits,
    ) -> Result<Option<&[Option<Signal>]>, Stop> {
        let starts = self.circuit.latches.iter().map(|latch| latch.start);
        let state =
            starts.map(|start| start.map_or_else(|| self.random.u64(..), in_all_lanes)).collect();
        let inputs = self.circuit.inputs.iter().map(|_| self.random.u64(..)).collect();
        self.run(state, inputs, PATIENCE_AT_START);
        // Splitting makes new claims, but only of what the old ones implied; so the start is checked once.
        for origin in [Origin::Start, Origin::Anywhere] {
            loop {
                limits.check()?;
                if self.ticks > budget {
                    return Ok(None);
                } else if self.hold(origin, budget, limits)? {
                    break;
                }
            }
        }
        Ok(Some(&self.equals))
    }

    /// Splits the classes by the latest values, and gives whether any was split.
    fn split(&mut self) -> bool {
        let Self { equals, members, values, .. } = self;
        let (mut leaders, before) = (FxHashMap::<_, Signal>::default(), members.len());
        members.retain(|&node| {
            let Some(equal) = equals[node] else { return false };
            let difference = values[node] ^ lanes(values, equal);
            if difference != 0 {
                // It has the sign in which it had equalled the leader of its class.
                let own = Signal::of(node).negated_if(!equal.is_positive());
                let leader = *leaders.entry((equal.node(), difference)).or_insert(own);
                equals[node] = (leader != own).then_some(leader.negated_if(!equal.is_positive()));
            }
            equals[node].is_some()
        });
        members.len() < before
    }

    /// Runs on from 64 states, and gives whether that split a class. A run that breaks a constraint tries again.
    fn run(&mut self, mut state: Vec<u64>, mut inputs: Vec<u64>, patience: usize) -> bool {
        let (circuit, mut idle, mut has_split) = (Rc::clone(&self.circuit), 0, false);
        while idle < patience {
            circuit.simulate(&state, &inputs, &mut self.values);
            self.ticks += (circuit.size() + self.members.len()) as u64 / NODES_PER_TICK;
            (idle, has_split) = if self.split() { (0, true) } else { (idle + 1, has_split) };
            let allowed = circuit
                .constraints
                .iter()
                .fold(u64::MAX, |all, &own| all & lanes(&self.values, own));
            for (value, latch) in state.iter_mut().zip(&circuit.latches) {
                *value = lanes(&self.values, latch.next) & allowed | *value & !allowed;
            }
            for value in &mut inputs {
                *value ^= self.random.u64(..) & (self.sparse_lanes() | RESTLESS_LANES);
            }
        }
        has_split
    }

    /// About one in eight.
    fn sparse_lanes(&mut self) -> u64 {
        self.random.u64(..) & self.random.u64(..) & self.random.u64(..)
    }

    /// Whether the classes hold at the start, or after a step from anywhere. If not, some have been split.
    fn hold(&mut self, origin: Origin<'_>, budget: u64, limits: &Limits) -> Result<bool, Stop> {
        let (circuit, claimed, mut logic) =
            (Rc::clone(&self.circuit), self.equals.clone(), Circuit::new());
        let mut frames = vec![circuit.unfold(origin, &claimed, &mut logic)];
        let mut assumed = Vec::new();
        if matches!(origin, Origin::Anywhere) {
            assumed.extend(frames[0].differences.iter().map(|difference| !difference.1));
            assumed.extend(circuit.constraints.iter().map(|&own| frames[0].of(own)));
            frames.push(circuit.unfold(Origin::After(&frames[0]), &claimed, &mut logic));
        }
        let (differences, mut netlist) = (&frames[frames.len() - 1].differences, Netlist::new());
        let roots =
            || differences.iter().map(|difference| difference.1).chain(assumed.iter().copied());
        netlist.keep(&logic, roots());
        let lits: Vec<_> = roots().map(|signal| netlist.lit(&logic, signal)).collect();
        let mut cones = Cones::new(netlist);
        let mut solver = ConeSolver::new(&cones, 0);
        lits[differences.len()..].iter().for_each(|&lit| solver.add_clause(&cones, &[lit]));
        self.ticks += TICKS_PER_NODE * (frames.len() * circuit.size()) as u64;

        let (limits, mut stale, mut do_hold) = (limits.clone().conflicts(MAX_CONFLICTS), 0, true);
        for (&(node, _), &differs) in differences.iter().zip(&lits) {
            self.ticks += std::mem::take(&mut cones.ticks);
            if stale == MAX_STALE || self.ticks > budget {
                return Ok(false);
            } else if self.equals[node] != claimed[node] {
                continue;
            }
            match solver.ask(&mut cones, &[differs], None, &limits) {
                Ok(false) => continue,
                Ok(true) => {
                    let holds = |signal: Signal| {
                        let unread = (signal.node() == 0) == signal.is_positive();
                        cones.netlist.known(signal).map_or(unread, |lit| solver.holds(lit))
                    };
                    let has_split = self.follow(&frames, &holds);
                    assert!(has_split || !do_hold, "the first counterexample is a true one");
                    stale += usize::from(!has_split);
                }
                Err(Stop::Conflicts) => self.equals[node] = None,
                Err(stop) => return Err(stop),
            }
            do_hold = false;
        }
        self.ticks += cones.ticks;
        Ok(do_hold)
    }

    /// Runs on from a counterexample. Lane 0 has just that, and the others have some of its last inputs changed.
    fn follow(&mut self, frames: &[Frame], holds: &dyn Fn(Signal) -> bool) -> bool {
        let spread = |signals: &[Signal]| {
            signals.iter().map(|&own| in_all_lanes(holds(own))).collect::<Vec<_>>()
        };
        let (circuit, mut state, mut inputs) =
            (&self.circuit, spread(&frames[0].latches), spread(&frames[0].inputs));
        if let [_, second] = frames {
            circuit.simulate(&state, &inputs, &mut self.values);
            state = circuit.latches.iter().map(|latch| lanes(&self.values, latch.next)).collect();
            inputs = spread(&second.inputs);
        }
        inputs.iter_mut().for_each(|value| *value ^= self.sparse_lanes() & !1);
        self.run(state, inputs, PATIENCE)
    }
}
