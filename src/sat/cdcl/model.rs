//! Reads the engine's state back in the user's variables: a model, or the formula as it now stands.

use super::{Formula, VarStatus};
use crate::cnf::{self, Assignment, ClauseSink, Cnf};

impl Formula {
    /// With a full trail, the value of a variable; `None` if it was removed.
    #[inline]
    pub fn direct_value(&self, user: cnf::Var) -> Option<bool> {
        match self.names.status(user) {
            Some(VarStatus::Active(var)) => Some(self.trail.is_true(var.positive())),
            Some(VarStatus::Fixed(value)) => Some(value),
            Some(VarStatus::Removed(_)) => None,
            None => Some(false),
        }
    }

    /// With a full trail, a value for every variable seen.
    pub fn model(&self) -> Assignment {
        let lit = |(user, _): (cnf::Var, _)| user.lit(self.direct_value(user) == Some(true));
        let mut model = self.names.statuses().map(lit).collect();
        self.extension.extend(&mut model);
        if self.names.first_unused > self.names.user_vars {
            let is_users = |lit: &cnf::Lit| lit.var().index() < self.names.user_vars;
            model = model.lits().take_while(is_users).collect();
        }
        model
    }

    /// The root units and irredundant clauses: satisfiable exactly if the user's clauses are.
    pub fn simplified(&self) -> Cnf {
        let mut cnf = Cnf::new();
        if self.is_refuted {
            cnf.add_clause(&[]);
            return cnf;
        }
        for (user, status) in self.names.statuses() {
            cnf.reserve_vars(user.index() + 1);
            if let VarStatus::Fixed(value) = status {
                cnf.add_clause(&[user.lit(value)]);
            }
        }
        let mut add = |lits: &[_]| cnf.add_clause(&self.names.export(lits).collect::<Vec<_>>());
        self.trail.lits()[..self.trail.len_at(0)].chunks(1).for_each(&mut add);
        self.watches.all_binaries().for_each(|lits| add(&lits));
        self.arena.irredundant().for_each(|clause| add(self.arena.lits(clause)));
        cnf
    }
}
