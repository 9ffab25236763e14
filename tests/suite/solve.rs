//! `clausal solve`: its output, its files, and how it ends.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use clausal::limits::Limits;
use clausal::sat::Answer;
use clausal::sat::classic::Method;
use serde_json::json;

use crate::support::{Desk, files_in, hopeless, parse, to_dimacs};

#[test]
fn every_sample_gets_its_stated_answer_with_evidence_that_checks() {
    let desk = Desk::new();
    for path in files_in(&desk.path("cnf-samples")) {
        let file = format!("cnf-samples/{}", path.file_name().unwrap().display());
        let text = desk.read(&file);
        let answer = text.lines().find_map(|line| line.strip_prefix("c Answer: ")).unwrap();
        for options in ["", "--proof-text --proof-format lrat"] {
            let run = desk.run(&format!("solve --strict {file} --proof evidence {options}"));
            assert!(run.out.lines().any(|line| line == format!("s {answer}")), "{file}");
            assert!(run.out.lines().all(|line| line.len() <= 80 && "csv".contains(&line[..1])));
            assert_eq!(run.code, if answer == "SATISFIABLE" { 10 } else { 20 });
            if run.code == 10 {
                desk.write("evidence", run.out);
            }
            assert_eq!(desk.run(&format!("check -q {file} evidence")).out, "s VERIFIED\n");
        }
    }
}

#[test]
fn answers_and_errors() {
    let desk = Desk::new();
    desk.write("nothing.cnf", "p cnf 0 0\n").write("unused.cnf", "p cnf 5 1\n2 0\n");
    desk.write("huge.cnf", "p cnf 2000000000 1\n2000000000 0\n");
    desk.write("steps.icnf", "p inccnf\n1 2 0\na -1 -2 0\na -1 0\n-2 0\na 2 0\na 1 0\na 2 0\n");
    desk.write("half.icnf", "p inccnf\n1 0\na -1 0\n");
    insta::assert_snapshot!(desk.transcript(&[
        "-q nothing.cnf",
        "-q unused.cnf",
        "-q huge.cnf",
        "-q unused.cnf --assume '-1 7'",
        "-q cnf-samples/party.cnf --assume '2 4 -1' --emit-cnf -",
        "-q cnf-samples/multiplier-commutes.cnf --conflict-limit 5",
        "-q steps.icnf",
        "-q steps.icnf --engine dpll",
        "-q steps.icnf --every-cube --verify",
        "-q half.icnf proof",
        "unused.cnf nothing.cnf",
        "unused.cnf --proof ./unused.cnf",
        "unused.cnf --dot tree.dot",
        "unused.cnf --assume '1 x'",
        "unused.cnf --time-limit=-1",
        "unused.cnf --json --proof -",
        "solve --json --engine magic unused.cnf",
        "slove unused.cnf",
    ]));
}

#[test]
fn help() {
    insta::assert_snapshot!(Desk::new().transcript(&["-h", "solve -h", "check -h"]));
}

#[test]
fn json_is_one_object_with_everything_in_it() {
    let desk = Desk::new();
    let run = desk.pipe("--json --trace -", "1 2 0\n-1 0\n");
    let found = run.json();
    assert_eq!((run.code, &found["status"]), (10, &json!("satisfiable")));
    assert_eq!((&found["model"], &found["clauses"]), (&json!([-1, 2]), &json!(2)));
    assert_eq!(found["warnings"][0]["line"], 1);
    assert_eq!(found["statistics"]["propagations"], 2);
    let found = desk.pipe("--json --assume=-1,-2 -", "1 2 0").json();
    assert_eq!((&found["model"], &found["failed_assumptions"]), (&json!(null), &json!([-1, -2])));
    let run = desk.pipe("--json -", "p cnf 1 1\n1 ? 0");
    assert_eq!((run.code, &run.json()["error"]["column"]), (1, &json!(3)));
    assert_eq!(desk.run("missing.cnf --json").json()["error"]["file"], "missing.cnf");
}

#[test]
fn proofs_cover_assumptions_and_cubes() {
    let desk = Desk::new();
    let text = desk.read("cnf-samples/multiplier-commutes.cnf");
    let clauses = text.lines().filter(|line| !line.starts_with(['c', 'p']));
    let clauses = clauses.collect::<Vec<_>>().join("\n");
    desk.write("f.icnf", format!("p inccnf\n{clauses}\na 1 2 0\na 1 -2 0\na -1 0\n"));
    for format in ["drat", "lrat"] {
        assert_eq!(desk.run(&format!("f.icnf proof --proof-format {format}")).code, 20);
        assert_eq!(desk.run("check f.icnf proof --every-lemma").code, 0);
        let (queens, corners) = ("cnf-samples/queens-8.cnf", "--assume '1 11'");
        assert_eq!(desk.run(&format!("{queens} proof {corners} --proof-format {format}")).code, 20);
        assert_eq!(desk.run(&format!("check {queens} proof {corners}")).code, 0);
        assert_eq!(desk.run(&format!("check {queens} proof")).code, 1);
    }
}

#[test]
fn the_simplified_formula_is_equisatisfiable() {
    let desk = Desk::new();
    for (sample, answer) in [("factor-50429", Answer::Sat), ("multiplier-commutes", Answer::Unsat)]
    {
        for limit in [0, 20, 100_000] {
            desk.run(&format!(
                "cnf-samples/{sample}.cnf --conflict-limit {limit} --simplified out"
            ));
            let outcome = Method::Varisat.solve(&parse(&desk.read("out")), &Limits::none());
            assert_eq!(outcome.unwrap().answer, answer);
        }
    }
}

#[test]
fn limits_end_every_engine_and_leave_no_file_behind() {
    let desk = Desk::new();
    desk.write("hard.cnf", to_dimacs(&hopeless())).write("proof", "old");
    let before = files_in(&desk.path(""));
    for engine in ["cdcl", "dpll", "resolution", "varisat"] {
        let run = desk.run(&format!("-q hard.cnf proof --engine {engine} --time-limit 0.05"));
        assert_eq!((run.code, &*run.out), (0, "c time limit reached\ns UNKNOWN\n"));
    }
    assert_eq!(desk.run("-q hard.cnf --memory-limit 1").out, "c memory limit reached\ns UNKNOWN\n");
    assert_eq!((files_in(&desk.path("")), desk.read("proof")), (before, "old".to_owned()));
}

#[test]
fn a_time_limit_ends_a_read_that_never_returns() {
    let desk = Desk::new();
    let mut command = desk.command("-q - --time-limit 0.01");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"c time limit reached\ns UNKNOWN\n");
}

#[test]
#[cfg(unix)]
fn a_signal_ends_the_run_with_what_is_known() {
    let desk = Desk::new();
    // The missing header draws a warning, which shows that the run is under way.
    desk.write("hard.cnf", to_dimacs(&hopeless()).split_once('\n').unwrap().1);
    // A child inherits a signal that is ignored, as under `nohup`, but not one that is handled.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, std::sync::Arc::default()).unwrap();
    for signal in ["-INT", "-TERM", "-HUP", "-ALRM", "-XCPU"] {
        let mut command = desk.command("-q hard.cnf --simplified out");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        let kill = format!("kill {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stdout),
            (Some(0), &b"c interrupted\ns UNKNOWN\n"[..])
        );
        assert!(parse(&desk.read("out")).len() > 4000);
    }
}

#[test]
fn a_closed_pipe_ends_a_trace_quietly() {
    let desk = Desk::new();
    desk.write("hard.cnf", to_dimacs(&hopeless()));
    let mut command = desk.command("hard.cnf --trace");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
