//! Checks on other people's files, which are not part of the repository, and against an outside
//! proof checker. `.ci/run` runs them; by hand:
//!
//! ```text
//! CLAUSAL_CORPUS=DIR CLAUSAL=BINARY_WITH_MPI cargo test --test corpus -- --ignored
//! ```

mod automata;
mod circuits;
mod cnf;
mod dialects;
mod mpi;
mod optimise;
mod textbook;
mod timetables;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::Command;

type Row = HashMap<String, String>;

fn setting(name: &str) -> PathBuf {
    std::env::var_os(name).unwrap_or_else(|| panic!("set {name}")).into()
}

fn corpus(folder: &str) -> PathBuf {
    setting("CLAUSAL_CORPUS").join(folder)
}

/// The rows of a folder's `expected.tsv`.
fn expected(folder: &str) -> Vec<Row> {
    let text = std::fs::read_to_string(corpus(folder).join("expected.tsv")).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let heading = lines.next().unwrap();
    let rows: Vec<_> = lines.map(|cells| heading.clone().zip(cells).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

/// The exit code and standard output of a program.
fn run(program: impl AsRef<OsStr>, arguments: &[&dyn AsRef<OsStr>]) -> (i32, String) {
    let output = Command::new(program).args(arguments).output().expect("the program is missing");
    (output.status.code().expect("it crashed"), String::from_utf8(output.stdout).unwrap())
}

fn clausal(arguments: &[&dyn AsRef<OsStr>]) -> (i32, String) {
    run(setting("CLAUSAL"), arguments)
}

/// What the command prints with `--json`.
fn ask(arguments: &[&str]) -> serde_json::Value {
    let arguments: Vec<_> = ["--json"].iter().chain(arguments).map(|word| word as _).collect();
    serde_json::from_str(&clausal(&arguments).1).unwrap()
}
