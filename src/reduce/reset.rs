//! A shortest reset word: one that takes every state of a complete DFA to the same state.
//!
//! The latches are the subset construction, started from all states, and the bad state is that at
//! most one is left. Whether that can happen at all is known beforehand: it can exactly if every
//! pair of states can be merged (Černý, 1964). Bounded model checking then finds the shortest way.

use crate::automata::regular::Dfa;
use crate::automata::{Nfa, Word};
use crate::limits::{Limits, Stop};
use crate::reach::{Bmc, Signal, System};

/// What [`shortest_reset_word`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reset {
    /// A shortest reset word, and the name of the state that it leads to.
    Word(Word, String),
    /// There is none: no word takes these two states to the same one.
    Never([String; 2]),
    /// The automaton does not have exactly one move for each symbol in each state.
    NotComplete,
}

/// Start and accepting states play no part.
///
/// # Errors
/// If a limit is reached.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
pub fn shortest_reset_word(automaton: &Nfa, limits: &Limits) -> Result<Reset, Stop> {
    let (letters, table) = automaton.started_everywhere().table(limits)?;
    let is_complete = table.moves.iter().all(|moves| moves.iter().map(|m| m.0).eq(letters.all()));
    if !is_complete || automaton.has_empty_moves() || table.len() == 0 {
        return Ok(Reset::NotComplete);
    }
    let dfa = Dfa(table);
    if let Some(pair) = dfa.pair_search(|a, b| a == b, limits)?.iter().position(Option::is_none) {
        return Ok(Reset::Never(
            [pair / dfa.0.len(), pair % dfa.0.len()]
                .map(|state| automaton.name(state as u32).into()),
        ));
    }
    let mut system = System::new(letters.len());
    let latches: Vec<_> = dfa.0.states().map(|_| system.latch(true)).collect();
    let backwards = dfa.0.reversed();
    let (mut any, mut clashes) = (Signal::FALSE, Vec::new());
    for (state, &latch) in dfa.0.states().zip(&latches) {
        let way = |(from, on): (u32, Vec<_>)| {
            let guard = system.chooses(&on);
            system.and([guard, latches[from as usize]])
        };
        let ways: Vec<_> = backwards.bundles(state).into_iter().map(way).collect();
        let next = system.or(ways);
        system.drive(latch, next);
        clashes.push(system.and([any, latch]));
        any = system.or([any, latch]);
    }
    system.bad = !system.or(clashes);
    let word = Bmc::new(&system, 0).run(u64::MAX, usize::MAX, limits)?.ok_or(Stop::Ticks)?;
    let end = |state| word.iter().fold(state, |state, &letter| dfa.next(state, letter));
    assert!(dfa.0.states().all(|state| end(state) == end(0)), "a reset word is wrong");
    Ok(Reset::Word(letters.spell(&word), automaton.name(end(0)).into()))
}
