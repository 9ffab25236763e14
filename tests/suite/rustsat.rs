//! The solver through rustsat's traits, as generic code uses it.

use clausal::sat::{CallbackSolver, Solver};
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf};
use rustsat::solvers::{
    ControlSignal, FreezeVar, GetInternalStats, Interrupt, InterruptSolver, Learn, LimitConflicts,
    LimitDecisions, LimitPropagations, PhaseLit, Propagate, Solve, SolveIncremental, SolveStats,
    SolverResult, Terminate,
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

#[test]
fn decisions_and_propagations_are_limited_and_counted() -> anyhow::Result<()> {
    let mut solver = Solver::new();
    solver.add_cnf(&hopeless());
    solver.limit_decisions(Some(50))?;
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    assert_eq!(solver.decisions(), 50);
    solver.limit_decisions(None)?;
    solver.limit_propagations(Some(20_000))?;
    let before = solver.propagations();
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    assert!((20_000..40_000).contains(&(solver.propagations() - before)));
    assert_eq!(solver.conflicts() as u64, solver.statistics().conflicts);
    Ok(())
}

#[test]
fn propagation_gives_what_the_assumptions_force() -> anyhow::Result<()> {
    let mut solver = Solver::new();
    solver.extend([
        clause![!lit![0], lit![1]],
        clause![!lit![1], !lit![2], lit![3]],
        clause![lit![4]],
    ]);
    let result = solver.propagate(&[lit![0], lit![4], lit![2]], false)?;
    assert_eq!(
        (&result.propagated[..], result.conflict),
        (&[lit![0], lit![1], lit![2], lit![3]][..], false)
    );
    assert!(solver.propagate(&[lit![0], !lit![3], lit![2]], true)?.conflict);
    assert!(solver.propagate(&[!lit![4]], false)?.conflict);
    assert_eq!(solver.propagate(&[lit![9]], false)?.propagated, [lit![9]]);
    assert_eq!(solver.solve_assumps(&[lit![0], lit![2]])?, SolverResult::Sat);
    Ok(())
}

#[test]
fn a_frozen_variable_outlasts_simplification_and_a_melted_one_does_not() -> anyhow::Result<()> {
    let [a, b, c] = [5000, 5001, 5002].map(Lit::positive);
    for melts in [false, true] {
        let mut solver = Solver::new();
        solver.add_cnf(&hopeless());
        solver.extend([clause![!a, b], clause![!b, c]]);
        [a, b, c].iter().try_for_each(|lit| solver.freeze_var(lit.var()))?;
        if melts {
            solver.melt_var(b.var())?;
        }
        assert_eq!(solver.is_frozen(b.var())?, !melts);
        solver.limit_conflicts(Some(6000))?;
        assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
        let expected = if melts { vec![a, c] } else { vec![a, b, c] };
        assert_eq!(solver.propagate(&[a], false)?.propagated, expected);
    }
    Ok(())
}

#[test]
fn callbacks_may_borrow_and_can_be_detached() -> anyhow::Result<()> {
    let (mut polls, mut lengths) = (0, Vec::new());
    let mut plain = Solver::new();
    plain.add_cnf(&hopeless());
    let mut solver = CallbackSolver::from(plain);
    solver.attach_learner(|clause| lengths.push(clause.len()), 25);
    solver.attach_terminator(|| {
        polls += 1;
        if polls > 500 { ControlSignal::Terminate } else { ControlSignal::Continue }
    });
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    let conflicts = solver.conflicts();
    solver.detach_learner();
    solver.detach_terminator();
    solver.limit_conflicts(Some(1000))?;
    assert_eq!(Solve::solve(&mut solver)?, SolverResult::Interrupted);
    assert!(solver.conflicts() >= conflicts + 1000);
    drop(solver);
    assert_eq!(polls, conflicts + 1);
    assert!((1..conflicts).contains(&lengths.len()) && lengths.iter().all(|&len| len <= 25));
    Ok(())
}
