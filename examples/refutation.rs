//! Refutes the pigeonhole principle's negation, and has the independent checker confirm the proof.
//!
//! It needs none of the crate's features: `cargo run --example refutation --no-default-features`.

use std::error::Error;

use clausal::cnf::{Cnf, Var};
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::parallel::Job;
use clausal::proof::{Checker, Notation};
use clausal::sat::Answer;

const HOLES: usize = 11;

fn main() -> Result<(), Box<dyn Error>> {
    let sits = |pigeon: usize, hole: usize| Var::new(pigeon * HOLES + hole).positive();
    let mut cnf = Cnf::new();
    for pigeon in 0..=HOLES {
        cnf.add_clause(&(0..HOLES).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>());
        for other in 0..pigeon {
            (0..HOLES).for_each(|hole| cnf.add_clause(&[!sits(pigeon, hole), !sits(other, hole)]));
        }
    }

    let proof = tempfile::NamedTempFile::new()?;
    let job = Job::new(&cnf).threads(2).proof(proof.reopen()?, Notation::Binary);
    assert_eq!(job.solve(&Limits::none())?.answer, Answer::Unsat);

    let report = Checker::new(&cnf).check(Source::open(proof.path())?)?;
    assert!(report.is_verified());
    println!(
        "{} pigeons do not fit in {HOLES} holes: {} lemmas checked",
        HOLES + 1,
        report.checked
    );
    Ok(())
}
