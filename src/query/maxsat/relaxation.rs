//! Branch and cut on the linear relaxation (Land and Doig, 1960; Crowder, Johnson and Padberg, 1983). It
//! suits large coefficients, where a core says little.
//!
//! Floating point only proposes. A node is closed, and a variable fixed, by a bound that `program` has
//! worked out in whole numbers. Rows enter the tableau when its solution breaks them.

mod covers;
mod fixing;
mod program;
mod simplex;
mod tree;

use fixing::Fixing;
use program::Program;
use simplex::{Ending, Simplex};
use tree::{Node, Tree};

use super::incumbent::Incumbent;
use super::rows::{Row, Rows};
use crate::cnf::{Lit, Var};
use crate::limits::Stop;
use crate::query::turn::Turn;

/// With more variables, a dense tableau is too slow; with more entries, it takes no further row.
const MAX_VARS: usize = 12_000;
const MAX_ENTRIES: usize = 8_000_000;
/// Tests make these counts tiny, so that small problems reach them.
const PIVOTS_AT_A_TIME: usize = if cfg!(test) { 3 } else { 50 };
/// A node branches after so many goes at its relaxation, finished or not.
const MAX_ATTEMPTS: usize = if cfg!(test) { 8 } else { 400 };
const ROWS_AT_A_TIME: usize = if cfg!(test) { 2 } else { 100 };
/// Errors add up in the tableau, so it starts afresh after so many nodes. It sheds slack rows more often.
const NODES_PER_TABLEAU: u64 = if cfg!(test) { 7 } else { 2000 };
const NODES_PER_SHEDDING: u64 = if cfg!(test) { 3 } else { 20 };
/// Cuts are sought so many times at the root, and once in so many nodes, until there are so many.
const ROOT_CUT_ROUNDS: usize = 50;
const NODES_PER_CUT_ROUND: u64 = if cfg!(test) { 2 } else { 20 };
const MAX_CUTS: usize = if cfg!(test) { 6 } else { 1000 };
/// A value this close to 0 or 1 is whole.
const WHOLE: f64 = 1e-5;
/// Costs are blurred by up to this share of the largest, which keeps the simplex from stalling.
const BLUR: f64 = 1e-8;

enum Step {
    Again,
    Closed,
    Split(Vec<f64>),
}

pub(super) struct Relaxation {
    program: Program,
    fixing: Fixing,
    simplex: Simplex,
    /// The cost that is 1 in the tableau.
    unit: f64,
    is_in_tableau: Vec<bool>,
    /// The rows that are no mere clauses come first in the program, and the cuts last.
    knapsacks: usize,
    cuts: usize,
    tree: Tree,
    node: Node,
    /// How much of the trail all nodes share.
    root_trail: usize,
    nodes: u64,
    next_tableau: u64,
    attempts: usize,
    /// How often cuts may still be sought at this node.
    cut_rounds: usize,
}

fn truth(values: &[f64], lit: Lit) -> f64 {
    if lit.is_positive() { values[lit.var().index()] } else { 1.0 - values[lit.var().index()] }
}

fn scale(row: &Row) -> f64 {
    row.heaviest().max(1) as f64
}

impl Relaxation {
    /// `None` if the problem is too large.
    pub fn new(rows: &Rows) -> Option<Self> {
        let selectors = rows.soft.clauses().filter(|clause| clause.len() != 1).count();
        let program = (rows.vars + selectors <= MAX_VARS).then(|| Program::new(rows))?;
        let mut relaxation = Self {
            fixing: Fixing::new(&program),
            simplex: Simplex::new(Vec::new()),
            unit: program.costs.iter().fold(1, |most, cost| most.max(cost.abs())) as f64,
            is_in_tableau: Vec::new(),
            knapsacks: rows.linear.len(),
            cuts: 0,
            tree: Tree::new(program.costs.len()),
            node: Node::default(),
            root_trail: 0,
            nodes: 0,
            next_tableau: 0,
            attempts: 0,
            cut_rounds: ROOT_CUT_ROUNDS,
            program,
        };
        relaxation.renew_tableau();
        Some(relaxation)
    }

    /// What it has proved by itself, once the root is done.
    pub fn bound(&self) -> Option<u64> {
        (self.nodes > 0).then_some(self.tree.least_bound)
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        while !incumbent.is_optimal() {
            match self.step(incumbent) {
                Step::Again => self.attempts += 1,
                Step::Closed => self.go_on(incumbent),
                Step::Split(values) => self.split(&values, incumbent),
            }
            let ticks =
                std::mem::take(&mut self.simplex.ticks) + std::mem::take(&mut self.fixing.ticks);
            turn.charge(ticks + self.program.costs.len() as u64 + 1)?;
        }
        Ok(())
    }

    fn renew_tableau(&mut self) {
        let mut random = fastrand::Rng::with_seed(self.nodes);
        let blurred = |&cost: &i128| cost as f64 / self.unit + BLUR * random.f64();
        self.simplex = Simplex::new(self.program.costs.iter().map(blurred).collect());
        self.is_in_tableau = vec![false; self.program.rows.len()];
        self.next_tableau = self.nodes + NODES_PER_TABLEAU;
    }

    fn step(&mut self, incumbent: &mut Incumbent<'_>) -> Step {
        if !self.fixing.propagate(&self.program) {
            return Step::Closed;
        }
        self.simplex.set_bounds(&self.fixing.values);
        let blur = BLUR * self.program.costs.len() as f64;
        let allowed = i128::from(incumbent.upper) - 1 - self.program.base;
        let cutoff = (allowed as f64 + WHOLE) / self.unit + blur;
        let ending = self.simplex.solve(cutoff, PIVOTS_AT_A_TIME);
        let unscaled = |multiples: Vec<(usize, f64)>, unit: f64| -> Vec<_> {
            multiples
                .into_iter()
                .map(|(row, multiple)| (row, multiple * unit / scale(&self.program.rows[row])))
                .collect()
        };
        if let Ending::Infeasible(ray) = &ending
            && self.program.refutes(&unscaled(ray.clone(), 1.0), &self.fixing.values)
        {
            return Step::Closed;
        }
        let duals = unscaled(self.simplex.duals(), self.unit);
        self.simplex.ticks +=
            duals.iter().map(|dual| self.program.rows[dual.0].terms.len() as u64).sum::<u64>();
        let trail = self.fixing.trail.len();
        if !self.apply_bound(&duals, incumbent) {
            return Step::Closed;
        }
        let values = self.simplex.values();
        let goes_on = self.attempts < MAX_ATTEMPTS
            && match ending {
                Ending::OutOfPivots => true,
                Ending::Optimal => self.add_broken_rows(&values) || self.add_cuts(&values),
                Ending::CutOff | Ending::Infeasible(_) => false,
            };
        if goes_on || self.fixing.trail.len() > trail { Step::Again } else { Step::Split(values) }
    }

    /// Takes the exact bound that the `duals` give, and fixes what it forces. False if it closes the node.
    fn apply_bound(&mut self, duals: &[(usize, f64)], incumbent: &mut Incumbent<'_>) -> bool {
        let Some(bound) = self.program.bound(duals, &self.fixing.values) else { return true };
        self.node.bound = self.node.bound.max(bound.cost());
        if self.node.bound >= incumbent.upper {
            return false;
        }
        for var in (0..self.program.costs.len()).map(Var::new) {
            if self.fixing.values[var.index()].is_none()
                && let Some(lit) = bound.forced(var, incumbent.upper)
            {
                self.fixing.assign(lit);
            }
        }
        if self.nodes == 0 {
            self.tree.least_bound = self.node.bound;
            incumbent.raise(self.node.bound);
        }
        true
    }

    /// Gives whether it has added any.
    fn add_cuts(&mut self, values: &[f64]) -> bool {
        if self.cut_rounds == 0 || self.cuts >= MAX_CUTS {
            return false;
        }
        self.cut_rounds -= 1;
        let knapsacks = &self.program.rows[..self.knapsacks];
        self.simplex.ticks += knapsacks.iter().map(|row| 8 * row.terms.len() as u64).sum::<u64>();
        let cuts: Vec<_> =
            knapsacks.iter().filter_map(|row| covers::separate(row, values)).collect();
        self.cuts += cuts.len();
        self.program.rows.extend(cuts);
        self.is_in_tableau.resize(self.program.rows.len(), false);
        self.add_broken_rows(values)
    }

    /// Gives whether it has added any.
    fn add_broken_rows(&mut self, values: &[f64]) -> bool {
        let mut broken = Vec::new();
        for (index, row) in
            self.program.rows.iter().enumerate().filter(|(index, _)| !self.is_in_tableau[*index])
        {
            let sum: f64 =
                row.terms.iter().map(|&(weight, lit)| weight as f64 * truth(values, lit)).sum();
            let lack = row.bound as f64 - sum;
            self.simplex.ticks += 1 + row.terms.len() as u64 / 4;
            if lack > WHOLE && lack > WHOLE * scale(row) {
                broken.push((lack / scale(row), index));
            }
        }
        broken.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        broken.truncate(if self.simplex.entries() < MAX_ENTRIES { ROWS_AT_A_TIME } else { 0 });
        for &(_, index) in &broken {
            let (row, mut coefficients) = (&self.program.rows[index], vec![0.0; values.len()]);
            let (scale, mut bounds) = (scale(row), [row.bound as f64, 1.0]);
            for &(weight, lit) in &row.terms {
                let weight = weight as f64;
                coefficients[lit.var().index()] =
                    if lit.is_positive() { weight } else { -weight } / scale;
                // The upper bound is more than any sum, so that it never binds.
                if lit.is_positive() { bounds[1] += weight } else { bounds[0] -= weight }
            }
            self.simplex.add_row(
                index,
                &coefficients,
                [bounds[0] / scale, bounds[1] / scale + 1.0],
            );
            self.is_in_tableau[index] = true;
        }
        !broken.is_empty()
    }

    fn split(&mut self, values: &[f64], incumbent: &mut Incumbent<'_>) {
        let fixed = &self.fixing.values;
        let open = || (0..values.len()).filter(|&index| fixed[index].is_none());
        let is_whole = |index: &usize| values[*index].min(1.0 - values[*index]) < WHOLE;
        if open().all(|index| is_whole(&index)) {
            let rounded: Vec<_> = fixed
                .iter()
                .zip(values)
                .map(|(fixed, &value)| fixed.unwrap_or(value > 0.5))
                .collect();
            let before = incumbent.upper;
            if self.program.rows.iter().all(|row| row.holds(&rounded))
                && incumbent.offer_values(&rounded) < before
            {
                return;
            }
        }
        // Where rounding errors have left a node with whole values open, any variable will do.
        let merits = open()
            .filter(|index| !is_whole(index))
            .map(|index| (self.tree.merit(Var::new(index), values[index]), index));
        let best =
            merits.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).or_else(|| open().next());
        let Some(index) = best else { return self.go_on(incumbent) };
        if self.nodes == 0 {
            self.root_trail = self.fixing.trail.len();
        }
        let child = |lit: Lit| Node {
            lits: [&self.fixing.trail[self.root_trail..], &[lit]].concat(),
            bound: self.node.bound,
            objective: self.simplex.objective,
            distance: 1.0 - truth(values, lit),
        };
        let nearer = Var::new(index).lit(values[index] > 0.5);
        let (first, second) = (child(nearer), child(!nearer));
        self.tree.near.push(second);
        self.enter(first);
    }

    /// Goes to the next node that is open. With none, nothing beats the incumbent.
    fn go_on(&mut self, incumbent: &mut Incumbent<'_>) {
        let Some(node) = self.tree.next(incumbent.upper) else { return incumbent.raise(u64::MAX) };
        incumbent.raise(self.tree.least_bound);
        self.enter(node);
    }

    fn enter(&mut self, node: Node) {
        self.tree.observe(&self.node, self.simplex.objective);
        self.fixing.switch(self.root_trail, &node.lits);
        (self.node, self.nodes, self.attempts) = (node, self.nodes + 1, 0);
        self.cut_rounds = self.nodes.is_multiple_of(NODES_PER_CUT_ROUND).into();
        if self.nodes >= self.next_tableau {
            self.renew_tableau();
        } else if self.nodes.is_multiple_of(NODES_PER_SHEDDING) {
            self.simplex
                .drop_slack_rows()
                .into_iter()
                .for_each(|row| self.is_in_tableau[row] = false);
        }
    }
}
