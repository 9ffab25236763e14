//! Checks a DRAT proof backwards (Wetzler, Heule and Hunt, 2014).
//!
//! A forward pass applies the steps unchecked, until propagation alone finds a conflict. The
//! backward pass then undoes them, and checks each lemma that the conflict has come to depend on:
//! by propagation (RUP), or as a resolution asymmetric tautology (RAT) on its first literal.
//!
//! Deleting a clause that is the reason of a top-level literal is ignored, as is customary. The
//! clause then still counts for RAT checks, so this never lets a wrong proof pass.

mod elaborate;
pub(super) mod forward;
mod propagate;
mod store;

use std::io::Write;

use elaborate::{Derivation, Hint, Hints};
use propagate::Propagator;
use store::{Clause, Store};

use super::numbering::{Code, Numbering};
use super::read::{Action, Position, Steps};
use super::{CheckError, Evidence, Report, StepWriter};
use crate::cnf::{Cnf, Lit, Spaced};
use crate::input::Diagnostic;
use crate::limits::Monitor;

enum Step {
    /// `trail` is the length of the top-level trail before it.
    Add {
        lemma: Clause,
        pivot: Option<Code>,
        trail: u32,
        position: u32,
    },
    Delete(Clause),
}

#[derive(Default)]
struct Checker {
    numbering: Numbering,
    store: Store,
    propagator: Propagator,
    steps: Vec<Step>,
    /// For each variable: whether this analysis has met it, and whether the refutation needs its
    /// top-level value.
    seen: Vec<bool>,
    needed: Vec<bool>,
    /// Every clause there has been with each literal; built for the first RAT check.
    occurrences: Vec<Vec<Clause>>,
    hints: Hints,
}

pub(super) fn check(
    cnf: &Cnf,
    mut steps: Steps<'_>,
    every_lemma: bool,
    mut monitor: Monitor,
    lrat: Option<StepWriter<&mut dyn Write>>,
) -> Result<Report, CheckError> {
    let mut checker = Checker { hints: Hints::new(lrat.is_some()), ..Checker::default() };
    let mut report = Report::new(Evidence::Drat);
    let Some(conflict) = checker.forward(cnf, &mut steps, &mut monitor, &mut report)? else {
        report.flaw = Some("the proof ends without a contradiction; it may be cut short".into());
        return Ok(report);
    };
    checker.seen = vec![false; checker.numbering.code_count() / 2];
    checker.needed = checker.seen.clone();
    checker.analyze(conflict, &[], checker.propagator.trail().len());
    checker.hints.conclude(Derivation::Empty);
    while let Some(step) = checker.steps.pop() {
        monitor.check(checker.propagator.ticks)?;
        match step {
            Step::Delete(clause) => checker.propagator.reinstate(&mut checker.store, clause),
            Step::Add { lemma, pivot, trail, position } => {
                checker.unwind(trail as usize);
                checker.propagator.remove(&mut checker.store, lemma);
                if (every_lemma || checker.store.is_core(lemma))
                    && !checker.check_lemma(lemma, pivot, &mut report)
                {
                    let position = Position { number: position.into(), ..steps.position };
                    report.flaw = Some(checker.describe_failure(lemma, pivot, position));
                    return Ok(report);
                }
            }
        }
    }
    checker.unwind(0);
    if let Some(out) = lrat {
        checker.hints.write(&checker.store, &checker.numbering, cnf, out)?;
    }
    Ok(report)
}

/// A clause's literals, starting with `pivot`.
fn pivot_first(codes: &[Code], pivot: Option<Code>, numbering: &Numbering) -> Vec<Lit> {
    let rest = codes.iter().copied().filter(|&code| Some(code) != pivot);
    pivot.into_iter().chain(rest).map(|code| numbering.lit(code)).collect()
}

impl Checker {
    /// Applies the formula and the steps up to the first conflict, and gives its clause.
    fn forward(
        &mut self,
        cnf: &Cnf,
        steps: &mut Steps<'_>,
        monitor: &mut Monitor,
        report: &mut Report,
    ) -> Result<Option<Clause>, CheckError> {
        let mut codes = Vec::new();
        for lits in cnf.clauses() {
            monitor.check(self.propagator.ticks)?;
            self.encode(lits, &mut codes);
            let clause = self.store.add(&codes).ok_or_else(too_large)?;
            if let Some(conflict) = self.propagator.add(&mut self.store, clause) {
                return Ok(Some(conflict));
            }
        }
        while let Some(action) = steps.next_drat()? {
            monitor.check(self.propagator.ticks)?;
            self.encode(&steps.lits, &mut codes);
            if action == Action::Delete {
                let is_free = |store: &Store, clause| !self.propagator.is_reason(store, clause);
                if let Some(clause) = self.store.take_copy(&codes, is_free) {
                    self.propagator.remove(&mut self.store, clause);
                    self.steps.push(Step::Delete(clause));
                }
                continue;
            }
            report.lemmas += 1;
            let lemma = self.store.add(&codes).ok_or_else(too_large)?;
            self.steps.push(Step::Add {
                lemma,
                pivot: steps.lits.first().map(|&lit| self.numbering.code(lit)),
                trail: self.propagator.trail().len() as u32,
                position: steps.position.number.min(u32::MAX.into()) as u32,
            });
            if let Some(conflict) = self.propagator.add(&mut self.store, lemma) {
                self.store.forget_copies();
                return Ok(Some(conflict));
            }
        }
        Ok(None)
    }

    /// Sorted, and without repeats.
    fn encode(&mut self, lits: &[Lit], codes: &mut Vec<Code>) {
        codes.clear();
        codes.extend(lits.iter().map(|&lit| self.numbering.code(lit)));
        codes.sort_unstable();
        codes.dedup();
        self.propagator.grow(self.numbering.code_count());
        self.propagator.ticks += codes.len() as u64;
    }

    /// Shortens the top-level trail. The literals that were needed pass that on to their reasons.
    fn unwind(&mut self, len: usize) {
        for index in (len..self.propagator.trail().len()).rev() {
            let code = self.propagator.trail()[index];
            if self.needed[code as usize / 2] {
                let reason = self.propagator.reason(code).expect("top-level literals have reasons");
                self.analyze(reason, &[code], self.propagator.trail().len());
                self.hints.conclude(Derivation::Unit(code));
            }
        }
        self.propagator.undo(len);
    }

    fn check_lemma(&mut self, lemma: Clause, pivot: Option<Code>, report: &mut Report) -> bool {
        report.checked += 1;
        let codes = self.store.codes(lemma).to_vec();
        if !self.is_implied(&codes) {
            if !pivot.is_some_and(|pivot| self.is_rat(&codes, pivot)) {
                return false;
            }
            report.rat_lemmas += 1;
        }
        self.hints.conclude(Derivation::Lemma(lemma, pivot));
        true
    }

    /// Whether every resolvent on `pivot` with a present clause is implied.
    fn is_rat(&mut self, lemma: &[Code], pivot: Code) -> bool {
        if self.occurrences.is_empty() {
            self.occurrences = self.store.occurrences(self.numbering.code_count());
        }
        let mut candidates = self.occurrences[pivot as usize ^ 1].clone();
        candidates.retain(|&clause| self.store.is_present(clause));
        candidates.into_iter().all(|candidate| {
            let is_last_use = self.propagator.make_core(&mut self.store, candidate);
            self.hints.push(Hint::Case(self.store.index(candidate)), is_last_use);
            let rest = self.store.codes(candidate).iter().filter(|&&code| code != pivot ^ 1);
            let resolvent: Vec<_> = lemma.iter().chain(rest).copied().collect();
            self.is_implied(&resolvent)
        })
    }

    /// Whether making all of `clause` false propagates to a conflict, whose causes become core.
    fn is_implied(&mut self, clause: &[Code]) -> bool {
        let top = self.propagator.trail().len();
        let is_implied = match self.propagator.falsify(clause) {
            Err(code) if clause.contains(&(code ^ 1)) => true,
            Err(code) => {
                self.use_unit(code);
                true
            }
            Ok(()) => {
                let conflict = self.propagator.propagate(&mut self.store);
                conflict.inspect(|&conflict| self.analyze(conflict, clause, top)).is_some()
            }
        };
        self.propagator.undo(top);
        is_implied
    }

    /// Makes core all that `conflict` needs to be false once `assumed` is, and lists it as hints
    /// in the order of propagation. The trail below `top` is the top level.
    fn analyze(&mut self, conflict: Clause, assumed: &[Code], top: usize) {
        let mut met: Vec<_> = assumed.to_vec();
        met.iter().for_each(|&code| self.seen[code as usize / 2] = true);
        let mut used = vec![conflict];
        let mut index = self.propagator.trail().len();
        let mut open = self.meet(conflict, top, &mut met);
        while open > 0 {
            index -= 1;
            let code = self.propagator.trail()[index];
            if let Some(reason) =
                self.propagator.reason(code).filter(|_| self.seen[code as usize / 2])
            {
                used.push(reason);
                open = open - 1 + self.meet(reason, top, &mut met);
            }
        }
        met.iter().for_each(|&code| self.seen[code as usize / 2] = false);
        used.into_iter().rev().for_each(|clause| self.use_clause(clause));
    }

    /// Marks the new variables of a clause, and gives how many are above the top level.
    fn meet(&mut self, clause: Clause, top: usize, met: &mut Vec<Code>) -> usize {
        let first = met.len();
        let is_new = |&&code: &&Code| !std::mem::replace(&mut self.seen[code as usize / 2], true);
        met.extend(self.store.codes(clause).iter().filter(is_new));
        let mut open = 0;
        for &code in &met[first..] {
            if self.propagator.position(code) < top {
                self.use_unit(code ^ 1);
            } else {
                open += 1;
            }
        }
        open
    }

    fn use_clause(&mut self, clause: Clause) {
        let is_last_use = self.propagator.make_core(&mut self.store, clause);
        self.hints.push(Hint::Clause(self.store.index(clause)), is_last_use);
    }

    /// Uses a literal that is true at the top level.
    fn use_unit(&mut self, code: Code) {
        match self.propagator.reason(code) {
            Some(reason) if self.store.codes(reason).len() == 1 => self.use_clause(reason),
            _ => {
                let was_needed = std::mem::replace(&mut self.needed[code as usize / 2], true);
                self.hints.push(Hint::Unit(code / 2), !was_needed);
            }
        }
    }

    fn describe_failure(&self, lemma: Clause, pivot: Option<Code>, position: Position) -> String {
        let lits = pivot_first(self.store.codes(lemma), pivot, &self.numbering);
        match lits.first() {
            None => format!("{position}: the empty clause does not follow by propagation"),
            Some(pivot) => format!(
                "{position}: the lemma ({:.12}) does not follow by propagation, nor as a RAT on {pivot}",
                Spaced(&lits)
            ),
        }
    }
}

fn too_large() -> Diagnostic {
    Diagnostic::about_file("the proof", "its clauses take more than the checker's limit of 8 GiB")
}
