//! Mealy and Moore machines: deterministic automata that write as they read.
//!
//! A move of a Mealy machine has an output, and so has a state of a Moore machine. Here both kinds have outputs
//! on their moves; that of a Moore machine is the output of the state that it enters.

mod formats;

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::regular::{State, Table};
use super::{Class, Nfa, Symbol, Word};
use crate::limits::{Limits, Stop};

/// A Mealy or a Moore machine. It may lack moves.
#[derive(Clone, Debug)]
pub(crate) struct Transducer {
    names: Vec<String>,
    start: State,
    moves: Vec<BTreeMap<Symbol, (State, Word)>>,
    /// For a Moore machine, each state's output.
    outputs: Option<Vec<Word>>,
}

/// What a machine does with a word.
pub(crate) struct Translation {
    pub output: Word,
    /// Those that it passes through. Unless it is stuck, they are one more than the word has symbols.
    pub states: Vec<String>,
}

/// A symbol that is read, or for a Moore machine's state none, and what is written.
pub(crate) type Steps = IndexSet<(Option<Symbol>, Word)>;

impl Transducer {
    pub fn kind(&self) -> &'static str {
        if self.outputs.is_some() { "moore" } else { "mealy" }
    }

    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    pub fn move_count(&self) -> usize {
        self.moves.iter().map(BTreeMap::len).sum()
    }

    pub fn alphabet(&self) -> Class {
        self.moves.iter().flat_map(BTreeMap::keys).cloned().collect()
    }

    pub fn output_alphabet(&self) -> Class {
        let written = self.moves.iter().flat_map(BTreeMap::values).map(|(_, output)| output);
        written.chain(self.outputs.iter().flatten()).flat_map(|word| word.to_vec()).collect()
    }

    /// What a Moore machine writes before it reads.
    pub fn first_output(&self) -> Option<&Word> {
        self.outputs.as_ref().map(|outputs| &outputs[self.start as usize])
    }

    pub fn translate(&self, word: &[Symbol]) -> Translation {
        let (mut output, mut state) =
            (self.first_output().map(|word| word.to_vec()).unwrap_or_default(), self.start);
        let mut states = vec![self.names[state as usize].clone()];
        for symbol in word {
            let Some((next, written)) = self.moves[state as usize].get(symbol) else { break };
            state = *next;
            output.extend_from_slice(written);
            states.push(self.names[state as usize].clone());
        }
        Translation { output: output.into_iter().collect(), states }
    }

    /// An automaton of its runs, each step being the symbol named by its number in `steps`. Every prefix of an
    /// input is an input too, so two machines write the same for all inputs just if they have the same runs.
    pub fn runs(&self, steps: &mut Steps) -> Nfa {
        let mut nfa = Nfa::new();
        (0..self.state_count())
            .for_each(|state| _ = nfa.add_state(state == self.start as usize, true));
        for (from, moves) in self.moves.iter().enumerate() {
            for (symbol, (to, output)) in moves {
                let step = steps.insert_full((Some(symbol.clone()), output.clone())).0;
                nfa.add_edge(from, Some(&Symbol::Name(format!("{step:09}").into())), *to as usize);
            }
        }
        nfa
    }

    /// The machine of the same kind with the fewest states.
    pub fn minimize(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut steps = Steps::new();
        let (table, reached) = Table::explore([self.start], limits, |&state, moves| {
            let own =
                self.outputs.iter().map(|outputs| ((None, outputs[state as usize].clone()), state));
            let others = self.moves[state as usize]
                .iter()
                .map(|(symbol, (to, output))| ((Some(symbol.clone()), output.clone()), *to));
            moves
                .extend(own.chain(others).map(|(step, to)| (steps.insert_full(step).0 as u32, to)));
            Ok(true)
        })?;
        let (_, classes) = table.quotient();
        let mut images = vec![0; self.state_count()];
        for (image, class) in (0..).zip(&classes) {
            class.iter().for_each(|&member| images[reached[member as usize] as usize] = image);
        }
        let kept: Vec<_> =
            classes.iter().map(|class| reached[class[0] as usize] as usize).collect();
        let moves = |&state: &usize| {
            let moves = self.moves[state].iter();
            moves
                .map(|(symbol, (to, output))| {
                    (symbol.clone(), (images[*to as usize], output.clone()))
                })
                .collect()
        };
        Ok(Self {
            names: kept.iter().map(|&state| self.names[state].clone()).collect(),
            start: 0,
            moves: kept.iter().map(moves).collect(),
            outputs: self
                .outputs
                .as_ref()
                .map(|outputs| kept.iter().map(|&state| outputs[state].clone()).collect()),
        })
    }

    /// It no longer writes anything before it reads.
    pub fn to_mealy(&self) -> Self {
        Self { outputs: None, ..self.clone() }
    }

    /// A state for each state and output that a move leads to, and a start that writes nothing.
    pub fn to_moore(&self, limits: &Limits) -> Result<Self, Stop> {
        if self.outputs.is_some() {
            return Ok(self.clone());
        }
        let (mut states, mut moves) = (IndexSet::from([(self.start, Word::default())]), Vec::new());
        while let Some(&(state, _)) = states.get_index(moves.len()) {
            limits.admit(states.len())?;
            let own = self.moves[state as usize].iter().map(|(symbol, target)| {
                (symbol.clone(), (states.insert_full(target.clone()).0 as State, target.1.clone()))
            });
            moves.push(own.collect());
        }
        let name = |(number, (state, _)): (usize, &(State, Word))| {
            format!("{}_{number}", self.names[*state as usize])
        };
        let names = states.iter().enumerate().map(name).collect();
        Ok(Self {
            names,
            start: 0,
            moves,
            outputs: Some(states.into_iter().map(|state| state.1).collect()),
        })
    }
}
