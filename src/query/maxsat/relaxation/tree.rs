//! The open nodes of the branch and bound, and the choice of the next node and the next variable.
//!
//! It goes depth first, where the tableau changes little, while the nodes are promising, and else jumps to
//! the one with the least bound. Variables are chosen by pseudo-costs (Bénichou et al., 1971).

use std::collections::BTreeMap;

use crate::cnf::{Lit, Var};

/// A node is promising if its bound is within this part of the gap from the least.
const PROMISING_PART: u64 = 8;
/// When the shelved nodes have so many literals, the search stays depth first.
const MAX_SHELVED_LITS: usize = if cfg!(test) { 12 } else { 1 << 24 };
/// Keeps a side that gains nothing from hiding what the other gains.
const LEAST_GAIN: f64 = 1e-8;

#[derive(Clone, Default)]
pub struct Node {
    /// What is fixed in it; the last is its decision.
    pub lits: Vec<Lit>,
    /// None of its solutions costs less.
    pub bound: u64,
    /// The relaxation above it: its objective, and how far the decision was from true.
    pub objective: f64,
    pub distance: f64,
}

/// What branching on a literal has raised the objective by, for each unit that it was moved.
#[derive(Clone, Copy, Default)]
struct PseudoCost {
    sum: f64,
    count: f64,
}

pub struct Tree {
    /// The nodes that were passed by since the last jump, the deepest last.
    pub near: Vec<Node>,
    /// The others, by bound, and among equals the latest first.
    shelved: BTreeMap<(u64, u64), Node>,
    shelvings: u64,
    shelved_lits: usize,
    /// No open node has a lower bound.
    pub least_bound: u64,
    /// By literal, and for all together.
    pseudo_costs: Vec<PseudoCost>,
    overall: PseudoCost,
}

impl Tree {
    pub fn new(vars: usize) -> Self {
        Self {
            near: Vec::new(),
            shelved: BTreeMap::new(),
            shelvings: 0,
            shelved_lits: 0,
            least_bound: 0,
            pseudo_costs: vec![PseudoCost::default(); 2 * vars],
            overall: PseudoCost::default(),
        }
    }

    /// A node that may hold a solution cheaper than `upper`. Precondition: all others are in the tree.
    pub fn next(&mut self, upper: u64) -> Option<Node> {
        let promising = self.least_bound + upper.saturating_sub(self.least_bound) / PROMISING_PART;
        while let Some(node) = self.near.pop() {
            if node.bound >= upper {
                continue;
            }
            if node.bound <= promising || self.shelved_lits > MAX_SHELVED_LITS {
                return Some(node);
            }
            self.shelvings += 1;
            self.shelved_lits += node.lits.len();
            self.shelved.insert((node.bound, u64::MAX - self.shelvings), node);
        }
        let (_, node) = self.shelved.pop_first().filter(|(_, node)| node.bound < upper)?;
        self.shelved_lits -= node.lits.len();
        self.least_bound = node.bound;
        Some(node)
    }

    /// Notes the `objective` that the relaxation of the node has come to.
    pub fn observe(&mut self, node: &Node, objective: f64) {
        let Some(decision) = node.lits.last().filter(|_| node.distance > super::WHOLE) else {
            return;
        };
        for cost in [&mut self.pseudo_costs[decision.code()], &mut self.overall] {
            cost.sum += (objective - node.objective).max(0.0) / node.distance;
            cost.count += 1.0;
        }
    }

    /// How much branching on a variable with this `value` is likely to raise both sides.
    pub fn merit(&self, var: Var, value: f64) -> f64 {
        // The mean of all literals counts as one more observation of each.
        let prior = (self.overall.sum + 1.0) / (self.overall.count + 1.0);
        let gain = |lit: Lit, distance: f64| {
            let own = self.pseudo_costs[lit.code()];
            (distance * (own.sum + prior) / (own.count + 1.0)).max(LEAST_GAIN)
        };
        gain(var.positive(), 1.0 - value) * gain(var.negative(), value)
    }
}
