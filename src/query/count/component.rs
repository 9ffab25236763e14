//! Splits what an assignment leaves of a formula into components, which share no variable.
//!
//! A component is a stretch of the list of variables and one of the list of clauses. Splitting it only
//! reorders its stretches, so the components of all levels together take no more room than the formula.

use super::instance::{Instance, Role};
use super::learner::Learner;
use crate::cnf::{Cnf, Var};

/// Of a variable or clause that is in no component.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Stretch {
    start: u32,
    len: u32,
}

impl Stretch {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }

    fn push<T>(&mut self, list: &mut [T], item: T) {
        list[self.range().end] = item;
        self.len += 1;
    }
}

/// Open variables that open clauses connect.
#[derive(Clone, Copy, Default)]
pub(super) struct Component {
    pub vars: Stretch,
    clauses: Stretch,
    /// The XOR of the random codes of its variables, and of its clauses that have lost a literal. Those
    /// settle the formula, so two formulas have one key with a chance of 2^-128.
    pub key: u128,
    /// Whether any variable is not hidden.
    pub counts: bool,
    /// Whether the phases leave a clause false.
    pub needs_model: bool,
}

/// A clause that is not satisfied.
struct Open {
    clause: u32,
    /// One of its open variables.
    anchor: u32,
    is_shortened: bool,
    is_false_in_phase: bool,
}

pub(super) struct Splitter<'a> {
    instance: &'a Instance,
    vars: Vec<Var>,
    clauses: Vec<u32>,
    var_codes: Vec<u128>,
    clause_codes: Vec<u128>,
    /// By variable: in how many clauses of its component it is.
    pub occurrences: Vec<u32>,
    /// By variable: a union-find forest, and the number of the component.
    parents: Vec<u32>,
    numbers: Vec<u32>,
    open: Vec<Open>,
    joined: Vec<Var>,
}

#[inline]
fn find(parents: &mut [u32], mut var: u32) -> u32 {
    while parents[var as usize] != var {
        let grandparent = parents[parents[var as usize] as usize];
        parents[var as usize] = grandparent;
        var = grandparent;
    }
    var
}

impl<'a> Splitter<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (vars, clauses) = (instance.vars.len(), instance.cnf.len());
        let mut random = fastrand::Rng::with_seed(0);
        let mut codes = |count: usize| (0..count).map(|_| random.u128(..)).collect();
        Self {
            instance,
            vars: instance.all_vars().collect(),
            clauses: (0..clauses as u32).collect(),
            var_codes: codes(vars),
            clause_codes: codes(clauses),
            occurrences: vec![0; vars],
            parents: vec![0; vars],
            numbers: vec![NONE; vars],
            open: Vec::new(),
            joined: Vec::new(),
        }
    }

    /// The whole formula, to be split.
    pub fn whole(&self) -> Component {
        let [vars, clauses] =
            [self.vars.len(), self.clauses.len()].map(|len| Stretch { start: 0, len: len as u32 });
        Component { vars, clauses, ..Component::default() }
    }

    pub fn vars(&self, stretch: Stretch) -> &[Var] {
        &self.vars[stretch.range()]
    }

    /// Appends the components of `whole` to `parts`. Gives its other variables: those that have a value,
    /// and those that are in no open clause.
    pub fn split(
        &mut self,
        whole: &Component,
        learner: &mut Learner,
        parts: &mut Vec<Component>,
    ) -> Stretch {
        learner.state.ticks += u64::from(whole.vars.len + 2 * whole.clauses.len);
        for var in self.vars[whole.vars.range()].iter().map(|var| var.index()) {
            (self.parents[var], self.numbers[var], self.occurrences[var]) = (var as u32, NONE, 0);
        }
        let instance = self.instance;
        let satisfied = self.connect(&instance.cnf, whole.clauses, learner);

        let (first, mut settled) = (parts.len(), Stretch { len: 0, ..whole.vars });
        self.joined.clear();
        for place in whole.vars.range() {
            let var = self.vars[place];
            if self.occurrences[var.index()] == 0 {
                settled.push(&mut self.vars, var);
                continue;
            }
            let root = find(&mut self.parents, var.index() as u32) as usize;
            if self.numbers[root] == NONE {
                self.numbers[root] = parts.len() as u32;
                parts.push(Component::default());
            }
            self.numbers[var.index()] = self.numbers[root];
            let part = &mut parts[self.numbers[root] as usize];
            part.vars.len += 1;
            part.key ^= self.var_codes[var.index()];
            part.counts |= !matches!(instance.role(var), Role::Hidden);
            self.joined.push(var);
        }
        for open in &self.open {
            let part = &mut parts[self.numbers[open.anchor as usize] as usize];
            part.clauses.len += 1;
            part.key ^= if open.is_shortened { self.clause_codes[open.clause as usize] } else { 0 };
            part.needs_model |= open.is_false_in_phase;
        }

        // Now that the lengths are known, each part gets its stretches, and they are filled.
        let mut ends = [settled, satisfied].map(|stretch| stretch.start + stretch.len);
        for part in &mut parts[first..] {
            for (stretch, end) in [&mut part.vars, &mut part.clauses].into_iter().zip(&mut ends) {
                (*stretch, *end) = (Stretch { start: *end, len: 0 }, *end + stretch.len);
            }
        }
        for &var in &self.joined {
            parts[self.numbers[var.index()] as usize].vars.push(&mut self.vars, var);
        }
        for open in &self.open {
            let part = &mut parts[self.numbers[open.anchor as usize] as usize];
            part.clauses.push(&mut self.clauses, open.clause);
        }
        settled
    }

    /// Lists the open clauses and joins their variables. Gives the satisfied ones, which it moves first.
    fn connect(&mut self, cnf: &Cnf, clauses: Stretch, learner: &Learner) -> Stretch {
        let mut satisfied = Stretch { len: 0, ..clauses };
        self.open.clear();
        for place in clauses.range() {
            let clause = self.clauses[place];
            let lits = &cnf[clause as usize];
            if lits.iter().any(|&lit| learner.state.value(lit) == Some(true)) {
                satisfied.push(&mut self.clauses, clause);
                continue;
            }
            let mut open =
                Open { clause, anchor: NONE, is_shortened: false, is_false_in_phase: true };
            for &lit in lits {
                if learner.state.value(lit).is_some() {
                    open.is_shortened = true;
                    continue;
                }
                let var = lit.var().index();
                self.occurrences[var] += 1;
                open.is_false_in_phase &= learner.phases[var] != lit.is_positive();
                let root = find(&mut self.parents, var as u32);
                if open.anchor == NONE {
                    open.anchor = root;
                } else {
                    self.parents[root.max(open.anchor) as usize] = root.min(open.anchor);
                    open.anchor = root.min(open.anchor);
                }
            }
            self.open.push(open);
        }
        satisfied
    }
}
