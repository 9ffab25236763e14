//! Solving once, with options, assumptions, threads, a proof and an observer.

use clausal::cnf::Cnf;
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::parallel::Job;
use clausal::proof::{Checker, Notation};
use clausal::sat::observe::Progress;
use clausal::sat::{Answer, Options};
use fastrand::Rng;

use crate::support::{all_models, pigeonhole, random_cnf, sample};

#[test]
fn answers_agree_with_brute_force_and_proofs_refute_the_failed_assumptions() {
    let mut refuted = 0;
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let cnf = random_cnf(&mut random, 8, 14, 4);
        let vars = (0..cnf.var_count().min(3)).map(clausal::cnf::Var::new);
        let assumed: Vec<_> = vars.map(|var| var.lit(random.bool())).collect();
        let proof = tempfile::NamedTempFile::new().unwrap();
        let job = Job::new(&cnf).options(Options::default().seed(seed)).assuming(&assumed);
        let job = job.threads(random.usize(1..=3)).proof(proof.reopen().unwrap(), Notation::Text);
        let outcome = job.solve(&Limits::none()).unwrap();

        let fits = |model: &clausal::cnf::Assignment| assumed.iter().all(|&lit| model.is_true(lit));
        assert_eq!(outcome.answer == Answer::Sat, all_models(&cnf).iter().any(fits), "{seed}");
        if let Some(model) = &outcome.model {
            assert!(model.satisfies(&cnf) && fits(model));
            continue;
        }
        assert!(outcome.failed_assumptions.iter().all(|lit| assumed.contains(lit)));
        let cnf: Cnf = cnf.clauses().chain(outcome.failed_assumptions.chunks(1)).collect();
        let report = Checker::new(&cnf).check(Source::open(proof.path()).unwrap()).unwrap();
        assert_eq!(report.flaw, None, "{seed}");
        refuted += 1;
    }
    assert!((20..190).contains(&refuted), "{refuted}");
}

#[test]
fn an_observer_sees_progress_and_a_proof_may_define_variables() {
    let (cnf, mut reports) = (sample("multiplier-commutes.cnf"), 0);
    let mut observer = |_: &Progress| reports += 1;
    let outcome = Job::new(&cnf).observer(&mut observer).solve(&Limits::none()).unwrap();
    assert!(outcome.answer == Answer::Unsat && reports > 1);

    let cnf = pigeonhole(14);
    let job = Job::new(&cnf).proof(std::io::sink(), Notation::Binary);
    assert_eq!(job.solve(&Limits::none().conflicts(20_000)).unwrap().answer, Answer::Unsat);
}
