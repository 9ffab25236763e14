//! What a clause file may state besides clauses: the XOR lines of CryptoMiniSat, and the cardinality
//! lines of KNF (Reeves, Heule and Bryant, 2024).

use std::fmt;

use super::{Assignment, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// An odd number of the literals is true.
    Odd,
    AtLeast(u64),
}

/// A literal that is given twice counts twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub demand: Demand,
    pub lits: Vec<Lit>,
}

impl Demand {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Odd => "an XOR line",
            Self::AtLeast(_) => "a cardinality line",
        }
    }
}

impl Constraint {
    /// Whether the values make it true. Each variable of an XOR needs one.
    pub(crate) fn holds(&self, model: &Assignment) -> bool {
        let true_lits = self.lits.iter().filter(|&&lit| model.is_true(lit)).count() as u64;
        match self.demand {
            Demand::Odd => {
                true_lits % 2 == 1 && self.lits.iter().all(|lit| model.value(lit.var()).is_some())
            }
            Demand::AtLeast(bound) => true_lits >= bound,
        }
    }
}

/// Its line in a file.
impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.demand {
            Demand::Odd => f.write_str("x")?,
            Demand::AtLeast(bound) => write!(f, "k {bound} ")?,
        }
        self.lits.iter().try_for_each(|lit| write!(f, "{lit} "))?;
        f.write_str("0")
    }
}
