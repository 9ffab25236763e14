//! The steps that `--trace` shows a learner.

use crate::support::Desk;

#[test]
fn constructions_and_parsers_show_their_tables() {
    let desk = Desk::new();
    desk.write("ends.fa", "nfa\nstart: p\naccept: r\np a b -> p\np a -> q\nq ε -> r")
        .write("anbn.cfg", "S -> aSb | ε");
    desk.write("twins.fa", "    a b\n→ p q r\n* q q p\n* r r p");
    insta::assert_snapshot!(desk.transcript(&[
        "lang convert 'tb:a + b*' --to nfa --trace",
        "lang convert ends.fa --to dfa --trace",
        "lang convert twins.fa --to min-dfa --trace",
        "lang convert twins.fa --to textbook --trace",
        "lang convert anbn.cfg --to chomsky --trace",
        "lang accepts ends.fa aba --trace -q",
        "lang accepts anbn.cfg aabb --trace -q",
        "lang accepts anbn.cfg aab --parser ll1 -q",
        "lang accepts ends.fa a --trace --json",
        "lang convert ends.fa --to trim --trace",
    ]));
    desk.write("traced.fa", desk.run("lang convert ends.fa --to min-dfa --trace").out);
    assert_eq!(desk.run("lang equiv traced.fa ends.fa").code, 0);
}

#[test]
fn textbook_methods_speak_of_a_formula_in_its_own_names() {
    insta::assert_snapshot!(Desk::new().transcript(&[
        "logic sat '(rain ^ sun) & (rain <-> sun)' --trace",
        "logic entails 'rain -> wet, wet -> slip, rain |- slip' --trace --engine horn",
        "logic valid '(p -> q) & !q -> !p' --trace --engine resolution",
        "logic sat 'p | q' --trace --engine horn",
        "logic count p --trace",
    ]));
}
