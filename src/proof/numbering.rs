//! The checkers' own dense literals, so that their memory follows the variables in use.

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, Var};

/// Twice a dense variable, plus one if negated.
pub(super) type Code = u32;

#[derive(Clone, Default)]
pub(super) struct Numbering {
    dense: FxHashMap<Var, u32>,
    vars: Vec<Var>,
}

impl Numbering {
    /// One more than the highest code so far.
    pub fn code_count(&self) -> usize {
        2 * self.vars.len()
    }

    pub fn code(&mut self, lit: Lit) -> Code {
        let var = *self.dense.entry(lit.var()).or_insert_with(|| {
            self.vars.push(lit.var());
            self.vars.len() as u32 - 1
        });
        2 * var + u32::from(!lit.is_positive())
    }

    pub fn lit(&self, code: Code) -> Lit {
        self.vars[code as usize / 2].lit(code.is_multiple_of(2))
    }
}
