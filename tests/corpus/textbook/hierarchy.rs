//! Grammars, pushdown automata and Turing machines.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Scratch, counts, for_each_case, is_yes, list, text, texts, word};
use crate::ask;

fn check_words(operands: &[&str], expect: &Value) {
    for (key, answer) in [("accepts", "yes"), ("rejects", "no")] {
        texts(&expect[key]).iter().for_each(|word| {
            assert_eq!(
                ask(&[&["lang", "accepts"], operands, &[word]].concat())["answer"],
                answer,
                "{word}"
            );
        });
    }
    assert_eq!(counts(operands, &expect["counts"]), expect["counts"]);
}

fn ambiguous_word(file: &str, input: &Value) -> Value {
    word(&ask(&["lang", "ambiguous", file, "--bound", &input["max_len"].to_string()])["witness"])
}

fn sorted(names: &Value) -> Value {
    texts(names).into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

#[test]
#[ignore = "needs the corpus"]
fn grammars_are_described_rightly() {
    for_each_case("cfg", |input, expect| {
        let scratch = Scratch::new();
        let file = &scratch.file("grammar", &input["grammar"]);
        check_words(&[file], expect);
        assert_eq!(ambiguous_word(file, input), expect["ambiguous_word"]);
        for (word, count) in expect["trees"].as_object().unwrap() {
            assert_eq!(ask(&["lang", "accepts", file, word])["trees"], count.to_string());
        }
        let info = ask(&["lang", "info", file]);
        for key in ["empty", "finite"] {
            assert_eq!([&is_yes(&ask(&["lang", key, file])), &info[key]], [&expect[key]; 2]);
        }
        ["useless", "nullable"].iter().for_each(|key| assert_eq!(sorted(&info[key]), expect[key]));
        for key in ["first", "follow"] {
            expect[key]
                .as_object()
                .into_iter()
                .flatten()
                .for_each(|(name, set)| assert_eq!(sorted(&info[key][name]), *set, "{key} {name}"));
        }
        assert!(expect["ll1"].is_null() || info["ll1"] == expect["ll1"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn pairs_of_grammars_are_compared_rightly() {
    for_each_case("cfg_pair", |input, expect| {
        let (scratch, bound) = (Scratch::new(), &input["max_len"].to_string());
        let [left, right] = &["left", "right"].map(|side| scratch.file(side, &input[side]));
        let witness =
            |question, a, b| word(&ask(&["lang", question, a, b, "--bound", bound])["witness"]);
        assert_eq!(witness("equiv", left, right).is_null(), expect["equal"]);
        assert_eq!(
            [witness("subset", left, right), witness("subset", right, left)],
            ["only_left", "only_right"].map(|key| expect[key].clone())
        );
        let lengths = [left, right].map(|file| ambiguous_word(file, input).as_str().map(str::len));
        assert_eq!(json!(lengths), expect["shortest_ambiguous_length"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn context_sensitive_grammars_have_their_words_and_derivations() {
    for_each_case("csg", |input, expect| {
        let scratch = Scratch::new();
        let file = &scratch.file("grammar", input);
        let listed = ask(&["lang", "words", file, "--bound", &input["max_len"].to_string()]);
        let with_steps = |found: Value| {
            (
                text(&found).to_owned(),
                ask(&["lang", "accepts", file, text(&found)])["steps"].clone(),
            )
        };
        assert_eq!(
            list(&listed["words"]).iter().map(word).map(with_steps).collect::<Value>(),
            expect["words"]
        );
    });
}

/// Our text form: the fields that have a value, and a rule for each row of `delta`.
fn sheet(kind: &str, input: &Value, fields: &[(&str, &str)], arrow_at: usize) -> String {
    let items = |value: &Value| {
        value.as_array().map_or(value.to_string(), |all| {
            all.iter().map(Value::to_string).collect::<Vec<_>>().join(" ")
        })
    };
    let mut text = format!("{kind}\n");
    fields
        .iter()
        .filter(|field| !input[field.1].is_null())
        .for_each(|(ours, theirs)| _ = writeln!(text, "{ours}: {}", items(&input[theirs])));
    for rule in list(&input["delta"]) {
        let parts: Vec<_> = list(rule).iter().map(items).collect();
        _ = writeln!(text, "{} -> {}", parts[..arrow_at].join(" "), parts[arrow_at..].join(" "));
    }
    text
}

#[test]
#[ignore = "needs the corpus"]
fn pushdown_automata_accept_rightly_in_both_ways() {
    for_each_case("pda", |input, expect| {
        let scratch = Scratch::new();
        let file = &scratch.file(
            "machine",
            sheet("pda", input, &["alphabet", "start", "stack", "accept"].map(|key| (key, key)), 3),
        );
        for (key, way) in [("by_empty_stack", "empty-stack"), ("by_final_state", "final")] {
            (!expect[key].is_null())
                .then(|| check_words(&["--accept-by", way, file], &expect[key]));
        }
        assert_eq!(ask(&["lang", "info", file])["deterministic"], expect["deterministic"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn turing_machines_run_rightly() {
    for_each_case("tm", |input, expect| {
        let fields = [
            &["alphabet", "tape", "start", "accept", "reject"].map(|key| (key, key))[..],
            &[("left-end", "endmarker"), ("accept-by", "accept_by")],
        ]
        .concat();
        let scratch = Scratch::new();
        let file = &scratch.file("machine", sheet("tm", input, &fields, 2));
        for run in list(&expect["runs"]) {
            let [reply, solved] = ["auto", "sat"].map(|engine| {
                ask(&["tm", "run", file, text(&run["word"]), "--steps", "60", "--engine", engine])
            });
            assert_eq!(
                (&reply["result"], &solved["answer"]),
                (&run["result"], &reply["answer"]),
                "{run}"
            );
            if run["result"] != "loop" {
                assert_eq!(
                    [&reply["steps"], &reply["state"], &word(&reply["tapes"][0])],
                    [&run["steps"], &run["state"], &run["tape"]]
                );
            }
        }
        assert_eq!(counts(&[file], &expect["counts"]), expect["counts"]);
    });
}
