//! Splits the text of terms into names, numerals and signs.

use crate::input::{Diagnostic, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Numeral,
    Lambda,
    /// After the names of an abstraction.
    Dot,
    Open,
    Close,
    Equals,
    Semicolon,
    Let,
    In,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// If it is the first of its line: whether it is indented.
    pub is_indented: Option<bool>,
}

const SIGNS: [(&str, Kind); 12] = [
    ("λ", Kind::Lambda),
    ("𝜆", Kind::Lambda),
    ("\\", Kind::Lambda),
    (".", Kind::Dot),
    ("->", Kind::Dot),
    ("→", Kind::Dot),
    ("(", Kind::Open),
    (")", Kind::Close),
    ("=", Kind::Equals),
    (":=", Kind::Equals),
    ("≡", Kind::Equals),
    (";", Kind::Semicolon),
];

fn is_of_name(c: char) -> bool {
    (c.is_alphanumeric() || "_'′?".contains(c)) && !"λ𝜆".contains(c)
}

/// The last is [`Kind::End`]. Comments run from `#` or `--` to the end of the line.
pub(super) fn tokens(text: &Text) -> Result<Vec<Token<'_>>, Diagnostic> {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\x1A');
    let mut tokens = Vec::new();
    for line in text.content.lines() {
        let (mut rest, mut is_indented) =
            (line.trim_start_matches(is_blank), Some(line.starts_with(char::is_whitespace)));
        while let Some(first) = rest.chars().next().filter(|&c| c != '#' && !rest.starts_with("--"))
        {
            let word = &rest[..rest.find(|c| !is_of_name(c)).unwrap_or(rest.len())];
            let (length, kind) = match (SIGNS.iter().find(|sign| rest.starts_with(sign.0)), word) {
                (Some(&(sign, kind)), _) => (sign.len(), kind),
                (_, "let") => (word.len(), Kind::Let),
                (_, "in") => (word.len(), Kind::In),
                _ if first.is_ascii_digit() => (word.len(), Kind::Numeral),
                _ if first.is_alphabetic() || first == '_' => (word.len(), Kind::Name),
                _ if first == '\u{FFFD}' => {
                    return Err(
                        text.error_in(&rest[..0], "this is not UTF-8; save the file as UTF-8")
                    );
                }
                _ => {
                    let message = format!("`{}` has no meaning in a term", first.escape_debug());
                    return Err(text.error_in(&rest[..first.len_utf8()], message));
                }
            };
            tokens.push(Token { kind, text: &rest[..length], is_indented: is_indented.take() });
            rest = rest[length..].trim_start_matches(is_blank);
        }
    }
    let end = tokens.last().map_or(&text.content[..0], |last| &last.text[last.text.len()..]);
    tokens.push(Token { kind: Kind::End, text: end, is_indented: None });
    Ok(tokens)
}

/// Each letter of a name, with the digits and primes after it.
pub(super) fn letters(name: &str) -> impl Iterator<Item = &str> {
    let mut rest = name;
    std::iter::from_fn(move || {
        let next = rest.char_indices().skip(1).find(|(_, c)| c.is_alphabetic());
        let letter;
        (letter, rest) = rest.split_at(next.map_or(rest.len(), |found| found.0));
        (!letter.is_empty()).then_some(letter)
    })
}
