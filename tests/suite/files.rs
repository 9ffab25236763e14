//! How every command writes files: never over an input or another output, and whole or not at all.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Desk, files_in, hopeless, to_dimacs};

const UNSAT: &str = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("unsat", UNSAT)
        .write("sat", "p cnf 1 1\n1 0\n")
        .write("hard", to_dimacs(&hopeless()));
    desk
}

fn contents(desk: &Desk) -> Vec<(std::path::PathBuf, Option<Vec<u8>>)> {
    files_in(&desk.path(""))
        .into_iter()
        .map(|path| (path.clone(), std::fs::read(path).ok()))
        .collect()
}

/// Each line must be refused with these words, and change no file.
fn assert_refused(desk: &Desk, lines: &[String], words: &str) {
    let before = contents(desk);
    for line in lines {
        let run = desk.shell(line);
        assert!(matches!(run.code, 1 | 2) && run.err.contains(words), "{line}: {}", run.err);
        assert!(contents(desk) == before, "{line}");
    }
}

#[test]
fn no_command_replaces_an_input_by_any_path() {
    let desk = desk();
    desk.run("unsat proof");
    desk.run("schedule examples/timetables/exams.toml -o old.csv");
    let uses = [
        ("unsat", "unsat --proof OUT"),
        ("unsat", "unsat --emit-cnf OUT"),
        ("unsat", "- --simplified OUT < unsat"),
        ("unsat", "/dev/stdin --proof OUT < unsat"),
        ("unsat", "unsat --engine dpll --dot OUT"),
        ("unsat", "cube unsat -o OUT"),
        ("proof", "check unsat proof --lrat OUT"),
        ("examples/puzzles/petersen.col", "encode colouring IN 3 --emit-cnf OUT"),
        ("examples/puzzles/sudoku.txt", "encode sudoku IN --emit-cnf OUT"),
        ("examples/logic/menu.logic", "logic sat @IN --emit-cnf OUT"),
        ("examples/automata/even-zeros.fa", "lang convert IN --to dfa -o OUT"),
        ("examples/automata/even-zeros.fa", "lang equiv IN IN --certificate OUT"),
        ("examples/automata/even-zeros.fa", "lang empty IN --emit-aiger OUT"),
        ("examples/automata/third-last.fa", "lang grade re:a examples/automata -o OUT"),
        ("examples/automata/multiples-of-three.sample", "lang learn IN -o OUT"),
        ("examples/machines/beaver.tm", "tm run IN --steps 3 --proof OUT"),
        ("examples/machines/beaver.tm", "tm run IN -o OUT"),
        ("examples/timetables/school/rooms.csv", "schedule examples/timetables/school -o OUT"),
        ("old.csv", "schedule examples/timetables/exams.toml --from IN -o OUT"),
        ("old.csv", "schedule examples/timetables/exams.toml --check IN --emit-cnf OUT"),
    ];
    for (input, line) in uses {
        assert_eq!(
            desk.shell(&format!("ln -f {input} hard.csv && ln -sf {input} soft.csv")).code,
            0
        );
        let outputs = [input, &format!("./examples/../{input}"), "hard.csv", "soft.csv"]
            .map(|output| format!("clausal {}", line.replace("IN", input).replace("OUT", output)));
        assert_refused(&desk, &outputs, "is an input");
    }
}

#[test]
fn two_outputs_are_never_one_file() {
    let desk = desk();
    desk.shell("ln -s new dangling && echo old > old && ln old twin");
    let pairs =
        [("new", "new"), ("new", "./examples/../new"), ("new", "dangling"), ("old", "twin")];
    for (first, second) in pairs {
        let lines = [
            format!("clausal unsat --proof {first} --simplified {second}"),
            format!("clausal lang empty re:a --bound 1 --emit-cnf {first} --certificate {second}"),
            format!("clausal tm run examples/machines/beaver.tm --proof {first} -o {second}"),
        ];
        assert_refused(&desk, &lines, "two outputs are one file");
    }
    assert_eq!(desk.run("unsat --proof /dev/null --simplified /dev/null").code, 20);
}

#[test]
fn a_second_operand_that_is_a_formula_is_kept_and_an_old_proof_is_replaced() {
    let desk = desk();
    let utf16: Vec<_> = UNSAT.encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.write("a", format!("{}P CNF 1 1\n1 0\n", "c a long preamble\n".repeat(5000)))
        .write("b", utf16);
    desk.write("c", "p wcnf 1 1\n3 1 0\n")
        .write("d", "2 1 0\nh 1 0\n")
        .write("e", "p inccnf\na 0\n");
    desk.write("f", "* #variable= 1\n+1 x1 >= 1 ;\n").shell("gzip < sat > g");
    let lines = ["a", "b", "c", "d", "e", "f", "g"].map(|name| format!("clausal unsat {name}"));
    assert_refused(&desk, &lines, "would be overwritten by a proof");

    let formula = "cnf-samples/multiplier-commutes.cnf";
    for options in
        ["", "--proof-text", "--proof-format lrat", "--proof-format lrat --proof-text", ""]
    {
        assert_eq!(desk.run(&format!("{formula} proof {options}")).code, 20);
    }
    let (before, run) = (contents(&desk), desk.run("sat proof"));
    assert!(run.code == 10 && run.err.starts_with("warning: proof: this run has no proof"));
    assert!(contents(&desk) == before && desk.run("sat absent").err.is_empty());
}

#[test]
fn a_replaced_file_keeps_its_mode_and_the_links_to_it() {
    let desk = desk();
    for mode in [0o600, 0o664, 0o755] {
        desk.write("proof", "old");
        std::fs::set_permissions(desk.path("proof"), PermissionsExt::from_mode(mode)).unwrap();
        assert_eq!(desk.shell("ln -sf proof link; clausal unsat link").code, 20);
        assert_eq!(desk.path("proof").metadata().unwrap().permissions().mode() & 0o777, mode);
        assert!(desk.path("link").is_symlink() && desk.run("check unsat proof").code == 0);
    }
    assert_eq!(desk.shell("ln -s target dangling; clausal unsat dangling").code, 20);
    assert!(desk.path("dangling").is_symlink() && desk.run("check unsat target").code == 0);
}

#[test]
fn open_files_and_pipes_are_written_directly() {
    let desk = desk();
    let lines = [
        "clausal -q unsat --emit-cnf /dev/stdout >> log",
        "clausal -q unsat --emit-cnf log >> log",
        "clausal -q unsat --emit-cnf /dev/stderr >> log 2>&1",
        "clausal -q unsat --emit-cnf /dev/fd/3 3>> log > answer; cat answer >> log",
        "mkfifo pipe; cat pipe >> log & clausal -q unsat --emit-cnf pipe > answer; wait; cat answer >> log",
    ];
    for line in lines {
        desk.write("log", "earlier\n").shell(line);
        assert_eq!(desk.read("log"), format!("earlier\n{UNSAT}s UNSATISFIABLE\n"), "{line}");
    }
}

/// The formula would keep the solver busy for ever.
#[test]
#[cfg(target_os = "linux")]
fn a_write_that_fails_ends_the_run() {
    let desk = desk();
    let full = ["hard /dev/full", "hard /dev/full --threads 2", "hard --emit-cnf /dev/full"];
    assert_refused(&desk, &full.map(|line| format!("clausal {line}")), "No space");
    let capped = ["hard proof", "hard proof --proof-format lrat", "hard --emit-cnf copy"];
    assert_refused(&desk, &capped.map(|line| format!("ulimit -f 8; clausal {line}")), "too large");
    let unwritable = ["hard missing/proof", "hard examples", "hard proof/"];
    assert_refused(&desk, &unwritable.map(|line| format!("clausal {line}")), "cannot write");

    let run = desk.shell(
        "ln -s /dev/full full.csv; clausal schedule examples/timetables/exams.toml -o full.csv",
    );
    assert!(run.code == 2 && run.err.contains("No space") && run.out.lines().count() > 5);
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_under_nohup_outlives_its_terminal() {
    // The missing header draws a warning, which shows that the run is under way.
    let line = "tail -n +2 hard > bare; nohup clausal -q bare --time-limit 1.5 2> err & \
                until [ -s err ]; do sleep 0.01; done; kill -HUP $!; wait";
    assert_eq!(desk().shell(line).out, "c time limit reached\ns UNKNOWN\n");
}

#[test]
fn a_name_that_promises_another_format_draws_a_warning() {
    let desk = desk();
    for (line, name, start) in [
        ("lang draw tb:a -o", "picture.PNG", "digraph"),
        ("unsat --engine dpll --dot", "tree.pdf", "digraph"),
        ("sat --emit-cnf", "copy.cnf.gz", "p cnf"),
        ("lang grade tb:a tb:a -o", "book.xlsx", "file,"),
    ] {
        let warning = desk.run(&format!("{line} {name}")).err;
        assert!(
            warning.starts_with(&format!("warning: {name}: this command writes no")),
            "{warning}"
        );
        assert!(desk.read(name).starts_with(start), "{line}");
        assert_eq!(desk.run(&format!("{line} plain.out")).err, "");
    }
}
