//! Files of JFLAP behave as they do in JFLAP 7, and what we export opens there and in Mata.

use crate::support::Desk;
use crate::textbook::reads_as;

fn file(kind: &str, body: &str) -> String {
    format!("<structure><type>{kind}</type><automaton>{body}</automaton></structure>")
}

/// From an initial state to a final one.
fn one_move(kind: &str, label: &str) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    file(kind, &format!("{states}<transition><from>0</from><to>1</to>{label}</transition>"))
}

#[test]
fn labels_mean_what_they_do_in_jflap_and_a_surprise_draws_a_warning() {
    let label = |text: &str| one_move("fa", &format!("<read>{text}</read>"));
    reads_as(&[
        (&label("[0-9]"), "re:[0-9]", ""),
        (&label("x[0-9] "), "re:[0-9]", "one character from"),
        (&label("[a-cA-C]"), "re:[a-c]", "one character from"),
        (&label("["), r"re:\[", "cannot run"),
        (&label("a "), "re:a ", "a space"),
        (&label("λ"), "re:λ", "an empty field"),
        (&label("a+b"), r"re:a\+b", "no regex"),
        (&one_move("pda", "<read>a,b</read><pop/><push/>"), "re:a,b", "in a row"),
        (&file("re", "<expression>a|b</expression>"), r"re:a\|b", "union is"),
        (
            &file("grammar", "<production><left>S</left><right>a|b</right></production>"),
            r"re:a\|b",
            "a terminal",
        ),
    ]);
}

#[test]
fn a_bracket_is_exported_as_a_range() {
    let run = Desk::new().run(r"lang convert 'tb:\[a' --to jff");
    assert!(run.out.contains("<read>[[-[]</read>") && run.err.contains("opens a range"));
    reads_as(&[(&run.out, r"re:\[a", "")]);
}

#[test]
fn a_block_may_have_its_body_anywhere_but_not_inside_itself() {
    let step = |read, write| {
        format!(
            "<transition><from>0</from><to>1</to><read>{read}</read><write>{write}</write><move>S</move></transition>"
        )
    };
    let block = |tag| format!(r#"<block id="0"><tag>{tag}</tag><initial/></block>"#);
    let machine = |innermost| {
        let outer =
            format!(r#"{}<state id="1"><final/></state>{}"#, block("Outer"), step("b", "b"));
        let inner = format!(r#"<state id="0"><initial/></state><state id="1"/>{}"#, step("a", "b"));
        file("turing", &format!("{outer}<Outer>{}</Outer><Inner>{inner}</Inner>", block(innermost)))
    };
    let desk = Desk::new();
    for (tag, code, message) in
        [("Inner", 0, ""), ("Gone", 1, "lacks the block"), ("Outer", 2, "inside itself")]
    {
        let run = desk.pipe("lang accepts - a", machine(tag));
        assert!(run.code == code && run.err.contains(message), "{tag}: {}", run.err);
    }
}

#[test]
fn a_turing_machine_accepts_only_in_a_final_state() {
    let desk = Desk::new();
    desk.write(
        "none.jff",
        one_move("turing", "<read>a</read><write>a</write><move>R</move>").replace("<final/>", ""),
    );
    let run = desk.run("lang accepts none.jff a");
    assert!(run.code == 1 && run.err.contains("no state is final"));
    assert_eq!(desk.run("lang accepts none.jff a --accept-by halting").code, 0);
    assert_eq!(desk.run("tm run none.jff a").code, 0);

    desk.write("halts.tm", "tm\nalphabet: a b\nstart: p\np a -> p a R\np b -> p b S");
    reads_as(&[(&desk.run("lang convert halts.tm --to jff").out, "tb:a*", "")]);
}

#[test]
fn mata_gets_states_that_start_with_q_and_no_empty_move_and_its_formulas_are_no_names() {
    let desk = Desk::new();
    let written = desk
        .pipe("lang convert - --to mata", "nfa\nstart: wait\naccept: r\nwait ε -> p\np a -> r")
        .out;
    assert_eq!(written, "@NFA-explicit\n%Alphabet-enum a\n%Initial q0\n%Final q1\nq0 a q1\n");
    reads_as(&[("@NFA-explicit\n%Initial q0\n%Final q0|q1 | q2\nq0 a q1\nq1 a q2", "re:a?a?", "")]);
    assert_eq!(desk.pipe("lang info -", "@NFA-explicit\n%Initial q0\n%Final q0&q1").code, 2);
}
