//! Truth values for some of the variables.

use super::{Cnf, Lit, Var, VarMap};

/// Truth values for any set of variables. Collect literals to make them true.
#[derive(Clone, Default)]
pub struct Assignment(VarMap<bool>);

impl Assignment {
    /// The assignment that gives no variable a value.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `lit` true, whatever value its variable had.
    pub fn assign(&mut self, lit: Lit) {
        self.0.insert(lit.var(), lit.is_positive());
    }

    /// The value of `var`, if it has one.
    #[must_use]
    pub fn value(&self, var: Var) -> Option<bool> {
        self.0.get(var)
    }

    /// Whether `lit` is true. A variable without a value makes neither of its literals true.
    #[must_use]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit.var()) == Some(lit.is_positive())
    }

    /// Whether some literal of `clause` is true.
    #[must_use]
    pub fn satisfies_clause(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.is_true(lit))
    }

    /// Whether every clause of `cnf` has a true literal.
    #[must_use]
    pub fn satisfies(&self, cnf: &Cnf) -> bool {
        cnf.clauses().all(|clause| self.satisfies_clause(clause))
    }

    /// The number of variables with a value.
    #[must_use]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no variable has a value.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The true literals, by rising variable.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.0.iter().map(|(var, value)| var.lit(value))
    }
}

impl FromIterator<Lit> for Assignment {
    fn from_iter<I: IntoIterator<Item = Lit>>(lits: I) -> Self {
        let mut assignment = Self::new();
        for lit in lits {
            assignment.assign(lit);
        }
        assignment
    }
}

impl PartialEq for Assignment {
    fn eq(&self, other: &Self) -> bool {
        self.lits().eq(other.lits())
    }
}

impl Eq for Assignment {}

impl std::fmt::Debug for Assignment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.lits()).finish()
    }
}
