//! Optimisation problems with known answers.

use serde_json::Value;

use crate::{clausal, corpus, expected};

fn json(output: &(i32, String)) -> Value {
    serde_json::from_str(&output.1).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn maxsat_and_pseudo_boolean_problems_reach_their_answers() {
    for (folder, column) in [("wcnf", "optimum"), ("opb", "answer")] {
        for row in expected(folder) {
            let output = clausal(&[&"--json", &corpus(folder).join(&row["file"])]);
            let found = match output.0 {
                10 => "SAT".to_owned(),
                20 => "UNSAT".to_owned(),
                30 => json(&output)["cost"].to_string(),
                code => panic!("{row:?}: exit code {code}"),
            };
            assert_eq!(found, row[column], "{row:?}");
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn graphs_get_their_chromatic_numbers() {
    for row in expected("colouring") {
        let file = corpus("colouring").join(&row["file"]);
        let found = json(&clausal(&[&"encode", &"colouring", &file, &"--solve", &"--json"]));
        assert_eq!(found["answer"], "yes");
        assert_eq!(found["colours"].to_string(), row["chromatic"], "{row:?}");
    }
}
