//! Core-guided search by the OLL rule (Morgado, Dodaro and Marques-Silva, 2014).
//!
//! The soft literals are assumed. A core of them costs at least its least weight w: that goes to
//! the lower bound and comes off each member, and "at most one member is false" becomes a soft
//! literal of weight w. When that turns up in a core, "at most two" follows, and so on.
//!
//! Heavy literals are assumed first (stratification), counters wait until the assumptions have a
//! model (Berg and Järvisalo, 2017), and a literal too heavy to lose becomes a unit (hardening).
//!
//! Invariant: for solutions better than the incumbent, the cost is `bound`, plus the weights of the
//! false soft literals, plus each counter's weight for each step beyond its latest literal.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::exclusive::Rivalry;
use super::incumbent::Incumbent;
use crate::cnf::{ClauseSink, Lit};
use crate::encode::Counter;
use crate::limits::{Limits, Stop};
use crate::query::minimal_assumptions;
use crate::query::turn::Turn;
use crate::sat::Solver;

/// The conflicts allowed to one call while a core is minimised, and while it is exhausted.
const MINIMIZE_CONFLICTS: u64 = 300;
const EXHAUST_CONFLICTS: u64 = 1000;
/// Larger cores are taken as they come.
const MAX_MINIMIZED: usize = 1000;

/// Counts the false members of a core.
struct Sum {
    members: Vec<Lit>,
    counter: Counter,
    weight: u64,
    /// How many may be false while its latest soft literal is true.
    allowed: usize,
}

#[derive(Clone, Copy, Default)]
struct Soft {
    weight: u64,
    /// The sum whose latest literal this is.
    sum: Option<usize>,
}

pub(super) struct Oll {
    solver: Solver,
    bound: u64,
    softs: IndexMap<Lit, Soft, FxBuildHasher>,
    sums: Vec<Sum>,
    /// Sums that owe their next literal.
    waiting: Vec<usize>,
    /// Only literals of at least this weight are assumed.
    stratum: u64,
}

impl Oll {
    pub fn new(solver: Solver, rivalry: &Rivalry<'_>, incumbent: &mut Incumbent<'_>) -> Self {
        let softs =
            incumbent.softs().iter().map(|&(weight, lit)| (lit, Soft { weight, sum: None }));
        let (sums, waiting) = Default::default();
        let bound = incumbent.fixed_cost();
        let mut oll =
            Self { solver, bound, softs: softs.collect(), sums, waiting, stratum: u64::MAX };
        if !incumbent.is_optimal() {
            for set in rivalry.exclusive_sets() {
                oll.relax_exclusive(set);
            }
            incumbent.raise(oll.bound);
            oll.lower_stratum();
        }
        oll
    }

    /// Peels the set in layers of equal weight: of each, all but one are paid for at once.
    fn relax_exclusive(&mut self, mut set: Vec<Lit>) {
        set.sort_by_key(|lit| Reverse(self.softs[lit].weight));
        let weights: Vec<_> = set.iter().map(|lit| self.softs[lit].weight).chain([0]).collect();
        self.bound += weights[1..].iter().sum::<u64>();
        set.iter().for_each(|lit| self.softs[lit].weight = 0);
        let mut any = set[0];
        self.softs[&any].weight = weights[0] - weights[1];
        for (place, &lit) in set.iter().enumerate().skip(1) {
            let so_far = self.solver.new_var().positive();
            self.solver.add_clause(&[!so_far, any, lit]);
            any = so_far;
            self.softs.insert(any, Soft { weight: weights[place] - weights[place + 1], sum: None });
        }
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        while !incumbent.is_optimal() {
            self.harden(incumbent.upper);
            #[cfg(test)]
            incumbent.assert_keeps_optimum(&self.solver, self.bound);
            let active = self.softs.iter().filter(|(_, soft)| soft.weight >= self.stratum);
            let mut assumptions: Vec<_> = active.map(|(&lit, _)| lit).collect();
            assumptions.sort_by_key(|lit| Reverse(self.softs[lit].weight));
            if turn.solve(&mut self.solver, &assumptions)? {
                incumbent.offer(&self.solver);
                if self.waiting.is_empty() {
                    self.lower_stratum();
                }
                while let Some(&sum) = self.waiting.last() {
                    self.extend(sum, incumbent, turn)?;
                    self.waiting.pop();
                }
            } else {
                let mut core = self.solver.failed_assumptions().to_vec();
                core.sort_by_key(|lit| Reverse(self.softs[lit].weight));
                core.dedup();
                let core = self.minimize(core, turn);
                self.relax(&core);
                incumbent.raise(self.bound);
            }
        }
        Ok(())
    }

    /// The most that a solution cheaper than `upper` can cost above the bound. Precondition: by the
    /// invariant, that is this search's own bound; a higher one from elsewhere is already in the weights.
    fn slack(&self, upper: u64) -> u64 {
        assert!(self.bound < upper, "the search goes on past the optimum");
        upper - 1 - self.bound
    }

    /// Loses only solutions that cost `upper` or more.
    fn harden(&mut self, upper: u64) {
        let slack = self.slack(upper);
        self.softs.retain(|&lit, soft| {
            if soft.weight > slack {
                self.solver.add_clause(&[lit]);
            }
            (1..=slack).contains(&soft.weight)
        });
    }

    /// Goes down to half the heaviest weight that is not yet assumed.
    fn lower_stratum(&mut self) {
        let weights = self.softs.values().map(|soft| soft.weight);
        self.stratum = weights.filter(|&weight| weight < self.stratum).max().unwrap_or(0) / 2 + 1;
    }

    /// The lightest members go first, since they bound what a core is worth.
    fn minimize(&mut self, core: Vec<Lit>, turn: &mut Turn) -> Vec<Lit> {
        if !(2..=MAX_MINIMIZED).contains(&core.len()) {
            return core;
        }
        let minimal = turn.spend(&mut self.solver, |solver, limits: &Limits| {
            minimal_assumptions(solver, &core, &limits.clone().conflicts(MINIMIZE_CONFLICTS))
        });
        minimal.flatten().ok().flatten().map_or(core, |minimal| minimal.members)
    }

    fn relax(&mut self, core: &[Lit]) {
        let Some(weight) = core.iter().map(|lit| self.softs[lit].weight).min() else {
            // The hardened clauses have no model: nothing beats the incumbent.
            self.bound = u64::MAX;
            return;
        };
        self.bound = self.bound.saturating_add(weight);
        for lit in core {
            self.softs[lit].weight -= weight;
            self.waiting.extend(self.softs[lit].sum.take());
        }
        let members: Vec<_> = core.iter().map(|&lit| !lit).collect();
        self.solver.add_clause(&members);
        if members.len() > 1 {
            self.waiting.push(self.sums.len());
            self.sums.push(Sum { counter: Counter::new(&members), members, weight, allowed: 0 });
        }
    }

    /// Gives a sum its next soft literal, first passing over those that cannot hold (exhaustion).
    fn extend(
        &mut self,
        index: usize,
        incumbent: &mut Incumbent<'_>,
        turn: &mut Turn,
    ) -> Result<(), Stop> {
        let sum = &mut self.sums[index];
        let is_new = sum.allowed == 0;
        while let Some(lit) = sum.counter.at_most(&mut self.solver, sum.allowed + 1) {
            let holds = is_new.then(|| turn.attempt(&mut self.solver, &[lit], EXHAUST_CONFLICTS));
            let holds = holds.transpose()?.flatten();
            sum.allowed += 1;
            if holds != Some(false) {
                holds.inspect(|_| _ = incumbent.offer(&self.solver));
                self.softs.insert(lit, Soft { weight: sum.weight, sum: Some(index) });
                break;
            }
            self.solver.add_clause(&[!lit]);
            self.bound = self.bound.saturating_add(sum.weight);
            incumbent.raise(self.bound);
        }
        Ok(())
    }

    /// A copy of the solver, the bound, and the rest of the cost as weights on true literals. It is
    /// exact up to `slack` above the bound, and higher than that beyond it.
    pub fn reformulation(&self, upper: u64) -> (Solver, u64, Vec<(u64, Lit)>) {
        let (mut solver, slack) = (self.solver.clone(), self.slack(upper));
        let softs = self.softs.iter().filter(|(_, soft)| soft.weight > 0);
        let mut terms: Vec<_> = softs.map(|(&lit, soft)| (soft.weight, !lit)).collect();
        for sum in &self.sums {
            let mut counter = Counter::new(&sum.members);
            let steps =
                (slack / sum.weight).saturating_add(1).min(sum.members.len() as u64) as usize;
            let lits =
                (1..=steps).map_while(|step| counter.at_most(&mut solver, sum.allowed + step));
            terms.extend(lits.map(|lit| (sum.weight, !lit)));
        }
        (solver, self.bound, terms)
    }
}
