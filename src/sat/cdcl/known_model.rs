//! For tests: follows a model through the run, and fails at the first step that loses them all.
//!
//! A proof shows nothing about a satisfiable formula, and a wrong step seldom changes its answer. But
//! every derived clause must hold in every model, so it must hold in this one. The two steps that change
//! the models say so here: fixing a literal by symmetry may lose this one if the oracle finds another,
//! and a new variable must have a value that extends it.

use std::sync::{Arc, Mutex};

use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::limits::Limits;
use crate::sat::classic::Method;
use crate::util::lock;

/// The default follows none.
#[derive(Default)]
pub struct KnownModel(Option<Arc<Mutex<State>>>);

#[derive(Clone)]
struct State {
    /// The user's clauses, the fixed literals and the definitions.
    clauses: Cnf,
    /// `None` if they have none.
    model: Option<Assignment>,
    /// The model may falsify a clause that has come since it was found.
    is_stale: bool,
}

/// A model by another solver.
pub fn oracle(cnf: &Cnf) -> Option<Assignment> {
    Method::Varisat.solve(cnf, &Limits::none()).unwrap().model
}

impl State {
    fn add(&mut self, clause: &[Lit]) {
        self.clauses.add_clause(clause);
        self.is_stale |= self.model.as_ref().is_some_and(|model| !model.satisfies_clause(clause));
    }

    fn model(&mut self) -> Option<&mut Assignment> {
        if std::mem::take(&mut self.is_stale) {
            self.model = oracle(&self.clauses);
        }
        self.model.as_mut()
    }
}

/// A copy of a solver goes its own way.
impl Clone for KnownModel {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|state| Arc::new(Mutex::new(lock(state).clone()))))
    }
}

impl KnownModel {
    /// The oracle replaces `model` whenever a clause of the user's rules it out.
    pub fn starting_from(model: Assignment) -> Self {
        let state = State { clauses: Cnf::new(), model: Some(model), is_stale: false };
        Self(Some(Arc::new(Mutex::new(state))))
    }

    /// For a solver that shares clauses with this one.
    pub fn shared(&self) -> Self {
        Self(self.0.clone())
    }

    pub fn is_followed(&self) -> bool {
        self.0.is_some()
    }

    fn with(&self, work: impl FnOnce(&mut State)) {
        if let Some(state) = &self.0 {
            work(&mut lock(state));
        }
    }

    /// A clause of the user's.
    pub fn add(&self, clause: &[Lit]) {
        self.with(|state| state.add(clause));
    }

    /// A clause that is claimed to be implied.
    pub fn expect(&self, clause: impl IntoIterator<Item = Lit>) {
        self.with(|state| {
            let clause = Vec::from_iter(clause);
            let holds = state.model().is_none_or(|model| model.satisfies_clause(&clause));
            assert!(holds, "the known model falsifies the derived clause {clause:?}");
        });
    }

    /// A literal that is claimed to be true in some model, if there is any.
    pub fn narrow(&self, lit: Lit) {
        self.with(|state| {
            let had_model = state.model().is_some();
            state.add(&[lit]);
            assert_eq!(state.model().is_some(), had_model, "fixing {lit} loses every model");
        });
    }

    /// Clauses that are claimed to leave the new variable a value in every model.
    pub fn define(&self, var: Var, clauses: &Cnf) {
        self.with(|state| {
            if let Some(model) = state.model() {
                let extends = [true, false].into_iter().any(|value| {
                    model.assign(var.lit(value));
                    model.satisfies(clauses)
                });
                assert!(extends, "no value of the new variable {var} extends the known model");
            }
            clauses.clauses().for_each(|clause| state.add(clause));
        });
    }
}
