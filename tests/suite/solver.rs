//! The solver's interface, and what users of other solvers have reported about theirs.

use std::time::Duration;

use clausal::cnf::{ClauseSink, Lit, Var};
use clausal::limits::{Interrupt, Limits, Stop};
use clausal::proof::Notation;
use clausal::sat::{Answer, Options, Solver};
use fastrand::Rng;

use crate::support::{all_models, hopeless, lits, parse, random_cnf, sample};

fn solver(text: &str) -> Solver {
    let mut solver = Solver::new();
    solver.add_cnf(&parse(text));
    solver
}

fn busy() -> Solver {
    let mut solver = Solver::new();
    solver.add_cnf(&hopeless());
    solver
}

/// Counts the models on the first `vars` variables, behind a selector that is then retired.
fn count_models(solver: &mut Solver, vars: usize) -> usize {
    let selector = solver.new_var().positive();
    let mut count = 0;
    while solver.solve_assuming(&[selector]) == Answer::Sat {
        let differs = |var: Var| var.lit(solver.value(var.negative()).unwrap());
        let clause: Vec<_> = (0..vars).map(Var::new).map(differs).chain([!selector]).collect();
        solver.add_clause(&clause);
        count += 1;
    }
    solver.add_clause(&[!selector]);
    count
}

#[test]
fn failed_assumptions_last_one_call() {
    let mut solver = solver("1 2 0");
    assert_eq!(solver.solve_assuming(&lits([3, -1, -2])), Answer::Unsat);
    let mut failed = solver.failed_assumptions().to_vec();
    failed.sort();
    assert_eq!(failed, lits([-1, -2]));
    assert_eq!(solver.value(Lit::from_dimacs(1)), None);
    assert_eq!(solver.solve(), Answer::Sat);
    assert_eq!(solver.failed_assumptions(), []);
}

#[test]
fn opposite_units_are_unsatisfiable_with_no_failed_assumption() {
    let mut solver = solver("-3 0 3 0");
    assert_eq!(solver.solve(), Answer::Unsat);
    assert_eq!(solver.solve_assuming(&lits([1])), Answer::Unsat);
    assert_eq!(solver.failed_assumptions(), []);
}

#[test]
fn clones_are_independent() {
    let mut original = solver("1 2 0 -1 -2 0");
    assert_eq!(original.solve(), Answer::Sat);
    let mut copy = original.clone();
    for (solver, unit) in [(&mut original, 1), (&mut copy, -1)] {
        solver.add_clause(&lits([unit]));
        assert_eq!(solver.solve(), Answer::Sat);
        assert_eq!(solver.value(Lit::from_dimacs(2)), Some(unit < 0));
    }
}

#[test]
fn assumptions_on_new_variables_count_after_a_model() {
    let mut solver = solver("1 2 0");
    assert_eq!(solver.solve(), Answer::Sat);
    solver.add_clause(&lits([3, 4]));
    assert_eq!(solver.solve_assuming(&lits([-3, -4])), Answer::Unsat);
    assert_eq!(solver.solve_assuming(&lits([-9, 1])), Answer::Sat);
    assert_eq!(lits([-9, -1]).map(|lit| solver.value(lit)), [Some(true), Some(false)]);
    assert_eq!(solver.solve_assuming(&lits([7, -7])), Answer::Unsat);
}

#[test]
fn an_unused_variable_has_a_value() {
    let mut solver = solver("1 2 4 0 2 -4 0");
    assert_eq!(solver.solve(), Answer::Sat);
    assert_eq!(lits([3, -3]).map(|lit| solver.value(lit)), [Some(false), Some(true)]);
}

#[test]
fn enumeration_can_be_repeated_and_projected() {
    let mut either = solver("1 2 0");
    assert_eq!([2, 1].map(|vars| count_models(&mut either, vars)), [3, 2]);
    let mut not_first = solver("-1 2 0 -1 -2 0");
    assert_eq!([2, 2].map(|vars| count_models(&mut not_first, vars)), [2, 2]);
    let mut queens = Solver::new();
    queens.add_cnf(&sample("queens-8.cnf"));
    assert_eq!(count_models(&mut queens, 64), 92);
}

#[test]
fn enumeration_agrees_with_brute_force() {
    for seed in 0..200 {
        let cnf = random_cnf(&mut Rng::with_seed(seed), 8, 20, 4);
        let mut solver = Solver::new();
        solver.add_cnf(&cnf);
        assert_eq!(count_models(&mut solver, cnf.var_count()), all_models(&cnf).len());
    }
}

#[test]
fn the_highest_variable_is_no_special_case() {
    let mut solver = solver("2147483647 0 -2147483647 -2000000000 0");
    assert_eq!(solver.solve(), Answer::Sat);
    assert!(solver.model().unwrap().lits().eq(lits([-2_000_000_000, i32::MAX])));
}

#[test]
fn each_limit_gives_its_reason() {
    let mut solver = busy();
    let mut stop = |limits: Limits| solver.solve_within(&[], &limits);
    assert_eq!(stop(Limits::none().time(Duration::from_millis(100))), Answer::Unknown(Stop::Time));
    assert_eq!(stop(Limits::none().conflicts(50)), Answer::Unknown(Stop::Conflicts));
    assert_eq!(stop(Limits::none().ticks(5000)), Answer::Unknown(Stop::Ticks));
    assert_eq!(stop(Limits::none().memory(1)), Answer::Unknown(Stop::Memory));
}

#[test]
fn another_thread_can_interrupt_and_the_work_resumes() {
    let (mut solver, interrupt) = (busy(), Interrupt::new());
    let limits = Limits::none().interrupt(&interrupt);
    std::thread::scope(|scope| {
        let solving = scope.spawn(|| solver.solve_within(&[], &limits));
        std::thread::sleep(Duration::from_millis(50));
        interrupt.raise();
        assert_eq!(solving.join().unwrap(), Answer::Unknown(Stop::Interrupted));
    });
    interrupt.clear();
    assert_eq!(solver.solve_within(&[], &limits.conflicts(10)), Answer::Unknown(Stop::Conflicts));
}

#[test]
fn a_seed_repeats_a_run_exactly() {
    let run = |seed| {
        let mut solver = Solver::with_options(Options::default().seed(seed));
        solver.add_cnf(&hopeless());
        _ = solver.solve_within(&[], &Limits::none().conflicts(5000));
        solver.statistics().clone()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn a_proof_that_cannot_be_written_is_reported() {
    let full = std::io::Cursor::new([0; 16]);
    let mut solver = Solver::with_proof(Options::default(), full, Notation::Text);
    solver.add_cnf(&sample("multiplier-commutes.cnf"));
    assert_eq!(solver.solve(), Answer::Unsat);
    assert!(solver.flush_proof().is_err());
}

#[test]
fn a_budget_of_decisions_bounds_each_call() {
    let mut solver = Solver::new();
    solver.add_cnf(&crate::support::hopeless());
    for calls in 1..=2 {
        let answer = solver.solve_within(&[], &Limits::none().decisions(500));
        assert_eq!(answer, Answer::Unknown(Stop::Decisions));
        assert_eq!(solver.statistics().decisions, 500 * calls);
    }
}
