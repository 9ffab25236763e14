//! Rewrites a pattern from JavaScript or Python in the syntax of the `regex` crate.
//!
//! Those languages take much as literal that the crate does not: a `{` that starts no repeat, `[` and
//! `&&` in a class, an escape that means nothing. They also have a few escapes of their own.

use super::everyday::Fault;
use crate::automata::class::escape;
use crate::automata::scan::Scan;

pub(super) const BACKREFERENCE: &str = "a backreference is not regular, and is not supported";

struct Rewriter<'a> {
    rest: &'a str,
    text: String,
    /// Whether a pair of surrogate escapes in a class is one character, as under JavaScript's `u`.
    pairs_in_class: bool,
}

/// What an escape stands for.
enum Escape {
    Code(u32),
    /// A class or an assertion, as the crate writes it.
    Other(String),
}

/// The new pattern, and for each of its bytes the offset in the old one.
pub(super) fn rewrite(pattern: &str, pairs_in_class: bool) -> Result<(String, Vec<usize>), Fault> {
    let (mut rewriter, mut origins) =
        (Rewriter { rest: pattern, text: String::new(), pairs_in_class }, Vec::new());
    while !rewriter.rest.is_empty() {
        let at = pattern.len() - rewriter.rest.len();
        rewriter.piece().map_err(|message| (at, message.to_owned()))?;
        origins.resize(rewriter.text.len(), at);
    }
    Ok((rewriter.text, origins))
}

/// The length of the counted repeat that `text` starts with.
fn repeat_length(text: &str) -> Option<usize> {
    let (inside, _) = text.strip_prefix('{')?.split_once('}')?;
    let digits = inside.replacen(',', "", 1);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then_some(inside.len() + 2)
}

impl Rewriter<'_> {
    fn piece(&mut self) -> Result<(), &'static str> {
        let repeat =
            repeat_length(self.rest).or(self.rest.starts_with(['*', '+', '?']).then_some(1));
        if let Some(length) = repeat {
            let repeat = self.rest.take_bytes(length).replace("{,", "{0,");
            self.text += &repeat;
            return if self.rest.starts_with('+') {
                Err("a possessive repeat is not supported")
            } else {
                Ok(())
            };
        }
        let refused = [
            ("(?P=", BACKREFERENCE),
            ("(?>", "an atomic group is not supported"),
            ("(?(", "a conditional is not supported"),
        ];
        if let Some((_, message)) =
            refused.into_iter().find(|(start, _)| self.rest.starts_with(start))
        {
            return Err(message);
        } else if self.rest.take("(?#") {
            self.rest = self.rest.split_once(')').ok_or("this comment never ends")?.1;
            return Ok(());
        }
        match self.rest.take_char() {
            Some('[') => self.class()?,
            Some('\\') => match self.escape(false)? {
                Escape::Code(code) => self.range(code, code, true),
                Escape::Other(text) => self.text += &text,
            },
            Some('{') => self.text += "\\{",
            Some('(') if self.rest.take("?") => self.text += "(?",
            other => self.text.extend(other),
        }
        Ok(())
    }

    fn class(&mut self) -> Result<(), &'static str> {
        let is_negated = self.rest.take("^");
        // Python reads a first `]` as itself, and JavaScript as the end; it is the end if none follows.
        let first_is_literal = self
            .rest
            .strip_prefix(']')
            .is_some_and(|rest| rest.split('[').next().is_some_and(|r| r.contains(']')));
        // `\P{any}` has no member, and keeps a class from being empty.
        self.text += if is_negated { "[^\\P{any}" } else { "[\\P{any}" };
        let mut is_first = true;
        while (std::mem::take(&mut is_first) && first_is_literal) || !self.rest.take("]") {
            match self.member()? {
                Escape::Other(text) => self.text += &text,
                Escape::Code(low) if self.rest.starts_with("-]") || !self.rest.take("-") => {
                    self.range(low, low, false);
                }
                Escape::Code(low) => match self.member()? {
                    Escape::Code(high) if high < low => {
                        return Err("a range in this class runs backwards");
                    }
                    Escape::Code(high) => self.range(low, high, false),
                    Escape::Other(text) => {
                        self.range(low, low, false);
                        self.text.extend(["\\-", &text]);
                    }
                },
            }
        }
        self.text += "]";
        Ok(())
    }

    fn member(&mut self) -> Result<Escape, &'static str> {
        match self.rest.take_char().ok_or("this class is never closed")? {
            '\\' => self.escape(true),
            c => Ok(Escape::Code(c.into())),
        }
    }

    /// Writes a range less its surrogates, which are no characters; as a class if it `stands_alone`.
    fn range(&mut self, low: u32, high: u32, stands_alone: bool) {
        self.text += if stands_alone { "[\\P{any}" } else { "" };
        for (low, high) in
            [(low, high.min(0xD7FF)), (low.max(0xE000), high)].into_iter().filter(|(a, b)| a <= b)
        {
            escape(&mut self.text, low);
            self.text += "-";
            escape(&mut self.text, high);
        }
        self.text += if stands_alone { "]" } else { "" };
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        let braced = self
            .rest
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'))
            .map(|(inside, _)| (inside, 2));
        let (text, braces) = braced.or_else(|| Some((self.rest.get(..digits)?, 0)))?;
        u32::from_str_radix(text, 16)
            .ok()
            .inspect(|_| _ = self.rest.take_bytes(text.len() + braces))
    }

    fn escape(&mut self, in_class: bool) -> Result<Escape, &'static str> {
        const BAD_HEX: &str = "this escape needs hexadecimal digits";
        let start = self.rest;
        let letter = self.rest.take_char().ok_or("the pattern ends in a backslash")?;
        Ok(Escape::Code(match letter {
            'b' if in_class => 8,
            'd' | 'D' | 'w' | 'W' | 's' | 'S' | 'b' | 'B' | 'A' | 'z' | 'Z' => {
                return Ok(Escape::Other(format!("\\{letter}").replace('Z', "z")));
            }
            'p' | 'P' => {
                let length = self
                    .rest
                    .find('}')
                    .filter(|_| self.rest.starts_with('{'))
                    .map_or(0, |end| end + 1);
                return Ok(Escape::Other(format!("\\{letter}{}", self.rest.take_bytes(length))));
            }
            '1'..='9' if !in_class => return Err(BACKREFERENCE),
            'k' if self.rest.starts_with('<') => return Err(BACKREFERENCE),
            '0'..='7' => {
                let more = self
                    .rest
                    .bytes()
                    .take(2)
                    .take_while(|byte| matches!(byte, b'0'..=b'7'))
                    .count();
                u32::from_str_radix(&start[..=self.rest.take_bytes(more).len()], 8).unwrap_or(0)
            }
            'c' if self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                self.rest.take_char().map_or(0, u32::from) % 32
            }
            'x' => self.hex(2).ok_or(BAD_HEX)?,
            'U' => self.hex(8).ok_or(BAD_HEX)?,
            'u' => {
                let (high, after) = (self.hex(4).ok_or(BAD_HEX)?, self.rest);
                let pairs = (0xD800..0xDC00).contains(&high)
                    && (self.pairs_in_class || !in_class)
                    && self.rest.take("\\u");
                let low = pairs
                    .then(|| self.hex(4))
                    .flatten()
                    .filter(|low| (0xDC00..0xE000).contains(low));
                self.rest = if low.is_some() { self.rest } else { after };
                low.map_or(high, |low| 0x1_0000 + ((high - 0xD800) << 10) + (low - 0xDC00))
            }
            'N' if self.rest.starts_with('{') => {
                return Err("a character by its name is not supported; use `\\u`");
            }
            'a' => 7,
            _ => (9..)
                .zip("tnvfr".chars())
                .find(|control| control.1 == letter)
                .map_or(letter.into(), |c| c.0),
        }))
    }
}
