//! The shift-reduce parser that yacc makes of a grammar, and the word with its operations bracketed.

use super::lr::{Automaton, Step};
use super::{Binary, Grammar, Part};
use crate::automata::Symbol;
use crate::limits::{Limits, Stop};

const BRACKETS: [char; 2] = ['(', ')'];

#[derive(Clone, Copy)]
pub(crate) enum Move {
    Shift,
    /// By the rule of this number.
    Reduce(usize),
}

/// What the parser does with a word.
pub(crate) struct Course {
    pub moves: Vec<Move>,
    pub is_accepted: bool,
    /// How many symbols were shifted when it first met a conflict that precedence leaves open.
    pub conflict: Option<usize>,
}

impl Grammar {
    /// Runs its LALR automaton. In a conflict it shifts, or else reduces by the earlier rule, as yacc does.
    pub(crate) fn shift_reduce(&self, word: &[Symbol], limits: &Limits) -> Result<Course, Stop> {
        let form = Binary::new(self);
        let automaton = Automaton::new(&form, false, limits)?;
        let mut run = Course { moves: Vec::new(), is_accepted: false, conflict: None };
        let (mut stack, mut read) = (vec![0], 0);
        let state_on = |stack: &[u32]| &automaton.states[stack[stack.len() - 1] as usize];
        while let Some(letter) =
            word.get(read).map_or(Some(automaton.end()), |symbol| automaton.letters.of(symbol))
        {
            // With cyclic rules, yacc's choice can be to reduce for ever.
            limits.admit(run.moves.len().saturating_sub(read * self.rule_count()))?;
            let state = state_on(&stack);
            let (shift, mut rules) = (state.after(Step::Shift(letter)), state.reduces(letter));
            if rules.clone().count() + usize::from(shift.is_some()) > 1 {
                run.conflict.get_or_insert(read);
            }
            if let Some(next) = shift {
                run.moves.push(Move::Shift);
                stack.push(next);
                read += 1;
                continue;
            }
            run.is_accepted = rules.clone().any(|rule| rule == automaton.goal_rule());
            let Some(rule) = rules.next().filter(|_| !run.is_accepted) else { break };
            run.moves.push(Move::Reduce(rule as usize));
            stack.truncate(stack.len() - automaton.right(rule).len());
            let next = state_on(&stack).after(Step::Goto(automaton.left(rule)));
            stack.push(next.expect("a rule is reduced only where its variable was predicted"));
        }
        Ok(run)
    }

    /// The word with brackets around each operation: a rule with a variable, of which two or more parts derive
    /// something. Brackets that a rule `( E )` reads only group, and are left out.
    pub(crate) fn bracketed(&self, word: &[Symbol], moves: &[Move]) -> String {
        // For each symbol: the brackets before it, whether it is shown, and the brackets after it.
        let mut marks = vec![(0, true, 0); word.len()];
        let (mut stretches, mut read) = (Vec::<std::ops::Range<usize>>::new(), 0);
        for &own in moves {
            let Move::Reduce(rule) = own else {
                stretches.push(read..read + 1);
                read += 1;
                continue;
            };
            let right = &self.rules[rule].1;
            let parts = stretches.split_off(stretches.len() - right.len());
            let start = parts.first().map_or(read, |first| first.start);
            stretches.push(start..read);
            let filled = right.iter().zip(parts).filter(|part| !part.1.is_empty());
            match filled.map(|part| matches!(part.0, Part::Variable(_))).collect::<Vec<_>>()[..] {
                [false, true, false]
                    if [&word[start], &word[read - 1]] == BRACKETS.map(Symbol::Char).each_ref() =>
                {
                    (marks[start].1, marks[read - 1].1) = (false, false);
                }
                ref are_variables if are_variables.len() > 1 && are_variables.contains(&true) => {
                    marks[start].0 += 1;
                    marks[read - 1].2 += 1;
                }
                _ => {}
            }
        }
        let gap =
            if word.iter().all(|symbol| matches!(symbol, Symbol::Char(_))) { "" } else { " " };
        let (mut text, mut needs_gap) = (String::new(), false);
        for (symbol, (before, is_shown, after)) in word.iter().zip(marks) {
            if (before > 0 || is_shown) && std::mem::replace(&mut needs_gap, is_shown) {
                text += gap;
            }
            text.extend(std::iter::repeat_n(BRACKETS[0], before));
            text.extend(is_shown.then(|| symbol.to_string()));
            text.extend(std::iter::repeat_n(BRACKETS[1], after));
        }
        text
    }
}
