//! Writes proof steps over a dense copy's variables and new ones.

use crate::cnf::{Lit, Var};
use crate::sat::cdcl::ProofLog;

pub(super) struct Prover<'a> {
    log: &'a mut ProofLog,
    users: &'a [Var],
    /// The user's numbers of the first new variable, and of the next.
    first_fresh: usize,
    next_fresh: &'a mut usize,
}

impl<'a> Prover<'a> {
    pub fn new(log: &'a mut ProofLog, users: &'a [Var], next_fresh: &'a mut usize) -> Self {
        Self { log, users, first_fresh: *next_fresh, next_fresh }
    }

    pub fn fresh(&mut self) -> Lit {
        *self.next_fresh += 1;
        Var::new(self.users.len() + *self.next_fresh - 1 - self.first_fresh).positive()
    }

    fn export(&self, clause: &[Lit]) -> impl Iterator<Item = Lit> + use<> {
        let user = |lit: &Lit| {
            let fresh = || Var::new(self.first_fresh + lit.var().index() - self.users.len());
            self.users.get(lit.var().index()).copied().unwrap_or_else(fresh).lit(lit.is_positive())
        };
        clause.iter().map(user).collect::<Vec<_>>().into_iter()
    }

    /// A definition has its new variable first.
    pub fn add(&mut self, clause: &[Lit]) {
        let lits = self.export(clause);
        self.log.add(lits);
    }

    pub fn delete(&mut self, clause: &[Lit]) {
        let lits = self.export(clause);
        self.log.delete(lits);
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
