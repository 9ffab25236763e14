//! Gives each input to every reader. Each must return, and its error must print.

#![no_main]

use clausal::automata::{Language, Reading, Regex, Sample};
use clausal::cnf::dimacs;
use clausal::input::{Diagnostic, Source};
use clausal::limits::Limits;
use clausal::logic::{Logic, deduction, first_order};
use clausal::query::maxsat::{opb, wcnf};
use clausal::reduce::Certificate;
use clausal::schedule::Problem;

const SCHOOL: &str = include_str!("../stored/school-v1.toml");

fn show<T>(result: Result<T, Diagnostic>) {
    if let Err(error) = result {
        assert!(!format!("{error:#}").is_empty());
    }
}

thread_local! {
    static PROBLEM: Problem = Problem::read(Source::new("school", SCHOOL.as_bytes())).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = || Source::new("input", bytes);
    show(dimacs::read(source()));
    show(wcnf::read(source()));
    show(opb::read(source()));
    show(Logic::new().read(source()));
    show(deduction::Proof::read(&Logic::new(), source()).map(|proof| proof.first_flaw()));
    show(first_order::Sentence::read(source(), &[]));
    let limits = Limits::none().states(200).ticks(100_000);
    show(Language::read(source(), Reading::default()).map(|(language, _)| {
        _ = language.accepts(&["a".into(), "0".into()], 100, &limits);
    }));
    if let Ok(text) = str::from_utf8(bytes) {
        for regex in [Regex::textbook(text), Regex::everyday(text, false), Regex::everyday(text, true)] {
            show(regex.map(|regex| regex.to_nfa(&limits)));
        }
    }
    show(Sample::read(source()));
    show(Certificate::read(source()));
    show(Problem::read(source()));
    PROBLEM.with(|problem| show(problem.check(source())));
    clausal::cli::read_other_formats(bytes);
});
