//! Puts questions about formulas to the solver, and gives the answers in the formulas' names.
//!
//! Validity, equivalence and entailment are all the lack of a model: of `!f`, of `f ^ g`, and of the
//! premises with the negated conclusion.

use super::tseitin::encode_each;
use super::{Encoding, Form, Formula, Logic, Valuation};
use crate::cnf::Var;
use crate::limits::{Limits, Stop};
use crate::query::{self, Core, Count};
use crate::sat::{Options, Solver};

impl Encoding<'_> {
    fn solver(&self, seed: u64) -> Solver {
        let mut solver = Solver::with_options(Options::default().seed(seed));
        solver.add_cnf(&self.cnf);
        solver
    }

    fn vars(&self) -> Vec<Var> {
        (0..self.variables().len()).map(Var::new).collect()
    }
}

impl Formula<'_> {
    /// Values that make the formula true, checked by evaluating it; `None` if there are none.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn model(self, limits: &Limits) -> Result<Option<Valuation>, Stop> {
        self.model_seeded(0, limits)
    }

    pub(crate) fn model_seeded(
        self,
        seed: u64,
        limits: &Limits,
    ) -> Result<Option<Valuation>, Stop> {
        let encoding = self.encode(self.id, Form::Polarity);
        let mut solver = encoding.solver(seed);
        solver.promise_last_call();
        solver.solve_within(&[], limits).decided()?;
        Ok(solver.model().map(|model| self.checked(encoding.decode(model))))
    }

    /// Shows `visit` each model, for as long as it returns true.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn for_each_model(
        self,
        limits: &Limits,
        mut visit: impl FnMut(Valuation) -> bool,
    ) -> Result<(), Stop> {
        let encoding = self.encode(self.id, Form::Polarity);
        for model in query::models(&mut encoding.solver(0), encoding.vars(), limits) {
            if !visit(self.checked(encoding.decode(&model?))) {
                break;
            }
        }
        Ok(())
    }

    /// The number of its models, over its own variables.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn count_models(self, limits: &Limits) -> Result<Count, Stop> {
        if let Ok(full) = self.tseitin(Form::Full) {
            return query::count(&full.cnf, limits);
        }
        let encoding = self.encode(self.id, Form::Polarity);
        query::count_projected(&encoding.cnf, &encoding.vars(), limits)
    }

    /// The values that all its models agree on; `None` if it has none.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn backbone(self, limits: &Limits) -> Result<Option<Valuation>, Stop> {
        let encoding = self.encode(self.id, Form::Polarity);
        let names: Vec<_> = encoding.variables().map(|(_, name)| name).collect();
        let lits = query::backbone(&encoding.solver(0), encoding.vars(), limits)?;
        let named = |lit: crate::cnf::Lit| (names[lit.var().index()].clone(), lit.is_positive());
        Ok(lits.map(|lits| Valuation::new(lits.into_iter().map(named).collect())))
    }

    fn checked(self, model: Valuation) -> Valuation {
        assert!(self.evaluate(|name| model.get(name) == Some(true)), "a model is wrong");
        model
    }
}

impl Logic {
    /// The indices of a minimal set of `formulas` that has no model; `None` if all together have one.
    ///
    /// # Errors
    /// If a limit is reached before that is known.
    pub fn minimal_core<'a>(
        &'a self,
        formulas: impl IntoIterator<Item = Formula<'a>>,
        limits: &Limits,
    ) -> Result<Option<Core<usize>>, Stop> {
        let (encoding, selectors) = encode_each(self, &self.ids(formulas));
        let core = query::minimal_assumptions(&mut encoding.solver(0), &selectors, limits)?;
        let index = |lit| selectors.partition_point(|&other| other < lit);
        Ok(core.map(|core| Core {
            members: core.members.into_iter().map(index).collect(),
            stopped: core.stopped,
        }))
    }
}
