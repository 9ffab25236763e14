//! Real DIMACS files: the right answers, and evidence that two checkers accept.

use std::path::Path;

use crate::{Row, clausal, corpus, expected, run};

fn rate_accepts(formula: &Path, proof: &Path) -> bool {
    run("rate", &[&formula, &proof]).1.lines().any(|line| line == "s VERIFIED")
}

fn we_accept(formula: &Path, evidence: &Path) -> bool {
    clausal(&[&"check", &"-q", &formula, &evidence]) == (0, "s VERIFIED\n".to_owned())
}

/// Solves one file and checks the evidence; false if the limit came first. It is in conflicts, so
/// that the same files are decided on any machine.
fn solve_and_check(file: &Path, row: &Row, conflicts: u64) -> bool {
    let scratch = tempfile::tempdir().unwrap();
    let [tidy, evidence, lrat] = ["cnf", "evidence", "lrat"].map(|name| scratch.path().join(name));
    let (code, out) = clausal(&[
        &file,
        &evidence,
        &format!("--conflict-limit={conflicts}"),
        &"--emit-cnf",
        &tidy,
    ]);
    match (code, &*row["status"]) {
        (0, _) => return false,
        (10, "SAT") => std::fs::write(&evidence, out).unwrap(),
        (20, "UNSAT") => {
            assert!(rate_accepts(&tidy, &evidence), "{}", file.display());
            assert_eq!(clausal(&[&"check", &tidy, &evidence, &"--lrat", &lrat]).0, 0);
            std::fs::rename(lrat, &evidence).unwrap();
        }
        _ => panic!("{}: exit code {code}", file.display()),
    }
    assert!(we_accept(&tidy, &evidence), "{}", file.display());
    true
}

#[test]
#[ignore = "needs the corpus and `rate`"]
fn every_quirky_file_is_read_and_decided() {
    for row in expected("dimacs-quirks") {
        assert!(
            solve_and_check(&corpus("dimacs-quirks").join(&row["file"]), &row, 1_000_000),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus and `rate`"]
fn competition_formulas_get_right_answers_with_evidence() {
    let is_decided = |row: &&Row| solve_and_check(&corpus("cnf").join(&row["file"]), row, 60_000);
    let decided = expected("cnf").iter().filter(is_decided).count();
    assert!(decided >= 20, "only {decided} were decided");
}

#[test]
#[ignore = "needs the corpus and `rate`"]
fn damaged_proofs_are_rejected_as_by_the_outside_checker() {
    let scratch = tempfile::tempdir().unwrap();
    let [tidy, proof] = ["cnf", "proof"].map(|name| scratch.path().join(name));
    let file = corpus("cnf").join("atree-miter--eq.atree.braun.7.unsat.cnf.xz");
    assert_eq!(clausal(&[&file, &proof, &"--proof-text", &"--emit-cnf", &tidy]).0, 20);
    let text = std::fs::read_to_string(&proof).unwrap();
    let (lines, quarter) = (text.lines().collect::<Vec<_>>(), text.lines().count() / 4);
    let flipped = lines.iter().enumerate().map(|(index, line)| match line.strip_prefix('-') {
        Some(rest) if index % 50 == 0 => rest,
        _ => line,
    });
    let without_a_quarter = [&lines[..2 * quarter], &lines[3 * quarter..]].concat();
    let damaged = [lines[..3 * quarter].to_vec(), without_a_quarter, flipped.collect(), vec!["0"]];
    assert!(we_accept(&tidy, &proof) && rate_accepts(&tidy, &proof));
    for lines in damaged {
        std::fs::write(&proof, lines.join("\n") + "\n").unwrap();
        assert_eq!(clausal(&[&"check", &tidy, &proof]).0, 1);
        assert!(!rate_accepts(&tidy, &proof));
    }
}

#[test]
#[ignore = "needs the corpus and `rate`"]
fn proofs_written_by_several_threads_pass_the_outside_checker() {
    let scratch = tempfile::tempdir().unwrap();
    let [tidy, proof] = ["cnf", "proof"].map(|name| scratch.path().join(name));
    let formulas = [
        ("hoons-vbmc--hoons-vbmc-lucky7", "2"),
        ("pigeonhole--hole10", "2"),
        ("atree-miter--eq.atree.braun.7.unsat", "4"),
    ];
    for (name, threads) in formulas {
        let file = corpus("cnf").join(format!("{name}.cnf.xz"));
        assert_eq!(clausal(&[&file, &proof, &"--threads", &threads, &"--emit-cnf", &tidy]).0, 20);
        assert!(rate_accepts(&tidy, &proof) && we_accept(&tidy, &proof), "{name}");
    }
}
