//! The incremental solver.
//!
//! A call may take a microsecond, so it runs on the caller's thread, and the search itself looks for signals.
//! But to take in millions of new clauses is one long step, so a call that has to runs beside that thread.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, TryLockError};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use pyo3::prelude::*;
use rustsat::solvers::Propagate;

use super::arguments::{Arguments, unsuited};
use super::errors::{UsageError, exception};
use super::literals::{extract_cnf, extract_lit, extract_lits, numbers};
use super::work::{POLL, beside, pending_signal, without_panic};
use crate::cnf::{ClauseSink, Cnf, Lit, Var};
use crate::command::Error;
use crate::encode::{Linear, Relation};
use crate::limits::{Interrupt, Limits};
use crate::logic::{Form, Logic};
use crate::sat::{self, Answer};

/// To take in so many takes a few hundredths of a second.
const MANY_CLAUSES: usize = 50_000;

#[pyclass(frozen, module = "clausal._native")]
pub(super) struct Solver {
    state: Arc<Mutex<State>>,
    interrupt: Interrupt,
    is_winding_up: AtomicBool,
}

#[derive(Default)]
struct State {
    solver: sat::Solver,
    /// That of the last call to `solve`, until something is added.
    answer: Option<Answer>,
    clause_count: usize,
    /// How many of them there were at the last call.
    solved_count: usize,
    names: IndexMap<String, Var>,
    /// The variables that encodings have taken, in order. A user who named one would change its meaning.
    helpers: Vec<Range<usize>>,
}

impl State {
    fn admit(&self, lits: &[Lit]) -> Result<(), Error> {
        let is_helper = |lit: &&Lit| {
            let at = self.helpers.partition_point(|range| range.end <= lit.var().index());
            self.helpers.get(at).is_some_and(|range| range.contains(&lit.var().index()))
        };
        match lits.iter().take_while(|_| !self.helpers.is_empty()).find(is_helper) {
            Some(lit) => Err(unsuited(format!(
                "the variable of {lit} is a helper of an earlier constraint; take variables from new_var"
            ))),
            None => Ok(()),
        }
    }

    fn add(&mut self, cnf: &Cnf) {
        self.solver.add_cnf(cnf);
        (self.answer, self.clause_count) = (None, self.clause_count + cnf.len());
    }

    /// For clauses whose variables above the solver's are helpers.
    fn add_encoding(&mut self, cnf: &Cnf) {
        let taken = self.solver.var_count()..cnf.var_count();
        self.helpers.extend(Some(taken).filter(|taken| !taken.is_empty()));
        self.add(cnf);
    }

    fn has_many_new_clauses(&self) -> bool {
        self.clause_count - self.solved_count > MANY_CLAUSES
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        self.admit(assumptions)?;
        self.solved_count = self.clause_count;
        let answer = *self.answer.insert(self.solver.solve_within(assumptions, limits));
        let unwritten = |error| Error::System(format!("cannot write the proof: {error}"));
        self.solver.flush_proof().map(|()| answer).map_err(unwritten)
    }

    fn new_var(&mut self) -> Result<Var, Error> {
        let has_room = self.solver.var_count() < Var::LIMIT;
        has_room
            .then(|| self.solver.new_var())
            .ok_or_else(|| unsuited("there are no more variables"))
    }

    fn variable(&mut self, name: &str) -> Result<Var, Error> {
        if !self.names.contains_key(name) {
            let var = self.new_var()?;
            self.names.insert(name.to_owned(), var);
        }
        Ok(self.names[name])
    }

    /// An empty formula whose new variables come after the solver's.
    fn blank(&self) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve_vars(self.solver.var_count());
        cnf
    }

    fn add_formula(&mut self, args: &Arguments) -> Result<(), Error> {
        let logic = Logic::new();
        let encoding = super::logic::read(&logic, args.get("formula")?)?
            .tseitin(Form::Polarity)
            .map_err(unsuited)?;
        let mut renamed = vec![None; encoding.cnf().var_count()];
        for (var, name) in encoding.variables() {
            renamed[var.index()] = Some(self.variable(&name)?);
        }
        let mut cnf = self.blank();
        let renamed: Vec<_> =
            renamed.into_iter().map(|var| var.unwrap_or_else(|| cnf.new_var())).collect();
        for clause in encoding.cnf().clauses() {
            let lits = clause.iter().map(|lit| renamed[lit.var().index()].lit(lit.is_positive()));
            cnf.add_clause(&lits.collect::<Vec<_>>());
        }
        self.add_encoding(&cnf);
        Ok(())
    }
}

/// Limits that also end at a signal, whose exception is then put in `raised`.
fn heeding_signals(limits: Limits, raised: &Arc<OnceLock<PyErr>>) -> Limits {
    let (raised, last_look) = (Arc::clone(raised), Mutex::new(Instant::now()));
    limits.watch(move || {
        if let Ok(mut last) = last_look.try_lock()
            && last.elapsed() >= POLL
        {
            if let Some(signal) = pending_signal() {
                _ = raised.set(signal);
            }
            *last = Instant::now();
        }
        raised.get().is_some()
    })
}

fn spoilt<T>(_: T) -> Error {
    Error::Internal("an earlier fault has spoilt this solver".into())
}

impl Solver {
    /// It waits only for a call that Ctrl-C has left behind. Any other may need the interpreter's lock, which
    /// the caller has.
    fn state(&self) -> Result<MutexGuard<'_, State>, Error> {
        if self.is_winding_up.swap(false, Ordering::Relaxed) {
            return self.state.lock().map_err(spoilt);
        }
        self.state.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                unsuited("the solver is busy; meanwhile it takes only interrupt()")
            }
            TryLockError::Poisoned(poison) => spoilt(poison),
        })
    }

    fn with<T>(&self, work: impl FnOnce(&mut State) -> Result<T, Error>) -> PyResult<T> {
        without_panic(|| work(&mut *self.state()?)).map_err(exception)
    }

    fn solve_beside(
        &self,
        py: Python<'_>,
        assumptions: Vec<Lit>,
        limits: Limits,
    ) -> PyResult<Answer> {
        let (state, signalled) = (Arc::clone(&self.state), Interrupt::new());
        let seen = signalled.clone();
        let limits = limits.watch(move || seen.is_raised());
        let work = move || state.lock().map_err(spoilt)?.solve(&assumptions, &limits);
        beside(py, &signalled, work)
            .inspect_err(|_| self.is_winding_up.store(true, Ordering::Relaxed))?
            .map_err(exception)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new(arguments: &str) -> PyResult<Self> {
        let make = |args: Arguments| {
            let (options, notation) =
                (args.options()?.seed(args.or("seed", 0)?), super::clauses::notation(&args)?);
            Ok(match args.create("proof")? {
                Some(file) => sat::Solver::with_proof(options, file, notation),
                None => sat::Solver::with_options(options),
            })
        };
        let solver = Arguments::parse(arguments).and_then(make).map_err(exception)?;
        let state = Arc::new(Mutex::new(State { solver, ..State::default() }));
        Ok(Self { state, interrupt: Interrupt::new(), is_winding_up: AtomicBool::new(false) })
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let lits = extract_lits(clause)?;
        self.with(|state| {
            state.admit(&lits)?;
            state.solver.add_clause(&lits);
            (state.answer, state.clause_count) = (None, state.clause_count + 1);
            Ok(())
        })
    }

    /// All of them, or none.
    fn add_clauses(&self, clauses: &Bound<'_, PyAny>) -> PyResult<()> {
        let cnf = extract_cnf(clauses)?;
        self.with(|state| {
            cnf.clauses().try_for_each(|clause| state.admit(clause)).map(|()| state.add(&cnf))
        })
    }

    fn add_linear(
        &self,
        lits: &Bound<'_, PyAny>,
        weights: Vec<i64>,
        relation: &str,
        bound: i64,
    ) -> PyResult<()> {
        let lits = extract_lits(lits)?;
        let relation = match relation {
            "<=" => Relation::AtMost,
            ">=" => Relation::AtLeast,
            "==" => Relation::Exactly,
            _ => return Err(UsageError::new_err("the relation is <=, >= or ==")),
        };
        self.with(|state| {
            state.admit(&lits)?;
            let linear =
                Linear::new(weights.into_iter().zip(lits.iter().copied()), relation, bound)
                    .map_err(unsuited)?;
            lits.iter().for_each(|lit| state.solver.reserve_vars(lit.var().index() + 1));
            let mut cnf = state.blank();
            linear.encode(&mut cnf);
            state.add_encoding(&cnf);
            Ok(())
        })
    }

    fn add_formula(&self, py: Python<'_>, arguments: &str) -> PyResult<()> {
        py.detach(|| self.with(|state| state.add_formula(&Arguments::parse(arguments)?)))
    }

    fn new_var(&self) -> PyResult<i32> {
        self.with(|state| Ok(state.new_var()?.positive().to_dimacs()))
    }

    fn variable(&self, name: &str) -> PyResult<i32> {
        self.with(|state| Ok(state.variable(name)?.positive().to_dimacs()))
    }

    fn names(&self) -> PyResult<Vec<(String, i32)>> {
        self.with(|state| {
            Ok(state
                .names
                .iter()
                .map(|(name, var)| (name.clone(), var.positive().to_dimacs()))
                .collect())
        })
    }

    fn prefer(&self, lits: &Bound<'_, PyAny>) -> PyResult<()> {
        let lits = extract_lits(lits)?;
        self.with(|state| {
            state.admit(&lits).map(|()| lits.iter().for_each(|&lit| state.solver.prefer(lit)))
        })
    }

    /// Gives whether there is a model, or else why that is unknown. The budgets are of conflicts, decisions
    /// and propagations.
    fn solve(
        &self,
        assumptions: &Bound<'_, PyAny>,
        seconds: Option<f64>,
        bytes: Option<usize>,
        budgets: [Option<u64>; 3],
        is_interruptible: bool,
    ) -> PyResult<(Option<bool>, Option<String>)> {
        let (py, assumptions, raised) =
            (assumptions.py(), extract_lits(assumptions)?, Arc::default());
        let time = seconds.map(Duration::try_from_secs_f64).transpose();
        let time =
            time.map_err(|_| UsageError::new_err("time_limit: expected a number of seconds"))?;
        let mut limits = bytes
            .into_iter()
            .fold(time.into_iter().fold(Limits::none(), Limits::time), Limits::memory);
        for (budget, limit) in
            budgets.into_iter().zip([Limits::conflicts, Limits::decisions, Limits::propagations])
        {
            limits = budget.into_iter().fold(limits, limit);
        }
        if is_interruptible {
            limits = limits.interrupt(&self.interrupt);
        }
        let answer = if self.with(|state| Ok(state.has_many_new_clauses()))? {
            self.solve_beside(py, assumptions, limits)?
        } else {
            let limits = heeding_signals(limits, &raised);
            py.detach(|| self.with(|state| state.solve(&assumptions, &limits)))?
        };
        match (raised.get(), answer) {
            (Some(signal), _) => Err(signal.clone_ref(py)),
            (None, Answer::Unknown(stop)) => Ok((None, Some(stop.to_string()))),
            (None, answer) => Ok((Some(answer == Answer::Sat), None)),
        }
    }

    /// Gives whether there is no conflict, and the literals that become true.
    fn propagate(
        &self,
        assumptions: &Bound<'_, PyAny>,
        saves_phases: bool,
    ) -> PyResult<(bool, Vec<i32>)> {
        let lits = extract_lits(assumptions)?;
        self.with(|state| {
            state.admit(&lits)?;
            let lits: Vec<_> = numbers(lits)
                .into_iter()
                .filter_map(|own| rustsat::types::Lit::from_ipasir(own).ok())
                .collect();
            state.answer = None;
            let result = state.solver.propagate(&lits, saves_phases).map_err(unsuited)?;
            Ok((!result.conflict, result.propagated.iter().map(|lit| lit.to_ipasir()).collect()))
        })
    }

    fn value(&self, lit: &Bound<'_, PyAny>) -> PyResult<Option<bool>> {
        let lit = extract_lit(lit)?;
        self.with(|state| Ok(state.answer.and_then(|_| state.solver.value(lit))))
    }

    /// With every variable up to the highest, so that the literal of `v` is at `v - 1`.
    fn model(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| {
            let vars = (0..state.solver.var_count()).map(Var::new);
            let model = state.solver.model().filter(|_| state.answer == Some(Answer::Sat));
            Ok(model.map(|model| numbers(vars.map(|var| var.lit(model.is_true(var.positive()))))))
        })
    }

    fn core(&self) -> PyResult<Option<Vec<i32>>> {
        self.with(|state| {
            let failed = state.solver.failed_assumptions().iter().copied();
            Ok((state.answer == Some(Answer::Unsat)).then(|| numbers(failed)))
        })
    }

    fn var_count(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.solver.var_count()))
    }

    fn clause_count(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.clause_count))
    }

    fn statistics(&self) -> PyResult<Vec<(&'static str, u64)>> {
        self.with(|state| Ok(state.solver.statistics().entries().collect()))
    }

    /// It stays raised until it is cleared.
    fn interrupt(&self, is_raised: bool) {
        if is_raised { self.interrupt.raise() } else { self.interrupt.clear() }
    }
}
