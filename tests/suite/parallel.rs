//! Threads, cubes and journals.

use std::process::Stdio;
use std::time::Duration;

use clausal::cnf::Cnf;
use clausal::limits::Limits;
use clausal::sat::Answer;
use clausal::sat::classic::Method;
use fastrand::Rng;

use crate::support::{Desk, all_models, parse, random_cnf, to_dimacs};

/// Three literals to a clause, at the ratio where half of such formulas have a model.
fn threshold(vars: usize, seed: u64) -> Cnf {
    let mut random = Rng::with_seed(seed);
    let lit = |random: &mut Rng| clausal::cnf::Var::new(random.usize(..vars)).lit(random.bool());
    (0..vars * 427 / 100).map(|_| [(); 3].map(|()| lit(&mut random))).collect()
}

/// Formulas that take some thousands of conflicts, with their exit codes by varisat. Both occur.
fn formulas() -> Vec<(String, i32)> {
    let answered = |cnf: Cnf| {
        let has_model = Method::Varisat.solve(&cnf, &Limits::none()).unwrap().answer == Answer::Sat;
        (to_dimacs(&cnf), if has_model { 10 } else { 20 })
    };
    let formulas: Vec<_> = (0..6).map(|seed| answered(threshold(190, seed))).collect();
    assert!([10, 20].iter().all(|code| formulas.iter().any(|formula| formula.1 == *code)));
    formulas
}

#[test]
fn threads_and_cubes_agree_with_varisat_and_their_proofs_verify() {
    let (desk, mut imported) = (Desk::new(), 0);
    for ((text, code), threads) in formulas().into_iter().zip([2, 3, 4].into_iter().cycle()) {
        desk.write("f.cnf", text);
        let run = desk.run(&format!("solve f.cnf --threads {threads} --proof f.drat --json"));
        imported += run.json()["statistics"]["imported"].as_u64().unwrap();
        assert_eq!(run.code, code);
        assert!(code == 10 || desk.run("check f.cnf f.drat").code == 0);
        assert_eq!(desk.run(&format!("solve f.cnf --threads {threads} --cubes")).code, code);
    }
    assert!(imported > 0);
}

#[test]
fn every_command_that_takes_threads_gives_the_answer_of_one() {
    let desk = Desk::new();
    let questions = [
        ("solve examples/optimise/guests.wcnf", "cost"),
        ("solve cnf-samples/party.cnf --assume '1 2'", "status"),
        ("lang equiv 're:(ab)*a{3}' 're:a(ba)*a+'", "witness"),
        ("lang subset 're:[ab]*a[ab]{9}' 're:.*a.*'", "answer"),
        ("schedule examples/timetables/exams.toml", "cost"),
    ];
    for (line, key) in questions {
        let [one, three] = [1, 3].map(|n| desk.run(&format!("{line} --json --threads {n}")).json());
        assert!(!one[key].is_null() && one[key] == three[key], "{line}");
    }
}

#[test]
fn each_model_is_in_exactly_one_cube() {
    let desk = Desk::new();
    for seed in 0..12 {
        let cnf = random_cnf(&mut Rng::with_seed(seed), 10, 25, 5);
        let run = desk.write("f.cnf", to_dimacs(&cnf)).run("cube f.cnf --count 9");
        let cubes = run.out.lines().filter_map(|line| line.strip_prefix("a "));
        let cubes: Vec<_> = cubes.map(|cube| parse(&format!("{cube}\n"))[0].to_vec()).collect();
        let models = all_models(&cnf);
        for model in &models {
            assert_eq!(
                cubes.iter().filter(|cube| cube.iter().all(|&lit| model.is_true(lit))).count(),
                1
            );
        }
        assert_eq!(desk.pipe("solve -", run.out).code, if models.is_empty() { 20 } else { 10 });
    }
}

/// The cube of each record of this kind.
fn records<'a>(journal: &'a str, kind: &str) -> Vec<&'a str> {
    let fields = journal.lines().skip(1).map(|line| line.splitn(4, ' ').collect::<Vec<_>>());
    fields
        .filter(|fields| fields.get(1) == Some(&kind))
        .map(|fields| fields.get(3).copied().unwrap_or(""))
        .collect()
}

#[test]
fn a_killed_job_resumes_without_redoing_a_cube() {
    let (desk, line) =
        (Desk::new(), "solve f.cnf --cubes --threads 3 --journal job --without counting,gauss");
    desk.write("f.cnf", to_dimacs(&crate::support::pigeonhole(9))).write("job", "clausal-jou");
    let mut job = desk.command(line).stdout(Stdio::null()).spawn().unwrap();
    while records(&desk.read("job"), "r").is_empty() {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    job.kill().unwrap();
    job.wait().unwrap();
    let before = desk.read("job");
    desk.write("job", format!("{before}0badf00d r 17 -4"));
    assert_eq!(desk.run(line).code, 20);
    let after = desk.read("job");
    assert!(after.starts_with(&before) && !after.contains("0badf00d"));
    let finished = records(&before, "r");
    assert!(records(&after, "r")[finished.len()..].iter().all(|cube| !finished.contains(cube)));
    assert!(desk.run(line).out.contains("c cubes refuted: 0 now"));

    assert!(
        desk.run("solve cnf-samples/party.cnf --cubes --journal job")
            .err
            .contains("another formula")
    );
    assert!(desk.run("solve f.cnf --cubes --journal f.cnf").err.contains("is an input"));
    assert!(
        desk.run("f.cnf --cubes --journal cnf-samples/party.cnf").err.contains("not a journal")
    );
    desk.write("job", after.replacen(" s ", " r ", 1));
    assert!(desk.run(line).err.contains("job:2:1: this record is damaged"));
}
