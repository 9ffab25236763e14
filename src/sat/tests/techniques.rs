//! Each technique on a formula made for it, and the faults that other solvers' users have met.

use std::process::Command;

use fastrand::Rng;

use super::formulas::{
    Gate, multiply_and_shift_miter, random_lits, random_piece, rebuilt_miter, twin_miter,
};
use super::hurried;
use super::planted::Planter;
use super::structure::shuffled;
use crate::cnf::{ClauseSink, Cnf, Lit, Var, dimacs};
use crate::limits::{Interrupt, Limits, Stop};
use crate::proof::{Notation, Spool};
use crate::sat::driver::Driver;
use crate::sat::{Answer, Options, Setting, Solver, Technique};

fn refute(cnf: &Cnf, options: Options, notation: Notation) -> (Solver, Spool) {
    let proof = Spool::default();
    let mut solver = Solver::with_proof(options, proof.clone(), notation);
    solver.add_cnf(cnf);
    solver.promise_last_call();
    assert_eq!(solver.solve(), Answer::Unsat);
    solver.flush_proof().unwrap();
    proof.assert_refutes(cnf, &[], notation);
    (solver, proof)
}

/// A satisfiable circuit, all of whose gates elimination can remove.
fn eliminated_chain(length: usize) -> (Solver, Cnf) {
    let mut cnf = Cnf::new();
    let mut wire = cnf.new_var().positive();
    for gate in [Gate::And, Gate::Xor].into_iter().cycle().take(length) {
        let input = cnf.new_var().positive();
        wire = gate.build(&mut cnf, &[!wire, input]);
    }
    let mut solver = Solver::new();
    solver.add_cnf(&cnf);
    solver.force(Driver::eliminate);
    assert!(solver.statistics().eliminated >= length as u64);
    (solver, cnf)
}

#[test]
fn congruence_refutes_a_miter_of_twins_without_a_conflict() {
    for gates in [&[Gate::And][..], &[Gate::Xor], &[Gate::Choice], &[Gate::Majority]] {
        let cnf = twin_miter(&mut Rng::with_seed(5), gates, 3000);
        let (solver, _) =
            refute(&cnf, Options::default().without(Technique::Fraig), Notation::Binary);
        assert_eq!(solver.statistics().conflicts, 0);
        assert!(solver.statistics().congruent > 500);
    }
}

#[test]
fn fraiging_refutes_shuffled_miters_of_unlike_circuits() {
    let (mut merged, mut unsearched) = (0, 0);
    for seed in 0..24 {
        let mut random = Rng::with_seed(seed);
        // Random ANDs are often constant. That blurs some gates around them, and the search has to finish.
        let (gates, conflicts) = [
            (&[Gate::And, Gate::Xor][..], 4000),
            (&[Gate::Xor], 20),
            (&[Gate::Choice], 200),
            (&Gate::ALL, 4000),
        ][seed as usize % 4];
        let cnf = shuffled(&rebuilt_miter(&mut random, gates, 400), &mut random);
        let (solver, _) = refute(&cnf, Options::default().seed(seed), Notation::Binary);
        assert!(solver.statistics().conflicts < conflicts, "{seed}: {:?}", solver.statistics());
        unsearched += u32::from(solver.statistics().conflicts == 0);
        merged += solver.statistics().merged;
    }
    assert!(merged > 24 * 300 && unsearched >= 10, "{merged} {unsearched}");
}

#[test]
fn congruence_stays_linear_where_gates_are_dense() {
    // All ternary clauses with one positive literal: a cubic number of if-then-else candidates.
    let vars: Vec<_> = (0..40).map(Var::new).collect();
    let mut solver = Solver::with_options(Options::default().without(Technique::Lucky));
    let mut clauses = 0;
    for (a, b, c) in (0..40 * 40 * 40).map(|i| (i / 1600, i / 40 % 40, i % 40)) {
        if a < b && a != c && b != c {
            solver.add_clause(&[vars[a].negative(), vars[b].negative(), vars[c].positive()]);
            clauses += 1;
        }
    }
    assert_eq!(solver.solve(), Answer::Sat);
    assert!(solver.statistics().gates <= clauses);
}

#[test]
fn multiplier_proofs_hold_with_each_technique_off_in_turn() {
    let cnf = multiply_and_shift_miter(6);
    _ = refute(&cnf, hurried(3e-3), Notation::Text);
    for &(technique, _) in Technique::NAMED {
        _ = refute(&cnf, hurried(3e-3).without(technique), Notation::Binary);
    }
}

#[test]
fn an_eliminated_variable_can_be_assumed_both_ways() {
    let (solver, cnf) = eliminated_chain(20);
    for lit in (0..2 * cnf.var_count()).map(Lit::from_code) {
        let mut solver = solver.clone();
        assert_eq!(solver.solve_assuming(&[lit]), Answer::Sat);
        let model = solver.model().unwrap();
        assert!(model.is_true(lit) && model.satisfies(&cnf));
    }
}

#[test]
fn a_parity_constraint_over_eliminated_variables_is_obeyed() {
    let (mut solver, mut cnf) = eliminated_chain(20);
    for clause in Gate::Xor.clauses(Lit::from_dimacs(7), &[3, -21, 41].map(Lit::from_dimacs)) {
        cnf.add_clause(&clause);
        solver.add_clause(&clause);
        assert_eq!(solver.solve(), Answer::Sat);
        assert!(solver.model().unwrap().satisfies(&cnf));
        solver.force(Driver::eliminate);
    }
}

#[test]
fn preferred_phases_survive_luck_walks_and_elimination() {
    let mut random = Rng::with_seed(6);
    let vars: Vec<_> = (0..150).map(Var::new).collect();
    let wanted: Vec<_> = vars.iter().map(|var| var.lit(random.bool())).collect();
    let mut solver = Solver::with_options(hurried(1e-3));
    for _ in 0..800 {
        let clause = random_lits(&mut random, &vars, 3);
        if clause.iter().any(|lit| wanted.contains(lit)) {
            solver.add_clause(&clause);
        }
    }
    let mut fresh = solver.clone();
    solver.force(Driver::eliminate);
    // A hard detour, behind an assumption, makes it walk and rephase.
    let detour = Var::new(1000).positive();
    for clause in multiply_and_shift_miter(5).clauses() {
        let moved = clause.iter().map(|l| Var::new(2000 + l.var().index()).lit(l.is_positive()));
        solver.add_clause(&moved.chain([!detour]).collect::<Vec<_>>());
    }
    for solver in [&mut fresh, &mut solver] {
        wanted.iter().for_each(|&lit| solver.prefer(lit));
    }
    assert_eq!(solver.solve_assuming(&[detour]), Answer::Unsat);
    assert!(solver.statistics().walks > 0);
    for solver in [&mut fresh, &mut solver] {
        assert_eq!(solver.solve(), Answer::Sat);
        assert!(wanted.iter().all(|&lit| solver.value(lit) == Some(true)));
    }
    assert_eq!(fresh.statistics().lucky, 1);
}

#[test]
fn an_interrupt_stops_every_pass_and_solving_resumes() {
    let cnf = multiply_and_shift_miter(7);
    let interrupt = Interrupt::new();
    interrupt.raise();
    let mut solver = Solver::new();
    solver.add_cnf(&cnf);
    let limits = Limits::none().interrupt(&interrupt);
    assert_eq!(solver.solve_within(&[], &limits), Answer::Unknown(Stop::Interrupted));
    for routine in [Driver::probe, Driver::eliminate] {
        let before = solver.statistics().ticks;
        routine(&mut solver.driver);
        solver.driver.core.assert_invariants();
        assert!(solver.statistics().ticks - before < 100);
    }
    interrupt.clear();
    assert_eq!(solver.solve_within(&[], &limits), Answer::Unsat);
}

#[test]
fn a_stop_in_the_middle_of_any_pass_leaves_a_sound_solver() {
    let cnf = multiply_and_shift_miter(6);
    let proof = Spool::default();
    let mut solver = Solver::with_proof(hurried(2e-3), proof.clone(), Notation::Binary);
    solver.add_cnf(&cnf);
    let mut stops = 0;
    while solver.solve_within(&[], &Limits::none().ticks(300 + 7 * stops)) != Answer::Unsat {
        solver.driver.core.assert_invariants();
        stops += 1;
    }
    assert!(stops > 100);
    solver.flush_proof().unwrap();
    assert!(!proof.assert_refutes(&cnf, &[], Notation::Binary));
}

#[test]
#[ignore = "needs the checker `rate` on the PATH; .ci/run installs it and runs this"]
fn rate_verifies_proofs_made_with_every_technique() {
    let mut random = Rng::with_seed(7);
    let vars: Vec<_> = (0..140).map(Var::new).collect();
    let mut formulas = vec![multiply_and_shift_miter(6), multiply_and_shift_miter(7)];
    for _ in 0..30 {
        formulas.push(twin_miter(&mut random, &Gate::ALL, 120));
        formulas.push((0..600).flat_map(|_| random_piece(&mut random, &vars)).collect());
    }
    let folder = tempfile::tempdir().unwrap();
    let [formula_path, proof_path] = ["cnf", "drat"].map(|name| folder.path().join(name));
    for (cnf, notation) in formulas.iter().zip([Notation::Text, Notation::Binary].iter().cycle()) {
        let (_, proof) = refute(cnf, hurried(1e-3), *notation);
        dimacs::write(cnf, std::fs::File::create(&formula_path).unwrap()).unwrap();
        std::fs::write(&proof_path, proof.bytes()).unwrap();
        let rate =
            Command::new("rate").arg("--forward").args([&formula_path, &proof_path]).output();
        let said = String::from_utf8(rate.expect("`rate` is not installed").stdout).unwrap();
        assert!(said.lines().any(|line| line == "s VERIFIED"), "{said}");
    }
}

#[test]
fn no_setting_changes_an_answer_at_either_end_of_its_range() {
    let mut random = Rng::with_seed(8);
    let unsatisfiable = multiply_and_shift_miter(4);
    for setting in Setting::all() {
        assert!(setting.range().contains(&setting.default_value()), "{}", setting.name());
        for value in [*setting.range().start(), *setting.range().end()] {
            let options = hurried(2e-3).without(Technique::Lucky).set(&setting.name(), value);
            let satisfiable = Planter::new(random.fork()).batch(6);
            for (cnf, expected) in [(&satisfiable, Answer::Sat), (&unsatisfiable, Answer::Unsat)] {
                let mut solver = Solver::with_options(options.clone().unwrap());
                solver.add_cnf(cnf);
                solver.promise_last_call();
                assert_eq!(solver.solve(), expected, "{} = {value}", setting.name());
                assert!(solver.model().is_none_or(|model| model.satisfies(cnf)));
            }
        }
        let beyond = [setting.range().start() - 1.0, 2.0 * setting.range().end(), f64::NAN];
        assert!(beyond.iter().all(|&value| hurried(1.0).set(&setting.name(), value).is_err()));
    }
}
