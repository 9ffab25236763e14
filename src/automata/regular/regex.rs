//! Regular expressions. Every syntax parses to the same postfix code, from which automata are built.

mod anchors;
mod around;
mod ascii;
mod code;
mod compose;
mod dialect;
mod eliminate;
mod everyday;
mod folding;
mod javascript;
mod looks;
mod matcher;
mod python;
mod textbook;
mod thompson;
mod units;

pub(in crate::automata) use code::{Bounds, control_code};
pub(in crate::automata) use everyday::everyday_class;
pub(in crate::automata) use folding::Folding;
pub(in crate::automata) use matcher::Matcher;
use regex_syntax::hir::Look;
use thompson::Thompson;

use super::Nfa;
use crate::automata::{Class, Reading};
use crate::input::{Diagnostic, Text};
use crate::limits::{Limits, Stop};

#[derive(Clone, Debug)]
enum Op {
    /// One of these symbols.
    Class(Class),
    /// Any one symbol of the alphabet.
    Any,
    EmptyWord,
    Look(Look),
    Concat,
    Union,
    Intersect,
    Complement,
    Repeat(u32, Option<u32>),
    /// A repeat in a dialect where the order of trying matters.
    Ranked(u32, Option<u32>, Greed),
    /// Holds where its operand matches, or if it is negated does not, and reads nothing.
    Around {
        is_behind: bool,
        is_negated: bool,
    },
    /// Only the match of its operand that a backtracking engine finds first.
    Atomic,
}

/// Whether a repeat first tries once more, or to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Greed {
    Greedy,
    Lazy,
}

/// A regular expression. It matches whole words.
#[derive(Clone, Debug)]
pub struct Regex {
    code: Vec<Op>,
    alphabet: Class,
    /// Whether the code reads UTF-16 code units.
    is_in_units: bool,
    /// Whether a search tries only the start of the word.
    is_sticky: bool,
}

fn inline(pattern: &str) -> Text {
    Text { name: "<pattern>".to_owned(), content: pattern.to_owned() }
}

impl Regex {
    fn over(alphabet: Class, code: Vec<Op>) -> Self {
        Self { code, alphabet, is_in_units: false, is_sticky: false }
    }

    fn over_unicode(code: Vec<Op>) -> Self {
        Self::over(Class::unicode(), code)
    }

    /// Reads everyday syntax, that of the `regex` crate, over all of Unicode. `/PATTERN/FLAGS` is read
    /// with the escapes of JavaScript and Python. With `is_ascii`, `\d`, `\w`, `\s`, `\b` and case
    /// folding know only ASCII.
    ///
    /// # Errors
    /// If it is malformed, or has a backreference.
    pub fn everyday(pattern: &str, is_ascii: bool) -> Result<Self, Diagnostic> {
        let text = inline(pattern);
        everyday::parse(&text, &text.content, is_ascii, &mut Vec::new())
    }

    /// Reads `/PATTERN/FLAGS`, or a bare pattern, as JavaScript does.
    ///
    /// # Errors
    /// If it is malformed, or has a backreference or a property of strings.
    pub fn javascript(literal: &str) -> Result<Self, Diagnostic> {
        let text = inline(literal);
        javascript::parse(&text, &text.content)
    }

    /// Reads a pattern as Python's `re` does; with `is_ascii`, under its flag `ASCII`.
    ///
    /// # Errors
    /// If it is malformed, or has a backreference, a conditional or a character by its name.
    pub fn python(pattern: &str, is_ascii: bool) -> Result<Self, Diagnostic> {
        let text = inline(pattern);
        Self::python_in(&text, &text.content, if is_ascii { "a" } else { "" })
    }

    /// `pattern` is a slice of `text`, and `flags` are letters as in `(?ai)`.
    pub(in crate::automata) fn python_in(
        text: &Text,
        pattern: &str,
        flags: &str,
    ) -> Result<Self, Diagnostic> {
        let code = python::parse(pattern, flags);
        code.map(Self::over_unicode)
            .map_err(|(at, message)| text.error_in(&pattern[at..at], message))
    }

    /// The words that have a match anywhere in them, as JavaScript's `test` and Python's `search` find.
    #[must_use]
    pub fn anywhere(self) -> Self {
        let anything = || vec![Op::Any, Op::Repeat(0, None)];
        let code = if self.is_sticky { self.code } else { anchors::both(anything(), self.code) };
        Self { code: anchors::both(code, anything()), ..self }
    }

    /// Reads textbook syntax: `+` is union, `&` intersection, `~` complement, `ε` the empty word and
    /// `∅` the empty set. Its alphabet is the symbols in it.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn textbook(pattern: &str) -> Result<Self, Diagnostic> {
        let text = inline(pattern);
        textbook::parse(&text, &text.content, &mut Vec::new())
    }

    /// JFLAP has `+`, `*`, brackets, and `!` or `λ` for the empty word; all else is a symbol.
    pub(in crate::automata) fn jflap(pattern: &str) -> Result<Self, Diagnostic> {
        let translate = |c: char| match c {
            '+' | '*' | '(' | ')' | 'λ' | 'ε' | '∅' => c.to_string(),
            '!' => "ε".to_owned(),
            _ => format!("\\{c}"),
        };
        Self::textbook(&pattern.chars().map(translate).collect::<String>())
    }

    /// Reads a pattern after the prefix of its syntax, a slice of `text`; `None` if it starts otherwise.
    pub(in crate::automata) fn prefixed(
        text: &Text,
        part: &str,
        reading: Reading,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Result<Self, Diagnostic>> {
        let regex = match part.split_once(':')? {
            ("re", pattern) => everyday::parse(text, pattern, reading.is_ascii, warnings),
            ("js", pattern) => javascript::parse(text, pattern),
            ("py", pattern) => {
                let is_quoted = |quote| {
                    pattern
                        .strip_prefix('r')
                        .is_some_and(|rest: &str| rest.starts_with(quote) && rest.ends_with(quote))
                };
                if is_quoted('"') || is_quoted('\'') {
                    let message = "the `r` and the quotes are taken as part of the pattern";
                    warnings.push(text.error_in(pattern, message).into_warning());
                }
                Self::python_in(text, pattern, if reading.is_ascii { "a" } else { "" })
            }
            ("tb", pattern) => textbook::parse(text, pattern, warnings),
            _ => return None,
        };
        Some(regex.map(|regex| if reading.searches { regex.anywhere() } else { regex }))
    }

    /// An automaton without empty-word moves, with about one state for each symbol written.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Nfa, Stop> {
        self.to_nfa_over(&self.alphabet, limits)
    }

    /// Thompson's automaton, and for each operand and operator what it is, and the states where its part is entered
    /// and left. `None` if it has an operator that the construction lacks.
    #[expect(clippy::type_complexity, reason = "a row of a table is plainest as a tuple")]
    pub(crate) fn construction(
        &self,
        alphabet: &Class,
        limits: &Limits,
    ) -> Result<Option<(Nfa, Vec<(String, [u32; 2])>)>, Stop> {
        let describe = |op: &Op| match *op {
            Op::Class(ref class) if class.is_empty() => Some("∅".to_owned()),
            Op::Class(ref class) => Some(class.to_string()),
            Op::Any => Some("Σ".to_owned()),
            Op::EmptyWord => Some("ε".to_owned()),
            Op::Concat => Some("concatenation".to_owned()),
            Op::Union => Some("union".to_owned()),
            Op::Repeat(0, None) | Op::Ranked(0, None, _) => Some("star".to_owned()),
            Op::Repeat(least, most) | Op::Ranked(least, most, _) => Some(format!(
                "repeat {{{least},{}}}",
                most.map(|most| most.to_string()).unwrap_or_default()
            )),
            _ => None,
        };
        let Some(names) = self.code.iter().map(describe).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let Thompson { nfa, parts, .. } = Thompson::new(&self.code, alphabet, limits)?;
        Ok(Some((nfa.over(alphabet), names.into_iter().zip(parts).collect())))
    }

    /// The symbols that it names, and that no wide class such as `.` or `\w` just happens to have.
    pub(crate) fn named_symbols(&self) -> Class {
        const MAX_NAMED: usize = 128;
        let named = |op: &Op| match op {
            Op::Class(class) if class.symbols().nth(MAX_NAMED).is_none() => Some(class.clone()),
            _ => None,
        };
        Class::any_of(self.code.iter().filter_map(named))
    }

    /// Whether it has `Σ` or a complement, and so other words over another alphabet.
    pub(crate) fn depends_on_alphabet(&self) -> bool {
        self.alphabet != Class::unicode()
            && self.code.iter().any(|op| matches!(op, Op::Any | Op::Complement))
    }

    pub(crate) fn alphabet(&self) -> &Class {
        &self.alphabet
    }

    pub(crate) fn to_nfa_over(&self, alphabet: &Class, limits: &Limits) -> Result<Nfa, Stop> {
        let build =
            |alphabet: &Class| Thompson::new(&self.code, alphabet, limits)?.without_guards(limits);
        let nfa = if self.is_in_units {
            units::to_characters(&build(&units::all())?, limits)?
        } else {
            build(alphabet)?
        };
        nfa.over(alphabet).trim(limits)
    }
}
