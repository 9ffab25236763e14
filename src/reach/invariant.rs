//! Checks that clauses are an invariant that excludes the bad state.

use super::unroll::Unroller;
use super::{Signal, System};
use crate::cnf::{ClauseSink, Cnf, Lit};
use crate::input::Source;
use crate::limits::{Limits, Stop};
use crate::proof::{CheckError, Checker, Evidence, Notation, Spool};
use crate::sat::{Options, Solver};

/// What is wrong with `clauses`, over signals that depend on latches alone; `None` if they hold at
/// the start, hold again after any step, and exclude the bad state, given what the system knows.
/// With `checks_proof`, the solver
/// is not taken at its word: its refutation is checked too.
pub(crate) fn check_invariant(
    system: &System,
    clauses: &[Vec<Signal>],
    checks_proof: bool,
    limits: &Limits,
) -> Result<Option<String>, Stop> {
    let start = system.constants(None);
    let holds = |signal: &Signal| start[signal.node()] == Some(signal.is_positive());
    if let Some(index) = clauses.iter().position(|clause| !clause.iter().any(holds)) {
        return Ok(Some(format!("clause {} is false at the start", index + 1)));
    }
    let (cnf, violations) = violations(system, clauses);
    let (proof, options) = (Spool::default(), Options::default().plain());
    let mut solver = if checks_proof {
        Solver::with_proof(options, proof.clone(), Notation::Binary)
    } else {
        Solver::with_options(options)
    };
    solver.add_cnf(&cnf);
    // One at a time they are easy, and each then stays refuted as a lemma.
    for (index, &violation) in violations.iter().enumerate() {
        if solver.solve_within(&[violation], limits).decided()? {
            let flaw = if index == 0 {
                "it allows a bad state".to_owned()
            } else {
                format!("clause {index} can be false after a step")
            };
            return Ok(Some(flaw));
        }
        solver.learn_failure();
    }
    if !checks_proof {
        return Ok(None);
    }
    let cnf: Cnf = cnf.clauses().chain([&violations[..]]).collect();
    let proof = solver.flush_proof().map(|()| proof.bytes()).unwrap_or_default();
    match Checker::new(&cnf)
        .expecting(Evidence::Drat)
        .limits(limits.clone())
        .check(Source::new("the refutation", &proof[..]))
    {
        Ok(report) => Ok(report.flaw),
        Err(CheckError::Stopped(stop)) => Err(stop),
        Err(error) => Ok(Some(error.to_string())),
    }
}

/// Clauses for one step from a state of the invariant; and literals that say that this state is bad,
/// and that each clause is false after the step.
fn violations(system: &System, clauses: &[Vec<Signal>]) -> (Cnf, Vec<Lit>) {
    let mut unroller = Unroller::new(system, Cnf::new(), false);
    let mut violations = vec![unroller.lit(0, system.bad)];
    for clause in &system.known {
        let now: Vec<_> = clause.iter().map(|&signal| unroller.lit(0, signal)).collect();
        unroller.sink.add_clause(&now);
    }
    for clause in clauses {
        let now: Vec<_> = clause.iter().map(|&signal| unroller.lit(0, signal)).collect();
        unroller.sink.add_clause(&now);
        let violation = unroller.sink.new_var().positive();
        for &signal in clause.iter().filter(|_| system.choices > 0) {
            let is_false = unroller.lit(1, !signal);
            unroller.sink.add_clause(&[!violation, is_false]);
        }
        if system.choices == 0 {
            unroller.sink.add_clause(&[!violation]);
        }
        violations.push(violation);
    }
    (unroller.sink, violations)
}
