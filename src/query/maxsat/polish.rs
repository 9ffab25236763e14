//! Local search with the solver as its move (Nadel, 2020; Hickey and Bacchus, 2022): make one false soft
//! literal true, hold all but a few of the true ones, and let the solver repair the rest while it keeps as
//! close to the current solution as it can.

use fastrand::Rng;

use super::incumbent::Incumbent;
use crate::cnf::Lit;
use crate::limits::Stop;
use crate::query::turn::Turn;
use crate::sat::Solver;

const CONFLICTS: u64 = 150;
/// A move lets each true soft literal go by chance. That grows by a factor when the solver finds no repair,
/// and shrinks by one when the repair is worse.
const LEAST_RELEASE: f64 = 0.005;
const FIRST_RELEASE: f64 = 0.05;
const LOOSENING: f64 = 1.1;
const TIGHTENING: f64 = 1.5;

struct Soft {
    lit: Lit,
    weight: u64,
    is_met: bool,
}

pub(super) struct Polisher {
    solver: Solver,
    random: Rng,
    softs: Vec<Soft>,
    /// The cost of the best solution when it last looked. It goes over to a better one from elsewhere.
    known_cost: u64,
    release: f64,
}

impl Polisher {
    /// `solver` has the hard clauses.
    pub fn new(solver: Solver, softs: &[(u64, Lit)], seed: u64) -> Self {
        let soft = |&(weight, lit)| Soft { lit, weight, is_met: false };
        let softs = softs.iter().map(soft).collect();
        Self {
            solver,
            random: Rng::with_seed(seed),
            softs,
            known_cost: u64::MAX,
            release: FIRST_RELEASE,
        }
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        while !incumbent.is_optimal() {
            if self.known_cost > incumbent.upper {
                self.go_to_best(incumbent, turn)?;
                continue;
            }
            let target = self.draw_unmet();
            let held =
                self.softs.iter().filter(|soft| soft.is_met && self.random.f64() > self.release);
            let assumptions: Vec<_> = target.into_iter().chain(held.map(|soft| soft.lit)).collect();
            if turn.attempt(&mut self.solver, &assumptions, CONFLICTS)? != Some(true) {
                self.release = (self.release * LOOSENING).min(1.0);
                continue;
            }
            incumbent.offer(&self.solver);
            self.known_cost = incumbent.upper;
            if self.gain() >= 0 {
                self.adopt_model(incumbent);
            } else {
                self.release = (self.release / TIGHTENING).max(LEAST_RELEASE);
            }
        }
        Ok(())
    }

    fn go_to_best(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        // The incumbent has no values for the selectors of soft clauses.
        self.softs.iter().for_each(|soft| self.solver.prefer(soft.lit));
        assert!(turn.solve(&mut self.solver, &incumbent.values)?, "the incumbent is a solution");
        self.known_cost = incumbent.upper;
        self.adopt_model(incumbent);
        Ok(())
    }

    /// By how much the solver's model is better than the current solution.
    fn gain(&self) -> i128 {
        let is_met = |soft: &Soft| self.solver.value(soft.lit) == Some(true);
        let changed = self.softs.iter().filter(|soft| is_met(soft) != soft.is_met);
        changed.map(|soft| i128::from(soft.weight) * if soft.is_met { -1 } else { 1 }).sum()
    }

    fn adopt_model(&mut self, incumbent: &Incumbent<'_>) {
        let is_true = |lit: Lit| self.solver.value(lit) == Some(true);
        self.softs.iter_mut().for_each(|soft| soft.is_met = is_true(soft.lit));
        let values: Vec<_> =
            incumbent.values.iter().map(|&lit| lit.negated_if(!is_true(lit))).collect();
        values
            .into_iter()
            .chain(self.softs.iter().map(|soft| soft.lit))
            .for_each(|lit| self.solver.prefer(lit));
    }

    /// A false soft literal, the heavier of two drawn at random.
    fn draw_unmet(&mut self) -> Option<Lit> {
        let unmet: Vec<_> = self.softs.iter().filter(|soft| !soft.is_met).collect();
        let draws = [(); 2].map(|()| self.random.choice(&unmet));
        draws.into_iter().flatten().max_by_key(|soft| soft.weight).map(|soft| soft.lit)
    }
}
