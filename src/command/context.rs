//! The options of every request.

use std::sync::{Arc, Mutex};

use super::{Error, Finding, Tally, Verification};
use crate::input::Diagnostic;
use crate::limits::{Confirmations, Interrupt, Limits, Stop};
use crate::util::lock;

type Listener = Arc<dyn Fn(&Diagnostic) + Send + Sync>;

/// The options of every request, and the place where its warnings go. Clones share that place.
#[derive(Clone, Default)]
#[must_use]
pub struct Context {
    pub(super) limits: Limits,
    pub(super) seed: u64,
    /// Beside the calling thread.
    helpers: usize,
    confirmations: Option<Confirmations>,
    listener: Option<Listener>,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
    /// Raised once a request has gone on beyond the deadline.
    overtime: Interrupt,
}

impl Context {
    /// No limit, seed 0, and one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the work. A deadline is for the search: an answer that is found just in time still gets
    /// its proof written and checked.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Seeds the random choices. On one thread, the same seed repeats a run exactly.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Lets `solve`, and questions about regular languages, search on this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { helpers: threads.saturating_sub(1), ..self }
    }

    /// Has the proof checker confirm each refutation that an answer rests on.
    pub fn verify(self) -> Self {
        Self { confirmations: Some(Confirmations::default()), ..self }
    }

    /// Shows each warning to `listener` as it comes, and does not keep it.
    pub fn on_warning(self, listener: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// The warnings that have come since the last call.
    #[must_use]
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut lock(&self.warnings))
    }

    pub(super) fn warn(&self, warning: &Diagnostic) {
        match &self.listener {
            Some(listener) => listener(warning),
            None => lock(&self.warnings).push(warning.clone()),
        }
    }

    /// What a reader gives, with its warnings passed on.
    pub fn heed<T>(&self, (read, warnings): (T, Vec<Diagnostic>)) -> T {
        warnings.iter().for_each(|warning| self.warn(warning));
        read
    }

    pub(super) fn thread_count(&self) -> usize {
        self.helpers + 1
    }

    pub(super) fn verifies(&self) -> bool {
        self.confirmations.is_some()
    }

    /// The limits, under which a solver's refutations are checked if that is wanted.
    pub(super) fn verifying_limits(&self) -> Limits {
        self.confirmations.iter().fold(self.limits.clone(), Limits::verifying)
    }

    /// Lifts the deadline for what is still to do once the answer is known.
    pub(crate) fn overtime(&self) -> Self {
        self.overtime.raise();
        self.clone().limits(self.limits.clone().without_deadline())
    }

    /// The limit that holds and is passed now, for a caller that watches a request from outside.
    pub(crate) fn reached(&self) -> Option<Stop> {
        if self.is_in_overtime() { self.overtime().limits.reached() } else { self.limits.reached() }
    }

    pub(crate) fn is_in_overtime(&self) -> bool {
        self.overtime.is_raised()
    }

    fn confirmed(&self) -> u64 {
        self.confirmations.as_ref().map_or(0, Confirmations::count)
    }

    /// What has been checked since `before` refutations were.
    fn verification(&self, is_verifiable: bool, before: u64) -> Option<Verification> {
        self.verifies().then(|| match (is_verifiable, self.confirmed() > before) {
            (false, _) => Verification::NotPossible,
            (true, false) => Verification::NotNeeded,
            (true, true) => Verification::Confirmed,
        })
    }

    /// Runs a question within the limits that it is given. To be stopped is the answer unknown.
    pub(super) fn ask<W, D>(
        &self,
        question: impl FnOnce(&Limits) -> Result<Finding<W, D>, Error>,
    ) -> Result<Finding<W, D>, Error> {
        let before = self.confirmed();
        let mut finding = match question(&self.verifying_limits()) {
            Err(Error::Stopped(stop)) => Finding::stopped(stop),
            other => other?,
        };
        finding.verified = self.verification(finding.is_verifiable, before);
        Ok(finding)
    }

    /// The same for a count.
    pub(super) fn count<T>(
        &self,
        count: impl FnOnce(&Limits) -> Result<Tally<T>, Error>,
    ) -> Result<Tally<T>, Error> {
        let before = self.confirmed();
        let mut tally = match count(&self.verifying_limits()) {
            Err(Error::Stopped(stop)) => Tally::stopped(stop),
            other => other?,
        };
        tally.verified = self.verification(tally.is_verifiable(), before);
        Ok(tally)
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context")
            .field("limits", &self.limits)
            .field("seed", &self.seed)
            .field("threads", &self.thread_count())
            .field("verifies", &self.verifies())
            .finish_non_exhaustive()
    }
}
