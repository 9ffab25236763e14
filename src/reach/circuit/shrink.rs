//! A smaller circuit with the same runs: only the cone of influence of the bad states and constraints, with
//! constants folded and equal signals merged. It remembers enough to speak of the original.

use super::{Circuit, Invariant, Node, Signal, Witness};

pub(super) struct Shrunk {
    /// Its latches come before its gates, so a latch is only ever merged with a latch or a constant.
    pub circuit: Circuit,
    /// For each of its nodes, the original one.
    origins: Vec<usize>,
    /// Of the original's signals.
    equalities: Vec<[Signal; 2]>,
}

impl Shrunk {
    pub fn of(original: &Circuit) -> Self {
        let whole = Self {
            circuit: original.clone(),
            origins: (0..original.size()).collect(),
            equalities: Vec::new(),
        };
        whole.merged(&[])
    }

    fn original(&self, signal: Signal) -> Signal {
        Signal::of(self.origins[signal.node()]).negated_if(!signal.is_positive())
    }

    /// `equals` gives nodes lower signals that they are proved to equal.
    pub fn merged(&self, equals: &[Option<Signal>]) -> Self {
        // Folding constants leaves gates that nothing reads.
        self.rebuilt(equals).rebuilt(&[])
    }

    fn rebuilt(&self, equals: &[Option<Signal>]) -> Self {
        let (old, equal) = (&self.circuit, |node: usize| equals.get(node).copied().flatten());
        let mut is_read = vec![false; old.size()];
        let mut pending = [&old.bads[..], &old.constraints].concat();
        while let Some(node) = pending.pop().map(Signal::node) {
            match (equal(node), old.nodes[node]) {
                _ if std::mem::replace(&mut is_read[node], true) => {}
                (Some(lower), _) => pending.push(lower),
                (None, Node::And(inputs)) => pending.extend(inputs),
                (None, Node::Latch(index)) => pending.push(old.latches[index as usize].next),
                (None, Node::True | Node::Input(_)) => {}
            }
        }
        let (mut circuit, mut origins, mut images) =
            (Circuit::new(), vec![0], vec![Signal::TRUE; old.size()]);
        let image =
            |images: &[Signal], own: Signal| images[own.node()].negated_if(!own.is_positive());
        let read = (0..old.size()).filter(|&node| is_read[node]);
        let (gates, others): (Vec<_>, Vec<_>) =
            read.partition(|&node| matches!(old.nodes[node], Node::And(_)));
        for node in others.into_iter().chain(gates) {
            images[node] = match (equal(node), old.nodes[node]) {
                (Some(lower), _) => image(&images, lower),
                (None, Node::True) => Signal::TRUE,
                (None, Node::Input(_)) => circuit.input(),
                (None, Node::Latch(index)) => circuit.latch(old.latches[index as usize].start),
                (None, Node::And([a, b])) => circuit.and(image(&images, a), image(&images, b)),
            };
            origins.resize(circuit.size(), self.origins[node]);
        }
        for latch in old
            .latches
            .iter()
            .filter(|own| is_read[own.signal.node()] && equal(own.signal.node()).is_none())
        {
            circuit.drive(image(&images, latch.signal), image(&images, latch.next));
        }
        circuit.bads = old.bads.iter().map(|&bad| image(&images, bad)).collect();
        circuit.constraints = old.constraints.iter().map(|&own| image(&images, own)).collect();
        circuit.constraints.retain(|&own| own != Signal::TRUE);
        let pairs = (0..equals.len()).filter_map(|node| Some([Signal::of(node), equal(node)?]));
        let pairs = pairs.map(|pair| pair.map(|signal| self.original(signal)));
        Self {
            circuit,
            origins,
            equalities: self.equalities.iter().copied().chain(pairs).collect(),
        }
    }

    /// The same run of the original.
    pub fn witness(&self, run: &Witness, original: &Circuit) -> Witness {
        let mut witness = Witness::blank(original, run.inputs.len());
        for (&own, &origin) in self.circuit.nodes.iter().zip(&self.origins) {
            match (own, original.nodes[origin]) {
                (Node::Latch(own), Node::Latch(index)) => {
                    witness.start[index as usize] = run.start[own as usize];
                }
                (Node::Input(own), Node::Input(index)) => {
                    for (row, given) in witness.inputs.iter_mut().zip(&run.inputs) {
                        row[index as usize] = given[own as usize];
                    }
                }
                _ => {}
            }
        }
        witness.replayed(original)
    }

    /// The same proof for the original.
    pub fn invariant(
        &self,
        depth: usize,
        clauses: &[Vec<Signal>],
        original: &Circuit,
    ) -> Invariant {
        let restored =
            |clause: &Vec<Signal>| clause.iter().map(|&signal| self.original(signal)).collect();
        Invariant::new(
            original,
            depth,
            &self.equalities,
            &clauses.iter().map(restored).collect::<Vec<_>>(),
        )
    }
}
