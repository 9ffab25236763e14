//! Three MPI ranks on this machine, talking over shared memory and the loopback interface only.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{corpus, expected, setting};

fn ranks(formula: &Path, journal: &Path) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-np", "3"]);
    command.args(["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]);
    command.arg(setting("CLAUSAL")).args(["solve", "--mpi", "--journal"]).args([journal, formula]);
    command
}

/// A job that takes far longer than a test, once its journal shows that it is under way.
fn long_job(options: &[&str]) -> (Child, tempfile::TempDir) {
    let scratch = tempfile::tempdir().unwrap();
    let journal = scratch.path().join("job");
    let mut command = ranks(&corpus("cnf/atree-miter--eq.atree.braun.9.unsat.cnf.xz"), &journal);
    let mut job =
        command.args(options).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    while std::fs::read_to_string(&journal).unwrap_or_default().lines().count() < 2 {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    (job, scratch)
}

#[test]
#[ignore = "needs the corpus, mpirun, and a binary built with the feature `mpi`"]
fn three_ranks_give_the_known_answers() {
    let scratch = tempfile::tempdir().unwrap();
    for (status, code) in [("SAT", 10), ("UNSAT", 20)] {
        let is_quick = |seconds: &str| seconds.parse().is_ok_and(|s: f64| (0.3..1.0).contains(&s));
        let mut rows = expected("cnf");
        rows.retain(|row| row["status"] == status && is_quick(&row["kissat_s"]));
        for row in &rows[..3] {
            let journal = scratch.path().join(&row["file"]);
            let output = ranks(&corpus("cnf").join(&row["file"]), &journal).output().unwrap();
            let answers = String::from_utf8(output.stdout).unwrap().matches("SATISFIABLE").count();
            assert_eq!((output.status.code(), answers), (Some(code), 1), "{row:?}");
        }
    }
    let missing = ranks(Path::new("missing.cnf"), &scratch.path().join("none")).output().unwrap();
    assert_eq!(missing.status.code(), Some(1));
}

#[test]
#[ignore = "needs the corpus, mpirun, and a binary built with the feature `mpi`"]
fn a_follower_that_sleeps_does_not_keep_the_leader_from_its_answer() {
    let (job, _scratch) = long_job(&["--time-limit", "6"]);
    // The newest child of mpirun is the last rank.
    let stop = Command::new("pkill").args(["-STOP", "-n", "-P", &job.id().to_string()]).status();
    assert!(stop.unwrap().success());
    let out = String::from_utf8(job.wait_with_output().unwrap().stdout).unwrap();
    assert!(out.contains("c time limit reached\ns UNKNOWN\n"), "{out}");
}

#[test]
#[ignore = "needs the corpus, mpirun, and a binary built with the feature `mpi`"]
fn a_coordinator_that_fails_aborts_the_job() {
    let (job, _scratch) = long_job(&[]);
    // The oldest child of mpirun is rank 0, which may now write no further record.
    let leader = crate::run("pgrep", &[&"-o", &"-P", &job.id().to_string()]).1;
    assert_eq!(crate::run("prlimit", &[&"--fsize=1", &"--pid", &leader.trim()]).0, 0);
    let output = job.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("the job cannot go on"));
}

#[test]
#[ignore = "needs the corpus, mpirun, and a binary built with the feature `mpi`"]
fn a_killed_job_resumes_without_redoing_a_cube() {
    let scratch = tempfile::tempdir().unwrap();
    let (formula, journal) = (corpus("cnf/uniform--uuf250-032.cnf.xz"), scratch.path().join("job"));
    let refuted = || {
        let text = std::fs::read_to_string(&journal).unwrap_or_default();
        let records = text.lines().map(|line| line.splitn(4, ' ').collect::<Vec<_>>());
        records
            .filter(|fields| fields.len() == 4 && fields[1] == "r")
            .map(|fields| fields[3].to_owned())
            .collect::<Vec<_>>()
    };
    let mut job =
        ranks(&formula, &journal).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while refuted().is_empty() {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(
        Command::new("pkill")
            .args(["-KILL", "-P", &job.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    assert_ne!(job.wait().unwrap().code(), Some(20));
    let before = refuted();
    assert_eq!(ranks(&formula, &journal).output().unwrap().status.code(), Some(20));
    assert!(refuted()[before.len()..].iter().all(|cube| !before.contains(cube)));
}
