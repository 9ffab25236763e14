//! The solver through rustsat's traits, as generic code uses it.

use clausal::sat::Solver;
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf};
use rustsat::solvers::{
    Interrupt, InterruptSolver, LimitConflicts, PhaseLit, Solve, SolveIncremental, SolveStats,
    SolverResult,
};
use rustsat::types::{Lit, TernaryVal};
use rustsat::{clause, lit, var};

use crate::support::hopeless;

fn conforms(mut solver: impl SolveIncremental + SolveStats + PhaseLit) -> anyhow::Result<()> {
    assert!(solver.signature().starts_with("clausal "));
    assert!(solver.lit_val(lit![0]).is_err());
    solver.extend([clause![lit![0], lit![1]], clause![!lit![1], lit![2], lit![4]]]);
    solver.phase_lit(!lit![0])?;
    assert_eq!(solver.solve()?, SolverResult::Sat);
    assert_eq!(solver.lit_val(!lit![1])?, TernaryVal::False);
    assert_eq!(solver.full_solution()?.max_var(), Some(var![4]));
    assert!(solver.core().is_err());

    assert_eq!(solver.solve_assumps(&[!lit![0], lit![3], !lit![1]])?, SolverResult::Unsat);
    let mut core = solver.core()?;
    core.sort();
    assert_eq!(core, [lit![0], lit![1]]);
    solver.add_unit(lit![2])?;
    assert!(solver.core().is_err());

    let stats = solver.stats();
    assert_eq!((stats.n_sat, stats.n_unsat, stats.n_clauses), (1, 1, 3));
    assert!((stats.avg_clause_len - 2.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn the_traits_behave_as_documented() {
    conforms(Solver::new()).unwrap();
}

#[test]
fn an_encoding_of_theirs_solves() -> anyhow::Result<()> {
    let inputs: Vec<_> = (0..6).map(Lit::positive).collect();
    let (mut totalizer, mut cnf) = (Totalizer::from(inputs.clone()), Cnf::new());
    totalizer.encode_ub(3..=3, &mut cnf, &mut BasicVarManager::from_next_free(var![6]))?;
    let mut solver = Solver::new();
    Solve::add_cnf(&mut solver, cnf)?;
    for (count, result) in [(3, SolverResult::Sat), (4, SolverResult::Unsat)] {
        assert_eq!(
            solver.solve_assumps(&[&totalizer.enforce_ub(3)?, &inputs[..count]].concat())?,
            result
        );
    }
    Ok(())
}

#[test]
fn an_interrupt_stops_one_call() -> anyhow::Result<()> {
    let mut solver = Solver::new();
    solver.add_cnf(&hopeless());
    let interrupter = solver.interrupter();
    let thread = std::thread::spawn(move || interrupter.interrupt());
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    thread.join().unwrap();
    let before = solver.statistics().conflicts;
    solver.limit_conflicts(Some(100))?;
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    assert!(solver.statistics().conflicts >= before + 100);
    assert_eq!(solver.n_terminated(), 2);
    Ok(())
}
