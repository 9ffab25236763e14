//! Questions about context-free grammars that are searched length by length, on one solver (Axelsson,
//! Heljanko and Lange, 2008); and emptiness, which is exact.

mod ambiguity;
mod board;
mod emptiness;

pub(crate) use ambiguity::ambiguity_clauses;
pub use ambiguity::{ambiguity, ambiguous_word};
pub(super) use board::{Board, letters_of};
pub(crate) use emptiness::emptiness_clauses;
pub use emptiness::shortest_word;

use super::Goal;
use crate::automata::grammar::Binary;
use crate::automata::{Letters, Word};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::encode::{and, or};
use crate::limits::{Limits, Stop};
use crate::sat::{Answer, Options, Solver, Technique};

/// The bound of a search that is given none.
pub(crate) const DEFAULT_BOUND: usize = 12;
/// What a call may cost that only looks for an earlier witness of the same length.
const TIDYING_TICKS: u64 = 3_000_000;

/// How a search by length ended.
pub(super) enum Searched {
    Found(Word),
    /// No word of up to this length is a witness.
    Cleared(usize),
}

/// Tries each length up to `bound`. If a limit ends that, the bound is as far as it came.
pub(super) fn by_length(
    bound: usize,
    mut find: impl FnMut(usize) -> Result<Option<Word>, Stop>,
) -> Result<Searched, Stop> {
    for length in 0..=bound {
        match find(length) {
            Ok(Some(word)) => return Ok(Searched::Found(word)),
            Ok(None) => {}
            Err(stop) => return length.checked_sub(1).map(Searched::Cleared).ok_or(stop),
        }
    }
    Ok(Searched::Cleared(bound))
}

pub(super) fn solver(seed: u64) -> Solver {
    // Each new length would bring back much of what had been eliminated.
    Solver::with_options(Options::default().seed(seed).without(Technique::Eliminate))
}

/// Implies that the first `length` letters meet one of the goals. A negative beyond the grammars
/// has no word.
fn witness(
    board: &mut Board<'_, impl ClauseSink>,
    goals: &[Goal],
    length: usize,
    limits: &Limits,
) -> Result<Lit, Stop> {
    let mut any = Vec::new();
    for Goal { positives, negative } in goals {
        let sides = positives.iter().map(|&index| (index, true)).chain([(*negative, false)]);
        let sides: Vec<_> = sides.filter(|side| side.0 < board.forms.len()).collect();
        let all = sides
            .into_iter()
            .map(|(index, is_in)| board.word(index, length, is_in, limits))
            .collect::<Result<Vec<_>, _>>()?;
        any.push(and(&mut board.sink, &all));
    }
    board.spell_out(length);
    Ok(or(&mut board.sink, &any))
}

pub(super) fn compare(
    forms: &[Binary<'_>],
    letters: &Letters,
    goals: &[Goal],
    bound: usize,
    seed: u64,
    limits: &Limits,
) -> Result<Searched, Stop> {
    let mut board = Board::new(solver(seed), forms, letters);
    by_length(bound, |length| {
        let mut assumptions = vec![witness(&mut board, goals, length, limits)?];
        if !board.sink.solve_within(&assumptions, limits).decided()? {
            board.sink.add_clause(&[!assumptions[0]]);
            return Ok(None);
        }
        let mut word = board.decode(length);
        for place in 0..length {
            while word[place] > 0 {
                let earlier = board.place(place)[..word[place] as usize].to_vec();
                let trial = [&assumptions[..], &[or(&mut board.sink, &earlier)]].concat();
                match board.sink.solve_within(&trial, &limits.turn(TIDYING_TICKS)) {
                    Answer::Sat => word = board.decode(length),
                    _ => break,
                }
            }
            assumptions.push(board.place(place)[word[place] as usize]);
        }
        Ok(Some(letters.spell(&word)))
    })
}

/// Clauses that have a model if some word of up to `bound` symbols meets a goal.
pub(super) fn comparison_clauses(
    forms: &[Binary<'_>],
    letters: &Letters,
    goals: &[Goal],
    bound: usize,
    limits: &Limits,
) -> Result<Cnf, Stop> {
    let mut board = Board::new(Cnf::new(), forms, letters);
    let any = (0..=bound)
        .map(|length| witness(&mut board, goals, length, limits))
        .collect::<Result<Vec<_>, _>>()?;
    board.sink.add_clause(&any);
    Ok(board.sink)
}
