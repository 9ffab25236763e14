//! Enumeration, counting, cores and backbones, against brute force.

use std::collections::BTreeSet;

use clausal::cnf::{ClauseSink, Cnf, Lit, Var};
use clausal::limits::{Limits, Stop};
use clausal::query::{self, Groups};
use clausal::sat::Solver;
use fastrand::Rng;

use crate::support::{Desk, all_models, hopeless, pigeonhole, random_cnf};

fn formula(seed: u64) -> (Cnf, Solver) {
    let random = &mut Rng::with_seed(seed);
    let clauses = random.usize(..36);
    let mut cnf = random_cnf(random, 10, clauses, 4);
    cnf.reserve_vars(10);
    let mut solver = Solver::new();
    solver.add_cnf(&cnf);
    (cnf, solver)
}

#[test]
fn models_counts_and_backbones_agree_with_brute_force() {
    let limits = &Limits::none();
    for seed in 0..400 {
        let ((cnf, mut solver), random) = (formula(seed), &mut Rng::with_seed(seed));
        let models = all_models(&cnf);
        assert_eq!(query::count(&cnf, limits).unwrap().to_u128(), Some(models.len() as u128));

        let vars: Vec<_> = (0..random.usize(..12)).map(|_| Var::new(random.usize(..10))).collect();
        let project = |lits: &mut dyn Iterator<Item = Lit>| {
            lits.filter(|l| vars.contains(&l.var())).collect()
        };
        let shadows: BTreeSet<Vec<_>> =
            models.iter().map(|model| project(&mut model.lits())).collect();
        let counted = query::count_projected(&cnf, &vars, limits).unwrap();
        assert_eq!(counted.to_u128(), Some(shadows.len() as u128));
        for _ in 0..2 {
            let listed = query::models(&mut solver, vars.clone(), limits);
            let mut listed: Vec<Vec<_>> =
                listed.map(|model| model.unwrap().lits().collect()).collect();
            listed.sort();
            assert!(listed.iter().eq(&shadows));
        }

        let is_shared = |&lit: &Lit| models.iter().all(|model| model.is_true(lit));
        let backbone = models.first().map(|first| first.lits().filter(is_shared).collect());
        assert_eq!(query::backbone(&solver, (0..10).map(Var::new), limits), Ok(backbone));
    }
}

#[test]
fn counts_of_larger_formulas_agree_with_enumeration() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let mut lit = |block: usize| Var::new(block * 30 + random.usize(..45)).lit(random.bool());
        let cnf: Cnf = (0..290).map(|index| [(); 3].map(|()| lit(index % 2))).collect();
        let vars: Vec<_> =
            (0..cnf.var_count()).step_by(1 + seed as usize % 3).map(Var::new).collect();
        let mut solver = Solver::new();
        solver.add_cnf(&cnf);
        let listed = query::models(&mut solver, vars.clone(), &Limits::none()).take(20_001).count();
        let counted =
            query::count_projected(&cnf, &vars, &Limits::none()).unwrap().to_u128().unwrap();
        assert_eq!(counted.min(20_001), listed as u128, "{seed}");
    }
}

#[test]
fn counting_does_not_list() {
    // Words with no two adjacent ones are counted by the Fibonacci numbers.
    let chain = |length: usize| {
        (1..length).map(|i| [i - 1, i].map(|v| Var::new(v).negative())).collect::<Cnf>()
    };
    let count = |cnf: &Cnf| query::count(cnf, &Limits::none()).unwrap().to_string();
    assert_eq!(count(&chain(98)), "354224848179261915075");
    assert_eq!(count(&chain(19_998)).len(), 4180);
    // The independent sets of the 10 by 10 grid.
    let edges = (0..100)
        .flat_map(|v| [(v % 10 < 9).then_some([v, v + 1]), (v < 90).then_some([v, v + 10])]);
    let grid = edges.flatten().map(|edge| edge.map(|v| Var::new(v).negative())).collect();
    assert_eq!(count(&grid), "2030049051145980050");
}

#[test]
fn cores_are_unsatisfiable_and_minimal() {
    let mut cores = 0;
    for seed in 0..300 {
        let cnf = random_cnf(&mut Rng::with_seed(seed), 7, 45, 3);
        let clauses: Vec<_> = cnf.clauses().collect();
        let (background, rest) = clauses.split_at(seed as usize % 5);
        let members: Vec<_> = rest.chunks(1 + seed as usize % 3).collect();
        let (mut groups, mut solver) = (Groups::new(), Solver::new());
        for clause in background {
            groups.add_background(clause);
            solver.add_clause(clause);
        }
        let selectors: Vec<_> =
            (0..members.len()).map(|index| Var::new(10 + index).positive()).collect();
        for (index, group) in members.iter().enumerate() {
            groups.add(index, *group);
            group
                .iter()
                .for_each(|clause| solver.add_clause(&[clause, &[!selectors[index]][..]].concat()));
        }
        let has_model = |chosen: &[usize]| {
            !all_models(&chosen.iter().flat_map(|&i| members[i]).chain(background).collect())
                .is_empty()
        };
        let by_groups = groups.minimal_core(&Limits::none()).unwrap();
        let by_selectors =
            query::minimal_assumptions(&mut solver, &selectors, &Limits::none()).unwrap();
        let by_groups = by_groups.map(|core| core.members.into_iter().copied().collect::<Vec<_>>());
        let by_selectors =
            by_selectors.map(|core| core.members.iter().map(|l| l.var().index() - 10).collect());
        for core in [by_groups, by_selectors] {
            assert_eq!(core.is_some(), all_models(&cnf).is_empty());
            let Some(core) = core else { continue };
            assert!(!has_model(&core));
            assert!(
                (0..core.len()).all(|i| has_model(&[&core[..i], &core[i + 1..]].concat())),
                "{seed}"
            );
            cores += 1;
        }
    }
    assert!(cores > 300);
}

#[test]
fn every_clause_of_a_pigeonhole_formula_is_needed() {
    let (cnf, mut groups) = (pigeonhole(6), Groups::new());
    cnf.clauses().for_each(|clause| groups.add((), [clause]));
    assert_eq!(groups.minimal_core(&Limits::none()).unwrap().unwrap().members.len(), cnf.len());
}

#[test]
fn a_limit_is_reported_and_not_taken_for_an_answer() {
    let (cnf, limits, mut solver) = (hopeless(), Limits::none().conflicts(10), Solver::new());
    solver.add_cnf(&cnf);
    assert_eq!(query::count(&cnf, &limits), Err(Stop::Conflicts));
    assert_eq!(query::backbone(&solver, [], &limits), Err(Stop::Conflicts));
    assert_eq!(query::models(&mut solver, [], &limits).collect::<Vec<_>>(), [Err(Stop::Conflicts)]);
}

#[test]
fn commands() {
    let desk = Desk::new();
    desk.write("shown.cnf", "c p show 1 2 0\np cnf 70 1\n1 2 3 0\n")
        .write("wide.cnf", "p cnf 70 1\n1 0\n");
    desk.write("weighted.cnf", "p cnf 1 0\nc p weight 1 0.5 0\n")
        .write("far.cnf", "p cnf 2147483647 3\n5 0\n2147483647 0\n-2147483647 0\n");
    desk.write(
        "rules.gcnf",
        "p gcnf 2 5 3\n{0} 1 2 0\n{left} -1 0\n{2} 1 -1 0\n{right} -2 0\n{left} 1 2 0\n",
    );
    desk.write("hard.cnf", crate::support::to_dimacs(&hopeless()));
    insta::assert_snapshot!(desk.transcript(&[
        "count wide.cnf",
        "count wide.cnf --json --project 1-3,9",
        "count shown.cnf --list --json",
        "count weighted.cnf",
        "count far.cnf",
        "count wide.cnf --project 3-1",
        "count hard.cnf --time-limit 0.01 --json",
        "core far.cnf",
        "core rules.gcnf",
        "core rules.gcnf --json",
        "core wide.cnf",
        "core hard.cnf --time-limit 0.01",
        "backbone far.cnf",
        "backbone cnf-samples/horn-weather.cnf --json",
    ]));
}
