//! What can be chosen about the CDCL solver.

use super::SettingError;
use super::tuning::Tuning;

/// A part of the solver that can be switched off. None changes an answer, only the time it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Trying a few fixed orders and phases before the search.
    Lucky,
    /// Alternating the search with its stable mode.
    Stable,
    /// Resetting the saved phases now and then, in stable mode.
    Rephase,
    /// Local search, as one way of rephasing.
    Walk,
    /// Pulling the decision order towards variables in many short clauses.
    Reorder,
    /// Shrinking learned clauses level by level. Minimising stays on.
    Shrink,
    /// Bounded variable elimination.
    Eliminate,
    /// Subsumption and strengthening.
    Subsume,
    /// Vivification of learned and original clauses.
    Vivify,
    /// Equivalent-literal substitution.
    Substitute,
    /// Probing for failed literals.
    Probe,
    /// Transitive reduction of the binary clauses.
    Transitive,
    /// Congruence closure over recovered gates.
    Congruence,
    /// SAT sweeping for units and equivalences.
    Sweep,
    /// Bounded variable addition. It takes variable numbers, so an incremental solver never uses it.
    Factor,
    /// Gaussian elimination on recovered parity constraints.
    Gauss,
    /// Refuting pigeonhole arguments by matching.
    Counting,
    /// Symmetry breaking. It loses models, so an incremental solver never uses it.
    Symmetry,
    /// Merging the equivalent gates of the whole circuit that the clauses encode.
    Fraig,
}

impl Technique {
    /// Every technique, with its name on the command line.
    pub const NAMED: &[(Self, &str)] = &[
        (Self::Lucky, "lucky"),
        (Self::Stable, "stable"),
        (Self::Rephase, "rephase"),
        (Self::Walk, "walk"),
        (Self::Reorder, "reorder"),
        (Self::Shrink, "shrink"),
        (Self::Eliminate, "eliminate"),
        (Self::Subsume, "subsume"),
        (Self::Vivify, "vivify"),
        (Self::Substitute, "substitute"),
        (Self::Probe, "probe"),
        (Self::Transitive, "transitive"),
        (Self::Congruence, "congruence"),
        (Self::Fraig, "fraig"),
        (Self::Sweep, "sweep"),
        (Self::Factor, "factor"),
        (Self::Gauss, "gauss"),
        (Self::Counting, "counting"),
        (Self::Symmetry, "symmetry"),
    ];
}

/// A mode that the search does not leave once it is in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leaning {
    Neither,
    Focused,
    Stable,
}

/// Settings for [`Solver::with_options`](super::Solver::with_options). By default every technique
/// is on and the seed is 0.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Options {
    pub(super) seed: u64,
    disabled: u32,
    pub(super) leaning: Leaning,
    /// Multiplies every interval and least budget. Tests make it tiny, so that all passes run.
    pub(super) interval_scale: f64,
    pub(super) tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            disabled: 0,
            leaning: Leaning::Neither,
            interval_scale: 1.0,
            tuning: Tuning::default(),
        }
    }
}

impl Options {
    /// Seeds the random choices. The same seed and the same calls repeat a run exactly.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Switches a technique off.
    pub fn without(self, technique: Technique) -> Self {
        Self { disabled: self.disabled | 1 << technique as u32, ..self }
    }

    /// Gives one of [`Setting::all`](super::Setting::all) another value. None changes an answer.
    ///
    /// # Errors
    /// If there is no setting of that name, or the value is outside its range.
    pub fn set(mut self, name: &str, value: f64) -> Result<Self, SettingError> {
        self.tuning.set(name, value).map(|()| self)
    }

    pub(crate) fn uses_every_technique(&self) -> bool {
        self.disabled == Self::default().disabled
    }

    pub(crate) fn is_tuned(&self) -> bool {
        self.tuning != Self::default().tuning
    }

    /// For the `index`-th of several solvers.
    pub(crate) fn reseeded(self, index: usize) -> Self {
        self.seed(self.seed.wrapping_add(index as u64))
    }

    /// Stays in stable mode, which suits formulas that have a model.
    pub fn stable_only(self) -> Self {
        Self { leaning: Leaning::Stable, ..self }
    }

    /// Makes every pass run within a few dozen conflicts, if the scale is about a thousandth.
    #[cfg(test)]
    pub(crate) fn hurried(self, interval_scale: f64) -> Self {
        Self { interval_scale, ..self }
    }

    /// Gives the passes, from the start, the budgets that a long search would have earned.
    pub(crate) fn thorough(mut self) -> Self {
        self.tuning.least_search *= 10.0;
        self
    }

    /// Plain CDCL: every technique off.
    pub(crate) fn plain(self) -> Self {
        Self { disabled: u32::MAX, ..self }
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        self.disabled & 1 << technique as u32 == 0
    }
}
