//! Real automata, JFLAP files and labelled samples.

use serde_json::Value;

use crate::{ask, corpus, expected};

fn path(folder: &str, name: &str) -> String {
    corpus(folder).join(name).to_str().unwrap().to_owned()
}

#[test]
#[ignore = "needs the corpus"]
fn real_problems_get_their_answers_shortest_witnesses_and_certificates() {
    let scratch = tempfile::tempdir().unwrap();
    let certificate = scratch.path().join("certificate.json").to_str().unwrap().to_owned();
    for row in expected("nfa") {
        let command = match &*row["question"] {
            "included" | "inter_included" => "subset",
            "equivalent" => "equiv",
            "inter_empty" => "empty",
            other => other,
        };
        let files: Vec<_> = row["files"].split(' ').map(|name| path("nfa", name)).collect();
        let files: Vec<_> = files.iter().map(String::as_str).collect();
        let reply = ask(&[&["lang", command, "--certificate", &certificate], &files[..]].concat());
        assert_eq!(reply["answer"], row["answer"], "{}", row["id"]);
        if let Value::Array(witness) = &reply["witness"] {
            assert!(
                ["-", &witness.len().to_string()].contains(&&*row["shortest_witness"]),
                "{}",
                row["id"]
            );
        } else if row["states"].parse::<u32>().unwrap() < 1000 {
            let verdict = ask(&[&["lang", "check", &certificate], &files[..]].concat());
            assert_eq!(verdict["answer"], "yes", "{}", row["id"]);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn jflap_files_accept_what_jflap_accepts() {
    for row in expected("jflap") {
        let (file, word) = (path("jflap", &row["files"]), &row["word"]);
        if !std::fs::read_to_string(&file).is_ok_and(|xml| {
            xml.contains("<type>fa<") || xml.contains("<type>re<") || xml.contains("\"fsa\"")
        }) {
            continue;
        }
        let word: String = serde_json::from_str(word).unwrap();
        let reply = ask(&["lang", "accepts", &file, &word]);
        assert_eq!(reply["answer"], row["answer"], "{row:?}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn samples_get_their_smallest_automata() {
    for row in expected("dfa-samples") {
        let reply = ask(&["lang", "learn", &path("dfa-samples", &row["files"])]);
        assert_eq!(reply["states"].to_string(), row["answer"], "{row:?}");
    }
}
