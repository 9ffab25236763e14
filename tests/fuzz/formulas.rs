//! The readers of clauses, logic, deductions, puzzles and journals. A deduction that passes is sound.

#![no_main]

mod support;

use clausal::cnf::dimacs;
use clausal::command::Context;
use clausal::command::check::Check;
use clausal::command::count::Count;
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
    _ = clausal::puzzles::Graph::read(source(), false);
    _ = clausal::puzzles::Sudoku::read(source());
    // With a deadline that has passed, these do little but read.
    let context = Context::new().limits(Limits::none().time(std::time::Duration::ZERO));
    _ = Count::default().run(source(), &context);
    _ = Check::default().run(&clausal::query::maxsat::Problem::new(), source(), &context);
    clausal::parallel::replay_journal(bytes);

    let logic = Logic::new();
    shown(logic.read(source()));
    let proof = shown(deduction::Proof::read(&logic, source()));
    if let Some(proof) = proof.filter(|proof| proof.first_flaw().is_none()) {
        let counterexample = logic.all(proof.premises()) & !proof.conclusion();
        assert!(!matches!(counterexample.model(&Limits::none().conflicts(1000)), Ok(Some(_))));
    }
});
