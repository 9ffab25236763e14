//! Clause learning within the component search: it finds a model of a component, or refutes the branch.
//!
//! Learned clauses follow from the whole formula. They may tie components together, but while each of
//! those has a model, whatever they imply in one follows from that one alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::propagator::{Clause, Propagator, Reason};
use crate::cnf::{Cnf, Lit, Var};
use crate::limits::{Monitor, Stop};

const DECAY: f64 = 0.95;
const MAX_ACTIVITY: f64 = 1e100;
/// The queue is made afresh when it has so many entries for each variable.
const MAX_COPIES: usize = 8;
const FIRST_RESTART: u64 = 50;
/// Clauses of this glue are kept for good.
const KEPT_GLUE: u32 = 2;

pub(super) struct Learner {
    pub state: Propagator,
    /// The value that each variable had last. Often they satisfy a component as they are.
    pub phases: Vec<bool>,
    activities: Vec<f64>,
    increment: f64,
    /// The open variables of the component by activity, among stale entries. Positive floats are ordered
    /// as their bits are.
    candidates: BinaryHeap<(u64, Var)>,
    is_candidate: Vec<bool>,
    is_seen: Vec<bool>,
    seen: Vec<Var>,
    learned: Vec<Lit>,
    conflicts: u64,
    reduce_interval: u64,
    next_reduce: u64,
}

impl Learner {
    pub fn new(cnf: &Cnf, phases: Vec<bool>, reduce_interval: u64) -> Self {
        let vars = cnf.var_count();
        Self {
            state: Propagator::new(cnf),
            phases,
            activities: vec![0.0; vars],
            increment: 1.0,
            candidates: BinaryHeap::new(),
            is_candidate: vec![false; vars],
            is_seen: vec![false; vars],
            seen: Vec::new(),
            learned: Vec::new(),
            conflicts: 0,
            reduce_interval,
            next_reduce: reduce_interval,
        }
    }

    /// About how many of the last few dozen conflicts the variable took part in.
    pub fn activity(&self, var: Var) -> f64 {
        self.activities[var.index()] / self.increment
    }

    /// Makes `lit` true on the current level; false if propagation refutes that.
    pub fn assume(&mut self, lit: Lit) -> bool {
        self.state.value(lit).unwrap_or_else(|| {
            self.state.assign(lit, Reason::Decision);
            self.state.propagate().map(|conflict| self.learn(conflict)).is_none()
        })
    }

    /// Whether the component of these variables has a model, which is then in the phases. False says only
    /// that the branch has none. Literals that are found to be implied stay on the current level.
    pub fn satisfy(&mut self, vars: &[Var], monitor: &mut Monitor) -> Result<bool, Stop> {
        let base = self.state.level();
        vars.iter().for_each(|var| self.is_candidate[var.index()] = true);
        let answer = self.search(vars, monitor);
        self.backtrack(base);
        vars.iter().for_each(|var| self.is_candidate[var.index()] = false);
        answer
    }

    fn search(&mut self, vars: &[Var], monitor: &mut Monitor) -> Result<bool, Stop> {
        let base = self.state.level();
        let (mut patience, mut conflicts) = (FIRST_RESTART, 0);
        self.enqueue(vars);
        loop {
            if let Some(conflict) = self.state.propagate() {
                let (reason, level) = self.learn(conflict);
                if self.state.level() == base {
                    return Ok(false);
                }
                self.backtrack(level.max(base));
                self.state.assign(self.learned[0], reason);
                conflicts += 1;
                monitor.check(self.state.ticks)?;
                if self.candidates.len() > MAX_COPIES * vars.len() {
                    self.enqueue(vars);
                }
            } else if conflicts >= patience {
                self.backtrack(base);
                self.enqueue(vars);
                (patience, conflicts) = (patience + patience / 8, 0);
            } else if let Some(lit) = self.next_decision() {
                self.state.open_level();
                self.state.assign(lit, Reason::Decision);
            } else {
                return Ok(true);
            }
        }
    }

    fn enqueue(&mut self, vars: &[Var]) {
        self.candidates.clear();
        self.candidates
            .extend(vars.iter().map(|&var| (self.activities[var.index()].to_bits(), var)));
        self.state.ticks += vars.len() as u64;
    }

    fn next_decision(&mut self) -> Option<Lit> {
        let mut popped = std::iter::from_fn(|| self.candidates.pop());
        let (_, var) = popped.find(|(_, var)| self.state.value(var.positive()).is_none())?;
        Some(var.lit(self.phases[var.index()]))
    }

    fn backtrack(&mut self, level: usize) {
        self.state.backtrack(level, |lit| {
            let index = lit.var().index();
            if self.is_candidate[index] {
                self.phases[index] = lit.is_positive();
                self.candidates.push((self.activities[index].to_bits(), lit.var()));
            }
        });
    }

    /// Adds the clause of the first unique implication point. Gives it, and the level where it is unit.
    fn learn(&mut self, conflict: Reason) -> (Reason, usize) {
        self.analyse(conflict);
        let Self { state, learned, is_seen, seen, .. } = self;
        let uip = learned[0];
        learned.retain(|&lit| {
            let reason = &state.reasons[lit.var().index()];
            let is_known = |other: &Lit| is_seen[other.var().index()];
            lit == uip || *reason == Reason::Decision || !state.lits_of(reason).iter().all(is_known)
        });
        seen.drain(..).for_each(|var| is_seen[var.index()] = false);
        learned.sort_unstable_by_key(|lit| Reverse(state.level_of(lit.var())));
        let glue =
            learned.chunk_by(|a, b| state.level_of(a.var()) == state.level_of(b.var())).count();
        let level = learned.get(1).map_or(0, |lit| state.level_of(lit.var()));

        self.conflicts += 1;
        if self.conflicts >= self.next_reduce {
            self.reduce();
        }
        self.increment /= DECAY;
        if self.increment > MAX_ACTIVITY {
            self.activities.iter_mut().for_each(|activity| *activity /= self.increment);
            self.increment = 1.0;
        }
        (self.state.add(&self.learned, glue as u32), level)
    }

    fn analyse(&mut self, mut reason: Reason) {
        let (mut open, mut place) = (0, self.state.trail.len());
        self.learned.clear();
        loop {
            if let Reason::Long(clause) = reason {
                self.state.clauses[clause as usize].is_used = true;
            }
            for &lit in self.state.lits_of(&reason) {
                let var = lit.var();
                if !std::mem::replace(&mut self.is_seen[var.index()], true) {
                    self.seen.push(var);
                    self.activities[var.index()] += self.increment;
                    if self.state.level_of(var) == self.state.level() {
                        open += 1;
                    } else {
                        self.learned.push(lit);
                    }
                }
            }
            let latest =
                self.state.trail[..place].iter().rposition(|lit| self.is_seen[lit.var().index()]);
            place = latest.expect("a conflict has a literal of the current level");
            let lit = self.state.trail[place];
            open -= 1;
            if open == 0 {
                self.learned.insert(0, !lit);
                self.state.ticks += 2 * self.seen.len() as u64;
                return;
            }
            reason = self.state.reasons[lit.var().index()];
        }
    }

    /// Deletes the worse half of the learned clauses, those that have not been used lately first.
    fn reduce(&mut self) {
        let state = &mut self.state;
        let is_reason = |index: u32, clause: &Clause| {
            state.value(clause.lits[0]) == Some(true)
                && state.reasons[clause.lits[0].var().index()] == Reason::Long(index)
        };
        let mut ranked: Vec<_> = (0..)
            .zip(&state.clauses)
            .filter(|&(index, clause)| clause.glue > KEPT_GLUE && !is_reason(index, clause))
            .map(|(index, clause)| {
                (clause.is_used, Reverse((clause.glue, clause.lits.len())), index)
            })
            .collect();
        ranked.sort_unstable();
        for &(.., index) in &ranked[..ranked.len() / 2] {
            state.clauses[index as usize] = Clause::default();
            state.vacant.push(index);
        }
        state.clauses.iter_mut().for_each(|clause| clause.is_used = false);
        for watches in &mut state.watches {
            watches.retain(|watch| !state.clauses[watch.clause as usize].lits.is_empty());
        }
        self.next_reduce = self.conflicts + self.reduce_interval + self.conflicts.isqrt();
    }
}
