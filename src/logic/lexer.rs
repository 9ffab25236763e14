//! Splits the formula language into tokens.

use std::ops::Range;

use super::store::Connective::{self, And, Iff, Implies, Or, Xor};
use crate::input::{Diagnostic, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    ForAll,
    Exists,
    /// Lists its instances, as the operands of a count.
    For,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Logical(Connective),
    /// With the outcome for less, equal and greater.
    Compare([bool; 3]),
    Range,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

pub(crate) const EQUAL: Infix = Infix::Compare([false, true, false]);
pub(crate) const AT_LEAST: Infix = Infix::Compare([false, true, true]);
pub(crate) const UNEQUAL: Infix = Infix::Compare([true, false, true]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Name,
    Number(i64),
    Const(bool),
    Not,
    Infix(Infix),
    Quantifier(Quantifier),
    /// One of `( [ {`, and one of `) ] }`.
    Open(u8),
    Close(u8),
    Comma,
    /// `:` or `.`
    Colon,
    Semicolon,
    In,
    Where,
    Let,
    /// A word of another language, in which formulas stand.
    Keyword,
    End,
}

/// A token's place in the text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span(u32, u32);

impl Span {
    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }

    /// The text, less the quotes of a quoted name.
    pub fn name(self, text: &Text) -> &str {
        text.content[self.range()].trim_matches('"')
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub opens_line: bool,
}

pub(crate) fn keyword(word: &str) -> Option<Token> {
    let mut buffer = [0; 7];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    Some(match &*lower {
        b"and" => Token::Infix(Infix::Logical(And)),
        b"or" => Token::Infix(Infix::Logical(Or)),
        b"xor" => Token::Infix(Infix::Logical(Xor)),
        b"implies" => Token::Infix(Infix::Logical(Implies)),
        b"iff" => Token::Infix(Infix::Logical(Iff)),
        b"not" => Token::Not,
        b"true" => Token::Const(true),
        b"false" => Token::Const(false),
        b"forall" => Token::Quantifier(Quantifier::ForAll),
        b"exists" => Token::Quantifier(Quantifier::Exists),
        b"for" => Token::Quantifier(Quantifier::For),
        b"in" => Token::In,
        b"where" => Token::Where,
        b"let" => Token::Let,
        _ => return None,
    })
}

/// The symbol that `rest` starts with, and its length in characters.
fn symbol(rest: &str) -> Option<(Token, usize)> {
    let logical = |op| Token::Infix(Infix::Logical(op));
    let (at_most, at_least) = (Infix::Compare([true, true, false]), AT_LEAST);
    let long = match rest.as_bytes() {
        [b'<', b'-' | b'=', b'>', ..] => return Some((logical(Iff), 3)),
        [b'-' | b'=', b'>', ..] => Some(logical(Implies)),
        [b'&', b'&', ..] | [b'/', b'\\', ..] => Some(logical(And)),
        [b'|', b'|', ..] | [b'\\', b'/', ..] => Some(logical(Or)),
        [b'=', b'=', ..] => Some(Token::Infix(EQUAL)),
        [b'!', b'=', ..] => Some(Token::Infix(UNEQUAL)),
        [b'<', b'=', ..] => Some(Token::Infix(at_most)),
        [b'>', b'=', ..] => Some(Token::Infix(at_least)),
        [b'.', b'.', ..] => Some(Token::Infix(Infix::Range)),
        _ => None,
    };
    if let Some(token) = long {
        return Some((token, 2));
    }
    let token = match rest.chars().next()? {
        '!' | '~' | '¬' => Token::Not,
        '&' | '∧' => logical(And),
        '|' | '∨' => logical(Or),
        '^' | '⊕' | '⊻' => logical(Xor),
        '→' | '⇒' | '⟶' | '⊃' => logical(Implies),
        '↔' | '⇔' | '⟷' | '≡' => logical(Iff),
        '⊤' => Token::Const(true),
        '⊥' => Token::Const(false),
        '∀' => Token::Quantifier(Quantifier::ForAll),
        '∃' => Token::Quantifier(Quantifier::Exists),
        '∈' => Token::In,
        '=' => Token::Infix(EQUAL),
        '≠' => Token::Infix(UNEQUAL),
        '<' => Token::Infix(Infix::Compare([true, false, false])),
        '>' => Token::Infix(Infix::Compare([false, false, true])),
        '≤' => Token::Infix(at_most),
        '≥' => Token::Infix(at_least),
        '+' => Token::Infix(Infix::Add),
        '-' | '−' => Token::Infix(Infix::Subtract),
        '*' => Token::Infix(Infix::Multiply),
        '/' => Token::Infix(Infix::Divide),
        '%' => Token::Infix(Infix::Remainder),
        open @ ('(' | '[' | '{') => Token::Open(open as u8),
        close @ (')' | ']' | '}') => Token::Close(close as u8),
        ',' => Token::Comma,
        ':' | '.' => Token::Colon,
        ';' => Token::Semicolon,
        _ => return None,
    };
    Some((token, 1))
}

/// The length of the name or keyword that `text` starts with.
fn word_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').unwrap_or(text.len())
}

/// Whether a name reads back as it is, or has to be quoted.
pub(crate) fn is_plain_name(name: &str) -> bool {
    let (word, rest) = name.split_at(word_length(name));
    let is_index =
        |index: &str| index.parse().is_ok_and(|n: i64| n > i64::MIN && n.to_string() == index);
    let indices = rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    !word.is_empty()
        && keyword(word).is_none()
        && (rest.is_empty() || indices.is_some_and(|indices| indices.split(',').all(is_index)))
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a Text,
    /// What is still to be read.
    range: Range<usize>,
    /// The words that are no names.
    words: fn(&str) -> Option<Token>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a Text, range: Range<usize>) -> Self {
        Self::with_words(text, range, keyword)
    }

    pub fn with_words(
        text: &'a Text,
        range: Range<usize>,
        words: fn(&str) -> Option<Token>,
    ) -> Self {
        Self { text, range, words }
    }

    fn rest(&self) -> &'a str {
        &self.text.content[self.range.clone()]
    }

    fn error(&self, length: usize, message: impl Into<String>) -> Diagnostic {
        self.text.error(self.range.start..self.range.start + length, message)
    }

    pub fn next(&mut self) -> Result<Lexeme, Diagnostic> {
        let after_last = self.range.start as u32;
        let opens_line = self.skip_space()?;
        if self.range.is_empty() {
            return Ok(Lexeme {
                token: Token::End,
                span: Span(after_last, after_last),
                opens_line,
            });
        }
        let (token, length) = self.token()?;
        let span = Span(self.range.start as u32, (self.range.start + length) as u32);
        self.range.start += length;
        Ok(Lexeme { token, span, opens_line })
    }

    /// Passes spaces and comments; true if a line ends among them.
    fn skip_space(&mut self) -> Result<bool, Diagnostic> {
        let start = self.range.start;
        loop {
            let rest = self.rest().trim_start_matches(|c: char| {
                c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\x1A')
            });
            self.range.start = self.range.end - rest.len();
            self.range.start += match rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    4 + rest[2..]
                        .find("*/")
                        .ok_or_else(|| self.error(2, "this comment never ends"))?
                }
                _ => {
                    return Ok(
                        self.text.content.as_bytes()[start..self.range.start].contains(&b'\n')
                    );
                }
            };
        }
    }

    fn token(&self) -> Result<(Token, usize), Diagnostic> {
        let rest = self.rest();
        // As a quantifier does, this letter needs no space after it.
        if let Some(token) = rest.starts_with('μ').then(|| (self.words)("μ")).flatten() {
            return Ok((token, 'μ'.len_utf8()));
        }
        if let length @ 1.. = word_length(rest) {
            return Ok(((self.words)(&rest[..length]).unwrap_or(Token::Name), length));
        }
        if let Some((token, characters)) = symbol(rest) {
            return Ok((token, rest.chars().take(characters).map(char::len_utf8).sum()));
        }
        if let length @ 1.. = rest.bytes().take_while(u8::is_ascii_digit).count() {
            let too_large = |_| self.error(length, "this number does not fit 63 bits and a sign");
            return Ok((Token::Number(rest[..length].parse().map_err(too_large)?), length));
        }
        match rest.chars().next().unwrap_or_default() {
            '"' => match rest[1..].find(['"', '\n']) {
                Some(end) if rest[1 + end..].starts_with('"') => Ok((Token::Name, end + 2)),
                _ => Err(self.error(1, "this quoted name does not end on its line")),
            },
            '\u{FFFD}' => Err(self.error(0, "this is not UTF-8; save the file as UTF-8")),
            c => {
                let (shown, code) = (c.escape_debug(), u32::from(c));
                Err(self.error(
                    c.len_utf8(),
                    format!("`{shown}` (U+{code:04X}) is not in the language"),
                ))
            }
        }
    }
}
