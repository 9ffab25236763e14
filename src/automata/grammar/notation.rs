//! Grammars as people write them, and which notation a text is in.
//!
//! After an arrow, and in BNF without quotes, brackets and stars are terminals, and a rule takes a line. All
//! other notations have operators: each has a lexer, and they share an `expression` parser and the lowering of
//! their `spec`.

mod abnf;
mod antlr;
mod code;
mod compact;
mod ebnf;
mod ending;
mod expression;
mod lark;
mod levels;
mod lexer;
mod plain;
mod printed;
mod spec;
mod w3c;
mod yacc;

use std::fmt;

use super::draft::Draft;
use crate::automata::scan::Scan;
use crate::automata::{Kind, Reading, signs};
use crate::input::{Diagnostic, Text};

/// What BNF and its kin have for an arrow.
const DEFINERS: [&str; 6] = ["::==", "::=", ":=", "≔", "=", ":"];
const COMMENTS: [(&str, &str); 4] = [("(*", "*)"), ("/*", "*/"), ("//", "\n"), ("#", "\n")];

/// A way to write grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// A rule on each line, as in textbooks and BNF.
    Plain,
    /// EBNF as in ISO 14977, and its everyday variants.
    Ebnf,
    /// The EBNF of the XML recommendation.
    W3c,
    /// That of RFC 5234 and RFC 7405.
    Abnf,
    /// That of yacc and Bison.
    Yacc,
    /// That of ANTLR 4.
    Antlr,
    /// That of Lark.
    Lark,
}

/// What the words of a grammar are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terminals {
    /// A string or a named token is one symbol.
    Tokens,
    /// Each is spelled out.
    Characters,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Terminals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The lexer of the plain notation and of EBNF.
#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a Text,
    arrow: &'a str,
    is_extended: bool,
    /// With the line `grammar v1`, each item is just what it says.
    has_header: bool,
}

/// The arrow of the first rule, if the text begins with one.
fn first_arrow(rest: &str) -> Option<&'static str> {
    let mut rest = printed::unnumbered(uncommented(rest)?);
    let arrow_at = |text: &str| {
        signs::ARROWS.iter().chain(&DEFINERS).copied().find(|arrow| text.starts_with(arrow))
    };
    if rest.starts_with('<') {
        rest.take_through(">")?;
    } else {
        let end = rest
            .char_indices()
            .find(|&(at, c)| c.is_whitespace() || arrow_at(&rest[at..]).is_some())?
            .0;
        (end > 0).then(|| rest.take_bytes(end))?;
    }
    // In ISO EBNF a name may be several words.
    let after_words = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == ' ');
    arrow_at(rest.trim_start())
        .or_else(|| (after_words.starts_with('=') && rest.contains(';')).then_some("="))
}

/// The text from its first token on.
fn uncommented(mut rest: &str) -> Option<&str> {
    loop {
        rest = rest.trim_start();
        let Some((_, close)) = COMMENTS.iter().find(|comment| rest.take(comment.0)) else {
            return Some(rest);
        };
        rest.take_through(close)?;
    }
}

fn has_extension(text: &Text, extensions: &[&str]) -> bool {
    let own = std::path::Path::new(&text.name).extension();
    own.is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The notation with a reader of its own that a text is in: by what only that one has, or else by its name.
fn recognise(text: &Text) -> Option<Notation> {
    let is_named = |extensions: &[&str]| has_extension(text, extensions);
    if antlr::is_antlr(text) || is_named(&["g4"]) {
        Some(Notation::Antlr)
    } else if yacc::is_yacc(text)
        || is_named(&["y", "yy", "ypp", "yacc"])
            && (text.content.contains('%') || yacc::read(text).is_ok())
    {
        Some(Notation::Yacc)
    } else if is_named(&["lark"]) || lark::is_lark(text) {
        Some(Notation::Lark)
    } else if abnf::is_abnf(text, is_named(&["abnf"])) {
        Some(Notation::Abnf)
    } else if w3c::is_w3c(text) {
        Some(Notation::W3c)
    } else {
        None
    }
}

impl Draft {
    /// `None` unless the text is in, or is said to be in, a notation with a reader of its own.
    pub fn from_notation(
        text: &Text,
        reading: Reading,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Result<Kind, Diagnostic>> {
        let lower = |spec: Result<spec::Spec<'_>, Diagnostic>, warnings: &mut _| {
            spec?.lower(reading.terminals, warnings).map(Kind::Grammar)
        };
        Some(match reading.notation.or_else(|| recognise(text))? {
            Notation::Abnf => lower(abnf::read(text, &abnf::core_rules()), warnings),
            Notation::W3c => lower(w3c::read(text), warnings),
            Notation::Yacc => lower(yacc::read(text), warnings),
            Notation::Antlr => antlr::companions(text, warnings)
                .and_then(|others| lower(antlr::read(text, &others), warnings)),
            Notation::Lark => lower(lark::read(text), warnings),
            Notation::Plain | Notation::Ebnf => return None,
        })
    }

    /// Whether a text that starts as XML or JSON does has a rule in angle brackets, or rules in braces.
    pub fn starts_with_rule(text: &str) -> bool {
        let body = printed::unbraced(text);
        body.len() < text.len() || text.starts_with('<') && first_arrow(text).is_some()
    }

    /// `None` if the text does not begin with a rule or the line `grammar v1`.
    pub fn from_text(
        text: &Text,
        first_line: &str,
        reading: Reading,
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Result<Kind, Diagnostic>> {
        let mut words = first_line.split_whitespace();
        let has_header =
            words.next()?.eq_ignore_ascii_case("grammar") && first_arrow(first_line).is_none();
        if has_header && words.next().is_some_and(|version| !version.eq_ignore_ascii_case("v1")) {
            return Some(Err(
                text.error_in(first_line, "this release reads version `v1` of the format")
            ));
        }
        let body = &text.content[if has_header { text.span_of(first_line).end } else { 0 }..];
        let body = printed::unbraced(body.trim_end_matches(['\x1A', '\n']));
        // In what is said to be EBNF, an error points at the text that is no rule.
        let is_ebnf = reading.notation == Some(Notation::Ebnf) || has_extension(text, &["ebnf"]);
        let Some(arrow) =
            first_arrow(levels::after_directives(body)).or(has_header.then_some("->"))
        else {
            let stray = uncommented(body).unwrap_or(body).lines().next().filter(|_| is_ebnf)?;
            return Some(Err(text.error_in(stray, "expected a rule such as `name = ... ;`")));
        };
        let has_quotes = body.contains('"')
            || body
                .match_indices('\'')
                .any(|(at, _)| !body[..at].ends_with(|c: char| c.is_alphanumeric() || c == '\''));
        let plain = Reader { text, arrow, is_extended: false, has_header };
        let is_extended = DEFINERS.contains(&arrow)
            && (has_quotes || [":", "="].contains(&arrow) && !plain.is_compact(body));
        Some(if reading.notation.map_or(is_extended, |notation| notation == Notation::Ebnf) {
            if let Some(line) = body.lines().find(|line| levels::directive(line).is_some()) {
                let message =
                    "EBNF has no precedence; write the rules with `->`, or after `%%` as for yacc";
                return Some(Err(text.error_in(line, message)));
            }
            let spec = Reader { is_extended: true, ..plain }.read_ebnf(body);
            spec.and_then(|spec| spec.lower(reading.terminals, warnings)).map(Kind::Grammar)
        } else {
            plain.read_lines(body, first_line, warnings)
        })
    }
}
