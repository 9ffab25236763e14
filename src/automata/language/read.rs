//! Tells the kind and format of a file by its content.

use super::{Kind, Language};
use crate::automata::grammar::Draft;
use crate::automata::jflap::Element;
use crate::automata::pushdown::Pushdown;
use crate::automata::regular::{Alternating, TwoWay};
use crate::automata::sheet::Sheet;
use crate::automata::{Acceptance, Machine, Nfa, Regex};
use crate::input::{Diagnostic, Source, Text};

const KINDS: [&str; 6] = ["nfa", "dfa", "alternating", "two-way", "pda", "tm"];

/// How to read what a file leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// In everyday regexes, `\d`, `\w`, `\s`, `\b` and case folding know only ASCII.
    pub is_ascii: bool,
    /// In a JFLAP automaton, the label `a,b` is a choice, not a string of three characters.
    pub splits_commas: bool,
    /// How a pushdown automaton accepts, whatever its file says.
    pub acceptance: Option<Acceptance>,
}

impl Language {
    /// Reads our text format, its JSON form, `.mata`, JFLAP, a grammar in any common notation,
    /// busy-beaver text, or a line `re:PATTERN` or `tb:PATTERN`. Also gives warnings of what is
    /// probably not meant.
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
        let mut kind = if let Some(regex) = Regex::prefixed(&text, first, reading.is_ascii) {
            match lines.find(|line| *line != "\x1A") {
                Some(more) => return Err(text.error_in(more, "a pattern takes one line")),
                None => Kind::Regex(regex?),
            }
        } else if first.starts_with('@') {
            Kind::Nfa(Nfa::from_mata(&text)?)
        } else if first.starts_with('<') && !first.contains("::=") && !first.contains("> ->") {
            from_jflap(&text, reading, &mut warnings)?
        } else if first.starts_with('{') && text.json()?.contains_key("rules") {
            Draft::from_json(&text)?
        } else if first.starts_with('{') {
            from_sheet(&Sheet::from_json(&text)?, &text)?
        } else if KINDS.iter().any(|kind| {
            first.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(kind))
        }) {
            from_sheet(&Sheet::from_text(&text)?, &text)?
        } else if let Some(machine) = Machine::from_beaver(&text, first) {
            lines.find(|line| *line != "\x1A").map_or(Ok(()), |more| {
                Err(text.error_in(more, "a machine in this notation takes one line"))
            })?;
            Kind::Machine(machine?)
        } else if let Some(grammar) = Draft::from_text(&text, first, &mut warnings) {
            grammar?
        } else {
            let message = format!(
                "expected a first line that names the kind ({}), a rule of a grammar, JSON, .mata or JFLAP",
                KINDS.join(", ")
            );
            return Err(text.error_in(first, message));
        };
        if let (Kind::Pushdown(automaton), Some(acceptance)) = (&mut kind, reading.acceptance) {
            automaton.acceptance = acceptance;
        }
        Ok((Self(kind), warnings))
    }

    /// Reads `re:PATTERN` or `tb:PATTERN`, spaces and line ends included; `None` for any other text.
    pub(crate) fn inline(operand: &str, reading: Reading) -> Option<Result<Self, Diagnostic>> {
        let text = Text { name: "<pattern>".to_owned(), content: operand.to_owned() };
        Regex::prefixed(&text, &text.content, reading.is_ascii)
            .map(|regex| regex.map(|regex| Self(Kind::Regex(regex))))
    }
}

fn from_sheet(sheet: &Sheet, text: &Text) -> Result<Kind, Diagnostic> {
    let kind = match &*sheet.kind.text {
        "nfa" | "dfa" => Nfa::from_sheet(sheet).map(Kind::Nfa),
        "alternating" => Alternating::from_sheet(sheet).map(Kind::Alternating),
        "two-way" => TwoWay::from_sheet(sheet).map(Kind::TwoWay),
        "pda" => Pushdown::from_sheet(sheet).map(Kind::Pushdown),
        "tm" => Machine::from_sheet(sheet).map(Kind::Machine),
        _ => Err(sheet.kind.fault(format!("the kinds are {}", KINDS.join(", ")))),
    };
    kind.map_err(|fault| fault.locate(text))
}

fn from_jflap(
    text: &Text,
    reading: Reading,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Kind, Diagnostic> {
    let document = crate::input::xml::parse(text)?;
    let (root, kind) = Element::root(&document, text)?;
    match kind {
        "fa" | "fsa" => Nfa::from_jflap(root, reading.splits_commas, warnings).map(Kind::Nfa),
        "re" => Regex::jflap(root.text_of("expression").trim())
            .map(Kind::Regex)
            .map_err(|e| root.error(e.message())),
        "grammar" => Draft::from_jflap(root),
        "pda" => Pushdown::from_jflap(root, warnings).map(Kind::Pushdown),
        "turing" | "turingbb" => {
            Machine::from_jflap(root, root.setting("tapes")).map(Kind::Machine)
        }
        _ => Err(root.error(format!("JFLAP files of the type `{kind}` are not read"))),
    }
}
