//! `clausal tm`: runs of Turing machines, within so many steps.

use serde::Serialize;

use super::lang::{ask, quoted};
use super::{Clauses, Context, Error, Finding, Method};
use crate::automata::{Class, Ending, Grammar, Language, Machine, Nfa, Run, Word};
use crate::limits::Limits;
use crate::reduce::{Engine, RunSearch, Target};

/// The steps that are tried if no number is given.
const SOLVER_STEPS: u64 = 1000;
const SIMULATOR_STEPS: u64 = 1_000_000_000;
const LEGEND: &str = "a model is a run that makes the answer yes";

/// Where a run has come to. All is `None` if the solver found none.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Last {
    /// How many steps it took.
    pub steps: Option<u64>,
    /// The state.
    pub state: Option<String>,
    /// What each tape holds.
    pub tapes: Option<Vec<Word>>,
    /// Every configuration, once that is [asked for](Self::keep_trace).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Vec<String>>,
    /// The run itself.
    #[serde(skip)]
    pub run: Option<Run>,
}

impl Last {
    fn of(run: Option<Run>) -> Self {
        Self {
            steps: run.as_ref().map(Run::steps),
            state: run.as_ref().map(|run| run.state().to_owned()),
            tapes: run.as_ref().map(Run::tapes),
            trace: None,
            run,
        }
    }

    /// Fills in the trace. [`Run::trace`] gives it without holding all of it.
    pub fn keep_trace(&mut self) {
        let Some(run) = &self.run else { return };
        let lines = self.trace.insert(Vec::new());
        run.trace(|_, line| {
            lines.push(line);
            true
        });
    }
}

/// What became of a run on a given word.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ran {
    /// How it ended; `None` if the solver found none that accepts.
    pub result: Option<Ending>,
    /// Where it has come to.
    #[serde(flatten)]
    pub last: Last,
}

/// What became of a run, in words.
pub(super) fn describe(run: &Run) -> String {
    let steps = run.steps();
    match run.ending() {
        Ending::Accepted if run.machine.accepts_by_halting => {
            format!("it halts after {steps} steps")
        }
        Ending::Accepted => format!("it accepts after {steps} steps"),
        Ending::Rejected if run.machine.is_deterministic() => {
            format!("it halts after {steps} steps without accepting")
        }
        Ending::Rejected => "no branch accepts, however long".to_owned(),
        Ending::Looping => format!("it never halts: by step {steps} it only repeats itself"),
        Ending::Running => format!("not within {steps} steps; it may later"),
    }
}

fn solver_steps(steps: Option<u64>) -> usize {
    usize::try_from(steps.unwrap_or(SOLVER_STEPS)).unwrap_or(usize::MAX)
}

/// Does a machine accept a word or, with no accepting state, halt on it?
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accepts<'a> {
    machine: &'a Machine,
    word: Word,
    /// The question is about runs of at most this many steps. With none given, it is about all runs,
    /// and those of 1000 steps are tried by the solver or of 10^9 by the simulator.
    pub steps: Option<u64>,
    /// The method; by default a deterministic machine is simulated, and another left to the solver.
    pub engine: Engine,
    /// With no `steps`, let the simulator try just as many as the [`clauses`](Self::clauses) have.
    pub matches_clauses: bool,
}

impl<'a> Accepts<'a> {
    /// The word is its characters, or its symbols with spaces between them. It may have symbols that
    /// the machine does not name, unless that declares its input.
    ///
    /// # Errors
    /// If it has one that the machine does not take.
    pub fn new(machine: &'a Machine, word: &str) -> Result<Self, Error> {
        let word = machine.alphabet().word(word);
        if let Some(symbol) = word.iter().find(|symbol| !machine.takes(symbol)) {
            let symbol = symbol.to_string();
            let message =
                format!("`{}` is not among the machine's input symbols", symbol.escape_debug());
            return Err(Error::unsuited(message));
        }
        Ok(Self { machine, word, steps: None, engine: Engine::Auto, matches_clauses: false })
    }

    fn search(&self, context: &Context) -> RunSearch<'_> {
        RunSearch::on_word(self.machine, &self.word, solver_steps(self.steps)).seed(context.seed)
    }

    /// The witness is the word, if it is accepted.
    ///
    /// # Errors
    /// Only on a fault of ours.
    pub fn ask(&self, context: &Context) -> Result<Finding<Word, Ran>, Error> {
        let simulates = self.engine == Engine::Explicit
            || (self.engine == Engine::Auto && self.machine.is_deterministic());
        let default =
            if simulates && !self.matches_clauses { SIMULATOR_STEPS } else { SOLVER_STEPS };
        let steps = self.steps.unwrap_or(default);
        ask(context, |limits| {
            let (run, method) = if simulates {
                (Some(self.machine.simulate(&self.word, steps, limits)?), Method::Simulation)
            } else {
                (self.search(context).solve(limits)?, Method::Sat)
            };
            let meaning = match &run {
                Some(run) => describe(run),
                None => format!("not within {steps} steps; longer runs were not tried"),
            };
            let result = run.as_ref().map(Run::ending);
            let finding = match result {
                Some(Ending::Accepted) => {
                    Finding::decided(true, meaning).shown_by(self.word.clone())
                }
                None | Some(Ending::Running) if self.steps.is_none() => {
                    Finding::at_bound(steps, meaning)
                }
                _ => Finding::decided(false, meaning),
            };
            Ok(finding
                .by(method)
                .verifiable_if(!simulates)
                .with(Ran { result, last: Last::of(run) }))
        })
    }

    /// Clauses whose models are the accepting runs.
    ///
    /// # Errors
    /// At a limit.
    pub fn clauses(&self, context: &Context) -> Result<Clauses, Error> {
        Ok(Clauses::new(LEGEND, self.search(context).to_cnf(&context.limits)?))
    }
}

/// Is there an input on which a machine reaches a target within so many steps?
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Find<'a> {
    machine: &'a Machine,
    /// The longest input to try.
    pub bound: usize,
    /// The most steps of a run; by default 1000.
    pub steps: Option<u64>,
    /// Try only the words of this regular or context-free language.
    pub from: Option<Language>,
    /// What a run is to do; by default, accept.
    pub target: Target,
}

impl<'a> Find<'a> {
    /// Among all inputs of up to `bound` symbols.
    #[must_use]
    pub fn new(machine: &'a Machine, bound: usize) -> Self {
        Self { machine, bound, steps: None, from: None, target: Target::Accept }
    }

    /// Tries only words of these symbols.
    pub fn keep_to(&mut self, alphabet: &Class) {
        self.from = Some(Nfa::universal(alphabet).into());
    }

    /// Asks for a run that halts with this on its first tape: characters, or symbols with spaces
    /// between them.
    pub fn aim_to_leave(&mut self, word: &str) {
        self.target = Target::Output(self.machine.tape_alphabet().word(word));
    }

    fn inputs(&self, limits: &Limits) -> Result<Option<Grammar>, Error> {
        let Some(language) = &self.from else { return Ok(None) };
        match language.to_grammar(limits)? {
            None => Err(Error::unsuited("--from takes a regular or context-free language")),
            grammar => Ok(grammar),
        }
    }

    fn search<'s>(
        &'s self,
        inputs: Option<&'s Grammar>,
        context: &Context,
    ) -> Result<RunSearch<'s>, Error> {
        if let Target::State(name) = &self.target
            && !self.machine.names.contains(name)
        {
            return Err(Error::unsuited(format!("the machine has no state `{name}`")));
        }
        let search = RunSearch::on_any(self.machine, self.bound, inputs, solver_steps(self.steps));
        Ok(search.target(self.target.clone()).seed(context.seed))
    }

    /// The witness is a shortest such input.
    ///
    /// # Errors
    /// If the language of inputs is not context-free, or the target state does not exist.
    pub fn ask(&self, context: &Context) -> Result<Finding<Word, Last>, Error> {
        let does = match &self.target {
            Target::State(name) => format!("reaches {name}"),
            Target::Output(word) => format!("leaves {}", quoted(word)),
            Target::Accept if self.machine.accepts_by_halting => "makes it halt".to_owned(),
            Target::Accept => "is accepted".to_owned(),
        };
        ask(context, |limits| {
            let run = self.search(self.inputs(limits)?.as_ref(), context)?.solve(limits)?;
            let finding = if let Some(run) = &run {
                let meaning =
                    format!("{} {does} after {} steps", quoted(&run.input()), run.steps());
                Finding::decided(true, meaning).shown_by(run.input())
            } else {
                let (bound, steps) = (self.bound, solver_steps(self.steps));
                let meaning = format!(
                    "no input of up to {bound} symbols {does} within {steps} steps; no more was tried"
                );
                Finding::decided(false, meaning)
            };
            Ok(finding.by(Method::Sat).verifiable().with(Last::of(run)))
        })
    }

    /// Clauses whose models are such runs.
    ///
    /// # Errors
    /// As [`ask`](Self::ask), and at a limit.
    pub fn clauses(&self, context: &Context) -> Result<Clauses, Error> {
        let inputs = self.inputs(&context.limits)?;
        Ok(Clauses::new(LEGEND, self.search(inputs.as_ref(), context)?.to_cnf(&context.limits)?))
    }
}
