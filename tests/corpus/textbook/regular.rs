//! Finite automata and regexes.

use serde_json::{Value, json};

use super::{Scratch, counts, for_each_case, is_yes, list, text, texts, word};
use crate::ask;

fn pattern(regex: &Value) -> String {
    format!("tb:{}", text(regex))
}

/// A shortest word of `left` that `right` lacks, or null.
fn only_in(left: &str, right: &str, alphabet: &str) -> Value {
    word(&ask(&["lang", "subset", left, right, "--alphabet", alphabet])["witness"])
}

#[test]
#[ignore = "needs the corpus"]
fn automata_are_described_rightly() {
    for_each_case("fa", |input, expect| {
        let scratch = Scratch::new();
        let file = &scratch.file("automaton.json", &input["fa"]);
        for (key, answer) in [("accepts", "yes"), ("rejects", "no")] {
            texts(&expect[key])
                .iter()
                .for_each(|w| assert_eq!(ask(&["lang", "accepts", file, w])["answer"], answer));
        }
        let info = ask(&["lang", "info", file]);
        for key in ["empty", "finite", "unreachable", "min_states", "subset_states"] {
            assert_eq!(info[key], expect[key], "{key}");
        }
        for key in ["shortest_accepted", "shortest_rejected"] {
            assert_eq!(word(&info[key]), expect[key]);
        }
        if let Some(classes) = expect["bisim_classes"].as_array() {
            let merged: Value =
                classes.iter().filter(|class| list(class).len() > 1).cloned().collect();
            assert_eq!(info["bisimilar_states"], merged);
        }
        assert_eq!(counts(&[file], &expect["counts"]), expect["counts"]);
        let ours = ask(&["lang", "convert", file, "--to", "textbook"]);
        for regex in [&ours["regex"], &expect["regex"]].into_iter().filter(|regex| !regex.is_null())
        {
            assert_eq!(ask(&["lang", "equiv", file, &pattern(regex)])["answer"], "yes");
        }
    });
}

#[test]
#[ignore = "needs the corpus"]
fn pairs_of_automata_are_compared_rightly() {
    for_each_case("fa_pair", |input, expect| {
        let scratch = Scratch::new();
        let [left, right] = &["left", "right"].map(|side| scratch.file(side, &input[side]));
        let alphabet = &texts(&input["left"]["alphabet"]).concat();
        assert_eq!(is_yes(&ask(&["lang", "equiv", left, right])), expect["equal"]);
        assert_eq!(only_in(left, right, alphabet), expect["only_left"]);
        assert_eq!(only_in(right, left, alphabet), expect["only_right"]);
        assert_eq!(word(&ask(&["lang", "empty", left, right])["witness"]), expect["common"]);
        if !expect["bisimilar"].is_null() {
            assert_eq!(is_yes(&ask(&["lang", "bisimilar", left, right])), expect["bisimilar"]);
        }
    });
}

#[test]
#[ignore = "needs the corpus"]
fn regexes_are_compared_rightly() {
    for_each_case("regex", |input, expect| {
        let alphabet = &texts(&input["alphabet"]).concat();
        let compare = |pair: &Value| {
            let [left, right] = &[0, 1].map(|side| pattern(&pair[side]));
            json!({
                "equal": is_yes(&ask(&["lang", "equiv", left, right, "--engine", "sat"])),
                "only_left": only_in(left, right, alphabet),
                "only_right": only_in(right, left, alphabet),
                "min_states": ([left, right].map(|regex| ask(&["lang", "info", regex, "--alphabet", alphabet])["min_states"].clone())),
            })
        };
        assert_eq!(list(&input["pairs"]).iter().map(compare).collect::<Value>(), expect["results"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn operations_give_the_right_languages() {
    for_each_case("langop", |input, expect| {
        let scratch = Scratch::new();
        let (result, name) = (&scratch.file("result", ""), text(&input["op"]));
        let prefix = if name == "substitute" { "tb:" } else { "" };
        let images = input["param"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(symbol, image)| format!("{symbol}={prefix}{}", text(image)));
        let operands: Vec<_> = list(&input["args"]).iter().map(pattern).chain(images).collect();
        let [alphabet, out] = &["alphabet", "out_alphabet"].map(|key| texts(&input[key]).concat());
        let command = ["lang", "op", name, "--alphabet", alphabet, "-o", result];
        ask(&command.into_iter().chain(operands.iter().map(String::as_str)).collect::<Vec<_>>());
        assert_eq!(ask(&["lang", "equiv", result, &pattern(&expect["regex"])])["answer"], "yes");
        assert_eq!(
            ask(&["lang", "info", result, "--alphabet", out])["min_states"],
            expect["min_states"]
        );
        assert_eq!(counts(&[result], &expect["counts"]), expect["counts"]);
    });
}

#[test]
#[ignore = "needs the corpus"]
fn two_way_automata_run_and_convert_rightly() {
    for_each_case("2dfa", |input, expect| {
        let rule = |rule: &Value| {
            let [from, read, to, direction] = texts(rule)[..] else { panic!("{rule}") };
            format!("{from} {read} -> {to} {direction}\n")
        };
        let fields = ["start", "accept", "reject"]
            .map(|key| format!("{key}: {}\n", text(&input[key])))
            .concat();
        let rules: String = list(&input["delta"]).iter().map(rule).collect();
        let scratch = Scratch::new();
        let file = &scratch.file("machine", format!("two-way\n{fields}{rules}"));
        for run in list(&expect["runs"]) {
            let reply = ask(&["lang", "accepts", file, text(&run["word"])]);
            assert_eq!(
                (is_yes(&reply), &reply["steps"]),
                (json!(run["result"] == "accept"), &run["steps"])
            );
        }
        assert_eq!(ask(&["lang", "info", file])["min_states"], expect["min_states"]);
        assert_eq!(counts(&[file], &expect["counts"]), expect["counts"]);
    });
}
