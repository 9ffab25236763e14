//! What an engine tells while it works: each step, for a learner, and progress, for the impatient.

use std::fmt;

use crate::cnf::{Lit, Var};

/// One step of an engine. It prints as a line of `--trace`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// An assumption is made true.
    Assume(Lit),
    /// A literal, and the level that it opens.
    Decide(Lit, u32),
    /// A literal, and the clause that forces it.
    Propagate(Lit, &'a [Lit]),
    /// A literal whose negation is in no open clause.
    Pure(Lit),
    /// A clause with every literal false.
    Conflict(&'a [Lit]),
    /// The clause that a conflict has taught.
    Learn(&'a [Lit]),
    /// The level at which that clause forces a literal.
    Backjump(u32),
    /// The level from which the search starts over.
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

impl Event<'_> {
    /// As a line. `name` shows a literal, and `or` is what stands between those of a clause.
    pub(crate) fn in_words(&self, name: &dyn Fn(Lit) -> String, or: &str) -> String {
        let list = |lits: &[Lit], gap: &str| {
            lits.iter().map(|&lit| name(lit)).collect::<Vec<_>>().join(gap)
        };
        match *self {
            Self::Assume(lit) => format!("assume {}", name(lit)),
            Self::Decide(lit, level) => format!("decide {} at level {level}", name(lit)),
            Self::Propagate(lit, why) => {
                format!("  propagate {} by ({})", name(lit), list(why, or))
            }
            Self::Pure(lit) => format!("  pure literal {}", name(lit)),
            Self::Conflict(clause) => format!("  conflict in ({})", list(clause, or)),
            Self::Learn(clause) => format!("learn ({})", list(clause, or)),
            Self::Backjump(level) => format!("backjump to level {level}"),
            Self::Restart(level) => format!("restart from level {level}"),
            Self::Flip(lit, level) => format!("backtrack and try {} at level {level}", name(lit)),
            Self::Resolve(clauses) => {
                let [a, b, resolvent] = clauses.map(|clause| list(clause, or));
                format!("resolve ({a}) and ({b}) into ({resolvent})")
            }
            Self::Equivalent(lits) => format!("these imply each other: {}", list(lits, " ")),
            Self::Paradox(var) => format!(
                "  conflict: {} and {} imply each other",
                name(var.positive()),
                name(!var.positive())
            ),
            Self::Settle(lits) => format!("set {}: all that follows is true", list(lits, " ")),
        }
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_words(&|lit| lit.to_string(), " "))
    }
}

/// What the CDCL engine has just done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Taken in the clauses.
    Start,
    /// Simplified them before the first search.
    Preprocess,
    /// Restarted. That happens too often to be reported as progress.
    Restart,
    /// Thinned out the learned clauses.
    Reduce,
    /// Changed between focused and stable mode.
    Switch,
    /// Refreshed the decision order.
    Reorder,
    /// Reset the saved phases.
    Rephase,
    /// Run the probing passes, or searched for structure.
    Probe,
    /// Run subsumption and variable elimination.
    Eliminate,
}

/// The state of the CDCL engine after a [`Stage`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What it has just done.
    pub stage: Stage,
    /// Whether it is in stable mode, and not in focused mode.
    pub is_stable: bool,
    /// The conflicts of all calls so far.
    pub conflicts: u64,
    /// The restarts of all calls so far.
    pub restarts: u64,
    /// The variables that are neither fixed nor removed.
    pub variables: usize,
    /// The irredundant clauses, and all binary ones.
    pub clauses: usize,
    /// The longer learned clauses.
    pub learned: usize,
    /// The average glue (LBD) of the clauses learned in this mode.
    pub glue: f64,
}

/// Watches an engine, on the thread that called it. A closure on `&Progress` is one.
pub trait Observer {
    /// Is told the state every few thousand conflicts.
    fn progress(&mut self, _progress: &Progress) {}

    /// Whether to be told every step, which is slow. It is asked once for each call.
    fn wants_events(&self) -> bool {
        false
    }

    /// Is told a step.
    fn event(&mut self, _event: Event<'_>) {}

    /// The most literals of a clause that [`learned`](Self::learned) is to be told.
    fn longest_learned(&self) -> usize {
        0
    }

    /// Is told a clause that the CDCL engine has learned from a conflict.
    fn learned(&mut self, _clause: &[Lit]) {}

    /// Whether to end the call, as if interrupted. The CDCL engine asks at its start and at each conflict.
    fn wants_stop(&mut self) -> bool {
        false
    }
}

impl<F: FnMut(&Progress)> Observer for F {
    fn progress(&mut self, progress: &Progress) {
        self(progress);
    }
}
