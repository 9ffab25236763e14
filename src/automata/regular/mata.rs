//! The `.mata` format of the Mata library: `@NFA-explicit`, whose labels are tokens, and
//! `@NFA-bits`, whose labels are formulas over bits.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{Nfa, State};
use crate::automata::{Class, bits};
use crate::input::{Diagnostic, Text};
use crate::limits::Limits;

/// Explicit labels are listed one by one, so a class can have only so many.
const MAX_LISTED: u32 = 100_000;

struct Reader<'a> {
    text: &'a Text,
    nfa: Nfa,
    has_bits: bool,
    states: FxHashMap<&'a str, State>,
    /// Labels repeat a great deal, so each is parsed once. `None` is the empty word.
    labels: FxHashMap<&'a str, Option<u32>>,
}

/// The first token, quotes included, and the rest.
fn split_token(line: &str) -> (&str, &str) {
    let mut is_escaped = false;
    let closes = |c| !std::mem::replace(&mut is_escaped, c == '\\') && c == '"';
    let quoted = line.strip_prefix('"').and_then(|rest| rest.find(closes)).map(|end| end + 2);
    let (token, rest) =
        line.split_at(quoted.or_else(|| line.find(char::is_whitespace)).unwrap_or(line.len()));
    (token, trim(rest))
}

/// Spaces, and the backslash that continues a line.
fn trim(mut text: &str) -> &str {
    loop {
        text = text.trim_matches(|c: char| c.is_whitespace() || c == '\x1A');
        match text.strip_prefix("\\\n").or_else(|| text.strip_suffix('\\')) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (token, rest) = split_token(line);
        line = rest;
        (!token.is_empty() && !token.starts_with('#')).then_some(token)
    })
}

fn unquoted(token: &str) -> String {
    let inner = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| token.to_owned(), |inner| inner.replace("\\\"", "\""))
}

fn quoted(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_plain { text.to_owned() } else { format!("\"{}\"", text.replace('"', "\\\"")) }
}

impl Nfa {
    pub(in crate::automata) fn from_mata(text: &Text) -> Result<Self, Diagnostic> {
        let mut is_continued = false;
        let ends_line = |c| !std::mem::replace(&mut is_continued, c == '\\') && c == '\n';
        let mut lines: Vec<_> = text.content.split(ends_line).map(trim).collect();
        lines.retain(|line| !line.is_empty() && !line.starts_with('#'));
        let has_bits = match split_token(lines[0]).0.to_lowercase().as_str() {
            "@nfa" | "@nfa-explicit" => false,
            "@nfa-bits" => true,
            _ => return Err(text.error_in(lines[0], "only @NFA-explicit and @NFA-bits are read")),
        };
        let (states, labels) = Default::default();
        let mut reader = Reader { text, nfa: Self::new(), has_bits, states, labels };
        if has_bits {
            reader.nfa.declared = Class::of_vectors(bits::constant(true), 0);
        }
        let (keys, transitions): (Vec<&str>, Vec<_>) =
            lines[1..].iter().partition(|line| line.starts_with('%'));
        keys.into_iter().try_for_each(|line| reader.key(line))?;
        transitions.into_iter().try_for_each(|line| reader.transition(line))?;
        Ok(reader.nfa)
    }

    pub(in crate::automata) fn to_mata(&self) -> Result<String, String> {
        let alphabet = self.alphabet();
        let has_bits = alphabet.vectors.is_some();
        let is_awkward = |name: &str| name.contains(['\n', '\r']) || name.ends_with('\\');
        let listed = Class { vectors: None, ..alphabet };
        if has_bits && !listed.is_empty()
            || listed.size() > MAX_LISTED.into()
            || listed.symbols().any(|s| is_awkward(&s.to_string()))
        {
            return Err(format!(
                "`.mata` lists up to {MAX_LISTED} printable symbols, or has bit vectors alone; give an --alphabet"
            ));
        }
        if self.has_empty_moves() {
            let plain =
                self.without_empty_moves(&Limits::none()).map_err(|stop| stop.to_string())?;
            return plain.to_mata();
        }
        // Mata knows a state by its first letter, and has no empty-word moves.
        let names = self.distinct_names();
        let is_fit =
            |name: &String| name.len() > 1 && name.starts_with('q') && quoted(name) == *name;
        let keeps_names = names.iter().all(is_fit);
        let name = |state: State| {
            if keeps_names { names[state as usize].clone() } else { format!("q{state}") }
        };
        let list = |states: Vec<State>| {
            states.into_iter().fold(String::new(), |line, state| line + " " + &name(state))
        };
        let spell = |class: &Class| match &class.vectors {
            Some(set) => vec![format!("({})", bits::to_formula(set))],
            None => class.symbols().map(|symbol| quoted(&symbol.to_string())).collect(),
        };
        let mut text = if has_bits {
            "@NFA-bits\n".to_owned()
        } else {
            format!("@NFA-explicit\n%Alphabet-enum {}\n", spell(&listed).join(" "))
        };
        _ = writeln!(
            text,
            "%Initial{}\n%Final{}",
            list(self.starts.clone()),
            list(self.finals().collect())
        );
        let labels: Vec<_> = self.labels.iter().map(spell).collect();
        for (from, label, to) in self.all_edges() {
            for label in label.iter().flat_map(|&label| &labels[label as usize]) {
                _ = writeln!(text, "{} {label} {}", name(from), name(to));
            }
        }
        Ok(text)
    }
}

impl<'a> Reader<'a> {
    fn state(&mut self, token: &'a str) -> Result<State, Diagnostic> {
        if token.starts_with('\\')
            || !token.starts_with('"') && token.contains(['!', '(', ')', '&', '|'])
        {
            return Err(self
                .text
                .error_in(token, "states must be listed; a formula over them is not read"));
        }
        let name = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(token);
        Ok(*self.states.entry(name).or_insert_with(|| self.nfa.state(unquoted(token))))
    }

    fn key(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (key, rest) = split_token(line);
        let lists_states = ["%initial", "%final"].contains(&&*key.to_lowercase());
        let choices = |token: &'a str| {
            let is_formula = lists_states && !token.starts_with('"');
            token.split(move |c| is_formula && c == '|').filter(|choice| !choice.is_empty())
        };
        for token in tokens(rest).flat_map(choices) {
            match key.to_lowercase().as_str() {
                "%initial" => self.state(token).map(|state| self.nfa.starts.push(state))?,
                "%final" => self.state(token).map(|state| self.nfa.accept([state]))?,
                "%states" | "%states-enum" => _ = self.state(token)?,
                "%epsilon" => _ = self.labels.insert(token, None),
                "%alphabet" | "%alphabet-enum" if !self.has_bits => {
                    _ = self.nfa.label(Class::of(&unquoted(token).as_str().into()));
                }
                "%name" | "%alphabet" | "%alphabet-enum" => {}
                _ => return Err(self.text.error_in(key, "this key is not read")),
            }
        }
        Ok(())
    }

    fn transition(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (from, rest) = split_token(line);
        let (label, to) = if self.has_bits && !rest.contains('"') {
            let rest = trim(rest.split('#').next().unwrap_or(rest));
            rest.rsplit_once(char::is_whitespace)
                .map_or((rest, ""), |(label, to)| (trim(label), to))
        } else {
            let to = tokens(rest).last().unwrap_or(rest);
            (trim(&rest[..self.text.span_of(to).start - self.text.span_of(rest).start]), to)
        };
        if line.starts_with('@')
            || label.is_empty()
            || to.is_empty()
            || !(self.has_bits || split_token(label).1.is_empty())
        {
            return Err(self.text.error_in(
                line,
                "expected a transition `SOURCE LABEL TARGET` of the one automaton",
            ));
        }
        let label = if let Some(&known) = self.labels.get(label) {
            known
        } else {
            let class = self.class(label)?;
            *self.labels.entry(label).or_insert(Some(self.nfa.label(class)))
        };
        let (from, to) = (self.state(from)?, self.state(to)?);
        self.nfa.edges[from as usize].push((label, to));
        Ok(())
    }

    fn class(&self, label: &str) -> Result<Class, Diagnostic> {
        if !self.has_bits {
            return Ok(Class::of(&unquoted(label).as_str().into()));
        }
        match bits::parse(&label.replace("\\\n", "  ")) {
            Ok((set, used)) => Ok(Class::of_vectors(set, used)),
            Err((offset, message)) => Err(self.text.error_in(&label[offset..offset], message)),
        }
    }
}
