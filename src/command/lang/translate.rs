//! Mealy and Moore machines: what they write, and whether two write the same.

use serde::Serialize;

use super::{Compared, Counterexample, Lang, quoted};
use crate::automata::transducer::{Steps, Transducer, Translation};
use crate::automata::{Class, Kind, Language, Word};
use crate::command::{Error, Finding, Method};
use crate::limits::{Limits, Stop};
use crate::reduce::Question;
use crate::util::counted;

/// What a Mealy or Moore machine does with a word.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Output {
    /// What it writes, as far as it can read.
    pub output: Word,
    /// The states that it passes through.
    pub run: Vec<String>,
}

/// Of a Mealy or Moore machine.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TransducerInfo {
    /// `mealy` or `moore`.
    pub kind: &'static str,
    /// The symbols that it reads.
    pub alphabet: Class,
    /// Those that it writes.
    pub output_alphabet: Class,
    /// How many states it has.
    pub states: usize,
    /// How many moves.
    pub moves: usize,
    /// Whether each state has one for each symbol.
    pub complete: bool,
    /// The states of the smallest machine of its kind.
    pub min_states: usize,
}

impl TransducerInfo {
    pub(super) fn of(machine: &Transducer, limits: &Limits) -> Result<Self, Stop> {
        let (alphabet, states, moves) =
            (machine.alphabet(), machine.state_count(), machine.move_count());
        Ok(Self {
            kind: machine.kind(),
            complete: alphabet.size() * states == moves.into(),
            alphabet,
            output_alphabet: machine.output_alphabet(),
            states,
            moves,
            min_states: machine.minimize(limits)?.state_count(),
        })
    }
}

pub(super) fn transducer(language: &Language) -> Result<&Transducer, Error> {
    match &language.0 {
        Kind::Transducer(machine) => Ok(machine),
        _ => Err(Error::unsuited("this takes a Mealy or Moore machine")),
    }
}

/// What it writes for the word, in words.
pub(super) fn behaviour(machine: &Transducer, word: &Word) -> String {
    let Translation { output, states } = machine.translate(word);
    match word.get(states.len() - 1) {
        Some(symbol) => format!(
            "writes {} and has no move on `{symbol}` in {}",
            quoted(&output),
            states[states.len() - 1]
        ),
        None => format!("writes {}", quoted(&output)),
    }
}

impl Lang {
    /// Can a Mealy or Moore machine read the whole word? Either way, gives what it writes.
    ///
    /// # Errors
    /// If the language is of another kind.
    pub fn run(&self, language: &Language, word: &Word) -> Result<Finding<(), Output>, Error> {
        let machine = transducer(language)?;
        let Translation { output, states: run } = machine.translate(word);
        let finding =
            Finding::decided(run.len() > word.len(), format!("it {}", behaviour(machine, word)));
        self.ask(|| Ok(finding.by(Method::Simulation).with(Output { output, run })))
    }

    /// Do two machines write the same for every input? Beside a Mealy machine, what a Moore machine writes
    /// before it reads does not count.
    pub(super) fn compare_outputs(
        &self,
        question: Question,
        languages: &[&Language],
    ) -> Result<Finding<Word, Compared>, Error> {
        let complaint = "a Mealy or Moore machine can only be compared with another, by `equiv`";
        let (Question::Equivalent, [Kind::Transducer(left), Kind::Transducer(right)]) =
            (question, &languages.iter().map(|language| &language.0).collect::<Vec<_>>()[..])
        else {
            return Err(Error::unsuited(complaint));
        };
        let mut steps = Steps::new();
        let runs = [left.runs(&mut steps), right.runs(&mut steps)];
        let decision = question.decide(&[&runs[0], &runs[1]], self.search(), &self.limits)?;
        let read = |step: &crate::automata::Symbol| {
            steps[step.to_string().parse::<usize>().ok()?].0.clone()
        };
        let starts_differ =
            left.first_output().zip(right.first_output()).is_some_and(|(a, b)| a != b);
        let witness = decision.witness.map(|run| run.iter().filter_map(read).collect());
        let finding = match (starts_differ.then(Word::default).or(witness), decision.bound) {
            (Some(word), _) => {
                let [first, second] = [left, right].map(|machine| behaviour(machine, &word));
                let accepted_by =
                    [left, right].map(|machine| machine.translate(&word).states.len() > word.len());
                let counterexample = Counterexample {
                    accepted_by: accepted_by.to_vec(),
                    shortest: decision.is_shortest,
                };
                let meaning =
                    format!("on {}, the first {first}, and the second {second}", quoted(&word));
                let details = Compared { counterexample: Some(counterexample), certificate: None };
                Finding::decided(false, meaning).shown_by(word).with(details)
            }
            (None, Some(bound)) => Finding::at_bound(
                bound as u64,
                format!("they write the same for up to {}", counted(bound, "symbol")),
            ),
            (None, None) => Finding::decided(true, "they write the same for every input"),
        };
        Ok(finding.by(decision.engine).verifiable())
    }
}
