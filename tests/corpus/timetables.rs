//! ITC-2007 instances, scored by an outside checker.

use crate::{ask, corpus, run};

#[test]
#[ignore = "needs the corpus"]
fn costs_are_those_of_the_outside_checker_and_bounds_are_below_the_best_known() {
    let scratch = tempfile::tempdir().unwrap();
    let solution = scratch.path().join("found.sol");
    let table = std::fs::read_to_string(corpus("ctt").join("best.tsv")).unwrap();
    assert!(table.lines().count() > 14);
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (instance, best) = (corpus("ctt").join(row[0]), row[1].parse::<u64>().unwrap());
        let [file, output] = [&instance, &solution].map(|path| path.to_str().unwrap());
        let reply = ask(&["schedule", file, "--time-limit", "3", "--output", output]);
        let (_, score) = run("python3", &[&corpus("../tools/check-ctt"), &instance, &solution]);
        assert!(score.ends_with(&format!("hard 0 cost {}\n", reply["cost"])), "{row:?}: {score}");
        assert!(reply["lower_bound"].as_u64().unwrap() <= best, "{row:?}");
        assert_eq!(ask(&["schedule", file, "--check", output])["cost"], reply["cost"]);
    }
}
