//! Standard exercises with computed answers.

mod hierarchy;
mod logic;
mod regular;
mod timetable;

use serde_json::Value;

use crate::{ask, corpus};

/// Runs `check` on the input and expectation of each case of a kind.
fn for_each_case(kind: &str, check: impl Fn(&Value, &Value)) {
    let text = std::fs::read_to_string(corpus("textbook").join("cases.json")).unwrap();
    let mut cases: Vec<Value> = serde_json::from_str(&text).unwrap();
    cases.retain(|case| case["kind"] == kind);
    assert!(!cases.is_empty(), "there is no case of kind {kind}");
    for case in cases {
        println!("{}", case["id"]);
        check(&case["input"], &case["expect"]);
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn texts(value: &Value) -> Vec<&str> {
    list(value).iter().map(text).collect()
}

/// A witness as a string, or null.
fn word(witness: &Value) -> Value {
    witness.as_array().map(|_| texts(witness).concat()).into()
}

/// The number of words of each length that `expected` covers.
fn counts(operands: &[&str], expected: &Value) -> Value {
    let bound = (list(expected).len() - 1).to_string();
    let reply = ask(&[&["lang", "words", "--count", "--bound", &bound], operands].concat());
    texts(&reply["counts"]).iter().map(|count| count.parse::<u64>().unwrap()).collect()
}

struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Writes a file, and gives its path.
    fn file(&self, name: &str, content: impl std::fmt::Display) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, content.to_string()).unwrap();
        path.to_str().unwrap().to_owned()
    }
}

fn is_yes(reply: &Value) -> Value {
    assert!(reply["answer"] == "yes" || reply["answer"] == "no", "{reply}");
    (reply["answer"] == "yes").into()
}
