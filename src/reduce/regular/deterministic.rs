//! Equivalence of two deterministic automata in almost linear time (Hopcroft and Karp, 1971).
//!
//! States that one word leads to must have the same language, so they are merged; and a pair that is merged
//! already needs no second look. Going breadth first, the first pair that disagrees gives a shortest word.

use petgraph::unionfind::UnionFind;

use super::certificate::Invariant;
use super::turns::Outcome;
use super::{Engine, Problem};
use crate::automata::Letter;
use crate::automata::regular::State;
use crate::limits::{Limits, Stop};

/// A state of each, `None` being the dead one; and the pair and the letter that it came by.
type Visit = ([Option<State>; 2], Option<(usize, Letter)>);

/// The first two tables of the problem must have no choice.
pub(super) fn compare(problem: &Problem, limits: &Limits) -> Result<Outcome, Stop> {
    let tables = [0, 1].map(|index| problem.tables[index].trimmed());
    let dead = tables[0].len() + tables[1].len();
    let number = |side: usize, state: Option<State>| {
        state.map_or(dead, |state| side * tables[0].len() + state as usize)
    };
    let mut classes = UnionFind::new(dead + 1);
    let starts = tables.each_ref().map(|table| table.starts.first().copied());
    let (mut visits, mut next): (Vec<Visit>, _) = (vec![(starts, None)], 0);
    classes.union(number(0, starts[0]), number(1, starts[1]));
    let outcome =
        Outcome { word: None, is_shortest: true, invariants: None, engine: Engine::Explicit };
    while let Some(&(pair, origin)) = visits.get(next) {
        limits.admit(next % (1 << 16))?;
        let accepts = |side: usize| pair[side].is_some_and(|state| tables[side].accepts_in(state));
        if accepts(0) != accepts(1) {
            let mut word: Vec<_> = std::iter::successors(origin, |&(visit, _)| visits[visit].1)
                .map(|step| step.1)
                .collect();
            word.reverse();
            return Ok(Outcome { word: Some(word), ..outcome });
        }
        let moves =
            |side: usize| pair[side].map_or(&[][..], |state| &tables[side].moves[state as usize]);
        for &(letter, _) in moves(0).iter().chain(moves(1)) {
            let after =
                [0, 1].map(|side| Some(tables[side].moves_on(pair[side]?, letter).first()?.1));
            if classes.union(number(0, after[0]), number(1, after[1])) {
                visits.push((after, Some((next, letter))));
            }
        }
        next += 1;
    }
    // Where a word leads one automaton into a class, it leads the other there too.
    let mut members = vec![[Vec::new(), Vec::new()]; dead + 1];
    for (side, table) in tables.iter().enumerate() {
        table.states().for_each(|state| {
            members[classes.find_mut(number(side, Some(state)))][side].push(state);
        });
    }
    members.retain(|class| !class[0].is_empty() && !class[1].is_empty());
    let invariant = |goal: &super::Goal| {
        let (mut invariant, from) = (Invariant::new(false), goal.positives[0]);
        for class in &members {
            invariant.add(
                [(from, class[from].clone(), false), (1 - from, class[1 - from].clone(), true)]
                    .into_iter(),
            );
        }
        invariant.completed(&problem.tables, goal)
    };
    Ok(Outcome { invariants: Some(problem.goals.iter().map(invariant).collect()), ..outcome })
}
