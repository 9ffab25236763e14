//! Exchanges learned clauses with other solvers that work on the same formula.
//!
//! They write one proof. Whoever sends a clause first writes a copy of it for each receiver, which the
//! receiver may delete as its own.

use std::sync::Arc;

use super::vmtf::Queue;
use super::{ClauseRef, Core, Formula, Lit, VarStatus};
use crate::cnf::{self, Cnf};
use crate::sat::Options;
use crate::sat::options::Leaning;
use crate::sat::tuning::Tuning;

/// The way to the other solvers.
pub trait Exchange: Send {
    /// Is shown each clause that is learned or shortened, and gives how many solvers that write the same
    /// proof will get it.
    fn offer(&mut self, clause: &[cnf::Lit], glue: u32) -> usize;

    /// Sends the clauses that it has kept, and gives those that have come since the last call.
    fn exchange(&mut self) -> Vec<Arc<Cnf>>;
}

#[derive(Default)]
pub struct Sharing {
    exchange: Option<Box<dyn Exchange>>,
    clause: Vec<cnf::Lit>,
}

/// A copy of a solver shares with nobody.
impl Clone for Sharing {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Formula {
    pub fn join(&mut self, exchange: Box<dyn Exchange>) {
        self.sharing.exchange = Some(exchange);
    }

    #[inline]
    pub(super) fn offer(&mut self, lits: &[Lit], glue: u32) {
        let Sharing { exchange: Some(exchange), clause, .. } = &mut self.sharing else { return };
        clause.clear();
        clause.extend(self.names.export(lits));
        if clause.iter().all(|lit| lit.var().index() < self.names.user_vars) {
            (0..exchange.offer(clause, glue)).for_each(|_| self.proof.add(clause.iter().copied()));
        }
    }

    /// Sends and receives, at the root.
    fn exchange_clauses(&mut self) {
        // A failure to write is reported when the proof is finished.
        _ = self.proof.flush();
        let Some(exchange) = &mut self.sharing.exchange else { return };
        for clause in exchange.exchange().iter().flat_map(|batch| batch.clauses()) {
            self.receive(clause);
        }
        self.propagate_root();
    }

    /// Precondition: the clause holds in every model that the team has kept. At most one member loses
    /// models, so all keep the same. A variable that this one has removed is quantified away in all its
    /// clauses, and must stay so; one that the sender has added means nothing here.
    fn receive(&mut self, clause: &[cnf::Lit]) {
        assert!(
            cnf::vars_spanned(clause) <= self.names.user_vars,
            "a shared clause has an added variable"
        );
        #[cfg(test)]
        self.known_model.expect(clause.iter().copied());
        let is_known = |lit: &cnf::Lit| {
            matches!(self.names.status(lit.var()), Some(VarStatus::Active(_) | VarStatus::Fixed(_)))
        };
        let mut lits = Vec::new();
        if self.is_refuted || !clause.iter().all(is_known) || !self.translate(clause, 0, &mut lits)
        {
            // The sender has written a copy for this solver. Units are never deleted.
            if clause.len() > 1 {
                self.proof.delete(clause.iter().copied());
            }
            return;
        }
        self.stats.imported += 1;
        match lits[..] {
            [] => self.derive_empty(),
            [unit] => self.derive_unit(unit),
            [a, b] if self.watches.binaries(a).contains(&b) => self.log_deletion(&lits),
            [a, b] => self.add_learned_binary([a, b]),
            _ => {
                let clause = self.arena.push(&lits, Some(lits.len() as u32 - 1));
                self.watches.attach(clause, &lits);
            }
        }
    }

    /// Writes a copy of each clause that it has, for a copy of a solver that joins a proof.
    pub fn log_all_clauses(&mut self) {
        let Self { proof, names, watches, arena, .. } = self;
        watches.all_binaries().for_each(|lits| proof.add(names.export(&lits)));
        arena
            .clauses_from(ClauseRef::FIRST)
            .for_each(|clause| proof.add(names.export(arena.lits(clause))));
    }
}

impl Core {
    pub(super) fn exchange_is_due(&self) -> bool {
        self.formula.sharing.exchange.is_some()
            && self.formula.stats.conflicts >= self.timers.exchange
    }

    /// An exchange is a restart, so stable mode has fewer. Were it to wait for its own rare restarts, what
    /// it sends and receives would be stale.
    pub(super) fn exchange_clauses(&mut self) {
        let Tuning { exchange_interval, stable_exchange_interval, .. } = *self.formula.tuning();
        let is_stable = self.mode.is_stable();
        self.timers.exchange = self.formula.after(if is_stable {
            stable_exchange_interval
        } else {
            exchange_interval
        });
        self.backtrack(0);
        self.formula.exchange_clauses();
    }

    /// Makes it the leader of a team, whose first helper is always in stable mode.
    pub fn stay_focused(&mut self) {
        self.formula.options.leaning = Leaning::Focused;
    }

    /// Makes it the `index`-th helper of a team: every other one starts from the opposite phases, and
    /// all but the first from an order of their own.
    pub fn diversify(&mut self, options: Options, index: usize) {
        self.formula.options = options;
        self.formula.random.0.seed(options.seed);
        self.phases.of.iter_mut().for_each(|phase| phase.saved = index.is_multiple_of(2));
        if index > 1 {
            let mut order = self.queue.order();
            self.formula.random.0.shuffle(&mut order);
            self.queue = Queue::from_order(&order);
        }
    }
}
