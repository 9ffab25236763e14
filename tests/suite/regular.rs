//! Random automata: both engines, and every construction, against brute force.

use std::collections::BTreeSet;

use clausal::automata::{Language, Nfa, Reading, Regex, Sample, Symbol, Word};
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::reduce::{self, Certificate, Engine, Question, Reset, Search};
use fastrand::Rng;

use crate::support::Definition;
use crate::support::words;

const LONGEST: usize = 6;

/// An automaton over a and b, with a simulator that shares nothing with the product's.
pub struct Plain {
    starts: Vec<bool>,
    accepting: Vec<bool>,
    edges: Vec<(usize, Option<char>, usize)>,
}

impl Plain {
    pub fn random(random: &mut Rng, most: usize) -> Self {
        let size = random.usize(1..=most);
        let edge = |random: &mut Rng| {
            let label = [Some('a'), Some('b')].get(random.usize(..9) / 4).copied().flatten();
            (random.usize(..size), label, random.usize(..size))
        };
        Self {
            starts: (0..size).map(|state| (state == 0) ^ (random.u8(..8) == 0)).collect(),
            accepting: (0..size).map(|_| random.u8(..5) < 2).collect(),
            edges: (0..random.usize(size..=4 * size)).map(|_| edge(random)).collect(),
        }
    }

    pub fn accepts(&self, word: &str) -> bool {
        let step = |states: &[bool], label| {
            let entered = |state| {
                self.edges.iter().any(|&(from, l, to)| states[from] && l == label && to == state)
            };
            (0..states.len())
                .map(|state| entered(state) || (label.is_none() && states[state]))
                .collect::<Vec<_>>()
        };
        let close =
            |states: Vec<bool>| (0..states.len()).fold(states, |states, _| step(&states, None));
        let last = word
            .chars()
            .fold(close(self.starts.clone()), |states, c| close(step(&states, Some(c))));
        last.iter().zip(&self.accepting).any(|(&is_in, &accepts)| is_in && accepts)
    }

    pub fn nfa(&self) -> Nfa {
        let mut nfa = Nfa::new();
        nfa.declare(&Word::from("ab"));
        self.starts
            .iter()
            .zip(&self.accepting)
            .for_each(|(&start, &accepts)| _ = nfa.add_state(start, accepts));
        self.edges.iter().for_each(|&(from, label, to)| {
            nfa.add_edge(from, label.map(Symbol::Char).as_ref(), to);
        });
        nfa
    }
}

fn has(nfa: &Nfa, word: &str) -> bool {
    nfa.accepts(&Word::from(word))
}

fn search(engine: Engine) -> Search {
    let mut search = Search::default();
    search.engine = engine;
    search
}

fn refutes(question: Question, automata: &[Plain], word: &str) -> bool {
    let accepted: Vec<_> = automata.iter().map(|plain| plain.accepts(word)).collect();
    let (last, others) = accepted.split_last().unwrap();
    match question {
        Question::Empty => *last && !others.contains(&false),
        Question::Equivalent => others[0] != *last,
        _ => !last && !others.contains(&false),
    }
}

#[test]
fn the_engines_find_the_first_shortest_witness_or_a_certificate_that_checks() {
    let (mut random, limits, all) = (Rng::with_seed(4), Limits::none(), words("ab", LONGEST));
    let mut proofs = 0;
    for round in 0..600 {
        let (question, count) = [
            (Question::Empty, 3),
            (Question::Subset, 2),
            (Question::Subset, 3),
            (Question::Equivalent, 2),
            (Question::Universal, 1),
        ][round % 5];
        let plain: Vec<_> = (0..count).map(|_| Plain::random(&mut random, 7)).collect();
        let automata: Vec<_> = plain.iter().map(Plain::nfa).collect();
        let automata: Vec<_> = automata.iter().collect();
        let first = all.iter().find(|word| refutes(question, &plain, word));
        let witnesses = [Engine::Sat, Engine::Explicit, Engine::Auto].map(|engine| {
            let decision = question.decide(&automata, search(engine), &limits).unwrap();
            assert_ne!(decision.witness.is_some(), decision.certificate.is_some());
            if let Some(certificate) = decision.certificate {
                let read = Certificate::read(Source::new(
                    "certificate",
                    certificate.to_string().as_bytes(),
                ))
                .unwrap();
                assert_eq!(
                    read.first_flaw(&automata, &limits),
                    Ok(None),
                    "round {round}, {engine:?}"
                );
                proofs += 1;
            }
            decision.witness.map(|word| word.to_string())
        });
        assert!(
            witnesses.iter().all(|witness| *witness == witnesses[0]),
            "round {round}: {witnesses:?}"
        );
        assert_eq!(
            witnesses[0].as_ref().filter(|word| word.len() <= LONGEST),
            first,
            "round {round}"
        );
        assert!(witnesses[0].as_ref().is_none_or(|word| refutes(question, &plain, word)));
    }
    assert!(proofs > 300);
}

#[test]
fn an_automaton_is_proved_equal_to_its_other_forms_and_no_certificate_proves_a_falsehood() {
    let (mut random, limits) = (Rng::with_seed(5), Limits::none());
    let mut rejected = 0;
    for round in 0..200 {
        let mut plain = Plain::random(&mut random, 9);
        let (nfa, minimal) = (plain.nfa(), plain.nfa().minimize(&limits).unwrap());
        let engine = [Engine::Sat, Engine::Explicit][round % 2];
        let certificate = Question::Equivalent
            .decide(&[&nfa, &minimal], search(engine), &limits)
            .unwrap()
            .certificate
            .unwrap();
        assert_eq!(certificate.first_flaw(&[&nfa, &minimal], &limits), Ok(None));
        let edge = random.usize(..plain.edges.len());
        plain.edges[edge].2 = random.usize(..plain.starts.len());
        if words("ab", LONGEST).iter().any(|word| plain.accepts(word) != has(&minimal, word)) {
            assert!(certificate.first_flaw(&[&plain.nfa(), &minimal], &limits).unwrap().is_some());
            rejected += 1;
        }
    }
    assert!(rejected > 30);
}

fn interleaves(word: &str, a: &Plain, b: &Plain) -> bool {
    let part = |mask: u32| {
        word.chars()
            .enumerate()
            .filter(|(at, _)| mask >> at & 1 == 1)
            .map(|c| c.1)
            .collect::<String>()
    };
    (0..1 << word.len()).any(|mask| a.accepts(&part(mask)) && b.accepts(&part(!mask)))
}

fn repeats(word: &str, plain: &Plain) -> bool {
    word.is_empty()
        || (1..=word.len()).any(|at| plain.accepts(&word[..at]) && repeats(&word[at..], plain))
}

#[test]
fn every_operation_has_the_words_that_its_definition_says() -> Result<(), Stop> {
    let (mut random, limits) = (Rng::with_seed(6), &Limits::none());
    let (short, long) = (words("ab", 4), words("ab", 8));
    for _ in 0..40 {
        let [p, q] = &[(); 2].map(|()| Plain::random(&mut random, 3));
        let (a, b) = (p.nfa(), q.nfa());
        let map = [(Symbol::Char('a'), Word::from("ab")), (Symbol::Char('b'), Word::from("a"))];
        let image = |word: &str| {
            word.chars().map(|c| if c == 'a' { "ab" } else { "a" }).collect::<String>()
        };
        let affixes: Vec<_> = long.iter().filter(|word| q.accepts(word)).collect();
        let cases: [(_, Definition); _] = [
            (a.union(&b), &|w| p.accepts(w) || q.accepts(w)),
            (a.intersection(&b, limits)?, &|w| p.accepts(w) && q.accepts(w)),
            (a.difference(&b, limits)?, &|w| p.accepts(w) && !q.accepts(w)),
            (a.complement(limits)?, &|w| !p.accepts(w)),
            (a.concat(&b), &|w| (0..=w.len()).any(|at| p.accepts(&w[..at]) && q.accepts(&w[at..]))),
            (a.star(), &|w| repeats(w, p)),
            (a.reverse(), &|w| p.accepts(&w.chars().rev().collect::<String>())),
            (a.shuffle(&b, limits)?, &|w| interleaves(w, p, q)),
            (a.left_quotient(&b, limits)?, &|w| {
                affixes.iter().any(|u| has(&a, &format!("{u}{w}")))
            }),
            (a.right_quotient(&b, limits)?, &|w| {
                affixes.iter().any(|u| has(&a, &format!("{w}{u}")))
            }),
            (a.image(&map, limits)?, &|w| short.iter().any(|u| image(u) == w && p.accepts(u))),
            (a.preimage(&map, limits)?, &|w| p.accepts(&image(w))),
            (
                Nfa::of_word(&Word::from("ba"))
                    .substitute(&[(Symbol::Char('a'), b.clone())], limits)?,
                &|w| w.strip_prefix('b').is_some_and(|w| q.accepts(w)),
            ),
        ];
        for (index, (result, definition)) in cases.iter().enumerate() {
            short.iter().for_each(|word| {
                assert_eq!(has(result, word), definition(word), "case {index} on {word:?}\n{a}{b}");
            });
        }
    }
    Ok(())
}

#[test]
fn conversions_keep_the_language_and_the_minimal_automaton_is_minimal() -> Result<(), Stop> {
    let (mut random, limits, all) = (Rng::with_seed(7), &Limits::none(), words("ab", LONGEST));
    for _ in 0..150 {
        let plain = Plain::random(&mut random, 5);
        let (nfa, accepted) = (
            plain.nfa(),
            all.iter().filter(|word| plain.accepts(word)).cloned().collect::<Vec<_>>(),
        );
        let written =
            Language::read(Source::new("text", nfa.to_string().as_bytes()), Reading::default());
        let textbook = Regex::textbook(&nfa.to_textbook_regex(limits)?.unwrap()).unwrap();
        let everyday = Regex::everyday(&nfa.to_everyday_regex(limits)?.unwrap(), false).unwrap();
        let minimal = nfa.minimize(limits)?;
        let forms = [
            nfa.without_empty_moves(limits),
            nfa.trim(limits),
            nfa.determinize(limits),
            nfa.merge_bisimilar(limits),
            Ok(minimal.clone()),
            textbook.to_nfa(limits),
            everyday.to_nfa(limits),
            written.unwrap().0.to_nfa(limits).map(Option::unwrap),
        ];
        for form in forms {
            let form = form?;
            assert!(all.iter().filter(|word| has(&form, word)).eq(&accepted), "{nfa}{form}");
        }
        assert!(minimal.distinguishing_words(limits)?.iter().all(|(_, word)| word.is_some()));
        assert!(nfa.is_bisimilar(&nfa.merge_bisimilar(limits)?, limits)?);

        let mut listed = Vec::new();
        nfa.for_each_word(LONGEST, limits, |word| {
            listed.push(word.to_string());
            true
        })?;
        assert_eq!(listed, accepted);
        let count = |length| accepted.iter().filter(|word| word.len() == length).count() as u128;
        let counts = nfa.count_words(LONGEST, limits)?;
        assert!(counts.iter().map(|count| count.to_u128().unwrap()).eq((0..=LONGEST).map(count)));
        match nfa.pump(limits)? {
            Some([x, y, z]) => assert!(
                !y.is_empty()
                    && (0..3)
                        .all(|times| plain
                            .accepts(&format!("{x}{}{z}", y.to_string().repeat(times))))
            ),
            None => assert!(accepted.iter().all(|word| word.len() < nfa.state_count())),
        }
    }
    Ok(())
}

fn random_pattern(random: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 14] =
        ["a", "b", "A", " ", r"\n", ".", "[^a]", r"\w", r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)"];
    if depth == 0 {
        return random.choice(LEAVES).unwrap().to_owned();
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.u32(..depth);
        random_pattern(random, depth)
    });
    match random.u8(..8) {
        0..3 => format!("{a}{b}"),
        3 | 4 => format!("({a}|{b})"),
        5 => format!("(?i:{a}){b}"),
        _ => format!(
            "({a}){}{b}",
            random.choice(["*", "+", "?", "{2}", "{0,2}", "{2,}", "*?", "{0}"]).unwrap()
        ),
    }
}

#[test]
fn everyday_patterns_match_what_the_regex_crate_matches() {
    let (mut random, all) = (Rng::with_seed(8), words("abA \n", 3));
    for _ in 0..300 {
        let pattern = random_pattern(&mut random, 4);
        let ours = Regex::everyday(&pattern, true).unwrap().to_nfa(&Limits::none()).unwrap();
        let theirs = regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap();
        all.iter().for_each(|word| {
            assert_eq!(has(&ours, word), theirs.is_match(word), "{pattern} on {word:?}");
        });
    }
}

/// Every table of moves for `size` states on a and b.
fn all_tables(size: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..size.pow(2 * size as u32))
        .map(move |code| (0..2 * size as u32).map(|digit| code / size.pow(digit) % size).collect())
}

fn follow(table: &[usize], from: usize, word: &str) -> usize {
    word.chars().fold(from, |state, c| table[2 * state + usize::from(c == 'b')])
}

#[test]
fn no_smaller_automaton_fits_a_sample_than_the_one_learned() {
    let mut random = Rng::with_seed(9);
    for _ in 0..40 {
        let labelled: Vec<_> = words("ab", 4)
            .into_iter()
            .filter_map(|word| (random.u8(..3) == 0).then(|| (word, random.bool())))
            .collect();
        let mut sample = Sample::new();
        labelled.iter().for_each(|(word, label)| assert!(sample.add(Word::from(&**word), *label)));
        let learned = reduce::smallest_dfa(&sample, &Limits::none()).unwrap();
        assert!(labelled.iter().all(|(word, label)| has(&learned, word) == *label));
        let fits = |table: Vec<usize>| {
            let ends: BTreeSet<_> =
                labelled.iter().map(|(word, label)| (follow(&table, 0, word), *label)).collect();
            ends.iter().all(|&(state, label)| !ends.contains(&(state, !label)))
        };
        assert!(!(1..learned.state_count().min(4)).flat_map(all_tables).any(fits));
    }
}

#[test]
fn reset_words_are_shortest() {
    let (mut random, all) = (Rng::with_seed(10), words("ab", 9));
    for _ in 0..100 {
        let table: Vec<_> = (0..8).map(|_| random.usize(..4)).collect();
        let edges = table
            .iter()
            .enumerate()
            .map(|(at, &to)| (at / 2, Some(['a', 'b'][at % 2]), to))
            .collect();
        let dfa =
            Plain { starts: vec![true, false, false, false], accepting: vec![false; 4], edges }
                .nfa();
        let resets = |word: &&String| {
            (1..4).all(|state| follow(&table, state, word) == follow(&table, 0, word))
        };
        match (reduce::shortest_reset_word(&dfa, &Limits::none()).unwrap(), all.iter().find(resets))
        {
            (Reset::Word(word, _), Some(first)) => {
                assert!(word.len() == first.len() && resets(&&word.to_string()));
            }
            (found, first) => assert!(matches!(found, Reset::Never(_)) && first.is_none()),
        }
    }
}

#[test]
fn the_smallest_nfa_is_equivalent_and_no_random_automaton_beats_it() {
    let (mut random, limits, all) = (Rng::with_seed(11), Limits::none(), words("ab", LONGEST));
    for _ in 0..60 {
        let plain = Plain::random(&mut random, 4);
        let smallest =
            reduce::smallest_nfa(&plain.nfa().minimize(&limits).unwrap(), false, &limits).unwrap();
        assert!(smallest.state_count() <= plain.nfa().trim(&limits).unwrap().state_count());
        assert!(all.iter().all(|word| has(&smallest, word) == plain.accepts(word)));
    }
}

#[test]
fn deterministic_automata_of_any_size_get_shortest_witnesses_and_certificates() -> Result<(), Stop>
{
    let limits = Limits::none();
    for (seed, size) in (0..300).map(|seed| (seed, 1 + seed as usize % 6)).chain([(0, 3000)]) {
        let mut random = Rng::with_seed(seed);
        let table: Vec<_> =
            (0..size).map(|_| (random.bool(), [0; 2].map(|_| random.usize(..=size)))).collect();
        // Each state has two copies, a move to `size` is missing, and one copy may have its acceptance changed.
        let mut copy = |flipped: usize| {
            let mut nfa = Nfa::new();
            (0..2 * size).for_each(|state| {
                _ = nfa.add_state(state == 0, table[state / 2].0 != (state == flipped));
            });
            for state in 0..2 * size {
                for (letter, to) in
                    ["a", "b"].into_iter().zip(table[state / 2].1).filter(|edge| edge.1 < size)
                {
                    nfa.add_edge(state, Some(&letter.into()), 2 * to + random.usize(..2));
                }
            }
            nfa
        };
        let (original, same, changed) = (copy(usize::MAX), copy(usize::MAX), copy(size));
        let proof = Question::Equivalent
            .decide(&[&original, &same], Search::default(), &limits)?
            .certificate
            .unwrap();
        assert!(size > 6 || proof.first_flaw(&[&original, &same], &limits)?.is_none());
        assert!(
            Question::Subset
                .decide(&[&original, &same], Search::default(), &limits)?
                .certificate
                .is_some()
        );
        let shortest = |question: Question, pair: [&Nfa; 2], engine| {
            question
                .decide(&pair, search(engine), &limits)
                .map(|decision| decision.witness.map(|word| word.len()))
        };
        let each_way = [[&original, &changed], [&changed, &original]]
            .map(|pair| shortest(Question::Subset, pair, Engine::Explicit).unwrap());
        assert_eq!(
            shortest(Question::Equivalent, [&original, &changed], Engine::Auto)?,
            each_way.into_iter().flatten().min()
        );
    }
    Ok(())
}

#[test]
fn a_union_of_searches_is_minimised_without_a_subset_for_each_combination() -> Result<(), Stop> {
    let pattern: Vec<_> = ('a'..='t').map(|letter| format!(".*x{letter}y.*")).collect();
    let nfa = Regex::everyday(&pattern.join("|"), false).unwrap().to_nfa(&Limits::none())?;
    assert_eq!(nfa.minimize(&Limits::none().states(500))?.state_count(), 5);
    Ok(())
}
