//! Conversions of Turing machines: their language against simulation, and their form.

use clausal::automata::{Ending, Format, Language, Machine, Word};
use clausal::command::lang::{Describe, Description, Form, Lang};
use clausal::command::{Context, tm};
use clausal::limits::{Limits, Stop};
use fastrand::Rng;

use crate::grammars::{language, random_grammar};
use crate::support::{pick, words};
use crate::turing::random_machine;

/// It is read back from its text.
fn converted(own: &Language, form: Form) -> (Language, Description) {
    let lang = Lang::new(&Context::new());
    let result = language(lang.convert(own, form, Format::Text).unwrap().document.unwrap().text());
    let description = lang.info(&result, &Describe::default()).unwrap();
    (result, description)
}

fn accepts(own: &Language, word: &str, steps: u64) -> Option<bool> {
    own.accepts(&Word::from(word), steps, &Limits::none().states(20_000)).ok().flatten()
}

/// Of the rules for one state and symbols, only the first is kept.
fn deterministic(text: &str) -> String {
    let mut seen = std::collections::BTreeSet::new();
    text.lines().filter(|line| seen.insert(line.split("->").next())).collect::<Vec<_>>().join("\n")
}

/// The words on which it halts soon, with its answers.
fn answers(own: &Language, longest: usize) -> impl Iterator<Item = (String, bool)> {
    let halts = |word: &String| {
        own.machine().unwrap().simulate(&Word::from(&**word), 7, &Limits::none()).unwrap().ending()
    };
    let ends = words("ab", longest).into_iter().map(move |word| (halts(&word), word));
    ends.filter(|end| matches!(end.0, Ending::Accepted | Ending::Rejected))
        .map(|(end, word)| (word, end == Ending::Accepted))
}

#[test]
fn one_tape_and_a_folded_one_keep_the_language() {
    let (mut random, mut counts) = (Rng::with_seed(1), [0; 2]);
    for round in 0..60 {
        let mut text =
            random_machine(&mut random).replace("two-way", ["two-way", "one-way"][round % 4 / 3]);
        text = if round % 2 == 0 { deterministic(&text) } else { text };
        let own = language(&text);
        for (form, tapes) in [
            (Form::OneTape, &["two-way", "one-way", "bounded"][..]),
            (Form::OneWayTape, &["one-way", "bounded"]),
        ] {
            // To fold a tape of many tracks makes a very large machine.
            if form == Form::OneWayTape
                && matches!(converted(&own, Form::Same).1, Description::Machine(info) if info.tapes > 1)
            {
                continue;
            }
            let (result, Description::Machine(info)) = converted(&own, form) else { panic!() };
            assert!(
                info.tapes == 1
                    && tapes.contains(&info.tape)
                    && (round % 2 == 1 || info.deterministic)
            );
            for (word, is_accepted) in answers(&own, 2) {
                let answer = accepts(&result, &word, 400);
                assert!(
                    answer == Some(is_accepted)
                        || (answer.is_none() && round % 2 == 1 && !is_accepted),
                    "{word}\n{text}"
                );
                counts[usize::from(is_accepted)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn the_grammar_of_a_machine_derives_what_that_accepts() {
    let (mut random, mut counts) = (Rng::with_seed(2), [0; 2]);
    for _ in 0..70 {
        let text = deterministic(&random_machine(&mut random));
        let own = language(&text);
        let Description::Machine(info) = converted(&own, Form::Same).1 else { panic!() };
        if info.tapes > 1 {
            continue;
        }
        let (grammar, description) = converted(&own, Form::Grammar);
        assert!(
            info.tape != "bounded"
                || !matches!(description, Description::Rewriting(info) if info.chomsky.level == 0),
            "{text}"
        );
        for (word, is_accepted) in answers(&own, 2) {
            let answer = accepts(&grammar, &word, 40);
            assert!(
                answer == Some(is_accepted)
                    || (answer.is_none() && !is_accepted && info.tape != "bounded"),
                "{word}\n{text}"
            );
            counts[usize::from(is_accepted)] += usize::from(answer.is_some());
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn the_machine_of_a_grammar_accepts_what_that_derives() {
    let mut random = Rng::with_seed(3);
    for _ in 0..40 {
        let (text, trees) = random_grammar(&mut random);
        let (machine, description) = converted(&language(&text), Form::Tm);
        assert!(matches!(description, Description::Machine(info) if info.tape == "bounded"));
        words("ab", 4).iter().for_each(|word| {
            assert_eq!(
                accepts(&machine, word, 10_000),
                Some(trees.contains_key(word)),
                "{word}\n{text}"
            );
        });
    }
    for (rules, tape, members) in [
        ("S -> a b | a S B\nb B -> b b", "bounded", &["ab", "aabb"][..]),
        ("S -> a A B C b\nA B C -> b\nC b -> a", "two-way", &["abb"]),
        ("S -> a A b\nA -> ε | b b\na A -> b", "two-way", &["ab", "bb", "abbb"]),
    ] {
        let (machine, description) =
            converted(&language(&format!("grammar v1\n{rules}")), Form::Tm);
        assert!(matches!(description, Description::Machine(info) if info.tape == tape));
        let accepted: Vec<_> = words("ab", 4)
            .into_iter()
            .filter(|word| accepts(&machine, word, 55) == Some(true))
            .collect();
        assert_eq!(accepted, members, "{rules}");
    }
}

#[test]
fn a_code_reads_back_and_the_universal_machine_runs_it() -> Result<(), Stop> {
    let (mut random, mut lang, universal, mut counts) =
        (Rng::with_seed(4), Lang::new(&Context::new()), Machine::universal(), [0; 2]);
    lang.alphabet = "ab".parse().ok();
    assert!(universal.is_deterministic());
    for round in 0..60 {
        let text = deterministic(&random_machine(&mut random));
        let (own, limits) = (language(&text), &Limits::none());
        let code = own.machine().unwrap().to_code(limits)?;
        if code.len() > 1_000_000 {
            continue;
        }
        let decoded = lang.load(&format!("code:{code}")).unwrap();
        for (word, is_accepted) in answers(&own, 2 + round % 2) {
            assert_eq!(accepts(&decoded, &word, 1000), Some(is_accepted), "{word}\n{text}");
            if code.len() < 400 {
                let run = universal.simulate(
                    &own.machine().unwrap().code_with(&Word::from(&*word), limits)?,
                    100_000,
                    limits,
                )?;
                assert_eq!(
                    run.ending(),
                    if is_accepted { Ending::Accepted } else { Ending::Rejected },
                    "{word}\n{text}"
                );
                counts[usize::from(is_accepted)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
    for (code, message) in [
        ("0102", "only 0 and 1"),
        ("0101010", "five runs"),
        ("010101010000", "five runs"),
        ("0010101010", "halt"),
    ] {
        assert!(
            lang.load(&format!("code:{code}")).unwrap_err().to_string().contains(message),
            "{code}"
        );
    }
    Ok(())
}

#[test]
fn the_grammar_of_invalid_histories_lacks_just_the_halting_run() -> Result<(), Stop> {
    let (mut random, limits, mut halted) = (Rng::with_seed(5), &Limits::none(), 0);
    for _ in 0..40 {
        let text = deterministic(&random_machine(&mut random));
        let (machine, word) = (
            language(&text).machine().unwrap().clone(),
            Word::from(&*words("ab", 2)[random.usize(..7)]),
        );
        let Some(grammar) = machine.invalid_histories(&word, limits)?.map(Language::from) else {
            continue;
        };
        let run = machine.simulate(&word, 4, limits)?;
        let (history, halts) = (
            run.history(limits)?.unwrap().to_string(),
            matches!(run.ending(), Ending::Accepted | Ending::Rejected),
        );
        assert_eq!(accepts(&grammar, &history, 0), Some(!halts), "{history}\n{text}");
        halted += usize::from(halts && run.steps() > 1);
        for _ in 0..if halts { 12 } else { 0 } {
            let (mut changed, place) = (history.clone(), random.usize(..history.len()));
            let end = place + random.usize(..2);
            changed.replace_range(
                place..end,
                &pick(&mut random, "ab_#012").to_string()[..random.usize(..2)],
            );
            let is_known = changed
                .chars()
                .all(|c| grammar.alphabet().contains(&Word::from(&*c.to_string())[0]));
            assert_eq!(
                accepts(&grammar, &changed, 0),
                Some(changed != history && is_known),
                "{changed}\n{text}"
            );
        }
    }
    assert!(halted >= 3, "{halted}");
    Ok(())
}

#[test]
fn some_input_exceeds_the_steps_exactly_if_a_short_one_does() {
    let (mut random, mut found) = (Rng::with_seed(6), 0);
    for _ in 0..60 {
        let (own, most) =
            (language(&deterministic(&random_machine(&mut random))), random.usize(..4));
        let goes_on = |word: &String| {
            let run = own
                .machine()
                .unwrap()
                .simulate(&Word::from(&**word), most as u64, &Limits::none())
                .unwrap();
            matches!(run.ending(), Ending::Running | Ending::Looping)
        };
        let mut request = tm::Find::of(&own, 0).unwrap();
        request.aim_to_exceed(most);
        let witness = request.ask(&Context::new()).unwrap().witness;
        assert_eq!(
            witness.as_ref().map(|word| word.len()),
            words("ab", 6).into_iter().find(goes_on).map(|word| word.len())
        );
        found += usize::from(witness.is_some());
    }
    assert!((10..55).contains(&found), "{found}");
}
