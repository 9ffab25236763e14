//! The tokens of a grammar's text, in the notation that its first rule has shown.

use super::{COMMENTS, Reader};
use crate::automata::grammar::draft::Name;
use crate::automata::regular::everyday_class;
use crate::automata::sheet::is_remark;
use crate::automata::signs::EMPTY_WORD;
use crate::input::Diagnostic;

const BARS: [char; 5] = ['|', '∣', '│', '｜', '¦'];
const OPERATORS: &str = "|()[]{}*+?,;.…";

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    Name(Name),
    /// A string in quotes.
    Literal(String),
    Empty,
    Arrow,
    Sign(char),
}

impl<'a> Reader<'a> {
    /// Takes a token off the front, and gives its place too.
    fn token(&self, rest: &mut &'a str) -> Result<Option<(Token, &'a str)>, Diagnostic> {
        *rest = rest.trim_start();
        while let Some((open, close)) = COMMENTS.iter().find(|(open, _)| {
            rest.starts_with(open) && (self.is_extended || (*open == "#" && is_remark(rest)))
        }) {
            let after = rest[open.len()..]
                .split_once(close)
                .map(|parts| parts.1)
                .or((*close == "\n").then_some(&rest[rest.len()..]));
            *rest = after
                .ok_or_else(|| {
                    self.text.error_in(&rest[..open.len()], "this comment is never closed")
                })?
                .trim_start();
        }
        let Some(first) = rest.chars().next() else { return Ok(None) };
        let word = rest.split(char::is_whitespace).next().unwrap_or_default();
        let bracketed = rest
            .get(1..)
            .and_then(|inner| inner.split(['<', '>', '\n', '|']).next())
            .filter(|inner| {
                first == '<'
                    && rest[1 + inner.len()..].starts_with('>')
                    && inner.starts_with(char::is_alphanumeric)
            });
        let class = word.rfind(']').map(|end| &word[..=end]).filter(|class| {
            first == '['
                && class.len() > 4
                && (class.chars().nth(2) == Some('-')
                    || class[1..].starts_with(['^', '\\'])
                    || !self.is_extended && *class == word && !class.contains(char::is_uppercase))
        });
        let (token, length) = if let Some(arrow) =
            [self.arrow, "→"].into_iter().find(|arrow| rest.starts_with(arrow))
        {
            (Token::Arrow, arrow.len())
        } else if let Some(quoted) = self.quoted(rest)? {
            quoted
        } else if let Some(name) = bracketed {
            (Token::Name(Name::Variable(name.trim().to_owned())), name.len() + 2)
        } else if let Some(class) = class {
            (
                Token::Name(Name::Terminal(
                    everyday_class(class).map_err(|message| self.text.error_in(class, message))?,
                )),
                class.len(),
            )
        } else if self.is_bar(first) {
            (Token::Sign('|'), first.len_utf8())
        } else if word == "\\mid" && !self.has_header {
            (Token::Sign('|'), word.len())
        } else if self.is_extended && first == '-' && !word[1..].starts_with(['-', '>', '=']) {
            (Token::Sign('-'), 1)
        } else if first == '∅' || (self.is_extended && OPERATORS.contains(first)) {
            (Token::Sign(first), first.len_utf8())
        } else {
            let ends = |&(at, c): &(usize, char)| {
                self.is_bar(c)
                    || word[at..].starts_with(self.arrow)
                    || (self.is_extended && OPERATORS.contains(c))
                    || (self.is_extended
                        && (c == '"'
                            || word[at..].starts_with("-\"")
                            || word[at..].starts_with("-'")))
                    || (c == '<' && self.arrow == "::=")
            };
            let name =
                &word[..word.char_indices().skip(1).find(ends).map_or(word.len(), |end| end.0)];
            if name.contains('\u{FFFD}') {
                return Err(self.text.error_in(name, "this is not UTF-8; save the file as UTF-8"));
            }
            (
                if EMPTY_WORD.contains(&name) || name == "epsilon" {
                    Token::Empty
                } else {
                    Token::Name(Name::Open(name.to_owned()))
                },
                name.len(),
            )
        };
        let place = &rest[..length];
        *rest = &rest[length..];
        Ok(Some((token, place)))
    }

    fn is_bar(&self, c: char) -> bool {
        c == '|' || !self.has_header && BARS.contains(&c)
    }

    fn quoted(&self, rest: &str) -> Result<Option<(Token, usize)>, Diagnostic> {
        let line = || rest[1..].split('\n').next().unwrap_or_default();
        let raw = |quote| {
            line().split_once(quote).map(|(content, _)| (content.to_owned(), content.len() + 2))
        };
        let found = if rest.starts_with('"') {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let escaped =
                strings.next().and_then(Result::ok).map(|content| (content, strings.byte_offset()));
            // CFGAnalyzer has no escapes, so `"\" "x"` is a backslash and then an x.
            let is_whole = |(_, end): &(String, usize)| {
                !rest.starts_with("\"\\\" ")
                    || rest[*end..].chars().next().is_none_or(char::is_whitespace)
            };
            Some(
                escaped
                    .filter(is_whole)
                    .or_else(|| raw('"'))
                    .ok_or_else(|| self.text.error_in(&rest[..1], "this quote is never closed"))?,
            )
        } else {
            rest.starts_with('\'').then(|| raw('\'')).flatten()
        };
        Ok(found.map(|(content, length)| {
            (if content.is_empty() { Token::Empty } else { Token::Literal(content) }, length)
        }))
    }

    pub(super) fn tokens(&self, mut rest: &'a str) -> Result<Vec<(Token, &'a str)>, Diagnostic> {
        std::iter::from_fn(|| self.token(&mut rest).transpose()).collect()
    }
}
