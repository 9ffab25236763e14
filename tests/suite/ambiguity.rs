//! Exact answers from parsing tables, words from their conflicts, and precedence, against counting trees.

use std::fmt::Write;

use clausal::automata::{Grammar, Word};
use clausal::limits::{Limits, Stop};
use clausal::reduce::{self, Question, Search};
use fastrand::Rng;

use crate::grammars::{language, random_grammar};
use crate::support::{Desk, words};

fn grammar(text: &str) -> Grammar {
    language(text).to_grammar(&Limits::none()).unwrap().unwrap()
}

fn trees(grammar: &Grammar, word: &Word) -> Result<u128, Stop> {
    Ok(grammar
        .count_trees(word, &Limits::none())?
        .map_or(u128::MAX, |count| count.to_u128().unwrap()))
}

#[test]
fn a_grammar_is_called_unambiguous_only_if_it_is_and_every_witness_has_two_trees()
-> Result<(), Stop> {
    let (mut search, mut exact, mut found) = (Search::default(), 0, 0);
    search.bound = Some(7);
    for seed in 0..400 {
        let (text, counts) = random_grammar(&mut Rng::with_seed(seed));
        let grammar = grammar(&text);
        let (decision, class) = reduce::ambiguity(&grammar, search, &Limits::none())?;
        let shortest = counts.iter().filter(|count| *count.1 > 1).map(|count| count.0.len()).min();
        if let Some(word) = &decision.witness {
            assert!(trees(&grammar, word)? > 1 && decision.is_shortest, "{text}");
            assert!(shortest.is_none_or(|length| length == word.len()), "{text}");
            found += 1;
        } else {
            assert_eq!((shortest, class.is_some()), (None, decision.bound.is_none()), "{text}");
            exact += usize::from(class.is_some());
        }
    }
    assert!(exact > 100 && found > 50, "{exact} {found}");
    Ok(())
}

/// Whether operator-precedence parsing takes the word, where `levels` has each operator's height and kind.
fn climbs(word: &str, levels: &[(usize, &str)]) -> bool {
    let mut waiting = Vec::<(usize, &str)>::new();
    let mut operators =
        word.bytes().skip(1).step_by(2).map(|sign| levels[usize::from(sign - b'p')]);
    operators.all(|level| {
        while waiting.pop_if(|top| top.0 > level.0 || *top == level && level.1 == "left").is_some()
        {
        }
        let clashes = waiting.last() == Some(&level) && level.1 == "nonassoc";
        waiting.push(level);
        !clashes
    })
}

#[test]
fn declared_operators_leave_each_word_one_tree_or_as_nonassoc_says_none() -> Result<(), Stop> {
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let kinds = [0; 3].map(|_| random.choice(["left", "right", "nonassoc"]).unwrap());
        let levels = [0; 3].map(|_| random.usize(..3)).map(|height| (height, kinds[height]));
        let mut text = String::new();
        for (height, kind) in kinds.iter().enumerate() {
            let own = ["'p'", "'q'", "'r'"].into_iter().zip(levels).filter(|own| own.1.0 == height);
            _ = writeln!(text, "%{kind} {}", own.map(|own| own.0).collect::<Vec<_>>().join(" "));
        }
        text += "%%\ne : 'n' | e 'p' e | e 'q' e | e 'r' e ;";
        let (whole, grammar) = (language(&text), grammar(&text));
        assert!(
            reduce::ambiguity(&grammar, Search::default(), &Limits::none())?.1.is_some(),
            "{text}"
        );
        for operators in words("pqr", 3) {
            let word =
                operators.chars().fold("n".to_owned(), |word, sign| format!("{word}{sign}n"));
            let is_taken = climbs(&word, &levels);
            assert_eq!(
                trees(&grammar, &Word::from(&*word))?,
                u128::from(is_taken),
                "{text}\n{word}"
            );
            let only = language(&format!("tb:{word}"));
            let shared = Question::Empty.decide_languages(
                &[&whole, &only],
                Search::default(),
                &Limits::none(),
            )?;
            assert_eq!(shared.witness.is_some(), is_taken, "{text}\n{word}");
        }
    }
    Ok(())
}

#[test]
fn each_class_of_table_is_named_and_conflicts_lead_beyond_the_bound() {
    let desk = Desk::new();
    let deep = format!("S -> {} T\nT -> i T | i T e T | x", "a ".repeat(30));
    for (text, code, message) in [
        ("S -> a S b | c", 1, "LL(1)"),
        ("S -> S a | a", 1, "LALR(1)"),
        ("S -> a A d | b B d | a B x | b A x\nA -> c\nB -> c", 1, "it is LR(1)"),
        ("S -> a S a | b S b | ε", 3, "no word of up to 12"),
        (&desk.read("examples/grammars/small-language.ebnf"), 0, "else"),
        (&deep, 0, "aiixex"),
        ("%left '+'\n%%\ne : 'n' | e '+' e | e '*' e ;", 0, "n*n*n"),
        ("%%\ns : 'a' { one(); } | 'a' { other(); } ;", 0, "\"a\""),
    ] {
        let run = desk.pipe("lang ambiguous -", text);
        assert!(run.code == code && run.out.contains(message), "{text}\n{}", run.out);
    }
}
