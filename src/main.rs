//! The `clausal` command.

use std::process::ExitCode;

use clausal::cnf::dimacs;
use clausal::input::Source;
use clausal::sat::{Answer, Solver};

fn main() -> anyhow::Result<ExitCode> {
    let path = std::env::args().nth(1).unwrap_or_else(|| "-".into());
    let (cnf, _) = dimacs::read(Source::open(path)?)?;
    let mut solver = Solver::new();
    solver.add_cnf(&cnf);
    let answer = solver.solve();
    for (name, count) in solver.statistics().entries() {
        println!("c {name} {count}");
    }
    if answer == Answer::Unsat {
        println!("s UNSATISFIABLE");
        return Ok(ExitCode::from(20));
    }
    anyhow::ensure!(solver.model().is_some_and(|model| model.satisfies(&cnf)), "wrong model");
    println!("s SATISFIABLE");
    Ok(ExitCode::from(10))
}
