//! The textbook decision procedures, and varisat for a second opinion.
//!
//! ```
//! use clausal::cnf::{Cnf, Lit};
//! use clausal::limits::Limits;
//! use clausal::sat::classic::Method;
//!
//! let [a, b, c] = [1, 2, 3].map(Lit::from_dimacs);
//! let rules: Cnf = [vec![a], vec![!a, b], vec![!c, b]].into_iter().collect();
//! let least = Method::Horn.solve(&rules, &Limits::none())?.model.unwrap();
//! assert!(least.lits().eq([a, b, !c]));
//! # Ok::<(), clausal::sat::classic::Unsuited>(())
//! ```

mod dpll;
mod horn;
mod resolution;
mod run;
mod two_sat;
#[cfg(any(test, feature = "varisat"))]
mod varisat;

pub(crate) use run::Extras;
use run::Run;

use super::{Answer, Statistics};
use crate::cnf::{Assignment, Cnf, Lit, Spaced};
use crate::limits::Limits;

/// A way to decide a formula in one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Backtracking search with unit propagation and pure literals.
    Dpll,
    /// Forward chaining, for clauses with at most one positive literal. Its model is the least.
    Horn,
    /// Components of the implication graph, for clauses of at most two literals.
    TwoSat,
    /// Saturation by ordered resolution.
    Resolution,
    /// The CDCL solver of the `varisat` crate. It cannot be stopped, and so ignores limits.
    #[cfg(any(test, feature = "varisat"))]
    Varisat,
}

/// What a [`Method`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether the formula has a model.
    pub answer: Answer,
    /// If so, one that gives a value to each variable in a clause.
    pub model: Option<Assignment>,
    /// The work done.
    pub statistics: Statistics,
    /// The search tree or the refutation as DOT, if it was asked for and there is one.
    pub(crate) picture: Option<String>,
}

/// A clause that a [`Method`] for a special kind of formula cannot take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("clause {} ({:.12}) {fault}", .index + 1, Spaced(.clause))]
#[non_exhaustive]
pub struct Unsuited {
    /// The index of the first such clause, counted from 0.
    pub index: usize,
    clause: Vec<Lit>,
    fault: &'static str,
}

impl Method {
    /// Decides `cnf`.
    ///
    /// # Errors
    /// If `Horn` or `TwoSat` meets another kind of clause. Repeated literals count once, and a
    /// clause that has both literals of a variable is passed over.
    pub fn solve(self, cnf: &Cnf, limits: &Limits) -> Result<Outcome, Unsuited> {
        self.solve_with(cnf, limits, Extras::default())
    }

    pub(crate) fn solve_with(
        self,
        cnf: &Cnf,
        limits: &Limits,
        extras: Extras<'_>,
    ) -> Result<Outcome, Unsuited> {
        let (mut run, clauses, origins) = Run::new(cnf, limits, extras);
        if let Some((at, fault)) = clauses
            .clauses()
            .enumerate()
            .find_map(|(at, clause)| self.fault_in(clause).map(|fault| (at, fault)))
        {
            let index = origins[at];
            return Err(Unsuited { index, clause: cnf[index].to_vec(), fault });
        }
        let values = match self {
            Self::Dpll => dpll::solve(&clauses, &mut run),
            Self::Horn => horn::solve(&clauses, &mut run),
            Self::TwoSat => two_sat::solve(&clauses, &mut run),
            Self::Resolution => resolution::solve(&clauses, &mut run),
            #[cfg(any(test, feature = "varisat"))]
            Self::Varisat => Ok(varisat::solve(&clauses, &mut run)),
        };
        Ok(run.finish(values))
    }

    fn fault_in(self, clause: &[Lit]) -> Option<&'static str> {
        match self {
            Self::Horn if clause.iter().filter(|lit| lit.is_positive()).count() > 1 => {
                Some("has more than one positive literal, so the formula is not Horn")
            }
            Self::TwoSat if clause.len() > 2 => {
                Some("has more than two literals, so the formula is not 2-SAT")
            }
            _ => None,
        }
    }
}
