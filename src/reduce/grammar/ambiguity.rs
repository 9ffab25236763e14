//! Whether some word has two parse trees. Parsing tables may show that none has, and their conflicts lead to
//! some word quickly; the solver finds a shortest.
//!
//! Two trees part at some node, which derives one stretch by two alternatives or two cuts. So it is
//! enough to ask that of each useful node, on a word of its own, and to put the node's shortest
//! context around it. Each node and length is asked once, in the order of the whole word's length.
//! Each node has a solver of its own, which then propagates through no cell that it does not need.

use rustc_hash::FxHashMap;

use super::{Board, DEFAULT_BOUND, Searched, by_length, letters_of, solver};
use crate::automata::grammar::lr::Automaton;
use crate::automata::grammar::{Binary, Node, NodeId};
use crate::automata::{Grammar, Word};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::limits::{Limits, Stop};
use crate::reduce::{Decision, Engine, Search};
use crate::sat::Solver;

/// A witness is swapped for the first ambiguous word of its length, if that is among so many.
const MAX_TIDYING: usize = 200;
const MAX_LR_STATES: usize = 100_000;
/// Of stacks, in the search from conflicts.
const MAX_PAIRS: usize = 1_000_000;
const PAIRS_PER_STATE: usize = 500;
/// With no bound given: what the solver may spend on a shorter witness than one at hand, and on finding any.
const SHORTENING_TICKS: u64 = 200_000_000;
const DEFAULT_TICKS: u64 = 4_000_000_000;
/// What writing the clauses counts as.
const TICKS_PER_VARIABLE: u64 = 300;
const TICKS_PER_NODE: u64 = 20;

/// The useful nodes that have a choice, each with the length of its part of a word of `total` symbols.
fn parts(form: &Binary<'_>, total: usize) -> Vec<(NodeId, usize)> {
    let part = |node| Some((node, total.checked_sub(form.context(node)?)?));
    let may_choose = |&(node, length): &(NodeId, usize)| {
        form.node(node).children().len() > 1 && form.least(node) <= Some(length)
    };
    form.all().filter_map(part).filter(may_choose).collect()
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
/// there is none, so otherwise the decision has a bound; [`ambiguity`] can often tell more.
///
/// # Errors
/// If a limit is reached before any length is cleared.
pub fn ambiguous_word(
    grammar: &Grammar,
    search: Search,
    limits: &Limits,
) -> Result<Decision, Stop> {
    shortest_within(grammar, search, u64::MAX, limits)
}

/// Does some word have two parse trees that declared precedence allows? If the grammar is LL(1) or LR(1), the
/// decision has neither a witness nor a bound, and the name of that class comes with it.
///
/// # Errors
/// If a limit is reached before anything is known.
pub fn ambiguity(
    grammar: &Grammar,
    search: Search,
    limits: &Limits,
) -> Result<(Decision, Option<&'static str>), Stop> {
    let form = Binary::new(grammar);
    let known = |witness: Option<Word>| Decision {
        is_shortest: witness.is_none(),
        witness,
        bound: None,
        certificate: None,
        engine: Engine::Explicit,
    };
    if form.conflicts(&form.lookahead()).is_empty() {
        return Ok((known(None), Some("LL(1)")));
    }
    let table = |is_canonical| match Automaton::new(
        &form,
        is_canonical,
        &limits.at_most_states(MAX_LR_STATES),
    ) {
        Err(Stop::Size) => Ok(None),
        other => other.map(Some),
    };
    let mut aimed = None;
    if let Some(merged) = table(false)? {
        let conflicts = merged.conflicts();
        if conflicts.is_empty() {
            return Ok((known(None), Some("LALR(1)")));
        }
        aimed = merged.ambiguous_word(
            &conflicts,
            MAX_PAIRS.min(PAIRS_PER_STATE * merged.states.len()),
            limits,
        )?;
        // Merging states adds only conflicts between reductions. Precedence means what it does to the merged ones.
        let may_be_lr = aimed.is_none()
            && grammar.precedence().is_none()
            && conflicts.iter().all(|conflict| conflict.rules.1.is_some());
        if may_be_lr && table(true)?.is_some_and(|canonical| canonical.conflicts().is_empty()) {
            return Ok((known(None), Some("LR(1)")));
        }
    }
    let decision = match aimed.filter(|word| search.bound.is_none_or(|bound| word.len() <= bound)) {
        Some(word) => {
            let effort = if search.bound.is_some() { u64::MAX } else { SHORTENING_TICKS };
            match shortest_within(
                grammar,
                Search { bound: Some(word.len()), ..search },
                effort,
                limits,
            ) {
                Ok(shortest @ Decision { witness: Some(_), .. }) => shortest,
                Ok(Decision { bound: Some(cleared), .. }) if cleared + 1 == word.len() => {
                    Decision { is_shortest: true, ..known(Some(word)) }
                }
                _ => known(Some(word)),
            }
        }
        None => shortest_within(
            grammar,
            search,
            search.bound.map_or(DEFAULT_TICKS, |_| u64::MAX),
            limits,
        )?,
    };
    Ok((decision, None))
}

/// The search ends at the length at which its solvers have had `effort` ticks together.
fn shortest_within(
    grammar: &Grammar,
    search: Search,
    effort: u64,
    limits: &Limits,
) -> Result<Decision, Stop> {
    let resolved = grammar.precedence().map(|_| grammar.resolved(limits)).transpose()?;
    let grammar = resolved.as_ref().unwrap_or(grammar);
    let (forms, bound) = ([Binary::new(grammar)], search.bound.unwrap_or(DEFAULT_BOUND));
    let (form, letters) =
        (&forms[0], letters_of(&grammar.vocabulary.alphabet(), &forms, &[], limits)?);
    if search.engine == Engine::Explicit {
        return Ok(Decision::searched(
            by_length(bound, |length| by_listing(form, length, usize::MAX, limits))?,
            Engine::Explicit,
        ));
    }
    let (mut boards, mut spent) = (FxHashMap::default(), 0_u64);
    let searched = by_length(bound, |total| {
        limits.admit(total)?;
        for (node, length) in parts(form, total) {
            let board = boards
                .entry(node)
                .or_insert_with(|| Board::new(solver(search.seed), &forms, &letters));
            let work = |solver: &Solver| {
                solver.statistics().ticks + TICKS_PER_VARIABLE * solver.var_count() as u64
            };
            let before = work(&board.sink);
            let Some(lit) = twice(board, node, length, limits)? else { continue };
            let left = effort.checked_sub(spent).ok_or(Stop::Ticks)?;
            let has_two = board
                .sink
                .solve_within(&[lit], &limits.turn(left.min(limits.tick_budget())))
                .decided()?;
            spent += TICKS_PER_NODE * form.nodes.len() as u64 + work(&board.sink) - before;
            if has_two {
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
    let resolved = grammar.precedence().map(|_| grammar.resolved(limits)).transpose()?;
    let grammar = resolved.as_ref().unwrap_or(grammar);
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
