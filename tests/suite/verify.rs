//! `--verify`: the same answers, each said to be checked or said not to be; and proofs past the deadline.

use crate::support::{Desk, pigeonhole, to_dimacs};

#[test]
fn verifying_changes_no_answer_and_says_what_it_covers() {
    let desk = Desk::new();
    desk.write("steps.icnf", "p inccnf\n1 2 0\na -1 -2 0\n-2 0\n-1 3 0\na 2 0\na -3 0\n");
    desk.write("pigeons.cnf", to_dimacs(&pigeonhole(14)))
        .write("layered.cfg", "E -> T + E | T\nT -> F * T | F\nF -> ( E ) | n\n")
        .write("mirror.cfg", "S -> a S a | b S b | ε\n")
        .write("none.wcnf", "h 1 0\nh -1 0\n2 1 0\n");
    let covered = [
        "cnf-samples/multiplier-commutes.cnf",
        "cnf-samples/multiplier-commutes.cnf --threads 2",
        "cnf-samples/multiplier-commutes.cnf --engine varisat",
        "cnf-samples/pigeons-3-in-2.cnf --engine dpll --assume 1",
        "cnf-samples/queens-8.cnf --assume '1 3 10'",
        "cnf-samples/party.cnf",
        "pigeons.cnf",
        "steps.icnf",
        "none.wcnf",
        "examples/optimise/guests.wcnf",
        "examples/optimise/knapsack.opb",
        "logic valid '(p -> q) & p -> q'",
        "logic sat @examples/logic/menu.logic",
        "logic equiv p q",
        "logic core @examples/logic/menu.logic",
        "logic backbone '(p | q) & (p | !q)'",
        "logic count 'a ^ b' --list",
        "logic prove '!p & !q' '!(p | q)'",
        "logic model @examples/logic/noncommutative-group.fol --max-size 4",
        "encode pigeonhole 12 --solve",
        "encode queens 5 --all",
        "encode colouring examples/puzzles/petersen.col --solve",
        "tm run examples/machines/palindromes.tm abb --steps 40 --engine sat",
        "tm find examples/machines/palindromes.tm --steps 30 --bound 3 --from re:ab+",
        "lang equiv 're:(ab)*a' 'tb:a(ba)*' --engine sat",
        "lang equiv 're:(ab)*a' 'tb:a(ba)*' --engine explicit",
        "lang subset 're:[ab]*a[ab]{5}' 're:.*ab.*' --threads 2",
        "lang equiv examples/grammars/sums.cfg layered.cfg --bound 5",
        "lang ambiguous mirror.cfg --bound 5",
        "lang pcp a/baa ab/aa bba/bb",
        "lang reset examples/automata/cerny-4.fa",
        "lang learn examples/automata/multiples-of-three.sample",
        "lang min-nfa 'tb:(a + b)*a(a + b)'",
        "lang grade 're:a+' 're:aa*' 're:a*'",
    ];
    let uncovered = [
        "logic count 'a ^ b'",
        "lang finite re:a",
        "lang equiv layered.cfg layered.cfg",
        "lang ambiguous examples/grammars/arithmetic.cfg",
        "tm run examples/machines/beaver.tm",
    ];
    for line in covered.iter().chain(&uncovered) {
        let (plain, run) = (desk.run(line), desk.run(&format!("{line} --verify")));
        let is_covered = covered.contains(line);
        assert_eq!(run.code, plain.code, "{line}: {}", run.err);
        assert!(run.err.contains("warning: --verify") != is_covered, "{line}: {}", run.err);
        assert_eq!((run.out + &run.err).contains("verified: "), is_covered, "{line}");
        assert_eq!(desk.run(&format!("{line} --verify --json")).json()["verified"], is_covered);
    }
    assert!(desk.run("pigeons.cnf --verify --cubes").err.contains("cannot be used with"));
}

#[test]
fn a_verified_run_still_writes_its_proof() {
    let (desk, formula) = (Desk::new(), "cnf-samples/multiplier-commutes.cnf");
    for (options, kind) in [("", "drat"), ("--proof-text", "drat"), ("--proof-format lrat", "lrat")]
    {
        assert_eq!(desk.run(&format!("{formula} proof --verify {options}")).code, 20);
        let report = desk.run(&format!("check {formula} proof --json")).json();
        assert!(report["verified"] == true && report["evidence"] == kind);
    }
}

/// Nobody reads the proof until the deadline is long past, and it is larger than a pipe holds.
#[test]
#[cfg(unix)]
fn a_refutation_found_in_time_keeps_its_proof_past_the_deadline() {
    let desk = Desk::new();
    let chain = (1..30_000).map(|var| format!("-{var} {} 0\n", var + 1));
    desk.write("f.cnf", chain.fold("1 0\n-30000 0\n".to_owned(), |all, line| all + &line));
    let line = "clausal -q f.cnf /dev/fd/3 --proof-format lrat --time-limit 3 3>&1 > answer | (sleep 5; cat > proof)";
    desk.shell(line);
    assert_eq!(desk.read("answer"), "s UNSATISFIABLE\n");
    assert!(desk.path("proof").metadata().unwrap().len() > 1 << 17);
    assert_eq!(desk.run("check f.cnf proof").code, 0);
}
