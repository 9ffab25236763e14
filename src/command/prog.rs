//! `clausal prog`: while programs and recursive functions.

use serde::Serialize;

use super::lang::quoted;
use super::{Clauses, Context, Error, Finding, Method};
use crate::automata::Word;
use crate::input::Source;
use crate::limits::Stop;
use crate::programs::{Ending, Example, MAX_BITS, Outcome, Problem, Program, Search, Values};
use crate::query::Count;
use crate::reach::Circuit;
use crate::util::counted;

/// The steps of a run that are tried if no number is given.
pub const DEFAULT_STEPS: u64 = 100_000_000;
/// These questions are undecidable, so a search that is given no limit ends after so many ticks.
const DEFAULT_TICKS: u64 = 600_000_000;

/// What became of a run on given inputs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ran {
    /// How many steps it took.
    pub steps: u64,
    /// If it halts.
    pub outputs: Values,
    /// All, as they last were.
    pub variables: Values,
}

/// What a question about all runs tells beside its answer.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Searched {
    /// With a proof, no run has a value of more bits; without an answer, there is no witness within so many.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bits: Option<usize>,
    /// What a machine reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub word: Option<Word>,
    /// The outputs at the end of the witness's run; or where an assertion fails, all variables.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Values>,
    /// The outputs of the second program.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_values: Option<Values>,
    /// The line of the assertion that fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
}

/// What to ask of all runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Question<'a> {
    /// Does some input halt with variables of which this condition holds?
    Find(&'a Program, &'a str),
    /// Do the assertions always hold? Of a machine: does it never accept?
    Safe(&'a Program),
    /// Have the two equal outputs whenever both halt?
    Equivalent(&'a Program, &'a Program),
}

/// The options that requests about programs share; its methods are the requests.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prog {
    /// The most steps of a run on given inputs.
    pub steps: u64,
    /// A condition on the inputs.
    pub given: Option<String>,
    /// The most bits of a variable.
    pub bits: usize,
    /// The most rounds of loops in a run that is searched for.
    pub bound: Option<usize>,
    context: Context,
}

/// As an object.
impl Serialize for Values {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl Question<'_> {
    /// What it means that there is no such run.
    fn denial(self) -> &'static str {
        match self {
            Self::Find(..) => "no run halts like that",
            Self::Safe(program) if program.is_machine() => "it never accepts",
            Self::Safe(_) => "the assertions hold",
            Self::Equivalent(..) => "the outputs are equal whenever both halt",
        }
    }

    fn describe(self, Example { inputs, word, values, other, line, .. }: &Example) -> String {
        let start = word.as_ref().map_or_else(|| inputs.to_string(), quoted);
        let on = if start.is_empty() { String::new() } else { format!("on {start}, ") };
        match (self, other, line) {
            (Self::Equivalent(..), Some(other), _) => {
                format!("{on}the first gives {values}, and the second {other}")
            }
            (_, _, Some(line)) => format!("{on}the assertion of line {line} fails, with {values}"),
            _ => {
                format!("{on}it {} with {values}", if word.is_some() { "accepts" } else { "halts" })
            }
        }
    }
}

impl Prog {
    /// With the default options.
    #[must_use]
    pub fn new(context: &Context) -> Self {
        Self {
            steps: DEFAULT_STEPS,
            given: None,
            bits: Search::default().bits,
            bound: None,
            context: context.clone(),
        }
    }

    /// Reads a program. Warnings go to the context.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn read(&self, source: Source<'_>) -> Result<Program, Error> {
        Ok(self.context.heed(Program::read(source)?))
    }

    /// Does it halt on these inputs?
    ///
    /// # Errors
    /// If they are too many or too few, or it is a machine that reads a word or has a choice.
    pub fn run(&self, program: &Program, inputs: &[Count]) -> Result<Finding<(), Ran>, Error> {
        let names = program.inputs();
        if !program.has_one_run() {
            return Err(Error::unsuited(
                "this machine reads a word or has a choice; `clausal tm run` runs it",
            ));
        } else if names.len() != inputs.len() {
            let (wanted, colon) =
                (counted(names.len(), "input"), if names.is_empty() { "" } else { ": " });
            return Err(Error::unsuited(format!(
                "the program takes {wanted}{colon}{}",
                names.join(" ")
            )));
        }
        self.context.ask(|limits| {
            let run = match program.run(inputs, self.steps, limits) {
                Err(Stop::Size) => {
                    let finding = Finding::undecided(
                        "a number has over a million digits, or over ten million calls are open",
                    );
                    return Ok(Finding {
                        stopped: Some(Stop::Size),
                        ..finding.by(Method::Simulation)
                    });
                }
                run => run?,
            };
            let steps = counted(run.steps, "step");
            let finding = match run.ending {
                Ending::Halts => Finding::decided(true, format!("it halts after {steps}")),
                Ending::Repeats => Finding::decided(
                    false,
                    format!("it never halts: after {steps} it only repeats itself"),
                ),
                Ending::Fails(line) => Finding::decided(
                    false,
                    format!("the assertion of line {line} fails, after {steps}"),
                ),
                Ending::Stuck => {
                    Finding::decided(false, format!("after {steps}, no equation or rule applies"))
                }
                Ending::Running => Finding::at_bound(
                    run.steps,
                    format!("it is still running after {steps}; raise --steps"),
                ),
            };
            Ok(finding.by(Method::Simulation).with(Ran {
                steps: run.steps,
                outputs: run.outputs,
                variables: run.variables,
            }))
        })
    }

    fn problem(&self, question: Question<'_>) -> Result<Problem, Error> {
        if !(1..=MAX_BITS).contains(&self.bits) {
            return Err(Error::unsuited(format!("a variable has from 1 to {MAX_BITS} --bits")));
        }
        let given = self.given.as_deref();
        Ok(match question {
            Question::Find(program, goal) => Problem::find(program, goal, given),
            Question::Safe(program) => Problem::safe(program, given),
            Question::Equivalent(left, right) => Problem::equivalent(left, right, given),
        }?)
    }

    /// The witness is the inputs of a run that shows a yes to `Find`, or a no to the others. With no limit of time
    /// or ticks, it gives up after a fixed amount of work.
    ///
    /// # Errors
    /// If the question does not suit the programs, or a condition is malformed.
    pub fn decide(&self, question: Question<'_>) -> Result<Finding<Values, Searched>, Error> {
        let (problem, is_wanted) =
            (self.problem(question)?, matches!(question, Question::Find(..)));
        let mut search = Search::default();
        (search.bits, search.bound, search.seed) = (self.bits, self.bound, self.context.seed);
        self.context.ask(|limits| {
            let is_open_ended = limits.time_left().is_none() && limits.tick_budget() == u64::MAX;
            let limits = if is_open_ended { &limits.turn(DEFAULT_TICKS) } else { limits };
            let outcome = problem
                .solve(search, limits)
                .unwrap_or_else(|stop| Outcome::Open { bits: None, stopped: Some(stop) });
            let finding = match outcome {
                Outcome::Found(example) => {
                    let finding = Finding::decided(is_wanted, question.describe(&example));
                    let Example { inputs, word, values, other, line } = *example;
                    let details = Searched {
                        bits: None,
                        word,
                        values: Some(values),
                        other_values: other,
                        line,
                    };
                    finding.shown_by(inputs).with(details).verifiable()
                }
                Outcome::Impossible(bits) => Finding::decided(!is_wanted, question.denial())
                    .with(Searched { bits: Some(bits), ..Searched::default() })
                    .verifiable(),
                Outcome::Open { bits, stopped } => {
                    let cause = match (stopped, self.bound) {
                        (Some(Stop::Ticks), _) if is_open_ended => {
                            "the search was given up; a --time-limit lets it go on".to_owned()
                        }
                        (Some(stop), _) => stop.to_string(),
                        (None, Some(bound)) if bits != Some(self.bits) => {
                            format!("runs of over {} were not tried", counted(bound, "round"))
                        }
                        (None, _) => {
                            "a proof needs bounds on all values; see --given and --bits".to_owned()
                        }
                    };
                    let known = bits.map(|bits| {
                        format!("as long as all values are below 2^{bits}, {}; ", question.denial())
                    });
                    let finding = Finding::undecided(known.unwrap_or_default() + &cause);
                    let bound = self.bound.filter(|_| stopped.is_none()).map(|bound| bound as u64);
                    Finding {
                        bound,
                        stopped,
                        ..finding.with(Searched { bits, ..Searched::default() })
                    }
                }
            };
            Ok(finding.by(Method::Sat))
        })
    }

    /// The question as a circuit with the most bits; see [`Problem::circuit`].
    ///
    /// # Errors
    /// As [`decide`](Self::decide), and at a limit.
    pub fn circuit(&self, question: Question<'_>) -> Result<Circuit, Error> {
        Ok(self.problem(question)?.circuit(self.bits, &self.context.limits)?)
    }

    /// That circuit, unrolled to the bound.
    ///
    /// # Errors
    /// As [`circuit`](Self::circuit), and if there is no bound.
    pub fn clauses(&self, question: Question<'_>) -> Result<Clauses, Error> {
        let bound =
            self.bound.ok_or_else(|| Error::unsuited("--emit-cnf needs a --bound to unroll to"))?;
        let cnf = self.circuit(question)?.unroll(bound, &self.context.limits)?;
        Ok(Clauses::new(
            "a model is a run of the kind that is asked about, or one that overflows",
            cnf,
        ))
    }
}
