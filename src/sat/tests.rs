//! Tests that reach inside the solver, to shrink its intervals and check its invariants.

mod formulas;
mod planted;
mod sequences;
mod structure;
mod team;
mod techniques;

use super::{Options, Solver};
use crate::cnf::{Cnf, Lit};
use crate::input::Source;
use crate::proof::{Checker, Notation, Spool};

/// Options under which every pass runs within a few dozen conflicts.
fn hurried(interval_scale: f64) -> Options {
    Options::default().hurried(interval_scale)
}

impl Spool {
    /// Checks every lemma, and the LRAT made from the proof. Gives whether any lemma needed RAT,
    /// which only a last call may write.
    fn assert_refutes(&self, cnf: &Cnf, assumptions: &[Lit], notation: Notation) -> bool {
        let cnf: Cnf = cnf.clauses().chain(assumptions.chunks(1)).collect();
        let (drat, mut lrat) = (self.bytes(), Vec::new());
        let checker = Checker::new(&cnf).every_lemma();
        let report = checker.check(Source::new("drat", &drat[..])).unwrap();
        assert_eq!(report.flaw, None);
        let has_rat = report.rat_lemmas > 0;
        let report = checker.elaborate(Source::new("drat", &drat[..]), &mut lrat, notation);
        assert_eq!(report.unwrap().flaw, None);
        assert_eq!(checker.check(Source::new("lrat", &lrat[..])).unwrap().flaw, None);
        has_rat
    }
}

impl Solver {
    /// Runs one of the engine's routines now, at the root.
    fn force(&mut self, routine: fn(&mut super::driver::Driver)) {
        _ = self.solve_within(&[], &crate::limits::Limits::none().conflicts(0));
        self.forget_answer();
        self.driver.core.backtrack(0);
        if self.formula_mut().propagate_root() {
            routine(&mut self.driver);
        }
        self.driver.core.assert_invariants();
    }
}
