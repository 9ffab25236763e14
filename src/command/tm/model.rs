//! What `tm` needs of a machine and of its runs, whether it has tapes or stores.

use serde::Serialize;

use crate::automata::store::{StoreMachine, StoreRun};
use crate::automata::{Class, Ending, Grammar, Language, Machine, Run, Symbol, Word};
use crate::cnf::Cnf;
use crate::command::{Error, json};
use crate::limits::{Limits, Stop};
use crate::reduce::{RunSearch, StoreSearch, Target};
use crate::util::counted;

#[derive(Clone, Copy, Debug)]
pub(super) enum Model<'a> {
    Tapes(&'a Machine),
    Stores(&'a StoreMachine),
}

pub(super) enum Search<'a> {
    Tapes(RunSearch<'a>),
    Stores(StoreSearch<'a>),
}

/// Where a run has come to. All is `None` if the solver found none.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Last {
    /// How many steps it took.
    pub steps: Option<u64>,
    /// The state.
    pub state: Option<String>,
    /// What each tape holds.
    pub tapes: Option<Vec<Word>>,
    /// What each counter, stack and queue holds, the top or front first.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "json::as_map")]
    pub stores: Vec<(String, String)>,
    /// Every configuration, once that is [asked for](Self::keep_trace).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Vec<String>>,
    /// The run as one word, once that is [asked for](Self::keep_history).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub history: Option<Word>,
    /// The run itself, of a Turing machine.
    #[serde(skip)]
    pub run: Option<Run>,
    /// The run itself, of a machine with stores.
    #[serde(skip)]
    pub store_run: Option<StoreRun>,
}

impl From<Run> for Last {
    fn from(run: Run) -> Self {
        let (steps, state, tapes) =
            (Some(run.steps()), Some(run.state().to_owned()), Some(run.tapes()));
        Self { steps, state, tapes, run: Some(run), ..Self::default() }
    }
}

impl From<StoreRun> for Last {
    fn from(run: StoreRun) -> Self {
        let counters =
            run.counters().into_iter().map(|(name, value)| (name.to_owned(), value.to_string()));
        let stores = counters
            .chain(
                run.contents().into_iter().map(|(name, word)| (name.to_owned(), word.to_string())),
            )
            .collect();
        Self {
            steps: Some(run.steps()),
            state: Some(run.state().to_owned()),
            stores,
            store_run: Some(run),
            ..Self::default()
        }
    }
}

impl Last {
    /// Shows `visit` each step's number and configuration, for as long as it returns true.
    pub fn for_each_configuration(&self, visit: impl FnMut(u64, String) -> bool) {
        match (&self.run, &self.store_run) {
            (Some(run), _) => run.trace(visit),
            (_, Some(run)) => run.trace(visit),
            (None, None) => {}
        }
    }

    /// The last configuration.
    #[must_use]
    pub fn configuration(&self) -> Option<String> {
        self.run
            .as_ref()
            .map(Run::last_configuration)
            .or_else(|| self.store_run.as_ref().map(StoreRun::last_configuration))
    }

    /// For a Turing machine the space-time picture, and for another its states with the run marked.
    #[must_use]
    pub fn to_svg(&self) -> Option<String> {
        self.run
            .as_ref()
            .map(Run::to_svg)
            .or_else(|| self.store_run.as_ref().map(|run| run.diagram().to_svg()))
    }

    /// Fills in the trace. [`for_each_configuration`](Self::for_each_configuration) gives it without holding all of it.
    pub fn keep_trace(&mut self) {
        let mut lines = Vec::new();
        self.for_each_configuration(|_, line| {
            lines.push(line);
            true
        });
        self.trace = self.steps.map(|_| lines);
    }

    /// Fills in the [history](Run::history), if there is a run.
    ///
    /// # Errors
    /// Unless the machine has one tape, or if the history is too long.
    pub fn keep_history(&mut self, limits: &Limits) -> Result<(), Error> {
        self.history = self.run.as_ref().map(|run| run.history(limits)).transpose()?.flatten();
        if self.steps.is_some() && self.history.is_none() {
            return Err(Error::unsuited(
                "a history is of a machine with one tape; see `lang convert --to one-tape`",
            ));
        }
        Ok(())
    }

    pub(in crate::command) fn ending(&self) -> Option<Ending> {
        self.run.as_ref().map(Run::ending).or_else(|| self.store_run.as_ref().map(StoreRun::ending))
    }

    pub(super) fn input(&self) -> Option<Word> {
        self.run
            .as_ref()
            .map(Run::input)
            .or_else(|| self.store_run.as_ref().map(|run| run.input().clone()))
    }

    /// What became of it, in words.
    pub(in crate::command) fn describe(&self) -> Option<String> {
        let model = self.run.as_ref().map(|run| Model::Tapes(&run.machine));
        let model =
            model.or_else(|| self.store_run.as_ref().map(|run| Model::Stores(&run.machine)))?;
        let steps = self.steps?;
        Some(match self.ending()? {
            Ending::Accepted if model.accepts_by_halting() => {
                format!("it halts after {}", counted(steps, "step"))
            }
            Ending::Accepted => format!("it accepts after {}", counted(steps, "step")),
            Ending::Rejected if model.is_deterministic() => {
                format!("it halts after {} without accepting", counted(steps, "step"))
            }
            Ending::Rejected => "no branch accepts, however long".to_owned(),
            Ending::Looping => format!("it never halts: by step {steps} it only repeats itself"),
            Ending::Running => format!("not within {}; it may later", counted(steps, "step")),
        })
    }
}

impl<'a> Model<'a> {
    pub fn of(language: &'a Language) -> Result<Self, Error> {
        let model =
            language.machine().map(Self::Tapes).or(language.store_machine().map(Self::Stores));
        model.ok_or_else(|| {
            Error::unsuited("this takes a Turing machine, or one with counters, stacks or queues")
        })
    }

    pub fn alphabet(self) -> Class {
        match self {
            Self::Tapes(machine) => machine.alphabet(),
            Self::Stores(machine) => machine.alphabet(),
        }
    }

    pub fn takes(self, symbol: &Symbol) -> bool {
        match self {
            Self::Tapes(machine) => machine.takes(symbol),
            Self::Stores(machine) => machine.takes(symbol),
        }
    }

    pub fn has_state(self, name: &str) -> bool {
        match self {
            Self::Tapes(machine) => machine.names.contains(name),
            Self::Stores(machine) => machine.names.contains(name),
        }
    }

    pub fn is_deterministic(self) -> bool {
        match self {
            Self::Tapes(machine) => machine.is_deterministic(),
            Self::Stores(machine) => machine.is_deterministic(),
        }
    }

    pub fn accepts_by_halting(self) -> bool {
        matches!(self, Self::Tapes(machine) if machine.accepts_by_halting)
    }

    /// No run of so many steps depends on more symbols of its input.
    pub fn symbols_seen(self, steps: usize) -> usize {
        match self {
            Self::Tapes(_) => steps,
            Self::Stores(machine) => {
                let removals = machine
                    .rules
                    .iter()
                    .flat_map(|rule| &rule.effects)
                    .map(|own| own.removed.len());
                steps.saturating_mul(removals.fold(1, usize::max)).saturating_add(1)
            }
        }
    }

    pub fn simulate(self, word: &[Symbol], steps: u64, limits: &Limits) -> Result<Last, Stop> {
        match self {
            Self::Tapes(machine) => machine.simulate(word, steps, limits).map(Last::from),
            Self::Stores(machine) => machine.simulate(word, steps, limits).map(Last::from),
        }
    }

    pub fn on_word(self, word: &'a [Symbol], steps: usize, seed: u64) -> Search<'a> {
        match self {
            Self::Tapes(machine) => {
                Search::Tapes(RunSearch::on_word(machine, word, steps).seed(seed))
            }
            Self::Stores(machine) => {
                Search::Stores(StoreSearch::on_word(machine, word, steps).seed(seed))
            }
        }
    }

    pub fn on_any(
        self,
        [longest, steps]: [usize; 2],
        inputs: Option<&'a Grammar>,
        target: Target,
        seed: u64,
    ) -> Search<'a> {
        match self {
            Self::Tapes(machine) => Search::Tapes(
                RunSearch::on_any(machine, longest, inputs, steps).target(target).seed(seed),
            ),
            Self::Stores(machine) => Search::Stores(
                StoreSearch::on_any(machine, longest, inputs, steps).target(target).seed(seed),
            ),
        }
    }
}

impl Search<'_> {
    pub fn solve(&self, limits: &Limits) -> Result<Last, Stop> {
        Ok(match self {
            Self::Tapes(search) => search.solve(limits)?.map(Last::from),
            Self::Stores(search) => search.solve(limits)?.map(Last::from),
        }
        .unwrap_or_default())
    }

    pub fn to_cnf(&self, limits: &Limits) -> Result<Cnf, Stop> {
        match self {
            Self::Tapes(search) => search.to_cnf(limits),
            Self::Stores(search) => search.to_cnf(limits),
        }
    }
}
