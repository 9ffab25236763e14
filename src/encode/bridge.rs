//! Lets rustsat's encodings write to a [`ClauseSink`].

use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types;

use crate::cnf::{ClauseSink, Lit, Var};

pub(super) fn theirs(lit: Lit) -> types::Lit {
    types::Lit::new(lit.var().index() as u32, !lit.is_positive())
}

pub(super) fn ours(lit: types::Lit) -> Lit {
    Var::new(lit.vidx()).lit(lit.is_pos())
}

pub(super) struct Collector<'a> {
    sink: &'a mut dyn ClauseSink,
    lits: Vec<Lit>,
    count: usize,
}

impl CollectClauses for Collector<'_> {
    fn n_clauses(&self) -> usize {
        self.count
    }

    fn extend_clauses<T>(&mut self, clauses: T) -> Result<(), OutOfMemory>
    where
        T: IntoIterator<Item = types::Clause>,
    {
        for clause in clauses {
            self.lits.clear();
            self.lits.extend(clause.into_iter().map(ours));
            self.sink.add_clause(&self.lits);
            self.count += 1;
        }
        Ok(())
    }
}

/// Runs an encoding, whose inputs the sink must have reserved.
pub(super) fn run(
    sink: &mut dyn ClauseSink,
    encode: impl FnOnce(&mut Collector<'_>, &mut BasicVarManager) -> Result<(), OutOfMemory>,
) {
    let mut vars = BasicVarManager::from_next_free(types::Var::new(sink.var_count() as u32));
    encode(&mut Collector { sink, lits: Vec::new(), count: 0 }, &mut vars)
        .expect("only the collector can run out of memory, and ours does not say so");
    sink.reserve_vars(vars.n_used() as usize);
}
