//! Builds a machine of one tape from a function that gives its moves. Only the states and symbols that the moves
//! lead to are made.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Action, Cell, MAX_RULES, MAX_SYMBOLS, Machine, Rule, UNNAMED};
use crate::automata::{Class, Symbol};
use crate::limits::{Limits, Stop};

/// The next state, what is written, and how the head moves. Without a state, the machine accepts.
pub(super) type Move<D> = (Option<<D as Design>::State>, <D as Design>::Content, i8);

/// A machine that rejects where it has no move.
pub(super) trait Design {
    type State: Clone + Eq + Hash;
    type Content: Clone + Eq + Hash;

    fn moves(&self, state: &Self::State, read: &Self::Content) -> Vec<Move<Self>>;

    fn state_name(&self, state: &Self::State) -> String;

    fn symbol(&self, content: &Self::Content) -> Symbol;
}

/// What a machine's tape holds at the start.
pub(super) struct Layout<C> {
    pub blank: C,
    pub inputs: Vec<C>,
    pub is_one_way: bool,
    /// Of a bounded tape.
    pub marks: Option<[C; 2]>,
}

/// The name, with as many primes as it takes to be new.
pub(super) fn unused(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('\'');
    }
    name
}

pub(super) fn build<D: Design>(
    design: &D,
    start: D::State,
    layout: Layout<D::Content>,
    limits: &Limits,
) -> Result<Machine, Stop> {
    let input: Class = layout.inputs.iter().map(|content| design.symbol(content)).collect();
    let given = 1 + layout.inputs.len();
    let first = std::iter::once(layout.blank)
        .chain(layout.inputs)
        .chain(layout.marks.clone().into_iter().flatten());
    let mut contents: IndexSet<_, FxBuildHasher> = first.collect();
    let mut states = IndexSet::<_, FxBuildHasher>::from_iter([Some(start), None]);
    let cell = |index: usize| (index + usize::from(index >= UNNAMED.into())) as Cell;
    // For each state, how many of the symbols it has its rules for.
    let (mut rules, mut done, mut tried) = (IndexSet::new(), Vec::new(), 0);
    while done.len() < states.len() || done.iter().any(|&count| count < contents.len()) {
        done.resize(states.len(), 0);
        for (from, count) in done.iter_mut().enumerate() {
            for read in std::mem::replace(count, contents.len())..contents.len() {
                let moves = states[from].as_ref().map(|state| design.moves(state, &contents[read]));
                for (next, written, shift) in moves.into_iter().flatten() {
                    let action = Action {
                        read: cell(read),
                        write: cell(contents.insert_full(written).0),
                        shift,
                    };
                    rules.insert(Rule {
                        from: from as u32,
                        to: states.insert_full(next).0 as u32,
                        actions: vec![action],
                    });
                }
                tried += 1;
                if contents.len() >= MAX_SYMBOLS || rules.len() > MAX_RULES {
                    return Err(Stop::Size);
                }
            }
            limits.admit(states.len()).and(limits.admit_edges(tried)).and(limits.check())?;
        }
    }
    let mut machine = Machine {
        rules,
        accepting: vec![1],
        is_one_way: layout.is_one_way,
        ..Machine::new(Symbol::Char('_'), 1)
    };
    machine.symbols.clear();
    for (index, content) in contents.iter().enumerate() {
        let is_taken = |name: &str| {
            machine.symbols.contains(&Symbol::from(name)) || input.contains(&name.into())
        };
        let own = design.symbol(content);
        machine.symbols.insert(if (1..given).contains(&index) {
            own
        } else {
            Symbol::from(&*unused(own.to_string(), is_taken))
        });
        machine.symbols.extend((index == 0).then(|| Symbol::Name("".into())));
    }
    for state in &states {
        let name = state.as_ref().map_or("accept".to_owned(), |state| design.state_name(state));
        let name = if machine.names.contains(&name) {
            format!("{name}.{}", machine.names.len())
        } else {
            name
        };
        machine.names.insert(unused(name, |name| machine.names.contains(name)));
    }
    machine.ends = layout
        .marks
        .map_or([None; 2], |marks| marks.map(|mark| contents.get_index_of(&mark).map(cell)));
    Ok(Machine { input: Some(input), ..machine })
}
