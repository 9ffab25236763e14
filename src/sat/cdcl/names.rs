//! The map between the user's variables and the engine's.

use super::{Lit, Var, VarTable};
use crate::cnf::{self, VarMap};

/// What has become of one of the user's variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarStatus {
    Active(Var),
    /// True or false at the root, and dropped by a compaction.
    Fixed(bool),
    /// Removed with its clauses, which are this block of the extension.
    Removed(u32),
}

#[derive(Clone, Default)]
pub struct Names {
    statuses: VarMap<VarStatus>,
    users: VarTable<cnf::Var>,
    /// How many variables the user has. The engine's own come after them.
    pub(super) user_vars: usize,
    /// The index of the first number that neither the user nor the engine has taken.
    pub(super) first_unused: usize,
}

impl Names {
    /// `None` for a variable that the engine has never seen.
    #[inline]
    pub fn status(&self, user: cnf::Var) -> Option<VarStatus> {
        self.statuses.get(user)
    }

    pub fn set_status(&mut self, user: cnf::Var, status: VarStatus) {
        self.statuses.insert(user, status);
    }

    /// Every variable seen, in rising order.
    pub fn statuses(&self) -> impl Iterator<Item = (cnf::Var, VarStatus)> {
        self.statuses.iter()
    }

    pub(super) fn active_count(&self) -> usize {
        self.users.len()
    }

    /// Gives the next free variables to `users`.
    pub(super) fn activate(&mut self, users: &[cnf::Var]) {
        let first = self.users.len();
        self.users.grow(first + users.len(), cnf::Var::new(0));
        for (var, &user) in (first..).map(Var::new).zip(users) {
            self.users[var] = user;
            self.statuses.insert(user, VarStatus::Active(var));
        }
    }

    #[inline]
    pub fn user_lit(&self, lit: Lit) -> cnf::Lit {
        self.users[lit.var()].lit(lit.is_positive())
    }

    #[inline]
    pub fn export(&self, lits: &[Lit]) -> impl Iterator<Item = cnf::Lit> {
        lits.iter().map(|&lit| self.user_lit(lit))
    }

    pub(super) fn compact(&mut self, kept: &[Var], units: &[Lit]) {
        for unit in units {
            self.statuses.insert(self.users[unit.var()], VarStatus::Fixed(unit.is_positive()));
        }
        self.users.keep(kept);
        for (index, &user) in self.users.iter().enumerate() {
            self.statuses.insert(user, VarStatus::Active(Var::new(index)));
        }
    }
}
