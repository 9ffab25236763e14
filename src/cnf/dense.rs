//! Renumbers a set of variables from 0, in their order, so that tables can be indexed by them and
//! there is room above them for helper variables.

use super::{Assignment, Lit, Var, VarMap};

#[derive(Clone)]
pub(crate) struct Dense {
    inner: VarMap<Var>,
    outer: Vec<Var>,
}

impl Dense {
    pub(crate) fn new(vars: impl IntoIterator<Item = Var>) -> Self {
        let mut inner = VarMap::default();
        vars.into_iter().for_each(|var| inner.insert(var, var));
        let outer: Vec<_> = inner.iter().map(|(var, _)| var).collect();
        outer.iter().enumerate().for_each(|(index, &var)| inner.insert(var, Var::new(index)));
        Self { inner, outer }
    }

    pub(crate) fn len(&self) -> usize {
        self.outer.len()
    }

    pub(crate) fn get(&self, var: Var) -> Option<Var> {
        self.inner.get(var)
    }

    /// The variable of `lit` must be in the set.
    pub(crate) fn inner(&self, lit: Lit) -> Lit {
        self.get(lit.var()).expect("the variable was renumbered").lit(lit.is_positive())
    }

    pub(crate) fn outer(&self, lit: Lit) -> Lit {
        self.outer[lit.var().index()].lit(lit.is_positive())
    }

    /// Puts `clause` in `lits` renumbered, sorted and without repeats; false for a tautology.
    pub(crate) fn tidy(&self, clause: &[Lit], lits: &mut Vec<Lit>) -> bool {
        lits.clear();
        lits.extend(clause.iter().map(|&lit| self.inner(lit)));
        lits.sort_unstable();
        lits.dedup();
        lits.is_sorted_by(|a, b| a.var() < b.var())
    }

    /// The assignment of the original variables, given the value of each renumbered one.
    pub(crate) fn model(&self, value: impl Fn(Var) -> bool) -> Assignment {
        self.outer.iter().enumerate().map(|(index, var)| var.lit(value(Var::new(index)))).collect()
    }
}
