//! The textbook engines, against brute force.

use clausal::cnf::{Cnf, Var};
use clausal::limits::{Limits, Stop};
use clausal::sat::Answer;
use clausal::sat::classic::Method;
use fastrand::Rng;

use crate::support::{Desk, all_models, hopeless, random_cnf, to_dimacs};

/// A random formula of the kind that the engine takes.
fn formula(engine: &str, seed: u64) -> Cnf {
    let random = &mut Rng::with_seed(seed);
    let clauses = random.usize(..40);
    match engine {
        "2sat" => random_cnf(random, 9, clauses / 2, 2),
        "horn" => {
            let horn = |clause: &[clausal::cnf::Lit]| {
                let premises = clause[1..].iter().map(|lit| lit.var().negative());
                let conclusion = clause[0].var().lit(clause[0].is_positive() || clause.len() == 1);
                premises.chain([conclusion]).collect::<Vec<_>>()
            };
            random_cnf(random, 9, clauses, 3).clauses().map(horn).collect()
        }
        _ => random_cnf(random, 9, 2 * clauses, 4),
    }
}

const ENGINES: [(&str, Method); 5] = [
    ("dpll", Method::Dpll),
    ("horn", Method::Horn),
    ("2sat", Method::TwoSat),
    ("resolution", Method::Resolution),
    ("varisat", Method::Varisat),
];

#[test]
fn every_engine_agrees_with_brute_force() {
    for (name, method) in ENGINES {
        let mut satisfiable = 0;
        for seed in 0..400 {
            let cnf = formula(name, seed);
            let (outcome, models) =
                (method.solve(&cnf, &Limits::none()).unwrap(), all_models(&cnf));
            assert_eq!(outcome.answer, if models.is_empty() { Answer::Unsat } else { Answer::Sat });
            let Some(model) = outcome.model else { continue };
            satisfiable += 1;
            assert!(model.satisfies(&cnf), "{name}, seed {seed}");
            if method == Method::Horn {
                let mut trues = model.lits().filter(|lit| lit.is_positive());
                assert!(trues.all(|lit| models.iter().all(|other| other.is_true(lit))));
            }
        }
        assert!((40..360).contains(&satisfiable), "{name}: {satisfiable}");
    }
}

#[test]
fn every_engine_proves_its_refutations_in_the_users_variables() {
    let desk = Desk::new();
    for (name, _) in ENGINES {
        let refutable = (0..).map(|seed| formula(name, seed)).filter(|f| all_models(f).is_empty());
        for (cnf, format) in refutable.take(12).zip(["drat", "lrat"].iter().cycle()) {
            let spread = |clause: &[clausal::cnf::Lit]| {
                let far =
                    clause.iter().map(|l| Var::new(l.var().index() * 99_999).lit(l.is_positive()));
                far.collect::<Vec<_>>()
            };
            desk.write("f.cnf", to_dimacs(&cnf.clauses().map(spread).collect()));
            let solve = desk.run(&format!("f.cnf proof --engine {name} --proof-format {format}"));
            assert_eq!(solve.code, 20, "{name}: {}", solve.err);
            assert_eq!(desk.run("check f.cnf proof --every-lemma").code, 0, "{name}");
        }
    }
    for name in ["dpll", "varisat"] {
        let file = "cnf-samples/multiplier-commutes.cnf";
        assert_eq!(desk.run(&format!("{file} proof --engine {name}")).code, 20);
        assert_eq!(desk.run(&format!("check {file} proof --every-lemma")).code, 0, "{name}");
    }
}

#[test]
fn the_exponential_engines_obey_limits() {
    for method in [Method::Dpll, Method::Resolution] {
        let outcome = method.solve(&hopeless(), &Limits::none().ticks(100_000)).unwrap();
        assert_eq!(outcome.answer, Answer::Unknown(Stop::Ticks));
    }
}

#[test]
fn long_chains_need_no_deep_stack() {
    let step = |index: usize| vec![Var::new(index).negative(), Var::new(index + 1).positive()];
    let ends = [vec![Var::new(0).positive()], vec![Var::new(200_000).negative()]];
    let cnf: Cnf = (0..200_000).map(step).chain(ends).collect();
    for method in [Method::Dpll, Method::Horn, Method::TwoSat, Method::Resolution] {
        assert_eq!(method.solve(&cnf, &Limits::none()).unwrap().answer, Answer::Unsat);
    }
}

#[test]
fn traces_pictures_and_refusals() {
    insta::assert_snapshot!(Desk::new().transcript(&[
        "-q --trace cnf-samples/pigeons-3-in-2.cnf",
        "-q --trace cnf-samples/horn-weather.cnf --assume 6",
        "-q --trace --engine dpll cnf-samples/pigeons-3-in-2.cnf --dot -",
        "-q --trace --engine dpll cnf-samples/horn-weather.cnf",
        "-q --trace --engine horn cnf-samples/horn-weather.cnf",
        "-q --trace --engine 2sat cnf-samples/two-colour-pentagon.cnf",
        "-q --trace --engine resolution cnf-samples/two-colour-pentagon.cnf --dot -",
        "-q --engine resolution cnf-samples/party.cnf --dot party.dot",
        "--engine horn cnf-samples/party.cnf",
        "--engine 2sat cnf-samples/party.cnf",
    ]));
}
