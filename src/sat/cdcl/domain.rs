//! Calls that decide only some variables (Su et al., 2025).
//!
//! A model checker asks millions of small questions of one large circuit. Values for the few inputs
//! that a question reads settle it, and assigning the rest would be most of the cost.

use super::{Core, Var, VarStatus};
use crate::cnf;

/// A call with more conflicts than this is no small question, and gets the whole search.
const MAX_CONFLICTS: u32 = 100;

#[derive(Clone, Default)]
pub struct Domain {
    is_set: bool,
    vars: Vec<cnf::Var>,
    /// The variables before this are assigned.
    cursor: usize,
    conflicts: u32,
}

impl Domain {
    fn set(&mut self, vars: &[cnf::Var]) {
        vars.clone_into(&mut self.vars);
        (self.is_set, self.cursor, self.conflicts) = (true, 0, 0);
    }

    pub(super) fn rewind(&mut self) {
        self.cursor = 0;
    }

    pub(super) fn note_conflict(&mut self) {
        self.conflicts = self.conflicts.saturating_add(1);
        self.is_set &= self.conflicts < MAX_CONFLICTS;
        self.rewind();
    }
}

impl Core {
    /// Lets calls end once these variables have values; with `None`, only once all have.
    pub fn set_domain(&mut self, vars: Option<&[cnf::Var]>) {
        match vars {
            Some(vars) => self.domain.set(vars),
            None => self.domain.is_set = false,
        }
    }

    #[inline]
    pub(super) fn domain_is_assigned(&mut self) -> bool {
        self.domain.is_set && self.next_in_domain().is_none()
    }

    #[inline]
    pub(super) fn next_in_domain(&mut self) -> Option<Var> {
        while self.domain.is_set {
            match self.formula.names.status(*self.domain.vars.get(self.domain.cursor)?) {
                Some(VarStatus::Active(var)) if self.formula.trail.is_free(var.positive()) => {
                    return Some(var);
                }
                _ => self.domain.cursor += 1,
            }
        }
        None
    }
}
