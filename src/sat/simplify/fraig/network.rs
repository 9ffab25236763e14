//! A circuit whose nodes are numbered so that each gate reads only lower ones.

use crate::cnf;
use crate::sat::cdcl::Lit;
use crate::sat::simplify::gates::Function;

/// The constant true, an input or a gate.
pub type Node = u32;
/// A node, perhaps negated.
pub type Signal = cnf::Lit;

pub const TRUE: Signal = signal(0);

pub const fn signal(node: Node) -> Signal {
    cnf::Var::new(node as usize).positive()
}

pub fn node_of(signal: Signal) -> Node {
    signal.var().index() as Node
}

#[derive(Clone, Copy)]
struct Entry {
    /// `None` for the constant and the inputs.
    function: Option<Function>,
    /// Where its inputs end among the network's. They start where those of the node before end.
    end: u32,
}

pub struct Network {
    entries: Vec<Entry>,
    inputs: Vec<Signal>,
    /// The formula's literal for each node. A variable that two gates define has two nodes.
    lits: Vec<Lit>,
    /// For each node, the lower signal that it has been merged with, or else itself.
    representatives: Vec<Signal>,
    gate_count: usize,
}

impl Network {
    /// With just the constant.
    pub fn new() -> Self {
        let entries = vec![Entry { function: None, end: 0 }];
        Self {
            entries,
            inputs: Vec::new(),
            lits: vec![Lit::default()],
            representatives: vec![TRUE],
            gate_count: 0,
        }
    }

    /// Adds a node that is true when `lit` is.
    pub fn push(
        &mut self,
        lit: Lit,
        function: Option<Function>,
        inputs: impl Iterator<Item = Signal>,
    ) -> Signal {
        let own = signal(self.len() as Node);
        self.inputs.extend(inputs);
        self.entries.push(Entry { function, end: self.inputs.len() as u32 });
        self.lits.push(lit);
        self.representatives.push(own);
        self.gate_count += usize::from(function.is_some());
        own
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn gate_count(&self) -> usize {
        self.gate_count
    }

    pub fn nodes(&self) -> std::ops::Range<Node> {
        0..self.len() as Node
    }

    #[inline]
    pub fn function(&self, node: Node) -> Option<Function> {
        self.entries[node as usize].function
    }

    #[inline]
    fn span(&self, node: Node) -> std::ops::Range<usize> {
        let start = self.entries[node.saturating_sub(1) as usize].end;
        start as usize..self.entries[node as usize].end as usize
    }

    #[inline]
    pub fn inputs(&self, node: Node) -> &[Signal] {
        &self.inputs[self.span(node)]
    }

    /// Nothing is merged with a node that is itself merged, so one step suffices.
    pub fn representative(&self, signal: Signal) -> Signal {
        self.representatives[node_of(signal) as usize].negated_if(!signal.is_positive())
    }

    pub fn merge(&mut self, node: Node, equal: Signal) {
        debug_assert!(node_of(equal) < node && self.representative(equal) == equal);
        self.representatives[node as usize] = equal;
    }

    /// Has the gate read the representatives of its inputs.
    pub fn redirect_inputs(&mut self, node: Node) {
        for place in self.span(node) {
            self.inputs[place] = self.representative(self.inputs[place]);
        }
    }

    /// The clause in the formula's literals, each once; `None` if it always holds.
    pub fn lift(&self, clause: &[Signal]) -> Option<Vec<Lit>> {
        if clause.contains(&TRUE) {
            return None;
        }
        let lit = |&signal: &Signal| {
            self.lits[node_of(signal) as usize].negated_if(!signal.is_positive())
        };
        let mut lits: Vec<_> = clause.iter().filter(|&&signal| signal != !TRUE).map(lit).collect();
        lits.sort_unstable();
        lits.dedup();
        lits.windows(2).all(|pair| pair[0] != !pair[1]).then_some(lits)
    }
}
