//! Random runs, 64 at once. They prove nothing, but come to bad states that lie too deep for a solver.

use fastrand::Rng;

use super::{Circuit, Witness, in_all_lanes, lanes};

/// So many nodes are simulated for a tick.
pub(super) const NODES_PER_TICK: u64 = 4;

pub(super) struct Simulator {
    random: Rng,
    values: Vec<u64>,
    pub ticks: u64,
}

impl Simulator {
    pub fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), values: Vec::new(), ticks: 0 }
    }

    /// Tries 64 runs of up to so many states.
    pub fn find(&mut self, circuit: &Circuit, states: usize) -> Option<Witness> {
        let before = self.random.clone();
        let lane = self.run(circuit, states, &mut |_| {})?;
        // The same choices again, this time written down.
        let mut rows = Vec::new();
        self.random = before;
        self.run(circuit, states, &mut |row| {
            rows.push(row.iter().map(|own| own >> lane & 1 == 1).collect());
        });
        Some(Witness { bad: 0, start: rows.remove(0), inputs: rows })
    }

    /// Gives a run that is bad. `note` is shown the start, and the inputs of each step.
    fn run(
        &mut self,
        circuit: &Circuit,
        states: usize,
        note: &mut dyn FnMut(&[u64]),
    ) -> Option<u32> {
        let random = &mut self.random;
        let mut state: Vec<_> = circuit
            .latches
            .iter()
            .map(|own| own.start.map_or_else(|| random.u64(..), in_all_lanes))
            .collect();
        // In some runs an input mostly keeps its value, as a reset or an enable must for anything to happen.
        let habits: Vec<_> =
            circuit.inputs.iter().map(|_| [random.u64(..), random.u64(..)]).collect();
        let (mut alive, mut inputs) = (u64::MAX, Vec::new());
        note(&state);
        for _ in 0..states {
            let rarely = random.u64(..) & random.u64(..) & random.u64(..);
            inputs.clear();
            inputs.extend(
                habits
                    .iter()
                    .map(|[usual, is_restless]| usual ^ (random.u64(..) & (is_restless | rarely))),
            );
            note(&inputs);
            circuit.simulate(&state, &inputs, &mut self.values);
            self.ticks += 1 + circuit.size() as u64 / NODES_PER_TICK;
            alive = circuit
                .constraints
                .iter()
                .fold(alive, |alive, &own| alive & lanes(&self.values, own));
            let bad =
                alive & circuit.bads.iter().fold(0, |any, &own| any | lanes(&self.values, own));
            if bad != 0 || alive == 0 {
                return (bad != 0).then_some(bad.trailing_zeros());
            }
            state
                .iter_mut()
                .zip(&circuit.latches)
                .for_each(|(value, latch)| *value = lanes(&self.values, latch.next));
        }
        None
    }
}
