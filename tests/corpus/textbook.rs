//! Standard exercises with computed answers.

mod logic;

use serde_json::Value;

use crate::corpus;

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

/// What the command prints with `--json`.
fn ask(arguments: &[&str]) -> Value {
    let arguments: Vec<_> = ["--json"].iter().chain(arguments).map(|word| word as _).collect();
    serde_json::from_str(&crate::clausal(&arguments).1).unwrap()
}

fn is_yes(reply: &Value) -> Value {
    assert!(reply["answer"] == "yes" || reply["answer"] == "no", "{reply}");
    (reply["answer"] == "yes").into()
}
