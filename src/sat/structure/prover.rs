//! Writes proof steps over a dense copy's variables and new ones.

use crate::cnf::{Lit, Var};
use crate::sat::cdcl::Formula;

pub(super) struct Prover<'a> {
    formula: &'a mut Formula,
    /// The user's number for each variable of the copy, and then for each new one.
    users: &'a [Var],
    defined: Vec<Var>,
}

impl<'a> Prover<'a> {
    pub fn new(formula: &'a mut Formula, users: &'a [Var]) -> Self {
        assert!(formula.can_define_vars(), "a later clause could clash with a definition");
        Self { formula, users, defined: Vec::new() }
    }

    pub fn fresh(&mut self) -> Lit {
        self.defined.push(self.formula.define_var());
        Var::new(self.users.len() + self.defined.len() - 1).positive()
    }

    fn export(&self, clause: &[Lit]) -> Vec<Lit> {
        let user = |lit: &Lit| {
            let index = lit.var().index();
            let var =
                self.users.get(index).unwrap_or_else(|| &self.defined[index - self.users.len()]);
            var.lit(lit.is_positive())
        };
        clause.iter().map(user).collect()
    }

    /// A definition has its new variable first.
    pub fn add(&mut self, clause: &[Lit]) {
        let lits = self.export(clause);
        self.formula.proof().add(lits);
    }

    pub fn delete(&mut self, clause: &[Lit]) {
        let lits = self.export(clause);
        self.formula.proof().delete(lits);
    }

    /// Adds a clause that propagation shows once the `cases` have values.
    pub fn add_by_cases(&mut self, clause: &[Lit], cases: &[Var]) {
        let [first, rest @ ..] = cases else { return self.add(clause) };
        let halves = [true, false].map(|value| [clause, &[first.lit(value)]].concat());
        halves.iter().for_each(|half| self.add_by_cases(half, rest));
        self.add(clause);
        halves.iter().for_each(|half| self.delete(half));
    }
}
