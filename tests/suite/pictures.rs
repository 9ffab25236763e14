//! What makes a state diagram readable, measured on its SVG.

use std::fmt::Write;

use fastrand::Rng;

use crate::support::Desk;

fn numbers<const N: usize>(svg: &str, pattern: &str) -> Vec<[f64; N]> {
    let pattern = regex::Regex::new(pattern).unwrap();
    pattern
        .captures_iter(svg)
        .map(|found| found.extract::<N>().1.map(|text| text.parse().unwrap()))
        .collect()
}

fn circles(svg: &str) -> Vec<[f64; 3]> {
    let mut circles = numbers(svg, r#"cx="(.*?)" cy="(.*?)" r="(.*?)""#);
    circles.dedup_by_key(|circle| (circle[0], circle[1]));
    circles
}

#[test]
fn no_two_texts_overlap_and_no_edge_has_a_point_inside_a_state() {
    let desk = Desk::new();
    for size in [1, 5, 12, 30, 150] {
        let (mut random, mut text) =
            (Rng::with_seed(size as u64), "nfa\nstart: 0\naccept: 0\n".to_owned());
        for state in 0..size {
            _ = writeln!(
                text,
                "{state} a -> {}\n{state} b -> {}",
                random.usize(..size),
                random.usize(..size)
            );
        }
        let svg = desk.pipe("lang draw - --format svg --dead-state", text).out;
        let (states, texts) = (circles(&svg), numbers::<2>(&svg, r#"<text x="(.*?)" y="(.*?)""#));
        assert!(states.len() == size && !svg.contains("NaN"));
        for (index, a) in texts.iter().enumerate() {
            assert!(
                texts[..index]
                    .iter()
                    .all(|b| (a[0] - b[0]).abs() > 12.0 || (a[1] - b[1]).abs() > 12.0),
                "{size}"
            );
        }
        for [x, y] in numbers(&svg, r"C\S+ \S+ (\S+?),([-\d]+)") {
            assert!(
                states.iter().all(|state| (state[0] - x).hypot(state[1] - y) > state[2] - 2.0),
                "{size}"
            );
        }
    }
}

#[test]
fn jflap_keeps_its_places_the_dead_state_is_hidden_and_classes_are_named() {
    let desk = Desk::new();
    let state = |id, x, y| format!(r#"<state id="{id}"><x>{x}.0</x><y>{y}</y><initial/></state>"#);
    let file = format!(
        "<structure><type>fa</type>{}{}</structure>",
        state(0, 300, 50),
        state(1, 100, 400)
    );
    assert_eq!(
        circles(&desk.pipe("lang draw - --format svg", file).out),
        [[300.0, 50.0, 18.0], [100.0, 400.0, 18.0]]
    );

    desk.run(r"lang convert 're:\d\w' --to min-dfa -o two.fa");
    let [hidden, shown, entered] = ["", "--dead-state", "--word x"]
        .map(|option| desk.run(&format!("lang draw two.fa {option}")).out);
    assert!(
        hidden.contains("not shown")
            && hidden.contains(r#"label="\\w""#)
            && !hidden.contains(r"\\W")
    );
    assert!(
        shown.contains(r#"label="\\W""#)
            && shown.contains(r#"label="any""#)
            && !entered.contains("not shown")
    );
}
