//! A circuit of AND gates over latches, driven at each step by one of a number of choices.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A latch, a gate, an input or a constant of one [`System`] or [`Circuit`](super::Circuit), perhaps negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

impl Signal {
    /// Always true.
    pub const TRUE: Self = Self(0);
    /// Always false.
    pub const FALSE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self::TRUE.negated_if(!value)
    }

    pub(super) fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub(crate) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A gate's inputs are lower nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    True,
    /// Whether this is the choice of the step.
    Choice(u32),
    Latch(u32),
    And(Box<[Signal]>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Latch {
    pub initial: bool,
    pub next: Signal,
}

/// A circuit of AND gates over latches. At each step, one of a number of choices is made.
#[derive(Clone, Debug)]
pub struct System {
    pub(super) nodes: IndexSet<Node, FxBuildHasher>,
    pub(super) choices: u32,
    pub(super) latches: Vec<Latch>,
    /// A function of the latches alone.
    pub(crate) bad: Signal,
    /// Clauses over the latches that are known to hold together, at the start and ever after.
    pub(crate) known: Vec<Vec<Signal>>,
}

impl System {
    /// One with this many choices at each step, no latch, and no bad state.
    #[must_use]
    pub fn new(choices: usize) -> Self {
        let nodes = [Node::True].into_iter().chain((0..choices as u32).map(Node::Choice)).collect();
        Self {
            nodes,
            choices: choices as u32,
            latches: Vec::new(),
            bad: Signal::FALSE,
            known: Vec::new(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A new latch, which is false after every step until it is [driven](Self::drive).
    pub fn latch(&mut self, initial: bool) -> Signal {
        let signal = self.add(Node::Latch(self.latches.len() as u32));
        self.latches.push(Latch { initial, next: Signal::FALSE });
        signal
    }

    /// Says what the latch will be after a step.
    ///
    /// # Panics
    /// If `latch` is not one of this system's.
    pub fn drive(&mut self, latch: Signal, next: Signal) {
        let Node::Latch(index) = self.nodes[latch.node()] else { panic!("only a latch is driven") };
        self.latches[index as usize].next = next.negated_if(!latch.is_positive());
    }

    /// Says which states are bad.
    ///
    /// # Panics
    /// If `bad` depends on the choice of the step, and not on the latches alone.
    pub fn set_bad(&mut self, bad: Signal) {
        let mut reads_choice = Vec::with_capacity(self.size());
        for node in &self.nodes {
            reads_choice.push(match node {
                Node::True | Node::Latch(_) => false,
                Node::Choice(_) => true,
                Node::And(inputs) => inputs.iter().any(|input| reads_choice[input.node()]),
            });
        }
        assert!(!reads_choice[bad.node()], "a state is bad by its latches alone");
        self.bad = bad;
    }

    /// Whether these choices, one for each step, lead from the start to a bad state.
    #[must_use]
    pub fn reaches_bad(&self, trace: &[u32]) -> bool {
        let read = |values: &[bool], signal: Signal| values[signal.node()] == signal.is_positive();
        let evaluate = |state: &[bool], choice: Option<u32>| {
            let mut values = Vec::with_capacity(self.size());
            for node in &self.nodes {
                values.push(match node {
                    Node::True => true,
                    &Node::Choice(own) => choice == Some(own),
                    &Node::Latch(index) => state[index as usize],
                    Node::And(inputs) => inputs.iter().all(|&input| read(&values, input)),
                });
            }
            values
        };
        let mut state: Vec<_> = self.latches.iter().map(|latch| latch.initial).collect();
        for &choice in trace {
            let values = evaluate(&state, Some(choice));
            state = self.latches.iter().map(|latch| read(&values, latch.next)).collect();
        }
        trace.iter().all(|&choice| choice < self.choices) && read(&evaluate(&state, None), self.bad)
    }

    /// Whether the choice of the step is among these, which are numbered from 0.
    pub fn chooses(&mut self, among: &[u32]) -> Signal {
        let mut among = crate::util::sorted(among.to_vec());
        among.dedup();
        among.retain(|&choice| choice < self.choices);
        let is_most = 2 * among.len() > self.choices as usize;
        let others =
            || (0..self.choices).filter(|choice| among.binary_search(choice).is_err()).collect();
        let listed = if is_most { others() } else { among };
        self.or(listed.into_iter().map(|choice| Signal::of(1 + choice as usize)))
            .negated_if(is_most)
    }

    /// Whether all inputs are true.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        let mut inputs: Vec<_> =
            inputs.into_iter().filter(|&input| input != Signal::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Signal::TRUE,
            [only] | [only @ Signal::FALSE, ..] => only,
            _ => self.add(Node::And(inputs.into())),
        }
    }

    /// Whether some input is true.
    pub fn or(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        !self.and(inputs.into_iter().map(Not::not))
    }

    fn add(&mut self, node: Node) -> Signal {
        Signal::of(self.nodes.insert_full(node).0)
    }

    pub(super) fn latch_of(&self, signal: Signal) -> Option<Latch> {
        let Node::Latch(index) = self.nodes[signal.node()] else { return None };
        Some(self.latches[index as usize])
    }

    /// What a latch's signal will be after the step.
    pub(super) fn next(&self, signal: Signal) -> Signal {
        self.latch_of(signal).map_or(signal, |latch| latch.next.negated_if(!signal.is_positive()))
    }

    /// Whether a latch's signal is true at the start.
    pub(super) fn starts_true(&self, signal: Signal) -> bool {
        self.latch_of(signal).is_some_and(|latch| latch.initial == signal.is_positive())
    }

    /// Each node's value where it is the same for all choices, given those of the step before, or at
    /// the start.
    pub(super) fn constants(&self, before: Option<&[Option<bool>]>) -> Vec<Option<bool>> {
        let read = |values: &[Option<bool>], signal: Signal| {
            values[signal.node()].map(|v| v == signal.is_positive())
        };
        let mut values = Vec::with_capacity(self.size());
        for node in &self.nodes {
            values.push(match node {
                Node::True => Some(true),
                Node::Choice(_) => None,
                &Node::Latch(index) => {
                    let latch = self.latches[index as usize];
                    before.map_or(Some(latch.initial), |before| read(before, latch.next))
                }
                Node::And(inputs)
                    if inputs.iter().any(|&input| read(&values, input) == Some(false)) =>
                {
                    Some(false)
                }
                Node::And(inputs) => {
                    inputs.iter().all(|&input| values[input.node()].is_some()).then_some(true)
                }
            });
        }
        values
    }
}
