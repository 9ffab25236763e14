//! Exact model counting, without listing the models.
//!
//! The count of a formula is the sum over a variable's two values, and the product over the parts
//! that share no variable (Bayardo and Pehoushek, 2000). Parts are cached, since the same one comes
//! up under many assignments (Sang et al., 2004). In large parts the solver is asked first whether
//! a branch has any model (Lagniez and Marquis, 2017).
//!
//! No order of branching suits all formulas, so two take turns and share the cache: one that cuts
//! the formula apart, and the variables' own, which in a circuit sets the inputs first.

mod component;
mod order;

use component::{Component, Residual};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::cnf::{ClauseSink, Cnf, Dense, Lit, Var};
use crate::limits::{Limits, Monitor, Stop};
use crate::sat::Solver;
use crate::util::count::Count;

/// The cache starts afresh when it holds this much.
const CACHE_BYTES: usize = 1 << 30;
const FIRST_TURN: u64 = 1 << 23;
/// A call assigns every variable, so it pays only for a part with this many, and this share of all.
const SOLVER_MIN_VARS: usize = 30;
const SOLVER_SHARE: usize = 8;
/// Variables in no clause double the count; beyond this many it could not be printed.
const MAX_FREE_VARS: usize = 1 << 24;

/// The number of models over all of the formula's [`var_count`](Cnf::var_count) variables.
///
/// # Errors
/// If a limit is reached, or over 2^24 variables are in no clause.
pub fn count(cnf: &Cnf, limits: &Limits) -> Result<Count, Stop> {
    let dense = Dense::new(cnf.clauses().flatten().map(|lit| lit.var()));
    let free = cnf.var_count() - dense.len();
    if free > MAX_FREE_VARS {
        return Err(Stop::Memory);
    }
    Ok(Count(Counter::new(cnf, &dense, vec![true; dense.len()], limits).run()? << free))
}

/// The number of assignments of `vars` that extend to a model.
///
/// # Errors
/// If a limit is reached.
pub fn count_projected(cnf: &Cnf, vars: &[Var], limits: &Limits) -> Result<Count, Stop> {
    let used = cnf.clauses().flatten().map(|lit| lit.var());
    let dense = Dense::new(used.chain(vars.iter().copied()));
    let mut counts = vec![false; dense.len()];
    vars.iter().filter_map(|&var| dense.get(var)).for_each(|var| counts[var.index()] = true);
    Counter::new(cnf, &dense, counts, limits).run().map(Count)
}

/// A component whose count is under way.
struct Frame {
    component: Component,
    /// The value being tried; `None` for the whole formula.
    decision: Option<Lit>,
    trail: usize,
    /// The count of the finished branch.
    sum: BigUint,
    /// For this branch: the product over the finished parts, and the other parts.
    product: BigUint,
    parts: Vec<Component>,
}

struct Counter<'a> {
    residual: Residual,
    solver: Solver,
    /// The decisions that the solver was asked about, which have a model.
    assumptions: Vec<Lit>,
    cache: FxHashMap<Box<[u32]>, BigUint>,
    cached_bytes: usize,
    limits: &'a Limits,
    monitor: Monitor,
}

impl<'a> Counter<'a> {
    fn new(cnf: &Cnf, dense: &Dense, counts: Vec<bool>, limits: &'a Limits) -> Self {
        let (mut clauses, mut lits) = (Cnf::new(), Vec::new());
        clauses.reserve_vars(dense.len());
        for clause in cnf.clauses() {
            if dense.tidy(clause, &mut lits) {
                clauses.add_clause(&lits);
            }
        }
        let mut solver = Solver::new();
        solver.add_cnf(&clauses);
        Self {
            residual: Residual::new(clauses, counts),
            solver,
            assumptions: Vec::new(),
            cache: FxHashMap::default(),
            cached_bytes: 0,
            limits,
            monitor: Monitor::new(&limits.clone().ticks(u64::MAX)),
        }
    }

    fn run(mut self) -> Result<BigUint, Stop> {
        if !self.solver.solve_within(&[], self.limits).decided()? {
            return Ok(BigUint::ZERO);
        }
        self.residual.start();
        let (units, mut ticks) = (self.residual.trail_len(), FIRST_TURN);
        loop {
            for (in_order, share) in [(false, 3), (true, 1)] {
                self.residual.branches_in_order = in_order;
                if let Some(count) = self.count_until(self.residual.ticks + share * ticks)? {
                    return Ok(count);
                }
                self.residual.undo(units);
                self.assumptions.clear();
            }
            ticks *= 2;
        }
    }

    /// The count, unless the work reaches `last_tick` first.
    fn count_until(&mut self, last_tick: u64) -> Result<Option<BigUint>, Stop> {
        let mut stack = vec![self.enter(self.residual.whole(), None, BigUint::ZERO)?];
        while let Some(mut frame) = stack.pop().filter(|_| self.residual.ticks < last_tick) {
            self.monitor.check(self.residual.ticks)?;
            if let Some(part) = frame.parts.pop().filter(|_| frame.product != BigUint::ZERO) {
                if let Some(known) = self.cache.get(&part.key) {
                    frame.product *= known;
                    stack.push(frame);
                } else {
                    let first = part.branch.positive();
                    stack.extend([frame, self.enter(part, Some(first), BigUint::ZERO)?]);
                }
                continue;
            }
            self.residual.undo(frame.trail);
            self.assumptions.pop_if(|lit| Some(*lit) == frame.decision);
            let sum = frame.sum + frame.product;
            let Some(decision) = frame.decision else { return Ok(Some(sum)) };
            // Where no variable counts, one model is all that is asked.
            let is_settled = sum != BigUint::ZERO && !self.residual.counts(decision.var());
            if decision.is_positive() && !is_settled {
                stack.push(self.enter(frame.component, Some(!decision), sum)?);
            } else if let Some(parent) = stack.last_mut() {
                parent.product *= &sum;
                self.remember(frame.component, sum);
            }
        }
        Ok(None)
    }

    /// Takes a branch, and splits what is left of the component.
    fn enter(
        &mut self,
        component: Component,
        decision: Option<Lit>,
        sum: BigUint,
    ) -> Result<Frame, Stop> {
        let trail = self.residual.trail_len();
        let mut is_open = decision.is_none_or(|lit| self.residual.assign(lit));
        // All larger components above were asked about too, so only this one can be to blame.
        let large = SOLVER_MIN_VARS.max(self.residual.var_count() / SOLVER_SHARE);
        let asks = component.vars().len() >= large;
        if let Some(lit) = decision.filter(|_| is_open && asks) {
            self.assumptions.push(lit);
            is_open = self.assumptions.iter().all(|&lit| self.solver.value(lit) == Some(true))
                || self.solver.solve_within(&self.assumptions, self.limits).decided()?;
        }
        let (mut parts, free) = if is_open { self.residual.split(&component) } else { (vec![], 0) };
        if asks {
            parts.retain(|part| self.residual.counts(part.branch));
        }
        let product = BigUint::from(is_open) << free;
        Ok(Frame { component, decision, trail, sum, product, parts })
    }

    fn remember(&mut self, component: Component, count: BigUint) {
        self.cached_bytes += 4 * component.key.len() + count.bits() as usize / 8 + 100;
        if self.cached_bytes > CACHE_BYTES {
            (self.cache, self.cached_bytes) = Default::default();
        }
        self.cache.insert(component.key, count);
    }
}
