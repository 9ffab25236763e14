//! Each search alone, and all together, against brute force.

use fastrand::Rng;

use super::exclusive::Rivalry;
use super::packing::Packing;
use super::relaxation::Relaxation;
use super::weighting::Weighting;
use super::*;
use crate::cnf::{Lit, Var};
use crate::encode::{Linear, Relation};
use crate::query::turn::Turn;

pub const VARS: usize = 10;

fn lit(random: &mut Rng) -> Lit {
    Var::new(random.usize(..VARS)).lit(random.bool())
}

/// Knapsacks, equations and clauses, with numbers up to where floating point cannot tell them apart.
pub fn random_program(seed: u64) -> Problem {
    let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::new());
    let number = |random: &mut Rng| match seed % 4 {
        0 => random.i64(1..4),
        1 => random.i64(1..1000),
        2 => (1 << 55) + random.i64(0..9),
        _ => 1 << random.u32(..50),
    };
    for var in (0..VARS).map(Var::new) {
        problem.add_cost(number(random), var.lit(random.bool())).unwrap();
    }
    for _ in 0..random.usize(1..5) {
        let terms: Vec<_> =
            (0..random.usize(2..12)).map(|_| (number(random), lit(random))).collect();
        let bound = terms.iter().filter(|_| random.bool()).map(|term| term.0).sum();
        let relation =
            [Relation::AtMost, Relation::AtLeast, Relation::Exactly][random.usize(..5) / 2];
        problem.add_linear(Linear::new(terms, relation, bound).unwrap());
    }
    for _ in 0..random.usize(..4) {
        problem.add_hard(&[lit(random), lit(random), lit(random)]);
        problem.add_soft(number(random) as u64, &[lit(random), lit(random)]).unwrap();
    }
    problem
}

/// Without the problem's offset.
fn optimum(problem: &Problem) -> Option<(u64, Assignment)> {
    let row = |bits: u32| (0..VARS).map(|at| Var::new(at).lit(bits >> at & 1 == 1)).collect();
    let costed = |model| Some(((problem.cost(&model)? - problem.offset()) as u64, model));
    (0..1 << VARS).map(row).filter_map(costed).min_by_key(|solution| solution.0)
}

/// Holds the bounds of an exact `search` to the optimum. On odd seeds it may look only for that very cost,
/// so that any bound that is too high loses it. The search gives whether it has run to its end.
fn assert_exact(
    seed: u64,
    problem: &Problem,
    search: impl FnOnce(Solver, &mut Incumbent<'_>) -> bool,
) {
    let (mut solver, mut ignore) = (Solver::new(), |_: &_| {});
    let (encoding, least) = (problem.encode(&mut solver), optimum(problem).map(|best| best.0));
    let mut incumbent = Incumbent::new(problem, &encoding, &mut ignore);
    incumbent.upper = least.filter(|_| seed % 2 == 1).map_or(u64::MAX, |least| least + 1);
    if search(solver, &mut incumbent) {
        assert_eq!(incumbent.has_solution().then_some(incumbent.upper), least, "{seed}");
    }
    assert!(least.is_none_or(|least| incumbent.lower <= least), "{seed}");
}

/// Many short turns, so that each search is cut off at every point.
fn in_turns(seed: u64, mut turn: impl FnMut(&mut Turn) -> Result<(), Stop>) {
    let ticks = |index: u64| Limits::none().ticks(1 + seed % 50 + index);
    assert!(
        (0..10_000).any(|index| turn(&mut Turn::whole(&ticks(index))).is_ok()),
        "{seed} does not end"
    );
}

#[test]
fn the_relaxation_alone_finds_and_proves_the_optimum() {
    for seed in 0..3000 {
        let problem = random_program(seed / 2);
        assert_exact(seed, &problem, |_, incumbent| {
            let mut relaxation = Relaxation::new(&problem.rows(&incumbent.encoding.dense)).unwrap();
            in_turns(seed, |turn| relaxation.run(incumbent, turn));
            true
        });
    }
}

#[test]
fn packing_alone_finds_and_proves_the_optimum() {
    let mut proved = 0;
    for seed in 0..1000 {
        let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::new());
        for var in (0..VARS).map(Var::new) {
            problem.add_soft(random.u64(1..=1 + seed % 3 * 9), &[var.positive()]).unwrap();
        }
        for _ in 0..random.usize(8..40) {
            // A longer clause is no rivalry, so the solver has to refuse what breaks it.
            let length = 2 + random.usize(..5) / 4;
            problem
                .add_hard(&(0..length).map(|_| lit(random).var().negative()).collect::<Vec<_>>());
        }
        assert_exact(seed, &problem, |mut solver, incumbent| {
            assert_eq!(solver.solve().decided(), Ok(true));
            incumbent.offer(&solver);
            let rivalry = Rivalry::new(&mut solver, incumbent.softs());
            let Some(mut packing) = Packing::new(&solver, &rivalry, incumbent.fixed_cost()) else {
                return false;
            };
            in_turns(seed, |turn| packing.run(incumbent, turn));
            proved += usize::from(incumbent.is_optimal());
            incumbent.is_optimal()
        });
    }
    assert!(proved > 800, "{proved}");
}

/// Whatever it offers is checked against the problem, so a wrong count of broken rows would panic.
#[test]
fn weighting_alone_reaches_most_optima() {
    let (mut reached, mut solvable) = (0, 0);
    for seed in 0..400 {
        let problem =
            if seed % 3 == 0 { random_problem(seed, VARS, 50) } else { random_program(seed) };
        let least = optimum(&problem).map(|best| best.0);
        assert_exact(0, &problem, |_, incumbent| {
            let rows = problem.rows(&incumbent.encoding.dense);
            _ = Weighting::new(&rows, seed)
                .run(incumbent, &mut Turn::whole(&Limits::none().ticks(50_000)));
            reached += usize::from(least == Some(incumbent.upper));
            false
        });
        solvable += usize::from(least.is_some());
    }
    assert!(solvable > 200 && reached * 10 > solvable * 8, "{reached} of {solvable}");
}

#[test]
fn programs_are_solved_in_turns_of_any_length() {
    for seed in 0..600 {
        let problem = random_program(seed);
        let outcome =
            problem.minimize_from(1 + seed % 30, Member::alone(seed), &Limits::none(), |_| {});
        let least = optimum(&problem).map(|best| problem.offset() + i128::from(best.0));
        assert_eq!(outcome.status, least.map_or(Status::Infeasible, |_| Status::Optimal), "{seed}");
        assert_eq!(outcome.best.map(|best| best.cost), least, "{seed}");
    }
}

fn random_problem(seed: u64, vars: usize, clauses: usize) -> Problem {
    let (mut random, mut problem) = (fastrand::Rng::with_seed(seed), Problem::new());
    for index in 0..clauses {
        let clause = [(); 2].map(|()| Var::new(random.usize(..vars)).lit(random.bool()));
        match index % 15 {
            0 => problem.add_hard(&clause),
            _ => problem.add_soft(random.u64(1..=1 + seed % 3 * 20), &clause).unwrap(),
        }
    }
    problem
}

/// Every step is held to an optimum by brute force, while the board has a bound as high as that.
#[test]
fn a_bound_from_another_thread_loses_no_optimum() {
    for seed in 0..600 {
        let problem = random_problem(seed, VARS, 50);
        let Some((cost, optimum)) = optimum(&problem) else { continue };
        let fixed = problem.encode(&mut Solver::new()).fixed;
        let lower = if seed % 2 == 0 { cost } else { fixed };
        let board = Mutex::new(Board::knowing(lower, cost, optimum));
        let member = Member { seed, role: Role::Solutions, board: Some(&board) };
        let outcome = problem.minimize_from(20, member, &Limits::none(), |_| {});
        assert_eq!(outcome.best.unwrap().cost, i128::from(cost), "{seed}");
    }
}

/// With turns this short, all searches take part in even the smallest problem.
#[test]
fn optima_do_not_depend_on_the_length_of_turns() {
    for seed in 0..400 {
        let problem = random_problem(seed, 18, 90);
        let cost = |ticks| {
            problem
                .minimize_from(ticks, Member::alone(seed), &Limits::none(), |_| {})
                .best
                .map(|b| b.cost)
        };
        assert_eq!(cost(20), cost(FIRST_TURN), "{seed}");
        assert_eq!(
            problem.minimize_on(3, seed, &Limits::none(), |_| {}).best.map(|b| b.cost),
            cost(20)
        );
    }
}
