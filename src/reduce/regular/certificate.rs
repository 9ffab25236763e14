//! Certificates: invariants of the subset circuit, in terms of the operands' own states.
//!
//! Checking one trusts none of the search. It builds the circuit of the automata as they are, with
//! no reduction, and has the solver's refutations verified by the proof checker.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::Serialize;
use serde_json::Value;

use super::circuit::Circuit;
use super::{Goal, Question};
use crate::automata::Nfa;
use crate::automata::regular::{State, Table};
use crate::input::{Diagnostic, Source};
use crate::limits::{Limits, Stop};
use crate::reach::check_invariant;
use crate::util::counted;

const FORMAT: &str = "clausal-certificate";
const VERSION: u64 = 1;
const QUESTIONS: [(Question, &str); 4] = [
    (Question::Empty, "empty"),
    (Question::Subset, "subset"),
    (Question::Equivalent, "equiv"),
    (Question::Universal, "universal"),
];

/// Clauses over groups of states. A group is true when the word so far leads to one of its members.
#[derive(Clone, Debug)]
pub(super) struct Invariant {
    /// Whether it is about the reversed automata.
    is_backward: bool,
    /// Each has the index of its table.
    groups: IndexSet<(usize, Vec<State>), FxBuildHasher>,
    /// Groups by number from 1, negated as in DIMACS.
    clauses: Vec<Vec<i64>>,
}

impl Invariant {
    pub fn new(is_backward: bool) -> Self {
        Self { is_backward, groups: IndexSet::default(), clauses: Vec::new() }
    }

    /// Each literal is a table, some of its states, and its sign.
    pub fn add(&mut self, clause: impl Iterator<Item = (usize, Vec<State>, bool)>) {
        let number = |(table, states, is_positive)| {
            let number = i64::from(self.groups.insert_full((table, states)).0 as u32) + 1;
            if is_positive { number } else { -number }
        };
        self.clauses.push(clause.map(number).collect());
    }

    /// Adds what the search took for granted: that states which nothing leads to are never entered.
    pub fn completed(mut self, tables: &[Table], goal: &Goal) -> Self {
        for &index in goal.positives.iter().chain([&goal.negative]) {
            let table = &tables[index];
            let is_reached = if self.is_backward { table.productive() } else { table.reachable() };
            let unreached: Vec<_> =
                table.states().filter(|&state| !is_reached[state as usize]).collect();
            if !unreached.is_empty() {
                self.add([(index, unreached, false)].into_iter());
            }
        }
        self
    }

    fn check(
        &self,
        tables: &[Table],
        goal: &Goal,
        letters: usize,
        limits: &Limits,
    ) -> Result<Option<String>, Stop> {
        let tables: Vec<_> = tables
            .iter()
            .map(|t| if self.is_backward { t.reversed() } else { t.clone() })
            .collect();
        let Circuit { mut system, latches } =
            Circuit::new(&tables, std::slice::from_ref(goal), letters);
        let group = |(table, states): &(usize, Vec<State>)| {
            let members =
                states.iter().map(|&state| latches.get(*table)?.get(state as usize).copied());
            Some(system.or(members.collect::<Option<Vec<_>>>()?))
        };
        let groups: Vec<_> = self.groups.iter().map(group).collect();
        let signal = |&number: &i64| {
            Some(
                (*groups.get((number.unsigned_abs() as usize).checked_sub(1)?)?)?
                    .negated_if(number < 0),
            )
        };
        match self
            .clauses
            .iter()
            .map(|clause| clause.iter().map(signal).collect())
            .collect::<Option<Vec<_>>>()
        {
            Some(clauses) => check_invariant(&system, &clauses, true, limits),
            None => Ok(Some("it names a state or a group that does not exist".to_owned())),
        }
    }
}

/// Shows that the answer to a [`Question`] is yes. `Display` writes the JSON that
/// [`read`](Self::read) takes.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(super) question: Question,
    pub(super) invariants: Vec<Invariant>,
}

impl Certificate {
    /// The question that it answers.
    #[must_use]
    pub fn question(&self) -> Question {
        self.question
    }

    /// Why it does not show that for these automata; `None` if it does.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn first_flaw(&self, automata: &[&Nfa], limits: &Limits) -> Result<Option<String>, Stop> {
        if !self.question.takes(automata.len()) {
            return Ok(Some(format!(
                "its question does not take {}",
                counted(automata.len(), "operand")
            )));
        }
        let problem = self.question.pose(automata, limits)?;
        if self.invariants.len() != problem.goals.len() {
            return Ok(Some(format!(
                "its question needs {}",
                counted(problem.goals.len(), "invariant")
            )));
        }
        for (number, (invariant, goal)) in (1..).zip(self.invariants.iter().zip(&problem.goals)) {
            if let Some(flaw) =
                invariant.check(&problem.tables, goal, problem.letters.len(), limits)?
            {
                return Ok(Some(format!("invariant {number}: {flaw}")));
            }
        }
        Ok(None)
    }

    /// Reads a certificate, right or wrong.
    ///
    /// # Errors
    /// If it is malformed, or of a later version.
    pub fn read(source: Source<'_>) -> Result<Self, Diagnostic> {
        let text = source.read_text()?;
        let object = Value::from(text.json()?);
        let fault = |message: String| Diagnostic::about_file(&text.name, message);
        if object["format"] != FORMAT || object["version"] != VERSION {
            return Err(fault(format!(
                "this release reads version {VERSION} of the format `{FORMAT}`"
            )));
        }
        let invariant = |value: &Value| {
            let groups: Vec<_> = serde_json::from_value(value["groups"].clone()).ok()?;
            let (count, groups) = (groups.len(), IndexSet::from_iter(groups));
            let clauses = serde_json::from_value(value["clauses"].clone())
                .ok()
                .filter(|_| groups.len() == count)?;
            Some(Invariant { is_backward: value["backward"].as_bool()?, groups, clauses })
        };
        let question = QUESTIONS.into_iter().find(|(_, name)| object["question"] == *name);
        let invariants = object["invariants"]
            .as_array()
            .and_then(|values| values.iter().map(invariant).collect());
        let ((question, _), invariants) = question
            .zip(invariants)
            .ok_or_else(|| fault("its question or an invariant is malformed".to_owned()))?;
        Ok(Self { question, invariants })
    }
}

#[derive(Serialize)]
struct WrittenInvariant<'a> {
    backward: bool,
    groups: Vec<&'a (usize, Vec<State>)>,
    clauses: &'a [Vec<i64>],
}

#[derive(Serialize)]
struct WrittenCertificate<'a> {
    format: &'a str,
    version: u64,
    question: Option<&'a str>,
    invariants: Vec<WrittenInvariant<'a>>,
}

impl std::fmt::Display for Certificate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let invariants =
            self.invariants.iter().map(|Invariant { is_backward, groups, clauses }| {
                WrittenInvariant {
                    backward: *is_backward,
                    groups: groups.iter().collect(),
                    clauses,
                }
            });
        let named = QUESTIONS.into_iter().find(|&(question, _)| question == self.question);
        let written = WrittenCertificate {
            format: FORMAT,
            version: VERSION,
            question: named.map(|(_, name)| name),
            invariants: invariants.collect(),
        };
        writeln!(f, "{}", crate::util::markup::to_json(&written))
    }
}
