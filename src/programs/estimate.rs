//! An expression as gates, over numbers of which some may be known only to be at least so large.
//!
//! That is how a number is treated that has too many bits. A condition that the bounds do not settle is not exact,
//! and counts as 0. Where all operands are exact, the gates for all this fold away.

use super::expression::Op;
use crate::logic::Connective;
use crate::logic::lexer::Infix;
use crate::reach::{Circuit, Number, Signal};

#[derive(Clone)]
pub(super) struct Estimate {
    pub least: Number,
    /// Whether that is the value itself.
    pub is_exact: Signal,
}

impl Estimate {
    pub fn exact(least: Number) -> Self {
        Self { least, is_exact: Signal::TRUE }
    }

    fn of_condition(circuit: &mut Circuit, truth: Signal, is_exact: Signal) -> Self {
        Self { least: Number::from_iter([circuit.and(truth, is_exact)]), is_exact }
    }

    /// Of a condition: whether it surely holds.
    pub fn truth(&self) -> Signal {
        self.least.bit(0)
    }

    /// With at most so many bits.
    pub fn within(&self, width: usize, circuit: &mut Circuit) -> Self {
        let (low, is_wider) = circuit.truncate(&self.least, width);
        let highest = Number::from_iter(vec![Signal::TRUE; low.bits().len()]);
        Self {
            least: circuit.select(is_wider, &highest, &low),
            is_exact: circuit.and(self.is_exact, !is_wider),
        }
    }

    fn is_surely_zero(&self, circuit: &mut Circuit) -> Signal {
        let is_zero = circuit.is_zero(&self.least);
        circuit.and(self.is_exact, is_zero)
    }
}

/// No part of it gets more than `width` bits. `leaf` gives the variables and choices.
pub(super) fn estimate(
    expression: &[Op],
    width: usize,
    circuit: &mut Circuit,
    mut leaf: impl FnMut(&mut Circuit, Op) -> Estimate,
) -> Option<Estimate> {
    let mut stack = Vec::<Estimate>::new();
    for &op in expression {
        let value = match op {
            Op::Number(value) => Estimate::exact(Number::constant(value)),
            Op::Not => stack
                .pop()
                .map(|own| Estimate::of_condition(circuit, !own.truth(), own.is_exact))?,
            Op::Infix(operator) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                apply(operator, &left, &right, circuit).within(width, circuit)
            }
            _ => leaf(circuit, op),
        };
        stack.push(value);
        (circuit.size() <= super::circuit::MAX_GATES).then_some(())?;
    }
    stack.pop()
}

fn apply(operator: Infix, a: &Estimate, b: &Estimate, circuit: &mut Circuit) -> Estimate {
    let (are_exact, none) = (circuit.and(a.is_exact, b.is_exact), &Number::default());
    match operator {
        Infix::Logical(connective) => connect(connective, a, b, circuit),
        Infix::Compare(outcomes) => compare(outcomes, a, b, circuit),
        Infix::Add => Estimate { least: circuit.add(&a.least, &b.least), is_exact: are_exact },
        Infix::Multiply => {
            let reasons = [are_exact, a.is_surely_zero(circuit), b.is_surely_zero(circuit)];
            Estimate { least: circuit.multiply(&a.least, &b.least), is_exact: circuit.any(reasons) }
        }
        Infix::Subtract | Infix::Divide => {
            let least = match operator {
                Infix::Subtract => circuit.subtract(&a.least, &b.least),
                _ => circuit.divide(&a.least, &b.least)[0].clone(),
            };
            Estimate { least: circuit.select(b.is_exact, &least, none), is_exact: are_exact }
        }
        Infix::Remainder => {
            let [_, remainder] = circuit.divide(&a.least, &b.least);
            Estimate { least: circuit.select(are_exact, &remainder, none), is_exact: are_exact }
        }
        Infix::Range => unreachable!("an expression has no range"),
    }
}

fn connect(connective: Connective, a: &Estimate, b: &Estimate, circuit: &mut Circuit) -> Estimate {
    let (x, y) = (a.truth(), b.truth());
    let mut apply = |x: Signal, y: Signal| match connective {
        Connective::And => circuit.and(x, y),
        Connective::Or => circuit.or(x, y),
        Connective::Implies => circuit.or(!x, y),
        Connective::Xor => circuit.xor(x, y),
        Connective::Iff => !circuit.xor(x, y),
    };
    // An operand that is not exact counts as false; the result is exact if to have it true changes nothing.
    let truth = apply(x, y);
    let others = [(!a.is_exact, apply(Signal::TRUE, y)), (!b.is_exact, apply(x, Signal::TRUE))];
    let mut doubts = vec![circuit.and(!a.is_exact, !b.is_exact)];
    for (is_open, other) in others {
        let differs = circuit.xor(truth, other);
        doubts.push(circuit.and(is_open, differs));
    }
    let is_exact = !circuit.any(doubts);
    Estimate::of_condition(circuit, truth, is_exact)
}

fn compare(outcomes: [bool; 3], a: &Estimate, b: &Estimate, circuit: &mut Circuit) -> Estimate {
    let (less, greater) = (circuit.less(&a.least, &b.least), circuit.less(&b.least, &a.least));
    let truth = match outcomes {
        [true, same, false] => {
            if same {
                !greater
            } else {
                less
            }
        }
        [false, same, true] => {
            if same {
                !less
            } else {
                greater
            }
        }
        [_, same, _] => circuit.equal(&a.least, &b.least).negated_if(!same),
    };
    // It is settled too if one side is exact, and the other is already so large that more changes nothing.
    let [if_less, if_same, if_greater] = outcomes;
    let reasons = [
        circuit.and(a.is_exact, b.is_exact),
        circuit.and(a.is_exact, if if_same == if_less { !greater } else { less }),
        circuit.and(b.is_exact, if if_same == if_greater { !less } else { greater }),
    ];
    let is_exact = circuit.any(reasons);
    Estimate::of_condition(circuit, truth, is_exact)
}
