//! `clausal lang` on regular languages: what it prints, its formats, and its errors.

use std::fmt::Write;

use fastrand::Rng;

use crate::regular::Plain;
use crate::support::{Desk, words};

const THIRD: &str = "examples/automata/third-last.fa";

#[test]
fn answers() {
    let lines = [
        "accepts THIRD babb",
        "accepts THIRD abc",
        "accepts examples/automata/second-last.2fa bab",
        "equiv 'tb:(a + b)*' 'tb:a* + b*' --engine sat",
        "equiv 'tb:(a + b)*' 'tb:a* + b*' --engine explicit --json",
        "equiv examples/automata/both-letters.afa 'tb:Σ*aΣ* & Σ*bΣ*' --engine sat",
        "equiv examples/automata/second-last.2fa 're:[ab]*a[ab]' --quiet",
        r"subset 're:\d+' 're:[0-9]+' --quiet",
        r"subset 're:\d+' 're:[0-9]+' --quiet --ascii",
        r"subset 're:/^\u0041\/[^]$/i' 're:(?s)[aA]/.' --quiet",
        "empty 're:.*a.*' 're:.{3}' 're:[^0]*z' --quiet",
        "universal 'tb:(a*b*)*' --alphabet abc --quiet",
        "universal 'tb:~(a^30)' --bound 5 --engine sat",
        "finite 'tb:ab*c'",
        "bisimilar 'tb:a(b + c)' 'tb:ab + ac'",
        "info examples/automata/even-zeros.fa --table --pump 0101",
        "words THIRD --limit 3",
        "words THIRD --count --bound 4",
        "convert THIRD --to dfa",
        "convert examples/automata/even-zeros.fa --to regex",
        "convert examples/automata/even-zeros.fa --to json",
        "op complement 'tb:a*' --alphabet ab",
        "draw examples/automata/even-zeros.fa --word 00",
        "learn examples/automata/multiples-of-three.sample",
        "reset examples/automata/cerny-4.fa",
        "reset examples/automata/even-zeros.fa",
        "convert 're:[ab]*a[ab]{12}' --to dfa --max-states 1000",
    ];
    let lines = lines.map(|line| format!("lang {}", line.replace("THIRD", THIRD)));
    insta::assert_snapshot!(Desk::new().transcript(&lines.each_ref().map(String::as_str)));
}

#[test]
fn errors() {
    let (desk, mut transcript) = (Desk::new(), String::new());
    let files = [
        "automaton\nstart: a",
        "nfa v2\nstart: a",
        "nfa\nstrat: a",
        "nfa\na x -> b",
        "dfa\nstart: a\na x -> b\na x -> c",
        "nfa\nalphabet: x\nstart: a\na y -> b",
        "nfa\nstates: a\nstart: a\na y -> b",
        "nfa\nstart: a\na [z-a] -> b",
        "two-way\nstart: a\na x -> a U",
        "{\"start\": [\"a\"], \"delta\": [[\"a\"]]}",
        "{\"start\": ",
        "@NFA-bits\n%Initial q\nq (a0 & ) q",
        "<structure><type>fa</type><state id=\"0\"/><transition><from>0</from><to>1</to></transition></structure>",
        "<structure><type>fa</type>",
    ];
    for file in files {
        transcript += &desk.write("bad", file).transcript(&["lang empty bad"]);
    }
    transcript += &desk.write("bad", "2 2\n1 1 0\n0 1 0\n").transcript(&[
        "lang learn bad",
        r"lang empty 're:(a)\1'",
        "lang empty 're:/a(?<b/'",
        "lang empty 'tb:a++b'",
        "lang empty '(a|b)*'",
        "lang equiv tb:a",
        "lang empty 're:(a{1000}){100000}'",
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn every_format_reads_back_as_the_same_language() {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(1));
    let awkward = "nfa\nstart: \"a b\" \"<&\\\">\"\naccept: \"#\"\n\"a b\" \" \" \"ε\" \",\" -> \"#\"\n\"<&\\\">\" \"<\" é -> \"a b\"\n";
    let texts = (0..8).map(|_| Plain::random(&mut random, 6).nfa().to_string());
    for text in texts.chain([awkward.to_owned()]) {
        for format in ["text", "json", "mata", "jff"] {
            let run =
                desk.write("first", &text).run(&format!("lang convert first -o second.{format}"));
            assert_eq!(run.code, 0, "{}", run.err);
            assert_eq!(
                desk.run(&format!("lang equiv first second.{format}")).code,
                0,
                "{format}: {text}"
            );
        }
        desk.run("lang draw first -o picture.svg");
        roxmltree::Document::parse(&desk.read("picture.svg")).unwrap();
    }
}

#[test]
fn alternating_and_two_way_automata_convert_to_what_they_accept() {
    let (desk, mut random) = (Desk::new(), Rng::with_seed(2));
    for round in 0..16 {
        let is_two_way = round % 2 == 0;
        let mut text = format!(
            "{}\nalphabet: a b\nstart: 0\naccept: 3\n",
            if is_two_way { "two-way" } else { "alternating" }
        );
        for _ in 0..12 {
            let ([from, a, b], symbol) = ([(); 3].map(|()| random.u8(..4)), random.usize(..4));
            let head = ["L", "R"][usize::from(symbol == 2 || (symbol < 2 && b > 0))];
            let from = if is_two_way { from % 3 } else { from };
            _ = if is_two_way {
                writeln!(text, "{from} {} -> {a} {head}", ["a", "b", "<", ">"][symbol])
            } else {
                writeln!(text, "{from} {} -> {a} & {b}", ["a", "b"][symbol % 2])
            };
        }
        let listed = desk.write("machine", &text).run("lang words machine --bound 3 --json").json();
        for word in words("ab", 3) {
            let is_listed = listed["words"]
                .as_array()
                .unwrap()
                .contains(&word.chars().map(String::from).collect());
            assert_eq!(
                desk.run(&format!("lang accepts machine '{word}'")).code,
                i32::from(!is_listed),
                "{word}\n{text}"
            );
        }
    }
}

#[test]
fn a_tampered_certificate_is_rejected() {
    let (desk, operands) = (Desk::new(), format!("{THIRD} 're:[ab]*a[ab][ab]'"));
    for engine in ["sat", "explicit"] {
        assert_eq!(
            desk.run(&format!("lang equiv {operands} --engine {engine} --certificate good")).code,
            0
        );
        assert_eq!(desk.run(&format!("lang check good {operands}")).code, 0);
        assert_eq!(desk.run(&format!("lang check good {THIRD} 're:[ab]*a[ab]b'")).code, 1);
        let good: serde_json::Value = serde_json::from_str(&desk.read("good")).unwrap();
        for clauses in
            [serde_json::json!([]), serde_json::json!([[]]), serde_json::json!([[1], [-1]])]
        {
            let mut bad = good.clone();
            bad["invariants"][0]["clauses"] = clauses;
            assert_eq!(
                desk.write("bad", bad.to_string()).run(&format!("lang check bad {operands}")).code,
                1
            );
        }
    }
}

#[test]
fn the_exported_clauses_have_a_model_just_when_the_bound_reaches_a_witness() {
    let desk = Desk::new();
    for (bound, code) in [(2, 20), (3, 10), (5, 10)] {
        desk.run(&format!(
            "lang empty {THIRD} --bound {bound} --emit-cnf out.cnf --emit-aiger out.aag"
        ));
        assert_eq!(desk.run("solve out.cnf").code, code);
        assert!(desk.read("out.aag").starts_with("aag "));
    }
}

#[test]
fn a_folder_is_graded_past_an_unreadable_file() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("class")).unwrap();
    desk.write("class/=ada.cfg", "S -> a S | b S | a b\n");
    desk.write("class/bob.cfg", "S -> a S | a b\n").write("class/cy.jff", "<structure><ty");
    desk.write("class/di.cfg", "S -> a S b | a b | b\n");
    let reply = desk.run("lang grade 'tb:(a + b)*ab' class --json -o marks.csv");
    let marks = &reply.json()["marks"];
    assert_eq!(reply.code, 1);
    assert_eq!(
        [0, 1, 2, 3].map(|i| &marks[i]["verdict"]),
        ["right", "wrong", "unreadable", "wrong"]
    );
    assert_eq!(marks[1]["witness"], serde_json::json!(["b", "a", "b"]));
    assert!(desk.read("marks.csv").contains("di.cfg,wrong,\"\"\"b\"\"\",should be rejected"));
    assert_eq!(desk.run("lang grade 'tb:(a + b)*ab' class/=ada.cfg").code, 0);
}

#[test]
fn options_that_change_one_answer() {
    let (desk, long) = (Desk::new(), "a".repeat(61));
    desk.write("g", "S -> a S | a\n");
    let trees = |option| {
        desk.run(&format!("lang accepts g {long} --json {option}")).json()["trees"].clone()
    };
    assert_eq!([trees(""), trees("--explain")], [serde_json::Value::Null, "1".into()]);
    // With two start states, a* + b* takes two states; with one, three.
    for (option, states) in [("", 2), ("--one-start", 3)] {
        assert_eq!(
            desk.run(&format!("lang min-nfa 'tb:a* + b*' --json {option}")).json()["states"],
            states
        );
    }
}

#[test]
fn a_choice_in_a_dfa_is_found_among_any_number_of_labels() {
    for count in [2, 32, 33, 40] {
        let labels: Vec<_> = ('a'..).take(count).map(|c| format!("\"{c}\"")).collect();
        let text = |more| {
            format!(
                "dfa\nstart: p\np {} -> p\np {more} -> q",
                labels.join(" ").replace('\u{7F}', "0")
            )
        };
        assert_eq!(
            ["A", "[A-b]"].map(|more| Desk::new().pipe("lang empty -", text(more)).code),
            [0, 2]
        );
    }
}
