//! What the classic engines share: clauses over dense variables, and the way back from those to the
//! user's in models, traces and proofs.

use std::io::Write;

use super::Outcome;
use crate::cnf::{ClauseSink, Cnf, Dense, Lit, Spaced};
use crate::limits::{Limits, Monitor, Stop};
use crate::proof::StepWriter;
use crate::sat::observe::{Event, Observer};
use crate::sat::{Answer, Statistics};

/// What is wanted besides the answer.
#[derive(Default)]
pub(crate) struct Extras<'a> {
    pub observer: Option<&'a mut dyn Observer>,
    pub proof: Option<&'a mut StepWriter<Box<dyn Write + Send>>>,
    pub wants_picture: bool,
}

/// A value for each dense variable, or `None` if there is no model.
pub(super) type Values = Option<Vec<bool>>;

pub(super) struct Run<'a> {
    dense: Dense,
    extras: Extras<'a>,
    monitor: Monitor,
    conflict_budget: u64,
    pub stats: Statistics,
    pub picture: Option<String>,
}

impl<'a> Run<'a> {
    /// Also gives the clauses, sorted and without repeats or tautologies, and each one's index in
    /// `cnf`.
    pub fn new(cnf: &Cnf, limits: &Limits, extras: Extras<'a>) -> (Self, Cnf, Vec<usize>) {
        let dense = Dense::new(cnf.clauses().flatten().map(|lit| lit.var()));
        let (mut clauses, mut origins, mut lits) = (Cnf::new(), Vec::new(), Vec::new());
        clauses.reserve_vars(dense.len());
        for (index, clause) in cnf.clauses().enumerate() {
            if dense.tidy(clause, &mut lits) {
                clauses.add_clause(&lits);
                origins.push(index);
            }
        }
        let (monitor, conflict_budget) = (Monitor::new(limits), limits.conflict_budget());
        let stats = Statistics::default();
        (Self { dense, extras, monitor, conflict_budget, stats, picture: None }, clauses, origins)
    }

    /// Counts `ticks` of work, and says if a limit has been reached.
    pub fn work(&mut self, ticks: usize) -> Result<(), Stop> {
        self.stats.ticks += ticks as u64;
        if self.stats.conflicts > self.conflict_budget {
            return Err(Stop::Conflicts);
        }
        self.monitor.check(self.stats.ticks)
    }

    pub fn wants_picture(&self) -> bool {
        self.extras.wants_picture
    }

    pub fn wants_proof(&self) -> bool {
        self.extras.proof.is_some()
    }

    pub fn wants_events(&self) -> bool {
        self.extras.observer.as_ref().is_some_and(|observer| observer.wants_events())
    }

    pub fn user_lits(&self, lits: &[Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.dense.outer(lit)).collect()
    }

    /// The literals as the user writes them, for a picture.
    pub fn label(&self, lits: &[Lit]) -> String {
        format!("{:.12}", Spaced(&self.user_lits(lits)))
    }

    /// Reports the event that `make` builds from the `parts`, put in the user's variables.
    pub fn tell<const N: usize>(
        &mut self,
        parts: [&[Lit]; N],
        make: impl for<'e> FnOnce([&'e [Lit]; N]) -> Event<'e>,
    ) {
        if self.wants_events() {
            let parts = parts.map(|lits| self.user_lits(lits));
            if let Some(observer) = &mut self.extras.observer {
                observer.event(make(parts.each_ref().map(Vec::as_slice)));
            }
        }
    }

    pub fn propagated(&mut self, lit: Lit, reason: &[Lit]) {
        self.stats.propagations += 1;
        self.tell([&[lit], reason], |[lit, reason]| Event::Propagate(lit[0], reason));
    }

    pub fn conflict(&mut self, clause: &[Lit]) {
        self.stats.conflicts += 1;
        self.tell([clause], |[clause]| Event::Conflict(clause));
    }

    /// Writes a clause that follows by propagation to the proof.
    pub fn prove(&mut self, clause: &[Lit]) {
        self.write_step(clause, StepWriter::add);
    }

    pub fn forget(&mut self, clause: &[Lit]) {
        self.write_step(clause, StepWriter::delete);
    }

    fn write_step(
        &mut self,
        clause: &[Lit],
        step: fn(&mut StepWriter<Box<dyn Write + Send>>, Vec<Lit>),
    ) {
        let lits = self.wants_proof().then(|| self.user_lits(clause));
        if let Some((proof, lits)) = self.extras.proof.as_deref_mut().zip(lits) {
            step(proof, lits);
        }
    }

    pub fn finish(self, values: Result<Values, Stop>) -> Outcome {
        let answer = match values {
            Ok(Some(_)) => Answer::Sat,
            Ok(None) => Answer::Unsat,
            Err(stop) => Answer::Unknown(stop),
        };
        let model = values.ok().flatten().map(|values| self.dense.model(|var| values[var.index()]));
        Outcome { answer, model, statistics: self.stats, picture: self.picture }
    }
}
