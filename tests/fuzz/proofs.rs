//! No proof, in any notation, may refute a formula that has a model.

#![no_main]

use clausal::cnf::{Cnf, Lit};
use clausal::input::Source;
use clausal::proof::{Checker, Evidence};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Every clause over three variables but one, so that nearly any false step would refute it.
    let clause = |signs: i32| {
        [1, 2, 3].map(|var| Lit::from_dimacs(if signs >> (var - 1) & 1 == 1 { -var } else { var }))
    };
    let cnf: Cnf = (1..8).map(clause).collect();
    let source = || Source::new("proof", bytes);
    for evidence in [Evidence::Drat, Evidence::Lrat] {
        assert!(
            !Checker::new(&cnf)
                .expecting(evidence)
                .check(source())
                .is_ok_and(|report| report.flaw.is_none())
        );
    }
    _ = Checker::new(&cnf).check(source());
});
