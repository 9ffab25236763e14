//! Records the solver calls that BMC, IC3 and MaxSAT make, and replays them to Clausal and to CaDiCaL.
//!
//! ```text
//! cargo bench --features cadical --bench incremental [-- WCNF...]
//! ```
//!
//! Calls that a budget cut short are left out. Both solvers have their default options.

use std::time::{Duration, Instant};

use clausal::automata::{Language, Reading};
use clausal::cnf::Lit;
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::query::maxsat::wcnf;
use clausal::reduce::{Engine, Question, Search};
use clausal::sat::Solver;
use clausal::sat::record::{self, Call};
use rustsat::solvers::{SolveIncremental, SolverResult};
use rustsat::types;
use rustsat_cadical::CaDiCaL;

fn replay<S: SolveIncremental + Default>(recordings: &[Vec<Call>]) -> anyhow::Result<f64> {
    let theirs = |lit: &Lit| types::Lit::new(lit.var().index() as u32, !lit.is_positive());
    let start = Instant::now();
    for calls in recordings {
        let mut solver = S::default();
        for call in calls {
            match call {
                Call::Add(clause) => solver.add_clause(clause.iter().map(theirs).collect())?,
                Call::Solve(assumptions, has_model) => {
                    let result = solver
                        .solve_assumps(&assumptions.iter().map(theirs).collect::<Vec<_>>())?;
                    anyhow::ensure!(
                        (result == SolverResult::Sat) == *has_model,
                        "the answers differ"
                    );
                    if *has_model {
                        solver.lit_val(types::Lit::positive(0))?;
                    } else {
                        solver.core()?;
                    }
                }
            }
        }
    }
    Ok(start.elapsed().as_secs_f64())
}

fn measure(label: &str, client: impl FnOnce(&Limits)) -> anyhow::Result<[f64; 2]> {
    client(&Limits::none().time(Duration::from_secs(3)));
    let is_solve = |call: &Call| matches!(call, Call::Solve(..));
    let mut recordings = record::take();
    // The solver's own small helpers are recorded too.
    recordings.retain(|calls| calls.iter().any(is_solve) && calls.len() > 1000);
    let solves = recordings.iter().flatten().filter(|call| is_solve(call)).count();
    let times = [replay::<Solver>(&recordings)?, replay::<CaDiCaL<'_, '_>>(&recordings)?];
    record::take();
    println!(
        "{label:44.44} {solves:7} solves   Clausal {:6.2} s   CaDiCaL {:6.2} s",
        times[0], times[1]
    );
    Ok(times)
}

fn main() -> anyhow::Result<()> {
    let pairs = [
        (
            "BMC: a long witness",
            "re:(a{7}|b)*(a{11}|b)*c{150}",
            "re:(a{7}|b)*(a{11}|b)*c{150}|a{230}c{149}",
        ),
        (
            "IC3: the n-th letter from the end",
            "re:[ab]*a[ab]{60}",
            "re:([ab]*a[ab]{30})[ab]{30}|b*a[ab]{60}",
        ),
        ("IC3: counters", "re:(a{6}|a{10}|a{15})*a{40}", "re:a{40}(a{15}|a{10}|a{6}|a{31})*"),
        (
            "IC3: addresses",
            "re:((25[0-5]|2[0-4][0-9]|1?[0-9]{1,2})\\.){12}",
            "re:((1[0-9][0-9]|[0-9][0-9]?|2([0-4][0-9]|5[0-5]))\\.){12}",
        ),
    ];
    let mut times = Vec::new();
    for (label, left, right) in pairs {
        let [left, right] = [left, right].map(|pattern| {
            Language::read(Source::new("pattern", pattern.as_bytes()), Reading::default())
        });
        let (left, right, mut search) = (left?.0, right?.0, Search::default());
        search.engine = Engine::Sat;
        times.push(measure(label, |limits| {
            drop(Question::Equivalent.decide_languages(&[&left, &right], search, limits))
        })?);
    }
    for path in std::env::args().skip(1).filter(|word| !word.starts_with('-')) {
        let problem = wcnf::read(Source::open(&path)?)?.0;
        let label = format!("MaxSAT: {}", path.rsplit('/').next().unwrap_or_default());
        times.push(measure(&label, |limits| drop(problem.minimize(limits, |_| {})))?);
    }
    let [ours, theirs] = [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum::<f64>());
    println!("in all: Clausal {ours:.2} s, CaDiCaL {theirs:.2} s");
    Ok(())
}
