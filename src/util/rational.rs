//! An exact fraction of any size, which keeps the big-number crates out of the public interface.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_rational::BigRational;

use super::count::Count;

/// The significant digits that a number is printed with, unless it is whole.
const DIGITS: u32 = 40;
/// A number with more zeros than this after the point is printed with an exponent.
const MAX_LEADING_ZEROS: usize = 20;
/// The most characters, and the largest exponent, of a number that is read.
pub(crate) const MAX_SIZE: u32 = 5000;

/// A weight, or a weighted count: an exact fraction.
///
/// It is read from a decimal or a fraction. It prints as a decimal: a whole number in full, any other
/// rounded to 40 significant digits.
///
/// ```
/// use clausal::query::Rational;
///
/// let weight: Rational = "2.5e-1".parse()?;
/// assert_eq!((weight.to_string(), weight.fraction()), ("0.25".into(), "1/4".into()));
/// # Ok::<(), clausal::query::NotANumber>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rational(pub(crate) BigRational);

/// Text that is no [`Rational`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a number such as 0.25, 2.5e-1 or 1/4, of at most {MAX_SIZE} digits")]
#[non_exhaustive]
pub struct NotANumber;

impl Rational {
    /// The exact value, in lowest terms: `3/4`, or `3` if it is whole.
    #[must_use]
    pub fn fraction(&self) -> String {
        self.0.to_string()
    }

    /// The number, if it is whole and not negative.
    #[must_use]
    pub fn to_count(&self) -> Option<Count> {
        self.0.numer().to_biguint().filter(|_| self.0.is_integer()).map(Count)
    }

    /// Whether it is below zero.
    #[must_use]
    pub fn is_negative(&self) -> bool {
        self.0.numer().sign() == Sign::Minus
    }

    /// The decimal logarithm of its magnitude, which is finite for every number but zero.
    #[must_use]
    pub fn log10(&self) -> f64 {
        let log = |number: &BigUint| {
            let dropped = number.bits().saturating_sub(u64::BITS.into());
            let top = (number >> dropped).iter_u64_digits().next().unwrap_or(0);
            (top as f64).log10() + dropped as f64 * std::f64::consts::LOG10_2
        };
        log(self.0.numer().magnitude()) - log(self.0.denom().magnitude())
    }
}

impl From<i64> for Rational {
    fn from(number: i64) -> Self {
        Self(BigInt::from(number).into())
    }
}

impl From<Count> for Rational {
    fn from(count: Count) -> Self {
        Self(BigInt::from(count.0).into())
    }
}

fn power_of_ten(exponent: u32) -> BigUint {
    BigUint::from(10_u8).pow(exponent)
}

fn decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_SIZE)?;
    let sign = if mantissa.starts_with('-') { Sign::Minus } else { Sign::Plus };
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    let digits: BigUint =
        digits.parse().ok().filter(|_| digits.bytes().all(|b| b.is_ascii_digit()))?;
    let up = power_of_ten(exponent.max(0).unsigned_abs());
    let down = power_of_ten(exponent.min(0).unsigned_abs() + fraction.len() as u32);
    Some(BigRational::new(BigInt::from_biguint(sign, digits * up), down.into()))
}

impl FromStr for Rational {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Self, NotANumber> {
        if text.len() > MAX_SIZE as usize {
            return Err(NotANumber);
        }
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let below = decimal(below).filter(|below| below.numer().sign() == Sign::Plus);
        decimal(above).zip(below).map(|(above, below)| Self(above / below)).ok_or(NotANumber)
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (above, below) = (self.0.numer().magnitude(), self.0.denom().magnitude());
        if self.0.is_integer() {
            return self.0.numer().fmt(f);
        }
        // Places after the point. At least one, so that the number cannot be taken for a whole one.
        let places = (f64::from(DIGITS) - self.log10().floor() - 1.0).max(1.0) as usize;
        let doubled = (above * power_of_ten(places as u32)) << 1_u8;
        let digits = (doubled + below).div_floor(&(below << 1_u8)).to_string();
        f.write_str(if self.is_negative() { "-" } else { "" })?;
        let write = |f: &mut fmt::Formatter<'_>, (whole, fraction): (&str, &str)| {
            let kept = fraction.trim_end_matches('0').len().max(1);
            write!(f, "{whole}.{}", &fraction[..kept])
        };
        match places.checked_sub(digits.len()) {
            None => write(f, digits.split_at(digits.len() - places)),
            Some(zeros @ ..=MAX_LEADING_ZEROS) => write(f, ("0", &("0".repeat(zeros) + &digits))),
            Some(zeros) => write(f, digits.split_at(1)).and_then(|()| write!(f, "e-{}", zeros + 1)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Rational;

    #[test]
    fn numbers_are_read_exactly_and_printed_rounded() {
        for (text, printed) in [
            ("+.5", "0.5"),
            ("-3.", "-3"),
            ("1E3", "1000"),
            ("0.1/0.4", "0.25"),
            ("-0", "0"),
            ("12.5e-4", "0.00125"),
            ("1e-30", "1.0e-30"),
            ("-1.25e-4000", "-1.25e-4000"),
            ("2/3", "0.6666666666666666666666666666666666666667"),
            ("0.99999999999999999999999999999999999999999999", "1.0"),
        ] {
            assert_eq!(text.parse::<Rational>().unwrap().to_string(), printed);
        }
        for text in
            ["", ".", "1/0", "1/-2", "1_0", "0,5", "--1", "+-1", "1e", "1e9999", "nan", "1.2.3"]
        {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }
}
