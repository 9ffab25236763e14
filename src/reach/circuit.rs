//! Sequential circuits as hardware model checkers know them: and-inverter graphs with inputs, latches,
//! bad states and constraints.
//!
//! A run starts with each latch at its start value, or at either if it has none. It counts for as long as
//! every constraint holds. The circuit is safe if no run makes a bad signal true.

mod aiger;
mod bounded;
mod certificate;
mod cones;
mod correspond;
mod cover;
mod netlist;
mod number;
mod oracle;
mod random;
mod shrink;
mod verify;
mod witness;

use rustc_hash::FxHashMap;

pub use certificate::{Evidence, Invariant};
pub(crate) use netlist::Encoder;
pub(crate) use number::Number;
pub(crate) use verify::Verifier;
pub use verify::{Engine, Safety, Search};
pub use witness::Witness;

use super::Signal;

/// A gate's inputs are lower nodes.
#[derive(Clone, Copy, Debug)]
enum Node {
    True,
    Input(u32),
    Latch(u32),
    And([Signal; 2]),
}

#[derive(Clone, Copy, Debug)]
struct Latch {
    signal: Signal,
    start: Option<bool>,
    next: Signal,
}

/// A circuit of two-input AND gates over inputs and latches, with bad states and constraints.
///
/// ```
/// use clausal::limits::Limits;
/// use clausal::reach::{Circuit, Safety, Search};
///
/// // A request is granted one step later, and is never made twice in a row.
/// let mut circuit = Circuit::new();
/// let (request, grant) = (circuit.input(), circuit.latch(Some(false)));
/// circuit.drive(grant, request);
/// circuit.add_bad(grant);
/// let Safety::Unsafe(witness) = circuit.verify(Search::default(), &Limits::none())? else { panic!() };
/// assert_eq!((witness.steps(), witness.inputs()[0][0]), (1, true));
///
/// circuit.add_constraint(!request);
/// assert!(matches!(circuit.verify(Search::default(), &Limits::none())?, Safety::Safe(_)));
/// # Ok::<(), clausal::limits::Stop>(())
/// ```
#[derive(Clone, Debug)]
pub struct Circuit {
    nodes: Vec<Node>,
    /// The gates that [`and`](Self::and) has made, by their inputs.
    gates: FxHashMap<[Signal; 2], Signal>,
    inputs: Vec<Signal>,
    latches: Vec<Latch>,
    bads: Vec<Signal>,
    constraints: Vec<Signal>,
    /// If it is just as it was read: each node's variable in the file.
    numbers: Vec<u32>,
    /// What the file calls the bad states.
    bad_names: FxHashMap<usize, String>,
}

/// Where the latches of a step get their values.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Start,
    Anywhere,
    After(&'a Frame),
}

/// One step of a circuit, as signals of another that has no latches.
struct Frame {
    /// By node.
    values: Vec<Signal>,
    inputs: Vec<Signal>,
    latches: Vec<Signal>,
    /// Each node that was replaced by another, and whether its own value differs from that one's.
    differences: Vec<(usize, Signal)>,
}

impl Frame {
    fn of(&self, signal: Signal) -> Signal {
        self.values[signal.node()].negated_if(!signal.is_positive())
    }
}

/// A signal's value in 64 runs at once.
fn lanes(values: &[u64], signal: Signal) -> u64 {
    if signal.is_positive() { values[signal.node()] } else { !values[signal.node()] }
}

fn in_all_lanes(value: bool) -> u64 {
    if value { u64::MAX } else { 0 }
}

impl Default for Circuit {
    fn default() -> Self {
        Self::new()
    }
}

impl Circuit {
    /// One with nothing in it.
    #[must_use]
    pub fn new() -> Self {
        let (gates, inputs, latches, bads, constraints, numbers, bad_names) = Default::default();
        Self {
            nodes: vec![Node::True],
            gates,
            inputs,
            latches,
            bads,
            constraints,
            numbers,
            bad_names,
        }
    }

    /// The number of inputs.
    #[must_use]
    pub fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// The number of latches.
    #[must_use]
    pub fn latch_count(&self) -> usize {
        self.latches.len()
    }

    /// The number of AND gates.
    #[must_use]
    pub fn gate_count(&self) -> usize {
        self.size() - 1 - self.inputs.len() - self.latches.len()
    }

    /// What its file calls the bad state of this index.
    #[must_use]
    pub fn bad_name(&self, index: usize) -> Option<&str> {
        self.bad_names.get(&index).map(String::as_str)
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    fn push(&mut self, node: Node) -> Signal {
        self.numbers.clear();
        self.nodes.push(node);
        Signal::of(self.size() - 1)
    }

    /// A new input, which may have any value at each step.
    pub fn input(&mut self) -> Signal {
        let signal = self.push(Node::Input(self.inputs.len() as u32));
        self.inputs.push(signal);
        signal
    }

    /// A new latch, which starts with either value unless one is given, and keeps it until it is
    /// [driven](Self::drive).
    pub fn latch(&mut self, start: Option<bool>) -> Signal {
        let signal = self.push(Node::Latch(self.latches.len() as u32));
        self.latches.push(Latch { signal, start, next: signal });
        signal
    }

    /// Says what the latch will be after a step.
    ///
    /// # Panics
    /// If `latch` is not one of this circuit's.
    pub fn drive(&mut self, latch: Signal, next: Signal) {
        let Node::Latch(index) = self.nodes[latch.node()] else { panic!("only a latch is driven") };
        self.latches[index as usize].next = next.negated_if(!latch.is_positive());
    }

    /// Adds a signal that no run is to make true.
    pub fn add_bad(&mut self, bad: Signal) {
        self.bads.push(bad);
    }

    /// Lets a run count only for as long as this signal is true.
    pub fn add_constraint(&mut self, constraint: Signal) {
        self.constraints.push(constraint);
    }

    /// Whether both are true.
    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let inputs @ [low, high] = [a.min(b), a.max(b)];
        if low == Signal::FALSE || low == !high {
            return Signal::FALSE;
        } else if low == Signal::TRUE || low == high {
            return high;
        }
        let new = Signal::of(self.size());
        let gate = *self.gates.entry(inputs).or_insert(new);
        if gate == new {
            self.push(Node::And(inputs));
        }
        gate
    }

    /// Whether either is true.
    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    /// Whether the two differ.
    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        // In one form for all orders and signs, so that it is built once.
        let is_negated = a.is_positive() != b.is_positive();
        let [low, high] = [a.min(b), a.max(b)].map(|signal| Signal::of(signal.node()));
        self.if_then_else(low, !high, high).negated_if(is_negated)
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn if_then_else(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        if then == otherwise {
            return then;
        }
        let (first, second) = (self.and(condition, then), self.and(!condition, otherwise));
        self.or(first, second)
    }

    /// Any function of two signals.
    pub(crate) fn gate(
        &mut self,
        function: impl Fn(bool, bool) -> bool,
        a: Signal,
        b: Signal,
    ) -> Signal {
        let [then, otherwise] =
            [true, false].map(|first| match [function(first, true), function(first, false)] {
                [high, low] if high == low => Signal::constant(high),
                [high, _] => b.negated_if(!high),
            });
        match (then, otherwise) {
            (Signal::TRUE, _) => self.or(a, otherwise),
            (_, Signal::TRUE) => self.or(!a, then),
            _ => self.if_then_else(a, then, otherwise),
        }
    }

    /// Whether all are true.
    pub fn all(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        signals.into_iter().fold(Signal::TRUE, |all, signal| self.and(all, signal))
    }

    /// Whether some is true.
    pub fn any(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(signals.into_iter().map(|signal| !signal))
    }

    /// Gives each node its `values` in 64 runs at once.
    fn simulate(&self, latches: &[u64], inputs: &[u64], values: &mut Vec<u64>) {
        values.clear();
        for node in &self.nodes {
            values.push(match *node {
                Node::True => u64::MAX,
                Node::Input(index) => inputs[index as usize],
                Node::Latch(index) => latches[index as usize],
                Node::And([a, b]) => lanes(values, a) & lanes(values, b),
            });
        }
    }

    /// Builds one step in `logic`. A node that `equals` gives a lower signal is replaced by that in all that
    /// reads it (speculative reduction; Mony et al., 2005). If none of the frame's differences is true, every
    /// node has the value that it would have had anyway.
    fn unfold(&self, origin: Origin<'_>, equals: &[Option<Signal>], logic: &mut Self) -> Frame {
        let (inputs, latches, differences) = Default::default();
        let mut frame =
            Frame { values: Vec::with_capacity(self.size()), inputs, latches, differences };
        for (index, node) in self.nodes.iter().enumerate() {
            let equal = equals.get(index).copied().flatten().map(|signal| frame.of(signal));
            let own = match *node {
                Node::True => Signal::TRUE,
                Node::Input(_) => logic.input(),
                Node::Latch(latch) => match (origin, self.latches[latch as usize]) {
                    (Origin::After(before), latch) => before.of(latch.next),
                    (Origin::Start, Latch { start: Some(value), .. }) => Signal::constant(value),
                    (Origin::Start, _) => logic.input(),
                    (Origin::Anywhere, _) => equal.unwrap_or_else(|| logic.input()),
                },
                Node::And([a, b]) => logic.and(frame.of(a), frame.of(b)),
            };
            match node {
                Node::Input(_) => frame.inputs.push(own),
                Node::Latch(_) => frame.latches.push(own),
                _ => {}
            }
            if let Some(equal) = equal.filter(|&equal| equal != own) {
                frame.differences.push((index, logic.xor(own, equal)));
            }
            frame.values.push(equal.unwrap_or(own));
        }
        frame
    }
}
