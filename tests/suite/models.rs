//! Machines with stores, Post systems and tree automata in the commands that every kind of language has.

use crate::support::Desk;

const COPY: &str = "examples/machines/copy.machine";
const SQUARES: &str = "examples/grammars/squares.post";
const LEVEL: &str = "examples/automata/level.tree";
const EVEN: &str = "examples/automata/even-leaves.tmb";

#[test]
fn commands() {
    let lines = [
        format!("lang info {COPY}"),
        format!("lang accepts {COPY} abab --json"),
        format!("lang words {COPY} --bound 2"),
        format!("lang equiv {COPY} 're:(aa|bb)*' --bound 4"),
        format!("lang draw {COPY} --word aa"),
        format!("tm run {COPY} abab --trace"),
        format!("tm run {COPY} aba --steps 20 --json"),
        format!("tm find {COPY} --from 're:ab.*' --steps 20"),
        format!("tm find {COPY} --leaves a"),
        format!("tm run {COPY} aa --history"),
        format!("lang info {SQUARES} --json"),
        format!("lang words {SQUARES}"),
        format!("lang accepts {SQUARES} aaaa"),
        format!("lang grade {SQUARES} 're:a|aaaa' {SQUARES}"),
        format!("lang draw {SQUARES}"),
        format!("lang info {LEVEL}"),
        format!("lang subset {LEVEL} {EVEN} --json"),
        format!("lang grade {EVEN} {LEVEL} {EVEN} re:a"),
        format!("lang op intersection {LEVEL} {EVEN} --to min-dfa --format timbuk"),
        format!("lang op complement {EVEN} --against {EVEN}"),
        format!("lang convert {LEVEL} --to min-dfa --json"),
        format!("lang finite {LEVEL}"),
        format!("lang draw {EVEN}"),
        format!("lang op star {LEVEL}"),
        format!("lang equiv {LEVEL} re:a"),
        format!("lang words {LEVEL}"),
        "lang info examples/programs/multiply.while".to_owned(),
    ];
    insta::assert_snapshot!(Desk::new().transcript(&lines.each_ref().map(String::as_str)));
}
