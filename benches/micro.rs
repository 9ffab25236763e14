//! Criterion benchmarks of parsing, propagation and small incremental calls.

use std::hint::black_box;

use clausal::cnf::dimacs::{self, Reader};
use clausal::cnf::{ClauseSink, Cnf, Lit, Var};
use clausal::input::Source;
use clausal::sat::{Answer, Solver};
use criterion::{Criterion, Throughput};
use fastrand::Rng;

fn parsing(criterion: &mut Criterion) {
    let mut random = Rng::with_seed(1);
    let mut lit = || Var::new(random.usize(..1_000_000)).lit(random.bool());
    let cnf: Cnf = (0..500_000).map(|_| [lit(), lit(), lit()]).collect();
    let mut text = Vec::new();
    dimacs::write(&cnf, &mut text).unwrap();
    let mut group = criterion.benchmark_group("parsing");
    group.throughput(Throughput::Bytes(text.len() as u64)).bench_function("dimacs", |bencher| {
        bencher.iter(|| {
            let mut reader = Reader::new(Source::new("text", &text[..])).unwrap();
            while black_box(reader.next_item().unwrap()).is_some() {}
        });
    });
}

/// A solver with a random circuit of AND gates, and the circuit's inputs.
fn circuit(random: &mut Rng, inputs: usize, gates: usize) -> (Solver, Vec<Var>) {
    let mut solver = Solver::new();
    let mut wires: Vec<_> = (0..inputs).map(|_| solver.new_var()).collect();
    for _ in 0..gates {
        let [a, b] = [(); 2].map(|()| wires[random.usize(..wires.len())].lit(random.bool()));
        let output = solver.new_var().positive();
        for clause in [&[!output, a][..], &[!output, b], &[output, !a, !b]] {
            solver.add_clause(clause);
        }
        wires.push(output.var());
    }
    wires.truncate(inputs);
    (solver, wires)
}

/// Assuming all inputs leaves nothing but propagation: each call assigns every gate.
fn propagation(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("propagation");
    for (inputs, gates) in [(8, 100), (64, 10_000), (64, 1_000_000)] {
        let mut random = Rng::with_seed(2);
        let (mut solver, inputs) = circuit(&mut random, inputs, gates);
        let mut assumptions: Vec<Lit> = inputs.iter().map(|var| var.positive()).collect();
        group.throughput(Throughput::Elements(gates as u64));
        group.bench_function(format!("{gates} gates"), |bencher| {
            bencher.iter(|| {
                assumptions[0] = !assumptions[0];
                assumptions[1..].iter_mut().for_each(|lit| *lit = lit.var().lit(random.bool()));
                assert_eq!(solver.solve_assuming(&assumptions), Answer::Sat);
            });
        });
    }
}

/// IC3's pattern: a clause behind a new selector, a call that fails at once, the selector retired.
fn small_calls(criterion: &mut Criterion) {
    let mut random = Rng::with_seed(3);
    let (mut solver, inputs) = circuit(&mut random, 1000, 2000);
    criterion.bench_function("incremental/temporary clause", |bencher| {
        bencher.iter(|| {
            let selector = solver.new_var().positive();
            let [a, b] = [0, 500].map(|start| inputs[start + random.usize(..500)].positive());
            solver.add_clause(&[!selector, !a, !b]);
            assert_eq!(solver.solve_assuming(&[selector, a, b]), Answer::Unsat);
            solver.add_clause(&[!selector]);
        });
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    parsing(&mut criterion);
    propagation(&mut criterion);
    small_calls(&mut criterion);
    criterion.final_summary();
}
