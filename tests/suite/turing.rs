//! Random Turing machines: the reduction against simulation, and the simulator against a plain one.

use std::collections::BTreeMap;
use std::fmt::Write;

use clausal::automata::{Ending, Grammar, Regex, Word};
use clausal::limits::{Limits, Stop};
use clausal::reduce::{RunSearch, Target};
use clausal::sat::{Answer, Solver};
use fastrand::Rng;

use crate::grammars::language;
use crate::support::{Desk, pick, words};

const STEPS: usize = 9;

pub fn random_machine(random: &mut Rng) -> String {
    let (tape, tapes) = random
        .choice([
            ("two-way", 1),
            ("one-way", 1),
            ("one-way\nleft-end: <", 1),
            ("bounded", 1),
            ("two-way", 2),
        ])
        .unwrap();
    let mut text = format!(
        "tm\nalphabet: a b\ntape: {tape}\nstart: 0\naccept: 3\naccept-by: {}\n",
        random.choice(["state", "state", "halting"]).unwrap()
    );
    let marks = if tape == "bounded" { "<>" } else { &"<"[..usize::from(tape.contains('<'))] };
    for _ in 0..random.usize(6..18) * tapes {
        let reads: Vec<_> = (0..tapes)
            .map(|_| random.choice("ab_".chars().chain(marks.chars()).collect::<Vec<_>>()).unwrap())
            .collect();
        let writes: String = reads
            .iter()
            .map(|&read| if marks.contains(read) { read } else { pick(random, "ab_") })
            .collect();
        let shifts: String = (0..tapes).map(|_| pick(random, "LRRS")).collect();
        let [reads, rest] =
            [reads.iter().collect(), writes + &shifts].map(|part: String| part.replace("", " "));
        _ = writeln!(text, "{} {reads} -> {} {rest}", random.u8(..3), random.u8(..7) / 2);
    }
    text
}

fn is_satisfiable(search: &RunSearch<'_>) -> bool {
    let mut solver = Solver::new();
    solver.add_cnf(&search.to_cnf(&Limits::none()).unwrap());
    solver.solve() == Answer::Sat
}

#[test]
fn the_solver_finds_the_runs_and_inputs_that_simulation_does() -> Result<(), Stop> {
    let (mut random, limits, all) = (Rng::with_seed(1), &Limits::none(), words("ab", 3));
    let only = Grammar::of_automaton(&Regex::textbook("b(a + b)*").unwrap().to_nfa(limits)?);
    let mut accepted = 0;
    for _ in 0..200 {
        let text = random_machine(&mut random);
        let machine = language(&text).machine().unwrap().clone();
        let mut inputs = Vec::new();
        for word in all.iter().map(|word| Word::from(&**word)) {
            let (run, search) = (
                machine.simulate(&word, STEPS as u64, limits)?,
                RunSearch::on_word(&machine, &word, STEPS),
            );
            let steps = (run.ending() == Ending::Accepted).then(|| run.steps());
            assert_eq!(search.solve(limits)?.map(|run| run.steps()), steps, "{word}\n{text}");
            inputs
                .extend(steps.map(|_| (word.to_string(), run.tapes().swap_remove(0).to_string())));
        }
        accepted += inputs.len();
        for from in [None, Some(&only)] {
            let (search, first) = (
                RunSearch::on_any(&machine, 3, from, STEPS),
                inputs.iter().find(|input| from.is_none() || input.0.starts_with('b')),
            );
            assert_eq!(
                search.solve(limits)?.map(|run| run.input().len()),
                first.map(|input| input.0.len()),
                "{text}"
            );
            assert_eq!(is_satisfiable(&search), first.is_some(), "{text}");
        }
        if let Some((input, output)) = inputs.last() {
            let output = Word::from(output.trim_matches(['<', '>', '_']));
            for target in [Target::Output(output)]
                .into_iter()
                .chain(text.contains("state").then(|| Target::State("3".to_owned())))
            {
                let found =
                    RunSearch::on_any(&machine, 3, None, STEPS).target(target).solve(limits)?;
                assert!(found.unwrap().input().len() <= input.len(), "{text}");
            }
        }
    }
    assert!(accepted > 500);
    Ok(())
}

#[test]
fn the_simulator_agrees_with_a_plain_one_and_calls_only_loops_loops() {
    let (mut random, mut loops) = (Rng::with_seed(2), 0);
    for _ in 0..400 {
        let table: Vec<_> =
            (0..6).map(|_| (random.u8(..2), random.bool(), random.u8(..13) / 4)).collect();
        let entry = |&(write, goes_right, next): &(u8, bool, u8)| {
            format!(
                "{write}{}{}",
                if goes_right { 'R' } else { 'L' },
                char::from(b"ABCZ"[usize::from(next)])
            )
        };
        let text = table
            .chunks(2)
            .map(|state| state.iter().map(entry).collect::<String>())
            .collect::<Vec<_>>()
            .join("_");
        let (mut tape, mut head, mut state, mut steps) = (BTreeMap::new(), 0, 0, 0);
        while state < 3 && steps < 300 {
            let (write, goes_right, next) =
                table[usize::from(2 * state + tape.get(&head).unwrap_or(&0))];
            tape.insert(head, write);
            (head, state, steps) = (head + if goes_right { 1 } else { -1 }, next, steps + 1);
        }
        let run = language(&text).machine().unwrap().simulate(&[], 300, &Limits::none()).unwrap();
        assert_eq!(run.ending() == Ending::Accepted, state == 3, "{text}");
        if run.ending() == Ending::Looping {
            let (_, goes_right, next) = table[usize::from(2 * state)];
            let is_behind = |cell: i32| if goes_right { cell < head } else { cell > head };
            let walks_off =
                next == state && tape.iter().all(|(&cell, &mark)| mark == 0 || is_behind(cell));
            assert!(tape.len() < 40 || walks_off, "{text}");
            loops += 1;
        } else {
            let written: String = tape.values().map(u8::to_string).collect();
            assert_eq!(
                (run.steps(), run.tapes()[0].to_string()),
                (steps, written.trim_matches('0').to_owned()),
                "{text}"
            );
        }
    }
    assert!(loops > 10);
}

#[test]
fn machines_read_back_from_each_format() {
    let desk = Desk::new();
    for (name, formats) in [
        ("increment", "text json"),
        ("squares", "text json"),
        ("powers-of-two", "text json"),
        ("beaver", "text json jff"),
    ] {
        let listing = |file: &str| {
            desk.run(&format!("lang words {file} --bound 4 --limit 3 --alphabet ab --json")).out
        };
        let original = format!("examples/machines/{name}.tm");
        for format in formats.split(' ') {
            assert_eq!(
                desk.run(&format!("lang convert {original} -o copy --format {format}")).code,
                0
            );
            assert_eq!(listing("copy"), listing(&original), "{name} as {format}");
            assert_eq!(
                desk.run("tm run copy --steps 50 --quiet").out,
                desk.run(&format!("tm run {original} --steps 50 --quiet")).out
            );
        }
    }
}

#[test]
fn a_no_comes_with_clauses_and_a_proof_that_checks() {
    let desk = Desk::new();
    for command in [
        "run examples/machines/squares.tm abba --steps 20",
        "find examples/machines/palindromes.tm --from 're:a+b+' --bound 5 --steps 30",
    ] {
        assert_eq!(desk.run(&format!("tm {command} --emit-cnf out.cnf --proof out.drat")).code, 1);
        assert_eq!(desk.run("check out.cnf out.drat").code, 0);
    }
}

#[test]
fn jflap_variables_carry_a_symbol_to_a_later_transition() {
    let transition = |from: u8, read: &str, write: &str| {
        format!(
            "<transition><from>{from}</from><to>{}</to><read>{read}</read><write>{write}</write><move>R</move></transition>",
            from + 1
        )
    };
    let states = "<state id='0'><initial/></state><state id='1'/><state id='2'><final/></state>";
    let xml = format!(
        "<structure><type>turing</type>{states}{}{}</structure>",
        transition(0, "a,b}w", "x"),
        transition(1, "~", "w")
    );
    let reply = Desk::new().write("copy.jff", xml).run("tm run copy.jff bq --json").json();
    assert_eq!(reply["tapes"], serde_json::json!([["x", "b"]]));
}

#[test]
fn answers_and_errors() {
    let desk = Desk::new();
    desk.write("loop", "tm\nstart: a\na _ -> b # R\nb _ -> a _ L  # and back\na # -> b # R")
        .write("short", "tm\nstart: a\na 0 -> a R")
        .write("beaver", "1RB1LB_1LA");
    let lines = [
        "run M/increment.tm 1011 --trace",
        "run M/increment.tm 1011 --steps 5",
        "run M/increment.tm 12",
        "run M/squares.tm abab --json",
        "run M/squares.tm abba --engine explicit",
        "run M/powers-of-two.tm aaa",
        "run M/beaver.tm --engine sat",
        "run loop",
        "find M/increment.tm --leaves 1100",
        "find M/squares.tm --from 're:ab.*' --json",
        "find M/powers-of-two.tm --from 're:a{5,}' --steps 100",
        "find M/powers-of-two.tm --reaches odd",
        "find M/powers-of-two.tm --reaches none --engine explicit",
        "find M/palindromes.tm --from 're:a+b+' --bound 6 --steps 40",
        "run short",
        "run beaver",
        "run re:a",
    ];
    let lines = lines.map(|line| format!("tm {}", line.replace("M/", "examples/machines/")));
    insta::assert_snapshot!(desk.transcript(&lines.each_ref().map(String::as_str)));
}

#[test]
fn a_word_on_which_the_machine_runs_on_does_not_end_the_list() {
    let machine = "tm\nalphabet: a\nstart: p\naccept: y\np a -> y a S\np _ -> r x R\nr x -> r x R\nr _ -> l x L\nl x -> l x L\nl _ -> r x R";
    let run = Desk::new().pipe("lang words - --bound 1 --steps 50", machine);
    assert!(
        run.code == 0 && run.out == "\"a\"\n...\n" && run.err.contains("\"\" is undecided"),
        "{}",
        run.out
    );
}
