//! Emptiness, inclusion, equivalence and universality of regular languages.
//!
//! Each asks whether some word is in all of certain languages and not in one other; equivalence asks
//! that twice. The SAT engine makes a circuit of it, forwards and backwards, for BMC and IC3. The
//! explicit engine searches antichains. All take turns, and the first to know answers.

mod antichain;
mod certificate;
mod circuit;
mod first_word;
mod simulation;
mod turns;

pub use certificate::Certificate;

use crate::automata::regular::{Table, tabulate};
use crate::automata::{Letters, Nfa, Word};
use crate::limits::{Limits, Stop};
use crate::reach::System;

/// What to ask of a list of automata, over the union of their alphabets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Is their intersection empty?
    Empty,
    /// Is the intersection of all but the last inside the last?
    Subset,
    /// Do the two accept the same words?
    Equivalent,
    /// Does the one accept every word?
    Universal,
}

/// Which methods to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Both in turns, SAT getting two thirds.
    #[default]
    Auto,
    /// Bounded model checking and IC3.
    Sat,
    /// Antichains, forwards and backwards.
    Explicit,
}

/// How to look for an answer.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Which methods to use.
    pub engine: Engine,
    /// The longest word to try; by default the search is complete.
    pub bound: Option<usize>,
    /// Seeds the solver.
    pub seed: u64,
}

/// What a search found. With neither a witness nor a certificate, it ended at its bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// If the answer is no: a word that shows it.
    pub witness: Option<Word>,
    /// Whether no shorter word does. That fails only if a limit came in between.
    pub is_shortest: bool,
    /// If the answer is yes: the invariants that show it.
    pub certificate: Option<Certificate>,
    /// The engine that answered.
    pub engine: Engine,
}

/// Some word in all the `positives` and not in the `negative`, by their indices among the tables.
#[derive(Clone)]
struct Goal {
    positives: Vec<usize>,
    negative: usize,
}

/// The operands, then a table of all words and a table of none.
struct Problem {
    letters: Letters,
    tables: Vec<Table>,
    goals: Vec<Goal>,
}

impl Question {
    /// Whether it takes this many automata.
    #[must_use]
    pub fn takes(self, count: usize) -> bool {
        match self {
            Self::Empty => count >= 1,
            Self::Subset => count >= 2,
            Self::Equivalent => count == 2,
            Self::Universal => count == 1,
        }
    }

    fn pose(self, automata: &[&Nfa], limits: &Limits) -> Result<Problem, Stop> {
        let count = automata.len();
        assert!(self.takes(count), "{self:?} is no question about {count} automata");
        let (letters, mut tables) = tabulate(automata, limits)?;
        tables.extend([Table::universal(&letters), Table::default()]);
        let goal = |positives: std::ops::Range<usize>, negative| Goal {
            positives: positives.collect(),
            negative,
        };
        let goals = match self {
            Self::Empty => vec![goal(0..count, count + 1)],
            Self::Subset => vec![goal(0..count - 1, count - 1)],
            Self::Equivalent => vec![goal(0..1, 1), goal(1..2, 0)],
            Self::Universal => vec![goal(1..2, 0)],
        };
        Ok(Problem { letters, tables, goals })
    }

    /// Decides the question. Of the shortest witnesses it gives the first in the order of symbols,
    /// where that is cheap to find.
    ///
    /// # Errors
    /// If a limit is reached first.
    ///
    /// # Panics
    /// If the question does not [take](Self::takes) that many automata.
    pub fn decide(
        self,
        automata: &[&Nfa],
        search: Search,
        limits: &Limits,
    ) -> Result<Decision, Stop> {
        let problem = self.pose(automata, limits)?;
        let outcome = turns::search(&problem, search, limits)?;
        let witness =
            outcome.word.map(|word| problem.letters.spell(&first_word::like(&problem, word)));
        if let Some(word) = &witness {
            assert!(
                self.is_refuted_by(
                    &automata.iter().map(|nfa| nfa.accepts(word)).collect::<Vec<_>>()
                ),
                "a witness is wrong"
            );
        }
        let certificate =
            outcome.invariants.map(|invariants| Certificate { question: self, invariants });
        Ok(Decision {
            witness,
            is_shortest: outcome.is_shortest,
            certificate,
            engine: outcome.engine,
        })
    }

    /// Whether a word that just these operands accept shows that the answer is no.
    pub(crate) fn is_refuted_by(self, accepted: &[bool]) -> bool {
        match (self, accepted) {
            (Self::Empty, all) => !all.contains(&false),
            (Self::Subset, [others @ .., last]) => !others.contains(&false) && !last,
            (Self::Equivalent, [a, b]) => a != b,
            _ => accepted == [false],
        }
    }

    /// The forward circuit whose bad state is a witness, and an example of each of its choices.
    pub(crate) fn system(self, automata: &[&Nfa], limits: &Limits) -> Result<(System, Word), Stop> {
        let problem = self.pose(automata, limits)?;
        let examples = problem.letters.spell(&problem.letters.all().collect::<Vec<_>>());
        Ok((
            circuit::Circuit::new(&problem.tables, &problem.goals, problem.letters.len()).system,
            examples,
        ))
    }
}
