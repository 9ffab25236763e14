//! A circuit as fewer and wider gates, and their clauses (after Eén, Mishchenko and Sörensson, 2007).
//!
//! A gate absorbs the AND gates that only it reads, for as long as that leaves it six inputs and saves clauses.
//! So an exclusive or, a multiplexer and a wide conjunction each get one variable. Its clauses say that each
//! product of its cover makes it true, and each product of its complement's cover false. Only the cones that
//! are asked for are mapped, and the circuit may grow in between.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::cover::{INPUTS, MAX_INPUTS, Product, cover};
use super::{Circuit, Node, Signal};
use crate::cnf::{ClauseSink, Lit, Var};

/// An absorbed gate would have had three clauses, and may leave so many to its reader.
const MAX_ADDED_CLAUSES: usize = 2;
/// The most AND gates in one gate.
const MAX_ABSORBED: usize = 12;
/// The work of mapping one gate.
const TICKS_PER_GATE: u64 = 100;

/// Its inputs are lower variables.
#[derive(Clone, Copy)]
struct Gate {
    inputs: [Var; MAX_INPUTS],
    arity: u8,
    /// The index of its function; an input or a latch has one without products.
    function: u32,
}

/// AND gates, the highest first, and the other nodes that they read.
#[derive(Clone)]
struct Cut {
    inner: Vec<usize>,
    leaves: Vec<usize>,
}

/// The gates that have been mapped, numbered as variables.
#[derive(Clone)]
pub(super) struct Netlist {
    gates: Vec<Gate>,
    /// The node of each.
    nodes: Vec<u32>,
    /// For each node of the circuit: its variable, and how many read it.
    vars: Vec<Option<Var>>,
    readers: Vec<u8>,
    /// For each truth table, the covers of where it is false and where it is true.
    functions: IndexMap<Option<u64>, [Vec<Product>; 2], FxBuildHasher>,
    pub ticks: u64,
}

impl Cut {
    fn absorbing(&self, node: usize, inputs: [Signal; 2]) -> Self {
        let mut wider = self.clone();
        wider.inner.insert(self.inner.partition_point(|&other| other > node), node);
        wider.leaves.retain(|&leaf| leaf != node);
        for input in inputs.map(Signal::node) {
            if !wider.leaves.contains(&input) && !wider.inner.contains(&input) {
                wider.leaves.push(input);
            }
        }
        wider
    }

    fn table(&self, circuit: &Circuit) -> u64 {
        let mut tables: Vec<_> = self.leaves.iter().copied().zip(INPUTS).collect();
        for &node in self.inner.iter().rev() {
            let Node::And(inputs) = circuit.nodes[node] else {
                unreachable!("only gates are absorbed")
            };
            let [a, b] = inputs.map(|input| {
                let known = tables.iter().find(|entry| entry.0 == input.node());
                let table = known.expect("a gate comes after its inputs").1;
                if input.is_positive() { table } else { !table }
            });
            tables.push((node, a & b));
        }
        tables[tables.len() - 1].1
    }
}

impl Netlist {
    pub fn new() -> Self {
        let (gates, nodes, vars, readers) = Default::default();
        let functions = [(None, Default::default())].into_iter().collect();
        Self { gates, nodes, vars, readers, functions, ticks: 0 }
    }

    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn node(&self, var: Var) -> usize {
        self.nodes[var.index()] as usize
    }

    pub fn inputs(&self, var: Var) -> &[Var] {
        let gate = &self.gates[var.index()];
        &gate.inputs[..gate.arity.into()]
    }

    /// The products of its inputs that give it this value.
    pub fn cover(&self, var: Var, value: bool) -> &[Product] {
        &self.functions[self.gates[var.index()].function as usize][usize::from(value)]
    }

    /// Shows `add` the clauses that define a gate.
    pub fn clauses(&self, var: Var, mut add: impl FnMut(&[Lit])) {
        let inputs = self.inputs(var);
        for value in [false, true] {
            for product in self.cover(var, value) {
                let (mut clause, mut len) = ([var.lit(value); MAX_INPUTS + 1], 1);
                for (input, value) in product.literals() {
                    clause[len] = inputs[input].lit(!value);
                    len += 1;
                }
                add(&clause[..len]);
            }
        }
    }

    /// Keeps these signals from being absorbed, since they will be asked for.
    pub fn keep(&mut self, circuit: &Circuit, signals: impl IntoIterator<Item = Signal>) {
        for node in &circuit.nodes[self.vars.len()..] {
            self.vars.push(None);
            self.readers.push(0);
            if let Node::And(inputs) = node {
                for input in inputs {
                    self.readers[input.node()] = self.readers[input.node()].saturating_add(1);
                }
            }
        }
        signals.into_iter().for_each(|signal| self.readers[signal.node()] = u8::MAX);
    }

    /// `None` if it has not been mapped.
    pub fn known(&self, signal: Signal) -> Option<Lit> {
        Some((*self.vars.get(signal.node())?)?.lit(signal.is_positive()))
    }

    /// Maps the cone of a signal.
    pub fn lit(&mut self, circuit: &Circuit, signal: Signal) -> Lit {
        self.keep(circuit, []);
        let mut pending = vec![(signal.node(), None)];
        while let Some((node, cut)) = pending.pop() {
            if self.vars[node].is_some() {
                continue;
            }
            let Some((leaves, function)): Option<(Vec<usize>, u32)> = cut else {
                let (leaves, function) = self.cut(circuit, node);
                pending.push((node, Some((leaves.clone(), function))));
                pending.extend(leaves.into_iter().map(|leaf| (leaf, None)));
                continue;
            };
            let var = Var::new(self.len());
            let mut inputs = [var; MAX_INPUTS];
            for (input, &leaf) in inputs.iter_mut().zip(&leaves) {
                *input = self.vars[leaf].expect("the leaves are mapped first");
            }
            self.gates.push(Gate { inputs, arity: leaves.len() as u8, function });
            self.nodes.push(node as u32);
            self.vars[node] = Some(var);
            self.ticks += TICKS_PER_GATE;
        }
        self.known(signal).expect("it has just been mapped")
    }

    /// The index of a function, and the number of its clauses.
    fn function(&mut self, table: u64) -> (u32, usize) {
        let entry = self.functions.entry(Some(table));
        let index = entry.index() as u32;
        let [off, on] = entry.or_insert_with(|| [cover(!table), cover(table)]);
        (index, off.len() + on.len())
    }

    /// The leaves and the function of a node's gate.
    fn cut(&mut self, circuit: &Circuit, root: usize) -> (Vec<usize>, u32) {
        let mut cut = match circuit.nodes[root] {
            Node::True => return (Vec::new(), self.function(u64::MAX).0),
            Node::Input(_) | Node::Latch(_) => return (Vec::new(), 0),
            Node::And(inputs) => {
                Cut { inner: Vec::new(), leaves: Vec::new() }.absorbing(root, inputs)
            }
        };
        let ((mut function, mut clauses), mut place) = (self.function(cut.table(circuit)), 0);
        while let Some(&leaf) = cut.leaves.get(place).filter(|_| cut.inner.len() < MAX_ABSORBED) {
            place += 1;
            let Node::And(inputs) = circuit.nodes[leaf] else { continue };
            if self.readers[leaf] > 1 || self.vars[leaf].is_some() {
                continue;
            }
            let wider = cut.absorbing(leaf, inputs);
            if wider.leaves.len() <= MAX_INPUTS
                && let found = self.function(wider.table(circuit))
                && found.1 <= clauses + MAX_ADDED_CLAUSES
            {
                (cut, (function, clauses), place) = (wider, found, place - 1);
            }
        }
        (cut.leaves, function)
    }
}

/// Writes the cones of a growing circuit as clauses. Its latches count as inputs.
pub(crate) struct Encoder<S> {
    pub sink: S,
    netlist: Netlist,
    /// For each of the netlist's variables, the sink's.
    lits: Vec<Lit>,
}

impl<S: ClauseSink> Encoder<S> {
    pub fn new(sink: S) -> Self {
        Self { sink, netlist: Netlist::new(), lits: Vec::new() }
    }

    pub fn ticks(&self) -> u64 {
        self.netlist.ticks
    }

    /// Says that these signals will be asked for later.
    pub fn keep(&mut self, circuit: &Circuit, signals: impl IntoIterator<Item = Signal>) {
        self.netlist.keep(circuit, signals);
    }

    /// A new input that has the value of a literal of the sink.
    pub fn input(&mut self, circuit: &mut Circuit, lit: Lit) -> Signal {
        let input = circuit.input();
        self.netlist.lit(circuit, input);
        self.lits.push(lit);
        input
    }

    /// A literal that is true exactly when the signal is.
    pub fn lit(&mut self, circuit: &Circuit, signal: Signal) -> Lit {
        let (own, mut renamed) = (self.netlist.lit(circuit, signal), Vec::new());
        for var in (self.lits.len()..self.netlist.len()).map(Var::new) {
            self.lits.push(self.sink.new_var().positive());
            self.netlist.clauses(var, |clause| {
                renamed.clear();
                renamed.extend(clause.iter().map(|&lit| rename(&self.lits, lit)));
                self.sink.add_clause(&renamed);
            });
        }
        rename(&self.lits, own)
    }

    /// Makes the signal true.
    pub fn require(&mut self, circuit: &Circuit, signal: Signal) {
        let lit = self.lit(circuit, signal);
        self.sink.add_clause(&[lit]);
    }
}

impl Encoder<crate::sat::Solver> {
    /// After a model, the value of an input, a constant, or a signal that has been asked for. An input that
    /// nothing has read is false.
    pub fn value(&self, signal: Signal) -> bool {
        let value =
            self.netlist.known(signal).and_then(|lit| self.sink.value(rename(&self.lits, lit)));
        value.unwrap_or((signal.node() == 0) == signal.is_positive())
    }

    /// After a model, the value of any signal of a circuit without latches.
    pub fn values(&self, circuit: &Circuit) -> impl Fn(Signal) -> bool + use<> {
        let inputs: Vec<_> =
            circuit.inputs.iter().map(|&input| super::in_all_lanes(self.value(input))).collect();
        let mut values = Vec::new();
        circuit.simulate(&[], &inputs, &mut values);
        move |signal| super::lanes(&values, signal) != 0
    }
}

fn rename(lits: &[Lit], lit: Lit) -> Lit {
    let positive = lits[lit.var().index()];
    if lit.is_positive() { positive } else { !positive }
}
