//! The stated limits, at and beyond them, in an address space that a careless allocation would overrun.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::Desk;

/// The exit code and all output of `clausal LINE` on a file `f`, within 1 GB.
fn capped(line: &str, content: &str) -> (Option<i32>, String) {
    capped_at(1, line, content)
}

fn capped_at(gigabytes: u32, line: &str, content: &str) -> (Option<i32>, String) {
    let desk = Desk::new();
    let script = format!("ulimit -v {gigabytes}000000 && exec \"$0\" {line} 2>&1");
    let mut shell = Command::new("sh");
    shell.current_dir(desk.write("f", content).path(""));
    let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_clausal")]).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn input_at_a_limit_is_answered() {
    let highest = "p cnf 2147483647 1\n2147483647 0\n";
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    let names = lines(20_000, |index| format!("p x{index} -> q"));
    let cases = [
        ("solve f --json", highest, 10),
        ("solve f --threads 2", highest, 10),
        ("backbone f", highest, 10),
        ("solve f --json", "h 15000000 0\n1 1 0\n", 30),
        ("logic sat @f", &nested(200_000), 0),
        ("lang empty f", &format!("re:{}", nested(400)), 1),
        ("lang empty f", &format!("dfa v1\nstart: p\naccept: q\n{names}"), 1),
        ("lang universal f", "nfa v1\nstart: p\naccept: p\np {a127} -> p\n", 1),
        ("encode hamilton f --solve", "p edge 10000000 1\ne 1 2\n", 0),
        ("schedule f", "version = 1\ndays = 64\nperiods = 64\nlessons = [{ name = 'a' }]", 0),
    ];
    for (line, content, code) in cases {
        let (found, output) = capped(line, content);
        assert_eq!(found, Some(code), "{line}: {output:.200}");
    }
}

#[test]
fn input_beyond_a_limit_is_refused_with_the_limit() {
    let school = |days, lessons, count| {
        let lessons = lines(lessons, |index| format!("{{ name = 'l{index}', count = {count} }},"));
        format!("version = 1\ndays = {days}\nperiods = 64\nlessons = [{lessons}]")
    };
    let graph = |vertices: usize, degree: usize| {
        let edge = |index: usize| {
            let from = index / degree;
            format!("e {} {}", from + 1, (from + 1 + index % degree) % vertices + 1)
        };
        format!("p edge {vertices} {}\n{}", vertices * degree, lines(vertices * degree, edge))
    };
    let tapes = |count: usize, read: &str| {
        let [read, write, shift] = [read, "a", "R"].map(|item| format!("{item} ").repeat(count));
        format!("tm v1\nstart: q\nalphabet: a b c d\nq {read}-> q {write}{shift}\n")
    };
    let (ring, dense) = (graph(400_000, 1), graph(10_001, 10));
    let symbols = lines(10_001, |index| format!("q s{index} -> q s{index} R"));
    let loops = lines(257, |index| format!("p s{index} -> p"));
    let wishes = lines(100_001, |_| "{ kind = 'not-at', times = ['1'], weight = 1 },".to_owned());
    let parts = (0..2001).map(|count| format!("a != {count}")).collect::<Vec<_>>().join(" & ");
    let cases = [
        ("lang info f --parikh", &format!("nfa v1\nstart: p\naccept: p\n{loops}")[..], "256"),
        (&format!("lang empty 're:a*' --counts '{parts}'"), "", "2000"),
        ("schedule f", &format!("{}\nrules = [{wishes}]", school(1, 1, 1)), "100000"),
        ("solve f", "p cnf 1 1\n2147483648 0\n", "2147483647"),
        ("solve f", "h 100000001 0\n", "100000000"),
        ("count f", "p cnf 16777218 1\n1 0\n", "16777216"),
        ("logic sat @f", "forall i, j, k in 1..100000: true", "1000000000"),
        ("lang empty f", &format!("re:{}a{}", "(".repeat(401), ")".repeat(401)), "400"),
        ("lang empty f", &format!("<?xml version='1.0'?>{}", "<a>".repeat(100_000)), "200"),
        ("lang empty f", "nfa v1\nstart: p\np {a128} -> p\n", "a127"),
        ("tm run f", &format!("tm v1\nstart: q\n{symbols}"), "10000"),
        ("tm run f", &tapes(17, "a"), "16"),
        ("tm run f", &tapes(16, "*"), "2000000"),
        ("tm run f", "machine v1\ncounters: n\nstart: q\naccept: q\nq a -> q n+1000001", "1000000"),
        ("count f", &format!("p cnf 1 0\nc p weight 1 0.{} 0\n", "1".repeat(5000)), "5000"),
        ("count f --project 1-16777217", "p cnf 1 0\n", "16777216"),
        ("solve f", "p cnf 1073741824 1\nx1073741824 1 0\n", "1073741823"),
        ("solve f", "18446744073709551614 1 0\n1 -1 0\nh 1 2 0\n", "18446744073709551614"),
        ("logic table 'forall i in 1..17: p[i]'", "", "16"),
        ("logic convert 'exists i in 1..40: p[i] & q[i]' --to cnf", "", "1000000"),
        ("lang info f --notation abnf", "a = 10001\"x\"\n", "10000"),
        ("lang draw 're:a{151}' --format svg", "", "150"),
        ("lang convert 're:a{400}' --to dfa --trace", "", "300"),
        ("lang empty 're:a*' --counts 'a = 1000000001'", "", "billion"),
        ("prog run f", "while v1\nx := 9223372036854775808", "63 bits"),
        ("encode pigeonhole 1000", "", "100000000"),
        ("encode sudoku f", &".".repeat(49 * 49), "1296"),
        ("schedule f", &school(1, 1, 1_000_001), "1000000"),
        ("encode colouring f --solve", "p edge 10000001 0\n", "10000000"),
        ("encode queens 100000", "", "20000000"),
        ("encode hamilton f --solve", &ring, "20000000 variables"),
        ("encode colouring f 1000", &dense, "100000000 clauses"),
        ("encode tsp f", "DIMENSION: 501\nEDGE_WEIGHT_TYPE: EUC_2D", "500"),
        ("reach f", "aig 30000001 30000001 0 0 0\n", "30000000"),
        ("term reduce 1000001", "", "1000000"),
        ("prog find f --bits 1025", "while v1\nx := 1", "1024"),
        ("lang empty f", "tree v1\nsymbols: f/1001", "1000"),
        ("schedule f", &school(65, 1, 1), "64"),
        ("schedule f", &school(1, 20_001, 1), "20000"),
        ("schedule f", &school(64, 101, 1000), "100000"),
        ("schedule f", &school(64, 1300, 1), "5000000"),
    ];
    for (line, content, limit) in cases {
        let (code, output) = capped(line, content);
        let message = output.lines().next().unwrap();
        assert!(
            matches!(code, Some(1 | 2)) && message.starts_with("error") && message.contains(limit),
            "{line}: {message}"
        );
    }
}

#[test]
fn work_that_outgrows_a_limit_is_unknown() {
    let arguments = (0..25).map(|index| format!("x{index}")).collect::<Vec<_>>().join(", ");
    let cases = [
        ("lang convert 're:[ab]*a[ab]{24}' --to dfa", "", "--max-states"),
        ("lang empty 're:((a{1000}){1000}){1000}'", "", "--max-states"),
        ("lang op cycle 're:(a{5000}b)*'", "", "--max-states"),
        ("lang words 're:.*' --count --bound 100000000", "", "--max-states"),
        ("lang empty 're:a*' --counts 'a = 1000001'", "", "1000000"),
        ("logic model @f", &format!("P({arguments}) & x0 != x1"), "20000000"),
        ("prog run f", "while v1\nx := 2\nwhile true do x := x * x", "million digits"),
        ("reach f --engine bmc", "aag 1 0 1 0 0 1\n2 2\n2\n", "1000000"),
    ];
    for (line, content, limit) in cases {
        let (code, output) = capped(line, content);
        assert!(code == Some(3) && output.contains(limit), "{line}: {output:.200}");
    }
}

#[test]
fn terms_and_calls_meet_their_limits_within_two_gigabytes() {
    for (line, content, limit) in [
        ("prog run f 1", "recursive v1\nf(x) = S(f(x + 1))", "ten million calls"),
        ("term reduce '1000000 1000000'", "", "limit on its nodes"),
    ] {
        let (code, output) = capped_at(2, line, content);
        assert!(code == Some(3) && output.contains(limit), "{line}: {output:.200}");
    }
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    let (code, output) = capped("encode pigeonhole 580 --solve --json", "");
    assert_eq!(code, Some(2), "{output}");
    assert!(output.contains(r#"{"error":{"message":"the system has no more memory"#));
}

#[test]
fn a_memory_limit_with_a_unit_is_told_to_be_in_megabytes() {
    for value in ["4G", "0", "1.5"] {
        let (code, output) = capped(&format!("solve f --memory-limit {value}"), "1 0");
        assert!(code == Some(1) && output.contains("number of megabytes"), "{output}");
    }
}
