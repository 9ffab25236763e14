//! Automata and machines that a program builds, reads, writes and draws.

use clausal::Verdict;
use clausal::automata::{
    Acceptance, Format, Language, MachineBuilder, Nfa, PushdownBuilder, Reading, Regex, Shift,
    Tape, Word,
};
use clausal::input::Source;
use clausal::limits::Limits;
use clausal::reduce::{Question, Search};

use crate::support::words;

fn has(language: &Language, word: &str) -> bool {
    language.accepts(&Word::from(word), 1000, &Limits::none()).unwrap().unwrap()
}

/// It has just the words that it should, also after a round trip through each format.
fn assert_defines(
    language: &Language,
    alphabet: &str,
    formats: &[Format],
    is_in: fn(&str) -> bool,
) {
    let reread = |&format: &Format| {
        let text = language.write(format).unwrap();
        Language::read(Source::new("written", text.as_bytes()), Reading::default()).unwrap().0
    };
    for language in formats.iter().map(reread).chain([language.clone()]) {
        for word in words(alphabet, 6) {
            assert_eq!(has(&language, &word), is_in(&word), "{word}");
        }
    }
    assert!(language.diagram().unwrap().to_svg().contains("<svg"));
}

#[test]
fn an_automaton_can_be_copied_by_its_states_and_edges() {
    let nfa = Regex::textbook("(a + b)*abb").unwrap().to_nfa(&Limits::none()).unwrap();
    let mut copy = Nfa::new();
    for state in 0..nfa.state_count() {
        copy.add_state(nfa.starts().any(|start| start == state), nfa.is_accepting(state));
    }
    for (from, label, to) in nfa.edges() {
        match label {
            Some(class) => {
                class.symbols().for_each(|symbol| copy.add_edge(from, Some(&symbol), to));
            }
            None => copy.add_edge(from, None, to),
        }
    }
    assert_eq!((copy.alphabet(), &*copy.state_name(1)), ("ab".parse().unwrap(), "q1"));
    let formats = [Format::Text, Format::Json, Format::Jflap];
    assert_defines(&copy.into(), "ab", &formats, |word| word.ends_with("abb"));
}

#[test]
fn a_pushdown_automaton_is_built_in_code() {
    let builder = PushdownBuilder::new("up", Acceptance::FinalState)
        .stack(&["Z"])
        .accepting(&["done"])
        .rule("up", Some("a"), &[], "up", &["A"])
        .rule("up", None, &[], "down", &[])
        .rule("down", Some("b"), &["A"], "down", &[])
        .rule("down", None, &["Z"], "done", &[]);
    let is_balanced = |word: &str| word == "a".repeat(word.len() / 2) + &"b".repeat(word.len() / 2);
    let language = Language::from(builder.build().unwrap());
    assert_defines(&language, "ab", &[Format::Text, Format::Json], is_balanced);
    assert!(language.write(Format::Mata).is_err());
    assert!(builder.rule("up", Some(""), &[], "up", &[]).build().is_err());
}

#[test]
fn a_turing_machine_is_built_in_code_and_no_symbol_is_a_wildcard() {
    let builder = MachineBuilder::new("even")
        .tape(Tape::OneWay)
        .blank("#")
        .accepting(&["yes"])
        .rule("even", "odd", &[("*", "*", Shift::Right)])
        .rule("odd", "even", &[("*", "*", Shift::Right)])
        .rule("even", "yes", &[("#", "#", Shift::Stay)]);
    let is_even = |word: &str| !word.contains('a') && word.len().is_multiple_of(2);
    assert_defines(&builder.build().unwrap().into(), "a*", &[Format::Text, Format::Json], is_even);
    let two_tapes = builder.rule("odd", "odd", &[("a", "a", Shift::Left); 2]);
    assert!(two_tapes.build().unwrap_err().message().contains("expected `STATE READ ->"));
}

#[test]
fn a_search_that_ends_at_its_bound_is_no_yes() {
    let grammar = |text: &str| {
        Language::read(Source::new("grammar", text.as_bytes()), Reading::default()).unwrap().0
    };
    let [nested, same, other] =
        ["S -> a S b | a b", "S -> a T\nT -> S b | b", "S -> a S b | b"].map(grammar);
    let answer = |pair: [&Language; 2]| {
        let decision =
            Question::Equivalent.decide_languages(&pair, Search::default(), &Limits::none());
        decision.unwrap().answer()
    };
    let regex = Language::from(Regex::textbook("a*").unwrap());
    assert_eq!(answer([&nested, &same]), Verdict::Unknown);
    assert_eq!(answer([&nested, &other]), Verdict::No);
    assert_eq!(answer([&regex, &regex]), Verdict::Yes);
}
