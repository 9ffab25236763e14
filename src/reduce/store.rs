//! Bounded runs of machines with counters, stacks and queues.
//!
//! The input is a word of unknown letters and unknown length. Each step is a circuit that gives the next
//! configuration from the last one and a free choice among the rules. The state and the head have a signal for each
//! value, a counter is a number in binary, and a stack or queue is a row of cells, the next to be removed first:
//!
//! ```text
//! taken[r] = state[from r] & r's tests hold & chosen[r] & no earlier rule is taken & it has not yet accepted
//! state'[q] = OR of the taken rules into q          counter' = counter + what the taken rule adds - what it takes
//! removal: cell'[i] = cell[i + 1]        push: cell'[i + 1] = cell[i]        queue: the first empty cell is set
//! ```
//!
//! Constants fold away, so a store has only as many cells as can have been filled. The run that is found is replayed
//! by the simulator before it is given.

use super::Target;
use super::grammar::{Board, letters_of, solver};
use crate::automata::grammar::Binary;
use crate::automata::store::{
    END_OF_INPUT, Effect, Input, Read, Rule, Store, StoreMachine, StoreRun,
};
use crate::automata::{Class, Ending, Grammar, Symbol, Word};
use crate::cnf::{ClauseSink, Cnf};
use crate::encode::exactly_one;
use crate::limits::{Limits, Stop};
use crate::reach::{Circuit, Encoder, Number, Signal};
use crate::sat::Solver;

const FIRST_HORIZON: usize = 16;
/// So many gates count as one state against the limit on size.
const GATES_PER_STATE: usize = 10;

/// A question about the runs of a machine with stores, of up to so many steps.
#[derive(Clone, Debug)]
#[must_use]
pub struct StoreSearch<'a> {
    machine: &'a StoreMachine,
    steps: usize,
    word: Option<&'a [Symbol]>,
    longest: usize,
    language: Option<&'a Grammar>,
    target: Target,
    seed: u64,
}

/// All runs up to some time.
struct Runs<'a, S> {
    /// It has a token for each letter of a word in a queue.
    machine: StoreMachine,
    /// The most that one step adds to a store.
    growth: u64,
    target: &'a Target,
    circuit: Circuit,
    encoder: Encoder<S>,
    /// For each place of the word, each symbol that may be there; and for each length, whether it is the word's.
    letters: Vec<Vec<(Symbol, Signal)>>,
    lengths: Vec<Signal>,
    /// The latest configuration. The word starts at place 1. A counter has one number, and a cell is 0 if it is
    /// empty, or else 1 more than its token.
    states: Vec<Signal>,
    head: Vec<Signal>,
    stores: Vec<Vec<Number>>,
    /// For each time, whether the run meets the target then; and for each step, whether it takes each rule.
    arrivals: Vec<Signal>,
    taken: Vec<Vec<Signal>>,
}

impl<'a> StoreSearch<'a> {
    /// For a shortest run on this word.
    pub fn on_word(machine: &'a StoreMachine, word: &'a [Symbol], steps: usize) -> Self {
        Self { word: Some(word), ..Self::on_any(machine, word.len(), None, steps) }
    }

    /// For a run on a shortest input, of up to `longest` symbols and perhaps from a `language`.
    pub fn on_any(
        machine: &'a StoreMachine,
        longest: usize,
        language: Option<&'a Grammar>,
        steps: usize,
    ) -> Self {
        Self { machine, steps, word: None, longest, language, target: Target::Accept, seed: 0 }
    }

    /// What the run is to do, if not to accept. It has no tape, so it never leaves an output.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Seeds the solver.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The run, which ends where it first meets the target; `None` if there is none.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn solve(&self, limits: &Limits) -> Result<Option<StoreRun>, Stop> {
        let mut runs = self.start(solver(self.seed), limits)?;
        for length in runs.lengths.clone().into_iter().filter(|&length| length != Signal::FALSE) {
            let mut horizon = FIRST_HORIZON.min(self.steps);
            loop {
                let goal = runs.goal(horizon, limits)?;
                if runs.is_possible([length, goal], limits)? {
                    return self.shortest(runs, limits).map(Some);
                }
                let goes_on =
                    runs.circuit.any(runs.taken.get(horizon).into_iter().flatten().copied());
                if horizon == self.steps || !runs.is_possible([length, goes_on], limits)? {
                    break;
                }
                horizon = horizon.saturating_mul(2).min(self.steps);
            }
        }
        Ok(None)
    }

    /// The solver has just found a run.
    fn shortest(&self, mut runs: Runs<'_, Solver>, limits: &Limits) -> Result<StoreRun, Stop> {
        let mut run = runs.decode();
        while self.word.is_some() && run.steps() > 0 {
            let goal = runs.goal(run.steps() as usize - 1, limits)?;
            if !runs.is_possible([goal, Signal::TRUE], limits)? {
                break;
            }
            run = runs.decode();
        }
        let is_right = match &self.target {
            Target::Accept => run.ending() == Ending::Accepted,
            Target::State(name) => run.state() == name,
            Target::Steps(steps) => run.steps() == *steps as u64,
            Target::Output(_) => false,
        };
        let is_allowed = self
            .language
            .map_or(Ok(true), |grammar| Binary::new(grammar).derives(run.input(), limits))?;
        assert!(is_right && is_allowed, "a run is wrong");
        Ok(run)
    }

    /// Clauses that have a model exactly if there is such a run.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn to_cnf(&self, limits: &Limits) -> Result<Cnf, Stop> {
        let mut runs = self.start(Cnf::new(), limits)?;
        let goal = runs.goal(self.steps, limits)?;
        runs.encoder.require(&runs.circuit, goal);
        Ok(runs.encoder.sink)
    }

    fn start<S: ClauseSink>(&self, sink: S, limits: &Limits) -> Result<Runs<'_, S>, Stop> {
        limits.admit(self.longest)?;
        let Some(word) = self.word else { return self.start_on_unknown(sink, limits) };
        let is_taken = word.iter().all(|symbol| self.machine.takes(symbol));
        let lengths = (0..=word.len())
            .map(|length| Signal::constant(is_taken && length == word.len()))
            .collect();
        let (circuit, mut encoder) = (Circuit::new(), Encoder::new(sink));
        encoder.require(&circuit, Signal::constant(is_taken));
        let letters = word.iter().map(|symbol| vec![(symbol.clone(), Signal::TRUE)]).collect();
        Ok(Runs::new(self, circuit, encoder, letters, lengths))
    }

    fn start_on_unknown<S: ClauseSink>(
        &self,
        sink: S,
        limits: &Limits,
    ) -> Result<Runs<'_, S>, Stop> {
        let alphabet = self
            .language
            .map_or_else(|| self.machine.alphabet(), |grammar| grammar.vocabulary.alphabet());
        let forms = Vec::from_iter(self.language.map(Binary::new));
        let letters =
            letters_of(&self.machine.restrict(&alphabet), &forms, &self.machine.labels(), limits)?;
        let (symbols, mut board) =
            (letters.spell(&letters.all().collect::<Vec<_>>()), Board::new(sink, &forms, &letters));
        let longest = if symbols.is_empty() { 0 } else { self.longest };
        board.spell_out(longest);
        let lengths: Vec<_> = (0..=longest).map(|_| board.sink.new_var().positive()).collect();
        exactly_one(&mut board.sink, &lengths);
        for (length, &is_it) in lengths.iter().enumerate().filter(|_| !forms.is_empty()) {
            let is_allowed = board.word(0, length, true, limits)?;
            board.sink.add_clause(&[!is_it, is_allowed]);
        }
        let places: Vec<_> = (0..longest).map(|place| board.place(place).to_vec()).collect();
        let (mut circuit, mut encoder) = (Circuit::new(), Encoder::new(board.sink));
        let lengths: Vec<_> =
            lengths.into_iter().map(|lit| encoder.input(&mut circuit, lit)).collect();
        let (mut letters, mut goes_on) = (Vec::new(), Signal::TRUE);
        for (lits, &ends_here) in places.into_iter().zip(&lengths) {
            goes_on = circuit.and(goes_on, !ends_here);
            let signals: Vec<_> =
                lits.into_iter().map(|lit| encoder.input(&mut circuit, lit)).collect();
            letters.push(
                symbols
                    .iter()
                    .cloned()
                    .zip(signals.into_iter().map(|own| circuit.and(own, goes_on)))
                    .collect(),
            );
        }
        Ok(Runs::new(self, circuit, encoder, letters, lengths))
    }
}

fn code(token: usize) -> Number {
    Number::constant(token + 1)
}

/// The number whose condition is true; 0 if none is.
fn chosen(circuit: &mut Circuit, options: impl IntoIterator<Item = (Signal, Number)>) -> Number {
    options.into_iter().fold(Number::default(), |other, (condition, number)| {
        circuit.select(condition, &number, &other)
    })
}

impl<'a, S: ClauseSink> Runs<'a, S> {
    fn new(
        search: &'a StoreSearch<'_>,
        mut circuit: Circuit,
        encoder: Encoder<S>,
        letters: Vec<Vec<(Symbol, Signal)>>,
        lengths: Vec<Signal>,
    ) -> Self {
        let mut machine = search.machine.clone();
        let mut stores = vec![Vec::new(); machine.stores.len()];
        if let Input::Queue(store) = machine.input {
            for (place, &ends_here) in lengths.iter().enumerate() {
                let here = letters
                    .get(place)
                    .into_iter()
                    .flatten()
                    .cloned()
                    .chain([(END_OF_INPUT, ends_here)]);
                stores[store].push(chosen(
                    &mut circuit,
                    here.map(|(symbol, is_it)| (is_it, code(machine.tokens.insert_full(symbol).0))),
                ));
            }
        }
        let states = (0..machine.names.len())
            .map(|state| Signal::constant(state == machine.start as usize))
            .collect();
        let head = (0..=lengths.len())
            .map(|place| Signal::constant(place == usize::from(machine.input != Input::TwoWay)))
            .collect();
        let (arrivals, taken) = Default::default();
        let growth = machine
            .rules
            .iter()
            .flat_map(|rule| &rule.effects)
            .fold(0, |most, own| own.change.max(most))
            .unsigned_abs();
        Self {
            machine,
            growth,
            target: &search.target,
            circuit,
            encoder,
            letters,
            lengths,
            states,
            head,
            stores,
            arrivals,
            taken,
        }
    }

    /// Whether the run meets the target within `steps`.
    fn goal(&mut self, steps: usize, limits: &Limits) -> Result<Signal, Stop> {
        while self.arrivals.len() <= steps
            && self.states.iter().any(|&state| state != Signal::FALSE)
        {
            limits
                .admit(self.circuit.size() / GATES_PER_STATE + self.arrivals.len())
                .and(limits.check())?;
            self.step();
        }
        Ok(self.circuit.any(self.arrivals.iter().copied().take(steps.saturating_add(1))))
    }

    /// Whether the head is at a place from 1 on for which `signals` has a true one.
    fn is_at(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        let places: Vec<_> = self.head[1..]
            .iter()
            .zip(signals)
            .map(|(&head, own)| self.circuit.and(head, own))
            .collect();
        self.circuit.any(places)
    }

    fn reads(&mut self, class: &Class) -> Signal {
        let among = |own: &Vec<(Symbol, Signal)>| {
            self.circuit.any(own.iter().filter(|own| class.contains(&own.0)).map(|own| own.1))
        };
        let signals: Vec<_> = self.letters.iter().map(among).collect();
        self.is_at(signals)
    }

    /// The value of a counter, or a cell of another store.
    fn cell(&self, store: usize, place: usize) -> Number {
        self.stores[store].get(place).cloned().unwrap_or_default()
    }

    fn suits(&mut self, Effect { store, least, most, removed, .. }: &Effect) -> Signal {
        let mut conditions = Vec::new();
        for (place, &token) in removed.iter().enumerate() {
            conditions.push(self.circuit.equal(&self.cell(*store, place), &code(token as usize)));
        }
        let is_counter = self.machine.stores[*store] == Store::Counter;
        conditions.extend(
            is_counter
                .then(|| !self.circuit.less(&self.cell(*store, 0), &Number::constant(*least))),
        );
        conditions.extend(most.map(|most| self.circuit.is_zero(&self.cell(*store, most as usize))));
        self.circuit.all(conditions)
    }

    fn applies(&mut self, rule: &Rule, is_at_end: Signal) -> Signal {
        let state = self.states[rule.from as usize];
        if state == Signal::FALSE {
            return state;
        }
        let is_read = match &rule.read {
            Read::Nothing => Signal::TRUE,
            Read::LeftEnd => self.head[0],
            Read::RightEnd => is_at_end,
            Read::Symbols(class) => self.reads(class),
        };
        let passes_mark = match rule.shift {
            _ if self.machine.accepting.contains(&rule.to) => Signal::FALSE,
            -1 => self.head[0],
            1 => is_at_end,
            _ => Signal::FALSE,
        };
        let suits: Vec<_> = rule.effects.iter().map(|effect| self.suits(effect)).collect();
        self.circuit.all([state, is_read, !passes_mark].into_iter().chain(suits))
    }

    fn accepts(&mut self, is_at_end: Signal) -> Signal {
        let mut conditions =
            vec![if self.machine.input == Input::OneWay { is_at_end } else { Signal::TRUE }];
        if self.machine.accepts_when_empty {
            conditions.push(self.circuit.any(self.states.iter().copied()));
            conditions.extend(
                (0..self.stores.len()).map(|store| self.circuit.is_zero(&self.cell(store, 0))),
            );
        } else {
            conditions.push(
                self.circuit
                    .any(self.machine.accepting.iter().map(|&state| self.states[state as usize])),
            );
        }
        self.circuit.all(conditions)
    }

    fn step(&mut self) {
        let (is_at_end, rules) =
            (self.is_at(self.lengths.clone()), std::mem::take(&mut self.machine.rules));
        let accepts = self.accepts(is_at_end);
        self.arrivals.push(match self.target {
            Target::Accept => accepts,
            Target::State(name) => self
                .machine
                .names
                .get_index_of(name)
                .map_or(Signal::FALSE, |state| self.states[state]),
            Target::Steps(steps) if *steps == self.arrivals.len() => {
                self.circuit.any(self.states.iter().copied())
            }
            Target::Steps(_) | Target::Output(_) => Signal::FALSE,
        });
        let (mut is_free, mut taken) = (vec![!accepts; self.states.len()], Vec::new());
        for rule in &rules {
            let (applies, is_free) =
                (self.applies(rule, is_at_end), &mut is_free[rule.from as usize]);
            let is_chosen = if applies == Signal::FALSE { applies } else { self.circuit.input() };
            taken.push(self.circuit.all([applies, is_chosen, *is_free]));
            *is_free = self.circuit.and(*is_free, !taken[taken.len() - 1]);
        }
        let steps: Vec<_> = rules
            .iter()
            .zip(taken.iter().copied())
            .filter(|step| step.1 != Signal::FALSE)
            .collect();
        self.states.fill(Signal::FALSE);
        for &(rule, is_taken) in &steps {
            self.states[rule.to as usize] =
                self.circuit.or(self.states[rule.to as usize], is_taken);
        }
        let [left, stays, right] = [-1, 0, 1].map(|shift| {
            self.circuit.any(steps.iter().filter(|step| step.0.shift == shift).map(|step| step.1))
        });
        let (old, at) = (self.head.clone(), |head: &[Signal], place: usize| {
            head.get(place).copied().unwrap_or(Signal::FALSE)
        });
        for (place, own) in self.head.iter_mut().enumerate() {
            let ways = [(left, place + 1), (stays, place), (right, place.wrapping_sub(1))]
                .map(|(moves, from)| self.circuit.and(moves, at(&old, from)));
            *own = self.circuit.any(ways);
        }
        for store in 0..self.stores.len() {
            let effects = steps.iter().filter_map(|&(rule, is_taken)| {
                Some((is_taken, rule.effects.iter().find(|own| own.store == store)?))
            });
            self.change(store, &effects.collect::<Vec<_>>());
        }
        self.machine.rules = rules;
        self.taken.push(taken);
    }

    /// At most one of the effects is taken.
    fn change(&mut self, store: usize, effects: &[(Signal, &Effect)]) {
        let (circuit, cells, kind, empty) = (
            &mut self.circuit,
            &mut self.stores[store],
            self.machine.stores[store],
            &Number::default(),
        );
        if kind == Store::Counter {
            let [more, less] = [1, -1].map(|sign| {
                chosen(
                    circuit,
                    effects.iter().map(|(is_taken, own)| {
                        (*is_taken, Number::constant((sign * own.change).max(0).unsigned_abs()))
                    }),
                )
            });
            let sum = circuit.add(cells.first().unwrap_or(empty), &more);
            // Without this, each step would add a bit that is always 0.
            let most = self.growth.saturating_mul(self.arrivals.len() as u64);
            let value = circuit.difference(&sum, &less).0;
            *cells = vec![circuit.truncate(&value, (u64::BITS - most.leading_zeros()) as usize).0];
            return;
        }
        for count in 0..effects.iter().map(|own| own.1.removed.len()).max().unwrap_or(0) {
            let removes = circuit
                .any(effects.iter().filter(|own| own.1.removed.len() > count).map(|own| own.0));
            *cells = (0..cells.len())
                .map(|place| {
                    circuit.select(removes, cells.get(place + 1).unwrap_or(empty), &cells[place])
                })
                .collect();
        }
        for count in 0..effects.iter().map(|own| own.1.added.len()).max().unwrap_or(0) {
            let token = chosen(
                circuit,
                effects.iter().filter_map(|(is_taken, own)| {
                    Some((*is_taken, code(*own.added.get(count)? as usize)))
                }),
            );
            let (adds, mut before, mut is_next) =
                (!circuit.is_zero(&token), token.clone(), Signal::TRUE);
            cells.push(Number::default());
            for cell in cells.iter_mut() {
                if kind == Store::Stack {
                    let moved = circuit.select(adds, &before, cell);
                    before = std::mem::replace(cell, moved);
                } else {
                    let is_empty = circuit.is_zero(cell);
                    let is_set = circuit.and(is_empty, std::mem::replace(&mut is_next, !is_empty));
                    *cell = circuit.select(is_set, &token, cell);
                }
            }
        }
        while cells.pop_if(|cell| cell == empty).is_some() {}
    }
}

impl Runs<'_, Solver> {
    fn is_possible(&mut self, signals: [Signal; 2], limits: &Limits) -> Result<bool, Stop> {
        let assumptions = signals.map(|signal| self.encoder.lit(&self.circuit, signal));
        self.encoder.sink.solve_within(&assumptions, limits).decided()
    }

    fn decode(&self) -> StoreRun {
        let values = self.encoder.values(&self.circuit);
        let steps = self
            .arrivals
            .iter()
            .position(|&arrives| values(arrives))
            .expect("a model meets the target");
        let word: Word = self
            .letters
            .iter()
            .flatten()
            .filter(|own| values(own.1))
            .map(|own| own.0.clone())
            .collect();
        let choices = self.taken[..steps]
            .iter()
            .filter_map(|rules| rules.iter().position(|&is_taken| values(is_taken)));
        self.machine
            .follow(&word, choices.map(|rule| rule as u32).collect())
            .expect("each rule of a model applies")
    }
}
