//! Real automata, JFLAP files, labelled samples, grammars and busy beavers.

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
        let (file, word): (_, String) =
            (path("jflap", &row["files"]), serde_json::from_str(&row["word"]).unwrap());
        let way = if row["question"] == "accepts" { "final" } else { "empty-stack" };
        let reply = ask(&["lang", "accepts", &file, &word, "--accept-by", way, "--steps", "3000"]);
        // Of a machine that has not halted, it may be known that it never will.
        let is_open = row["answer"] == "no_halt_within_3000";
        let answers = if is_open { ["unknown", "no"] } else { [&*row["answer"]; 2] };
        assert!(answers.iter().any(|answer| reply["answer"] == *answer), "{row:?}");
        if let Ok(steps) = row["tm_steps"].parse::<u64>() {
            assert_eq!(reply["steps"], steps, "{row:?}");
            let solved = ask(&[
                "tm",
                "run",
                &file,
                &word,
                "--engine",
                "sat",
                "--steps",
                &steps.min(170).to_string(),
            ]);
            assert_eq!(solved["answer"] == "yes", row["answer"] == "yes", "{row:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn grammars_get_their_shortest_witnesses() {
    for row in expected("cfg") {
        let files: Vec<_> = row["files"].split(' ').map(|name| path("cfg", name)).collect();
        let command = [
            "lang",
            if files.len() == 1 { "ambiguous" } else { "equiv" },
            "--bound",
            &row["bound"],
        ];
        let reply =
            ask(&command.into_iter().chain(files.iter().map(String::as_str)).collect::<Vec<_>>());
        let length =
            reply["witness"].as_array().map_or("-".to_owned(), |word| word.len().to_string());
        assert_eq!(length, row["shortest_length"], "{row:?}");
        // Two regular grammars are compared exactly, and a deterministic one is unambiguous.
        let is_exact = reply["answer"] == row["answer"].trim_end_matches("_up_to_bound");
        assert!(
            is_exact || reply["bound"].as_u64() == Some(row["bound"].parse().unwrap()),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn beavers_halt_at_their_step_and_no_sooner() {
    for row in expected("busy-beaver") {
        let (file, steps) =
            (path("busy-beaver", &row["files"]), row["steps"].parse::<u64>().unwrap());
        for engine in &["auto", "sat"][..if steps <= 107 { 2 } else { 1 }] {
            let run = |steps: u64| {
                ask(&["tm", "run", &file, "--steps", &steps.to_string(), "--engine", engine])
            };
            let reply = run(steps + 5);
            let written = reply["tapes"][0]
                .as_array()
                .unwrap()
                .iter()
                .filter(|&symbol| symbol != "0")
                .count();
            assert_eq!(
                (&reply["steps"], written.to_string()),
                (&steps.into(), row["nonblank_cells"].clone())
            );
            assert_eq!(
                [&run(steps)["answer"], &run(steps - 1)["answer"]],
                ["yes", "no"],
                "{row:?}"
            );
        }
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
