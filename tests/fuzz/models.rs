//! The readers of circuits and their evidence, programs, terms, machines with stores, Post systems, tree automata,
//! machine codes, TSPLIB and constraints on counts. Each input goes to all of them. The engines' own checks catch a
//! wrong answer about what is read.

#![no_main]

mod support;

use std::time::Duration;

use clausal::automata::post::PostSystem;
use clausal::automata::store::StoreMachine;
use clausal::automata::trees::TreeAutomaton;
use clausal::automata::{Language, Reading, Word};
use clausal::command::Context;
use clausal::command::lang::{Form, Lang};
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::programs::{self, Problem, Program};
use clausal::puzzles::Salesman;
use clausal::reach::{self, Circuit, Evidence};
use clausal::reduce::{Constraint, StoreSearch};
use clausal::terms::{Definitions, Strategy};
use support::shown;

const LOCK: &[u8] = include_bytes!("../../examples/circuits/lock.aag");
/// A binary file states its inputs by a number alone, and so a numeral does its nodes.
const MAX_SIZE: usize = 2000;

fn circuits(bytes: &[u8], limits: &Limits) {
    let lock = Circuit::read(Source::new("lock", LOCK)).unwrap().0;
    match shown(Evidence::read(Source::new("input", bytes), &lock)) {
        Some(Evidence::Invariant(invariant)) => assert_ne!(invariant.flaw(&lock, limits), Ok(None)),
        Some(Evidence::Witness(witness)) => _ = witness.flaw(&lock),
        _ => {}
    }
    let circuit = shown(Circuit::read(Source::new("input", bytes))).map(|read| read.0);
    if let Some(circuit) = circuit.filter(|own| own.input_count() < MAX_SIZE) {
        _ = circuit.verify(reach::Search::default(), limits);
        Circuit::read(Source::new("copy", &circuit.to_aiger(false)[..])).unwrap();
    }
}

fn programs(bytes: &[u8], limits: &Limits) {
    let Some((program, _)) = shown(Program::read(Source::new("input", bytes))) else { return };
    if program.has_one_run() {
        _ = program.run(&vec![2.into(); program.inputs().len()], 30, limits);
    }
    let mut search = programs::Search::default();
    search.bits = 4;
    shown(Problem::find(&program, "true", None)).map(|problem| problem.solve(search, limits));
}

fn terms(bytes: &[u8], limits: &Limits) {
    let term =
        shown(Definitions::default().read_term(Source::new("input", bytes))).map(|read| read.0);
    if let Some(term) = term.filter(|own| own.size() < MAX_SIZE as u64) {
        assert_eq!(Definitions::default().term(&format!("({term})")).unwrap().0, term);
        _ = (term.reduce(Strategy::Normal, 50, limits), term.to_combinators(limits));
    }
}

fn machines(bytes: &[u8], limits: &Limits) {
    let (source, word) = (|| Source::new("input", bytes), Word::from("ab"));
    if let Some((machine, _)) = shown(StoreMachine::read(source())) {
        _ = (
            machine.simulate(&word, 20, limits),
            StoreSearch::on_any(&machine, 2, None, 6).solve(limits),
        );
    }
    shown(PostSystem::read(source())).map(|(system, _)| system.accepts(&word, 5, limits));
    if let Some((automaton, _)) = shown(TreeAutomaton::read(source())) {
        _ = (automaton.minimize(limits), automaton.to_timbuk());
    }
    if let Some((language, _)) = shown(Language::read(source(), Reading::default())) {
        let form =
            [Form::Layered, Form::Tm, Form::OneWayTape, Form::Grammar, Form::Code][bytes.len() % 5];
        _ = Lang::new(&Context::new().limits(limits.clone())).convert(
            &language,
            form,
            Default::default(),
        );
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = || Limits::none().states(2000).time(Duration::from_millis(10));
    for read in [circuits, programs, terms, machines] {
        read(bytes, &limits());
    }
    shown(Salesman::read(Source::new("input", bytes)));
    if let Ok(text) = str::from_utf8(bytes) {
        shown(Constraint::parse(text)).map(|constraint| constraint.holds(&Word::from("aab")));
        let automaton = TreeAutomaton::read(Source::new(
            "trees",
            &b"tree v1\naccept: q\na -> q\nf q q -> q"[..],
        ));
        shown(automaton.unwrap().0.term(text));
    }
});
