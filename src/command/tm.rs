//! `clausal tm`: runs of Turing machines, and of machines with counters, stacks and queues, within so many steps.

mod model;

pub use model::Last;
use model::{Model, Search};
use serde::Serialize;

use super::lang::{ask, quoted};
use super::{Clauses, Context, Error, Finding, Method};
use crate::automata::{Class, Ending, Grammar, Language, Machine, Nfa, Word};
use crate::limits::Limits;
use crate::reduce::{Engine, Target};
use crate::util::counted;

/// The steps that are tried if no number is given.
const SOLVER_STEPS: u64 = 1000;
const SIMULATOR_STEPS: u64 = 1_000_000_000;
const LEGEND: &str = "a model is a run that makes the answer yes";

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

fn solver_steps(steps: Option<u64>) -> usize {
    usize::try_from(steps.unwrap_or(SOLVER_STEPS)).unwrap_or(usize::MAX)
}

/// Does a machine accept a word or, with no accepting state, halt on it?
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accepts<'a> {
    machine: Model<'a>,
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
        Self::of_model(Model::Tapes(machine), word)
    }

    /// As [`new`](Self::new), for a machine with tapes or with stores.
    ///
    /// # Errors
    /// Also if it is neither.
    pub fn of(machine: &'a Language, word: &str) -> Result<Self, Error> {
        Self::of_model(Model::of(machine)?, word)
    }

    /// The same question, put to the [universal machine](Machine::universal) about this one's code.
    ///
    /// # Errors
    /// Unless this is a deterministic Turing machine, or at a limit.
    pub fn coded(&self, context: &Context) -> Result<Accepts<'static>, Error> {
        static UNIVERSAL: std::sync::LazyLock<Machine> =
            std::sync::LazyLock::new(Machine::universal);
        let (Model::Tapes(machine), true) = (self.machine, self.machine.is_deterministic()) else {
            return Err(Error::unsuited(
                "the universal machine runs deterministic Turing machines",
            ));
        };
        let (word, Self { steps, engine, matches_clauses, .. }) =
            (machine.code_with(&self.word, &context.limits)?, self.clone());
        Ok(Accepts { machine: Model::Tapes(&UNIVERSAL), word, steps, engine, matches_clauses })
    }

    fn of_model(machine: Model<'a>, word: &str) -> Result<Self, Error> {
        let word = machine.alphabet().word(word);
        if let Some(symbol) = word.iter().find(|symbol| !machine.takes(symbol)) {
            let symbol = symbol.to_string();
            let message =
                format!("`{}` is not among the machine's input symbols", symbol.escape_debug());
            return Err(Error::unsuited(message));
        }
        Ok(Self { machine, word, steps: None, engine: Engine::Auto, matches_clauses: false })
    }

    fn search(&self, context: &Context) -> Search<'_> {
        self.machine.on_word(&self.word, solver_steps(self.steps), context.seed)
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
            let (last, method) = if simulates {
                (self.machine.simulate(&self.word, steps, limits)?, Method::Simulation)
            } else {
                (self.search(context).solve(limits)?, Method::Sat)
            };
            let meaning = last.describe().unwrap_or_else(|| {
                format!("not within {}; longer runs were not tried", counted(steps, "step"))
            });
            let result = last.ending();
            let finding = match result {
                Some(Ending::Accepted) => {
                    Finding::decided(true, meaning).shown_by(self.word.clone())
                }
                None | Some(Ending::Running) if self.steps.is_none() => {
                    Finding::at_bound(steps, meaning)
                }
                _ => Finding::decided(false, meaning),
            };
            Ok(finding.by(method).verifiable_if(!simulates).with(Ran { result, last }))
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
    machine: Model<'a>,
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
        Self {
            machine: Model::Tapes(machine),
            bound,
            steps: None,
            from: None,
            target: Target::Accept,
        }
    }

    /// As [`new`](Self::new), for a machine with tapes or with stores.
    ///
    /// # Errors
    /// If it is neither.
    pub fn of(machine: &'a Language, bound: usize) -> Result<Self, Error> {
        Ok(Self {
            machine: Model::of(machine)?,
            bound,
            steps: None,
            from: None,
            target: Target::Accept,
        })
    }

    /// Asks for a run of more than so many steps. It sets the steps, and the bound to all that such a run can see of
    /// its input; so a no is about inputs of every length, unless they must be [`from`](Self::from) a language.
    pub fn aim_to_exceed(&mut self, steps: usize) {
        let steps = steps.saturating_add(1);
        (self.target, self.steps, self.bound) =
            (Target::Steps(steps), Some(steps as u64), self.machine.symbols_seen(steps));
    }

    /// Tries only words of these symbols.
    pub fn keep_to(&mut self, alphabet: &Class) {
        self.from = Some(Nfa::universal(alphabet).into());
    }

    /// Asks for a run that halts with this on its first tape: characters, or symbols with spaces
    /// between them.
    pub fn aim_to_leave(&mut self, word: &str) {
        self.target = Target::Output(match self.machine {
            Model::Tapes(machine) => machine.tape_alphabet().word(word),
            Model::Stores(_) => word.into(),
        });
    }

    /// Whether the inputs are all words over some alphabet.
    fn has_all_words(&self) -> bool {
        self.from.as_ref().is_none_or(
            |from| matches!(&from.0, crate::automata::Kind::Nfa(nfa) if nfa.state_count() == 1),
        )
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
    ) -> Result<Search<'s>, Error> {
        if let (Target::Output(_), Model::Stores(_)) = (&self.target, self.machine) {
            return Err(Error::unsuited("this machine has no tape to leave a word on"));
        }
        if let Target::State(name) = &self.target
            && !self.machine.has_state(name)
        {
            return Err(Error::unsuited(format!("the machine has no state `{name}`")));
        }
        Ok(self.machine.on_any(
            [self.bound, solver_steps(self.steps)],
            inputs,
            self.target.clone(),
            context.seed,
        ))
    }

    /// The witness is a shortest such input.
    ///
    /// # Errors
    /// If the language of inputs is not context-free, or the target state does not exist.
    pub fn ask(&self, context: &Context) -> Result<Finding<Word, Last>, Error> {
        let does = match &self.target {
            Target::State(name) => format!("reaches {name}"),
            Target::Output(word) => format!("leaves {}", quoted(word)),
            Target::Accept if self.machine.accepts_by_halting() => "makes it halt".to_owned(),
            Target::Accept => "is accepted".to_owned(),
            Target::Steps(_) => "keeps it going".to_owned(),
        };
        ask(context, |limits| {
            let last = self.search(self.inputs(limits)?.as_ref(), context)?.solve(limits)?;
            let (bound, steps) = (self.bound, solver_steps(self.steps));
            let meaning = match (last.input().zip(last.steps), &self.target) {
                (Some((word, steps @ 1..)), Target::Steps(_)) => {
                    format!("{} takes over {}", quoted(&word), counted(steps - 1, "step"))
                }
                (Some((word, steps)), _) => {
                    format!("{} {does} after {}", quoted(&word), counted(steps, "step"))
                }
                (None, &Target::Steps(most @ 1..))
                    if steps >= most
                        && bound >= self.machine.symbols_seen(most)
                        && self.has_all_words() =>
                {
                    format!("no input, however long, takes over {}", counted(most - 1, "step"))
                }
                (None, _) => format!(
                    "no input of up to {} {does} within {}; no more was tried",
                    counted(bound, "symbol"),
                    counted(steps, "step")
                ),
            };
            let finding = Finding {
                witness: last.input(),
                ..Finding::decided(last.steps.is_some(), meaning)
            };
            Ok(finding.by(Method::Sat).verifiable().with(last))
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
