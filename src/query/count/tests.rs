//! Each step of counting against brute force, with sizes so small that every threshold is crossed.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::hashing::Cells;
use super::instance::Role;
use super::search::Search;
use super::*;
use crate::cnf::{ClauseSink, Lit};
use crate::sat::Solver;

struct Problem {
    cnf: Cnf,
    projection: Option<Vec<Var>>,
    weights: Weights,
}

/// Clauses, gates and equivalences, so that there is something to simplify.
fn formula(random: &mut Rng, vars: usize) -> Cnf {
    let mut cnf = Cnf::new();
    cnf.reserve_vars(vars);
    for _ in 0..random.usize(..3 * vars) {
        let [a, b, c, d] = [(); 4].map(|()| Var::new(random.usize(..vars)).lit(random.bool()));
        let clauses: &[&[Lit]] = match random.u8(..24) {
            0 => &[&[a, !b], &[!a, b]],
            1..=3 => &[&[!a, b], &[!a, c], &[a, !b, !c]],
            4 => &[&[a, b, c], &[a, !b, !c], &[!a, b, !c], &[!a, !b, c]],
            5 | 6 => &[&[a, b]],
            7..=14 => &[&[a, b, c]],
            _ => &[&[a, b, c, d]],
        };
        clauses.iter().for_each(|clause| cnf.add_clause(clause));
    }
    cnf
}

fn problem(random: &mut Rng, vars: usize, weights: &[&str]) -> Problem {
    let cnf = formula(random, vars);
    let projection =
        random.bool().then(|| (0..vars).filter(|_| random.u8(..3) > 0).map(Var::new).collect());
    let mut problem = Problem { cnf, projection, weights: Weights::new() };
    for _ in 0..random.usize(..2) * random.usize(..2 * vars) {
        let lit = Var::new(random.usize(..vars)).lit(random.bool());
        problem.weights.set(lit, random.choice(weights).unwrap().parse().unwrap());
    }
    problem
}

/// The rows of the truth table that satisfy the clauses, cut down to the variables of `mask`.
fn shadows(cnf: &Cnf, mask: u32) -> BTreeSet<u32> {
    let is_true = |row: u32, lit: &Lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive();
    let holds = |&row: &u32| cnf.clauses().all(|clause| clause.iter().any(|lit| is_true(row, lit)));
    (0..1 << cnf.var_count()).filter(holds).map(|row| row & mask).collect()
}

fn mask(vars: impl IntoIterator<Item = Var>) -> u32 {
    vars.into_iter().map(|var| 1 << var.index()).sum()
}

impl Problem {
    fn mask(&self) -> u32 {
        self.projection.clone().map_or(u32::MAX, mask)
    }

    fn weighed_rows(&self) -> BTreeMap<u32, BigRational> {
        let weight = |row: u32| {
            let shown = self.weights.iter().filter(|(var, _)| self.mask() >> var.index() & 1 == 1);
            shown.map(|(var, pair)| &pair[row as usize >> var.index() & 1].0).product()
        };
        shadows(&self.cnf, self.mask()).into_iter().map(|row| (row, weight(row))).collect()
    }

    fn instance(&self) -> Option<Instance> {
        Instance::new(&self.cnf, self.projection.as_deref(), &self.weights, &Limits::none())
            .unwrap()
    }
}

fn brute_force(instance: &Instance) -> Rational {
    let shown = instance.all_vars().filter(|&var| *instance.role(var) != Role::Hidden);
    let weight = |row: u32| {
        let weights = instance
            .all_vars()
            .map(|var| instance.role(var).weight(Some(row >> var.index() & 1 == 1)));
        weights.product::<BigInt>()
    };
    instance.total(shadows(&instance.cnf, mask(shown)).into_iter().map(weight).sum())
}

fn tiny(random: &mut Rng) -> Sizes {
    Sizes {
        backbone_ticks: 1 << random.u32(..16),
        definition_ticks: 1 << random.u32(..18),
        first_turn: 1 << random.u32(..12),
        reduce_interval: random.u64(1..20),
        cache_bytes: 1 << random.u32(10..20),
    }
}

#[test]
fn every_step_keeps_the_weighted_count() {
    let (limits, mut shrunk) = (&Limits::none(), [0; 4]);
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        let problem = problem(random, 11, &["0", "1", "0.5", "0.5", "-1", "2/3", "7", "-0.125"]);
        let rows = problem.weighed_rows();
        let Some(mut instance) = problem.instance() else {
            assert!(rows.is_empty(), "{seed}");
            continue;
        };
        let (expected, sizes) = (Rational(rows.into_values().sum()), tiny(random));
        for step in [(); 3].map(|()| random.usize(..4)) {
            let before = instance.vars.len();
            match step {
                0 => instance.eliminate(limits).unwrap(),
                1 => instance.fix_backbone(sizes.backbone_ticks, limits).unwrap(),
                2 => instance.merge_equivalents(limits).unwrap(),
                _ => drop(instance.simplify(&sizes, limits).unwrap()),
            }
            shrunk[step] += usize::from(instance.vars.len() < before);
            assert_eq!(brute_force(&instance), expected, "{seed}, step {step}");
        }
        let portfolio = Portfolio::new(instance, &sizes, limits).unwrap();
        let Portfolio { simplified, support, .. } = &portfolio;
        let shown = simplified.all_vars().filter(|&var| *simplified.role(var) != Role::Hidden);
        assert_eq!(
            shadows(&simplified.cnf, mask(support.clone())).len(),
            shadows(&simplified.cnf, mask(shown)).len()
        );
        assert_eq!(portfolio.count(u64::MAX).unwrap().0, expected, "{seed}");
    }
    assert!(shrunk.iter().all(|&times| times >= 20), "{shrunk:?}");
}

/// Two blocks near the threshold that share a few variables: many conflicts, and components with and
/// without models side by side.
#[test]
fn learning_loses_no_model_of_a_component() {
    let limits = &Limits::none();
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let mut lit = |block: usize| Var::new(block * 20 + random.usize(..24)).lit(random.bool());
        let cnf: Cnf = (0..180).map(|index| [(); 3].map(|()| lit(index % 2))).collect();
        let vars: Vec<_> = (0..44).step_by(1 + seed as usize % 3).map(Var::new).collect();
        let mut solver = Solver::new();
        solver.add_cnf(&cnf);
        let listed = crate::query::models(&mut solver, vars.clone(), limits).count();
        let Some(mut instance) = Instance::new(&cnf, Some(&vars), &Weights::new(), limits).unwrap()
        else {
            assert_eq!(listed, 0);
            continue;
        };
        instance.apply_units(limits).unwrap();
        let mut search = Search::new(&instance, &tiny(random), limits);
        let count = (0..u64::BITS).find_map(|turn| search.total(1 << turn).unwrap());
        assert_eq!(count.unwrap().to_string(), listed.to_string(), "{seed}");
    }
}

#[test]
fn estimates_are_within_their_tolerance() {
    let (tolerance, mut errors) = (Tolerance::new(0.8, 0.2).unwrap(), Vec::new());
    for seed in 0..60 {
        let cnf = formula(&mut Rng::with_seed(seed), 15);
        let support: Vec<_> = (seed as usize % 3..15).map(Var::new).collect();
        let exact = shadows(&cnf, mask(support.clone())).len();
        let estimate =
            Cells::new(&cnf, &support, seed, &Limits::none()).estimate(tolerance).unwrap();
        let estimate = usize::try_from(estimate).unwrap();
        if exact < tolerance.threshold() {
            assert_eq!(estimate, exact);
        } else {
            errors.push((estimate as f64 / exact as f64).ln());
        }
    }
    assert!(errors.len() >= 20 && errors.iter().any(|&error| error != 0.0));
    assert!(errors.iter().all(|error| error.abs() < 1.8_f64.ln()), "{errors:?}");
    assert!((errors.iter().sum::<f64>() / errors.len() as f64).abs() < 0.05, "biased: {errors:?}");
}

/// Pearson's statistic over all problems has the number of its degrees of freedom as its mean, and twice
/// that as its variance.
fn assert_samples_fit(problems: u64, draws: u64, by_cells: bool) {
    let (mut statistic, mut freedom) = (0.0, 0.0);
    for seed in 0..problems {
        let problem = problem(&mut Rng::with_seed(seed), 7, &["0", "0.5", "0.5", "2/3", "2"]);
        let problem =
            if by_cells { Problem { weights: Weights::new(), ..problem } } else { problem };
        let mut sampling = Sampling::new(&problem.cnf).seed(seed);
        sampling =
            problem.projection.iter().fold(sampling, |sampling, vars| sampling.projected(vars));
        if by_cells {
            sampling.longest_turn = 0;
        } else {
            sampling = sampling.weighted(&problem.weights);
        }
        let mut seen = BTreeMap::<u32, f64>::new();
        let has_any = sampling.run(draws, &Limits::none(), |model| {
            assert!(model.satisfies(&problem.cnf));
            let row = mask(model.lits().filter(|lit| lit.is_positive()).map(Lit::var));
            *seen.entry(row & problem.mask()).or_default() += 1.0;
            true
        });
        let mut rows = problem.weighed_rows();
        rows.retain(|_, weight| *weight.numer() != BigInt::ZERO);
        assert_eq!(has_any, Ok(!rows.is_empty()));
        assert!(seen.keys().all(|row| rows.contains_key(row)), "{seed}");
        let total: BigRational = rows.values().sum();
        for (row, weight) in &rows {
            let expected = draws as f64 * 10_f64.powf(Rational(weight / &total).log10());
            statistic += (seen.get(row).unwrap_or(&0.0) - expected).powi(2) / expected;
        }
        freedom += rows.len().saturating_sub(1) as f64;
    }
    assert!(
        freedom > 100.0 && (statistic - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
        "{statistic} for {freedom}"
    );
}

#[test]
fn samples_have_their_exact_chances() {
    assert_samples_fit(60, 2000, false);
}

#[test]
fn samples_from_cells_are_nearly_uniform() {
    assert_samples_fit(16, 300, true);
}
