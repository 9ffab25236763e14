//! The format `tree v1`: the fields `symbols:`, `states:` and `accept:`, and rules `f p q -> r`.

use std::fmt;

use super::TreeAutomaton;
use super::tokens::{self, Draft, is_arrow, is_blank, take_token};
use crate::input::{Diagnostic, Text};

const VERSION: &str = "v1";

/// The tokens of a line before its comment. Quotes, which protect a leading `#`, are dropped.
fn words(mut line: &str) -> Vec<&str> {
    let tokens = std::iter::repeat_with(|| take_token(&mut line, &[]));
    let tokens = tokens.take_while(|token| !token.is_empty() && !token.starts_with('#'));
    tokens.filter(|&token| token != ",").map(unquoted).collect()
}

fn unquoted(token: &str) -> &str {
    token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(token)
}

fn lines(text: &Text) -> impl Iterator<Item = Vec<&str>> {
    text.content.lines().map(words).filter(|words| !words.is_empty())
}

/// A grammar's first variable may be called `tree` too.
pub(super) fn is_native(text: &Text) -> bool {
    let is_version = |word: &str| {
        word.strip_prefix(['v', 'V']).is_some_and(|rest| rest.starts_with(char::is_numeric))
    };
    let mut lines = lines(text);
    match lines.next().as_deref() {
        Some([kind, ..]) if !kind.eq_ignore_ascii_case("tree") => false,
        Some([_]) => lines.next().is_some_and(|next| next[0].len() > 1 && next[0].ends_with(':')),
        Some([_, version, ..]) => is_version(version),
        _ => false,
    }
}

pub(super) fn read(
    text: &Text,
    warnings: &mut Vec<Diagnostic>,
) -> Result<TreeAutomaton, Diagnostic> {
    let heading = lines(text).next().unwrap_or_default();
    if heading.len() > 2 || heading.get(1).is_some_and(|word| !word.eq_ignore_ascii_case(VERSION)) {
        let message = format!("this release reads version `{VERSION}` of the format");
        return Err(text.error_in(heading[1], message));
    }
    let is_rule = |words: &Vec<&str>| words.iter().any(|word| is_arrow(word));
    let (rules, fields): (Vec<_>, Vec<_>) = lines(text).skip(1).partition(is_rule);
    let mut reader = Reader { text, draft: Draft::new(text), given: Vec::new() };
    fields.iter().try_for_each(|words| reader.field(words))?;
    if !reader.given.contains(&Field::Accept) {
        return Err(text.error_in(heading[0], "the field `accept:` is missing"));
    }
    if reader.given.contains(&Field::States) {
        let accepting = fields.iter().filter(|words| Field::of(words[0]) == Some(Field::Accept));
        let listed = fields.iter().filter(|words| Field::of(words[0]) == Some(Field::States));
        let listed: rustc_hash::FxHashSet<_> = listed.flat_map(|words| items(words)).collect();
        if let Some(name) = accepting.flat_map(|words| items(words)).find(|n| !listed.contains(n)) {
            return Err(reader.unlisted(name));
        }
    }
    rules.iter().try_for_each(|words| reader.rule(words))?;
    if rules.is_empty() {
        warnings.push(Diagnostic::about_empty_file(&text.name, "rule"));
    }
    Ok(reader.draft.finish(warnings))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Symbols,
    States,
    Accept,
}

impl Field {
    fn of(word: &str) -> Option<Self> {
        match &*word.split_once(':')?.0.to_lowercase() {
            "symbols" | "alphabet" => Some(Self::Symbols),
            "states" => Some(Self::States),
            "accept" | "final" => Some(Self::Accept),
            _ => None,
        }
    }
}

/// What follows a field's colon.
fn items<'a>(words: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let first = words[0].split_once(':').map(|parts| parts.1).filter(|item| !item.is_empty());
    first.into_iter().chain(words[1..].iter().copied())
}

struct Reader<'a> {
    text: &'a Text,
    draft: Draft<'a>,
    given: Vec<Field>,
}

impl<'a> Reader<'a> {
    fn unlisted(&self, state: &str) -> Diagnostic {
        self.text.error_in(state, format!("`{state}` is not among the `states:`"))
    }

    fn field(&mut self, words: &[&'a str]) -> Result<(), Diagnostic> {
        let expected = "expected a rule, as `f p q -> r`, or `symbols:`, `states:` or `accept:`";
        let field = Field::of(words[0]).ok_or_else(|| self.text.error_in(words[0], expected))?;
        if !self.given.contains(&field) {
            self.given.push(field);
        }
        for item in items(words) {
            match field {
                Field::States => _ = self.draft.state(item)?,
                Field::Accept => self.draft.accept(item)?,
                Field::Symbols => {
                    let expected = "expected a symbol with its rank, as `and/2`";
                    let (name, rank) =
                        item.rsplit_once('/').ok_or_else(|| self.text.error_in(item, expected))?;
                    self.draft.declare(name, tokens::rank(self.text, rank)?)?;
                }
            }
        }
        Ok(())
    }

    fn rule(&mut self, words: &[&'a str]) -> Result<(), Diagnostic> {
        let arrow = words.iter().position(|word| is_arrow(word)).unwrap_or_default();
        let (name, arguments, targets) = match (&words[..arrow], &words[arrow + 1..]) {
            ([], _) | (_, []) => {
                let message = "a rule has a symbol before its arrow, and a state after it";
                return Err(self.text.error_in(words[arrow], message));
            }
            ([name, "(", arguments @ .., ")"] | [name, arguments @ ..], targets) => {
                (*name, arguments, targets)
            }
        };
        for &state in arguments.iter().chain(targets) {
            tokens::name(self.text, state, "state")?;
            if state == "|" {
                return Err(self.text.error_in(state, "list several targets without a bar"));
            } else if self.given.contains(&Field::States) && !self.draft.has_state(state) {
                return Err(self.unlisted(state));
            }
        }
        let symbol = match self.draft.find(name, arguments.len()) {
            Ok(symbol) => symbol,
            Err(Some(rank)) => {
                let message = format!("`{name}` has rank {rank}, not {}", arguments.len());
                return Err(self.text.error_in(name, message));
            }
            Err(None) if self.given.contains(&Field::Symbols) => {
                let message = format!("`{name}` is not among the `symbols:`");
                return Err(self.text.error_in(name, message));
            }
            Err(None) => self.draft.declare(name, arguments.len())?,
        };
        targets.iter().try_for_each(|to| self.draft.rule(symbol, arguments, to))
    }
}

/// Quoted if it would start a comment.
fn written(word: &str) -> String {
    debug_assert!(!word.contains(is_blank));
    if word.starts_with('#') { format!("\"{word}\"") } else { word.to_owned() }
}

impl fmt::Display for TreeAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.names_without(|name| name == "|");
        let names: Vec<_> = names.iter().map(|name| written(name)).collect();
        write!(f, "tree {VERSION}\nsymbols:")?;
        for (name, rank) in self.symbols() {
            write!(f, " {}", written(&format!("{name}/{rank}")))?;
        }
        f.write_str("\nstates:")?;
        names.iter().try_for_each(|name| write!(f, " {name}"))?;
        f.write_str("\naccept:")?;
        self.accepting_states().try_for_each(|state| write!(f, " {}", names[state as usize]))?;
        for (symbol, rule) in self.rules() {
            write!(f, "\n{}", written(&self.alphabet[symbol].0))?;
            rule.arguments.iter().try_for_each(|&state| write!(f, " {}", names[state as usize]))?;
            write!(f, " -> {}", names[rule.to as usize])?;
        }
        writeln!(f)
    }
}
