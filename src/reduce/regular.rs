//! Emptiness, inclusion, equivalence and universality of regular languages.
//!
//! Each asks whether some word is in all of certain languages and not in one other; equivalence asks
//! that twice. The SAT engine makes a circuit of it, forwards and backwards, for BMC and IC3. The
//! explicit engine searches antichains. All take turns, and the first to know answers.

mod antichain;
mod certificate;
mod circuit;
mod deterministic;
mod first_word;
mod simulation;
mod turns;

pub use certificate::Certificate;

use super::{Decision, Engine, Goal, Question, Search};
use crate::automata::regular::{Table, tabulate};
use crate::automata::{Letters, Nfa, Word};
use crate::limits::{Limits, Stop};
use crate::reach::System;

/// With so many states, the explicit engine has these ticks to itself first.
const LARGE: usize = 5_000;
const HEAD_START_PER_STATE: u64 = 2_000;

/// The operands, then a table of all words and a table of none.
struct Problem {
    letters: Letters,
    tables: Vec<Table>,
    goals: Vec<Goal>,
}

impl Question {
    fn pose(self, automata: &[&Nfa], limits: &Limits) -> Result<Problem, Stop> {
        let goals = self.goals(automata.len());
        let (letters, mut tables) = tabulate(automata, limits)?;
        tables.extend([Table::universal(&letters), Table::default()]);
        Ok(Problem { letters, tables, goals })
    }

    /// Deterministic automata need no circuit, and large ones would take long to become one.
    fn search(
        self,
        problem: &Problem,
        search: Search,
        limits: &Limits,
    ) -> Result<turns::Outcome, Stop> {
        if search.engine != Engine::Sat && problem.tables.iter().all(Table::has_no_choice) {
            let states: usize = problem.tables.iter().map(Table::len).sum();
            if self == Self::Equivalent {
                let outcome = deterministic::compare(problem, limits)?;
                if outcome
                    .word
                    .as_ref()
                    .zip(search.bound)
                    .is_none_or(|(word, bound)| word.len() <= bound)
                {
                    return Ok(outcome);
                }
            } else if states >= LARGE {
                let head_start = limits.turn(HEAD_START_PER_STATE * states as u64);
                match turns::search(
                    problem,
                    Search { engine: Engine::Explicit, ..search },
                    &head_start,
                ) {
                    Err(Stop::Ticks) => {}
                    other => return other,
                }
            }
        }
        turns::search(problem, search, limits)
    }

    /// Decides the question. Of the shortest witnesses it gives the first in the order of symbols,
    /// where that is cheap to find.
    ///
    /// # Errors
    /// If a limit is reached first.
    ///
    /// # Panics
    /// If there are too many or too few automata for the question.
    pub fn decide(
        self,
        automata: &[&Nfa],
        search: Search,
        limits: &Limits,
    ) -> Result<Decision, Stop> {
        let problem = self.pose(automata, limits)?;
        let outcome = self.search(&problem, search, limits)?;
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
        // Whichever engine found it, it rests on refutations once it is checked.
        if let Some(certificate) = certificate.as_ref().filter(|_| limits.confirmations().is_some())
        {
            assert_eq!(certificate.first_flaw(automata, limits)?, None, "a certificate is wrong");
        }
        Ok(Decision {
            bound: search.bound.filter(|_| witness.is_none() && certificate.is_none()),
            witness,
            is_shortest: outcome.is_shortest,
            certificate,
            engine: outcome.engine,
        })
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
