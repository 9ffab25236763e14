//! What IC3 reads off the circuit: the inputs that a signal depends on, and the few latches among
//! them that suffice to make it true.
//!
//! These passes recurse on the depth of one step's logic, which the reductions keep to a few gates.

use rustc_hash::FxHashMap;

use super::system::{Node, Signal, System};

pub(super) struct Cones<'a> {
    system: &'a System,
    /// For each node, whether no latch feeds it.
    is_stateless: Vec<bool>,
    /// The latches under each node that has been asked about.
    latches: FxHashMap<usize, Box<[u32]>>,
    /// For each node: the pass that last evaluated it and its value, and that which last visited it.
    values: Vec<(u32, bool)>,
    visits: Vec<u32>,
    pass: u32,
    pub work: u64,
}

impl<'a> Cones<'a> {
    pub fn new(system: &'a System) -> Self {
        let mut is_stateless = Vec::new();
        for node in &system.nodes {
            is_stateless.push(match node {
                Node::And(inputs) => inputs.iter().all(|input| is_stateless[input.node()]),
                _ => !matches!(node, Node::Latch(_)),
            });
        }
        let (values, visits) = (vec![(0, false); system.size()], vec![0; system.size()]);
        Self {
            system,
            is_stateless,
            latches: FxHashMap::default(),
            values,
            visits,
            pass: 0,
            work: 0,
        }
    }

    fn begin(&mut self) {
        if self.pass == u32::MAX {
            *self = Self::new(self.system);
        }
        self.pass += 1;
    }

    fn is_first_visit(&mut self, node: usize) -> bool {
        self.work += 1;
        std::mem::replace(&mut self.visits[node], self.pass) != self.pass
    }

    /// The nodes of the latches that feed any of `signals`.
    pub fn support(&mut self, signals: &[Signal]) -> Vec<usize> {
        for signal in signals {
            if !self.latches.contains_key(&signal.node()) {
                self.begin();
                let mut found = Vec::new();
                self.collect(signal.node(), &mut found);
                self.latches.insert(signal.node(), found.into());
            }
        }
        self.begin();
        let all = signals
            .iter()
            .flat_map(|signal| &self.latches[&signal.node()])
            .map(|&node| node as usize);
        all.filter(|&node| std::mem::replace(&mut self.visits[node], self.pass) != self.pass)
            .collect()
    }

    fn collect(&mut self, node: usize, found: &mut Vec<u32>) {
        if !self.is_stateless[node] && self.is_first_visit(node) {
            match &self.system.nodes[node] {
                Node::And(inputs) => {
                    inputs.iter().for_each(|input| self.collect(input.node(), found));
                }
                _ => found.push(node as u32),
            }
        }
    }

    /// Sorted signals of latches that, with the same choice, make all of `targets` true. They are
    /// true when each choice and latch has the value that `input` gives its node.
    pub fn justify(&mut self, targets: &[Signal], input: &impl Fn(usize) -> bool) -> Vec<Signal> {
        self.begin();
        let mut cube = Vec::new();
        targets.iter().for_each(|&target| self.explain(target, input, &mut cube));
        cube.sort_unstable();
        cube
    }

    fn explain(&mut self, signal: Signal, input: &impl Fn(usize) -> bool, cube: &mut Vec<Signal>) {
        if self.is_stateless[signal.node()] || !self.is_first_visit(signal.node()) {
            return;
        }
        match &self.system.nodes[signal.node()] {
            Node::And(inputs) if signal.is_positive() => {
                inputs.iter().for_each(|&part| self.explain(part, input, cube));
            }
            Node::And(inputs) => {
                let is_free = |cones: &Self, part: Signal| {
                    cones.is_stateless[part.node()] || cones.visits[part.node()] == cones.pass
                };
                let free =
                    inputs.iter().find(|&&part| is_free(self, part) && !self.holds(part, input));
                let cause = free.or_else(|| inputs.iter().find(|&&part| !self.holds(part, input)));
                self.explain(!*cause.expect("the model makes the gate false"), input, cube);
            }
            _ => cube.push(signal),
        }
    }

    fn holds(&mut self, signal: Signal, input: &impl Fn(usize) -> bool) -> bool {
        let node = signal.node();
        if self.values[node].0 != self.pass {
            let value = match &self.system.nodes[node] {
                Node::True => true,
                Node::And(inputs) => inputs.iter().all(|&part| self.holds(part, input)),
                _ => input(node),
            };
            self.work += 1;
            self.values[node] = (self.pass, value);
        }
        self.values[node].1 == signal.is_positive()
    }
}
