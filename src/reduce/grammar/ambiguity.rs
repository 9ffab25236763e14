//! A shortest word with two parse trees.
//!
//! Two trees part at some node, which derives one stretch by two alternatives or two cuts. So it is
//! enough to ask that of each useful node, on a word of its own, and to put the node's shortest
//! context around it. Each node and length is asked once, in the order of the whole word's length.
//! Each node has a solver of its own, which then propagates through no cell that it does not need.

use rustc_hash::FxHashMap;

use super::{Board, DEFAULT_BOUND, Searched, by_length, letters_of, solver};
use crate::automata::grammar::{Binary, Node, NodeId};
use crate::automata::{Grammar, Word};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::reduce::{Decision, Engine, Search};

/// A witness is swapped for the first ambiguous word of its length, if that is among so many.
const MAX_TIDYING: usize = 200;

/// The useful nodes, each with the length of its part of a word of `total` symbols.
fn parts(form: &Binary<'_>, total: usize) -> Vec<(NodeId, usize)> {
    form.all().filter_map(|node| Some((node, total.checked_sub(form.context(node)?)?))).collect()
}

/// Implies that the node derives the first `length` letters in two ways; `None` if it plainly cannot.
fn twice(
    board: &mut Board<'_, impl ClauseSink>,
    node: NodeId,
    length: usize,
    limits: &Limits,
) -> Result<Option<Lit>, Stop> {
    let mut ways: Vec<Vec<_>> = match *board.forms[0].node(node) {
        Node::Pair(a, b) => {
            (0..=length).map(|cut| vec![(a, 0, cut), (b, cut, length - cut)]).collect()
        }
        ref other => other.children().into_iter().map(|child| vec![(child, 0, length)]).collect(),
    };
    ways.retain(|way| way.iter().all(|&(child, _, length)| board.can_span(0, child, length)));
    if ways.len() < 2 {
        return Ok(None);
    }
    // `earlier` implies one of the ways so far.
    let (mut earlier, mut seconds) = (!board.truth, Vec::new());
    for way in ways {
        let halves = way
            .into_iter()
            .map(|(child, place, length)| board.span(0, child, place, length, true, limits))
            .collect::<Result<Vec<_>, _>>()?;
        let (way, any) = (board.implying_all(&halves), board.sink.new_var().positive());
        seconds.push(board.implying_all(&[way, earlier]));
        board.sink.add_clause(&[!any, way, earlier]);
        earlier = any;
    }
    let twice = board.sink.new_var().positive();
    board.sink.add_clause(&[&seconds[..], &[!twice]].concat());
    Ok(Some(twice))
}

fn first_ambiguous(
    form: &Binary<'_>,
    words: Vec<Word>,
    limits: &Limits,
) -> Result<Option<Word>, Stop> {
    for word in words {
        if form.parse(&word, limits)?.is_some_and(|parse| parse.other.is_some()) {
            return Ok(Some(word));
        }
    }
    Ok(None)
}

/// The first ambiguous word among the first `most` of this length.
fn by_listing(
    form: &Binary<'_>,
    length: usize,
    most: usize,
    limits: &Limits,
) -> Result<Option<Word>, Stop> {
    let mut last = Vec::new();
    form.for_each_length(length, most, limits, |words| {
        last = words;
        true
    })?;
    last.retain(|word| word.len() == length);
    first_ambiguous(form, last, limits)
}

/// Looks for a shortest word with two parse trees, which is then the witness. No search can show that
/// there is none, so otherwise the decision has a bound.
///
/// # Errors
/// If a limit is reached before any length is cleared.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
pub fn ambiguous_word(
    grammar: &Grammar,
    search: Search,
    limits: &Limits,
) -> Result<Decision, Stop> {
    let (forms, bound) = ([Binary::new(grammar)], search.bound.unwrap_or(DEFAULT_BOUND));
    let (form, letters) =
        (&forms[0], letters_of(&grammar.vocabulary.alphabet(), &forms, &[], limits)?);
    if search.engine == Engine::Explicit {
        return Ok(Decision::searched(
            by_length(bound, |length| by_listing(form, length, usize::MAX, limits))?,
            Engine::Explicit,
        ));
    }
    let mut boards = FxHashMap::default();
    let searched = by_length(bound, |total| {
        limits.admit(total)?;
        for (node, length) in parts(form, total) {
            let board = boards
                .entry(node)
                .or_insert_with(|| Board::new(solver(search.seed), &forms, &letters));
            let Some(lit) = twice(board, node, length, limits)? else { continue };
            if board.sink.solve_within(&[lit], limits).decided()? {
                let word = form
                    .surround(node, letters.spell(&board.decode(length)).to_vec(), limits)?
                    .into_iter()
                    .collect();
                let tidy = by_listing(form, total, MAX_TIDYING, &limits.clone().states(100_000));
                return Ok(Some(tidy.ok().flatten().unwrap_or(word)));
            }
            board.sink.add_clause(&[!lit]);
        }
        Ok(None)
    })?;
    if let Searched::Found(word) = &searched {
        assert!(first_ambiguous(form, vec![word.clone()], limits)?.is_some(), "a witness is wrong");
    }
    Ok(Decision::searched(searched, Engine::Sat))
}

/// Clauses that have a model if some word of up to `bound` symbols has two parse trees.
pub(crate) fn ambiguity_clauses(
    grammar: &Grammar,
    bound: usize,
    limits: &Limits,
) -> Result<Cnf, Stop> {
    let forms = [Binary::new(grammar)];
    let (mut board, mut any) = (
        Board::new(
            Cnf::new(),
            &forms,
            &letters_of(&grammar.vocabulary.alphabet(), &forms, &[], limits)?,
        ),
        Vec::new(),
    );
    for (node, length) in (0..=bound).flat_map(|total| parts(&forms[0], total)) {
        any.extend(twice(&mut board, node, length, limits)?);
    }
    board.sink.add_clause(&any);
    Ok(board.sink)
}
