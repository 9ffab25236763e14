//! Grammars as people write them: `S -> a S b | ε` or `S -> aSb`, BNF, EBNF, yacc and `CFGAnalyzer`.
//!
//! The first rule's arrow tells them apart. After `->`, and in BNF without quotes, brackets and stars
//! are terminals, and a rule takes a line. Otherwise they are EBNF's operators, and layout is free.

mod lexer;

use lexer::Token;

use super::draft::{Draft, Name, is_letter_name};
use crate::automata::Kind;
use crate::input::{Diagnostic, Text};

const ARROWS: [&str; 7] = ["-->", "->", "→", "::=", ":=", "=", ":"];
const COMMENTS: [(&str, &str); 4] = [("(*", "*)"), ("/*", "*/"), ("//", "\n"), ("#", "\n")];
/// The name of a variable that stands for an EBNF expression is cut to this many characters.
const MAX_HELPER_NAME: usize = 40;

struct Reader<'a> {
    text: &'a Text,
    arrow: &'a str,
    is_extended: bool,
    draft: Draft,
}

/// An EBNF rule or bracket that is being read.
struct Group<'a> {
    opener: &'a str,
    alternatives: Vec<Vec<Name>>,
}

/// The arrow of the first rule, if the text begins with one.
fn first_arrow(mut rest: &str) -> Option<&'static str> {
    while let Some((open, close)) =
        COMMENTS.iter().find(|comment| rest.trim_start().starts_with(comment.0))
    {
        rest = rest.trim_start()[open.len()..].split_once(close)?.1;
    }
    let rest = rest.trim_start();
    let length = if rest.starts_with('<') {
        rest.find('>')? + 1
    } else {
        rest.find(|c: char| c.is_whitespace() || ":=→".contains(c))?
    };
    let length = rest[..length].find("->").filter(|_| !rest.starts_with('<')).unwrap_or(length);
    ARROWS.into_iter().find(|arrow| length > 0 && rest[length..].trim_start().starts_with(arrow))
}

impl Draft {
    /// `None` if the text does not begin with a rule or the line `grammar v1`.
    pub fn from_text(
        text: &Text,
        first_line: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Result<Kind, Diagnostic>> {
        let has_header = first_line.split_whitespace().next()?.eq_ignore_ascii_case("grammar")
            && first_arrow(first_line).is_none();
        if has_header
            && first_line
                .split_whitespace()
                .nth(1)
                .is_some_and(|version| !version.eq_ignore_ascii_case("v1"))
        {
            return Some(Err(
                text.error_in(first_line, "this release reads version `v1` of the format")
            ));
        }
        let body = &text.content[if has_header { text.span_of(first_line).end } else { 0 }..];
        let (body, arrow) = (
            body.trim_end_matches(['\x1A', '\n']),
            first_arrow(body).or(has_header.then_some("->"))?,
        );
        let is_plain = ["->", "-->", "→"].contains(&arrow);
        let has_quotes = body.contains('"') || body.matches('\'').count() >= 2;
        let mut reader = Reader {
            text,
            arrow,
            is_extended: !is_plain && (has_quotes || arrow == ":" || arrow == "="),
            draft: Self::default(),
        };
        let read =
            if reader.is_extended { reader.read_freely(body) } else { reader.read_lines(body) };
        if is_plain && !has_header {
            reader.draft.split_letters(text, first_line, warnings);
        }
        Some(read.and_then(|()| {
            reader.draft.finish().map_err(|message| text.error_in(first_line, message))
        }))
    }

    /// With no space inside any side, and only capital letters for variables, `aSb` is three symbols.
    fn split_letters(&mut self, text: &Text, place: &str, warnings: &mut Vec<Diagnostic>) {
        let sides = || self.rules.iter().flat_map(|(left, right)| [left].into_iter().chain(right));
        let is_word = |name: &&str| {
            name.len() > 2 && name.chars().skip(1).all(char::is_lowercase)
                || !name.contains(char::is_uppercase)
        };
        let defined = self.defined();
        let is_lettered = matches!(self.rules.first(), Some((left, _)) if matches!(&left[..], [Name::Open(name)] if is_letter_name(name)))
            && !defined.iter().any(is_word);
        if !is_lettered || sides().any(|side| !matches!(side[..], [] | [Name::Open(_)])) {
            let hides_variable = |name: &&String| {
                !defined.contains(name.as_str())
                    && name.chars().skip(1).any(|c| defined.contains(&*c.to_string()))
                    && name.contains(char::is_lowercase)
            };
            let names = sides()
                .flatten()
                .filter_map(|name| if let Name::Open(name) = name { Some(name) } else { None });
            let message = |name| {
                format!(
                    "other symbols have spaces between them, so `{name}` is read as one terminal"
                )
            };
            return warnings.extend(
                names
                    .filter(hides_variable)
                    .take(1)
                    .map(|name| text.error_in(place, message(name)).into_warning()),
            );
        }
        let defined: Vec<_> =
            defined.into_iter().filter(|name| is_letter_name(name)).map(str::to_owned).collect();
        for side in self.rules.iter_mut().flat_map(|(left, right)| [left].into_iter().chain(right))
        {
            let Some(Name::Open(whole)) = side.pop() else { continue };
            let mut rest = &*whole;
            while let Some(first) = rest.chars().next() {
                let length =
                    defined.iter().filter(|name| rest.starts_with(*name)).map(String::len).max();
                let (name, after) = rest.split_at(length.unwrap_or(first.len_utf8()));
                side.push(Name::Open(name.to_owned()));
                rest = after;
            }
        }
    }
}

impl<'a> Reader<'a> {
    /// A line is a rule, or more alternatives after a `|`.
    fn read_lines(&mut self, body: &'a str) -> Result<(), Diagnostic> {
        let mut left = Vec::new();
        for line in body
            .lines()
            .map(str::trim)
            .filter(|line| !line.starts_with('#') && !line.starts_with("//"))
        {
            let tokens = self.tokens(line)?;
            let names = |tokens: &[(Token, &str)]| -> Vec<_> {
                tokens
                    .iter()
                    .filter_map(|(token, _)| {
                        if let Token::Name(name) = token { Some(name.clone()) } else { None }
                    })
                    .collect()
            };
            let mut sides = tokens.split(|token| token.0 == Token::Arrow);
            let right =
                match (sides.next().unwrap_or_default(), sides.next(), sides.next()) {
                    ([], None, _) => continue,
                    ([(Token::Sign('|'), _), right @ ..], None, _) if !left.is_empty() => right,
                    (front, Some(right), None)
                        if !front.is_empty() && names(front).len() == front.len() =>
                    {
                        left = names(front);
                        right
                    }
                    _ => return Err(self.text.error_in(
                        line,
                        "expected one rule such as `S -> a S b | ε`, or `|` and more right sides",
                    )),
                };
            for alternative in right.split(|token| token.0 == Token::Sign('|')) {
                let is_void = alternative.iter().any(|token| token.0 == Token::Sign('∅'));
                self.draft.rules.push((left.clone(), (!is_void).then(|| names(alternative))));
            }
        }
        Ok(())
    }

    /// A rule runs to the next name before an arrow. An arrow alone adds to the rule before it.
    fn read_freely(&mut self, body: &'a str) -> Result<(), Diagnostic> {
        let tokens = self.tokens(body)?;
        let mut pieces = tokens.split(|token| token.0 == Token::Arrow).peekable();
        let Some(mut head) = pieces.next().and_then(<[_]>::last).cloned() else { return Ok(()) };
        while let Some(mut right) = pieces.next() {
            let Token::Name(left @ (Name::Open(_) | Name::Variable(_))) = head.0.clone() else {
                return Err(self.text.error_in(head.1, "a left side is a variable"));
            };
            if let Some((next, rest)) = right
                .split_last()
                .filter(|(last, _)| pieces.peek().is_some() && matches!(last.0, Token::Name(_)))
            {
                (head, right) = (next.clone(), rest);
            }
            self.draft.rules.push((vec![left.clone()], None));
            let is_ended = matches!(right.last(), Some((Token::Sign(';' | '.'), _)));
            let alternatives = self.expression(&right[..right.len() - usize::from(is_ended)])?;
            self.define(&left, alternatives);
        }
        Ok(())
    }

    fn define(&mut self, left: &Name, alternatives: Vec<Vec<Name>>) {
        self.draft
            .rules
            .extend(alternatives.into_iter().map(|right| (vec![left.clone()], Some(right))));
    }

    fn expression(&mut self, tokens: &[(Token, &'a str)]) -> Result<Vec<Vec<Name>>, Diagnostic> {
        let (mut group, mut outer) =
            (Group { opener: "", alternatives: vec![Vec::new()] }, Vec::new());
        // Where the last name or bracket began.
        let mut operand = "";
        for &(ref token, place) in tokens {
            let repeated = |reader: &mut Self, operand: &str, alternatives, sign| {
                let source = &reader.text.content
                    [reader.text.span_of(operand).start..reader.text.span_of(place).end];
                reader.helper(source, alternatives, sign)
            };
            let name = match *token {
                Token::Empty | Token::Sign(',') => None,
                Token::Name(ref name) => {
                    operand = place;
                    Some(name.clone())
                }
                Token::Sign('|') => {
                    group.alternatives.push(Vec::new());
                    None
                }
                Token::Sign('(' | '[' | '{') => {
                    outer.push(std::mem::replace(
                        &mut group,
                        Group { opener: place, alternatives: vec![Vec::new()] },
                    ));
                    None
                }
                Token::Sign(sign)
                    if ["()", "[]", "{}"].contains(&&*format!("{}{sign}", group.opener)) =>
                {
                    let inner =
                        std::mem::replace(&mut group, outer.pop().expect("a bracket is open"));
                    operand = inner.opener;
                    Some(repeated(
                        self,
                        operand,
                        inner.alternatives,
                        match sign {
                            ']' => '?',
                            '}' => '*',
                            _ => sign,
                        },
                    ))
                }
                Token::Sign(sign @ ('*' | '+' | '?'))
                    if group.alternatives.last().is_some_and(|last| !last.is_empty()) =>
                {
                    let last = group.alternatives.last_mut().and_then(Vec::pop);
                    Some(repeated(self, operand, vec![Vec::from_iter(last)], sign))
                }
                _ => {
                    return Err(self
                        .text
                        .error_in(place, "this does not belong here; put a terminal in quotes"));
                }
            };
            group
                .alternatives
                .last_mut()
                .into_iter()
                .zip(name)
                .for_each(|(last, name)| last.push(name));
        }
        if outer.is_empty() {
            Ok(group.alternatives)
        } else {
            Err(self.text.error_in(group.opener, "this bracket is never closed"))
        }
    }

    /// A variable for a bracket or a repeat, named after its `source`.
    fn helper(&mut self, source: &str, mut alternatives: Vec<Vec<Name>>, sign: char) -> Name {
        let shown: String = source.chars().take(MAX_HELPER_NAME).collect();
        let shown = shown.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_cut = source.chars().nth(MAX_HELPER_NAME).is_some();
        let name = Name::Variable(if is_cut {
            format!("{shown}…{}", self.draft.rules.len())
        } else {
            shown
        });
        let looped = alternatives.iter().map(|right| [std::slice::from_ref(&name), right].concat());
        let looped: Vec<_> = looped.filter(|_| matches!(sign, '*' | '+')).collect();
        alternatives.retain(|_| sign != '*');
        alternatives.extend(matches!(sign, '*' | '?').then(Vec::new).into_iter().chain(looped));
        self.define(&name, alternatives);
        name
    }
}
