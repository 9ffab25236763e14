//! Bounded runs of Turing machines, by the reduction of Cook (1971) and Levin (1973).
//!
//! One solver is asked about ever more steps, doubling. An unknown input is tried length by length,
//! since a known length keeps the heads' places few. The run that is found is replayed by the
//! simulator before it is given.

mod tableau;

use std::ops::RangeInclusive;

use tableau::Tableau;

use super::grammar::{Board, letters_of, solver};
use crate::automata::grammar::Binary;
use crate::automata::turing::{BLANK, Cell};
use crate::automata::{Class, Ending, Grammar, Machine, Run, Symbol, Word};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::encode::{and, or};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

const FIRST_HORIZON: usize = 16;

/// What a run is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Target {
    /// Accept.
    #[default]
    Accept,
    /// Enter the state of this name.
    State(String),
    /// Halt in any but a rejecting state, with just this on the first tape between blanks and end marks.
    Output(Word),
    /// Take this many steps.
    Steps(usize),
}

#[derive(Clone, Debug)]
enum Input<'a> {
    Known(&'a [Symbol]),
    Unknown { longest: usize, alphabet: Class, language: Option<&'a Grammar> },
}

/// A question about the runs of a machine of up to so many steps.
#[derive(Clone, Debug)]
#[must_use]
pub struct RunSearch<'a> {
    machine: &'a Machine,
    steps: usize,
    input: Input<'a>,
    target: Target,
    seed: u64,
}

/// A machine that knows all the input's symbols; and for each place, each symbol that may be there
/// with the literal that says so.
type Start<S> = (S, Machine, Vec<Vec<(Cell, Lit)>>);

impl<'a> RunSearch<'a> {
    /// For a shortest run on this word.
    pub fn on_word(machine: &'a Machine, word: &'a [Symbol], steps: usize) -> Self {
        Self { machine, steps, input: Input::Known(word), target: Target::Accept, seed: 0 }
    }

    /// For a run on a shortest input, of up to `longest` symbols and perhaps from a `language`.
    pub fn on_any(
        machine: &'a Machine,
        longest: usize,
        language: Option<&'a Grammar>,
        steps: usize,
    ) -> Self {
        let alphabet = language.map_or_else(
            || machine.alphabet(),
            |grammar| machine.restrict(&grammar.vocabulary.alphabet()),
        );
        Self {
            input: Input::Unknown { longest, alphabet, language },
            ..Self::on_word(machine, &[], steps)
        }
    }

    /// What the run is to do, if not to accept.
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
    pub fn solve(&self, limits: &Limits) -> Result<Option<Run>, Stop> {
        for length in self.lengths() {
            limits.admit(length)?;
            let (sink, machine, cells) = self.start(solver(self.seed), length..=length, limits)?;
            if let Some(run) =
                self.solve_from(Tableau::new(sink, &machine, &cells, &self.target), &cells, limits)?
            {
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    /// Clauses that have a model exactly if there is such a run.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn to_cnf(&self, limits: &Limits) -> Result<Cnf, Stop> {
        let (sink, machine, cells) = self.start(Cnf::new(), self.lengths(), limits)?;
        let mut tableau = Tableau::new(sink, &machine, &cells, &self.target);
        let goal = tableau.goal(self.steps, limits)?;
        tableau.sink.add_clause(&[goal]);
        Ok(tableau.sink)
    }

    fn lengths(&self) -> RangeInclusive<usize> {
        match self.input {
            Input::Known(word) => word.len()..=word.len(),
            Input::Unknown { longest, .. } => 0..=longest,
        }
    }

    fn start<S: ClauseSink>(
        &self,
        mut sink: S,
        lengths: RangeInclusive<usize>,
        limits: &Limits,
    ) -> Result<Start<S>, Stop> {
        let (alphabet, language) = match &self.input {
            Input::Known(word) => {
                let ((machine, cells), truth) =
                    (self.machine.knowing(word).ok_or(Stop::Size)?, and(&mut sink, &[]));
                let cells = cells
                    .into_iter()
                    .chain(machine.ends[1])
                    .map(|cell| vec![(cell, truth)])
                    .collect();
                return Ok((sink, machine, cells));
            }
            Input::Unknown { alphabet, language, .. } => {
                (self.machine.restrict(alphabet), language)
            }
        };
        let forms = Vec::from_iter(language.map(Binary::new));
        let output = if let Target::Output(word) = &self.target { &word[..] } else { &[] };
        let named: Vec<_> = self.machine.symbols.iter().chain(output).map(Class::of).collect();
        let letters = letters_of(&alphabet, &forms, &named, limits)?;
        let (machine, symbols) = self
            .machine
            .knowing(&letters.spell(&letters.all().collect::<Vec<_>>()))
            .ok_or(Stop::Size)?;
        let (mut board, mut cells) = (Board::new(sink, &forms, &letters), Vec::new());
        // Whether the input goes on to the place before, and to this one.
        let mut before = board.truth;
        for place in 0..=*lengths.end() {
            limits.admit(place)?;
            let may_go_on = place < *lengths.end() && !symbols.is_empty();
            let here = if place < *lengths.start() {
                board.truth
            } else {
                board.sink.new_var().positive()
            };
            board.sink.add_clause(&[!here, if may_go_on { before } else { !board.truth }]);
            board.spell_out(place + 1);
            let mut own: Vec<_> = symbols
                .iter()
                .copied()
                .zip(board.place(place).to_vec())
                .filter(|_| may_go_on)
                .collect();
            if place >= *lengths.start() {
                own.iter_mut()
                    .for_each(|(_, letter)| *letter = and(&mut board.sink, &[*letter, here]));
                own.extend(
                    machine.ends[1].map(|mark| (mark, and(&mut board.sink, &[before, !here]))),
                );
                own.push((BLANK, if machine.ends[1].is_some() { !before } else { !here }));
                let is_allowed = if forms.is_empty() {
                    board.truth
                } else {
                    board.word(0, place, true, limits)?
                };
                board.sink.add_clause(&[!before, here, is_allowed]);
            }
            cells.push(own);
            before = here;
        }
        Ok((board.sink, machine, cells))
    }

    fn solve_from(
        &self,
        mut tableau: Tableau<'_, Solver>,
        cells: &[Vec<(Cell, Lit)>],
        limits: &Limits,
    ) -> Result<Option<Run>, Stop> {
        let mut horizon = FIRST_HORIZON.min(self.steps);
        loop {
            let goal = tableau.goal(horizon, limits)?;
            if tableau.sink.solve_within(&[goal], limits).decided()? {
                break;
            } else if horizon == self.steps || tableau.is_over() {
                return Ok(None);
            }
            horizon = horizon.saturating_mul(2).min(self.steps);
        }
        let mut run = self.decode(&tableau, cells);
        while matches!(self.input, Input::Known(_)) && run.steps() > 0 {
            let goal = tableau.goal(run.steps() as usize - 1, limits)?;
            if !tableau.sink.solve_within(&[goal], limits).decided()? {
                break;
            }
            run = self.decode(&tableau, cells);
        }
        Ok(Some(run))
    }

    fn decode(&self, tableau: &Tableau<'_, Solver>, cells: &[Vec<(Cell, Lit)>]) -> Run {
        let (machine, is_true) =
            (tableau.machine, |&&(_, lit): &&(Cell, Lit)| tableau.sink.value(lit) == Some(true));
        let length = if let Input::Known(word) = self.input { word.len() } else { cells.len() - 1 };
        let input =
            cells[..length].iter().filter_map(|own| own.iter().find(is_true)).map(|own| own.0);
        let is_input = |&cell: &Cell| {
            matches!(self.input, Input::Known(_))
                || (cell != BLANK && !machine.ends.contains(&Some(cell)))
        };
        let input = input.take_while(is_input).collect();
        let run = machine.follow(input, tableau.choices()).expect("each rule of a model applies");
        let is_right = match &self.target {
            Target::Accept => run.ending() == Ending::Accepted,
            Target::State(name) => run.state() == name,
            Target::Steps(steps) => run.steps() == *steps as u64,
            Target::Output(word) => {
                run.ending() != Ending::Running
                    && !machine.rejecting.contains(&run.last.state)
                    && run.output() == *word
            }
        };
        let is_allowed = |grammar: &Grammar| {
            Binary::new(grammar).derives(&run.input(), &Limits::none()) != Ok(false)
        };
        assert!(
            is_right
                && !matches!(self.input, Input::Unknown { language: Some(grammar), .. } if !is_allowed(grammar)),
            "a run is wrong"
        );
        run
    }
}

/// Whether any of these, which may be none, is true.
fn any(sink: &mut impl ClauseSink, lits: impl IntoIterator<Item = Lit>) -> Lit {
    or(sink, &lits.into_iter().collect::<Vec<_>>())
}
