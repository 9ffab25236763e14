//! The readers of clauses, logic, deductions, puzzles and journals. A deduction that passes is sound.

#![no_main]

mod support;

use clausal::cnf::dimacs;
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::logic::{Logic, deduction, first_order};
use clausal::query::maxsat::{opb, wcnf};
use support::shown;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = || Source::new("input", bytes);
    shown(dimacs::read(source()));
    shown(wcnf::read(source()));
    shown(opb::read(source()));
    shown(first_order::Sentence::read(source(), &[]));
    clausal::cli::read_other_formats(bytes);

    let logic = Logic::new();
    shown(logic.read(source()));
    let proof = shown(deduction::Proof::read(&logic, source()));
    if let Some(proof) = proof.filter(|proof| proof.first_flaw().is_none()) {
        let counterexample = logic.all(proof.premises()) & !proof.conclusion();
        assert!(!matches!(counterexample.model(&Limits::none().conflicts(1000)), Ok(Some(_))));
    }
});
