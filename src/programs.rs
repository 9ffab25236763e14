//! While programs and recursive functions on unbounded natural numbers: their runs, and questions about all their
//! runs, reduced to the safety of a circuit.
//!
//! ```
//! use clausal::input::Source;
//! use clausal::limits::Limits;
//! use clausal::programs::{Outcome, Problem, Program, Search};
//!
//! let text = "while v1\ninput: x\noutput: z\nfor x do z := z + x";
//! let (square, _warnings) = Program::read(Source::new("square", text.as_bytes()))?;
//! let run = square.run(&[12.into()], 1000, &Limits::none())?;
//! assert_eq!(run.outputs.to_string(), "z = 144");
//!
//! let root = Problem::find(&square, "z = 49", None)?.solve(Search::default(), &Limits::none())?;
//! assert!(matches!(root, Outcome::Found(example) if example.inputs.to_string() == "x = 7"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod circuit;
mod code;
mod counters;
mod equations;
mod estimate;
mod expression;
mod inline;
mod natural;
mod problem;
mod search;
mod statements;

use std::borrow::Cow;
use std::fmt;

use code::Code;
use equations::Equations;
pub use problem::{Example, Problem};
pub use search::{MAX_BITS, Outcome, Search};

use crate::automata::store::StoreMachine;
use crate::input::{Diagnostic, Source};
use crate::limits::{Limits, Stop};
pub use crate::query::Count;

const VERSION: &str = "v1";

/// A while program, a system of recursive equations, or a machine with counters.
#[derive(Clone, Debug)]
pub struct Program {
    file: String,
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Statements(Code),
    Equations(Equations),
    Machine(Code),
}

/// Variables with their values. They print as `x = 11, y = 0`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values(Vec<(String, Count)>);

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It halts.
    Halts,
    /// It never does: it has come to a state that it had before, or to a call within the same call.
    Repeats,
    /// The assertion of this line is false.
    Fails(u64),
    /// No equation matches, or no rule applies.
    Stuck,
    /// It has not halted yet.
    Running,
}

/// Where a run has come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ends.
    pub ending: Ending,
    /// Its assignments and tests; or its calls, and the values that `mu` has tried.
    pub steps: u64,
    /// If it halts.
    pub outputs: Values,
    /// All, as they last were.
    pub variables: Values,
}

impl Values {
    /// The value of a variable.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&Count> {
        self.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Count)> {
        self.0.iter().map(|(name, value)| (&**name, value))
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<_> =
            self.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        f.write_str(&entries.join(", "))
    }
}

impl Program {
    /// Reads the text that starts with `while v1`, `recursive v1` or `machine v1`. Also gives warnings of what is
    /// probably not meant.
    ///
    /// # Errors
    /// If it is malformed, or a machine with other stores than counters or with two-way input.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let (text, mut warnings) = (&source.read_text()?, Vec::new());
        let lines =
            text.content.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        let heading = lines.into_iter().find(|line| !line.is_empty() && !line.starts_with("//"));
        let heading =
            heading.ok_or_else(|| Diagnostic::about_file(&text.name, "the file is empty"))?;
        let rest = text.span_of(heading).end..text.content.len();
        let body = match heading.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["while", VERSION] => Body::Statements(statements::read(text, rest, &mut warnings)?),
            ["recursive", VERSION] => Body::Equations(Equations::read(text, rest)?),
            ["machine", ..] => {
                let machine;
                (machine, warnings) =
                    StoreMachine::read(Source::new(&text.name, text.content.as_bytes()))?;
                Body::Machine(
                    counters::compile(&machine)
                        .map_err(|message| text.error_in(heading, message))?,
                )
            }
            _ => {
                return Err(text.error_in(
                    heading,
                    "expected `while v1`, `recursive v1` or `machine v1` as the first line",
                ));
            }
        };
        Ok((Self { file: text.name.clone(), body }, warnings))
    }

    /// The names of its inputs.
    #[must_use]
    pub fn inputs(&self) -> Vec<&str> {
        match &self.body {
            Body::Statements(code) | Body::Machine(code) => {
                code.inputs.iter().map(|&own| &*code.names[own]).collect()
            }
            Body::Equations(equations) => equations.inputs.iter().map(String::as_str).collect(),
        }
    }

    /// Whether it is a machine with counters, which halts where that accepts.
    #[must_use]
    pub fn is_machine(&self) -> bool {
        matches!(self.body, Body::Machine(_))
    }

    /// False for a machine that reads a word or has a choice.
    #[must_use]
    pub fn has_one_run(&self) -> bool {
        !matches!(&self.body, Body::Machine(code) if code.has_choice())
    }

    /// Runs it for up to `steps`.
    ///
    /// # Errors
    /// At a limit, and with [`Stop::Size`] if a number gets over four million bits.
    ///
    /// # Panics
    /// Unless there is a value for each input, and it [has one run](Self::has_one_run).
    pub fn run(&self, inputs: &[Count], steps: u64, limits: &Limits) -> Result<Run, Stop> {
        assert!(
            inputs.len() == self.inputs().len() && self.has_one_run(),
            "the inputs settle the run"
        );
        match &self.body {
            Body::Statements(code) | Body::Machine(code) => {
                let state = code.execute(inputs, steps, &|_, _| false, limits)?;
                let outputs = if state.ending == Ending::Halts { &code.outputs[..] } else { &[] };
                let (outputs, variables) =
                    (code.values(&state, outputs), code.values(&state, &code.named()));
                Ok(Run { ending: state.ending, steps: state.steps, outputs, variables })
            }
            Body::Equations(equations) => equations.evaluate(inputs, steps, limits),
        }
    }

    fn complaint(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::about_file(&self.file, message)
    }

    fn code(&self) -> Result<Cow<'_, Code>, Diagnostic> {
        match &self.body {
            Body::Statements(code) | Body::Machine(code) => Ok(Cow::Borrowed(code)),
            Body::Equations(equations) => {
                inline::compile(equations).map(Cow::Owned).map_err(|why| self.complaint(why))
            }
        }
    }
}
