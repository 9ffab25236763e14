//! Decides whether two signals are equal, on a search core that is given only the gates below them.
//!
//! The core is kept from one question to the next, with what it has learned, since consecutive cones
//! share most of their gates. But a model has to assign all that it holds, so it starts afresh once
//! enough has been spent on gates of other cones.
//!
//! Its lemmas follow by propagation in the formula too, where the binary clauses of the merges link
//! each gate's own inputs to the representatives that it reads here.

use super::network::{self, Network, Node, Signal, TRUE};
use crate::cnf::{self, Cnf, PackedCnf};
use crate::limits::{Limits, Stop};
use crate::sat::cdcl::{Core, Formula};
use crate::sat::simplify::gates::Function;
use crate::sat::{Options, Technique};

/// The ticks of search between two looks at the caller's limits.
const SLICE: u64 = 1_000_000;
/// What a question costs beside its search, and what a gate costs to load.
const TICKS_PER_QUESTION: u64 = 50;
const TICKS_PER_GATE: u64 = 20;
const UNLOADED: u32 = u32::MAX;

pub enum Comparison {
    Equal,
    /// They differ when these signals of inputs are true.
    Different(Vec<Signal>),
    Unknown,
}

pub struct Prover {
    core: Box<Core>,
    /// The core's variable for each node, and the node for each of its variables.
    numbers: Vec<u32>,
    loaded: Vec<Node>,
    /// How many gates models have assigned outside the cone of their question.
    wasted: usize,
    /// What the proof holds for this core's sake, in signals.
    logged: Cnf,
    /// For each node, the latest traversal that has reached it.
    visits: Vec<u32>,
    traversal: u32,
    clauses: PackedCnf,
}

fn new_core(formula: &Formula) -> Box<Core> {
    let mut options = Options::default().without(Technique::Stable).without(Technique::Reorder);
    options.tuning.random_length = 0.0;
    let mut core = Box::new(Core::new(options));
    core.formula.proof().keeps_lemmas(formula.has_proof());
    core
}

/// Shows `visit` clauses that say that `output` is the `function` of the `inputs`, each with the inputs
/// that it leaves out of a table.
fn for_each_clause(
    output: Signal,
    function: Function,
    inputs: &[Signal],
    mut visit: impl FnMut(&[Signal], &[Signal]),
) {
    let mut clause = Vec::with_capacity(inputs.len() + 1);
    let Function::Table(table) = function else {
        inputs.iter().for_each(|&input| visit(&[!output, input], &[]));
        clause.extend(inputs.iter().map(|&input| !input).chain([output]));
        return visit(&clause, &[]);
    };
    // One clause for each row, less the inputs that do not matter there.
    let (rows, mut covered) = (1_usize << inputs.len(), 0_u16);
    let value = |row: usize| table >> row & 1 == 1;
    for row in 0..rows {
        if covered >> row & 1 == 1 {
            continue;
        }
        let cube = |free: usize| (0..rows).filter(move |other| (other ^ row) & !free == 0);
        let mut free = 0;
        for bit in (0..inputs.len()).rev().map(|place| 1 << place) {
            if cube(free | bit).all(|other| value(other) == value(row)) {
                free |= bit;
            }
        }
        cube(free).for_each(|other| covered |= 1 << other);
        let (mut left_out, mut count) = ([TRUE; 4], 0);
        clause.clear();
        for (place, &input) in inputs.iter().enumerate() {
            if free >> place & 1 == 1 {
                (left_out[count], count) = (input, count + 1);
            } else {
                clause.push(input.negated_if(row >> place & 1 == 1));
            }
        }
        clause.push(output.negated_if(!value(row)));
        visit(&clause, &left_out[..count]);
    }
}

impl Prover {
    pub fn new(network: &Network, formula: &Formula) -> Self {
        Self {
            core: new_core(formula),
            numbers: vec![UNLOADED; network.len()],
            loaded: Vec::new(),
            wasted: 0,
            logged: Cnf::new(),
            visits: vec![0; network.len()],
            traversal: 0,
            clauses: PackedCnf::default(),
        }
    }

    /// Forgets all gates, and deletes the lemmas about them from the proof.
    pub fn restart(&mut self, network: &Network, formula: &mut Formula) {
        let lemmas = self.logged.clauses().filter_map(|lemma| network.lift(lemma));
        lemmas.filter(|lemma| lemma.len() > 1).for_each(|lemma| formula.log_deletion(&lemma));
        self.loaded.drain(..).for_each(|node| self.numbers[node as usize] = UNLOADED);
        (self.core, self.wasted, self.logged) = (new_core(formula), 0, Cnf::new());
    }

    fn local(&self, signal: Signal) -> cnf::Lit {
        cnf::Var::new(self.numbers[signal.var().index()] as usize).lit(signal.is_positive())
    }

    fn log(&mut self, lemma: &[Signal], network: &Network, formula: &mut Formula) {
        if let Some(lifted) = network.lift(lemma) {
            formula.log_addition(&lifted);
            self.logged.add_clause(lemma);
        }
    }

    /// Logs a lemma that follows by propagation for all values of the few `cases`.
    fn log_by_cases(
        &mut self,
        lemma: &[Signal],
        cases: &[Signal],
        network: &Network,
        formula: &mut Formula,
    ) {
        if let Some((&first, others)) = cases.split_first() {
            for case in [first, !first] {
                self.log_by_cases(&[lemma, &[case]].concat(), others, network, formula);
            }
        }
        self.log(lemma, network, formula);
    }

    /// Gives the core those gates below the signals that it lacks.
    fn load(&mut self, roots: [Signal; 2], network: &Network, formula: &mut Formula) {
        let (first, mut pending) = (self.loaded.len(), roots.map(network::node_of).to_vec());
        while let Some(node) = pending.pop() {
            if self.numbers[node as usize] == UNLOADED {
                // Any other number will do until all are known.
                self.numbers[node as usize] = 0;
                self.loaded.push(node);
                let inputs = network.inputs(node).iter().map(|&input| network::node_of(input));
                pending.extend(inputs.filter(|&input| self.numbers[input as usize] == UNLOADED));
            }
        }
        // The core decides later variables first, and so starts near the top.
        self.loaded[first..].sort_unstable();
        for (number, &node) in self.loaded.iter().enumerate().skip(first) {
            self.numbers[node as usize] = number as u32;
        }
        let (mut clauses, mut local) = (std::mem::take(&mut self.clauses), Vec::new());
        for place in first..self.loaded.len() {
            let node = self.loaded[place];
            let mut add = |clause: &[Signal], left_out: &[Signal]| {
                local.clear();
                local.extend(clause.iter().map(|&signal| self.local(signal)));
                clauses.push(&local);
                // The formula's own clauses may not propagate as this one does: where two inputs have
                // become one, or where they spell out the inputs that this one leaves out.
                let is_shortened =
                    || network.lift(clause).is_some_and(|lits| lits.len() < clause.len());
                if formula.has_proof() && (!left_out.is_empty() || is_shortened()) {
                    self.log_by_cases(clause, left_out, network, formula);
                }
            };
            match network.function(node) {
                Some(function) => {
                    for_each_clause(network::signal(node), function, network.inputs(node), add);
                }
                None if network::signal(node) == TRUE => add(&[TRUE], &[]),
                None => {}
            }
        }
        self.core.import(&clauses, &roots.map(|root| self.local(root)));
        clauses.clear();
        self.clauses = clauses;
        formula.stats.ticks += TICKS_PER_GATE * (self.loaded.len() - first) as u64;
    }

    /// The nodes below the signals, the nearest first, until there are about `most`.
    fn cone(&mut self, roots: [Signal; 2], most: usize, network: &Network) -> Vec<Node> {
        self.traversal += 1;
        let mut is_new = |node: &Node| {
            std::mem::replace(&mut self.visits[*node as usize], self.traversal) != self.traversal
        };
        let mut cone: Vec<_> =
            roots.map(network::node_of).into_iter().filter(&mut is_new).collect();
        let mut next = 0;
        while next < cone.len() && cone.len() < most {
            let inputs = network.inputs(cone[next]).iter().map(|&input| network::node_of(input));
            cone.extend(inputs.filter(&mut is_new));
            next += 1;
        }
        cone
    }

    /// Whether the two can both be true; `None` if that takes the ticks up to `limit`.
    fn have_model(
        &mut self,
        signals: [Signal; 2],
        network: &Network,
        formula: &mut Formula,
        limit: u64,
    ) -> Option<bool> {
        let assumptions = signals.map(|signal| self.local(signal));
        let answer = loop {
            let before = self.core.formula.stats.ticks + self.core.formula.stats.decisions;
            let limits = Limits::none().ticks(SLICE.min(limit.saturating_sub(formula.stats.ticks)));
            let answer = self.core.solve(&assumptions, &limits).decided();
            let after = self.core.formula.stats.ticks + self.core.formula.stats.decisions;
            formula.stats.ticks += TICKS_PER_QUESTION + after - before;
            if answer != Err(Stop::Ticks) || !formula.within(limit) {
                break answer.ok();
            }
        };
        if formula.has_proof() {
            let lemmas = self.core.formula.proof().take_lemmas();
            self.core.formula.proof().keeps_lemmas(true);
            for lemma in lemmas.clauses() {
                let signal = |lit: &cnf::Lit| {
                    network::signal(self.loaded[lit.var().index()]).negated_if(!lit.is_positive())
                };
                let lemma: Vec<_> = lemma.iter().map(signal).collect();
                self.log(&lemma, network, formula);
            }
        }
        answer
    }

    /// Searches for about so many `ticks`. If they are equal, both halves of that follow by propagation until the next question.
    pub fn compare(
        &mut self,
        pair: [Signal; 2],
        network: &Network,
        formula: &mut Formula,
        ticks: u64,
    ) -> Comparison {
        self.load(pair, network, formula);
        let limit = formula.stats.ticks + ticks;
        let near = self.cone(pair, formula.tuning().fraig_focus, network);
        let [a, b] = pair;
        for sides in [[a, !b], [!a, b]] {
            let numbers =
                near.iter().rev().map(|&node| cnf::Var::new(self.numbers[node as usize] as usize));
            self.core.favour(numbers);
            match self.have_model(sides, network, formula, limit) {
                Some(true) => {
                    return Comparison::Different(self.counterexample(pair, network, formula));
                }
                None => return Comparison::Unknown,
                Some(false) => {}
            }
            let half = sides.map(|signal| !signal);
            if formula.has_proof() {
                self.log(&half, network, formula);
            }
            let mut clause = PackedCnf::default();
            clause.push(&half.map(|signal| self.local(signal)));
            self.core.import(&clause, &[]);
        }
        Comparison::Equal
    }

    /// The true signals of the inputs below the pair, in the core's model.
    fn counterexample(
        &mut self,
        pair: [Signal; 2],
        network: &Network,
        formula: &mut Formula,
    ) -> Vec<Signal> {
        let cone = self.cone(pair, usize::MAX, network);
        formula.stats.ticks += cone.len() as u64;
        let inputs = cone
            .iter()
            .filter(|&&node| network.function(node).is_none())
            .map(|&node| network::signal(node));
        let is_false =
            |signal| self.core.formula.direct_value(self.local(signal).var()) == Some(false);
        let inputs = inputs
            .filter(|&signal| signal != TRUE)
            .map(|signal| signal.negated_if(is_false(signal)));
        let inputs = inputs.collect();
        self.wasted += self.loaded.len() - cone.len();
        if self.wasted > formula.tuning().fraig_waste * cone.len() {
            self.restart(network, formula);
        }
        inputs
    }
}
