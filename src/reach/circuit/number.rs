//! Arithmetic on natural numbers in binary. A result has as many bits as it needs, so nothing wraps around.

use num_bigint::BigUint;

use super::{Circuit, Signal};

/// Its bits, the lowest first. The highest is never plainly false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Number(Vec<Signal>);

impl FromIterator<Signal> for Number {
    fn from_iter<I: IntoIterator<Item = Signal>>(bits: I) -> Self {
        let mut bits: Vec<_> = bits.into_iter().collect();
        while bits.pop_if(|bit| *bit == Signal::FALSE).is_some() {}
        Self(bits)
    }
}

impl Number {
    pub fn constant(value: impl Into<BigUint>) -> Self {
        let value = value.into();
        (0..value.bits()).map(|place| Signal::constant(value.bit(place))).collect()
    }

    pub fn bits(&self) -> &[Signal] {
        &self.0
    }

    pub fn bit(&self, place: usize) -> Signal {
        self.0.get(place).copied().unwrap_or(Signal::FALSE)
    }

    /// Its value, given that of each bit.
    pub fn value(&self, holds: impl Fn(Signal) -> bool) -> BigUint {
        self.0.iter().rev().fold(BigUint::ZERO, |value, &bit| value * 2_u8 + u8::from(holds(bit)))
    }

    fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Signal, Signal)> {
        (0..self.0.len().max(other.0.len())).map(|place| (self.bit(place), other.bit(place)))
    }
}

impl Circuit {
    /// A number of new inputs.
    pub(crate) fn unknown(&mut self, width: usize) -> Number {
        (0..width).map(|_| self.input()).collect()
    }

    /// The lowest `width` bits, and whether the number has more.
    pub(crate) fn truncate(&mut self, number: &Number, width: usize) -> (Number, Signal) {
        let (low, high) = number.0.split_at(width.min(number.0.len()));
        (low.iter().copied().collect(), self.any(high.iter().copied()))
    }

    pub(crate) fn is_zero(&mut self, number: &Number) -> Signal {
        !self.any(number.0.iter().copied())
    }

    pub(crate) fn select(
        &mut self,
        condition: Signal,
        then: &Number,
        otherwise: &Number,
    ) -> Number {
        then.pairs(otherwise).map(|(a, b)| self.if_then_else(condition, a, b)).collect()
    }

    pub(crate) fn equal(&mut self, a: &Number, b: &Number) -> Signal {
        let differences: Vec<_> = a.pairs(b).map(|(a, b)| self.xor(a, b)).collect();
        !self.any(differences)
    }

    pub(crate) fn less(&mut self, a: &Number, b: &Number) -> Signal {
        a.pairs(b).fold(Signal::FALSE, |below, (a, b)| self.majority(!a, b, below))
    }

    /// A comparison with these outcomes for less, equal and greater, which are not all the same.
    pub(crate) fn compare(&mut self, outcomes: [bool; 3], a: &Number, b: &Number) -> Signal {
        match outcomes {
            [if_less, if_equal, if_greater] if if_less == if_greater => {
                self.equal(a, b).negated_if(!if_equal)
            }
            [if_less, if_equal, _] if if_less == if_equal => self.less(b, a).negated_if(if_less),
            [if_less, ..] => self.less(a, b).negated_if(!if_less),
        }
    }

    fn majority(&mut self, a: Signal, b: Signal, c: Signal) -> Signal {
        let (both, either) = (self.and(a, b), self.or(a, b));
        let carried = self.and(either, c);
        self.or(both, carried)
    }

    /// The bits of a sum, and the last carry.
    fn ripple(
        &mut self,
        pairs: impl Iterator<Item = (Signal, Signal)>,
        mut carry: Signal,
    ) -> (Vec<Signal>, Signal) {
        let bit = |(a, b)| {
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            carry = self.majority(a, b, carry);
            sum
        };
        (pairs.map(bit).collect(), carry)
    }

    pub(crate) fn add(&mut self, a: &Number, b: &Number) -> Number {
        let (bits, carry) = self.ripple(a.pairs(b), Signal::FALSE);
        bits.into_iter().chain([carry]).collect()
    }

    /// The difference, which means nothing unless `a` is at least `b`; and whether it is.
    pub(crate) fn difference(&mut self, a: &Number, b: &Number) -> (Number, Signal) {
        let (bits, fits) = self.ripple(a.pairs(b).map(|(a, b)| (a, !b)), Signal::TRUE);
        (bits.into_iter().take(a.0.len()).collect(), fits)
    }

    /// It stops at 0.
    pub(crate) fn subtract(&mut self, a: &Number, b: &Number) -> Number {
        let (difference, fits) = self.difference(a, b);
        self.select(fits, &difference, &Number::default())
    }

    pub(crate) fn multiply(&mut self, a: &Number, b: &Number) -> Number {
        self.multiply_within(a, b, a.0.len() + b.0.len()).0
    }

    /// The lowest `width` bits of the product, and whether it has more. That is said by the pairs of high bits
    /// themselves, so that a solver sees at once what a small product rules out.
    pub(crate) fn multiply_within(
        &mut self,
        a: &Number,
        b: &Number,
        width: usize,
    ) -> (Number, Signal) {
        let (mut product, mut excess) = (Number::default(), Vec::new());
        for (place, &bit) in b.0.iter().enumerate().filter(|(_, bit)| **bit != Signal::FALSE) {
            let (low, is_wider) = self.truncate(a, width.saturating_sub(place));
            let row = self.select(bit, &low, &Number::default());
            let (sum, carries) = (
                self.add(
                    &product,
                    &std::iter::repeat_n(Signal::FALSE, place).chain(row.0).collect(),
                ),
                self.and(bit, is_wider),
            );
            let (low, is_wider) = self.truncate(&sum, width);
            excess.extend([carries, is_wider]);
            product = low;
        }
        (product, if width < a.0.len() + b.0.len() { self.any(excess) } else { Signal::FALSE })
    }

    /// The quotient and the remainder, by long division. Both are 0 if `b` is.
    pub(crate) fn divide(&mut self, a: &Number, b: &Number) -> [Number; 2] {
        let (mut quotient, mut remainder) = (Vec::new(), Number::default());
        for &bit in a.0.iter().rev() {
            let shifted: Number = [bit].into_iter().chain(remainder.0).collect();
            let (difference, fits) = self.difference(&shifted, b);
            remainder =
                self.select(fits, &difference, &shifted).0.into_iter().take(b.0.len()).collect();
            quotient.push(fits);
        }
        let is_by_zero = self.is_zero(b);
        [quotient.into_iter().rev().collect(), remainder]
            .map(|own| self.select(is_by_zero, &Number::default(), &own))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{in_all_lanes, lanes};
    use super::*;

    #[test]
    fn each_operation_agrees_with_the_machine_s_own() {
        for (left, right) in [(4, 4), (5, 2), (1, 4), (0, 3), (3, 0)] {
            let mut circuit = Circuit::new();
            let (a, b) = (circuit.unknown(left), circuit.unknown(right));
            let [quotient, remainder] = circuit.divide(&a, &b);
            let [less, equal] =
                [circuit.less(&a, &b), circuit.equal(&a, &b)].map(|bit| Number::from_iter([bit]));
            let results = [
                circuit.add(&a, &b),
                circuit.subtract(&a, &b),
                circuit.multiply(&a, &b),
                quotient,
                remainder,
                less,
                equal,
            ];
            for bits in 0..1_u32 << (left + right) {
                let inputs: Vec<_> =
                    (0..left + right).map(|place| in_all_lanes(bits >> place & 1 == 1)).collect();
                let (mut values, x, y) = (Vec::new(), bits % (1 << left), bits >> left);
                circuit.simulate(&[], &inputs, &mut values);
                let (quotient, remainder) =
                    (x.checked_div(y).unwrap_or(0), x.checked_rem(y).unwrap_or(0));
                let expected = [
                    x + y,
                    x.saturating_sub(y),
                    x * y,
                    quotient,
                    remainder,
                    (x < y).into(),
                    (x == y).into(),
                ];
                let found = results.each_ref().map(|own| own.value(|bit| lanes(&values, bit) != 0));
                assert_eq!(found, expected.map(BigUint::from), "{x} {y}");
            }
        }
    }
}
