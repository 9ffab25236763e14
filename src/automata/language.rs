//! A language in whatever form it was given, told by the content of its file.

use super::jflap::{self, Element};
use super::regular::{Alternating, TwoWay};
use super::sheet::Sheet;
use super::{Class, Diagram, Nfa, Regex};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::{Limits, Stop};

const KINDS: [&str; 4] = ["nfa", "dfa", "alternating", "two-way"];

/// How to read what a file leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// In everyday regexes, `\d`, `\w`, `\s`, `\b` and case folding know only ASCII.
    pub is_ascii: bool,
    /// In a JFLAP automaton, the label `a,b` is a choice, not a string of three characters.
    pub splits_commas: bool,
}

/// An automaton or a regex, of any kind that can be read from a file.
#[derive(Clone, Debug)]
pub struct Language(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Nfa(Nfa),
    Regex(Regex),
    Alternating(Alternating),
    TwoWay(TwoWay),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Json,
    Mata,
    Jflap,
}

impl From<Nfa> for Language {
    fn from(nfa: Nfa) -> Self {
        Self(Kind::Nfa(nfa))
    }
}

impl Language {
    /// Reads our text format, its JSON form, `.mata`, JFLAP, or a line `re:PATTERN` or `tb:PATTERN`.
    /// Also gives warnings of what is probably not meant.
    ///
    /// # Errors
    /// If it is none of these, or malformed.
    pub fn read(
        source: Source<'_>,
        reading: Reading,
    ) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let (text, mut warnings) = (source.read_text()?, Vec::new());
        let mut lines = text
            .content
            .lines()
            .map(str::trim_start)
            .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
        let first =
            lines.next().ok_or_else(|| Diagnostic::about_file(&text.name, "the file is empty"))?;
        let kind = if let Some(regex) = Regex::prefixed(&text, first, reading.is_ascii) {
            match lines.find(|line| *line != "\x1A") {
                Some(more) => return Err(text.error_in(more, "a pattern takes one line")),
                None => Kind::Regex(regex?),
            }
        } else if first.starts_with('@') {
            Kind::Nfa(Nfa::from_mata(&text)?)
        } else if first.starts_with('<') {
            from_jflap(&text, reading, &mut warnings)?
        } else if first.starts_with('{') {
            from_sheet(&Sheet::from_json(&text)?, &text)?
        } else if KINDS.iter().any(|kind| {
            first.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(kind))
        }) {
            from_sheet(&Sheet::from_text(&text)?, &text)?
        } else {
            let message = format!(
                "expected a first line that names the kind ({}), or JSON, .mata or JFLAP",
                KINDS.join(", ")
            );
            return Err(text.error_in(first, message));
        };
        Ok((Self(kind), warnings))
    }

    /// A one-way automaton for it.
    ///
    /// # Errors
    /// At a limit.
    pub fn to_nfa(&self, limits: &Limits) -> Result<Nfa, Stop> {
        self.to_nfa_over(&self.alphabet(), limits)
    }

    /// Reads `re:PATTERN` or `tb:PATTERN`, spaces and line ends included; `None` for any other text.
    pub(crate) fn inline(operand: &str, reading: Reading) -> Option<Result<Self, Diagnostic>> {
        let text = Text { name: "<pattern>".to_owned(), content: operand.to_owned() };
        Regex::prefixed(&text, &text.content, reading.is_ascii)
            .map(|regex| regex.map(|regex| Self(Kind::Regex(regex))))
    }

    pub(crate) fn alphabet(&self) -> Class {
        match &self.0 {
            Kind::Nfa(nfa) => nfa.alphabet(),
            Kind::Regex(regex) => regex.alphabet().clone(),
            Kind::Alternating(automaton) => automaton.alphabet.clone(),
            Kind::TwoWay(automaton) => automaton.alphabet.clone(),
        }
    }

    pub(crate) fn to_nfa_over(&self, alphabet: &Class, limits: &Limits) -> Result<Nfa, Stop> {
        Ok(match &self.0 {
            Kind::Nfa(nfa) => nfa.over(alphabet),
            Kind::Regex(regex) => regex.to_nfa_over(alphabet, limits)?,
            Kind::Alternating(automaton) => automaton.to_nfa(limits)?.over(alphabet),
            Kind::TwoWay(automaton) => automaton.to_nfa(limits)?.over(alphabet),
        })
    }

    /// A regex has none.
    fn sheet(&self) -> Option<Sheet> {
        match &self.0 {
            Kind::Nfa(nfa) => Some(nfa.to_sheet()),
            Kind::Regex(_) => None,
            Kind::Alternating(automaton) => Some(automaton.to_sheet()),
            Kind::TwoWay(automaton) => Some(automaton.to_sheet()),
        }
    }

    pub(crate) fn diagram(&self) -> Option<Diagram> {
        self.sheet().as_ref().map(Diagram::of)
    }

    /// The text of a file, or why the format cannot hold it.
    pub(crate) fn write(&self, format: Format) -> Result<String, String> {
        let written = match (format, &self.0) {
            (Format::Text, _) => self.sheet().map(|sheet| sheet.to_text()),
            (Format::Json, _) => self.sheet().map(|sheet| sheet.to_json()),
            (Format::Mata, Kind::Nfa(nfa)) => Some(nfa.to_mata()?),
            (Format::Jflap, Kind::Nfa(nfa)) => Some(nfa.to_jflap()?),
            _ => None,
        };
        written.ok_or_else(|| "that format cannot hold this kind; add `--to nfa`".to_owned())
    }
}

/// Our text format, which [`Language::read`] takes.
impl std::fmt::Display for Nfa {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_sheet().to_text())
    }
}

fn from_sheet(sheet: &Sheet, text: &Text) -> Result<Kind, Diagnostic> {
    let kind = match &*sheet.kind.text {
        "nfa" | "dfa" => Nfa::from_sheet(sheet).map(Kind::Nfa),
        "alternating" => Alternating::from_sheet(sheet).map(Kind::Alternating),
        "two-way" => TwoWay::from_sheet(sheet).map(Kind::TwoWay),
        _ => Err(sheet.kind.fault(format!("the kinds are {}", KINDS.join(", ")))),
    };
    kind.map_err(|fault| fault.locate(text))
}

fn from_jflap(
    text: &Text,
    reading: Reading,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Kind, Diagnostic> {
    let document = jflap::parse(text)?;
    let (root, kind) = Element::root(&document, text)?;
    match kind {
        "fa" | "fsa" => Nfa::from_jflap(root, reading.splits_commas, warnings).map(Kind::Nfa),
        "re" => Regex::jflap(root.text_of("expression").trim())
            .map(Kind::Regex)
            .map_err(|e| root.error(e.message())),
        _ => Err(root.error(format!("JFLAP files of the type `{kind}` are not read"))),
    }
}
