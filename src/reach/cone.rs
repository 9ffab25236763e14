//! What IC3 reads off the circuit: the inputs that a signal depends on, and the few latches among
//! them that suffice to make it true.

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
    evaluating: Vec<(usize, usize)>,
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
            evaluating: Vec::new(),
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

    fn collect(&mut self, root: usize, found: &mut Vec<u32>) {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if !self.is_stateless[node] && self.is_first_visit(node) {
                match &self.system.nodes[node] {
                    Node::And(inputs) => {
                        pending.extend(inputs.iter().rev().map(|input| input.node()));
                    }
                    _ => found.push(node as u32),
                }
            }
        }
    }

    /// Sorted signals of latches that, with the same choice, make all of `targets` true. They are
    /// true when each choice and latch has the value that `input` gives its node.
    pub fn justify(&mut self, targets: &[Signal], input: &impl Fn(usize) -> bool) -> Vec<Signal> {
        self.begin();
        let mut cube = Vec::new();
        let mut pending: Vec<_> = targets.iter().rev().copied().collect();
        while let Some(signal) = pending.pop() {
            if self.is_stateless[signal.node()] || !self.is_first_visit(signal.node()) {
                continue;
            }
            match &self.system.nodes[signal.node()] {
                Node::And(inputs) if signal.is_positive() => pending.extend(inputs.iter().rev()),
                Node::And(inputs) => pending.push(!self.false_one_of(inputs, input)),
                _ => cube.push(signal),
            }
        }
        cube.sort_unstable();
        cube
    }

    /// Best one that adds no latch to the cube.
    fn false_one_of(&mut self, inputs: &[Signal], input: &impl Fn(usize) -> bool) -> Signal {
        let is_free = |cones: &Self, part: Signal| {
            cones.is_stateless[part.node()] || cones.visits[part.node()] == cones.pass
        };
        let free = inputs.iter().find(|&&part| is_free(self, part) && !self.holds(part, input));
        let cause = free.or_else(|| inputs.iter().find(|&&part| !self.holds(part, input)));
        *cause.expect("the model makes the gate false")
    }

    /// The signal's value, if this pass has worked it out.
    fn known(&self, signal: Signal) -> Option<bool> {
        let (pass, value) = self.values[signal.node()];
        (pass == self.pass).then_some(value == signal.is_positive())
    }

    fn holds(&mut self, signal: Signal, input: &impl Fn(usize) -> bool) -> bool {
        // Each node that is being evaluated, with the number of its first inputs that are true.
        self.evaluating.extend(self.known(signal).is_none().then_some((signal.node(), 0)));
        while let Some((node, done)) = self.evaluating.pop() {
            let value = match &self.system.nodes[node] {
                Node::True => true,
                Node::And(inputs) => {
                    match (done..inputs.len()).find(|&at| self.known(inputs[at]) != Some(true)) {
                        Some(at) if self.known(inputs[at]).is_none() => {
                            self.evaluating.extend([(node, at), (inputs[at].node(), 0)]);
                            continue;
                        }
                        first_false => first_false.is_none(),
                    }
                }
                _ => input(node),
            };
            self.work += 1;
            self.values[node] = (self.pass, value);
        }
        self.known(signal) == Some(true)
    }
}
