//! Shares of the work for queries that make many solver calls.

use crate::cnf::Lit;
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

const TICKS_PER_LOOK: u64 = 1 << 16;

/// A number of ticks to spend on solver calls. When they are gone, calls fail with [`Stop::Ticks`].
pub(super) struct Turn {
    limits: Limits,
    left: u64,
    /// It may be more than was granted, since some calls are charged afterwards.
    pub spent: u64,
    /// The ticks charged since the limits were last looked at.
    unwatched: u64,
}

impl Turn {
    pub fn whole(limits: &Limits) -> Self {
        Self {
            limits: limits.clone().conflicts(u64::MAX),
            left: limits.tick_budget(),
            spent: 0,
            unwatched: 0,
        }
    }

    /// One that only a deadline, the memory cap or an interrupt ends.
    pub fn endless(limits: &Limits) -> Self {
        Self::whole(&limits.clone().ticks(u64::MAX).decisions(u64::MAX).propagations(u64::MAX))
    }

    /// Lets `work` spend up to `ticks` of this turn. Its running out is no error.
    pub fn share(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let granted = ticks.min(self.left);
        let mut turn = Self { limits: self.limits.clone(), left: granted, spent: 0, unwatched: 0 };
        let outcome = work(&mut turn);
        self.pay(turn.spent);
        if outcome == Err(Stop::Ticks) && self.left > 0 { Ok(()) } else { outcome }
    }

    /// For work that is no solver's.
    #[inline]
    pub fn charge(&mut self, ticks: u64) -> Result<(), Stop> {
        self.pay(ticks);
        self.unwatched += ticks;
        if self.unwatched >= TICKS_PER_LOOK {
            self.unwatched = 0;
            self.limits.check()?;
        }
        if self.left == 0 { Err(Stop::Ticks) } else { Ok(()) }
    }

    pub fn solve(&mut self, solver: &mut Solver, assumptions: &[Lit]) -> Result<bool, Stop> {
        let left = self.left;
        self.spend(solver, |solver, limits| solver.solve_within(assumptions, &limits.turn(left)))?
            .decided()
    }

    /// `None` if the answer would take more than `conflicts`.
    pub fn attempt(
        &mut self,
        solver: &mut Solver,
        assumptions: &[Lit],
        conflicts: u64,
    ) -> Result<Option<bool>, Stop> {
        let call = |solver: &mut Solver, limits: &Limits| {
            solver.solve_within(assumptions, &limits.clone().conflicts(conflicts))
        };
        match self.spend(solver, call)?.decided() {
            Err(Stop::Conflicts) => Ok(None),
            decided => decided.map(Some),
        }
    }

    /// Runs calls that bound themselves, and charges for them afterwards.
    pub fn spend<T>(
        &mut self,
        solver: &mut Solver,
        work: impl FnOnce(&mut Solver, &Limits) -> T,
    ) -> Result<T, Stop> {
        if self.left == 0 {
            return Err(Stop::Ticks);
        }
        let before = solver.statistics().ticks;
        let result = work(solver, &self.limits);
        // Reading a model or setting assumptions is work too, even where nothing propagates.
        let spent = solver.statistics().ticks - before + solver.var_count() as u64 / 8 + 1;
        self.pay(spent);
        Ok(result)
    }

    fn pay(&mut self, ticks: u64) {
        self.left = self.left.saturating_sub(ticks);
        self.spent += ticks;
    }
}
