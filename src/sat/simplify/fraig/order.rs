//! Puts recovered gates in order, whatever the order and the numbering of their clauses.
//!
//! The clauses of an AND or an if-then-else show its output, but those of a parity constraint define
//! any of its variables. So the circuit is first peeled from its outputs, which tells inputs from
//! gates; then the gates are taken from the inputs upwards, as soon as all that they read is defined.
//! Where that is stuck on a cycle, some variable is taken for an input, which only hides equivalences.

use std::cmp::Reverse;

use super::network::{Network, Signal};
use crate::sat::cdcl::{Buckets, Formula, LitTable, Var, VarTable};
use crate::sat::simplify::gates::{Circuit, Gate};

/// For each variable, under its positive literal, the gates among whose `vars` it is.
fn index<I: Iterator<Item = Var>>(
    circuit: &Circuit,
    var_count: usize,
    vars: impl Fn(Gate) -> I,
) -> Buckets<u32> {
    let mut counts = LitTable::new(var_count, 0);
    circuit.gates.iter().flat_map(|&gate| vars(gate)).for_each(|var| counts[var.positive()] += 1);
    let mut buckets = Buckets::new(&counts);
    for (number, &gate) in (0..).zip(&circuit.gates) {
        vars(gate).for_each(|var| buckets.push(var.positive(), number));
    }
    buckets
}

/// Whether each variable is the output of a gate, as far as the clauses tell.
fn outputs(formula: &Formula, circuit: &Circuit) -> VarTable<bool> {
    let mut is_output = VarTable::new(formula.var_count(), false);
    let directed = circuit.gates.iter().filter(|gate| gate.family.is_none());
    directed.for_each(|gate| is_output[gate.output.var()] = true);
    if circuit.gates.iter().all(|gate| gate.family.is_none()) {
        return is_output;
    }
    let definitions = index(circuit, formula.var_count(), |gate| [gate.output.var()].into_iter());
    // The gates that are left and read each variable. A family reads all of its variables, once.
    let mut uses = VarTable::new(formula.var_count(), 0_u32);
    for (number, &gate) in (0..).zip(&circuit.gates) {
        if gate.family.is_none_or(|first| first == number) {
            circuit.inputs(gate).iter().for_each(|input| uses[input.var()] += 1);
            uses[gate.output.var()] += u32::from(gate.family.is_some());
        }
    }
    let mut is_peeled = vec![false; circuit.gates.len()];
    let mut pending: Vec<_> = formula.vars().filter(|&var| uses[var] <= 1).collect();
    while let Some(var) = pending.pop() {
        for &number in &definitions[var.positive()] {
            let gate = circuit.gates[number as usize];
            let is_unread = if gate.family.is_some() {
                uses[var] == 1 && !is_output[var]
            } else {
                uses[var] == 0
            };
            if is_unread
                && !std::mem::replace(&mut is_peeled[gate.family.unwrap_or(number) as usize], true)
            {
                is_output[var] = true;
                for input in circuit.inputs(gate) {
                    uses[input.var()] -= 1;
                    pending.extend((uses[input.var()] <= 1).then_some(input.var()));
                }
            }
        }
    }
    is_output
}

/// Gates, each after those that define its inputs. The first gate of a variable defines it.
fn upwards(formula: &Formula, circuit: &Circuit) -> Vec<u32> {
    let is_output = outputs(formula, circuit);
    let readers = index(circuit, formula.var_count(), |gate| {
        circuit.inputs(gate).iter().map(|lit| lit.var())
    });
    let mut missing: Vec<_> =
        circuit.gates.iter().map(|&gate| circuit.inputs(gate).len() as u32).collect();
    let (mut is_defined, mut taken) = (VarTable::new(formula.var_count(), false), Vec::new());
    let mut pending = Vec::new();
    // Where the clauses leave it open, what many gates read is more likely an input.
    let mut guesses: Vec<_> =
        formula.vars().filter(|var| !readers[var.positive()].is_empty()).collect();
    guesses
        .sort_unstable_by_key(|&var| (is_output[var], Reverse(readers[var.positive()].len()), var));
    for input in guesses {
        pending.extend((!std::mem::replace(&mut is_defined[input], true)).then_some(input));
        while let Some(var) = pending.pop() {
            for &number in &readers[var.positive()] {
                missing[number as usize] -= 1;
                let gate = circuit.gates[number as usize];
                if missing[number as usize] > 0 {
                    continue;
                }
                let is_first = !std::mem::replace(&mut is_defined[gate.output.var()], true);
                pending.extend(is_first.then_some(gate.output.var()));
                // A second gate may be the other side of a miter; a family's other gates say nothing new.
                taken.extend((is_first || gate.family.is_none()).then_some(number));
            }
        }
    }
    taken
}

/// The nodes come depth first from the outputs, so that one cone is done before the next.
pub fn order(formula: &mut Formula, circuit: &Circuit) -> Network {
    let taken = upwards(formula, circuit);
    formula.stats.ticks += 6 * circuit.gates.len() as u64;
    // A variable that is read before any of its gates is taken was taken for an input.
    let mut definitions = VarTable::new(formula.var_count(), None);
    let mut is_read = VarTable::new(formula.var_count(), false);
    for &number in &taken {
        let gate = circuit.gates[number as usize];
        circuit.inputs(gate).iter().for_each(|input| is_read[input.var()] = true);
        if !is_read[gate.output.var()] {
            definitions[gate.output.var()].get_or_insert(number);
        }
    }
    let mut network = Network::new();
    let mut signals = VarTable::<Option<Signal>>::new(formula.var_count(), None);
    let (mut is_placed, mut pending) = (vec![false; circuit.gates.len()], Vec::new());
    for &root in taken.iter().rev() {
        // Each gate that is being placed, with the number of its inputs that are.
        pending.extend((!is_placed[root as usize]).then_some((root, 0)));
        while let Some((number, done)) = pending.pop() {
            let gate = circuit.gates[number as usize];
            let inputs = circuit.inputs(gate);
            if let Some(input) = inputs.get(done).map(|lit| lit.var()) {
                pending.push((number, done + 1));
                match (signals[input], definitions[input]) {
                    (Some(_), _) => {}
                    (None, Some(definition)) => pending.push((definition, 0)),
                    (None, None) => {
                        signals[input] = Some(network.push(input.positive(), None, [].into_iter()));
                    }
                }
                continue;
            }
            let inputs = inputs.iter().map(|lit| {
                signals[lit.var()].expect("the inputs are placed").negated_if(!lit.is_positive())
            });
            let own = network.push(gate.output, Some(gate.function), inputs);
            is_placed[number as usize] = true;
            if definitions[gate.output.var()] == Some(number) {
                signals[gate.output.var()] = Some(own.negated_if(!gate.output.is_positive()));
            }
        }
    }
    network
}
