//! ITC-2007 instances and real schools, scored by outside checkers.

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

/// Schools that are quickly solved, and have soft conflicts.
const SCHOOLS: [&str; 5] = [
    "2/EEBLJ-Noturno.fet",
    "set-1/PBS.fet",
    "by-Willy/Highlands_Christian_School.fet",
    "Pedagogic-High-School-Tg-Mures/2007-2008_sem1-a.fet",
    "3-school/primaria.fet",
];

#[test]
#[ignore = "needs the corpus, and Debian's fet and fet-data"]
fn fet_accepts_our_timetables_at_our_cost() {
    let scratch = tempfile::tempdir().unwrap();
    let (locked, (_, installed)) =
        (scratch.path().join("locked.fet"), run("dpkg", &[&"-L", &"fet-data"]));
    for name in SCHOOLS {
        let school = installed.lines().find(|path| path.ends_with(name)).unwrap();
        let reply = ask(&["schedule", school, "--first", "--output", locked.to_str().unwrap()]);
        let (_, verdict) =
            run("python3", &[&corpus("../tools/check-fet"), &locked, &school, &"--seconds=30"]);
        let total = format!("soft conflicts {:.2}\n", reply["soft_conflicts"].as_f64().unwrap());
        assert!(verdict.starts_with("valid") && verdict.ends_with(&total), "{name}: {verdict}");
    }
}
