//! From grammars to pushdown automata, and back.
//!
//! For the way back, moves are cut into steps that push or pop one symbol, or neither. The variable
//! `[p, q]` derives what can be read from p to q with the stack left as it was. Only pairs that can
//! occur are made, and accepting runs correspond to parse trees one to one.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Acceptance, Move, Pushdown, fresh};
use crate::automata::Grammar;
use crate::automata::grammar::{Part, Variable};
use crate::automata::regular::State;
use crate::limits::{Limits, Stop};

#[derive(Clone, Copy)]
enum Effect {
    Keep,
    Push(u32),
    Pop(u32),
}

/// What it reads, what it does to the stack, and where it leads.
type Step = (Option<Part>, Effect, State);

/// The pushes that entered a state with a symbol, and the pops that then remove it. Each has the pair
/// that it extends, what it reads, and the state at its far end.
#[derive(Default)]
struct Bracket {
    opens: Vec<(Variable, Option<Part>, State)>,
    closes: Vec<(Variable, Option<Part>, State)>,
}

impl Pushdown {
    /// One state, which guesses a leftmost derivation.
    pub(crate) fn of_grammar(grammar: &Grammar) -> Self {
        let (mut automaton, vocabulary) = (Self::new(Acceptance::EmptyStack), &grammar.vocabulary);
        automaton.names.insert("q".to_owned());
        let parts = grammar
            .variables()
            .map(Part::Variable)
            .chain((0..vocabulary.terminals.len() as u32).map(Part::Terminal));
        let symbols: FxHashMap<_, _> = parts
            .map(|part| (part, fresh(&mut automaton.stack_symbols, &vocabulary.plain(part))))
            .collect();
        automaton.stack = vec![symbols[&Part::Variable(grammar.start)]];
        for (left, right) in &grammar.rules {
            automaton.add_silent(
                0,
                &[symbols[&Part::Variable(*left)]],
                0,
                &right.iter().map(|part| symbols[part]).collect::<Vec<_>>(),
            );
        }
        for (terminal, class) in (0..).zip(&vocabulary.terminals) {
            automaton.moves.insert(Move {
                from: 0,
                read: Some(class.clone()),
                pop: vec![symbols[&Part::Terminal(terminal)]],
                to: 0,
                push: Vec::new(),
            });
        }
        automaton
    }

    /// Each state's steps, and the states that every accepting run starts and ends in.
    fn steps(&self, grammar: &mut Grammar) -> (Vec<Vec<Step>>, [State; 2]) {
        let mut all = self.without_end_mark().accepting_by(Acceptance::EmptyStack);
        let (bottom, last) = (fresh(&mut all.stack_symbols, "⊥"), fresh(&mut all.names, "last"));
        (0..last).for_each(|state| all.add_silent(state, &[bottom], last, &[]));
        let first = fresh(&mut all.names, "first");
        all.add_silent(first, &[], all.start, &[&all.stack[..], &[bottom]].concat());
        let mut steps = vec![Vec::new(); all.names.len()];
        for Move { from, read, pop, to, push } in all.moves {
            let mut read = read.map(|class| grammar.vocabulary.terminal(class));
            let mut effects: Vec<_> = pop
                .into_iter()
                .map(Effect::Pop)
                .chain(push.into_iter().rev().map(Effect::Push))
                .collect();
            let (final_effect, mut at) = (effects.pop().unwrap_or(Effect::Keep), from as usize);
            for effect in effects {
                let next = steps.len();
                steps[at].push((read.take(), effect, next as State));
                steps.push(Vec::new());
                at = next;
            }
            steps[at].push((read, final_effect, to));
        }
        (steps, [first, last])
    }

    pub(crate) fn to_grammar(&self, limits: &Limits) -> Result<Grammar, Stop> {
        let mut grammar = Grammar::new("S");
        let (steps, [first, last]) = self.steps(&mut grammar);
        // A pair's variable is its index plus one.
        let mut pairs = IndexSet::<_, FxBuildHasher>::from_iter([[first, first]]);
        let mut brackets = FxHashMap::<(State, u32), Bracket>::default();
        let mut next = 0;
        while let Some(&[origin, at]) = pairs.get_index(next) {
            next += 1;
            let own = grammar.vocabulary.fresh(&format!("A{next}"));
            let mut rules = Vec::from_iter((origin == at).then_some(([origin, at], Vec::new())));
            let nested = |&(outer, open, origin): &(_, _, State),
                          &(inner, close, to): &(_, _, State)| {
                (
                    [origin, to],
                    vec![Some(Part::Variable(outer)), open, Some(Part::Variable(inner)), close],
                )
            };
            for &(read, effect, to) in &steps[at as usize] {
                match effect {
                    Effect::Keep => {
                        rules.push(([origin, to], vec![Some(Part::Variable(own)), read]));
                    }
                    Effect::Push(symbol) => {
                        pairs.insert([to, to]);
                        let bracket = brackets.entry((to, symbol)).or_default();
                        bracket.opens.push((own, read, origin));
                        rules.extend(
                            bracket.closes.iter().map(|close| nested(&(own, read, origin), close)),
                        );
                    }
                    Effect::Pop(symbol) => {
                        let bracket = brackets.entry((origin, symbol)).or_default();
                        bracket.closes.push((own, read, to));
                        rules.extend(
                            bracket.opens.iter().map(|open| nested(open, &(own, read, to))),
                        );
                    }
                }
            }
            for (pair, right) in rules {
                grammar.add(pairs.insert_full(pair).0 as Variable + 1, right.into_iter().flatten());
            }
            limits.admit(next).and(limits.admit(grammar.rule_count()))?;
        }
        pairs
            .get_index_of(&[first, last])
            .inspect(|&whole| grammar.add(0, [Part::Variable(whole as Variable + 1)]));
        Ok(grammar.without_useless().without_blank_variables())
    }
}
