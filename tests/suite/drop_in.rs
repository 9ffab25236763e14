//! `clausal` called as scripts call Kissat, CaDiCaL and MiniSat.

use crate::support::{Desk, hopeless, to_dimacs};

const MITER: &str = "cnf-samples/multiplier-commutes.cnf";

#[test]
fn without_an_operand_the_formula_is_standard_input() {
    let desk = Desk::new();
    for line in ["", "-q", "solve", "--time=10 -n", "-t 10", "--seed 3 --engine dpll"] {
        let run = desk.pipe(line, "p cnf 2 2\n1 2 0\n-1 0\n");
        assert!(run.code == 10 && run.out.contains("s SATISFIABLE\n"), "{line}: {}", run.err);
        let run = desk.pipe(line, "");
        assert!(run.code == 1 && run.err.contains("no formula"), "{line}");
    }
    assert!(desk.pipe("--version", "1 0").out.starts_with("clausal 0"));
    assert!(desk.pipe("--help", "1 0").out.contains("Commands:"));
}

#[test]
fn the_peers_flags_choose_the_proof() {
    let desk = Desk::new();
    let uses = [
        ("--time=60 --no-binary --relaxed", "drat", true),
        ("-t 60 --lrat", "lrat", false),
        ("--lrat=true --binary=false -f -v -v -s", "lrat", true),
        ("--lrat=0 --binary=1 --quiet=1 --no-colors --verbose=2 --unsat", "drat", false),
        ("--sat --statistics --seed=7 --force", "drat", false),
    ];
    for (flags, kind, is_text) in uses {
        assert_eq!(desk.run(&format!("{flags} {MITER} proof")).code, 20, "{flags}");
        let report = desk.run(&format!("check {MITER} proof --json")).json();
        assert!(report["verified"] == true && report["evidence"] == kind, "{flags}");
        assert_eq!(std::fs::read(desk.path("proof")).unwrap().contains(&0), !is_text, "{flags}");
        assert_eq!(desk.run(&format!("{flags} {MITER}")).code, 20, "{flags}");
    }
    for flag in ["--frat", "--veripb=1", "--restartint=5"] {
        let run = desk.run(&format!("{flag} {MITER} proof"));
        assert!(run.code == 1 && run.err.contains(flag.split('=').next().unwrap()));
    }
}

#[test]
fn the_peers_flags_bound_and_steer_the_search() {
    let desk = Desk::new();
    desk.write("hard.cnf", to_dimacs(&hopeless()));
    let limits = [
        ("--time=0", "time"),
        ("-t 0", "time"),
        ("--conflicts=9", "conflict"),
        ("-c 9", "conflict"),
        ("--decisions=9", "decision"),
        ("-d 9", "decision"),
    ];
    for (flag, kind) in limits {
        assert_eq!(
            desk.run(&format!("{flag} -q hard.cnf")).out,
            format!("c {kind} limit reached\ns UNKNOWN\n")
        );
    }
    let count = |flags: &str, name: &str| {
        desk.run(&format!("{flags} -c 8000 --json hard.cnf")).json()["statistics"][name]
            .as_u64()
            .unwrap()
    };
    assert!(count("--default --eliminate=true", "eliminated") > 0);
    for flags in ["--plain", "--eliminate=false", "--no-elim", "--elim=0"] {
        assert_eq!(count(flags, "eliminated"), 0, "{flags}");
    }
    assert_eq!([count("--unsat", "mode_switches"), count("--sat", "mode_switches")], [0, 1]);
}

#[test]
fn result_files_are_those_of_minisat_and_cadical() {
    let desk = Desk::new();
    let uses = [
        ("cnf-samples/party.cnf", "SAT\n-1 2 3 -4 0\n", "s SATISFIABLE\nv -1 2 3 -4 0\n"),
        (MITER, "UNSAT\n", "s UNSATISFIABLE\n"),
        ("cnf-samples/multiplier-commutes.cnf -c 1", "INDET\n", "s UNKNOWN\n"),
    ];
    for (operands, result, witness) in uses {
        desk.run(&format!("{operands} -n --result result -w witness"));
        assert_eq!([desk.read("result"), desk.read("witness")], [result, witness]);
        assert_eq!(
            desk.run("check cnf-samples/party.cnf result").code,
            i32::from(!result.starts_with('S'))
        );
    }
}
