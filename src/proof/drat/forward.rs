//! Checks the steps of an incremental solver in their order, so that each of its many refutations is
//! confirmed against just the clauses that it had by then.
//!
//! Steps wait until a refutation is claimed, and each is checked once. A lemma follows by propagation,
//! or is a RAT on a variable that is in no premise, earlier or later. So every model of the premises
//! extends to one of the lemmas, whatever clauses and assumptions come afterwards.

use std::collections::VecDeque;

use super::propagate::Propagator;
use super::store::{Clause, Store};
use crate::cnf::{Lit, Spaced};
use crate::limits::{Limits, Monitor, Stop};
use crate::proof::numbering::{Code, Numbering};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entry {
    /// A clause of the user's.
    Premise,
    Lemma,
    Deletion,
}

#[derive(Clone, Default)]
enum Role {
    #[default]
    Unused,
    /// In a premise or an assumption.
    Given,
    /// Only in lemmas, which are listed; and whether one was a RAT on it.
    Auxiliary { lemmas: Vec<Clause>, is_defined: bool },
}

/// Why a refutation is not confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Objection {
    Flaw(String),
    /// A later call goes on from there.
    Stopped(Stop),
}

#[derive(Clone, Default)]
pub(crate) struct ForwardChecker {
    /// The steps that wait, each with its length, and their literals end to end.
    entries: VecDeque<(Entry, u32)>,
    lits: VecDeque<Lit>,
    numbering: Numbering,
    store: Store,
    propagator: Propagator,
    /// By variable.
    roles: Vec<Role>,
    /// The empty clause follows.
    is_refuted: bool,
}

impl ForwardChecker {
    pub(crate) fn record(&mut self, entry: Entry, clause: &[Lit]) {
        self.entries.push_back((entry, clause.len() as u32));
        self.lits.extend(clause);
    }

    /// Confirms that the premises so far contradict the `assumptions`.
    pub(crate) fn confirm(
        &mut self,
        assumptions: &[Lit],
        limits: &Limits,
    ) -> Result<(), Objection> {
        let mut monitor = Monitor::default();
        monitor.renew(&limits.clone().ticks(u64::MAX), self.propagator.ticks);
        let mut clause = Vec::new();
        while let Some(&(entry, len)) = self.entries.front().filter(|_| !self.is_refuted) {
            monitor.check(self.propagator.ticks).map_err(Objection::Stopped)?;
            self.entries.pop_front();
            clause.clear();
            clause.extend(self.lits.drain(..len as usize));
            self.apply(entry, &clause)?;
        }
        let claim: Vec<_> = assumptions.iter().map(|&lit| !lit).collect();
        let codes = self.encode(&claim);
        self.note_given(&codes)?;
        if self.is_refuted || self.is_implied(&codes) {
            return Ok(());
        }
        Err(Objection::Flaw(format!("the conclusion ({:.12}) does not follow", Spaced(&claim))))
    }

    fn apply(&mut self, entry: Entry, clause: &[Lit]) -> Result<(), Objection> {
        let codes = self.encode(clause);
        match entry {
            Entry::Deletion => {
                let is_free = |store: &Store, copy| !self.propagator.is_reason(store, copy);
                if let Some(copy) = self.store.take_copy(&codes, is_free) {
                    self.propagator.remove(&mut self.store, copy);
                }
                return Ok(());
            }
            Entry::Premise => self.note_given(&codes)?,
            Entry::Lemma if self.is_implied(&codes) || self.is_definition(clause, &codes) => {}
            Entry::Lemma => {
                let flaw = format!("the lemma ({:.12}) does not follow", Spaced(clause));
                return Err(Objection::Flaw(flaw));
            }
        }
        let stored = self.store.add(&codes).ok_or(Objection::Stopped(Stop::Memory))?;
        for &code in &codes {
            match &mut self.roles[code as usize / 2] {
                Role::Given => {}
                Role::Auxiliary { lemmas, .. } => lemmas.push(stored),
                role @ Role::Unused => {
                    *role = Role::Auxiliary { lemmas: vec![stored], is_defined: false };
                }
            }
        }
        self.is_refuted = self.propagator.add(&mut self.store, stored).is_some();
        Ok(())
    }

    /// Sorted, and without repeats.
    fn encode(&mut self, lits: &[Lit]) -> Vec<Code> {
        let codes = crate::util::sorted(lits.iter().map(|&l| self.numbering.code(l)).collect());
        self.propagator.grow(self.numbering.code_count());
        self.roles.resize(self.numbering.code_count() / 2, Role::Unused);
        self.propagator.ticks += 1 + codes.len() as u64;
        codes
    }

    fn note_given(&mut self, codes: &[Code]) -> Result<(), Objection> {
        for &code in codes {
            let role = std::mem::replace(&mut self.roles[code as usize / 2], Role::Given);
            if matches!(role, Role::Auxiliary { is_defined: true, .. }) {
                let var = self.numbering.lit(code).var();
                return Err(Objection::Flaw(format!(
                    "the proof has defined the user's variable {var}"
                )));
            }
        }
        Ok(())
    }

    fn is_implied(&mut self, clause: &[Code]) -> bool {
        let top = self.propagator.trail().len();
        let is_implied = self.propagator.falsify(clause).is_err()
            || self.propagator.propagate(&mut self.store).is_some();
        self.propagator.undo(top);
        is_implied
    }

    /// Whether the lemma is a RAT on its first literal, whose variable is not the user's.
    fn is_definition(&mut self, lemma: &[Lit], codes: &[Code]) -> bool {
        let Some(pivot) = lemma.first().map(|&lit| self.numbering.code(lit)) else { return false };
        let mut lemmas = match &mut self.roles[pivot as usize / 2] {
            Role::Given => return false,
            Role::Unused => Vec::new(),
            Role::Auxiliary { lemmas, .. } => std::mem::take(lemmas),
        };
        lemmas.retain(|&other| self.store.is_present(other));
        let is_rat = lemmas.iter().all(|&other| {
            let other = self.store.codes(other);
            let rest = other.iter().filter(|&&code| code != pivot ^ 1);
            let resolvent: Vec<_> = codes.iter().chain(rest).copied().collect();
            !other.contains(&(pivot ^ 1)) || self.is_implied(&resolvent)
        });
        self.roles[pivot as usize / 2] = Role::Auxiliary { lemmas, is_defined: true };
        is_rat
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::{Assignment, Cnf, Var};

    fn lits(numbers: &[i32]) -> Vec<Lit> {
        numbers.iter().copied().map(Lit::from_dimacs).collect()
    }

    #[test]
    fn a_later_premise_cannot_use_a_defined_variable() {
        let mut checker = ForwardChecker::default();
        checker.record(Entry::Lemma, &lits(&[1]));
        checker.record(Entry::Premise, &lits(&[-1]));
        assert!(matches!(checker.confirm(&[], &Limits::none()), Err(Objection::Flaw(_))));
    }

    #[test]
    fn random_steps_never_confirm_what_brute_force_denies() {
        const VARS: usize = 5;
        let mut confirmed = 0;
        for seed in 0..20_000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut checker, mut premises) = (ForwardChecker::default(), Cnf::new());
            let mut clause = |vars: usize| -> Vec<_> {
                (0..random.usize(1..3))
                    .map(|_| Var::new(random.usize(..vars)).lit(random.bool()))
                    .collect()
            };
            for step in 0..14 {
                let entry =
                    [Entry::Premise, Entry::Premise, Entry::Lemma, Entry::Deletion][step % 4];
                let lits = clause(if entry == Entry::Premise { 2 + step / 4 } else { VARS });
                let mut trial = checker.clone();
                trial.record(entry, &lits);
                // A contradictory assumption always follows, so only the step is on trial.
                if trial.confirm(&self::lits(&[1, -1]), &Limits::none()).is_ok() {
                    checker = trial;
                    premises.add_clause(&if entry == Entry::Premise {
                        lits
                    } else {
                        self::lits(&[1, -1])
                    });
                }
            }
            let assumptions = clause(VARS);
            if checker.confirm(&assumptions, &Limits::none()).is_ok() {
                confirmed += 1;
                assumptions.chunks(1).for_each(|unit| premises.add_clause(unit));
                let row =
                    |bits: u32| (0..VARS).map(move |at| Var::new(at).lit(bits >> at & 1 == 1));
                let is_model = |bits| row(bits).collect::<Assignment>().satisfies(&premises);
                assert!(!(0..1 << VARS).any(is_model), "{seed}");
            }
        }
        assert!((2000..19_000).contains(&confirmed), "{confirmed}");
    }
}
