//! The Davis-Putnam-Logemann-Loveland procedure (1962): propagate units, set pure literals, and
//! try both values of a variable. Nothing is learned.
//!
//! When a branch fails, the clause that forbids its decisions follows by propagation, which gives
//! the proof. Pure literals play no part in that: their negations are only in satisfied clauses.

mod tree;

use std::collections::VecDeque;

use tree::Tree;

use super::run::{Run, Values};
use crate::cnf::{Cnf, Lit, Var};
use crate::limits::Stop;
use crate::sat::observe::Event;

/// A clause counts this many times more towards a decision than one that is a literal longer.
const SHORTNESS: f64 = 5.0;

struct Branch {
    lit: Lit,
    is_second: bool,
    /// The length of the trail before it.
    start: usize,
}

struct Dpll<'a, 'r> {
    clauses: &'a Cnf,
    occurrences: &'a [Vec<u32>],
    run: &'a mut Run<'r>,
    values: Vec<Option<bool>>,
    trail: Vec<Lit>,
    branches: Vec<Branch>,
    /// For each clause, how many literals are true, and how many are not false.
    true_counts: Vec<u32>,
    open_counts: Vec<u32>,
    /// For each literal, how many unsatisfied clauses have it.
    demands: Vec<u32>,
    /// Clauses that may be unit or false, and literals that may be pure.
    short: VecDeque<u32>,
    maybe_pure: VecDeque<Lit>,
    tree: Tree,
}

pub(super) fn solve(clauses: &Cnf, run: &mut Run<'_>) -> Result<Values, Stop> {
    let occurrences = clauses.occurrences();
    let open_counts: Vec<_> = clauses.clauses().map(|clause| clause.len() as u32).collect();
    let mut dpll = Dpll {
        clauses,
        occurrences: &occurrences,
        values: vec![None; clauses.var_count()],
        trail: Vec::new(),
        branches: Vec::new(),
        true_counts: vec![0; clauses.len()],
        demands: occurrences.iter().map(|list| list.len() as u32).collect(),
        short: (0..clauses.len() as u32).filter(|&i| open_counts[i as usize] < 2).collect(),
        open_counts,
        maybe_pure: (0..occurrences.len()).map(Lit::from_code).collect(),
        tree: Tree::new(run.wants_picture()),
        run,
    };
    let outcome = dpll.search();
    dpll.run.picture = dpll.tree.finish();
    outcome
}

impl<'a> Dpll<'a, '_> {
    fn search(&mut self) -> Result<Values, Stop> {
        loop {
            let start = self.trail.len();
            let conflict = self.simplify()?;
            let next = if conflict.is_none() { self.choose()? } else { None };
            let decision = self.branches.last().map(|branch| branch.lit);
            let step = tree::Step { decision, forced: &self.trail[start..], conflict, next };
            self.tree.add(self.branches.len(), &step, self.run);
            match (conflict, next) {
                (None, None) => {
                    return Ok(Some(self.values.iter().map(|&v| v == Some(true)).collect()));
                }
                (None, Some(lit)) => self.branch(lit, false),
                (Some(_), _) => match self.backtrack() {
                    Some(lit) => self.branch(!lit, true),
                    None => return Ok(None),
                },
            }
        }
    }

    fn branch(&mut self, lit: Lit, is_second: bool) {
        self.branches.push(Branch { lit, is_second, start: self.trail.len() });
        self.run.stats.decisions += u64::from(!is_second);
        let level = self.branches.len() as u32;
        let event = if is_second { Event::Flip } else { Event::Decide };
        self.run.tell([&[lit]], |[lit]| event(lit[0], level));
        self.assign(lit);
    }

    /// Undoes the failed branches, and gives the latest decision whose other value is untried.
    fn backtrack(&mut self) -> Option<Lit> {
        self.short.clear();
        self.maybe_pure.clear();
        while self.branches.pop_if(|branch| branch.is_second).is_some() {}
        let firsts = self.branches.iter().filter(|branch| !branch.is_second);
        self.run.prove(&firsts.map(|branch| !branch.lit).collect::<Vec<_>>());
        let branch = self.branches.pop()?;
        for lit in self.trail.split_off(branch.start).into_iter().rev() {
            self.unassign(lit);
        }
        Some(branch.lit)
    }

    fn is_free(&self, lit: Lit) -> bool {
        self.values[lit.var().index()].is_none()
    }

    /// Applies the unit and pure-literal rules until neither applies, or a clause is false.
    fn simplify(&mut self) -> Result<Option<&'a [Lit]>, Stop> {
        let clauses = self.clauses;
        while let Some(index) = self.short.pop_front() {
            let clause = &clauses[index as usize];
            self.run.work(clause.len())?;
            if self.true_counts[index as usize] == 0 {
                let Some(&unit) = clause.iter().find(|&&lit| self.is_free(lit)) else {
                    self.run.conflict(clause);
                    return Ok(Some(clause));
                };
                self.run.propagated(unit, clause);
                self.assign(unit);
            }
        }
        while let Some(lit) = self.maybe_pure.pop_front() {
            if self.is_free(lit) && self.demands[lit.code()] > 0 && self.demands[(!lit).code()] == 0
            {
                self.run.stats.pure_literals += 1;
                self.run.tell([&[lit]], |[lit]| Event::Pure(lit[0]));
                self.assign(lit);
            }
        }
        Ok(None)
    }

    /// The heavier literal of the variable with the most weight on both sides, short clauses
    /// weighing most; the lowest variable on a tie. `None` if every clause is satisfied.
    fn choose(&mut self) -> Result<Option<Lit>, Stop> {
        self.run.work(self.clauses.len())?;
        let mut weights = vec![0.0; self.demands.len()];
        for index in (0..self.clauses.len()).filter(|&index| self.true_counts[index] == 0) {
            let weight = SHORTNESS.powi(-self.open_counts[index].min(20).cast_signed());
            self.clauses[index].iter().for_each(|lit| weights[lit.code()] += weight);
        }
        let sides = |var: Var| (weights[var.positive().code()], weights[var.negative().code()]);
        let score = |&var: &Var| sides(var).0 * sides(var).1;
        let vars = (0..self.values.len()).rev().map(Var::new);
        let open = vars.filter(|var| self.is_free(var.positive()) && score(var) > 0.0);
        let best = open.max_by(|a, b| score(a).total_cmp(&score(b)));
        Ok(best.map(|var| var.lit(sides(var).0 >= sides(var).1)))
    }

    fn assign(&mut self, lit: Lit) {
        self.values[lit.var().index()] = Some(lit.is_positive());
        self.trail.push(lit);
        for &index in &self.occurrences[lit.code()] {
            self.true_counts[index as usize] += 1;
            if self.true_counts[index as usize] == 1 {
                for &member in &self.clauses[index as usize] {
                    self.demands[member.code()] -= 1;
                    self.maybe_pure.extend((self.demands[member.code()] == 0).then_some(!member));
                }
            }
        }
        for &index in &self.occurrences[(!lit).code()] {
            self.open_counts[index as usize] -= 1;
            if self.open_counts[index as usize] < 2 && self.true_counts[index as usize] == 0 {
                self.short.push_back(index);
            }
        }
    }

    fn unassign(&mut self, lit: Lit) {
        self.values[lit.var().index()] = None;
        for &index in &self.occurrences[lit.code()] {
            self.true_counts[index as usize] -= 1;
            if self.true_counts[index as usize] == 0 {
                self.clauses[index as usize].iter().for_each(|lit| self.demands[lit.code()] += 1);
            }
        }
        for &index in &self.occurrences[(!lit).code()] {
            self.open_counts[index as usize] += 1;
        }
    }
}
