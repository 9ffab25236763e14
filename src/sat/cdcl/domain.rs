//! Local calls, which assign only the variables of a domain (Su et al., 2025).
//!
//! A model checker asks millions of small questions of one large circuit. Each is settled within the
//! gates that it reads, and assigning the rest would be most of the cost. A refutation is as sound as
//! any. A model covers only the domain, and the caller must know that it extends to the rest.
//!
//! A call may have one clause of its own. That is satisfied by a decision, right after the
//! assumptions, so nothing that is learned depends on it.

use std::ops::ControlFlow;

use super::{Call, Core, Lit, Reason, Var, VarStatus, VarTable};
use crate::cnf;
use crate::limits::Limits;
use crate::sat::Answer;

/// After this many conflicts, values for the inputs alone are no longer sought.
const MAX_CONFLICTS_ON_INPUTS: u64 = 100;
/// A domain with fewer than one in so many variables would take long to find in the queue.
const SPARSE: usize = 16;

/// The variables that a local call must assign.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    /// Inputs of a circuit, decided in this order. Propagation goes wherever it leads.
    Inputs(&'a [cnf::Var]),
    /// Gates with all below them, and all that the call mentions. Nothing else is propagated.
    Cone(&'a [cnf::Var]),
}

/// What a local call asks.
#[derive(Clone, Copy)]
pub struct Local<'a> {
    pub assumptions: &'a [cnf::Lit],
    /// A clause that holds for this call only.
    pub clause: Option<&'a [cnf::Lit]>,
    pub scope: Scope<'a>,
}

#[derive(Clone, Default)]
pub(super) struct Domain {
    vars: Vec<Var>,
    /// True for just `vars`, between calls too.
    contains: VarTable<bool>,
    /// The variables before this are assigned.
    cursor: usize,
    /// The call's own clause, less the literals that are fixed false; `None` if it is satisfied.
    clause: Option<Vec<Lit>>,
}

/// What is next in a local call, with everything propagated.
enum Move {
    Open(Lit),
    End(Answer),
}

impl Core {
    /// Decides a question about imported variables. A model stays on the trail.
    pub fn solve_locally(&mut self, question: Local<'_>, limits: &Limits) -> Answer {
        let is_confined = matches!(question.scope, Scope::Cone(_));
        if is_confined {
            self.assumptions.clear();
        }
        let call = match self.begin_call(question.assumptions, limits, None) {
            ControlFlow::Continue(call) => call,
            ControlFlow::Break(answer) => return answer,
        };
        self.set_timers();
        let first_conflict = self.formula.stats.conflicts;
        let answer = loop {
            self.translate_domain(question);
            match self.search_locally(&call, is_confined, first_conflict) {
                Some(answer) => break answer,
                // It may renumber the variables.
                None => self.reduce(),
            }
        };
        // The cursor has passed free variables. And confined levels lack what follows outside the
        // domain, so no other call may share them.
        self.queue.rewind();
        if is_confined {
            self.assumptions.clear();
        }
        answer
    }

    fn translate_domain(&mut self, question: Local<'_>) {
        let (Scope::Inputs(users) | Scope::Cone(users)) = question.scope;
        let Self { domain, formula, .. } = self;
        domain.vars.drain(..).for_each(|var| domain.contains[var] = false);
        domain.contains.grow(formula.var_count(), false);
        for &user in users {
            if let Some(VarStatus::Active(var)) = formula.names.status(user)
                && !std::mem::replace(&mut domain.contains[var], true)
            {
                domain.vars.push(var);
            }
        }
        formula.stats.ticks += users.len() as u64 / 2;
        domain.cursor = 0;
        let mut lits = domain.clause.take().unwrap_or_default();
        lits.clear();
        let mut is_open = question.clause.is_some();
        for user in question.clause.unwrap_or_default() {
            match formula.names.status(user.var()) {
                Some(VarStatus::Active(var)) => lits.push(var.lit(user.is_positive())),
                Some(VarStatus::Fixed(value)) => is_open &= value != user.is_positive(),
                _ => unreachable!("the variables of the clause are imported"),
            }
        }
        domain.clause = is_open.then_some(lits);
        self.queue.rewind();
    }

    /// `None` when it is time to forget learned clauses.
    fn search_locally(
        &mut self,
        call: &Call<'_>,
        is_confined: bool,
        first_conflict: u64,
    ) -> Option<Answer> {
        while !self.formula.is_refuted {
            // The root outlasts the call, and must be propagated in full.
            let is_root = self.formula.trail.level() == 0;
            let conflict = if is_confined && !is_root {
                self.formula.propagate_within(&self.domain.contains)
            } else {
                self.formula.propagate()
            };
            if let Some(conflict) = conflict {
                self.formula.stats.conflicts += 1;
                if is_root {
                    self.formula.derive_empty();
                } else {
                    self.learn_from(conflict);
                    self.domain.cursor = 0;
                }
                continue;
            }
            if is_root {
                self.formula.log_root_units();
            }
            if let Err(stop) = self.check_limits(call) {
                return Some(Answer::Unknown(stop));
            }
            if self.formula.stats.conflicts >= self.timers.reduce {
                return None;
            }
            match self.next_move(is_confined, self.formula.stats.conflicts - first_conflict) {
                Move::End(answer) => return Some(answer),
                Move::Open(_) if self.restart_is_due() => {
                    self.restart();
                    self.domain.cursor = 0;
                }
                Move::Open(lit) => self.open_level(Some(lit)),
            }
        }
        Some(self.refutation())
    }

    fn next_move(&mut self, is_confined: bool, conflicts: u64) -> Move {
        let trail = &self.formula.trail;
        if let Some(lit) = self.next_assumption() {
            if !trail.is_false(lit) {
                return Move::Open(lit);
            }
            self.explain_failure(lit);
            return Move::End(Answer::Unsat);
        }
        // Above the assumptions the clause is satisfied, by the first decision if not before.
        if let Some(clause) = &self.domain.clause
            && trail.level() == self.assumed_levels()
            && !clause.iter().any(|&lit| trail.is_true(lit))
        {
            let free = clause.iter().copied().filter(|&lit| trail.is_free(lit));
            if let Some(lit) = free.max_by_key(|lit| self.queue.stamp(lit.var())) {
                return Move::Open(lit);
            }
            self.formula.trace_back(clause, |formula, reached, reason| {
                if reason == Reason::NONE {
                    self.failed.push(formula.names.user_lit(reached));
                }
            });
            return Move::End(Answer::Unsat);
        }
        let Some(var) = self.next_variable(is_confined, conflicts) else {
            return Move::End(Answer::Sat);
        };
        self.formula.stats.decisions += 1;
        Move::Open(var.lit(self.decision_phase(var)))
    }

    fn next_variable(&mut self, is_confined: bool, conflicts: u64) -> Option<Var> {
        let Self { domain, formula, queue, .. } = self;
        let is_free = |var: Var| formula.trail.is_free(var.positive());
        if !is_confined && conflicts >= MAX_CONFLICTS_ON_INPUTS {
            return (formula.trail.len() < formula.var_count()).then(|| queue.first(is_free));
        }
        while !is_free(*domain.vars.get(domain.cursor)?) {
            domain.cursor += 1;
        }
        let is_sparse = conflicts == 0 && SPARSE * domain.vars.len() < formula.var_count();
        Some(if is_confined && !is_sparse {
            queue.first(|var| domain.contains[var] && is_free(var))
        } else {
            domain.vars[domain.cursor]
        })
    }
}
