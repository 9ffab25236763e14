//! Tells the kind and format of a file by its content.

use super::{Kind, Language};
use crate::automata::draw::Positions;
use crate::automata::grammar::Draft;
use crate::automata::jflap::{Element, States};
use crate::automata::post::PostSystem;
use crate::automata::pushdown::Pushdown;
use crate::automata::regular::{Alternating, TwoWay};
use crate::automata::sheet::{self, Sheet};
use crate::automata::store::StoreMachine;
use crate::automata::transducer::Transducer;
use crate::automata::trees::TreeAutomaton;
use crate::automata::turing::code;
use crate::automata::{Acceptance, Machine, Nfa, Notation, Regex, Terminals};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::Limits;

const KINDS: [&str; 11] = [
    "nfa",
    "dfa",
    "alternating",
    "two-way",
    "pda",
    "tm",
    "mealy",
    "moore",
    "machine",
    "post",
    "tree",
];
/// Those that other commands read.
const FOREIGN_KINDS: [(&str, &str); 3] =
    [("while v1", "prog"), ("recursive v1", "prog"), ("lambda v1", "term")];

/// How to read what a file leaves open.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// In everyday regexes, `\d`, `\w`, `\s`, `\b` and case folding know only ASCII.
    pub is_ascii: bool,
    /// A pattern matches anywhere in a word, and not just the whole of it.
    pub searches: bool,
    /// In a JFLAP automaton, the label `a,b` is a choice, not a string of three characters.
    pub splits_commas: bool,
    /// The notation of a grammar; by default its text shows that.
    pub notation: Option<Notation>,
    /// What a grammar's words are made of; by default characters in ABNF and W3C's EBNF, and else tokens.
    pub terminals: Option<Terminals>,
    /// How a pushdown automaton accepts, whatever its file says.
    pub acceptance: Option<Acceptance>,
}

impl Language {
    /// Reads our text format, its JSON form, `.mata`, JFLAP, Timbuk, a grammar in any common notation,
    /// busy-beaver text, a machine's bits after `code:`, or a pattern after `re:`, `js:`, `py:` or `tb:`. Also gives warnings of what is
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
        let mut positions = Positions::new();
        let is_json = first.starts_with('{') && !Draft::starts_with_rule(&text.content);
        let mut kind = if let Some(regex) = Regex::prefixed(&text, first, reading, &mut warnings) {
            match lines.find(|line| *line != "\x1A") {
                Some(more) => return Err(text.error_in(more, "a pattern takes one line")),
                None => Kind::Regex(regex?),
            }
        } else if let Some(bits) = first
            .strip_prefix(code::PREFIX)
            .filter(|bits| bits.starts_with('0') && lines.clone().next().is_none())
        {
            Kind::Machine(Machine::from_code(&text, bits.trim_end(), None)?)
        } else if let Some(automaton) = TreeAutomaton::from_text(&text, &mut warnings) {
            Kind::Trees(automaton?)
        } else if let Some((_, command)) =
            FOREIGN_KINDS.iter().find(|kind| first.trim_end() == kind.0)
        {
            return Err(text.error_in(first, format!("this is a file for `clausal {command}`")));
        } else if first.starts_with('@') {
            Kind::Nfa(Nfa::from_mata(&text)?)
        } else if first.starts_with('<') && !Draft::starts_with_rule(first) {
            from_jflap(&text, reading, &mut positions, &mut warnings)?
        } else if is_json && text.json()?.contains_key("rules") {
            Draft::from_json(&text)?
        } else if is_json {
            from_sheet(&Sheet::from_json(&text)?, &text)?
        } else if names_kind(
            first.split_whitespace().chain(lines.clone().flat_map(str::split_whitespace)),
        ) {
            from_sheet(&Sheet::from_text(&text, true, &mut warnings)?, &text)?
        } else if let Some(grammar) = Draft::from_notation(&text, reading, &mut warnings) {
            grammar?
        } else if let Some(machine) = Machine::from_beaver(&text, first) {
            lines.find(|line| *line != "\x1A").map_or(Ok(()), |more| {
                Err(text.error_in(more, "a machine in this notation takes one line"))
            })?;
            Kind::Machine(machine?)
        } else if sheet::is_machine(&text) {
            from_sheet(&Sheet::from_text(&text, false, &mut warnings)?, &text)?
        } else if let Some(grammar) = Draft::from_text(&text, first, reading, &mut warnings) {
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
        if let (Kind::Grammar(grammar), Some(Terminals::Characters)) =
            (&mut kind, reading.terminals)
            && grammar.has_tokens()
        {
            let fault = |message: String| Diagnostic::about_file(&text.name, message);
            if grammar.has_modes() {
                return Err(fault(
                    "a lexer with several modes cannot be spelled out in characters".to_owned(),
                ));
            }
            if grammar.may_lose_words() {
                *grammar = grammar.resolved(&Limits::none()).map_err(|_| {
                    fault("with its precedence, it is too large to be spelled out".to_owned())
                })?;
            }
            *grammar = grammar
                .spelled_out(&Limits::none())
                .map_err(|stop| fault(format!("its tokens cannot be spelled out: {stop}")))?;
        }
        Ok((Self(kind, positions), warnings))
    }

    /// Reads a pattern after its prefix, spaces and line ends included; `None` for any other text.
    pub(crate) fn inline(
        operand: &str,
        reading: Reading,
    ) -> Option<Result<(Self, Vec<Diagnostic>), Diagnostic>> {
        let text = Text { name: "<pattern>".to_owned(), content: operand.to_owned() };
        let mut warnings = Vec::new();
        let regex = Regex::prefixed(&text, &text.content, reading, &mut warnings)?;
        Some(regex.map(|regex| (regex.into(), warnings)))
    }
}

/// A grammar's first variable may have the name of a kind too.
fn names_kind<'a>(mut words: impl Iterator<Item = &'a str>) -> bool {
    let is_kind =
        words.next().is_some_and(|word| KINDS.iter().any(|kind| word.eq_ignore_ascii_case(kind)));
    is_kind && !words.next().is_some_and(|word| word.starts_with(['=', ':', '-', '→']))
}

fn from_sheet(sheet: &Sheet, text: &Text) -> Result<Kind, Diagnostic> {
    let kind = match &*sheet.kind.text {
        "nfa" | "dfa" => Nfa::from_sheet(sheet).map(Kind::Nfa),
        "alternating" => Alternating::from_sheet(sheet).map(Kind::Alternating),
        "two-way" => TwoWay::from_sheet(sheet).map(Kind::TwoWay),
        "pda" => Pushdown::from_sheet(sheet).map(Kind::Pushdown),
        "tm" => Machine::from_sheet(sheet).map(Kind::Machine),
        "mealy" | "moore" => Transducer::from_sheet(sheet).map(Kind::Transducer),
        "machine" => StoreMachine::from_sheet(sheet).map(Kind::Stores),
        "post" => PostSystem::from_sheet(sheet).map(Kind::Post),
        "tree" => Err(sheet.kind.fault("a tree automaton is text that starts with `tree v1`")),
        _ => Err(sheet.kind.fault(format!("the kinds are {}", KINDS.join(", ")))),
    };
    kind.map_err(|fault| fault.locate(text))
}

fn from_jflap(
    text: &Text,
    reading: Reading,
    positions: &mut Positions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Kind, Diagnostic> {
    let document = crate::input::xml::parse(text)?;
    let (root, kind) = Element::root(&document, text)?;
    *positions = States::of(root).map(|states| states.positions()).unwrap_or_default();
    match kind {
        "fa" | "fsa" => Nfa::from_jflap(root, reading.splits_commas, warnings).map(Kind::Nfa),
        "re" => {
            let pattern = root.text_of("expression").trim();
            let sign = pattern.chars().find(|&c| " |?.[".contains(c));
            let message = sign
                .map(|sign| format!("as in JFLAP, {sign:?} in a regex is a symbol; union is `+`"));
            warnings.extend(message.map(|message| root.error(message).into_warning()));
            Regex::jflap(pattern).map(Kind::Regex).map_err(|error| root.error(error.message()))
        }
        "grammar" => Draft::from_jflap(root, warnings),
        "pda" => Pushdown::from_jflap(root, warnings).map(Kind::Pushdown),
        "turing" | "turingbb" => {
            Machine::from_jflap(root, root.setting("tapes"), warnings).map(Kind::Machine)
        }
        "mealy" | "moore" => {
            Transducer::from_jflap(root, kind == "moore", warnings).map(Kind::Transducer)
        }
        _ => Err(root.error(format!("JFLAP files of the type `{kind}` are not read"))),
    }
}
