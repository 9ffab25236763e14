//! Fraiging: merges the functionally equivalent gates of the whole circuit that the clauses encode
//! (Kuehlmann, 2004; Mishchenko et al., 2005). It solves a miter of circuits that differ locally.
//!
//! Simulation proposes for each gate an earlier one that seems equal. From the inputs upwards, a prover
//! that sees only the cones of the two either confirms that, and then all later gates read the earlier
//! one, or gives an input that tells them apart, which the simulation takes up. So each question is
//! about two cones that share all but their tops.
//!
//! Only the gates' own clauses are used, so what is found holds whatever the other clauses say. Each
//! equivalence is added as two binary clauses, for substitution to apply.

mod network;
mod order;
mod prover;
mod simulation;

use network::{Network, Node, Signal, TRUE};
use prover::{Comparison, Prover};
use rustc_hash::FxHashMap;
use simulation::Simulation;

use super::gates::{Circuit, Function};
use crate::sat::cdcl::Formula;
use crate::sat::tuning::Tuning;

/// A run has paid if it merges one variable in so many.
const VARS_PER_MERGE: u64 = 200;
/// With more earlier gates that only the latest patterns tell apart, the classes are due to be split.
const MAX_LOOKALIKES: usize = 48;
/// A gate is given up after so many questions that ended without an answer.
const MAX_UNDECIDED: usize = 2;
/// Ends a list of nodes.
const NONE: Node = Node::MAX;

/// The gates that have been passed and not merged, in lists by their signatures, the latest first.
struct Classes {
    latest: FxHashMap<u64, Node>,
    earlier: Vec<Node>,
    members: Vec<Node>,
}

impl Classes {
    fn insert(&mut self, node: Node, signature: u64) {
        self.earlier[node as usize] = self.latest.insert(signature, node).unwrap_or(NONE);
        self.members.push(node);
    }
}

struct Fraig<'a> {
    formula: &'a mut Formula,
    network: Network,
    simulation: Simulation,
    prover: Prover,
    classes: Classes,
    /// The AND gates of two inputs that have been passed, by what they read.
    ands: FxHashMap<[Signal; 2], Signal>,
    /// The tick count at which to stop. It grows with success.
    limit: u64,
}

/// Gives whether that has paid.
pub fn run(formula: &mut Formula, budget: u64) -> bool {
    formula.collect_if_units();
    let circuit = Circuit::extract(formula);
    let network = order::order(formula, &circuit);
    drop(circuit);
    if network.gate_count() == 0 || !formula.may_go_on() {
        return false;
    }
    let before = formula.stats.merged;
    let simulation = Simulation::new(&network, formula);
    // One side of a miter may be passed whole before anything is merged, so there is an advance.
    let Tuning { fraig_ticks, fraig_advance, fraig_most_advance, .. } = *formula.tuning();
    let advance = (fraig_advance * simulation.paired_count() as u64).min(fraig_most_advance);
    let limit = formula.stats.ticks + budget + fraig_ticks * network.gate_count() as u64 + advance;
    let classes = Classes {
        latest: FxHashMap::default(),
        earlier: vec![NONE; network.len()],
        members: Vec::new(),
    };
    let prover = Prover::new(&network, formula);
    Fraig { formula, network, simulation, prover, classes, ands: FxHashMap::default(), limit }
        .sweep();
    formula.propagate_root();
    VARS_PER_MERGE * (formula.stats.merged - before) > formula.var_count() as u64
}

impl Fraig<'_> {
    fn sweep(mut self) {
        for node in self.network.nodes() {
            if !self.formula.within(self.limit) {
                break;
            }
            self.network.redirect_inputs(node);
            // An input, and a gate that simulation has told from all others, equal no earlier node.
            if !self.simulation.is_unique(node)
                && !self.merge_by_structure(node)
                && !self.merge_by_proof(node)
            {
                self.classes.insert(node, self.simulation.signature(node));
            }
        }
        self.prover.restart(&self.network, self.formula);
    }

    /// Merges an AND gate that reads the same as an earlier one, or is trivial. Propagation proves that.
    fn merge_by_structure(&mut self, node: Node) -> bool {
        let (Some(Function::And), &[a, b]) =
            (self.network.function(node), self.network.inputs(node))
        else {
            return false;
        };
        let own = network::signal(node);
        self.formula.stats.ticks += 2;
        let equal = match [a.min(b), a.max(b)] {
            [low, high] if low == !TRUE || low == !high => !TRUE,
            [low, high] if low == TRUE || low == high => high,
            inputs => self.network.representative(*self.ands.entry(inputs).or_insert(own)),
        };
        if equal != own {
            self.merge(node, equal);
        }
        equal != own
    }

    fn merge_by_proof(&mut self, node: Node) -> bool {
        let mut undecided = Vec::new();
        while self.network.function(node).is_some()
            && undecided.len() < MAX_UNDECIDED
            && self.formula.within(self.limit)
            && let Some(candidate) = self.lookalike(node, &undecided)
        {
            let (pair, ticks) = ([network::signal(node), candidate], self.patience());
            match self.prover.compare(pair, &self.network, self.formula, ticks) {
                Comparison::Equal => {
                    self.merge(node, candidate);
                    return true;
                }
                Comparison::Different(inputs) => {
                    self.formula.stats.counterexamples += 1;
                    if self.simulation.is_full() {
                        self.split_classes();
                    }
                    self.simulation.add_counterexample(&inputs, self.formula.random());
                }
                Comparison::Unknown => undecided.push(candidate),
            }
        }
        false
    }

    /// The ticks for one question. Most equivalences are local and quickly shown, and hopeless questions
    /// are many: so as the budget runs low, only the quick ones are asked, which earn it back.
    fn patience(&self) -> u64 {
        let (tuning, left) =
            (self.formula.tuning(), self.limit.saturating_sub(self.formula.stats.ticks));
        (left / tuning.fraig_questions).max(tuning.fraig_question_ticks)
    }

    /// The latest earlier signal that has agreed with `node` on every pattern, but for those `tried`.
    fn lookalike(&mut self, node: Node, tried: &[Signal]) -> Option<Signal> {
        let mut is_split = false;
        let (mut other, mut seen) =
            (*self.classes.latest.get(&self.simulation.signature(node))?, 0);
        while other != NONE {
            let candidate = self.simulation.aligned(other, node);
            if !tried.contains(&candidate)
                && self.simulation.agree(node, candidate, &self.network, self.formula)
            {
                return Some(candidate);
            }
            (other, seen) = (self.classes.earlier[other as usize], seen + 1);
            if seen == MAX_LOOKALIKES && !std::mem::replace(&mut is_split, true) {
                self.split_classes();
                other = *self.classes.latest.get(&self.simulation.signature(node))?;
            }
        }
        None
    }

    /// Takes the latest patterns into the signatures.
    fn split_classes(&mut self) {
        self.simulation.finish_round(&self.network, self.formula);
        self.classes.latest.clear();
        let members = std::mem::take(&mut self.classes.members);
        self.formula.stats.ticks += members.len() as u64;
        for node in members {
            self.classes.insert(node, self.simulation.signature(node));
        }
    }

    /// Both halves of the equivalence must follow by propagation from what the proof holds.
    fn merge(&mut self, node: Node, equal: Signal) {
        let own = network::signal(node);
        self.network.merge(node, equal);
        self.formula.stats.merged += 1;
        self.limit += self.formula.tuning().fraig_reward;
        for half in [[!own, equal], [own, !equal]] {
            if let Some(clause) = self.network.lift(&half) {
                self.formula.derive_short(&clause);
            }
        }
    }
}
