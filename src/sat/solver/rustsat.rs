//! The solver behind the traits of the `rustsat` crate.
//!
//! The inherent [`Solver::solve`] and [`Solver::add_clause`] shadow the trait's methods of the same
//! names; generic code is not affected, and other code can write `Solve::solve(&mut solver)`.

mod callbacks;

use std::time::{Duration, Instant};

pub use callbacks::CallbackSolver;
use rustc_hash::FxHashSet;
use rustsat::solvers::{
    self, FreezeVar, GetInternalStats, LimitConflicts, LimitDecisions, LimitPropagations, PhaseLit,
    Propagate, PropagateResult, Solve, SolveIncremental, SolveStats, SolverResult, SolverState,
    SolverStats, StateError,
};
use rustsat::types::{self, Cl, Clause, TernaryVal};

use super::Solver;
use crate::cnf::{ClauseSink, Lit, PackedCnf, Var};
use crate::limits::{Interrupt, Limits, Stop};
use crate::sat::Answer;
use crate::sat::observe::Observer;

/// What the traits ask a solver to remember.
#[derive(Clone, Default)]
pub(super) struct Ledger {
    sat: usize,
    unsat: usize,
    unknown: usize,
    clauses: usize,
    lits: usize,
    time: Duration,
    conflict_limit: Option<u32>,
    decision_limit: Option<u32>,
    propagation_limit: Option<u32>,
    frozen: FxHashSet<Var>,
    interrupt: OwnInterrupt,
}

/// A clone of a solver must not stop when the original is interrupted.
#[derive(Default)]
struct OwnInterrupt(Interrupt);

impl Clone for OwnInterrupt {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Ledger {
    pub(super) fn count_clause(&mut self, len: usize) {
        self.clauses += 1;
        self.lits += len;
    }

    pub(super) fn count_answer(&mut self, answer: Answer) {
        match answer {
            Answer::Sat => self.sat += 1,
            Answer::Unsat => self.unsat += 1,
            Answer::Unknown(_) => self.unknown += 1,
        }
    }

    fn limits(&self) -> Limits {
        let budget = |limit: Option<u32>| limit.map_or(u64::MAX, u64::from);
        Limits::none()
            .interrupt(&self.interrupt.0)
            .conflicts(budget(self.conflict_limit))
            .decisions(budget(self.decision_limit))
            .propagations(budget(self.propagation_limit))
    }
}

fn ours(lit: types::Lit) -> anyhow::Result<Lit> {
    anyhow::ensure!(lit.vidx() < Var::LIMIT, "the variable of {lit} is out of range");
    Ok(Var::new(lit.vidx()).lit(lit.is_pos()))
}

fn theirs(lit: Lit) -> types::Lit {
    types::Lit::new(lit.var().index() as u32, !lit.is_positive())
}

fn all_ours<'a>(lits: impl IntoIterator<Item = &'a types::Lit>) -> anyhow::Result<Vec<Lit>> {
    lits.into_iter().map(|&lit| ours(lit)).collect()
}

impl Solver {
    fn solve_for_rustsat(
        &mut self,
        assumps: &[types::Lit],
        observer: Option<&mut dyn Observer>,
    ) -> anyhow::Result<SolverResult> {
        let start = Instant::now();
        let answer = self.call(&all_ours(assumps)?, &self.ledger.limits(), observer);
        self.ledger.time += start.elapsed();
        if answer == Answer::Unknown(Stop::Interrupted) {
            self.ledger.interrupt.0.clear();
        }
        Ok(match answer {
            Answer::Sat => SolverResult::Sat,
            Answer::Unsat => SolverResult::Unsat,
            Answer::Unknown(_) => SolverResult::Interrupted,
        })
    }

    fn require(&self, required_state: SolverState) -> Result<(), StateError> {
        let actual_state = match self.answer() {
            None => SolverState::Input,
            Some(Answer::Sat) => SolverState::Sat,
            Some(Answer::Unsat) => SolverState::Unsat,
            Some(Answer::Unknown(_)) => SolverState::Unknown,
        };
        (actual_state == required_state)
            .then_some(())
            .ok_or(StateError { required_state, actual_state })
    }
}

impl Solve for Solver {
    fn signature(&self) -> &'static str {
        concat!("clausal ", env!("CARGO_PKG_VERSION"))
    }

    fn reserve(&mut self, max_var: types::Var) -> anyhow::Result<()> {
        self.reserve_vars(ours(max_var.pos_lit())?.var().index() + 1);
        Ok(())
    }

    fn solve(&mut self) -> anyhow::Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: types::Lit) -> anyhow::Result<TernaryVal> {
        self.require(SolverState::Sat)?;
        Ok(self.value(ours(lit)?).map_or(TernaryVal::DontCare, TernaryVal::from))
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> anyhow::Result<()> {
        Self::add_clause(self, &all_ours(clause.as_ref())?);
        Ok(())
    }
}

impl SolveIncremental for Solver {
    fn solve_assumps(&mut self, assumps: &[types::Lit]) -> anyhow::Result<SolverResult> {
        self.solve_for_rustsat(assumps, None)
    }

    /// As rustsat wants it: the failed assumptions, negated.
    fn core(&mut self) -> anyhow::Result<Vec<types::Lit>> {
        self.require(SolverState::Unsat)?;
        Ok(self.failed_assumptions().iter().map(|&lit| theirs(!lit)).collect())
    }
}

/// The solving time is the wall time of the calls made through these traits.
impl SolveStats for Solver {
    fn stats(&self) -> SolverStats {
        let ledger = &self.ledger;
        SolverStats {
            n_sat: ledger.sat,
            n_unsat: ledger.unsat,
            n_terminated: ledger.unknown,
            n_clauses: ledger.clauses,
            max_var: self.var_count().checked_sub(1).map(|index| types::Var::new(index as u32)),
            avg_clause_len: ledger.lits as f32 / ledger.clauses.max(1) as f32,
            cpu_solve_time: ledger.time,
        }
    }
}

/// An interrupt stops one call made through these traits: the running one, or else the next.
impl solvers::Interrupt for Solver {
    type Interrupter = Interrupt;

    fn interrupter(&mut self) -> Interrupt {
        self.ledger.interrupt.0.clone()
    }
}

impl solvers::InterruptSolver for Interrupt {
    fn interrupt(&self) {
        self.raise();
    }
}

impl PhaseLit for Solver {
    fn phase_lit(&mut self, lit: types::Lit) -> anyhow::Result<()> {
        ours(lit).map(|lit| self.prefer(lit))
    }

    fn unphase_var(&mut self, var: types::Var) -> anyhow::Result<()> {
        ours(var.pos_lit()).map(|lit| self.clear_preference(lit.var()))
    }
}

impl LimitConflicts for Solver {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> anyhow::Result<()> {
        self.ledger.conflict_limit = limit;
        Ok(())
    }
}

impl LimitDecisions for Solver {
    fn limit_decisions(&mut self, limit: Option<u32>) -> anyhow::Result<()> {
        self.ledger.decision_limit = limit;
        Ok(())
    }
}

impl LimitPropagations for Solver {
    fn limit_propagations(&mut self, limit: Option<u32>) -> anyhow::Result<()> {
        self.ledger.propagation_limit = limit;
        Ok(())
    }
}

impl GetInternalStats for Solver {
    fn propagations(&self) -> usize {
        self.statistics().propagations as usize
    }

    fn decisions(&self) -> usize {
        self.statistics().decisions as usize
    }

    fn conflicts(&self) -> usize {
        self.statistics().conflicts as usize
    }
}

/// Freezing is never needed for a right answer. It saves bringing a variable back, and ends the last
/// call's model. The solver also freezes a variable that is assumed or has come back, until it is melted.
impl FreezeVar for Solver {
    fn freeze_var(&mut self, var: types::Var) -> anyhow::Result<()> {
        let lit = ours(var.pos_lit())?;
        self.ledger.frozen.insert(lit.var());
        self.reserve_vars(lit.var().index() + 1);
        self.forget_answer();
        self.driver.import(&PackedCnf::default(), &[lit]);
        Ok(())
    }

    fn melt_var(&mut self, var: types::Var) -> anyhow::Result<()> {
        let var = ours(var.pos_lit())?.var();
        self.ledger.frozen.remove(&var);
        self.formula_mut().melt(var);
        Ok(())
    }

    /// Whether [`freeze_var`](FreezeVar::freeze_var) has frozen it.
    fn is_frozen(&mut self, var: types::Var) -> anyhow::Result<bool> {
        Ok(self.ledger.frozen.contains(&ours(var.pos_lit())?.var()))
    }
}

/// The literals include the assumptions, and leave out those that hold without them. Learned clauses
/// take part, and a variable that has been eliminated does not: freeze those that matter.
impl Propagate for Solver {
    fn propagate(
        &mut self,
        assumps: &[types::Lit],
        phase_saving: bool,
    ) -> anyhow::Result<PropagateResult> {
        let (lits, conflict) = self.propagate_assumptions(&all_ours(assumps)?, phase_saving);
        Ok(PropagateResult { propagated: lits.into_iter().map(theirs).collect(), conflict })
    }
}

impl<'a> Extend<&'a Clause> for Solver {
    fn extend<I: IntoIterator<Item = &'a Clause>>(&mut self, clauses: I) {
        for clause in clauses {
            self.add_clause_ref(clause).expect("every variable is below `Var::LIMIT`");
        }
    }
}

impl Extend<Clause> for Solver {
    fn extend<I: IntoIterator<Item = Clause>>(&mut self, clauses: I) {
        clauses.into_iter().for_each(|clause| self.extend([&clause]));
    }
}
