//! Hands the formula to the `varisat` crate, and translates its model or proof back.

use std::io::{self, Write};

use varisat::{ExtendFormula, ProofFormat, Solver};

use super::run::{Run, Values};
use crate::cnf::{Cnf, Lit};

pub(super) fn solve(clauses: &Cnf, run: &mut Run<'_>) -> Values {
    const RELIABLE: &str = "only a proof's writer can fail, and ours does not";
    let mut solver = Solver::new();
    if run.wants_proof() {
        solver.write_proof(Translator { run, line: Vec::new() }, ProofFormat::Drat);
    }
    // Its proofs number variables in the order it meets them.
    (0..clauses.var_count()).for_each(|_| _ = solver.new_var());
    for clause in clauses.clauses() {
        let theirs = |lit: &Lit| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
        solver.add_clause(&clause.iter().map(theirs).collect::<Vec<_>>());
    }
    solver.solve().expect(RELIABLE);
    solver.close_proof().expect(RELIABLE);
    let mut values = vec![false; clauses.var_count()];
    solver.model()?.iter().for_each(|lit| values[lit.index()] = lit.is_positive());
    Some(values)
}

/// Takes DRAT text over the dense variables, and passes its steps on.
struct Translator<'a, 'r> {
    run: &'a mut Run<'r>,
    line: Vec<u8>,
}

impl Write for Translator<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend(piece);
            if piece.ends_with(b"\n") {
                let line = String::from_utf8_lossy(&self.line);
                let numbers = line.split_ascii_whitespace().filter_map(|word| word.parse().ok());
                let lits: Vec<_> = numbers.filter_map(Lit::try_from_dimacs).collect();
                if line.starts_with('d') {
                    self.run.forget(&lits);
                } else {
                    self.run.prove(&lits);
                }
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
