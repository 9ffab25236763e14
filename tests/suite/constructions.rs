//! Neighbourhoods, parts, rotations, subwords, images, quotients and complements, each against its definition.

use std::fmt::Write;

use clausal::Verdict;
use clausal::automata::{Format, Language, Symbol, Word};
use clausal::command::Context;
use clausal::command::lang::{Describe, Description, Form, Lang, Operation};
use clausal::limits::Limits;
use clausal::reduce::Question;
use fastrand::Rng;

use crate::grammars::{language, random_grammar};
use crate::regular::Plain;
use crate::support::{pick, words};

fn lang() -> Lang {
    let mut lang = Lang::new(&Context::new());
    lang.alphabet = "ab".parse().ok();
    lang
}

fn has(language: &Language, word: &str) -> bool {
    language.accepts(&Word::from(word), 0, &Limits::none()).unwrap().unwrap()
}

fn meets(own: &Language, pattern: &str) -> bool {
    let lang = lang();
    let other = lang.load(&format!("re:{pattern}")).unwrap();
    lang.decide(Question::Empty, &[own, &other]).unwrap().answer == Verdict::No
}

/// Whether the result of an operation on the language should have the word.
fn definition(operation: &Operation, own: &Language, word: &str) -> bool {
    let members = || words("ab", word.len()).into_iter().filter(|other| has(own, other));
    let pattern = |member: String, of_a: &str| {
        regex::Regex::new(&format!("^{}$", member.replace('a', of_a))).unwrap()
    };
    match operation {
        Operation::Hamming(most) => members().any(|other| {
            other.len() == word.len()
                && other.chars().zip(word.chars()).filter(|(a, b)| a != b).count() <= *most
        }),
        Operation::Cycle => {
            (0..=word.len()).any(|cut| has(own, &format!("{}{}", &word[cut..], &word[..cut])))
        }
        Operation::Subwords => meets(own, &word.replace("", ".*")),
        Operation::Superwords => {
            members().any(|other| pattern(other.replace("", ".*"), "a").is_match(word))
        }
        Operation::Part { index, count } => meets(
            own,
            &format!(
                ".{{{}}}{word}.{{{}}}",
                (index - 1) * word.len(),
                (count - index) * word.len()
            ),
        ),
        Operation::LeftQuotient => meets(own, &format!("(ab)*b{word}")),
        Operation::RightQuotient => meets(own, &format!("{word}(ab)*b")),
        Operation::Image(_) => members().any(|other| other.replace('a', "ba") == word),
        Operation::Preimage(_) => has(own, &word.replace('b', "").replace('a', "ab")),
        Operation::Substitute(_) => members().any(|other| pattern(other, "(b|a+)").is_match(word)),
        _ => unreachable!(),
    }
}

#[test]
fn each_operation_has_the_words_that_its_definition_says() {
    let (mut random, lang, [a, b]) = (Rng::with_seed(1), lang(), ['a', 'b'].map(Symbol::Char));
    let divisor = lang.load("re:(ab)*b").unwrap();
    let operations = [
        Operation::Hamming(1),
        Operation::Hamming(2),
        Operation::Cycle,
        Operation::Subwords,
        Operation::Superwords,
        Operation::LeftQuotient,
        Operation::RightQuotient,
        Operation::Image(vec![(a.clone(), "ba".into())]),
        Operation::Preimage(vec![(a.clone(), "ab".into()), (b, "".into())]),
        Operation::Substitute(vec![(a, lang.load("re:b|a+").unwrap())]),
        Operation::Part { index: 1, count: 2 },
        Operation::Part { index: 2, count: 3 },
    ];
    for round in 0..50 {
        let is_regular = round % 3 == 0;
        let own = if is_regular {
            Plain::random(&mut random, 4).nfa().into()
        } else {
            language(&random_grammar(&mut random).0)
        };
        for operation in
            operations.iter().filter(|own| is_regular || !matches!(own, Operation::Part { .. }))
        {
            let is_quotient =
                matches!(operation, Operation::LeftQuotient | Operation::RightQuotient);
            let operands = &[&own, &divisor][..=usize::from(is_quotient)];
            let result = lang.operate(operation, operands, Form::Trim, Format::Text).unwrap();
            let result = language(result.document.unwrap().text());
            assert!(!is_regular || result.has_regular_form());
            for word in words("ab", 4) {
                assert_eq!(
                    has(&result, &word),
                    definition(operation, &own, &word),
                    "{round} {operation:?} {word}"
                );
            }
        }
    }
}

/// It may be stuck, and may have empty moves that never end.
fn random_deterministic_pushdown(random: &mut Rng) -> String {
    let mut text =
        format!("pda v1\nalphabet: a b\nstart: 0\nstack: Z\naccept: {}\n", random.u8(..3));
    text += *random.choice(&["", "", "accept-by: empty-stack\n", "end-mark: ⊣\n"]).unwrap();
    let symbols: &[_] = if text.contains('⊣') { &["a", "b", "⊣"] } else { &["a", "b"] };
    for (state, top) in (0..3).flat_map(|state| ["Z", "A"].map(|top| (state, top))) {
        for read in if random.u8(..4) == 0 { &["ε"] } else { symbols } {
            let pushed =
                [String::from("ε"), top.to_owned(), format!("{} {top}", pick(random, "AZ"))];
            if random.u8(..8) > 0 {
                _ = writeln!(
                    text,
                    "{state} {read} {top} -> {} {}",
                    random.u8(..3),
                    pushed[random.usize(..3)]
                );
            }
        }
    }
    text
}

#[test]
fn the_complement_of_a_deterministic_pushdown_automaton_is_one() {
    let (mut random, lang, mut accepted) = (Rng::with_seed(2), lang(), 0);
    for _ in 0..80 {
        let text = random_deterministic_pushdown(&mut random);
        let own = language(&text);
        let complement =
            lang.operate(&Operation::Complement, &[&own], Form::Same, Format::Text).unwrap();
        let complement = language(complement.document.unwrap().text());
        assert!(
            matches!(lang.info(&complement, &Describe::default()), Ok(Description::Pushdown(info)) if info.deterministic)
        );
        let [own_rules, other_rules] = [&own, &complement]
            .map(|each| each.to_grammar(&Limits::none()).unwrap().unwrap().into());
        let missing: Vec<_> =
            words("ab", 4).into_iter().filter(|word| !has(&own_rules, word)).collect();
        words("ab", 4).iter().for_each(|word| {
            assert_eq!(has(&other_rules, word), missing.contains(word), "{word}\n{text}");
        });
        let universal = lang.decide(Question::Universal, &[&own]).unwrap();
        assert_ne!(universal.answer, Verdict::Unknown);
        assert_eq!(
            universal.witness.map(|word| word.len()).filter(|&length| length <= 4),
            missing.first().map(String::len)
        );
        accepted += 31 - missing.len();
    }
    assert!(accepted > 200, "{accepted}");
}

#[test]
#[expect(clippy::many_single_char_names, reason = "the names of the pumping lemma")]
fn a_split_of_a_long_word_pumps() {
    let (lang, own, mut describe) = (lang(), language("S -> a S b S | b"), Describe::default());
    describe.pump = Some("aaabbbbbbb".into());
    let Ok(Description::Grammar(info)) = lang.info(&own, &describe) else { panic!() };
    let [u, v, x, y, z] = info.extent.pump.unwrap().map(|part| part.to_string());
    assert!(v.len() + y.len() > 0 && [&*u, &v, &x, &y, &z].concat() == "aaabbbbbbb");
    (0..4).for_each(|times| {
        assert!(has(&own, &format!("{u}{}{x}{}{z}", v.repeat(times), y.repeat(times))));
    });
}
