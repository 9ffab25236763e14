//! An optimisation problem as plain data, its evaluator, and its translation to clauses.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::definition::Definition;
use super::rows::{Row, Rows};
use crate::cnf::{Assignment, ClauseSink, Cnf, Dense, Lit, Var, vars_spanned};
use crate::encode::{Linear, TooLarge};

/// Constraints that must hold, and costs to be kept low.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    hard: Cnf,
    linear: Vec<Linear>,
    soft: Cnf,
    weights: Vec<u64>,
    total_weight: u64,
    /// Added to every cost. Negative costs make it negative.
    offset: i128,
    var_count: usize,
    has_objective: bool,
    /// The file asks for a highest value, and the costs are its negation.
    pub(super) is_maximising: bool,
    /// The variables that the file calls otherwise than `xN`, in order.
    pub(super) names: Vec<(Var, String)>,
    /// In order, after all of the file's own variables. Each depends only on those and earlier helpers.
    pub(super) helpers: Vec<(Var, Definition)>,
}

/// A problem's cost over the variables of a clause sink.
pub(super) struct Encoding {
    pub dense: Dense,
    /// Literals on distinct variables, each costing its weight when it is false.
    pub softs: Vec<(u64, Lit)>,
    /// What is paid whatever the values.
    pub fixed: u64,
}

impl Problem {
    /// No constraints and no costs.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a clause that must hold.
    pub fn add_hard(&mut self, clause: &[Lit]) {
        self.reserve_vars(vars_spanned(clause));
        self.hard.add_clause(clause);
    }

    /// Adds a linear constraint that must hold.
    pub fn add_linear(&mut self, constraint: Linear) {
        constraint.lits().for_each(|lit| self.reserve_vars(lit.var().index() + 1));
        self.linear.push(constraint);
    }

    /// Adds a clause that costs `weight` if it is false.
    ///
    /// # Errors
    /// If all weights and costs together would exceed 2^64 - 2. Nothing is added then.
    pub fn add_soft(&mut self, weight: u64, clause: &[Lit]) -> Result<(), TooLarge> {
        let total = self.total_weight.checked_add(weight).filter(|&total| total < u64::MAX);
        self.total_weight = total.ok_or(TooLarge { limit: u64::MAX - 1 })?;
        self.reserve_vars(vars_spanned(clause));
        self.soft.add_clause(clause);
        self.weights.push(weight);
        self.has_objective = true;
        Ok(())
    }

    /// Adds `cost`, which may be negative, if `lit` is true.
    ///
    /// # Errors
    /// As [`add_soft`](Self::add_soft).
    pub fn add_cost(&mut self, cost: i64, lit: Lit) -> Result<(), TooLarge> {
        self.add_soft(cost.unsigned_abs(), &[if cost < 0 { lit } else { !lit }])?;
        self.offset += i128::from(cost.min(0));
        Ok(())
    }

    /// The cost of an assignment; `None` if it breaks a hard constraint.
    #[must_use]
    pub fn cost(&self, model: &Assignment) -> Option<i128> {
        let mut model = Cow::Borrowed(model);
        if !self.helpers.is_empty() {
            self.settle_helpers(model.to_mut());
        }
        let holds =
            model.satisfies(&self.hard) && self.linear.iter().all(|rule| rule.holds(&model));
        holds.then(|| self.offset + i128::from(self.unmet_weight(|lit| model.is_true(lit))))
    }

    /// Whether it was read from a file with `max:`. Its costs are then the objective's negation.
    #[must_use]
    pub fn is_maximising(&self) -> bool {
        self.is_maximising
    }

    /// What the file's objective comes to at this cost.
    #[must_use]
    pub fn objective_value(&self, cost: i128) -> i128 {
        if self.is_maximising { -cost } else { cost }
    }

    /// The variables that an OPB file calls otherwise than `x1`, `x2` and so on, with their names.
    pub fn names(&self) -> impl Iterator<Item = (Var, &str)> {
        self.names.iter().map(|(var, name)| (*var, name.as_str()))
    }

    /// The number of the highest variable that is no helper for a product or a soft constraint.
    pub(crate) fn stated_var_count(&self) -> usize {
        self.helpers.first().map_or(self.var_count, |(helper, _)| helper.index())
    }

    /// Whether a further variable's number could be taken for a name or a helper.
    pub(crate) fn has_unnumbered_vars(&self) -> bool {
        !self.names.is_empty() || !self.helpers.is_empty()
    }

    /// Before it has names or helpers.
    pub(super) fn renamed(self, var_count: usize, rename: impl Fn(Lit) -> Lit + Copy) -> Self {
        let clause = |clause: &[Lit]| clause.iter().copied().map(rename).collect::<Vec<_>>();
        let [hard, soft] = [&self.hard, &self.soft].map(|cnf| cnf.clauses().map(clause).collect());
        let linear = self.linear.iter().map(|constraint| constraint.renamed(rename)).collect();
        Self { hard, linear, soft, var_count, ..self }
    }

    /// Whether it asks for a best solution, and not just any.
    pub(crate) fn has_objective(&self) -> bool {
        self.has_objective
    }

    pub(crate) fn constraint_count(&self) -> usize {
        self.hard.len() + self.linear.len() + self.soft.len()
    }

    pub(super) fn declare_objective(&mut self) {
        self.has_objective = true;
    }

    pub(super) fn offset(&self) -> i128 {
        self.offset
    }

    pub(super) fn unmet_weight(&self, is_true: impl Fn(Lit) -> bool) -> u64 {
        let unmet = self.soft_clauses().filter(|(_, clause)| !clause.iter().any(|&l| is_true(l)));
        unmet.map(|(weight, _)| weight).sum()
    }

    pub(crate) fn soft_clauses(&self) -> impl Iterator<Item = (u64, &[Lit])> {
        self.weights.iter().copied().zip(self.soft.clauses())
    }

    /// The hard constraints as clauses, in the problem's own variables and helpers above them.
    pub(crate) fn hard_clauses(&self) -> Cnf {
        let mut cnf = self.hard.clone();
        cnf.reserve_vars(self.var_count);
        self.linear.iter().for_each(|constraint| constraint.encode(&mut cnf));
        self.helpers
            .iter()
            .for_each(|(var, definition)| definition.encode(var.positive(), &mut cnf));
        cnf
    }

    /// The helper of a soft constraint may be false here although that holds, which only costs more.
    pub(super) fn rows(&self, dense: &Dense) -> Rows {
        let (mut rows, mut lits) = (Rows { vars: dense.len(), ..Rows::default() }, Vec::new());
        let linear = |rule: &Linear| -> Vec<_> {
            let rule = rule.renamed(|lit| dense.inner(lit));
            rule.upper_bounds().filter_map(|(terms, most)| Row::at_most(&terms, most)).collect()
        };
        let mut products = Cnf::new();
        rows.linear.extend(self.linear.iter().flat_map(linear));
        for (var, definition) in &self.helpers {
            match definition {
                Definition::Product(_) => definition.encode(var.positive(), &mut products),
                Definition::Holds(rule) => {
                    let helper = dense.inner(var.positive());
                    rows.linear.extend(linear(rule).into_iter().map(|row| row.only_if(helper)));
                }
            }
        }
        for clause in self.hard.clauses().chain(products.clauses()) {
            if dense.tidy(clause, &mut lits) {
                rows.hard.add_clause(&lits);
            }
        }
        for (weight, clause) in self.soft_clauses() {
            if weight > 0 && dense.tidy(clause, &mut lits) {
                rows.soft.add_clause(&lits);
                rows.weights.push(weight);
            }
        }
        rows
    }

    /// Gives the helpers the values that follow from the other variables'.
    pub(super) fn settle_helpers(&self, model: &mut Assignment) {
        for (helper, definition) in &self.helpers {
            model.assign(helper.lit(definition.value(model)));
        }
    }

    pub(super) fn has_linear(&self) -> bool {
        !self.linear.is_empty()
    }

    pub(super) fn encode(&self, sink: &mut impl ClauseSink) -> Encoding {
        let encoding = self.encode_clauses(sink);
        self.encode_linear(&encoding.dense, sink);
        encoding
    }

    pub(super) fn encode_linear(&self, dense: &Dense, sink: &mut impl ClauseSink) {
        self.linear.iter().for_each(|rule| rule.renamed(|lit| dense.inner(lit)).encode(sink));
    }

    /// All but the hard linear constraints, whose clauses can be many.
    pub(super) fn encode_clauses(&self, sink: &mut impl ClauseSink) -> Encoding {
        let clauses = self.hard.clauses().chain(self.soft.clauses()).flatten().copied();
        let defined = |(var, definition): &(Var, Definition)| {
            [definition.lits(), vec![var.positive()]].concat()
        };
        let lits = clauses.chain(self.linear.iter().flat_map(Linear::lits));
        let dense = Dense::new(lits.chain(self.helpers.iter().flat_map(defined)).map(Lit::var));
        sink.reserve_vars(dense.len());
        let mut lits = Vec::new();
        for clause in self.hard.clauses() {
            if dense.tidy(clause, &mut lits) {
                sink.add_clause(&lits);
            }
        }
        for (var, definition) in &self.helpers {
            definition.renamed(|lit| dense.inner(lit)).encode(dense.inner(var.positive()), sink);
        }

        // What each variable costs when it is true and when it is false.
        let (mut costs, mut fixed) = (BTreeMap::<Var, [u64; 2]>::new(), 0);
        for (weight, clause) in self.soft_clauses() {
            if weight == 0 || !dense.tidy(clause, &mut lits) {
                continue;
            }
            let wanted = match lits[..] {
                [] => {
                    fixed += weight;
                    continue;
                }
                [unit] => unit,
                _ => {
                    let selector = sink.new_var().positive();
                    sink.add_clause(&[&[!selector], &lits[..]].concat());
                    selector
                }
            };
            costs.entry(wanted.var()).or_default()[usize::from(wanted.is_positive())] += weight;
        }
        fixed += costs.values().map(|&[a, b]| a.min(b)).sum::<u64>();
        let net = |(var, [if_true, if_false]): (Var, [u64; 2])| {
            (if_true != if_false).then(|| (if_true.abs_diff(if_false), var.lit(if_true < if_false)))
        };
        Encoding { dense, softs: costs.into_iter().filter_map(net).collect(), fixed }
    }
}

/// Clauses added this way are hard.
impl ClauseSink for Problem {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.add_hard(clause);
    }

    fn var_count(&self) -> usize {
        self.var_count
    }

    fn reserve_vars(&mut self, count: usize) {
        self.var_count = self.var_count.max(count);
    }
}
