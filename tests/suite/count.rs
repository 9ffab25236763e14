//! Weight lines, the competition's output, approximation and sampling, as the command has them.

use crate::support::Desk;

/// Wet if it rains or the sprinkler runs; the third variable is in no clause.
const WET: &str = "p cnf 3 1\n1 2 0\n";

#[test]
fn each_convention_for_weights_gives_the_same_count() {
    let desk = Desk::new();
    for (weights, warning) in [
        ("c p weight 1 0.2 0\nc p weight -1 4/5 0\nc p weight 2 .5 0\nc p weight -2 5e-1 0\n", ""),
        ("c p weight 1 0.2 0\nC P WEIGHT -2 0.5\n", "1 less its negation's"),
        ("w 1 0.2\nw\t2\t0.5\nw 3 -1\n", ""),
        ("w 1 0.2\nw 3 -1\n", "is given 0.5, as in Cachet"),
        ("w 1 0.2 0\nw -1 0.8 0\nw 2 0.5 0\nw -2 0.5 0\nw 3 1 0\n", "is given 1"),
    ] {
        for text in
            [format!("{WET}{weights}"), format!("\u{feff}{weights}{WET}").replace('\n', "\r\n")]
        {
            let run = desk.write("wet.cnf", &text).run("count wet.cnf");
            assert_eq!(run.out, "1.2\n", "{text}{}", run.err);
            assert!(
                run.err.contains(warning) && run.err.is_empty() == warning.is_empty(),
                "{}",
                run.err
            );
        }
    }
}

#[test]
fn a_weight_that_cannot_be_used_is_refused_at_its_line() {
    let desk = Desk::new();
    for (weights, cause) in [
        ("c p weight 1 0,5 0", "expected a weight"),
        ("c p weight 1", "expected a weight"),
        ("c p weight 1 0.5 0.25 0", "after a real weight"),
        ("c p weight 0 0.5 0", "no literal"),
        ("c p weight 4 0.5 0", "has 3 variables"),
        ("c p weight 1 3 0", "-1 needs a weight"),
        ("w 1 1.5", "-1 needs a weight"),
        ("w 1 0.5\nw 1 0.25", "line 3 gives another"),
        ("w 1 0.5\nc p weight 2 0.5 0", "cannot be mixed"),
        ("1\nw 1 0.5", "expected a literal, found `w`"),
    ] {
        let run = desk.write("wet.cnf", format!("{WET}{weights}\n")).run("count wet.cnf");
        let place = format!("wet.cnf:{}", 2 + weights.lines().count());
        assert!(
            run.code == 2 && run.err.contains(cause) && run.err.contains(&place),
            "{}",
            run.err
        );
    }
}

#[test]
fn commands() {
    let desk = Desk::new();
    desk.write("wet.cnf", WET).write("dry.cnf", "p cnf 1 2\n1 0\n-1 0\n");
    desk.write(
        "thirds.cnf",
        format!("c p show 1 2 0\n{WET}c p weight 1 1/3 0\nc p weight -1 2/3 0\n"),
    );
    desk.write("signed.cnf", "p cnf 1 0\nc p weight 1 -3 0\nc p weight -1 1 0\n");
    desk.write("listed.cnf", format!("c weights 0.5 0.5 1 1 1 1\n{WET}"));
    insta::assert_snapshot!(desk.transcript(&[
        "count thirds.cnf --json",
        "count thirds.cnf --project 2",
        "count thirds.cnf --list",
        "count listed.cnf",
        "count wet.cnf --competition",
        "count dry.cnf --competition",
        "count thirds.cnf --competition",
        "count signed.cnf --competition",
        "count wet.cnf --approximate --competition",
        "count wet.cnf --approximate --epsilon 0.1 --json",
        "count wet.cnf --approximate --delta 1",
        "count thirds.cnf --approximate",
        "count wet.cnf --sample 3 --seed 1",
        "count thirds.cnf --sample 2 --json",
        "count dry.cnf --sample 1",
        "count signed.cnf --sample 1",
    ]));
}
