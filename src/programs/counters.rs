//! A machine with counters as a program that halts where the machine accepts. Its outputs are the counters.
//!
//! Each state is a list of its rules, of which one that applies may be chosen. The word is whatever they read.

use super::code::{Code, Instruction};
use super::expression::{Expression, Op};
use crate::automata::store::{Effect, Input, Read, Store, StoreMachine};
use crate::logic::Connective;
use crate::logic::lexer::{AT_LEAST, EQUAL, Infix};

fn with(counter: usize, operator: Infix, number: u64) -> Expression {
    vec![Op::Variable(counter), Op::Number(number), Op::Infix(operator)]
}

fn all(first: Op, conditions: impl Iterator<Item = Expression>) -> Expression {
    let joined = conditions
        .flat_map(|own| own.into_iter().chain([Op::Infix(Infix::Logical(Connective::And))]));
    std::iter::once(first).chain(joined).collect()
}

fn conditions(effect: &Effect) -> impl Iterator<Item = Expression> {
    let least = (effect.least > 0).then(|| with(effect.store, AT_LEAST, effect.least));
    least.into_iter().chain(effect.most.map(|zero| with(effect.store, EQUAL, zero)))
}

pub(super) fn compile(machine: &StoreMachine) -> Result<Code, &'static str> {
    if machine.stores.values().any(|&store| store != Store::Counter)
        || machine.input != Input::OneWay
    {
        return Err(
            "as a program, a machine has only counters and one-way input; `clausal tm` takes any",
        );
    }
    let counters = 0..machine.stores.len();
    let mut code = Code {
        names: machine.stores.keys().cloned().collect(),
        outputs: counters.clone().collect(),
        ..Code::default()
    };
    let has_choice =
        !machine.is_deterministic() || machine.rules.iter().any(|rule| rule.read != Read::Nothing);
    let chosen = if has_choice { Op::Choice } else { Op::Number(1) };
    let (mut jumps, mut places, mut exits) =
        (vec![(code.push(Instruction::Jump(0)), machine.start)], Vec::new(), Vec::new());
    for (state, rules) in (0..).zip(machine.outgoing()) {
        places.push(code.len());
        if machine.accepts_when_empty || machine.accepting.contains(&state) {
            let empty = counters
                .clone()
                .filter(|_| machine.accepts_when_empty)
                .map(|counter| with(counter, EQUAL, 0));
            exits.push(
                code.push(Instruction::JumpUnless([all(chosen, empty), vec![Op::Not]].concat(), 0)),
            );
        }
        for rule in rules.into_iter().map(|index| &machine.rules[index as usize]) {
            let symbol = match &rule.read {
                Read::Symbols(class) if class.is_empty() => continue,
                Read::Symbols(class) => class.example(),
                _ => None,
            };
            let test = code.push(Instruction::JumpUnless(
                all(chosen, rule.effects.iter().flat_map(conditions)),
                0,
            ));
            code.instructions.extend(symbol.map(Instruction::Read));
            for &Effect { store, change, .. } in &rule.effects {
                let operator = if change < 0 { Infix::Subtract } else { Infix::Add };
                code.push(Instruction::Assign(store, with(store, operator, change.unsigned_abs())));
            }
            jumps.push((code.push(Instruction::Jump(0)), rule.to));
            code.land(test);
        }
        code.push(Instruction::Assume(vec![Op::Number(0)]));
    }
    jumps
        .into_iter()
        .for_each(|(jump, state)| code.instructions[jump].aim_at(places[state as usize]));
    exits.into_iter().for_each(|exit| code.land(exit));
    Ok(code)
}
