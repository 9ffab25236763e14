//! Finds variables whose values follow from those of others, by Padoa's method: a variable is defined by
//! a set if no two models agree on the set and differ on it.

use std::cmp::Reverse;

use super::instance::{Instance, Role};
use crate::cnf::{Lit, Var};
use crate::limits::{Limits, Stop};
use crate::query::turn::Turn;
use crate::sat::{Options, Solver};

/// The conflicts allowed to one question.
const CONFLICTS: u64 = 500;
/// A unit clause costs the solver its trail, so settled assumptions become units this many at a time.
const BATCH: usize = 32;

/// Two copies of the formula, and for each variable a switch that makes its copies equal.
pub(super) struct Definitions<'a> {
    instance: &'a Instance,
    solver: Solver,
    /// Switches that are on for good, and not yet units.
    settled: Vec<Lit>,
}

impl<'a> Definitions<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let solver = Solver::with_options(Options::default().plain());
        let mut definitions = Self { instance, solver, settled: Vec::new() };
        definitions.solver.add_cnf(&instance.cnf);
        for clause in instance.cnf.clauses() {
            let twin: Vec<_> = clause.iter().map(|&lit| definitions.twin(lit)).collect();
            definitions.solver.add_clause(&twin);
        }
        for lit in instance.all_vars().flat_map(|var| [var.positive(), var.negative()]) {
            let clause = [!definitions.switch(lit.var()), !lit, definitions.twin(lit)];
            definitions.solver.add_clause(&clause);
        }
        definitions
    }

    fn twin(&self, lit: Lit) -> Lit {
        Var::new(self.instance.vars.len() + lit.var().index()).lit(lit.is_positive())
    }

    fn switch(&self, var: Var) -> Lit {
        Var::new(2 * self.instance.vars.len() + var.index()).positive()
    }

    fn settle(&mut self, var: Var) {
        self.settled.push(self.switch(var));
        if self.settled.len() == BATCH {
            self.settled.drain(..).for_each(|switch| self.solver.add_clause(&[switch]));
        }
    }

    /// Whether it is found to be defined by the settled variables and those whose `switches` are given.
    fn is_defined(&mut self, var: Var, switches: &[Lit], turn: &mut Turn) -> Result<bool, Stop> {
        let assumptions =
            [switches, &self.settled, &[var.positive(), self.twin(var.negative())]].concat();
        Ok(turn.attempt(&mut self.solver, &assumptions, CONFLICTS)? == Some(false))
    }

    /// Counted variables that are all defined by the other shown ones. Those in few clauses are tried
    /// first, as they are the easiest to eliminate.
    pub fn among_shown(mut self, ticks: u64, limits: &Limits) -> Result<Vec<Var>, Stop> {
        let instance = self.instance;
        let mut occurrences = vec![0; instance.vars.len()];
        instance.cnf.clauses().flatten().for_each(|lit| occurrences[lit.var().index()] += 1);
        let mut untried = Vec::new();
        for var in instance.all_vars() {
            match instance.role(var) {
                Role::Hidden => {}
                Role::Counted => untried.push(var),
                Role::Weighted(_) => self.settle(var),
            }
        }
        untried.sort_by_key(|var| Reverse(occurrences[var.index()]));
        let mut switches: Vec<_> = untried.iter().map(|&var| self.switch(var)).collect();
        let mut defined = Vec::new();
        Turn::endless(limits).share(ticks, |turn| {
            while let Some(var) = untried.pop() {
                switches.pop();
                if self.is_defined(var, &switches, turn)? {
                    defined.push(var);
                } else {
                    self.settle(var);
                }
            }
            Ok(())
        })?;
        Ok(defined)
    }

    /// Hidden variables that are defined by the shown ones.
    pub fn among_hidden(mut self, ticks: u64, limits: &Limits) -> Result<Vec<Var>, Stop> {
        let instance = self.instance;
        let (mut hidden, shown): (Vec<_>, Vec<_>) =
            instance.all_vars().rev().partition(|&var| *instance.role(var) == Role::Hidden);
        shown.into_iter().for_each(|var| self.settle(var));
        let mut defined = Vec::new();
        Turn::endless(limits).share(ticks, |turn| {
            while let Some(var) = hidden.pop() {
                if self.is_defined(var, &[], turn)? {
                    defined.push(var);
                    self.settle(var);
                } else {
                    // Two models may show that of many at once.
                    let value = |lit: Lit| self.solver.value(lit);
                    hidden.retain(|var| value(var.positive()) == value(self.twin(var.positive())));
                }
            }
            Ok(())
        })?;
        Ok(defined)
    }
}
