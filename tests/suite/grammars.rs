//! Random grammars and pushdown automata: the parser, each transformation and each reduction, against
//! counting trees by brute force.

use std::collections::BTreeMap;
use std::fmt::Write;

use clausal::automata::{Grammar, Language, Reading, Word};
use clausal::input::Source;
use clausal::limits::{Limits, Stop};
use clausal::reduce::{self, Engine, Question, Search};
use fastrand::Rng;

use crate::regular::Plain;
use crate::support::{Definition, Desk, pick, words};

const LONGEST: usize = 5;
/// Counts of trees stop here.
const MANY: u64 = 1000;

pub fn language(text: &str) -> Language {
    Language::read(Source::new("text", text.as_bytes()), Reading::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .0
}

fn grammar(text: &str) -> Grammar {
    language(text).to_grammar(&Limits::none()).unwrap().unwrap()
}

/// Rules over the variables S, A and B, as text; and how many trees each short word has.
pub fn random_grammar(random: &mut Rng) -> (String, BTreeMap<String, u64>) {
    let side = |random: &mut Rng| {
        (0..random.usize(..4)).map(|_| pick(random, "SABaabb")).collect::<String>()
    };
    let mut rules: Vec<_> = (0..random.usize(3..8))
        .map(|index| (if index < 2 { 'S' } else { pick(random, "SAB") }, side(random)))
        .collect();
    rules.sort_by_key(|(left, right)| (*left != 'S', *left, right.clone()));
    rules.dedup();
    let mut counts =
        BTreeMap::from([('a', [("a".to_owned(), 1)].into()), ('b', [("b".to_owned(), 1)].into())]);
    loop {
        let mut next: BTreeMap<char, BTreeMap<String, u64>> = counts.clone();
        next.retain(|symbol, _| symbol.is_lowercase());
        for (left, right) in &rules {
            let mut found = vec![(String::new(), 1)];
            for part in right.chars() {
                let joined = found.iter().flat_map(|(u, m)| {
                    counts
                        .get(&part)
                        .into_iter()
                        .flatten()
                        .map(move |(v, n)| (format!("{u}{v}"), MANY.min(m * n)))
                });
                found = joined.filter(|(word, _)| word.len() <= LONGEST).collect();
            }
            for (word, count) in found {
                let total = next.entry(*left).or_default().entry(word).or_default();
                *total = MANY.min(*total + count);
            }
        }
        if std::mem::replace(&mut counts, next) == counts {
            let text = rules
                .iter()
                .fold(String::new(), |text, (left, right)| text + &format!("{left} -> {right}\n"));
            return (text, counts.remove(&'S').unwrap_or_default());
        }
    }
}

fn has(grammar: &Grammar, word: &str) -> bool {
    grammar.parse(&Word::from(word), &Limits::none()).unwrap().is_some()
}

fn search(engine: Engine) -> Search {
    let mut search = Search::default();
    (search.engine, search.bound) = (engine, Some(LONGEST));
    search
}

#[test]
fn trees_are_counted_and_the_first_ambiguous_word_is_found() -> Result<(), Stop> {
    let (mut random, limits, all) = (Rng::with_seed(1), &Limits::none(), words("ab", LONGEST));
    for _ in 0..120 {
        let (text, counts) = random_grammar(&mut random);
        let (grammar, count) =
            (grammar(&text), |word: &String| counts.get(word).copied().unwrap_or(0));
        for word in &all {
            let found = grammar
                .count_trees(&Word::from(&**word), limits)?
                .map_or(MANY, |count| MANY.min(count.to_string().parse().unwrap()));
            assert_eq!(found, count(word), "{word:?}\n{text}");
            if let Some(parse) = grammar.parse(&Word::from(&**word), limits)? {
                assert_eq!(
                    parse.other.as_ref().is_some_and(|other| *other != parse.tree),
                    found > 1
                );
                [parse.tree]
                    .into_iter()
                    .chain(parse.other)
                    .for_each(|tree| assert_eq!(tree.derivation().pop().unwrap().concat(), *word));
            }
        }
        for engine in [Engine::Sat, Engine::Explicit] {
            let found = reduce::ambiguous_word(&grammar, search(engine), limits)?
                .witness
                .map(|word| word.to_string());
            assert_eq!(found.as_ref(), all.iter().find(|word| count(word) > 1), "{text}");
        }
        let shortest = reduce::shortest_word(&grammar, limits)?.map(|word| word.len());
        assert_eq!(
            shortest.filter(|&length| length <= LONGEST),
            counts.keys().map(String::len).min()
        );
    }
    Ok(())
}

/// The right sides of a grammar as it prints, but for the empty one.
fn sides(grammar: &Grammar) -> Vec<Vec<bool>> {
    let text = grammar.to_string();
    let sides =
        text.lines().skip(1).flat_map(|line| line.split_once(" -> ").unwrap().1.split(" | "));
    sides
        .filter(|side| !["ε", "∅"].contains(side))
        .map(|side| side.split(' ').map(|part| ["a", "b"].contains(&part)).collect())
        .collect()
}

#[test]
fn transformations_keep_the_language_and_reach_their_form() -> Result<(), Stop> {
    let (mut random, limits, all) = (Rng::with_seed(2), &Limits::none(), words("ab", 4));
    for _ in 0..80 {
        let ((text, counts), (other_text, other_counts)) =
            (random_grammar(&mut random), random_grammar(&mut random));
        let (g, other, plain) =
            (grammar(&text), grammar(&other_text), Plain::random(&mut random, 3));
        let (chomsky, greibach) = (g.to_chomsky(limits)?, g.to_greibach(limits)?);
        assert!(
            sides(&chomsky).iter().all(|side| matches!(side[..], [true] | [false, false])),
            "{chomsky}"
        );
        assert!(
            sides(&greibach).iter().all(|side| side[0] && !side[1..].contains(&true)),
            "{greibach}"
        );
        assert!(!sides(&g.without_unit_rules(limits)?).contains(&vec![false]));
        let forms = [
            g.without_useless(),
            g.without_empty_rules(limits)?,
            g.without_unit_rules(limits)?,
            chomsky,
            greibach,
            g.without_left_recursion(limits)?,
            g.left_factored(),
        ];
        for form in forms.map(|form| grammar(&form.to_string())) {
            all.iter().for_each(|word| {
                assert_eq!(has(&form, word), counts.contains_key(word), "{word:?}\n{text}{form}");
            });
        }
        let (p, q) =
            (|word: &str| counts.contains_key(word), |word: &str| other_counts.contains_key(word));
        let star = g.star();
        let cases: [(_, Definition); _] = [
            (g.union(&other), &|w| p(w) || q(w)),
            (g.concat(&other), &|w| (0..=w.len()).any(|at| p(&w[..at]) && q(&w[at..]))),
            (g.star(), &|w| {
                w.is_empty() || (1..=w.len()).any(|at| p(&w[..at]) && has(&star, &w[at..]))
            }),
            (g.reverse(), &|w| p(&w.chars().rev().collect::<String>())),
            (g.intersection(&plain.nfa(), limits)?, &|w| p(w) && plain.accepts(w)),
            (Grammar::of_automaton(&Grammar::of_automaton(&plain.nfa()).to_nfa().unwrap()), &|w| {
                plain.accepts(w)
            }),
        ];
        for (index, (result, definition)) in cases.iter().enumerate() {
            all.iter().for_each(|word| {
                assert_eq!(has(result, word), definition(word), "case {index} on {word:?}\n{text}");
            });
        }
    }
    Ok(())
}

#[test]
fn questions_on_mixed_kinds_get_shortest_witnesses() -> Result<(), Stop> {
    let (mut random, limits, all) = (Rng::with_seed(3), &Limits::none(), words("ab", LONGEST));
    for round in 0..160 {
        let operands = [(); 2].map(|()| {
            let (plain, (text, counts)) =
                (Plain::random(&mut random, 3), random_grammar(&mut random));
            let is_regular = random.u8(..3) == 0;
            let members: Vec<_> = all
                .iter()
                .map(
                    |word| if is_regular { plain.accepts(word) } else { counts.contains_key(word) },
                )
                .collect();
            (if is_regular { plain.nfa().into() } else { language(&text) }, members)
        });
        let (question, refutes): (_, fn(bool, bool) -> bool) = [
            (Question::Empty, (|a, b| a && b) as fn(_, _) -> _),
            (Question::Subset, |a, b| a && !b),
            (Question::Equivalent, |a, b| a != b),
        ][round % 3];
        let shortest = (0..all.len())
            .find(|&index| refutes(operands[0].1[index], operands[1].1[index]))
            .map(|index| all[index].len());
        for engine in [Engine::Sat, Engine::Explicit] {
            let decision = question.decide_languages(
                &[&operands[0].0, &operands[1].0],
                search(engine),
                limits,
            )?;
            assert_eq!(
                decision.witness.map(|word| word.len()).filter(|&length| length <= LONGEST),
                shortest,
                "round {round}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_command_lists_the_words_of_every_form_of_a_grammar() {
    let (desk, mut random, all) = (Desk::new(), Rng::with_seed(4), words("ab", LONGEST));
    for _ in 0..12 {
        let (text, counts) = random_grammar(&mut random);
        let expected: serde_json::Value = all
            .iter()
            .filter(|word| counts.contains_key(*word))
            .map(|word| word.chars().map(String::from).collect::<serde_json::Value>())
            .collect();
        desk.write("grammar", &text);
        for conversion in [
            "-o out",
            "-o out --to json",
            "-o out --to jff",
            "-o out --to pda",
            "-o out --to final-state --format jff",
            "-o out --to final-state --format json",
        ] {
            assert_eq!(
                desk.run(&format!("lang convert grammar {conversion}")).code,
                0,
                "{conversion}\n{text}"
            );
            assert_eq!(
                desk.run(&format!("lang words out --bound {LONGEST} --json")).json()["words"],
                expected,
                "{conversion}\n{text}"
            );
        }
        desk.run("lang convert grammar --to no-left-recursion -o out");
        assert_eq!(
            desk.run("lang info out --json").json()["left_recursive"],
            serde_json::json!([]),
            "{text}"
        );
    }
}

/// A move: from, read, pop, to and push.
type Move = (u8, Option<char>, Option<char>, u8, String);

/// Whether some run with a stack of up to 8 symbols accepts by empty stack, and by state 2.
fn run_pushdown(moves: &[Move], word: &str) -> [bool; 2] {
    let (mut seen, mut open) = (std::collections::BTreeSet::new(), vec![(0, word, "X".to_owned())]);
    while let Some((state, rest, stack)) = open.pop() {
        if stack.len() <= 8 && seen.insert((state, rest, stack.clone())) {
            for (_, read, pop, to, push) in moves.iter().filter(|own| own.0 == state) {
                let below = pop.map_or(Some(&*stack), |c| stack.strip_prefix(c));
                open.extend(
                    read.map_or(Some(rest), |c| rest.strip_prefix(c))
                        .zip(below)
                        .map(|(rest, below)| (*to, rest, format!("{push}{below}"))),
                );
            }
        }
    }
    let ends = || seen.iter().filter(|end| end.1.is_empty());
    [ends().any(|end| end.2.is_empty()), ends().any(|end| end.0 == 2)]
}

#[test]
fn pushdown_automata_accept_what_their_runs_do() {
    let (mut random, limits) = (Rng::with_seed(5), Limits::none());
    for _ in 0..60 {
        let some = |random: &mut Rng, symbols: &str| symbols.chars().nth(random.usize(..3));
        let moves: Vec<Move> = (0..7)
            .map(|_| {
                (
                    random.u8(..3),
                    some(&mut random, "ab"),
                    some(&mut random, "XY"),
                    random.u8(..3),
                    (0..2)
                        .filter_map(|_| some(&mut random, "XY").filter(|_| random.bool()))
                        .collect(),
                )
            })
            .collect();
        let mut text = String::new();
        for (from, read, pop, to, push) in &moves {
            _ = writeln!(
                text,
                "{from} {} {} -> {to} {}",
                read.unwrap_or('ε'),
                pop.unwrap_or('ε'),
                push.replace("", " ")
            );
        }
        let automata = ["empty-stack", "final"].map(|way| {
            language(&format!("pda\nstart: 0\nstack: X\naccept: 2\naccept-by: {way}\n{text}"))
        });
        for word in words("ab", 3) {
            let found = automata.each_ref().map(|automaton| {
                automaton.accepts(&Word::from(&*word), 0, &limits).unwrap().unwrap()
            });
            assert_eq!(found, run_pushdown(&moves, &word), "{word:?}\n{text}");
        }
    }
}

#[test]
fn every_notation_gives_the_same_language() {
    let notations = [
        "S -> aSb | ε",
        "# nested\nS → a S b\n  | λ   # the empty word",
        "grammar v1\nStart -> \"a\" Start \"b\" | ε",
        "<s> ::= a <s> b |",
        "<nested pairs> ::= \"a\" <nested pairs> 'b' | \"\"",
        "(* ISO *) s = [ \"a\", s, \"b\" ] ;",
        "s ::= ('a' s [b-b])?",
        "S : \"a\" S \"b\" ;\n  : ;",
        "/* yacc */\ns\n  : 'a' s 'b'\n  | /* empty */\n  ;",
        r#"{"start": "S", "rules": [["S", ["a", "S", "b"]], ["S", []]]}"#,
    ];
    for text in notations {
        let accepted: Vec<_> =
            words("ab", 4).into_iter().filter(|word| has(&grammar(text), word)).collect();
        assert_eq!(accepted, ["", "ab", "aabb"], "{text}");
    }
}

#[test]
fn correspondences_have_the_fewest_tiles() {
    let mut random = Rng::with_seed(6);
    let (pieces, rows) = (words("ab", 3), words("012", 5));
    for _ in 0..150 {
        let tiles =
            [(); 3].map(|()| [(); 2].map(|()| pieces[random.usize(1..pieces.len())].clone()));
        let spell = |row: &str, side: usize| {
            row.bytes().map(|tile| &*tiles[usize::from(tile - b'0')][side]).collect::<String>()
        };
        let fewest = rows[1..].iter().find(|row| spell(row, 0) == spell(row, 1)).map(String::len);
        let found = reduce::correspondence(
            &tiles.each_ref().map(|tile| tile.each_ref().map(|side| Word::from(&**side))),
            5,
            &Limits::none(),
        );
        assert_eq!(found.unwrap().map(|row| row.len()), fewest, "{tiles:?}");
    }
}

#[test]
fn answers_and_errors() {
    let desk = Desk::new();
    desk.write("shrinking", "S -> aXb\naX -> aaXb | a\nXb -> SS")
        .write("open", "s = ( \"a\" | b ;")
        .write("two", "S -> a -> b")
        .write("mixed", "S -> aSb | b a");
    let lines = [
        "accepts G/arithmetic.cfg n+n",
        "accepts G/sums.cfg 'n + n + n + n' --quiet",
        "accepts G/abc.grammar aabbcc",
        "accepts G/abc.grammar aabbc",
        "accepts shrinking ba --steps 2",
        "accepts M/palindromes.pda abba",
        "ambiguous G/sums.cfg",
        "ambiguous G/arithmetic.cfg --bound 7 --json",
        "equiv G/sums.cfg G/arithmetic.cfg --bound 7",
        "equiv M/palindromes.pda M/palindromes.tm",
        "subset G/sums.cfg 're:[^+].*'",
        "subset G/sums.cfg 're:.{0,40}' --json",
        "empty G/sums.cfg 're:.*[+][*].*'",
        "finite G/sums.cfg",
        "info G/arithmetic.cfg",
        "info M/palindromes.pda",
        "info M/squares.tm",
        "info G/abc.grammar",
        "words G/sums.cfg --limit 4",
        "words M/powers-of-two.tm",
        "convert G/arithmetic.cfg --to no-left-recursion",
        "convert G/arithmetic.cfg --to chomsky",
        "convert M/palindromes.pda --to grammar",
        "convert examples/automata/even-zeros.fa --to grammar",
        "convert G/sums.cfg --to dfa",
        "pcp a/baa ab/aa bba/bb",
        "pcp a/ab b/bb --bound 5",
        "info open",
        "info two",
        "finite mixed",
    ];
    let lines = lines.map(|line| {
        format!(
            "lang {}",
            line.replace("G/", "examples/grammars/").replace("M/", "examples/machines/")
        )
    });
    insta::assert_snapshot!(desk.transcript(&lines.each_ref().map(String::as_str)));
}

#[test]
fn a_quoted_backslash_is_a_terminal() {
    let desk = crate::support::Desk::new();
    desk.write("term.cfg", "term : \"\\\" \"x\" \".\" term ;\n     : \"x\" ;\n");
    assert_eq!(desk.run("lang accepts term.cfg '\\x.x'").code, 0);
}
