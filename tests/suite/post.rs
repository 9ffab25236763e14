//! Post systems: the search against trying every value of the variables, and the reader.

use std::collections::BTreeSet;

use clausal::automata::Word;
use clausal::automata::post::PostSystem;
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use fastrand::Rng;

use crate::support::{pick, root, words};

fn system(text: &str) -> PostSystem {
    PostSystem::read(Source::new("test", text.as_bytes())).unwrap().0
}

/// What the rules make of a string, with each pair of its substrings for `X` and `Y`.
fn successors(string: &str, rules: &[[String; 2]]) -> BTreeSet<String> {
    let stretches = (0..=string.len()).flat_map(|end| (0..=end).map(move |start| start..end));
    let parts: BTreeSet<_> = stretches.map(|stretch| &string[stretch]).collect();
    let mut all = BTreeSet::new();
    for (x, y) in parts.iter().flat_map(|x| parts.iter().map(move |y| (x, y))) {
        let fill = |side: &str| side.replace('X', x).replace('Y', y);
        all.extend(rules.iter().filter(|rule| fill(&rule[0]) == string).map(|rule| fill(&rule[1])));
    }
    all
}

#[test]
fn the_search_derives_what_substitution_does() -> Result<(), Stop> {
    const LONGEST: usize = 4;
    const STEPS: u64 = 2;
    let (mut random, limits, mut counts) = (Rng::with_seed(1), &Limits::none(), [0; 2]);
    for _ in 0..150 {
        let mut rule = || {
            let left: String =
                (0..random.usize(1..4)).map(|_| pick(&mut random, "abcXXXY")).collect();
            let (pieces, is_kept) = (format!("abc{left}"), random.u8(..4) > 0);
            let mut right: Vec<_> = left.chars().filter(|_| is_kept).collect();
            right.extend((0..random.usize(..2)).map(|_| pick(&mut random, &pieces)));
            random.shuffle(&mut right);
            [left, right.into_iter().collect()]
        };
        let rules = [rule(), rule(), rule()];
        let lines = rules.each_ref().map(|[left, right]| format!("{left} -> {right} ε")).join("\n");
        let text = format!("post v1\nalphabet: a b\nvariables: X Y\nstart: a | c b\n{lines}");
        let system = system(&system(&text).to_string());
        let is_exact = !system.can_shorten();
        let mut all = BTreeSet::from(["a".to_owned(), "cb".to_owned()]);
        let mut level = all.clone();
        for _ in 0..if is_exact { 100 } else { STEPS } {
            let next = level.iter().flat_map(|string| successors(string, &rules));
            level = next
                .filter(|own| (!is_exact || own.len() <= LONGEST) && all.insert(own.clone()))
                .collect();
        }
        let mut expected = words("ab", LONGEST);
        expected.retain(|word| all.contains(word));
        let (found, is_complete) = system.words(LONGEST, STEPS, limits)?;
        assert_eq!(found.iter().map(Word::to_string).collect::<Vec<_>>(), expected, "{text}");
        assert_eq!(is_complete, level.is_empty(), "{text}");
        for word in words("ab", 3) {
            let strings = system.derivation(&Word::from(&*word), STEPS, limits)?;
            assert!(strings.is_some() || !is_complete, "{text}");
            let strings: Vec<_> = strings.iter().flatten().map(Word::to_string).collect();
            assert_eq!(strings.last(), all.get(&word), "{text}");
            assert!(strings.windows(2).all(|step| successors(&step[0], &rules).contains(&step[1])));
        }
        counts[usize::from(is_exact)] += expected.len();
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    Ok(())
}

#[test]
fn the_stored_system_derives_palindromes() -> Result<(), Stop> {
    let source = Source::open(root().join("tests/stored/mirror-v1.post")).unwrap();
    let system = PostSystem::read(source).unwrap().0;
    for word in words("ab", 5) {
        let accepts = system.accepts(&Word::from(&*word), 0, &Limits::none())?;
        assert_eq!(accepts, Some(word.chars().rev().eq(word.chars())), "{word}");
    }
    Ok(())
}

#[test]
fn a_string_that_doubles_for_ever_meets_the_limit() {
    let system = system("post v1\nvariables: X\nstart: a\nX -> X X\nb X -> X");
    let answer = system.accepts(&Word::from("aaa"), 1000, &Limits::none().states(1000));
    assert_eq!(answer, Err(Stop::Size));
}

#[test]
fn a_hash_that_a_rule_matches_is_a_symbol() -> Result<(), Stop> {
    let system =
        system("post v1\nalphabet: a\nvariables: X\nstart: a #\nX # -> X a # | X a  # the end");
    assert_eq!(system.words(3, 0, &Limits::none())?, (vec!["aa".into(), "aaa".into()], true));
    Ok(())
}

#[test]
fn what_is_unclear_is_refused() {
    for (line, message) in [
        ("X -> X Y", "`Y` is not on the left"),
        ("start: a X", "has no variable"),
        ("alphabet: X", "in the `alphabet:` too"),
        ("X -> Xc", "has a variable in it"),
        ("X | a -> X", "needs quotes"),
        ("X -> a -> X", "needs quotes"),
    ] {
        let text = format!("post v1\nvariables: X Y\nstart: a\n{line}");
        let error = PostSystem::read(Source::new("test", text.as_bytes())).unwrap_err();
        assert!(error.message().contains(message) && error.line().is_some(), "{line}: {error}");
    }
}
