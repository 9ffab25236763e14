//! Lengths, letter counts and constraints on them, against the counts of all short words.

use std::collections::BTreeSet;

use clausal::automata::parikh::LinearSet;
use clausal::automata::{Grammar, Symbol};
use clausal::limits::{Limits, Stop};
use clausal::reduce::{Constraint, Counted};
use fastrand::Rng;

use crate::grammars::{language, random_grammar};
use crate::regular::Plain;

const LONGEST: u64 = 14;

type Counts = BTreeSet<[u64; 2]>;

fn sums(left: &Counts, right: &Counts) -> Counts {
    let all = left.iter().flat_map(|u| right.iter().map(move |v| [u[0] + v[0], u[1] + v[1]]));
    all.filter(|[a, b]| a + b <= LONGEST).collect()
}

/// A grammar, its text, and the counts of its short words.
fn sample(random: &mut Rng) -> (Grammar, String, Counts) {
    let text = random_grammar(random).0;
    let (names, mut counts) =
        ("SABab", [Counts::new(), Counts::new(), Counts::new(), [[1, 0]].into(), [[0, 1]].into()]);
    loop {
        let before = counts.clone();
        for (left, right) in text.lines().filter_map(|line| line.split_once(" -> ")) {
            let own = right
                .chars()
                .fold([[0, 0]].into(), |all, part| sums(&all, &counts[names.find(part).unwrap()]));
            counts[names.find(left).unwrap()].extend(own);
        }
        if counts == before {
            return (
                language(&text).to_grammar(&Limits::none()).unwrap().unwrap(),
                text,
                before[0].clone(),
            );
        }
    }
}

#[test]
fn the_linear_sets_have_the_counts_and_the_lengths_of_the_words() -> Result<(), Stop> {
    let (mut random, limits, mut infinite) = (Rng::with_seed(1), &Limits::none(), 0);
    for _ in 0..300 {
        let (grammar, text, expected) = sample(&mut random);
        let image = grammar.parikh_image(limits)?;
        let pair = |vector: &Vec<u64>| {
            ['a', 'b'].map(|c| {
                image
                    .symbols
                    .iter()
                    .position(|own| *own == Symbol::Char(c))
                    .map_or(0, |at| vector[at])
            })
        };
        let members = |LinearSet { base, periods, .. }: &LinearSet| {
            let steps = periods.iter().map(pair).chain([[0, 0]]).collect();
            (0..=LONGEST).fold([pair(base)].into(), |all, _| sums(&all, &steps))
        };
        assert_eq!(image.sets.iter().flat_map(members).collect::<Counts>(), expected, "{text}");
        let lengths = grammar.lengths(limits)?;
        for length in 0..=LONGEST {
            assert_eq!(
                lengths.contains(length as usize),
                expected.iter().any(|[a, b]| a + b == length),
                "{text}"
            );
        }
        infinite += usize::from(image.sets.iter().any(|set| !set.periods.is_empty()));
    }
    assert!(infinite > 80, "{infinite}");
    Ok(())
}

#[test]
fn the_threshold_and_the_period_are_the_least() -> Result<(), Stop> {
    let (mut random, limits) = (Rng::with_seed(2), &Limits::none());
    for _ in 0..200 {
        let nfa = Plain::random(&mut random, 5).nfa();
        let (lengths, counts) = (nfa.lengths(limits)?, nfa.count_words(80, limits)?);
        assert_eq!(lengths, Grammar::of_automaton(&nfa).lengths(limits)?);
        let has = |length: usize| counts[length] != 0.into();
        let repeats = |threshold: usize, period: usize| {
            (threshold..60).all(|length| has(length) == has(length + period))
        };
        let period = (1..20).find(|&period| repeats(30, period)).unwrap();
        assert_eq!(
            (Some(lengths.threshold), lengths.period),
            ((0..30).find(|&threshold| repeats(threshold, period)), period)
        );
    }
    let coins = language("S -> A S | B S | ε\nA -> a a a a a a\nB -> C C\nC -> a a a a a")
        .to_grammar(limits)?
        .unwrap();
    assert_eq!(coins.lengths(limits)?.to_string(), "threshold 15, period 2");
    Ok(())
}

#[test]
fn a_word_with_given_counts_is_a_shortest() -> Result<(), Stop> {
    type Meaning = fn(i64, i64) -> bool;
    let constraints: [(&str, Meaning); 6] = [
        ("a = b & a > 1", |a, b| a == b && a > 1),
        ("a - 2 * b = 1", |a, b| a - 2 * b == 1),
        ("(a - b) % 3 = 2 & b != 1", |a, b| (a - b).rem_euclid(3) == 2 && b != 1),
        ("!(a < 4 | b >= a)", |a, b| a >= 4 && b < a),
        ("-a + b > 2 ^ (a + b) / 2 = 3", |a, b| (b - a > 2) != (a.midpoint(b) == 3)),
        ("a <= 2 -> 3 * (b - 1) = a + 4", |a, b| a > 2 || 3 * (b - 1) == a + 4),
    ];
    let (mut random, mut answers) = (Rng::with_seed(3), [0; 2]);
    for (constraint, holds) in constraints.into_iter().cycle().take(180) {
        let (grammar, text, counts) = sample(&mut random);
        let shortest = counts
            .iter()
            .filter(|[a, b]| holds(a.cast_signed(), b.cast_signed()))
            .map(|[a, b]| a + b)
            .min();
        let length = match Constraint::parse(constraint).unwrap().shortest_word(
            &grammar,
            0,
            &Limits::none(),
        )? {
            Counted::Word(word) => Some(word.len() as u64),
            Counted::Empty => None,
            other => panic!("{other:?}"),
        };
        assert_eq!(length.filter(|&length| length <= LONGEST), shortest, "{constraint}\n{text}");
        answers[usize::from(length.is_some())] += usize::from(counts.len() > 3);
    }
    assert!(answers[0] > 10 && answers[1] > 30, "{answers:?}");
    let brackets = language("S -> a S b S | ε").to_grammar(&Limits::none())?.unwrap();
    let long =
        Constraint::parse("a + b > 5000").unwrap().shortest_word(&brackets, 0, &Limits::none())?;
    assert!(matches!(long, Counted::Word(word) if word.len() == 5002));
    Ok(())
}

#[test]
fn what_is_no_linear_constraint_is_refused() {
    for (text, message) in [
        ("a * b = 4", "not linear"),
        ("a % 0 = 0", "not linear"),
        ("a + b", "expected a condition"),
        ("a & b", "needs conditions"),
        ("0 < a < 3", "needs numbers"),
        ("0 = 1", "a digit as a symbol"),
        ("100000 * 100000 * a = 1", "up to a billion"),
        ("f(a) = 1", "only numbers"),
    ] {
        assert!(Constraint::parse(text).unwrap_err().message().contains(message), "{text}");
    }
}
