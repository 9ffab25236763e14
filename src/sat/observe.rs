//! What an engine tells while it works: each step, for a learner, and progress, for the impatient.

use std::fmt;

use crate::cnf::{Lit, Spaced, Var};

/// One step of an engine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Assume(Lit),
    /// A literal, and the level that it opens.
    Decide(Lit, u32),
    /// A literal, and the clause that forces it.
    Propagate(Lit, &'a [Lit]),
    Pure(Lit),
    Conflict(&'a [Lit]),
    Learn(&'a [Lit]),
    Backjump(u32),
    Restart(u32),
    /// The second branch of a DPLL decision, and its level.
    Flip(Lit, u32),
    /// Two clauses and their resolvent.
    Resolve([&'a [Lit]; 3]),
    /// Literals that all imply each other.
    Equivalent(&'a [Lit]),
    /// A variable that implies its negation, and the other way round.
    Paradox(Var),
    /// Literals that imply nothing but what is true already, and so are made true.
    Settle(&'a [Lit]),
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Assume(lit) => write!(f, "assume {lit}"),
            Self::Decide(lit, level) => write!(f, "decide {lit} at level {level}"),
            Self::Propagate(lit, why) => write!(f, "  propagate {lit} by ({})", Spaced(why)),
            Self::Pure(lit) => write!(f, "  pure literal {lit}"),
            Self::Conflict(clause) => write!(f, "  conflict in ({})", Spaced(clause)),
            Self::Learn(clause) => write!(f, "learn ({})", Spaced(clause)),
            Self::Backjump(level) => write!(f, "backjump to level {level}"),
            Self::Restart(level) => write!(f, "restart from level {level}"),
            Self::Flip(lit, level) => write!(f, "backtrack and try {lit} at level {level}"),
            Self::Resolve(clauses) => {
                let [a, b, resolvent] = clauses.map(Spaced);
                write!(f, "resolve ({a}) and ({b}) into ({resolvent})")
            }
            Self::Equivalent(lits) => write!(f, "these imply each other: {}", Spaced(lits)),
            Self::Paradox(var) => write!(f, "  conflict: {var} and -{var} imply each other"),
            Self::Settle(lits) => write!(f, "set {}: all that follows is true", Spaced(lits)),
        }
    }
}

/// What the CDCL engine has just done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Start,
    Preprocess,
    Restart,
    Reduce,
    Switch,
    Reorder,
    Rephase,
    Probe,
    Eliminate,
}

/// The state of the CDCL engine after a [`Stage`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub stage: Stage,
    pub stable: bool,
    pub conflicts: u64,
    pub restarts: u64,
    pub variables: usize,
    pub clauses: usize,
    pub learned: usize,
    pub glue: f64,
}

pub(crate) trait Observer {
    /// Whether to report every step, which is slow.
    fn wants_events(&self) -> bool;

    fn event(&mut self, event: Event<'_>);

    fn progress(&mut self, progress: &Progress);
}
