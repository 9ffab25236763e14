//! Local search with the solver as its move (Nadel, 2020): make one false soft literal true, and
//! let the solver repair the rest while it keeps as close to the current solution as it can.

use fastrand::Rng;

use super::incumbent::Incumbent;
use crate::cnf::Lit;
use crate::limits::Stop;
use crate::query::turn::Turn;
use crate::sat::Solver;

const CONFLICTS: u64 = 300;

pub(super) struct Polisher {
    solver: Solver,
    random: Rng,
    /// How many turns in a row have found nothing.
    failures: u32,
}

impl Polisher {
    /// `solver` has the hard clauses, and prefers the soft literals true.
    pub fn new(solver: Solver, seed: u64) -> Self {
        Self { solver, random: Rng::with_seed(seed), failures: 0 }
    }

    /// Its part of a turn, which shrinks while it does not pay.
    pub fn share_of(&self, ticks: u64) -> u64 {
        ticks >> (1 + self.failures.min(3))
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        self.failures += 1;
        let softs = incumbent.softs();
        let mut current = incumbent.values.clone();
        current.iter().for_each(|&lit| self.solver.prefer(lit));
        let mut is_met = vec![false; softs.len()];
        let mut cost = u64::MAX;
        while !incumbent.is_optimal() {
            let assumptions = self.propose(softs, &is_met);
            softs.iter().for_each(|&(_, lit)| self.solver.prefer(lit));
            if turn.attempt(&mut self.solver, &assumptions, CONFLICTS)? != Some(true) {
                continue;
            }
            let (best, found) = (incumbent.upper, incumbent.offer(&self.solver));
            if found < best {
                self.failures = 0;
            }
            if found <= cost {
                cost = found;
                let is_true = |lit: Lit| self.solver.value(lit) == Some(true);
                is_met = softs.iter().map(|&(_, lit)| is_true(lit)).collect();
                current.iter_mut().for_each(|lit| *lit = if is_true(*lit) { *lit } else { !*lit });
                current.iter().for_each(|&lit| self.solver.prefer(lit));
            }
        }
        Ok(())
    }

    /// A false soft literal, the heavier of two drawn at random.
    fn propose(&mut self, softs: &[(u64, Lit)], is_met: &[bool]) -> Vec<Lit> {
        let unmet: Vec<_> =
            softs.iter().zip(is_met).filter(|(_, met)| !**met).map(|s| *s.0).collect();
        let draws = [(); 2].map(|()| self.random.choice(&unmet));
        draws.into_iter().flatten().max().map(|&(_, lit)| lit).into_iter().collect()
    }
}
