//! Reasoning that resolution is bad at, on structure recovered from plain clauses: counting, parity
//! and symmetry. This file is their schedule.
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
use snapshot::{LearnedBinaries, Snapshot, Stored};
use symmetry::Breaker;

use super::Technique;
use super::cdcl::Engine;
use crate::cnf::Var;

#[derive(Clone, Default)]
pub struct Structure {
    learned: LearnedBinaries,
    /// The user has added clauses, or made a promise, since the last snapshot.
    has_news: bool,
    last_snapshot: LastSnapshot,
    /// At most one for each technique.
    backlog: Vec<Retry>,
    /// With the user's variable for each of its own.
    breaker: Option<(Breaker, Vec<Var>)>,
    /// The ticks that symmetry has been granted and not yet spent.
    credit: i64,
}

#[derive(Clone, Copy, Default)]
struct LastSnapshot {
    conflicts: u64,
    /// The variables fixed or substituted by then. Without more, another would show nothing new.
    settled: u64,
    /// The search ticks from which another is paid for.
    paid_at: u64,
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
    pub fn note_news(&mut self) {
        self.has_news = true;
    }
}

impl Engine {
    /// Whether steps may be, or have been, taken that only keep the formula satisfiable. Any clause or
    /// assumption that came after them could be wrongly refuted.
    pub fn is_breaking_symmetry(&self) -> bool {
        self.structure.breaker.is_some() || self.stats.symmetric > 0
    }

    fn may_break_symmetry(&self) -> bool {
        self.is_last_call() && !self.proof.is_on() && self.assumptions.is_empty()
    }

    fn settled_vars(&self) -> u64 {
        self.stats.fixed + self.stats.substituted
    }

    pub fn snapshot_is_due(&self) -> bool {
        let last = self.structure.last_snapshot;
        if !self.structure.has_news {
            return self.search_ticks() >= last.paid_at && self.settled_vars() > last.settled;
        }
        self.stats.conflicts
            >= self.options.tuning.structure_growth * last.conflicts
                + self.scaled(self.options.tuning.structure_delay)
            || self.probe_is_due()
            || self.eliminate_is_due()
    }

    /// Ends at the root, or with a model on the trail; or, with nothing to do, where it was.
    pub fn analyse_structure(&mut self) {
        let has_news = std::mem::take(&mut self.structure.has_news);
        let can_prove = !self.proof.is_on() || self.can_define_vars();
        let techniques = [Technique::Counting, Technique::Gauss, Technique::Symmetry];
        let before = self.stats.ticks;
        if can_prove && techniques.iter().any(|&technique| self.options.uses(technique)) {
            self.backtrack(0);
            self.aside(|engine| engine.analyse_snapshot(has_news));
        }
        let price = self.scaled(self.options.tuning.snapshot_price * (self.stats.ticks - before));
        self.structure.last_snapshot = LastSnapshot {
            conflicts: self.stats.conflicts,
            settled: self.settled_vars(),
            paid_at: self.options.tuning.structure_growth * self.search_ticks() + price + 1,
        };
    }

    fn analyse_snapshot(&mut self, has_news: bool) {
        let snapshot = self.take_snapshot();
        let mut exclusions = Exclusions::new(&snapshot.cnf, &self.options.tuning);
        if self.options.uses(Technique::Counting) {
            let unfinished = self.count_pigeons(&snapshot, &mut exclusions, None);
            self.postpone(Technique::Counting, unfinished, has_news);
        }
        if self.options.uses(Technique::Gauss) && !self.inconsistent {
            let unfinished = self.solve_parities(&snapshot, &exclusions, None);
            self.postpone(Technique::Gauss, unfinished, has_news);
        }
        drop(exclusions);
        let seeks_symmetry = self.options.uses(Technique::Symmetry) && self.may_break_symmetry();
        if seeks_symmetry && has_news && !self.inconsistent && !self.is_breaking_symmetry() {
            self.structure.breaker = self.breaker_for(&snapshot);
        }
    }

    fn breaker_for(&self, snapshot: &Snapshot) -> Option<(Breaker, Vec<Var>)> {
        let is_promising = symmetry::promising_vars(&snapshot.cnf)?;
        let clauses = snapshot.cnf.clauses().filter(|clause| is_promising[clause[0].var().index()]);
        let Stored { clauses, users } = snapshot.store(clauses)?;
        Some((Breaker::new(clauses, self.options.tuning)?, users))
    }

    /// An older backlog is from before more of the rewriting, and so gives way only to new clauses.
    fn postpone(&mut self, technique: Technique, unfinished: Option<Unfinished>, has_news: bool) {
        let Some(Unfinished { constraints, effort }) = unfinished else { return };
        let older = self.structure.backlog.iter().position(|retry| retry.technique == technique);
        if self.inconsistent || (older.is_some() && !has_news) {
            return;
        }
        constraints.pin(&mut self.proof);
        if let Some(older) = older {
            self.structure.backlog.remove(older).constraints.unpin(&mut self.proof);
        }
        let effort = effort.saturating_mul(self.options.tuning.structure_growth);
        let due = self.search_ticks()
            + self.scaled(effort.saturating_mul(self.options.tuning.retry_price));
        self.structure.backlog.push(Retry { technique, constraints, effort, due });
    }

    pub fn retry_is_due(&self) -> bool {
        self.structure.backlog.iter().any(|retry| self.search_ticks() > retry.due)
    }

    /// Works on the backlog that is due first. Its constraints were implied by the formula then, and
    /// so are now, whatever has been done to their clauses.
    pub fn retry_structure(&mut self) {
        self.structure.backlog.sort_by_key(|retry| std::cmp::Reverse(retry.due));
        let Some(Retry { technique, constraints, effort, .. }) = self.structure.backlog.pop()
        else {
            return;
        };
        self.backtrack(0);
        self.stats.retries += 1;
        self.aside(|engine| {
            let snapshot = constraints.load();
            let mut exclusions = Exclusions::new(&snapshot.cnf, &engine.options.tuning);
            engine.stats.ticks += snapshot.cnf.len() as u64;
            let unfinished = if technique == Technique::Gauss {
                engine.solve_parities(&snapshot, &exclusions, Some(effort))
            } else {
                engine.count_pigeons(&snapshot, &mut exclusions, Some(effort))
            };
            engine.postpone(technique, unfinished, false);
            constraints.unpin(&mut engine.proof);
        });
    }

    /// Goes on with the symmetries of the snapshot for a share of the search's ticks.
    ///
    /// Precondition: the snapshot has just the models that the formula had, and since then variables
    /// have only been quantified away or defined. So some model is left that has every literal fixed
    /// there, and those that the engine still has may be fixed here.
    pub fn break_symmetry(&mut self) {
        let Some((mut breaker, users)) = self.structure.breaker.take() else { return };
        assert!(self.may_break_symmetry(), "losing models needs a plain last call");
        let share = if self.stats.symmetric > 0 {
            self.options.tuning.symmetry_later_effort
        } else {
            self.options.tuning.symmetry_effort
        };
        self.structure.credit += (self.probe_limit(share) - self.stats.ticks).cast_signed();
        let least_credit = self.scaled(breaker.least_cost()).cast_signed();
        while self.structure.credit >= least_credit && self.within(u64::MAX) {
            let before = self.stats.ticks;
            let step = breaker.step(&mut self.random.0, &mut self.stats.ticks, &mut self.monitor);
            self.structure.credit -= self.scaled(self.stats.ticks - before).cast_signed();
            let Some(step) = step else { return };
            self.stats.symmetric += 1;
            let units = snapshot::export(&users, &step.units);
            // The other units follow from the first.
            #[cfg(test)]
            self.known_model.narrow(units[0]);
            units.chunks(1).for_each(|unit| self.derive_in_user_terms(unit));
            if step.is_refuted {
                self.derive_empty();
            }
            self.propagate_root();
        }
        self.structure.breaker = Some((breaker, users));
    }
}
