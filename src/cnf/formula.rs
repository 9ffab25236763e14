//! A formula in conjunctive normal form, and the trait of all that takes clauses.

use super::{Lit, Var};

/// Anything that clauses can be added to: a formula, or a solver.
pub trait ClauseSink {
    /// Adds the disjunction of `clause`. It may be empty, or repeat a variable.
    fn add_clause(&mut self, clause: &[Lit]);

    /// The DIMACS number of the highest variable that is used, reserved or handed out.
    fn var_count(&self) -> usize;

    /// Keeps the first `count` variables from being handed out by [`new_var`](Self::new_var).
    fn reserve_vars(&mut self, count: usize);

    /// A variable above all that this sink has seen or handed out.
    ///
    /// # Panics
    /// If the highest variable there is has been used.
    fn new_var(&mut self) -> Var {
        let var = Var::new(self.var_count());
        self.reserve_vars(var.index() + 1);
        var
    }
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

    /// The literals that occur while their negations do not, sorted.
    #[must_use]
    pub fn pure_literals(&self) -> Vec<Lit> {
        let mut lits = self.lits.clone();
        lits.sort_unstable();
        lits.dedup();
        lits.chunk_by(|a, b| a.var() == b.var())
            .filter(|signs| signs.len() == 1)
            .map(|signs| signs[0])
            .collect()
    }

    /// For each literal's code, the indices of the clauses with it. The variables must be dense.
    pub(crate) fn occurrences(&self) -> Vec<Vec<u32>> {
        let mut lists = vec![Vec::new(); 2 * self.var_count];
        for (index, clause) in (0..).zip(self.clauses()) {
            clause.iter().for_each(|lit| lists[lit.code()].push(index));
        }
        lists
    }
}

/// The DIMACS number of the highest variable among `lits`.
pub(crate) fn vars_spanned(lits: &[Lit]) -> usize {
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

    fn var_count(&self) -> usize {
        self.var_count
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
