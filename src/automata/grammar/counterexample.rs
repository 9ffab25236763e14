//! Looks for a word with two parse trees, outwards from the conflicts of the LR automaton (after Isradisaikul and
//! Myers, 2015).
//!
//! Two parsers take the two actions of a conflict, and then read the same letters. What is below their stacks is
//! chosen only when a reduction needs it. Once the stacks are the same, any way to accept makes two trees. The
//! search goes by an estimate of the word's length, so that is short, though perhaps not a shortest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Part;
use super::lr::{Automaton, Conflict, Step};
use crate::automata::{Letter, Symbol, Word};
use crate::limits::{Limits, Stop};

/// What a symbol costs, beside a state on a stack. One of the way to the conflict costs only as much as that, so
/// that a conflict deep in the grammar does not wait for all others.
const SYMBOL_COST: usize = 4;
/// The most words that are parsed in vain; precedence can spoil the shortest way to fill in a context.
const MAX_TRIALS: usize = 200;
const MAX_LENGTH: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Turn {
    /// It must reduce by this rule, as its side of the conflict.
    Bound(u32),
    Free,
    /// It has made all its reductions before the letter.
    Ready,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    /// They have the same state at the bottom.
    stacks: [Vec<u32>; 2],
    turns: [Turn; 2],
    letter: Letter,
}

/// How a pair came about: from which other, by what choice, and the length of all choices so far.
#[derive(Clone, Copy)]
struct History {
    parent: Option<usize>,
    below: Option<Step>,
    shifted: Option<Letter>,
    length: usize,
    /// The length of a shortest way to the conflict.
    depth: usize,
}

/// A state, and a step from it.
type Source = (u32, Step);

struct Search<'a> {
    automaton: &'a Automaton<'a>,
    /// For each state, those that lead to it.
    sources: Vec<Vec<Source>>,
    /// For each state that can be reached, the length of a shortest way there, and its last step.
    ways: Vec<Option<(usize, Option<Source>)>>,
    /// For each state, the fewest symbols that complete one of its rules, and how many states that rule has on
    /// the stack; first when it is on top, then when its next part is being read above it.
    debts: Vec<[(usize, usize); 2]>,
    pairs: IndexMap<Pair, History, FxBuildHasher>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
}

impl Automaton<'_> {
    /// A word that the chart parser has found two trees for; `None` if none turns up among `most` pairs of stacks.
    pub fn ambiguous_word(
        &self,
        conflicts: &[Conflict],
        most: usize,
        limits: &Limits,
    ) -> Result<Option<Word>, Stop> {
        let (mut search, mut trials) = (Search::new(self), 0);
        for &Conflict { state, letter, rules: (one, other) } in conflicts {
            let turns = [Turn::Bound(one), other.map_or(Turn::Ready, Turn::Bound)];
            let history = History {
                parent: None,
                below: None,
                shifted: None,
                length: 0,
                depth: search.context(state),
            };
            search.add(Pair { stacks: [vec![state], vec![state]], turns, letter }, history);
        }
        while let Some(Reverse((_, index))) = search.queue.pop() {
            limits.due().map_or(Ok(()), Err)?;
            let pair = search.pair(index);
            if search.pairs.len() > most || trials > MAX_TRIALS {
                break;
            } else if pair.turns != [Turn::Ready; 2] || pair.stacks[0] != pair.stacks[1] {
                search.expand(index);
            } else if let Some(word) = search.word(index, limits)? {
                if self.parse(&word, limits)?.is_some_and(|parse| parse.other.is_some()) {
                    return Ok(Some(word));
                }
                trials += 1;
            }
        }
        Ok(None)
    }

    fn length(&self, step: Step) -> usize {
        match step {
            Step::Shift(_) => 1,
            Step::Goto(variable) => self.form.least(variable).unwrap_or(MAX_LENGTH).min(MAX_LENGTH),
        }
    }

    fn debt(&self, (rule, place): super::lr::Item) -> usize {
        self.least(&self.right(rule)[place as usize..]).unwrap_or(MAX_LENGTH).min(MAX_LENGTH)
    }
}

impl<'a> Search<'a> {
    fn new(automaton: &'a Automaton<'a>) -> Self {
        let count = automaton.states.len();
        let (mut sources, mut ways) = (vec![Vec::new(); count], vec![None; count]);
        let mut queue = BinaryHeap::from([Reverse((0, 0, None))]);
        while let Some(Reverse((length, state, last))) = queue.pop() {
            if ways[state as usize].is_none() {
                ways[state as usize] = Some((length, last));
                for &(step, to) in &automaton.states[state as usize].steps {
                    // Letters that lead the same way are as good as each other.
                    if sources[to as usize].last().is_none_or(|&(from, _)| from != state) {
                        sources[to as usize].push((state, step));
                        queue.push(Reverse((
                            length + automaton.length(step),
                            to,
                            Some((state, step)),
                        )));
                    }
                }
            }
        }
        let debt = |state: &super::lr::State| {
            [0, 1].map(|skipped| {
                let fitting = state.kernel.iter().filter(|&&(rule, place)| {
                    (place + skipped) as usize <= automaton.right(rule).len()
                });
                fitting
                    .map(|&(rule, place)| (automaton.debt((rule, place + skipped)), place as usize))
                    .min()
                    .unwrap_or((0, 1))
            })
        };
        let debts = automaton.states.iter().map(debt).collect();
        Self {
            automaton,
            sources,
            ways,
            debts,
            pairs: IndexMap::default(),
            queue: BinaryHeap::new(),
        }
    }

    fn pair(&self, index: usize) -> &Pair {
        self.pairs.get_index(index).expect("it was handed out").0
    }

    fn context(&self, state: u32) -> usize {
        self.ways[state as usize].map_or(0, |way| way.0)
    }

    /// About how many symbols complete the rules that are open on a stack.
    fn debt(&self, mut stack: &[u32]) -> usize {
        let (mut total, mut is_below) = (0, false);
        while let Some(&top) = stack.last() {
            let (debt, states) = self.debts[top as usize][usize::from(is_below)];
            (total, is_below, stack) =
                (total + debt, true, &stack[..stack.len().saturating_sub(states.max(1))]);
        }
        total
    }

    fn add(&mut self, pair: Pair, history: History) {
        let [one, other] = &pair.stacks;
        let length = self.context(one[0]) + history.length + self.debt(one).max(self.debt(other));
        let cost = SYMBOL_COST * length.saturating_sub(history.depth)
            + history.depth
            + one.len()
            + other.len();
        if let indexmap::map::Entry::Vacant(entry) = self.pairs.entry(pair) {
            self.queue.push(Reverse((cost, entry.index())));
            entry.insert(history);
        }
    }

    fn expand(&mut self, index: usize) {
        let (automaton, pair) = (self.automaton, self.pair(index).clone());
        let history =
            History { parent: Some(index), below: None, shifted: None, ..self.pairs[index] };
        let Some(side) = pair.turns.iter().position(|&turn| turn != Turn::Ready) else {
            return self.shift(pair, history);
        };
        let stack = &pair.stacks[side];
        let top = &automaton.states[stack[stack.len() - 1] as usize];
        let rules: Vec<_> = if let Turn::Bound(rule) = pair.turns[side] {
            vec![rule]
        } else {
            top.reduces(pair.letter).collect()
        };
        let may_shift =
            pair.turns[side] == Turn::Free && top.after(Step::Shift(pair.letter)).is_some();
        if may_shift || rules.contains(&automaton.goal_rule()) {
            let mut next = pair.clone();
            next.turns[side] = Turn::Ready;
            self.add(next, history);
        }
        let mut needs_more = false;
        for rule in rules.into_iter().filter(|&rule| rule != automaton.goal_rule()) {
            let kept = stack.len().saturating_sub(automaton.right(rule).len());
            needs_more |= kept == 0;
            let after = stack[..kept].last().and_then(|&state| {
                automaton.states[state as usize].after(Step::Goto(automaton.left(rule)))
            });
            if let Some(after) = after {
                let mut next = pair.clone();
                (next.stacks[side], next.turns[side]) =
                    ([&stack[..kept], &[after]].concat(), Turn::Free);
                self.add(next, history);
            }
        }
        for (source, step) in
            if needs_more { self.sources[stack[0] as usize].clone() } else { Vec::new() }
        {
            let stacks = pair.stacks.each_ref().map(|stack| [&[source], &stack[..]].concat());
            let length = history.length + automaton.length(step);
            self.add(Pair { stacks, ..pair }, History { below: Some(step), length, ..history });
        }
    }

    /// Both read the letter, and the next is any that both can go on with.
    fn shift(&mut self, mut pair: Pair, history: History) {
        let states = &self.automaton.states;
        for stack in &mut pair.stacks {
            let Some(after) =
                states[stack[stack.len() - 1] as usize].after(Step::Shift(pair.letter))
            else {
                return;
            };
            stack.push(after);
        }
        let history = History { shifted: Some(pair.letter), length: history.length + 1, ..history };
        for letter in 0..=self.automaton.end() {
            let goes_on = |stack: &Vec<u32>| {
                let top = &states[stack[stack.len() - 1] as usize];
                top.after(Step::Shift(letter)).is_some() || top.reduces(letter).next().is_some()
            };
            if pair.stacks.iter().all(goes_on) {
                self.add(
                    Pair { stacks: pair.stacks.clone(), turns: [Turn::Free; 2], letter },
                    history,
                );
            }
        }
    }

    /// The whole word, for a pair whose stacks have become the same; `None` if it is too long.
    fn word(&self, index: usize, limits: &Limits) -> Result<Option<Word>, Stop> {
        let (automaton, Pair { stacks: [own, _], letter, .. }) = (self.automaton, self.pair(index));
        let way = std::iter::successors(
            self.ways[own[0] as usize].and_then(|way| way.1),
            |&(state, _)| self.ways[state as usize]?.1,
        );
        let (mut stack, mut steps): (Vec<_>, Vec<_>) = way.unzip();
        stack.reverse();
        steps.reverse();
        stack.extend(own);
        let histories: Vec<_> = std::iter::successors(Some(self.pairs[index]), |history| {
            Some(self.pairs[history.parent?])
        })
        .collect();
        steps.extend(histories.iter().filter_map(|history| history.below));
        steps.extend(histories.iter().rev().filter_map(|history| history.shifted).map(Step::Shift));
        if let Some(after) =
            automaton.states[stack[stack.len() - 1] as usize].after(Step::Shift(*letter))
        {
            stack.push(after);
            steps.push(Step::Shift(*letter));
            steps.extend(self.completion(&stack));
        }
        if steps.iter().map(|&step| automaton.length(step)).sum::<usize>() >= MAX_LENGTH {
            return Ok(None);
        }
        let spell = |step: Step| -> Result<Vec<Symbol>, Stop> {
            match step {
                Step::Shift(letter) => Ok(automaton.letters.spell(&[letter]).to_vec()),
                Step::Goto(variable) => automaton.form.shortest_word(variable, limits),
            }
        };
        Ok(Some(
            steps
                .into_iter()
                .map(spell)
                .collect::<Result<Vec<_>, _>>()?
                .concat()
                .into_iter()
                .collect(),
        ))
    }

    /// The cheapest steps that take a stack to acceptance. A node is how many states are kept, and one on top.
    fn completion(&self, stack: &[u32]) -> Vec<Step> {
        let automaton = self.automaton;
        let mut queue =
            BinaryHeap::from([Reverse((0, Some((stack.len() - 1, stack[stack.len() - 1])), None))]);
        let mut origins = FxHashMap::default();
        while let Some(Reverse((length, node, origin))) = queue.pop() {
            if origins.contains_key(&node) {
                continue;
            }
            origins.insert(node, origin);
            let Some((kept, top)) = node else { break };
            for &item @ (rule, place) in &automaton.states[top as usize].kernel {
                let below = kept - place as usize;
                let after = |rule| {
                    automaton.states[stack[below] as usize].after(Step::Goto(automaton.left(rule)))
                };
                let next = (rule != automaton.goal_rule())
                    .then(|| (below + 1, after(rule).expect("the rule was predicted there")));
                queue.push(Reverse((
                    length + automaton.debt(item),
                    next,
                    Some(((kept, top), item)),
                )));
            }
        }
        let back = std::iter::successors(origins.get(&None).copied().flatten(), |&(node, _)| {
            origins[&Some(node)]
        });
        let items: Vec<_> = back.map(|origin| origin.1).collect();
        let step = |&part: &Part| match part {
            Part::Variable(variable) => Step::Goto(variable),
            Part::Terminal(terminal) => Step::Shift(automaton.spelled[terminal as usize][0]),
        };
        items
            .into_iter()
            .rev()
            .flat_map(|(rule, place)| automaton.right(rule)[place as usize..].iter().map(step))
            .collect()
    }
}
