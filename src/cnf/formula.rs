//! A formula in conjunctive normal form, and the trait of all that takes clauses.

use super::{Lit, Var};

/// Anything that clauses can be added to: a formula, or a solver.
pub trait ClauseSink {
    /// Adds the disjunction of `clause`. It may be empty, or repeat a variable.
    fn add_clause(&mut self, clause: &[Lit]);

    /// A variable above all that this sink has seen or handed out.
    fn new_var(&mut self) -> Var;

    /// Keeps the first `count` variables from being handed out by [`new_var`](Self::new_var).
    fn reserve_vars(&mut self, count: usize);
}

/// A conjunction of clauses, kept as they were given.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Cnf {
    lits: Vec<Lit>,
    ends: Vec<usize>,
    var_count: usize,
}

impl Cnf {
    /// The formula with no clauses, which is true.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the disjunction of `clause`.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.var_count = self.var_count.max(vars_spanned(clause));
        self.lits.extend_from_slice(clause);
        self.ends.push(self.lits.len());
    }

    /// The number of clauses.
    #[must_use]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no clauses.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The DIMACS number of the highest variable that is used or reserved.
    #[must_use]
    pub fn var_count(&self) -> usize {
        self.var_count
    }

    /// The clauses, in the order they were added.
    #[must_use]
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[Lit]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| &self[index])
    }
}

/// The DIMACS number of the highest variable among `lits`.
pub(super) fn vars_spanned(lits: &[Lit]) -> usize {
    lits.iter().max().map_or(0, |lit| lit.var().index() + 1)
}

impl std::ops::Index<usize> for Cnf {
    type Output = [Lit];

    fn index(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.lits[start..self.ends[index]]
    }
}

impl ClauseSink for Cnf {
    fn add_clause(&mut self, clause: &[Lit]) {
        Self::add_clause(self, clause);
    }

    fn new_var(&mut self) -> Var {
        self.var_count += 1;
        Var::new(self.var_count - 1)
    }

    fn reserve_vars(&mut self, count: usize) {
        self.var_count = self.var_count.max(count);
    }
}

impl<C: AsRef<[Lit]>> FromIterator<C> for Cnf {
    fn from_iter<I: IntoIterator<Item = C>>(clauses: I) -> Self {
        let mut cnf = Self::new();
        for clause in clauses {
            cnf.add_clause(clause.as_ref());
        }
        cnf
    }
}

impl std::fmt::Debug for Cnf {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.clauses()).finish()
    }
}
