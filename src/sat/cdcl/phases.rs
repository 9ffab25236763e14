//! Which value to give a decision: saved, target and best phases, and rephasing (Pipatsrisawat and
//! Darwiche, 2007; Biere and Fleury, 2020).
//!
//! The target is the longest conflict-free trail since the last rephasing, and stable mode steers
//! back to it. The best is the longest since it was last restored.

use super::variables::{PerVariable, Renumbering};
use super::{Core, Lit, Var, VarStatus, VarTable, log_factor};
use crate::cnf;
use crate::sat::Technique;

#[derive(Clone, Copy)]
enum Rephasing {
    Best,
    Walk,
    All(bool),
}

/// They are taken in turn.
const REPHASINGS: [Rephasing; 6] = [
    Rephasing::Best,
    Rephasing::Walk,
    Rephasing::All(false),
    Rephasing::Best,
    Rephasing::Walk,
    Rephasing::All(true),
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Phase {
    pub saved: bool,
    target: Option<bool>,
    best: Option<bool>,
    /// The user's choice, which overrules the others.
    pub preferred: Option<bool>,
}

#[derive(Clone, Default)]
pub struct Phases {
    pub(super) of: VarTable<Phase>,
    target_len: usize,
    best_len: usize,
}

impl PerVariable for Phases {
    fn grow_to(&mut self, vars: usize) {
        self.of.grow(vars, Phase { saved: true, target: None, best: None, preferred: None });
    }

    fn renumber(&mut self, renumbering: &Renumbering) {
        let dropped = self.of.len() - renumbering.kept().len();
        self.of.keep(renumbering.kept());
        self.target_len = self.target_len.saturating_sub(dropped);
        self.best_len = self.best_len.saturating_sub(dropped);
    }
}

impl Phases {
    /// Starts the search for a target afresh, as new clauses or assumptions may have spoilt it.
    pub(super) fn forget_lengths(&mut self) {
        (self.target_len, self.best_len) = (0, 0);
    }

    #[inline]
    pub(super) fn save(&mut self, lit: Lit) {
        self.of[lit.var()].saved = lit.is_positive();
    }
}

impl Core {
    #[inline]
    pub(super) fn decision_phase(&self, var: Var) -> bool {
        let phase = self.phases.of[var];
        let by_mode = if self.mode.is_stable() { phase.target } else { self.mode.forced_phase() };
        phase.preferred.or(by_mode).unwrap_or(phase.saved)
    }

    /// Sets or clears the value that decisions give a variable, which must have been imported.
    pub fn prefer(&mut self, user: cnf::Var, value: Option<bool>) {
        if let Some(VarStatus::Active(var)) = self.formula.names.status(user) {
            self.backtrack(0);
            self.phases.of[var].preferred = value;
        }
    }

    pub fn randomize_phases(&mut self, random: &mut fastrand::Rng) {
        self.backtrack(0);
        self.phases.of.iter_mut().for_each(|phase| phase.saved = random.bool());
    }

    /// At a conflict, keeps the levels below it if they make a record.
    pub(super) fn remember_best_trail(&mut self) {
        let consistent =
            &self.formula.trail.lits()[..self.formula.trail.len_at(self.formula.trail.level() - 1)];
        let phases = &mut self.phases;
        if !self.mode.is_stable() || consistent.len() <= phases.target_len {
            return;
        }
        let is_best = consistent.len() > phases.best_len;
        for lit in consistent {
            let phase = &mut phases.of[lit.var()];
            phase.target = Some(lit.is_positive());
            if is_best {
                phase.best = phase.target;
            }
        }
        phases.target_len = consistent.len();
        phases.best_len = phases.best_len.max(consistent.len());
    }

    pub(super) fn rephase_is_due(&self) -> bool {
        self.mode.is_stable()
            && self.formula.stats.conflicts >= self.timers.rephase
            && self.formula.uses(Technique::Rephase)
    }

    pub(super) fn schedule_rephase(&mut self) {
        let count = self.formula.stats.rephasings + 1;
        self.timers.rephase = self.formula.after(
            self.formula.tuning().rephase_interval * count as f64 * log_factor(count).powi(3),
        );
    }

    /// Resets the saved phases, and the target to them.
    pub(super) fn rephase(&mut self) {
        self.backtrack(0);
        match REPHASINGS[self.formula.stats.rephasings as usize % REPHASINGS.len()] {
            Rephasing::Best => {
                self.phases.of.iter_mut().for_each(|p| p.saved = p.best.unwrap_or(p.saved));
                self.phases.best_len = 0;
            }
            Rephasing::Walk => self.walk(),
            Rephasing::All(value) => {
                self.phases.of.iter_mut().for_each(|phase| phase.saved = value);
            }
        }
        self.phases.of.iter_mut().for_each(|phase| phase.target = Some(phase.saved));
        self.phases.target_len = 0;
        self.formula.stats.rephasings += 1;
        self.schedule_rephase();
    }
}
