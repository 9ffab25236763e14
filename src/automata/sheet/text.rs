//! The text form of a sheet.
//!
//! Items are set apart by spaces or commas, and `#` before one starts a comment. An item in double
//! quotes, with JSON's escapes, means just its text.

use std::fmt::Write;

use super::{EMPTY_WORD, Item, Place, Rule, Sheet, VERSION};
use crate::input::{Diagnostic, Text};

const ARROWS: [&str; 2] = ["->", "→"];

pub(super) fn is_class(word: &str) -> bool {
    matches!(word.as_bytes(), [b'[', _, .., b']'] | [b'{', _, .., b'}'])
}

/// The length of the unquoted item that `rest` starts with.
fn plain_length(rest: &str) -> usize {
    let word = rest.split(char::is_whitespace).next().unwrap_or_default();
    let class = word.trim_end_matches(',');
    if let Some(arrow) = ARROWS.iter().find(|arrow| word.starts_with(**arrow)) {
        return arrow.len();
    }
    let ends = ARROWS.iter().chain(&[","]).filter_map(|end| word.find(end));
    if is_class(class) { class.len() } else { ends.min().unwrap_or(word.len()) }
}

/// Whether a `#` within a line starts a comment where it could also be a symbol: it does if words
/// follow it, and no arrow.
pub(in crate::automata) fn is_remark(rest: &str) -> bool {
    let line = rest.lines().next().unwrap_or_default();
    line.as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_lowercase))
        && !ARROWS.iter().any(|arrow| line.contains(arrow))
}

fn items(text: &Text, mut rest: &str, has_hash_symbol: bool) -> Result<Vec<Item>, Diagnostic> {
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, ',' | '\u{FEFF}' | '\x1A')
        });
        if rest.is_empty() || (rest.starts_with('#') && (!has_hash_symbol || is_remark(rest))) {
            return Ok(items);
        }
        let is_literal = rest.starts_with('"');
        let (content, length) = if is_literal {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let content = strings.next().and_then(Result::ok);
            (
                content
                    .ok_or_else(|| text.error_in(&rest[..1], "this quoted item is malformed"))?,
                strings.byte_offset(),
            )
        } else {
            (rest[..plain_length(rest)].to_owned(), plain_length(rest))
        };
        if rest[..length].contains('\u{FFFD}') {
            return Err(text.error_in(&rest[..length], "this is not UTF-8; save the file as UTF-8"));
        }
        items.push(Item {
            text: content,
            is_literal,
            place: Place::Text(text.span_of(&rest[..length])),
        });
        rest = &rest[length..];
    }
}

impl Sheet {
    pub fn from_text(text: &Text) -> Result<Self, Diagnostic> {
        let mut sheet: Option<Self> = None;
        for line in text.content.lines().filter(|line| !line.trim_start().starts_with('#')) {
            let has_hash_symbol =
                sheet.as_ref().is_some_and(|sheet| ["pda", "tm"].contains(&&*sheet.kind.text));
            let mut left = items(text, line, has_hash_symbol)?;
            let Some(first) = left.first().cloned() else { continue };
            let Some(sheet) = &mut sheet else {
                if let Some(version) = left.get(1).filter(|v| {
                    left.len() > 2 || !v.text.eq_ignore_ascii_case(&format!("v{VERSION}"))
                }) {
                    return Err(version
                        .fault(format!("this release reads version `v{VERSION}` of the format"))
                        .locate(text));
                }
                sheet = Some(Self {
                    kind: Item { text: first.text.to_lowercase(), ..first },
                    ..Self::new("")
                });
                continue;
            };
            if let Some(arrow) =
                left.iter().position(|item| ARROWS.iter().any(|arrow| item.is(arrow)))
            {
                let right = left.split_off(arrow + 1);
                let arrow = left.remove(arrow);
                if left.is_empty() || right.is_empty() {
                    return Err(arrow
                        .fault("a rule has a state on either side of its arrow")
                        .locate(text));
                }
                sheet.rules.push(Rule { left, right });
            } else if let Some((key, rest)) = line.split_once(':') {
                let key = Item { text: key.trim().to_lowercase(), ..first };
                sheet.fields.push((key, items(text, rest, has_hash_symbol)?));
            } else {
                let message =
                    "expected a field such as `start: q0`, or a rule such as `q0 a -> q1`";
                return Err(first.fault(message).locate(text));
            }
        }
        sheet.ok_or_else(|| Diagnostic::about_file(&text.name, "the file is empty"))
    }

    pub fn to_text(&self) -> String {
        let mut text = format!("{} v{VERSION}\n", self.kind.text);
        self.fields
            .iter()
            .for_each(|(key, items)| _ = writeln!(text, "{}:{}", key.text, list(items)));
        self.rules.iter().for_each(|rule| _ = writeln!(text, "{}", rule.written()));
        text
    }
}

fn list(items: &[Item]) -> String {
    items.iter().fold(String::new(), |line, item| line + " " + &item.written())
}

impl Rule {
    pub fn written(&self) -> String {
        format!("{} ->{}", &list(&self.left)[1..], list(&self.right))
    }
}

impl Item {
    pub fn written(&self) -> String {
        let text = &*self.text;
        let is_safe = |c: char| !c.is_control() && !matches!(c, '"' | '\u{FFFD}' | '\u{FEFF}');
        let is_sign = EMPTY_WORD.contains(&text)
            || ARROWS.contains(&text)
            || ["&", "|", "<", ">", "*", "?", "true"].contains(&text);
        let is_plain =
            !text.is_empty() && plain_length(text) == text.len() && text.chars().all(is_safe);
        if !self.is_literal || (is_plain && !is_sign && !is_class(text) && !text.starts_with('#')) {
            return self.text.clone();
        }
        serde_json::Value::from(text).to_string().replace('\u{FFFD}', "\\uFFFD")
    }
}
