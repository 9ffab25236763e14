//! The incremental solver as its users see it.

#[cfg(feature = "rustsat")]
mod rustsat;
mod team;

use std::io::{self, Write};
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

#[cfg(feature = "rustsat")]
pub use self::rustsat::CallbackSolver;
use super::cdcl::{Formula, Local, Promise};
use super::driver::Driver;
use super::observe::Observer;
use super::{Answer, Options, Statistics};
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, PackedCnf, Var, vars_spanned};
use crate::limits::{Limits, Stop};
use crate::proof::{Notation, Objection, StepWriter};

/// An incremental CDCL solver with inprocessing.
///
/// Add clauses and solve, in any order and as often as needed: what was learned carries over. Any
/// variable may be used at any time, without declaring or freezing it.
///
/// ```
/// use clausal::cnf::Lit;
/// use clausal::sat::{Answer, Solver};
///
/// let [a, b] = [1, 2].map(Lit::from_dimacs);
/// let mut solver = Solver::new();
/// solver.add_clause(&[a, b]);
/// assert_eq!(solver.solve_assuming(&[!a]), Answer::Sat);
/// assert_eq!(solver.value(b), Some(true));
///
/// solver.add_clause(&[!b]);
/// assert_eq!(solver.solve_assuming(&[!a]), Answer::Unsat);
/// assert_eq!(solver.failed_assumptions(), [!a]);
/// ```
///
/// A clone goes on independently from the same state, but writes no proof.
#[derive(Clone, Default)]
pub struct Solver {
    pub(super) driver: Box<Driver>,
    /// Clauses and preferences wait here for the next call, which takes them in bulk.
    pending: PackedCnf,
    preferences: Vec<(Var, Option<bool>)>,
    var_count: usize,
    answer: Option<Answer>,
    /// The values of removed variables cost time, so they are found only if asked for.
    model: OnceLock<Assignment>,
    #[cfg(feature = "rustsat")]
    ledger: self::rustsat::Ledger,
    #[cfg(feature = "cadical")]
    recording: super::record::Recording,
}

impl Solver {
    /// A solver with no clauses and the default options.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// A solver with no clauses.
    #[must_use]
    pub fn with_options(options: Options) -> Self {
        Self { driver: Box::new(Driver::new(options)), ..Self::default() }
    }

    /// A solver that writes a DRAT proof to `out`. Call [`flush_proof`](Self::flush_proof) last.
    ///
    /// The proof refers to all clauses ever added. After [`Answer::Unsat`] it refutes them, with
    /// that call's assumptions as unit clauses if there were any.
    #[must_use]
    pub fn with_proof(
        options: Options,
        out: impl Write + Send + 'static,
        notation: Notation,
    ) -> Self {
        let mut solver = Self::with_options(options);
        solver.formula_mut().proof().writer = Some(StepWriter::new(Box::new(out), notation));
        solver
    }

    /// Adds the disjunction of `clause`. It may be empty, or repeat a variable.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        #[cfg(feature = "cadical")]
        self.recording.0.push(super::record::Call::Add(clause.to_vec()));
        self.pending.push(clause);
        self.var_count = self.var_count.max(self.pending.var_count());
        #[cfg(feature = "rustsat")]
        self.ledger.count_clause(clause.len());
    }

    /// Adds every clause of `cnf`.
    pub fn add_cnf(&mut self, cnf: &Cnf) {
        self.reserve_vars(cnf.var_count());
        cnf.clauses().for_each(|clause| self.add_clause(clause));
    }

    /// Makes every decision on the variable of `lit` make it true. Propagation may still not.
    pub fn prefer(&mut self, lit: Lit) {
        self.reserve_vars(lit.var().index() + 1);
        self.preferences.push((lit.var(), Some(lit.is_positive())));
    }

    /// Undoes [`prefer`](Self::prefer).
    pub fn clear_preference(&mut self, var: Var) {
        self.preferences.push((var, None));
    }

    /// Decides the clauses, however long that takes.
    pub fn solve(&mut self) -> Answer {
        self.solve_assuming(&[])
    }

    /// Decides the clauses with the `assumptions` true, for this call only.
    pub fn solve_assuming(&mut self, assumptions: &[Lit]) -> Answer {
        self.solve_within(assumptions, &Limits::none())
    }

    /// [`solve_assuming`](Self::solve_assuming) within limits. After [`Answer::Unknown`], another
    /// call resumes the work.
    pub fn solve_within(&mut self, assumptions: &[Lit], limits: &Limits) -> Answer {
        self.call(assumptions, limits, None)
    }

    /// [`solve_within`](Self::solve_within), telling `observer` how it goes.
    pub fn solve_observed(
        &mut self,
        assumptions: &[Lit],
        limits: &Limits,
        observer: &mut dyn Observer,
    ) -> Answer {
        self.call(assumptions, limits, Some(observer))
    }

    /// Whether `lit` is true in the model, if the last call found one. A variable that the solver
    /// has never seen is false.
    #[must_use]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        if self.answer != Some(Answer::Sat) {
            return None;
        }
        match self.formula().direct_value(lit.var()) {
            Some(value) => Some(value == lit.is_positive()),
            None => self.model().map(|model| model.is_true(lit)),
        }
    }

    /// The model, if the last call found one: a value for each variable that the solver has seen.
    #[must_use]
    pub fn model(&self) -> Option<&Assignment> {
        (self.answer == Some(Answer::Sat))
            .then(|| self.model.get_or_init(|| self.formula().model()))
    }

    /// After [`Answer::Unsat`], some of the assumptions that together contradict the clauses; not
    /// always the fewest. It is empty if the clauses were refuted without any.
    #[must_use]
    pub fn failed_assumptions(&self) -> &[Lit] {
        self.driver.core.failed_assumptions()
    }

    /// The number of the highest variable in a clause, assumption or reservation so far.
    #[must_use]
    pub fn var_count(&self) -> usize {
        self.var_count
    }

    /// What the solver has done so far.
    #[must_use]
    pub fn statistics(&self) -> &Statistics {
        &self.formula().stats
    }

    /// The formula as simplification has left it: satisfiable exactly if the added clauses are.
    /// Its models need not be theirs, since variables may have been eliminated.
    #[must_use]
    pub fn simplified(&mut self) -> Cnf {
        self.take_pending(&[]);
        self.formula().simplified()
    }

    /// Simplifies without searching. The result is equivalent to `cnf` with some variables quantified away,
    /// none of them `kept`; its units are in no other clause.
    pub(crate) fn project(
        cnf: &Cnf,
        kept: &[Var],
        options: Options,
        limits: &Limits,
    ) -> Result<Cnf, Stop> {
        let mut solver = Self::with_options(options);
        solver.add_cnf(cnf);
        solver.reserve_vars(kept.iter().max().map_or(0, |var| var.index() + 1));
        let var_count = solver.var_count;
        solver.formula_mut().set_user_vars(var_count);
        solver.take_pending(&kept.iter().map(|var| var.positive()).collect::<Vec<_>>());
        solver.driver.simplify(&limits.clone().ticks(u64::MAX))?;
        Ok(solver.formula().simplified())
    }

    /// Writes out the proof so far.
    ///
    /// # Errors
    /// If any write has failed. Solving is not affected, but the proof is incomplete.
    pub fn flush_proof(&mut self) -> io::Result<()> {
        self.formula_mut().proof().flush()
    }

    pub(crate) fn call(
        &mut self,
        assumptions: &[Lit],
        limits: &Limits,
        observer: Option<&mut dyn Observer>,
    ) -> Answer {
        if limits.confirmations().is_some() {
            self.keep_checker();
        }
        self.reserve_vars(vars_spanned(assumptions));
        self.forget_answer();
        let var_count = self.var_count;
        self.formula_mut().set_user_vars(var_count);
        self.take_pending(assumptions);
        let answer = match self.driver.solve(assumptions, limits, observer) {
            Answer::Unsat => self.confirm(assumptions, limits),
            answer => answer,
        };
        #[cfg(feature = "cadical")]
        self.recording.0.extend(
            answer.decided().map(|has| super::record::Call::Solve(assumptions.to_vec(), has)),
        );
        self.answer = Some(answer);
        #[cfg(feature = "rustsat")]
        self.ledger.count_answer(answer);
        answer
    }

    /// Shows the proof checker every clause and step, as [`Limits::verifying`] needs. The engine must
    /// not have taken a clause yet.
    pub(crate) fn keep_checker(&mut self) {
        let formula = self.formula_mut();
        if formula.proof().checker.is_none() {
            let is_fresh = formula.names().statuses().next().is_none() && !formula.is_refuted();
            assert!(is_fresh, "the checker would miss the earlier steps");
            formula.proof().checker = Some(Box::default());
        }
    }

    /// The answer, after the engine has found no model: that, unless a check is wanted and cut short.
    fn confirm(&mut self, assumptions: &[Lit], limits: &Limits) -> Answer {
        let Some(confirmations) = limits.confirmations() else { return Answer::Unsat };
        let failed = self.failed_assumptions().to_vec();
        let assumed: FxHashSet<_> = assumptions.iter().collect();
        assert!(failed.iter().all(|lit| assumed.contains(lit)), "a failed literal was not assumed");
        let checker = self.formula_mut().proof().checker.as_mut().expect("the call has set it up");
        match checker.confirm(&failed, limits) {
            Ok(()) => confirmations.add_one(),
            Err(Objection::Flaw(flaw)) => panic!("the proof checker rejects a refutation: {flaw}"),
            Err(Objection::Stopped(stop)) => {
                self.driver.core.forget_failure();
                return Answer::Unknown(stop);
            }
        }
        Answer::Unsat
    }

    /// Asks a local question, of a solver with [plain](Options::plain) options and without a proof.
    /// After a model, only the variables of its scope have values.
    pub(crate) fn solve_locally(&mut self, question: Local<'_>, limits: &Limits) -> Answer {
        let named = [question.assumptions, question.clause.unwrap_or_default()];
        named.iter().for_each(|lits| self.reserve_vars(vars_spanned(lits)));
        self.forget_answer();
        let var_count = self.var_count;
        self.formula_mut().set_user_vars(var_count);
        named.iter().for_each(|lits| self.take_pending(lits));
        *self.answer.insert(self.driver.core.solve_locally(question, limits))
    }

    /// The literals that propagation derives from `lit`; `None` if it finds a conflict.
    pub(crate) fn consequences(&mut self, lit: Lit) -> Option<Vec<Lit>> {
        let (mut implied, has_conflict) = self.propagate_assumptions(&[lit], false);
        implied.retain(|&other| other != lit);
        (!has_conflict).then_some(implied)
    }

    /// What the `assumptions` add to the fixed literals by propagation, and whether it finds a conflict.
    fn propagate_assumptions(
        &mut self,
        assumptions: &[Lit],
        saves_phases: bool,
    ) -> (Vec<Lit>, bool) {
        self.reserve_vars(vars_spanned(assumptions));
        self.forget_answer();
        self.take_pending(assumptions);
        self.driver.core.propagate_assumptions(assumptions, saves_phases)
    }

    /// After a model, whether the assumption `lit` followed from those before it by propagation.
    pub(crate) fn was_implied(&self, lit: Lit) -> bool {
        self.driver.core.was_implied(lit)
    }

    /// Adds clauses without copying them first.
    pub(crate) fn add_packed(&mut self, clauses: &PackedCnf) {
        self.forget_answer();
        self.reserve_vars(clauses.var_count());
        self.driver.import(clauses, &[]);
    }

    /// Keeps clauses as they are written while they are added, for the sake of a trace.
    pub(crate) fn keep_verbatim(&mut self) {
        self.formula_mut().keep_verbatim();
    }

    /// Promises that the next call is the last, which saves memory and shortens proof checking.
    pub(crate) fn promise_last_call(&mut self) {
        self.driver.promise(Promise::LastCall);
    }

    /// Promises that no later call has a variable above those used or reserved before the next. A proof
    /// can then define variables there, as counting and Gaussian elimination need.
    pub(crate) fn promise_no_new_vars(&mut self) {
        self.driver.promise(Promise::NoNewVars);
    }

    /// After a call has failed under assumptions, adds the clause that forbids the failed ones, as
    /// a lemma of the proof.
    pub(crate) fn learn_failure(&mut self) {
        let clause: Vec<_> = self.failed_assumptions().iter().map(|&lit| !lit).collect();
        if !clause.is_empty() && !clause.iter().any(|&lit| clause.contains(&!lit)) {
            self.formula_mut().proof().add(clause.iter().copied());
            self.add_clause(&clause);
        }
    }

    /// Ends the proof of a call that failed under assumptions, for checkers that want an end.
    pub(crate) fn conclude_proof(&mut self) {
        if !self.formula().is_refuted() {
            self.formula_mut().proof().add([]);
        }
    }

    pub(super) fn formula(&self) -> &Formula {
        &self.driver.core.formula
    }

    pub(super) fn formula_mut(&mut self) -> &mut Formula {
        &mut self.driver.core.formula
    }

    fn answer(&self) -> Option<Answer> {
        self.answer.filter(|_| self.pending.is_empty())
    }

    pub(super) fn forget_answer(&mut self) {
        self.answer = None;
        self.model.take();
    }

    fn take_pending(&mut self, assumptions: &[Lit]) {
        if !self.pending.is_empty() || !self.preferences.is_empty() {
            self.forget_answer();
        }
        self.driver.import(&self.pending, assumptions);
        self.pending.clear();
        if !self.preferences.is_empty() {
            let wanted: Vec<_> = self.preferences.iter().map(|(var, _)| var.positive()).collect();
            self.driver.import(&self.pending, &wanted);
            self.preferences.drain(..).for_each(|(var, value)| self.driver.core.prefer(var, value));
        }
    }
}

impl ClauseSink for Solver {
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

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Solver");
        fields.field("var_count", &self.var_count).field("answer", &self.answer);
        fields.finish_non_exhaustive()
    }
}
