//! Reasoning that resolution is bad at, on structure recovered from plain clauses: counting, parity
//! and symmetry.
//!
//! Inprocessing blurs such structure. So once the search has shown that the formula is not trivial, and
//! before any pass rewrites the user's latest clauses, all three look at a snapshot, for a time that is
//! linear in its size. What counting or Gaussian elimination could not finish is kept as a backlog, and
//! tried again with more effort when the search has paid for that.
//!
//! Counting and parity derive only what the snapshot implies. Their proofs need new variables, which the
//! user must have promised to leave free. Symmetry breaking loses models and writes no proof, so it is
//! for a last call without assumptions or proof.

mod cook;
mod counting;
mod exclusion;
mod gauss;
mod hall;
mod parity;
mod prefix_sums;
mod prover;
mod refine;
mod snapshot;
mod sparse;
mod symmetry;
mod xor;

use exclusion::Exclusions;
use snapshot::{Snapshot, Stored};
use symmetry::Breaker;

use super::Technique;
use super::cdcl::Formula;
use crate::cnf::{Assignment, Lit, Var};

/// What these techniques remember from one run to the next.
#[derive(Clone, Default)]
pub struct Structure {
    /// At most one for each technique.
    backlog: Vec<Retry>,
    /// With the user's variable for each of its own.
    breaker: Option<(Breaker, Vec<Var>)>,
    /// The ticks that symmetry has been granted and not yet spent.
    credit: i64,
}

/// Why the formula is looked at, and what may be done to it.
#[derive(Clone, Copy)]
pub struct Occasion {
    /// The user has added clauses, or made a promise, since the last snapshot.
    pub has_news: bool,
    /// It is a last call, without assumptions or proof.
    pub may_lose_models: bool,
}

/// What solving the parity constraints suggests to the search.
#[derive(Default)]
pub struct Hints {
    /// These solve systems whose variables no other clause has, so they never take part in a conflict.
    pub phases: Vec<Lit>,
    /// In the formula's own numbering, values that satisfy nearly all its clauses.
    pub guess: Option<Assignment>,
}

/// Constraints on which a technique ran out of effort. The proof holds a copy of their clauses.
#[derive(Clone)]
struct Retry {
    technique: Technique,
    constraints: Stored,
    effort: u64,
    /// In search ticks.
    due: u64,
}

/// What an attempt leaves for a later one, and the effort that was too little.
struct Unfinished {
    constraints: Stored,
    effort: u64,
}

impl Structure {
    /// Whether steps may be, or have been, taken that only keep the formula satisfiable. Any clause or
    /// assumption that came after them could be wrongly refuted.
    pub fn is_breaking_symmetry(&self, formula: &Formula) -> bool {
        self.breaker.is_some() || formula.stats.symmetric > 0
    }

    /// Whether [`analyse`](Self::analyse) would try anything.
    pub fn is_wanted(formula: &Formula) -> bool {
        let techniques = [Technique::Counting, Technique::Gauss, Technique::Symmetry];
        let can_prove = !formula.has_proof() || formula.can_define_vars();
        can_prove && techniques.iter().any(|&technique| formula.uses(technique))
    }

    /// Takes a snapshot at the root, and gives each technique its first attempt.
    pub fn analyse(&mut self, formula: &mut Formula, occasion: Occasion) -> Hints {
        let snapshot = Snapshot::take(formula);
        #[cfg(test)]
        if occasion.may_lose_models {
            snapshot.assert_is_exact(formula);
        }
        let mut exclusions = Exclusions::new(&snapshot.cnf, formula.tuning());
        let mut hints = Hints::default();
        if formula.uses(Technique::Counting) {
            let unfinished = counting::count_pigeons(formula, &snapshot, &mut exclusions, None);
            self.postpone(formula, Technique::Counting, unfinished, occasion.has_news);
        }
        if formula.uses(Technique::Gauss) && !formula.is_refuted() {
            let unfinished = parity::solve(formula, &snapshot, &exclusions, None, &mut hints);
            self.postpone(formula, Technique::Gauss, unfinished, occasion.has_news);
        }
        drop(exclusions);
        let seeks_symmetry =
            formula.uses(Technique::Symmetry) && occasion.may_lose_models && occasion.has_news;
        if seeks_symmetry && !formula.is_refuted() && !self.is_breaking_symmetry(formula) {
            self.breaker = breaker_for(formula, &snapshot);
        }
        hints
    }

    /// An older backlog is from before more of the rewriting, and so gives way only to new clauses.
    fn postpone(
        &mut self,
        formula: &mut Formula,
        technique: Technique,
        unfinished: Option<Unfinished>,
        has_news: bool,
    ) {
        let Some(Unfinished { constraints, effort }) = unfinished else { return };
        let older = self.backlog.iter().position(|retry| retry.technique == technique);
        if formula.is_refuted() || (older.is_some() && !has_news) {
            return;
        }
        constraints.pin(formula.proof());
        if let Some(older) = older {
            self.backlog.remove(older).constraints.unpin(formula.proof());
        }
        let effort = effort.saturating_mul(formula.tuning().structure_growth);
        let price = formula.scaled(effort.saturating_mul(formula.tuning().retry_price));
        let due = formula.search_ticks().saturating_add(price);
        self.backlog.push(Retry { technique, constraints, effort, due });
    }

    /// The search ticks after which a retry has been paid for, if there is a backlog.
    pub fn next_retry(&self) -> Option<u64> {
        self.backlog.iter().map(|retry| retry.due).min()
    }

    /// Works on the backlog that is due first. Its constraints were implied by the formula then, and
    /// so are now, whatever has been done to their clauses.
    pub fn retry(&mut self, formula: &mut Formula) {
        self.backlog.sort_by_key(|retry| std::cmp::Reverse(retry.due));
        let Some(Retry { technique, constraints, effort, .. }) = self.backlog.pop() else { return };
        let snapshot = constraints.load();
        let mut exclusions = Exclusions::new(&snapshot.cnf, formula.tuning());
        formula.stats.retries += 1;
        formula.stats.ticks += snapshot.cnf.len() as u64;
        let unfinished = if technique == Technique::Gauss {
            parity::solve(formula, &snapshot, &exclusions, Some(effort), &mut Hints::default())
        } else {
            counting::count_pigeons(formula, &snapshot, &mut exclusions, Some(effort))
        };
        self.postpone(formula, technique, unfinished, false);
        constraints.unpin(formula.proof());
    }

    /// Goes on with the symmetries of the snapshot, with `budget` more ticks.
    ///
    /// Precondition: the snapshot has just the models that the formula had, and since then variables
    /// have only been quantified away or defined. So some model is left that has every literal fixed
    /// there, and those that the formula still has may be fixed here.
    pub fn break_symmetry(&mut self, formula: &mut Formula, budget: u64) {
        let Some((mut breaker, users)) = self.breaker.take() else { return };
        assert!(
            formula.is_last_call() && !formula.has_proof(),
            "losing models needs a plain last call"
        );
        self.credit += budget.cast_signed();
        let least_credit = formula.scaled(breaker.least_cost()).cast_signed();
        while self.credit >= least_credit && formula.may_go_on() {
            let before = formula.stats.ticks;
            let (random, ticks, monitor) = formula.meter();
            let step = breaker.step(random, ticks, monitor);
            self.credit -= formula.scaled(formula.stats.ticks - before).cast_signed();
            let Some(step) = step else { return };
            formula.stats.symmetric += 1;
            let units = snapshot::export(&users, &step.units);
            // The other units follow from the first.
            #[cfg(test)]
            formula.known_model.narrow(units[0]);
            units.chunks(1).for_each(|unit| snapshot::derive_in_user_terms(formula, unit));
            if step.is_refuted {
                formula.derive_empty();
            }
            formula.propagate_root();
        }
        self.breaker = Some((breaker, users));
    }
}

fn breaker_for(formula: &Formula, snapshot: &Snapshot) -> Option<(Breaker, Vec<Var>)> {
    let is_promising = symmetry::promising_vars(&snapshot.cnf)?;
    let clauses = snapshot.cnf.clauses().filter(|clause| is_promising[clause[0].var().index()]);
    let Stored { clauses, users } = snapshot.store(clauses)?;
    Some((Breaker::new(clauses, *formula.tuning())?, users))
}
