//! The values of a run: natural numbers that need no allocation while they are small. Truth is 1, and falsity 0.

use num_bigint::BigUint;

use crate::limits::Stop;
use crate::logic::lexer::Infix;
use crate::query::Count;

/// The most bits of a number: over a million digits.
const MAX_BITS: u64 = 1 << 22;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Natural {
    Small(u64),
    /// Above every small one.
    Large(Box<BigUint>),
}

impl From<BigUint> for Natural {
    fn from(value: BigUint) -> Self {
        u64::try_from(&value).map_or_else(|_| Self::Large(Box::new(value)), Self::Small)
    }
}

impl From<bool> for Natural {
    fn from(truth: bool) -> Self {
        Self::Small(truth.into())
    }
}

impl Natural {
    pub const ZERO: Self = Self::Small(0);

    pub fn to_count(&self) -> Count {
        Count(match self {
            Self::Small(value) => (*value).into(),
            Self::Large(value) => (**value).clone(),
        })
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    /// Subtraction stops at 0, and to divide by 0 gives 0 and leaves 0. Large numbers add to the `ticks`.
    #[inline]
    pub fn apply(&self, operator: Infix, other: &Self, ticks: &mut u64) -> Result<Self, Stop> {
        let small = match (operator, self, other) {
            (Infix::Logical(connective), ..) => {
                return Ok(connective.apply(!self.is_zero(), !other.is_zero()).into());
            }
            (Infix::Compare(outcomes), ..) => {
                return Ok(outcomes[(self.cmp(other) as i8 + 1) as usize].into());
            }
            (Infix::Divide | Infix::Remainder, _, Self::Small(0)) => Some(0),
            (Infix::Subtract, ..) if self <= other => Some(0),
            (Infix::Add, Self::Small(a), Self::Small(b)) => a.checked_add(*b),
            (Infix::Subtract, Self::Small(a), Self::Small(b)) => Some(a - b),
            (Infix::Multiply, Self::Small(a), Self::Small(b)) => a.checked_mul(*b),
            (Infix::Divide, Self::Small(a), Self::Small(b)) => Some(a / b),
            (Infix::Remainder, Self::Small(a), Self::Small(b)) => Some(a % b),
            _ => None,
        };
        small.map_or_else(
            || self.apply_to_large(operator, other, ticks),
            |value| Ok(Self::Small(value)),
        )
    }

    #[cold]
    fn apply_to_large(&self, operator: Infix, other: &Self, ticks: &mut u64) -> Result<Self, Stop> {
        let (Count(a), Count(b)) = (self.to_count(), other.to_count());
        *ticks += (a.bits() + b.bits()) / 8;
        let result = match operator {
            Infix::Multiply if a.bits() + b.bits() > MAX_BITS + 1 => return Err(Stop::Size),
            Infix::Add => a + b,
            Infix::Subtract => a - b,
            Infix::Multiply => a * b,
            Infix::Divide => a / b,
            Infix::Remainder => a % b,
            Infix::Logical(_) | Infix::Compare(_) | Infix::Range => {
                unreachable!("it gives no large number")
            }
        };
        if result.bits() > MAX_BITS { Err(Stop::Size) } else { Ok(result.into()) }
    }
}
