//! Lists models by a depth-first walk over assumptions. No clause or variable is added, so memory
//! stays constant and the solver is as usable afterwards as before.

use rustc_hash::FxHashSet;

use crate::cnf::{Assignment, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

/// Each assignment of `vars` that extends to a model, once.
///
/// ```
/// use clausal::cnf::{Lit, Var};
/// use clausal::limits::Limits;
/// use clausal::{query, sat::Solver};
///
/// let mut solver = Solver::new();
/// solver.add_clause(&[1, 2].map(Lit::from_dimacs));
/// assert_eq!(query::models(&mut solver, [0, 1].map(Var::new), &Limits::none()).count(), 3);
/// assert_eq!(query::models(&mut solver, [Var::new(0)], &Limits::none()).count(), 2);
/// ```
pub fn models<'a>(
    solver: &'a mut Solver,
    vars: impl IntoIterator<Item = Var>,
    limits: &Limits,
) -> Models<'a> {
    let mut seen = FxHashSet::default();
    let vars = vars.into_iter().filter(|&var| seen.insert(var)).collect();
    Models { solver, vars, limits: limits.clone(), path: Vec::new(), untried: None }
}

/// The iterator of [`models`]. At a limit it gives the reason, and then ends.
#[derive(Debug)]
#[must_use]
pub struct Models<'a> {
    solver: &'a mut Solver,
    vars: Vec<Var>,
    limits: Limits,
    /// The latest model's values for `vars`.
    path: Vec<Lit>,
    /// The places on the path whose other value is still to be tried; `None` at the start.
    untried: Option<Vec<usize>>,
}

impl Models<'_> {
    /// The whole model that the latest item is part of.
    #[must_use]
    pub fn witness(&self) -> Option<&Assignment> {
        self.solver.model()
    }

    fn holds(&mut self) -> Result<bool, Stop> {
        self.solver.solve_within(&self.path, &self.limits).decided()
    }

    fn advance(&mut self) -> Result<Option<Assignment>, Stop> {
        loop {
            match self.untried.as_mut().map(Vec::pop) {
                None => self.untried = Some(Vec::new()),
                Some(None) => return Ok(None),
                Some(Some(place)) => {
                    self.path.truncate(place + 1);
                    self.path[place] = !self.path[place];
                }
            }
            if self.holds()? {
                break;
            }
        }
        let start = self.path.len();
        let value = |var: &Var| var.lit(self.solver.value(var.positive()) == Some(true));
        self.path.extend(self.vars[start..].iter().map(value));
        // Assuming the whole path shows which values were forced, and so have no other side.
        self.holds()?;
        let free =
            (start..self.path.len()).filter(|&place| !self.solver.was_implied(self.path[place]));
        self.untried.get_or_insert_default().extend(free);
        Ok(Some(self.path.iter().copied().collect()))
    }
}

impl Iterator for Models<'_> {
    type Item = Result<Assignment, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().inspect_err(|_| self.untried = Some(Vec::new())).transpose()
    }
}
