//! The solver behind the traits of the `rustsat` crate.
//!
//! The inherent [`Solver::solve`] and [`Solver::add_clause`] shadow the trait's methods of the same
//! names; generic code is not affected, and other code can write `Solve::solve(&mut solver)`.

use std::time::{Duration, Instant};

use rustsat::solvers::{
    self, LimitConflicts, PhaseLit, Solve, SolveIncremental, SolveStats, SolverResult, SolverState,
    SolverStats, StateError,
};
use rustsat::types::{self, Cl, Clause, TernaryVal};

use super::Solver;
use crate::cnf::{ClauseSink, Lit, Var};
use crate::limits::{Interrupt, Limits, Stop};
use crate::sat::Answer;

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
        *match answer {
            Answer::Sat => &mut self.sat,
            Answer::Unsat => &mut self.unsat,
            Answer::Unknown(_) => &mut self.unknown,
        } += 1;
    }
}

fn ours(lit: types::Lit) -> anyhow::Result<Lit> {
    anyhow::ensure!(lit.vidx() < Var::LIMIT, "the variable of {lit} is out of range");
    Ok(Var::new(lit.vidx()).lit(lit.is_pos()))
}

fn all_ours<'a>(lits: impl IntoIterator<Item = &'a types::Lit>) -> anyhow::Result<Vec<Lit>> {
    lits.into_iter().map(|&lit| ours(lit)).collect()
}

impl Solver {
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
        let limits = Limits::none()
            .interrupt(&self.ledger.interrupt.0)
            .conflicts(self.ledger.conflict_limit.map_or(u64::MAX, u64::from));
        let start = Instant::now();
        let answer = self.solve_within(&all_ours(assumps)?, &limits);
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

    /// As rustsat wants it: the failed assumptions, negated.
    fn core(&mut self) -> anyhow::Result<Vec<types::Lit>> {
        self.require(SolverState::Unsat)?;
        let negated = |lit: &Lit| types::Lit::new(lit.var().index() as u32, lit.is_positive());
        Ok(self.failed_assumptions().iter().map(negated).collect())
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
