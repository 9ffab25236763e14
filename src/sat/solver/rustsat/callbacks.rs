//! rustsat's two traits with callbacks. Those may borrow and need not be `Send`, so a [`Solver`], which
//! has no lifetime and is `Send`, cannot hold them itself.

use std::ops::{Deref, DerefMut};

use rustsat::solvers::{ControlSignal, Learn, Solve, SolveIncremental, SolverResult, Terminate};
use rustsat::types::{self, Cl, Clause, TernaryVal};

use super::{Solver, theirs};
use crate::cnf::Lit;
use crate::sat::observe::Observer;

/// A [`Solver`] that also has rustsat's [`Terminate`] and [`Learn`]. The callbacks are used by calls
/// through [`Solve`] and [`SolveIncremental`]; for all else it dereferences to the solver.
#[derive(Default)]
pub struct CallbackSolver<'term, 'learn> {
    solver: Solver,
    callbacks: Callbacks<'term, 'learn>,
}

#[derive(Default)]
struct Callbacks<'term, 'learn> {
    terminator: Option<Box<dyn FnMut() -> ControlSignal + 'term>>,
    learner: Option<Box<dyn FnMut(Clause) + 'learn>>,
    longest_learned: usize,
}

impl Observer for Callbacks<'_, '_> {
    fn longest_learned(&self) -> usize {
        self.longest_learned
    }

    fn learned(&mut self, clause: &[Lit]) {
        if let Some(learner) = &mut self.learner {
            learner(clause.iter().copied().map(theirs).collect());
        }
    }

    fn wants_stop(&mut self) -> bool {
        self.terminator.as_mut().is_some_and(|asks| asks() == ControlSignal::Terminate)
    }
}

impl<'term> Terminate<'term> for CallbackSolver<'term, '_> {
    fn attach_terminator<CB: FnMut() -> ControlSignal + 'term>(&mut self, cb: CB) {
        self.callbacks.terminator = Some(Box::new(cb));
    }

    fn detach_terminator(&mut self) {
        self.callbacks.terminator = None;
    }
}

impl<'learn> Learn<'learn> for CallbackSolver<'_, 'learn> {
    fn attach_learner<CB: FnMut(Clause) + 'learn>(&mut self, cb: CB, max_len: usize) {
        self.callbacks.learner = Some(Box::new(cb));
        self.callbacks.longest_learned = max_len;
    }

    fn detach_learner(&mut self) {
        self.callbacks.learner = None;
        self.callbacks.longest_learned = 0;
    }
}

impl Solve for CallbackSolver<'_, '_> {
    fn signature(&self) -> &'static str {
        self.solver.signature()
    }

    fn reserve(&mut self, max_var: types::Var) -> anyhow::Result<()> {
        self.solver.reserve(max_var)
    }

    fn solve(&mut self) -> anyhow::Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: types::Lit) -> anyhow::Result<TernaryVal> {
        self.solver.lit_val(lit)
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> anyhow::Result<()> {
        self.solver.add_clause_ref(clause)
    }
}

impl SolveIncremental for CallbackSolver<'_, '_> {
    fn solve_assumps(&mut self, assumps: &[types::Lit]) -> anyhow::Result<SolverResult> {
        self.solver.solve_for_rustsat(assumps, Some(&mut self.callbacks))
    }

    fn core(&mut self) -> anyhow::Result<Vec<types::Lit>> {
        self.solver.core()
    }
}

impl<C> Extend<C> for CallbackSolver<'_, '_>
where
    Solver: Extend<C>,
{
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        self.solver.extend(clauses);
    }
}

impl From<Solver> for CallbackSolver<'_, '_> {
    fn from(solver: Solver) -> Self {
        Self { solver, callbacks: Callbacks::default() }
    }
}

impl Deref for CallbackSolver<'_, '_> {
    type Target = Solver;

    fn deref(&self) -> &Solver {
        &self.solver
    }
}

impl DerefMut for CallbackSolver<'_, '_> {
    fn deref_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }
}

impl std::fmt::Debug for CallbackSolver<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CallbackSolver").field("solver", &self.solver).finish_non_exhaustive()
    }
}
