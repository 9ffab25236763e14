//! The stated limits, at and beyond them, in an address space that a careless allocation would overrun.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::Desk;

/// The exit code and all output of `clausal LINE` on a file `f`, within 1 GB.
fn capped(line: &str, content: &str) -> (Option<i32>, String) {
    let desk = Desk::new();
    let script = format!("ulimit -v 1000000 && exec \"$0\" {line} 2>&1");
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
    let (ring, dense) = (graph(400_000, 1), graph(10_001, 10));
    let symbols = lines(10_001, |index| format!("q s{index} -> q s{index} R"));
    let cases = [
        ("solve f", "p cnf 1 1\n2147483648 0\n", "2147483647"),
        ("solve f", "h 100000001 0\n", "100000000"),
        ("count f", "p cnf 16777218 1\n1 0\n", "16777216"),
        ("logic sat @f", "forall i, j, k in 1..100000: true", "1000000000"),
        ("lang empty f", &format!("re:{}a{}", "(".repeat(401), ")".repeat(401)), "400"),
        ("lang empty f", &format!("<?xml version='1.0'?>{}", "<a>".repeat(100_000)), "200"),
        ("lang empty f", "nfa v1\nstart: p\np {a128} -> p\n", "a127"),
        ("tm run f", &format!("tm v1\nstart: q\n{symbols}"), "10000"),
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
fn memory_that_the_system_refuses_is_an_error() {
    let (code, output) = capped("encode pigeonhole 580 --solve --json", "");
    assert_eq!(code, Some(2), "{output}");
    assert!(output.contains(r#"{"error":{"message":"the system has no more memory"#));
}
