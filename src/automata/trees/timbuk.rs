//! The Timbuk format, as libvata reads and writes it: `Ops`, `Automaton`, `States`, `Final States` and
//! `Transitions`, in that order. Line ends mean nothing.
//!
//! Public files leave `Ops` empty, or give no ranks, so a symbol's rank is the one that it is used with.

use std::fmt::Write;

use super::TreeAutomaton;
use super::tokens::{self, Draft, is_arrow, is_blank, take_token};
use crate::automata::scan::Scan;
use crate::input::{Diagnostic, Text};

const SECTIONS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];
/// Sections for the rewriting tool Timbuk itself, which say nothing of an automaton's language.
const FOREIGN_SECTIONS: [&str; 7] =
    ["Vars", "TRS", "Set", "Patterns", "Equations", "Approximation", "Prior"];

struct Reader<'a> {
    text: &'a Text,
    rest: &'a str,
    draft: Draft<'a>,
    /// Only the first of a file is given, since a fault tends to repeat in every line.
    warning: Option<Diagnostic>,
}

/// Passes blanks, `(* comments *)` and lines that are comments. A symbol may be called `#` too.
fn skip_comments(rest: &mut &str) {
    loop {
        rest.take_while(is_blank);
        let mut inner = *rest;
        if inner.take("(*") && inner.take_through("*)").is_some() {
            *rest = inner;
        } else if inner.take("#") && !is_about_hash(inner) {
            rest.take_while(|c| c != '\n');
        } else {
            return;
        }
    }
}

/// Whether what follows a `#` makes it the start of a name, with a rank, arguments or an arrow.
fn is_about_hash(mut rest: &str) -> bool {
    if !rest.starts_with(|c| is_blank(c) || ":(-→".contains(c)) {
        take_token(&mut rest, &[':']);
    }
    rest.starts_with([':', '(']) || is_arrow(take_token(&mut rest, &[':']))
}

fn next_token<'a>(rest: &mut &'a str) -> &'a str {
    skip_comments(rest);
    take_token(rest, &[':'])
}

/// A grammar's first variable may be called `Ops` too.
pub(super) fn is_timbuk(text: &Text) -> bool {
    let mut rest = &*text.content;
    next_token(&mut rest) == "Ops" && {
        let next = next_token(&mut rest);
        !is_arrow(next) && !["=", ":", "=>", "⇒"].contains(&next)
    }
}

pub(super) fn read(
    text: &Text,
    warnings: &mut Vec<Diagnostic>,
) -> Result<TreeAutomaton, Diagnostic> {
    let mut reader = Reader { text, rest: &text.content, draft: Draft::new(text), warning: None };
    reader.expect("Ops")?;
    let declared = reader.list()?;
    for &(name, rank) in &declared {
        rank.map(|rank| reader.draft.declare(name, tokens::rank(text, rank)?)).transpose()?;
    }
    reader.expect("Automaton")?;
    reader.list()?;
    reader.expect("States")?;
    let states = reader.list()?;
    states.iter().try_for_each(|state| reader.draft.state(state.0).map(drop))?;
    reader.expect("Final")?;
    reader.expect("States")?;
    reader.list()?.iter().try_for_each(|state| reader.draft.accept(state.0))?;
    reader.expect("Transitions")?;
    if reader.peek().is_empty() {
        warnings.push(Diagnostic::about_empty_file(&text.name, "rule"));
    }
    let has_ranks = !declared.is_empty() && declared.iter().all(|symbol| symbol.1.is_some());
    while !reader.peek().is_empty() {
        reader.transition(has_ranks)?;
    }
    // A symbol with neither a rank nor a use can only be taken for a constant.
    for (name, _) in declared {
        if reader.draft.find(name, 0) == Err(None) {
            reader.draft.declare(name, 0)?;
        }
    }
    warnings.extend(reader.warning);
    Ok(reader.draft.finish(warnings))
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> &'a str {
        next_token(&mut self.rest)
    }

    fn peek(&self) -> &'a str {
        next_token(&mut { self.rest })
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.peek() == sign;
        if is_there {
            self.next();
        }
        is_there
    }

    fn unexpected(&self, token: &str, expected: &str) -> Diagnostic {
        let message = match token {
            "" => format!("the file ends before {expected}"),
            _ if FOREIGN_SECTIONS.contains(&token) => {
                format!("the section `{token}` is not read; keep only `Ops` and one automaton")
            }
            _ => format!("expected {expected}"),
        };
        self.text.error_in(token, message)
    }

    fn expect(&mut self, word: &str) -> Result<(), Diagnostic> {
        let token = self.next();
        if token == word { Ok(()) } else { Err(self.unexpected(token, &format!("`{word}`"))) }
    }

    /// The names up to the next section, each with what follows its colon.
    fn list(&mut self) -> Result<Vec<(&'a str, Option<&'a str>)>, Diagnostic> {
        let mut list = Vec::new();
        loop {
            let (before, name) = (self.rest, self.next());
            let rank = self.take(":").then(|| self.next());
            let is_section = SECTIONS.contains(&name) || FOREIGN_SECTIONS.contains(&name);
            if name.is_empty() || (is_section && rank.is_none()) {
                self.rest = before;
                return Ok(list);
            } else if name != "," {
                rank.map(|rank| tokens::rank(self.text, rank)).transpose()?;
                list.push((tokens::name(self.text, name, "name")?, rank));
            }
        }
    }

    fn transition(&mut self, has_ranks: bool) -> Result<(), Diagnostic> {
        let (name, mut arguments) = (self.next(), Vec::new());
        let has_brackets = self.take("(");
        while has_brackets && !self.take(")") {
            if !arguments.is_empty() && !self.take(",") {
                return Err(self.unexpected(self.peek(), "`,` or `)`"));
            }
            arguments.push(tokens::name(self.text, self.next(), "state")?);
        }
        let arrow = self.next();
        if !is_arrow(arrow) {
            return Err(match name {
                "Automaton" => self.text.error_in(name, "a file may have only one automaton"),
                _ if FOREIGN_SECTIONS.contains(&name) => self.unexpected(name, "a rule"),
                _ => self.unexpected(arrow, "`->`"),
            });
        }
        let (found, rank) = (self.draft.find(name, arguments.len()), arguments.len());
        let doubt = match found {
            Err(None) if has_ranks && !has_brackets && self.draft.has_state(name) => {
                return Err(self.text.error_in(name, "a rule from a state to a state is not read"));
            }
            Err(None) if has_ranks => Some(format!("`{name}` is not among the `Ops`")),
            Err(Some(other)) => Some(format!(
                "`{name}` has rank {other}, but {rank} here; these count as two symbols"
            )),
            _ => None,
        };
        if let (None, Some(message)) = (&self.warning, doubt) {
            self.warning = Some(self.text.error_in(name, message).into_warning());
        }
        let (symbol, to) = (self.draft.declare(name, rank)?, self.next());
        self.draft.rule(symbol, &arguments, to)
    }
}

impl TreeAutomaton {
    /// The text of a Timbuk file; `None` if a symbol has a colon in its name.
    #[must_use]
    pub fn to_timbuk(&self) -> Option<String> {
        if self.symbols().any(|(name, _)| name.contains(':')) {
            return None;
        }
        let names = self.names_without(|name| {
            name.contains(':')
                || name.starts_with(['#', '*'])
                || SECTIONS.iter().chain(&FOREIGN_SECTIONS).any(|&word| word == name)
        });
        let mut text = "Ops".to_owned();
        self.symbols().for_each(|(name, rank)| _ = write!(text, " {name}:{rank}"));
        text += "\n\nAutomaton A\nStates";
        names.iter().for_each(|name| _ = write!(text, " {name}"));
        text += "\nFinal States";
        self.accepting_states().for_each(|state| _ = write!(text, " {}", names[state as usize]));
        text += "\nTransitions\n";
        for (symbol, rule) in self.rules() {
            let arguments: Vec<_> = rule.arguments.iter().map(|&q| &*names[q as usize]).collect();
            text += &self.alphabet[symbol].0;
            if !arguments.is_empty() {
                _ = write!(text, "({})", arguments.join(","));
            }
            _ = writeln!(text, " -> {}", names[rule.to as usize]);
        }
        Some(text)
    }
}
