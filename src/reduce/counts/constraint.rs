//! Linear constraints on how often symbols occur, as `a = 2 * b & c % 3 != 1`.
//!
//! They are written as formulas of `logic`, over whole numbers. A quotient and its remainder are further unknowns,
//! which side conditions define.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::automata::Symbol;
use crate::input::{Diagnostic, Text};
use crate::logic::Connective;
use crate::logic::lexer::{Infix, Token};
use crate::logic::parser::{Op, Parser};
use crate::reach::{Circuit, Number, Signal};

/// The largest factor or constant, once brackets are multiplied out.
const MAX_FACTOR: i64 = 1_000_000_000;
const MAX_OPERATIONS: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unknown {
    /// The constant 1.
    One,
    Count(usize),
    /// Of a division: the quotient is the first less the second, since it may be negative.
    Quotient(usize, bool),
    Remainder(usize),
}

/// A factor for each unknown.
pub(super) type Sum = BTreeMap<Unknown, i64>;

#[derive(Clone, Copy, Debug)]
enum Step {
    /// The sum of this index against 0, with the outcome for less, equal and greater.
    Compare(usize, [bool; 3]),
    Const(bool),
    Not,
    Connect(Connective),
}

/// A condition on how often some symbols occur in a word.
#[derive(Clone, Debug, Default)]
pub struct Constraint {
    pub(super) symbols: IndexSet<Symbol>,
    pub(super) sums: Vec<Sum>,
    /// What is divided, and by what.
    divisions: Vec<(Sum, i64)>,
    /// In postfix order.
    steps: Vec<Step>,
}

fn combined(terms: &[(i64, &Sum)]) -> Result<Sum, &'static str> {
    let mut sum = Sum::new();
    for (&unknown, own, factor) in terms
        .iter()
        .flat_map(|&(factor, terms)| terms.iter().map(move |(unknown, own)| (unknown, own, factor)))
    {
        let entry = sum.entry(unknown).or_default();
        let value = own.checked_mul(factor).and_then(|product| product.checked_add(*entry));
        *entry = value
            .filter(|value| value.unsigned_abs() <= MAX_FACTOR.unsigned_abs())
            .ok_or("a number may be up to a billion")?;
    }
    sum.retain(|_, factor| *factor != 0);
    Ok(sum)
}

fn constant(sum: &Sum) -> Option<i64> {
    sum.keys().all(|&unknown| unknown == Unknown::One).then(|| sum.values().sum())
}

fn just(unknown: Unknown) -> Sum {
    Sum::from([(unknown, 1)])
}

impl Constraint {
    /// Reads one. A name stands for how often that symbol occurs; a digit or a sign goes in double quotes.
    ///
    /// # Errors
    /// If it is malformed, or not linear.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let text = &Text { name: "<counts>".to_owned(), content: text.to_owned() };
        let (mut parser, mut constraint, mut stack) =
            (Parser::new(text, 0..text.content.len())?, Self::default(), Vec::new());
        parser.formula()?;
        parser.expect(Token::End, "the end")?;
        if let Some((_, span)) = parser.code.get(MAX_OPERATIONS) {
            return Err(
                text.error(span.range(), format!("a constraint may have {MAX_OPERATIONS} parts"))
            );
        }
        for &(op, span) in &parser.code {
            let operand = constraint
                .lower(op, span.name(text), &mut stack)
                .map_err(|fault| text.error(span.range(), fault))?;
            stack.push(operand);
        }
        if stack != [None] {
            return Err(text.error_in(&text.content, "expected a condition, as `a = b`"));
        }
        for (index, (dividend, divisor)) in constraint.divisions.clone().into_iter().enumerate() {
            let mut rest = dividend;
            rest.extend([
                (Unknown::Quotient(index, false), -divisor),
                (Unknown::Quotient(index, true), divisor),
                (Unknown::Remainder(index), -1),
            ]);
            let below = Sum::from([(Unknown::Remainder(index), 1), (Unknown::One, -divisor)]);
            for (sum, outcomes) in [(rest, [false, true, false]), (below, [true, false, false])] {
                constraint.compare(sum, outcomes);
                constraint.steps.push(Step::Connect(Connective::And));
            }
        }
        Ok(constraint)
    }

    /// The symbols that it counts.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter()
    }

    fn compare(&mut self, sum: Sum, outcomes: [bool; 3]) {
        self.steps.push(Step::Compare(self.sums.len(), outcomes));
        self.sums.push(sum);
    }

    /// An operand is a sum, or `None` for a condition.
    fn lower(
        &mut self,
        op: Op,
        name: &str,
        stack: &mut Vec<Option<Sum>>,
    ) -> Result<Option<Sum>, &'static str> {
        let mut number = || stack.pop().flatten().ok_or("this needs numbers, not conditions");
        let (step, arity) = match op {
            Op::Number(value) => return combined(&[(value, &just(Unknown::One))]).map(Some),
            Op::Name => {
                return Ok(Some(just(Unknown::Count(self.symbols.insert_full(name.into()).0))));
            }
            Op::Minus => return combined(&[(-1, &number()?)]).map(Some),
            Op::Const(value) => (Step::Const(value), 0),
            Op::Not => (Step::Not, 1),
            Op::Infix(Infix::Logical(connective)) => (Step::Connect(connective), 2),
            Op::Infix(infix) => {
                let (right, left) = (number()?, number()?);
                return self.calculate(infix, left, &right);
            }
            _ => {
                return Err(
                    "a constraint has only numbers, symbols, arithmetic, comparisons and connectives",
                );
            }
        };
        self.steps.push(step);
        if stack.drain(stack.len() - arity..).any(|operand| operand.is_some()) {
            return Err("this needs conditions, not numbers");
        }
        Ok(None)
    }

    fn calculate(
        &mut self,
        infix: Infix,
        left: Sum,
        right: &Sum,
    ) -> Result<Option<Sum>, &'static str> {
        Ok(Some(match (infix, constant(&left), constant(right)) {
            (Infix::Compare([_, _, _]), Some(_), Some(_)) => {
                return Err("this compares two constants; a digit as a symbol is written \"0\"");
            }
            (Infix::Compare(outcomes), ..) => {
                self.compare(combined(&[(1, &left), (-1, right)])?, outcomes);
                return Ok(None);
            }
            (Infix::Add, ..) => combined(&[(1, &left), (1, right)])?,
            (Infix::Subtract, ..) => combined(&[(1, &left), (-1, right)])?,
            (Infix::Multiply, Some(factor), _) => combined(&[(factor, right)])?,
            (Infix::Multiply, _, Some(factor)) => combined(&[(factor, &left)])?,
            (Infix::Divide | Infix::Remainder, _, Some(divisor @ 1..)) => {
                let index = self.divisions.len();
                self.divisions.push((left, divisor));
                let quotient = Sum::from([
                    (Unknown::Quotient(index, false), 1),
                    (Unknown::Quotient(index, true), -1),
                ]);
                if infix == Infix::Divide { quotient } else { just(Unknown::Remainder(index)) }
            }
            _ => {
                return Err(
                    "this is not linear: only a constant may be a factor, and only a positive one a divisor",
                );
            }
        }))
    }

    /// The unknowns of the divisions.
    pub(super) fn helpers(&self) -> impl Iterator<Item = Unknown> + use<> {
        (0..self.divisions.len()).flat_map(|index| {
            [
                Unknown::Quotient(index, false),
                Unknown::Quotient(index, true),
                Unknown::Remainder(index),
            ]
        })
    }

    /// Works it out from the outcome of each comparison, as values of any kind.
    fn fold<T>(&self, mut value: impl FnMut(Step, &[T]) -> T) -> T {
        let mut stack = Vec::new();
        for &step in &self.steps {
            let arity = match step {
                Step::Compare(..) | Step::Const(_) => 0,
                Step::Not => 1,
                Step::Connect(_) => 2,
            };
            let operands = stack.split_off(stack.len() - arity);
            stack.push(value(step, &operands));
        }
        stack.pop().expect("it is one condition")
    }

    /// Whether it holds, given the sign of each sum.
    pub(super) fn holds_with(&self, sign: impl Fn(usize) -> i8) -> bool {
        self.fold(|step, operands: &[bool]| match step {
            Step::Compare(sum, outcomes) => outcomes[(sign(sum) + 1) as usize],
            Step::Const(value) => value,
            Step::Not => !operands[0],
            Step::Connect(connective) => connective.apply(operands[0], operands[1]),
        })
    }

    /// Whether a word meets it.
    #[must_use]
    pub fn holds(&self, word: &[Symbol]) -> bool {
        let count = |(index, symbol)| {
            (Unknown::Count(index), word.iter().filter(|&own| own == symbol).count() as i128)
        };
        let mut values: BTreeMap<_, _> =
            self.symbols.iter().enumerate().map(count).chain([(Unknown::One, 1)]).collect();
        let value = |sum: &Sum, values: &BTreeMap<_, i128>| {
            sum.iter().fold(0_i128, |total, (unknown, &factor)| {
                total.saturating_add(values[unknown].saturating_mul(factor.into()))
            })
        };
        for (index, (dividend, divisor)) in self.divisions.iter().enumerate() {
            let (dividend, divisor) = (value(dividend, &values), i128::from(*divisor));
            let own = [dividend.div_euclid(divisor), 0, dividend.rem_euclid(divisor)];
            values.extend(self.helpers().skip(3 * index).zip(own));
        }
        self.holds_with(|sum| value(&self.sums[sum], &values).signum() as i8)
    }

    /// Whether the counts meet it, as gates.
    pub(super) fn build(&self, counts: &[Number], circuit: &mut Circuit) -> Signal {
        let counts =
            counts.iter().cloned().enumerate().map(|(index, count)| (Unknown::Count(index), count));
        let mut values: BTreeMap<_, _> =
            counts.chain([(Unknown::One, Number::constant(1_u8))]).collect();
        // What is added, and what is taken away.
        let sides = |sum: &Sum, values: &BTreeMap<_, Number>, circuit: &mut Circuit| {
            [1, -1].map(|sign| {
                let terms = sum.iter().filter(|(_, factor)| factor.signum() == sign);
                let terms: Vec<_> = terms
                    .map(|(own, factor)| {
                        circuit.multiply(&values[own], &Number::constant(factor.unsigned_abs()))
                    })
                    .collect();
                super::total(circuit, terms)
            })
        };
        for (index, (dividend, divisor)) in self.divisions.iter().enumerate() {
            let [more, less] = sides(dividend, &values, circuit).map(|side| side.bits().len());
            let widths = [more, less, divisor.ilog2() as usize + 1];
            values.extend(
                self.helpers().skip(3 * index).zip(widths.map(|width| circuit.unknown(width))),
            );
        }
        self.fold(|step, operands: &[Signal]| match step {
            Step::Compare(sum, outcomes) => {
                let [more, less] = sides(&self.sums[sum], &values, circuit);
                circuit.compare(outcomes, &more, &less)
            }
            Step::Const(value) => Signal::constant(value),
            Step::Not => !operands[0],
            Step::Connect(connective) => {
                circuit.gate(|a, b| connective.apply(a, b), operands[0], operands[1])
            }
        })
    }
}
