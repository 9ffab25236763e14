//! Parsing by precedence and layered grammars, against precedence climbing.

use std::fmt::Write;
use std::iter::Peekable;
use std::str::Chars;

use clausal::Verdict;
use clausal::automata::{Format, Word};
use clausal::command::Context;
use clausal::command::lang::{Explanation, Form, Lang};
use fastrand::Rng;

use crate::grammars::language;
use crate::support::pick;

const OPERATORS: &str = "+*^=";

/// The height of each operator, and for each height `left`, `right` or `nonassoc`.
struct Levels([usize; 4], [&'static str; 3]);

impl Levels {
    fn grammar(&self) -> String {
        let mut text = "grammar v1\n".to_owned();
        for (height, side) in self.1.iter().enumerate() {
            let own: String = OPERATORS
                .chars()
                .zip(self.0)
                .filter(|own| own.1 == height)
                .flat_map(|own| [' ', own.0])
                .collect();
            if !own.is_empty() {
                _ = writeln!(text, "%{side}{own}");
            }
        }
        text + "E -> E + E | E * E | E ^ E | E = E | ( E ) | n\n"
    }

    fn climb(&self, rest: &mut Peekable<Chars<'_>>, floor: usize) -> Option<String> {
        let mut left = if rest.next()? == '(' {
            self.climb(rest, 0).filter(|_| rest.next() == Some(')'))?
        } else {
            "n".to_owned()
        };
        let mut barred = None;
        while let Some(height) = rest
            .peek()
            .and_then(|&c| OPERATORS.find(c))
            .map(|at| self.0[at])
            .filter(|&height| height >= floor)
        {
            let sign = rest.next().filter(|_| barred != Some(height))?;
            left = format!(
                "({left}{sign}{})",
                self.climb(rest, height + usize::from(self.1[height] != "right"))?
            );
            barred = (self.1[height] == "nonassoc").then_some(height);
        }
        Some(left)
    }
}

fn expression(random: &mut Rng, depth: usize) -> String {
    match random.u8(..8) {
        _ if depth == 0 => "n".to_owned(),
        0 => format!("({})", expression(random, depth - 1)),
        1 | 2 => "n".to_owned(),
        _ => format!(
            "{}{}{}",
            expression(random, depth - 1),
            pick(random, OPERATORS),
            expression(random, depth - 1)
        ),
    }
}

#[test]
fn operations_are_grouped_as_their_levels_say() {
    let (mut random, lang, mut rejected) = (Rng::with_seed(1), Lang::new(&Context::new()), 0);
    for _ in 0..40 {
        let levels = Levels(
            [(); 4].map(|()| random.usize(..3)),
            [(); 3].map(|()| random.choice(["left", "left", "right", "nonassoc"]).unwrap()),
        );
        let grammar = language(&levels.grammar());
        let text = lang
            .convert(&grammar, Form::Layered, Format::Text)
            .unwrap()
            .document
            .unwrap()
            .text()
            .to_owned();
        let layered = language(&text);
        assert!(
            !text.contains('%') && lang.ambiguous(&layered).unwrap().answer == Verdict::No,
            "{text}"
        );
        for word in (0..10).map(|_| expression(&mut random, 3)) {
            let expected = levels.climb(&mut word.chars().peekable(), 0);
            for own in [&grammar, &layered] {
                let details = lang.bracket(own, &Word::from(&*word)).unwrap().details;
                let found = if let Some(Explanation::Bracketed { bracketed }) = details {
                    Some(bracketed)
                } else {
                    None
                };
                assert_eq!(found, expected, "{word}\n{}", levels.grammar());
            }
            rejected += usize::from(expected.is_none());
        }
    }
    assert!((10..200).contains(&rejected), "{rejected}");
}

#[test]
fn a_rule_takes_the_level_that_prec_names() {
    let (lang, rules) =
        (Lang::new(&Context::new()), "%left -\n%left *\n%right SIGN\nE -> E - E | E * E | n | - E");
    for (end, expected) in [("", "(-(n*n))"), (" %prec SIGN", "((-n)*n)")] {
        let grammar = language(&format!("grammar v1\n{rules}{end}\n"));
        let layered = lang.convert(&grammar, Form::Layered, Format::Text).unwrap().language;
        for own in [grammar, layered] {
            let details = lang.bracket(&own, &Word::from("-n*n")).unwrap().details;
            assert!(
                matches!(details, Some(Explanation::Bracketed { bracketed }) if bracketed == expected)
            );
        }
    }
}
