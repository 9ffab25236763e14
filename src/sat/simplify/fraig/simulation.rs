//! Simulates a network on many patterns at once, one to a bit.
//!
//! Finished rounds are kept only as a hash for each node, its signature. The current round starts with
//! random patterns, and counterexamples overwrite them a few at a time. Its values are worked out only
//! when they are asked for, so that a counterexample does not cost a pass over the whole network.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::network::{self, Network, Node, Signal};
use crate::sat::cdcl::Formula;
use crate::sat::simplify::gates::Function;

const WORDS: usize = 4;
/// A counterexample takes one byte of a block: itself, and seven patterns that each differ from it in
/// one input. Those reach the rare values of the gates around it.
const NEIGHBOURS: u32 = 7;
const COUNTEREXAMPLES_PER_ROUND: usize = 8 * WORDS;

/// A node's values in one round.
type Block = [u64; WORDS];

pub struct Simulation {
    blocks: Vec<Block>,
    /// A gate's block is up to date if its stamp is the clock, which each counterexample advances.
    stamps: Vec<u32>,
    clock: u32,
    /// Each node's value on the very first pattern. Signatures are of the values relative to this, so
    /// that a function and its negation have the same.
    phases: Vec<bool>,
    /// Zero for a node that the random rounds have told from all others.
    signatures: Vec<u64>,
    counterexamples: usize,
    pending: Vec<Node>,
}

#[inline]
fn negated_if(block: Block, negate: bool) -> Block {
    block.map(|word| word ^ u64::from(negate).wrapping_neg())
}

/// The function of up to four inputs that has this table, by Shannon's expansion.
fn look_up(table: u16, inputs: &[Block]) -> Block {
    let Some((last, others)) = inputs.split_last() else {
        return negated_if([0; WORDS], table & 1 == 1);
    };
    let (low, high) = (look_up(table, others), look_up(table >> (1 << others.len()), others));
    std::array::from_fn(|word| low[word] & !last[word] | high[word] & last[word])
}

impl Simulation {
    /// Has run the random rounds.
    pub fn new(network: &Network, formula: &mut Formula) -> Self {
        let mut simulation = Self {
            blocks: vec![[u64::MAX; WORDS]; network.len()],
            stamps: vec![0; network.len()],
            clock: 1,
            phases: Vec::new(),
            signatures: vec![1; network.len()],
            counterexamples: 0,
            pending: Vec::new(),
        };
        simulation.randomize(network, formula);
        network.nodes().for_each(|node| simulation.update(node, network));
        simulation.phases = simulation.blocks.iter().map(|block| block[0] & 1 == 1).collect();
        for _ in 0..formula.tuning().fraig_rounds {
            if formula.may_go_on() {
                simulation.finish_round(network, formula);
            }
        }
        simulation.forget_unique();
        formula.stats.ticks += 2 * network.len() as u64;
        simulation
    }

    /// In the last two words an input leans to false or to true, so that wide gates take both values.
    fn randomize(&mut self, network: &Network, formula: &mut Formula) {
        let mask = u64::MAX.unbounded_shr(u64::BITS - formula.tuning().fraig_patterns);
        let random = formula.random();
        for node in network.nodes().skip(1).filter(|&node| network.function(node).is_none()) {
            let mut block: Block = std::array::from_fn(|_| random.u64(..));
            block[WORDS - 1] &= random.u64(..) & random.u64(..);
            block[WORDS - 2] |= random.u64(..) | random.u64(..);
            self.blocks[node as usize] = block.map(|word| word & mask);
        }
        self.clock += 1;
        self.counterexamples = 0;
    }

    fn forget_unique(&mut self) {
        let mut is_shared =
            FxHashMap::with_capacity_and_hasher(self.signatures.len(), FxBuildHasher);
        for &signature in &self.signatures {
            is_shared
                .entry(signature as u32)
                .and_modify(|is_shared| *is_shared = true)
                .or_insert(false);
        }
        for signature in
            self.signatures.iter_mut().filter(|signature| !is_shared[&(**signature as u32)])
        {
            *signature = 0;
        }
    }

    #[inline]
    fn value(&self, signal: Signal) -> Block {
        negated_if(self.blocks[network::node_of(signal) as usize], !signal.is_positive())
    }

    /// The blocks of the gate's inputs must be up to date.
    #[inline]
    fn update(&mut self, node: Node, network: &Network) {
        let inputs = network.inputs(node);
        self.stamps[node as usize] = self.clock;
        self.blocks[node as usize] = match network.function(node) {
            None => return,
            Some(Function::And) => inputs.iter().fold([u64::MAX; WORDS], |all, &input| {
                let value = self.value(input);
                std::array::from_fn(|word| all[word] & value[word])
            }),
            Some(Function::Table(table)) => {
                let mut values = [[0; WORDS]; 4];
                values
                    .iter_mut()
                    .zip(inputs)
                    .for_each(|(value, &input)| *value = self.value(input));
                look_up(table, &values[..inputs.len()])
            }
        };
    }

    /// Takes the current round into the signatures, and starts another.
    pub fn finish_round(&mut self, network: &Network, formula: &mut Formula) {
        for node in network.nodes() {
            self.update(node, network);
            let signature = &mut self.signatures[node as usize];
            if *signature != 0 {
                let values = negated_if(self.blocks[node as usize], self.phases[node as usize]);
                // The lowest bit keeps it from zero; the rotation brings the best mixed bits down.
                *signature = FxBuildHasher.hash_one((*signature, values)).rotate_left(1) | 1;
            }
        }
        formula.stats.ticks += network.len() as u64;
        self.randomize(network, formula);
    }

    /// How many nodes seem equal to some other, and not constant.
    pub fn paired_count(&self) -> usize {
        let constant = self.signature(network::node_of(network::TRUE));
        self.signatures.iter().filter(|&&signature| signature != 0 && signature != constant).count()
    }

    pub fn is_unique(&self, node: Node) -> bool {
        self.signatures[node as usize] == 0
    }

    pub fn signature(&self, node: Node) -> u64 {
        self.signatures[node as usize]
    }

    /// The signal of `other` that has the phase of `node`.
    pub fn aligned(&self, other: Node, node: Node) -> Signal {
        network::signal(other).negated_if(self.phases[other as usize] != self.phases[node as usize])
    }

    /// Whether the two are equal on the patterns of the current round.
    pub fn agree(
        &mut self,
        node: Node,
        other: Signal,
        network: &Network,
        formula: &mut Formula,
    ) -> bool {
        self.pending.extend([node, network::node_of(other)]);
        while let Some(&top) = self.pending.last() {
            let waiting = self.pending.len();
            if self.stamps[top as usize] != self.clock {
                let inputs = network.inputs(top).iter().map(|&input| network::node_of(input));
                self.pending
                    .extend(inputs.filter(|&input| self.stamps[input as usize] != self.clock));
                if self.pending.len() > waiting {
                    continue;
                }
                self.update(top, network);
            }
            formula.stats.ticks += 1;
            self.pending.pop();
        }
        self.blocks[node as usize] == self.value(other)
    }

    /// Whether the current round has no room for another counterexample.
    pub fn is_full(&self) -> bool {
        self.counterexamples == COUNTEREXAMPLES_PER_ROUND
    }

    /// Adds patterns in which these signals of inputs are true, or all but one.
    pub fn add_counterexample(&mut self, inputs: &[Signal], random: &mut fastrand::Rng) {
        let (word, shift) = (self.counterexamples / 8, 8 * (self.counterexamples % 8) as u32);
        for input in inputs {
            let bits = &mut self.blocks[input.var().index()][word];
            *bits =
                if input.is_positive() { *bits | 0xFF << shift } else { *bits & !(0xFF << shift) };
        }
        for neighbour in 1..=NEIGHBOURS {
            if let Some(input) = random.choice(inputs) {
                self.blocks[input.var().index()][word] ^= 1 << (shift + neighbour);
            }
        }
        self.counterexamples += 1;
        self.clock += 1;
    }
}
