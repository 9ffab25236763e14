//! Optimisation against brute force, and the WCNF and OPB readers.

use clausal::cnf::{Assignment, ClauseSink, Lit, Var};
use clausal::encode::{Linear, Relation};
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::query::maxsat::{Problem, Status, opb, wcnf};
use fastrand::Rng;

use crate::support::{Desk, hopeless, random_cnf};

const VARS: usize = 10;

fn random_problem(seed: u64) -> Problem {
    let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::new());
    let top = [1, 4, 1000, 1 << 57][seed as usize % 4];
    let lit = |random: &mut Rng| Var::new(random.usize(..VARS)).lit(random.bool());
    for _ in 0..random.usize(..25) {
        // Binary clauses make sets of soft literals that exclude each other.
        let clause: Vec<_> = (0..random.usize(2..4)).map(|_| lit(random)).collect();
        problem.add_hard(&clause);
    }
    let count = random.usize(..50);
    for clause in random_cnf(random, VARS, count, 2).clauses().chain([&[][..]]) {
        problem.add_soft(random.u64(0..=top), clause).unwrap();
    }
    for _ in 0..random.usize(..3) {
        let terms: Vec<_> = (0..6).map(|_| (random.i64(-9..9), lit(random))).collect();
        problem.add_linear(Linear::new(terms, Relation::AtMost, random.i64(0..9)).unwrap());
        problem.add_cost(random.i64(-9..9), lit(random)).unwrap();
    }
    problem
}

fn optimum(problem: &Problem) -> Option<i128> {
    let row =
        |bits: u32| (0..VARS).map(|i| Var::new(i).lit(bits >> i & 1 == 1)).collect::<Assignment>();
    (0..1 << VARS).filter_map(|bits| problem.cost(&row(bits))).min()
}

#[test]
fn optima_agree_with_brute_force() {
    for seed in 0..1500 {
        let (problem, mut costs) = (random_problem(seed), Vec::new());
        let outcome = problem.minimize(&Limits::none(), |better| costs.push(better.cost));
        let expected = optimum(&problem);
        assert_eq!(
            outcome.status,
            if expected.is_some() { Status::Optimal } else { Status::Infeasible }
        );
        assert_eq!(outcome.best.and_then(|best| problem.cost(&best.model)), expected, "{seed}");
        assert!(costs.is_sorted_by(|a, b| a > b) && costs.last() == expected.as_ref());
        assert!(expected.is_none_or(|cost| cost == outcome.lower_bound));
    }
}

#[test]
fn a_search_cut_short_brackets_the_optimum() {
    let mut stopped = 0;
    for seed in 0..300 {
        let problem = random_problem(seed);
        let outcome = problem.minimize(&Limits::none().ticks(20 + seed * 3), |_| {});
        let Some(cost) = optimum(&problem) else { continue };
        assert!(outcome.lower_bound <= cost && outcome.best.is_none_or(|best| best.cost >= cost));
        stopped += usize::from(outcome.status == Status::Stopped(Stop::Ticks));
    }
    assert!(stopped > 50);
}

#[test]
fn what_is_written_reads_back_with_the_same_optimum() {
    for seed in 0..40 {
        let (problem, mut text) = (random_problem(seed), Vec::new());
        wcnf::write(&problem, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let offset = text
            .strip_prefix("c add ")
            .map_or(0, |rest| rest.split(' ').next().unwrap().parse().unwrap());
        let (copy, _) = wcnf::read(Source::new("copy", text.as_bytes())).unwrap();
        let best = copy.minimize(&Limits::none(), |_| {}).best;
        assert_eq!(best.map(|best| best.cost + offset), optimum(&problem));
    }
}

#[test]
fn layout_does_not_change_a_problem() {
    let wcnf = |text: &str| wcnf::read(Source::new("", text.as_bytes())).unwrap();
    let clean = wcnf("h 1 -2 0\n3 2 0\n4 -1 0\n");
    for text in
        ["\u{FEFF}H 1\r\n-2 0 3 2 0\tc x\r4 -1 0", "p wcnf 2 3 9\n9 1 -2 0\n3 2 0\n4 -1 0\n"]
    {
        assert_eq!(wcnf(text), clean);
    }
    let opb = |text: &str| opb::read(Source::new("", text.as_bytes())).unwrap();
    let clean = opb("min: +1 x1 -2 ~x2 ;\n+3 x1 -1 x2 >= 2 ;\n");
    for text in
        ["*c\r\nMIN:x1-2~X2;3x1\r\n* c\r\n-x2>1;", "min: 1*x1 - 2 ~x2; + 3 x1 - 1 x2 >= +2;"]
    {
        assert_eq!(opb(text), clean);
    }
    let mut far = Problem::new();
    far.add_soft(2, &[Lit::from_dimacs(i32::MAX), Lit::from_dimacs(5)]).unwrap();
    assert_eq!(
        (far.var_count(), far.minimize(&Limits::none(), |_| {}).lower_bound),
        (Var::LIMIT, 0)
    );
}

#[test]
fn a_limit_prints_the_best_so_far() {
    let soft = |clause: &[Lit]| format!("1 {} {} {} 0\n", clause[0], clause[1], clause[2]);
    let desk = Desk::new();
    let run = desk
        .write("hard.wcnf", hopeless().clauses().map(soft).collect::<String>())
        .run("-q hard.wcnf --time-limit 1");
    let bits = run.out.lines().last().unwrap().strip_prefix("v ").unwrap();
    let model: Assignment =
        bits.chars().enumerate().map(|(i, bit)| Var::new(i).lit(bit == '1')).collect();
    let cost = hopeless().clauses().filter(|clause| !model.satisfies_clause(clause)).count();
    assert_eq!(
        (run.code, run.out.lines().rfind(|l| l.starts_with('o'))),
        (10, Some(&*format!("o {cost}")))
    );
}

#[test]
fn answers_and_errors() {
    let files = [
        ("none.wcnf", "h 1 0\nh -1 0\n2 1 0\n"),
        ("empty.wcnf", "c nothing\n"),
        ("late", "2 1 0\n3 -1 0\nh 2 0\n"),
        ("old", "p wcnf 3 3\n2 1 0\n3 -1 0\n"),
        ("cut.wcnf", "h 1 0\n5 2"),
        ("negative.wcnf", "h 1 0\n-5 2 0\n"),
        ("heavy.wcnf", "9223372036854775807 1 0\n9223372036854775807 -1 0\n"),
        ("heavier.wcnf", "18446744073709551614 1 0\n1 2 0\n"),
        ("fraction.wcnf", "p wcnf 2 2\n0.5 1 0\n2 -1 0\n"),
        ("empty.opb", ""),
        ("far.wcnf", "h 2000000000 0\n"),
        ("decide", "+1 x1 +1 x3 = 2 ;\n"),
        ("short.opb", "* #variable= 2 #constraint= 2\n+1 x1 >= 2 ;\n"),
        ("big.opb", "+1 x1 +99999999999999999999 x2 >= 1 ;\n"),
        ("sum.opb", "+4000000000000000000 x1 +4000000000000000000 x2 >= 1 ;\n"),
        ("product.opb", "+1 x1 x2 >= 1 ;\n"),
        ("zero.opb", "+1 x0 >= 1 ;\n"),
        ("real.opb", "+1.5 x1 >= 1 ;\n"),
        ("open.opb", "+1 x1 >= 1\n+1 x2 >= 1 ;\n"),
        ("max.opb", "max: +1 x1 ;\n"),
        ("names", "cat + dog >= 1 ;\nmin: 2 cat + 3 dog + 4 at[1,-2] ;\n"),
        ("stray.opb", "+1 x1 +1 y2 >= 2 ;\n"),
        ("top.wbo", "soft: 2 ;\n[2] +1 x1 >= 1 ;\n-1 x1 >= 0 ;\n"),
    ];
    let desk = Desk::new();
    let mut lines = vec!["examples/optimise/guests.wcnf --proof p".to_owned()];
    lines.push("-qn examples/optimise/guests.wcnf --assume 2 --emit-cnf -".to_owned());
    for (name, text) in files {
        desk.write(name, text);
        lines.push(format!("-q {name}"));
    }
    insta::assert_snapshot!(desk.transcript(&lines.iter().map(String::as_str).collect::<Vec<_>>()));
    let found = desk.run("examples/optimise/knapsack.opb --json").json();
    assert_eq!([&found["status"], &found["cost"]], [&serde_json::json!("optimal"), &(-90).into()]);
}

#[test]
fn check_holds_a_solution_to_the_constraints_and_its_cost() {
    let desk = Desk::new();
    for (file, cost) in [("guests.wcnf", 5), ("knapsack.opb", -90)] {
        let file = format!("examples/optimise/{file}");
        let reply =
            desk.write("out", desk.run(&file).out).run(&format!("check {file} out --json")).json();
        assert_eq!((&reply["verified"], &reply["cost"]), (&true.into(), &cost.into()));
    }
    desk.write("f.wcnf", "h 1 2 0\n3 -1 0\n5 -2 0\n");
    let outputs = [
        ("o 5\no 3\ns OPTIMUM FOUND\nv 10\n", 0),
        ("v -1\r\nv 2 0\r\n", 0),
        ("o 3\nv x1\n", 0),
        ("o 3\nv 01\n", 1),
        ("o 0\nv 00\n", 1),
        ("v 1 2 -1\n", 1),
        ("s UNSATISFIABLE\n", 1),
        ("o 3\ns UNSATISFIABLE\nv 10\n", 1),
        ("o 3\ns UNKNOWN\nv 10\n", 0),
        ("o 3\ns PERHAPS\nv 10\n", 2),
        ("o 3\nsolution 01\nv 10\n", 2),
        ("o three\nv 10\n", 2),
        ("v 1 two\n", 2),
        ("1 2 0\n0\n", 2),
    ];
    for (output, code) in outputs {
        assert_eq!(desk.write("out", output).run("check f.wcnf out").code, code, "{output}");
    }
}
