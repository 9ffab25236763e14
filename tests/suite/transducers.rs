//! Random Mealy machines: running, comparing, minimising and converting, against a plain simulation.

use std::fmt::Write;

use clausal::automata::{Format, Language, Word};
use clausal::command::Context;
use clausal::command::lang::{Form, Lang};
use clausal::reduce::Question;
use fastrand::Rng;

use crate::grammars::language;
use crate::support::{Desk, words};

/// For each state and letter, the next state and the output.
struct Plain(Vec<[(usize, &'static str); 2]>);

impl Plain {
    fn random(random: &mut Rng) -> Self {
        let size = random.usize(1..5);
        let mut target =
            || (random.usize(..size), random.choice(["x", "x", "x", "xy", ""]).unwrap());
        Self((0..size).map(|_| [target(), target()]).collect())
    }

    fn language(&self) -> Language {
        let mut text = "mealy\nstart: 0\n".to_owned();
        for (state, moves) in self.0.iter().enumerate() {
            for (letter, (to, output)) in ["a", "b"].iter().zip(moves) {
                _ = writeln!(text, "{state} {letter} -> {to} ε {output}");
            }
        }
        language(&text)
    }

    /// The last state, and the output.
    fn run(&self, from: usize, word: &str) -> (usize, String) {
        word.bytes().fold((from, String::new()), |(state, output), letter| {
            let (to, written) = self.0[state][usize::from(letter - b'a')];
            (to, output + written)
        })
    }
}

#[test]
fn machines_are_compared_minimised_and_converted_by_what_they_write() {
    let (lang, words) = (Lang::new(&Context::new()), words("ab", 7));
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let (plain, other) = (Plain::random(&mut random), Plain::random(&mut random));
        let machine = plain.language();
        let differing = words.iter().find(|word| plain.run(0, word).1 != other.run(0, word).1);
        let finding = lang.decide(Question::Equivalent, &[&machine, &other.language()]).unwrap();
        assert_eq!(finding.witness.map(|word| word.len()), differing.map(String::len), "{seed}");

        let future = |word: &String| {
            words.iter().map(|rest| plain.run(plain.run(0, word).0, rest).1).collect()
        };
        let futures: std::collections::BTreeSet<Vec<_>> = words[..15].iter().map(future).collect();
        assert_eq!(
            lang.convert(&machine, Form::MinDfa, Format::Text).unwrap().states,
            Some(futures.len())
        );

        for (form, format) in [
            (Form::MinDfa, Format::Json),
            (Form::Moore, Format::Text),
            (Form::Moore, Format::Jflap),
            (Form::Same, Format::Jflap),
        ] {
            let converted =
                language(lang.convert(&machine, form, format).unwrap().document.unwrap().text());
            let smallest = lang.convert(&converted, Form::MinDfa, format).unwrap().language;
            let back = lang.convert(&smallest, Form::Mealy, format).unwrap().language;
            for (machine, word) in
                [&smallest, &back].into_iter().flat_map(|m| words[..31].iter().map(move |w| (m, w)))
            {
                let output =
                    lang.run(machine, &Word::from(&**word)).unwrap().details.unwrap().output;
                assert_eq!(output.to_string(), plain.run(0, word).1, "{seed}");
            }
        }
    }
}

#[test]
fn outputs_may_follow_a_slash_or_stand_in_a_table() {
    let desk = Desk::new();
    for (text, output) in [
        ("mealy\nstart: p\np 0/x -> q\nq 1 -> p / y", "xy"),
        ("    0    1\n→ p  q/x  p/z\n  q  q/z  p/y", "xy"),
        ("    0  1  output\n→ p  q  p  y\n  q  q  p  x", "yxy"),
    ] {
        let run = desk.pipe("lang run - 01 -q", text);
        assert_eq!((run.out, run.err), (format!("yes: it writes \"{output}\"\n"), String::new()));
    }
    let run = desk.run("lang run examples/machines/edges.mealy 012");
    assert!(run.code == 1 && run.out.contains("no move on `2` in high"));
    assert!(
        desk.pipe("lang info -", "mealy\nstart: p\np a -> p x\np a -> p y")
            .err
            .contains("a choice")
    );
}
