//! The text form of a sheet.
//!
//! Items are set apart by spaces or commas, and `#` before one starts a comment. An item in double
//! quotes, with JSON's escapes, means just its text.

use std::fmt::Write;

use compact_str::CompactString;

use super::{Item, Place, Rule, Sheet, VERSION, printed};
use crate::automata::signs;
use crate::input::{Diagnostic, Text};

const ARROWS: [&str; 2] = ["->", "→"];

pub(super) fn is_class(word: &str) -> bool {
    matches!(word.as_bytes(), [b'[', _, .., b']'] | [b'{', _, .., b'}'])
}

/// The length of the `{p, q}` that `rest` starts with. A brace with no name after it is a symbol.
fn set_length(rest: &str) -> Option<usize> {
    rest.strip_prefix('{')
        .filter(|inner| inner.starts_with(|c: char| c.is_alphanumeric() || c == '{'))?;
    let mut depth = 0_usize;
    let end = rest.find(|c| {
        depth = depth + usize::from(c == '{') - usize::from(c == '}');
        depth == 0
    })?;
    let is_whole =
        rest[end + 1..].chars().next().is_none_or(|c| c.is_whitespace() || ",;)-→".contains(c));
    (is_whole && !ARROWS.iter().any(|arrow| rest[..end].contains(arrow))).then_some(end + 1)
}

/// The length of the unquoted item that `rest` starts with.
fn plain_length(rest: &str) -> usize {
    if let Some(length) = set_length(rest) {
        return length;
    }
    let word = rest.split(char::is_whitespace).next().unwrap_or_default();
    let arrow_at =
        |at: usize| ARROWS.iter().find(|arrow| word.as_bytes()[at..].starts_with(arrow.as_bytes()));
    if word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return word.len();
    } else if let Some(arrow) = arrow_at(0) {
        return arrow.len();
    }
    let class = word.trim_end_matches(',');
    let ends = |&at: &usize| word.as_bytes()[at] == b',' || arrow_at(at).is_some();
    if is_class(class) { class.len() } else { (0..word.len()).find(ends).unwrap_or(word.len()) }
}

/// Whether a `#` within a line starts a comment where it could also be a symbol: it does if words
/// follow it, and no arrow.
pub(in crate::automata) fn is_remark(rest: &str) -> bool {
    let line = rest.lines().next().unwrap_or_default();
    line.as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_lowercase))
        // Before a bar it ends an alternative.
        && !line.trim_start_matches(['#', ' ']).starts_with('|')
        && !ARROWS.iter().any(|arrow| line.contains(arrow))
}

/// Whether it is an `alphabet:` with the symbol `#`.
fn declares_hash(line: &str) -> bool {
    matches!(printed::field(line), Some((Some("alphabet"), rest))
        if rest.find('#').is_some_and(|at| !is_remark(&rest[at..])))
}

/// Whether it is a rule with `#` on its left.
fn has_hash_before_arrow(line: &str) -> bool {
    let left = ARROWS.iter().filter_map(|arrow| line.find(arrow)).min().map(|end| &line[..end]);
    left.and_then(|left| left.split_once('#')).is_some_and(|(front, _)| !front.contains(':'))
}

/// Whether it is a rule whose second item is `#`.
fn reads_hash(line: &str) -> bool {
    has_hash_before_arrow(line) && line.split_whitespace().nth(1) == Some("#")
}

pub(super) fn items(
    text: &Text,
    mut rest: &str,
    has_hash_symbol: bool,
) -> Result<Vec<Item>, Diagnostic> {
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
            let content = strings.next().and_then(Result::ok).map(CompactString::from);
            (
                content
                    .ok_or_else(|| text.error_in(&rest[..1], "this quoted item is malformed"))?,
                strings.byte_offset(),
            )
        } else {
            let length = plain_length(rest);
            (rest[..length].into(), length)
        };
        if !rest[..length].is_ascii() && rest[..length].contains('\u{FFFD}') {
            return Err(text.error_in(&rest[..length], "this is not UTF-8; save the file as UTF-8"));
        }
        items.push(Item {
            text: content,
            is_literal,
            needs_quotes: false,
            place: Place::Text(text.span_of(&rest[..length])),
        });
        rest = &rest[length..];
    }
}

/// The lines that are not blank or comments.
pub(super) fn lines(text: &Text) -> impl Iterator<Item = &str> + Clone {
    let lines = text.content.lines().map(|line| line.trim_matches([' ', '\u{FEFF}', '\x1A']));
    lines.filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'))
}

/// The items before and after the arrow of a rule; `None` if the line has no arrow.
fn rule(text: &Text, line: &str, has_hash_symbol: bool) -> Result<Option<Rule>, Diagnostic> {
    let mut left = items(text, line, has_hash_symbol)?;
    let find =
        |arrows: &[&str]| left.iter().position(|item| arrows.iter().any(|arrow| item.is(arrow)));
    let other_arrow = || find(&signs::ARROWS).filter(|_| !line.contains(':'));
    let Some(arrow) = find(&ARROWS).or_else(other_arrow) else { return Ok(None) };
    let right = left.split_off(arrow + 1);
    let arrow = left.remove(arrow);
    if left.is_empty() || right.is_empty() {
        return Err(arrow.fault("a rule has a state on either side of its arrow").locate(text));
    }
    // In `p --a--> q` and `p a --> q`, the dashes are part of the arrow.
    let touches = |item: &&mut Item| matches!((&item.place, &arrow.place), (Place::Text(a), Place::Text(b)) if a.end == b.start);
    let has_several = left.len() > 2;
    if let Some(last) = left[1..].last_mut().filter(touches).filter(|item| !item.is_literal) {
        let label = CompactString::from(last.text.trim_matches('-'));
        if !label.is_empty() {
            last.text = label;
        } else if has_several {
            left.pop();
        }
    }
    Ok(Some(Rule { left, right }))
}

impl Sheet {
    /// The first line names the kind, if `has_heading`; otherwise the rules show it.
    pub fn from_text(
        text: &Text,
        has_heading: bool,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let (mut sheet, mut lines, mut rows) = (Self::new(""), lines(text), Vec::new());
        if has_heading {
            sheet.read_heading(text, lines.next().unwrap_or_default())?;
        }
        let kind = sheet.kind.text.clone();
        let uses_hash = match &*kind {
            "post" => lines.clone().any(|line| declares_hash(line) || has_hash_before_arrow(line)),
            kind => ["", "pda", "tm"].contains(&kind),
        };
        for line in lines {
            let has_hash_symbol =
                uses_hash || (kind == "machine" && (declares_hash(line) || reads_hash(line)));
            // A rule of a Post system may look like anything.
            if let Some(rules) = printed::transition(text, line).filter(|_| kind != "post") {
                sheet.rules.extend(rules?);
            } else if let Some((key, rest)) = printed::field(line) {
                let list = items(text, rest, has_hash_symbol)?;
                sheet.fields.extend(key.map(|key| (Item::at(text, line).with_text(key), list)));
            } else if !rows.is_empty() {
                rows.push(line);
            } else if let Some(rule) = rule(text, line, has_hash_symbol)? {
                sheet.rules.push(rule);
            } else if let Some((key, rest)) = line.split_once(':') {
                let key = Item::at(text, key.trim());
                sheet.fields.push((
                    key.with_text(key.text.to_lowercase()),
                    items(text, rest, has_hash_symbol)?,
                ));
            } else {
                rows.push(line);
            }
        }
        sheet.read_table(text, &rows, warnings)?;
        if !has_heading {
            sheet.kind.text = printed::kind_of(&sheet.rules, !sheet.has("accept")).into();
        }
        sheet.read_intent(text, warnings)?;
        Ok(sheet)
    }

    fn read_heading(&mut self, text: &Text, line: &str) -> Result<(), Diagnostic> {
        let words = items(text, line, false)?;
        let is_wrong = |word: &&Item| {
            words.len() > 2 || !word.text.eq_ignore_ascii_case(&format!("v{VERSION}"))
        };
        if let Some(version) = words.get(1).filter(is_wrong) {
            let message = format!("this release reads version `v{VERSION}` of the format");
            return Err(version.fault(message).locate(text));
        }
        self.kind = words[0].with_text(words[0].text.to_lowercase());
        Ok(())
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
        let is_sign = signs::is_empty_word(text)
            || signs::EMPTY_SET.contains(&text)
            || ARROWS.contains(&text)
            || ["&", "|", "<", ">", "*", "?", "true"].contains(&text);
        let is_plain =
            !text.is_empty() && plain_length(text) == text.len() && text.chars().all(is_safe);
        let is_alone = text.chars().count() == 1;
        let is_safe_bare = is_plain
            && !is_sign
            && !text.starts_with('#')
            && (is_alone || !text.starts_with(['{', '-']));
        if !self.is_literal || (is_safe_bare && !is_class(text) && !self.needs_quotes) {
            return self.text.to_string();
        }
        serde_json::Value::from(text).to_string().replace('\u{FFFD}', "\\uFFFD")
    }
}
