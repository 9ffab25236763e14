//! EBNF as in ISO 14977, and as it is written every day: with or without commas and semicolons, with postfix
//! repeats, and in the manner of `CFGAnalyzer`. Terminals are tokens.

use super::expression::{self, Leaf, Lexeme};
use super::lexer::Token;
use super::spec::{Rule, Spec};
use super::{Notation, Reader};
use crate::automata::Class;
use crate::automata::grammar::draft::Name;
use crate::input::Diagnostic;

type Tokens<'a> = [(Token, &'a str)];

fn word<'a>(token: &(Token, &'a str)) -> Option<&'a str> {
    matches!(token.0, Token::Name(Name::Open(_))).then_some(token.1)
}

impl<'a> Reader<'a> {
    /// A rule runs to the next name before an arrow. An arrow alone adds to the rule before it.
    pub(super) fn read_ebnf(&self, body: &'a str) -> Result<Spec<'a>, Diagnostic> {
        let mut spec = Spec::new(Notation::Ebnf, self.text);
        let tokens = Self::join_long_names(&self.tokens(body)?, &spec);
        let mut pieces = tokens.split(|token| token.0 == Token::Arrow).peekable();
        let Some(mut head) = pieces.next().and_then(<[_]>::last).cloned() else { return Ok(spec) };
        while let Some(mut right) = pieces.next() {
            let Token::Name(Name::Open(name) | Name::Variable(name)) = head.0.clone() else {
                return Err(self.text.error_in(head.1, "a left side is a variable"));
            };
            if let Some((next, rest)) = right.split_last().filter(|(last, _)| {
                pieces.peek().is_some() && matches!(last.0, Token::Name(_) | Token::Literal(_))
            }) {
                (head, right) = (next.clone(), rest);
            }
            let is_ended = matches!(right.last(), Some((Token::Sign(';' | '.'), _)));
            let lexemes = self.operators(
                &right[..right.len() - usize::from(is_ended)],
                body.contains(['"', '\'']),
                &spec,
            )?;
            let alternatives = spec.forest.parse(&lexemes)?;
            spec.rules.push(Rule::new(name, alternatives));
        }
        Ok(spec)
    }

    /// Where a left side of several words follows the end of a rule, those words are one name throughout.
    fn join_long_names(tokens: &Tokens<'a>, spec: &Spec<'a>) -> Vec<(Token, &'a str)> {
        let rules = tokens.split(|token| matches!(token.0, Token::Sign(';' | '.')));
        let lefts = rules.filter_map(|rule| {
            Some(&rule[..rule.iter().position(|token| token.0 == Token::Arrow)?])
        });
        let names: rustc_hash::FxHashSet<Vec<_>> =
            lefts.filter_map(|left| left.iter().map(word).collect()).collect();
        let longest = names.iter().map(Vec::len).max().unwrap_or(0);
        let (mut joined, mut rest) = (Vec::new(), tokens);
        while let Some(first) = rest.first() {
            let words: Vec<_> = rest.iter().take(longest).map_while(word).collect();
            let length = (2..=words.len()).rev().find(|&length| names.contains(&words[..length]));
            joined.push(length.map_or_else(
                || first.clone(),
                |length| {
                    (
                        Token::Name(Name::Open(words[..length].join(" "))),
                        spec.forest.span(first.1, words[length - 1]),
                    )
                },
            ));
            rest = &rest[length.unwrap_or(1)..];
        }
        joined
    }

    fn operators(
        &self,
        mut rest: &Tokens<'a>,
        has_quotes: bool,
        spec: &Spec<'a>,
    ) -> Result<Vec<Lexeme<'a>>, Diagnostic> {
        use expression::Token::{self as Op, Minus, Prefix};
        let mut lexemes = Vec::<Lexeme<'a>>::new();
        let mut follows_operand = false;
        while let [(token, place), after @ ..] = rest {
            let dots =
                after.iter().take_while(|token| matches!(token.0, Token::Sign('.' | '…'))).count();
            let character = |token: &Token| {
                if let Token::Literal(text) = token { text.parse::<char>().ok() } else { None }
            };
            let range = after
                .get(dots)
                .filter(|_| dots > 0)
                .and_then(|last| character(token).zip(character(&last.0)));
            let count = place.parse().ok().filter(|_| {
                has_quotes && after.first().is_some_and(|next| next.0 == Token::Sign('*'))
            });
            let special = after
                .iter()
                .position(|token| token.0 == Token::Sign('?'))
                .filter(|_| !follows_operand);
            let (operator, more) = match (token, range, count, special) {
                (_, Some((low, high)), ..) => {
                    (Some(Op::Leaf(Leaf::Class(Class::range(low, high)))), dots + 1)
                }
                (_, _, Some(count), _) => (Some(Prefix((count, Some(count)))), 1),
                (Token::Sign('?'), .., Some(end)) => (
                    Some(Op::Leaf(Leaf::Name(spec.forest.span(place, after[end].1).to_owned()))),
                    end + 1,
                ),
                (Token::Sign(','), ..) => (None, 0),
                (Token::Empty, ..) => (Some(Op::Leaf(Leaf::Literal(String::new(), false))), 0),
                (Token::Literal(text), ..) => {
                    (Some(Op::Leaf(Leaf::Literal(text.clone(), false))), 0)
                }
                (Token::Name(Name::Open(name)), ..) => {
                    (Some(Op::Leaf(Leaf::Name(name.clone()))), 0)
                }
                (Token::Name(Name::Variable(name)), ..) => {
                    (Some(Op::Leaf(Leaf::Variable(name.clone()))), 0)
                }
                (Token::Name(Name::Terminal(class)), ..) => {
                    (Some(Op::Leaf(Leaf::Class(class.clone()))), 0)
                }
                (Token::Sign('-'), ..) if has_quotes => (Some(Minus), 0),
                (Token::Sign('-'), ..) => (Some(Op::Leaf(Leaf::Name("-".to_owned()))), 0),
                (&Token::Sign(sign), ..) if Op::of_sign(sign).is_some() => (Op::of_sign(sign), 0),
                _ => {
                    return Err(self
                        .text
                        .error_in(place, "this does not belong here; put a terminal in quotes"));
                }
            };
            follows_operand =
                matches!(operator, Some(Op::Leaf(_) | Op::Close(_) | Op::Postfix(..)));
            lexemes
                .extend(operator.map(|operator| (operator, spec.forest.span(place, rest[more].1))));
            rest = &after[more..];
        }
        Ok(lexemes)
    }
}
