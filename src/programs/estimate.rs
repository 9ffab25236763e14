//! An expression as gates, over numbers of which some may be known only to be at least so large.
//!
//! That is how a number is treated that has too many bits. A condition that the bounds do not settle is not exact,
//! and counts as 0. Where all operands are exact, the gates for all this fold away.

use super::expression::Op;
use crate::logic::Connective;
use crate::logic::lexer::Infix;
use crate::reach::{Circuit, Number, Signal};

/// Within an expression a number may have so many times the bits of a variable, and a constant's more.
const INNER_WIDTHS: usize = 4;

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
    fn within(&self, width: usize, circuit: &mut Circuit) -> Self {
        let (low, is_wider) = circuit.truncate(&self.least, width);
        Self { least: low, ..*self }.unless_wider(is_wider, circuit)
    }

    /// It has only the low bits of a number, which is at least as large as these can be if it `is_wider`.
    fn unless_wider(self, is_wider: Signal, circuit: &mut Circuit) -> Self {
        let least = self.least.bits().iter().map(|&bit| circuit.or(bit, is_wider)).collect();
        Self { least, is_exact: circuit.and(self.is_exact, !is_wider) }
    }

    fn is_surely_zero(&self, circuit: &mut Circuit) -> Signal {
        let is_zero = circuit.is_zero(&self.least);
        circuit.and(self.is_exact, is_zero)
    }
}

/// It gets at most `width` bits, and its parts several times as many. `leaf` gives the variables and choices.
pub(super) fn estimate(
    expression: &[Op],
    width: usize,
    circuit: &mut Circuit,
    mut leaf: impl FnMut(&mut Circuit, Op) -> Estimate,
) -> Option<Estimate> {
    let mut stack = Vec::<Estimate>::new();
    for (place, &op) in (1..).zip(expression) {
        let width = if place == expression.len() {
            width
        } else {
            INNER_WIDTHS * width + u64::BITS as usize
        };
        let value = match op {
            Op::Number(value) => Estimate::exact(Number::constant(value)),
            Op::Not => stack
                .pop()
                .map(|own| Estimate::of_condition(circuit, !own.truth(), own.is_exact))?,
            Op::Infix(operator) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                apply(operator, &left, &right, width, circuit)
            }
            _ => leaf(circuit, op),
        };
        stack.push(value.within(width, circuit));
        (circuit.size() <= super::circuit::MAX_GATES).then_some(())?;
    }
    stack.pop()
}

fn apply(
    operator: Infix,
    a: &Estimate,
    b: &Estimate,
    width: usize,
    circuit: &mut Circuit,
) -> Estimate {
    let (are_exact, none) = (circuit.and(a.is_exact, b.is_exact), &Number::default());
    match operator {
        Infix::Logical(connective) => connect(connective, a, b, circuit),
        Infix::Compare(outcomes) => compare(outcomes, a, b, circuit),
        Infix::Add => Estimate { least: circuit.add(&a.least, &b.least), is_exact: are_exact },
        Infix::Multiply => {
            let reasons = [are_exact, a.is_surely_zero(circuit), b.is_surely_zero(circuit)];
            let (low, is_wider) = circuit.multiply_within(&a.least, &b.least, width);
            Estimate { least: low, is_exact: circuit.any(reasons) }.unless_wider(is_wider, circuit)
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
    let mut apply = |x, y| circuit.gate(|x, y| connective.apply(x, y), x, y);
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
    let truth = circuit.compare(outcomes, &a.least, &b.least);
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
