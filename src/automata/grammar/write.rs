//! Writing grammars: our text form, JSON, and JFLAP.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use indexmap::IndexMap;
use serde_json::Value;

use super::draft::is_letter_name;
use super::{Grammar, Part, Rewriting, Variable, Vocabulary};
use crate::automata::signs::EMPTY_WORD;
use crate::automata::{Class, Format, Symbol};
use crate::util::markup;
use crate::util::markup::escape_xml;

/// A class of more symbols stays a class, where it can.
const MAX_LISTED: usize = 1000;

fn only_symbol(class: &Class) -> Option<Symbol> {
    class.symbols().next().filter(|_| class.symbols().nth(1).is_none())
}

/// Whether the reader takes it for one name.
fn is_bare(name: &str) -> bool {
    let is_safe =
        |c: char| !c.is_whitespace() && !c.is_control() && !"|\"#∅→<\u{FFFD}\u{FEFF}".contains(c);
    let is_special = EMPTY_WORD.contains(&name)
        || name == "epsilon"
        || name.contains("->")
        || name.starts_with(['\'', '/'])
        || (name.starts_with('[') && name.len() > 1);
    !name.is_empty() && name.chars().all(is_safe) && !is_special
}

impl Vocabulary {
    pub fn class(&self, part: Part) -> Option<&Class> {
        if let Part::Terminal(terminal) = part {
            Some(&self.terminals[terminal as usize])
        } else {
            None
        }
    }

    /// Its name or its symbol, with no quotes.
    pub fn plain(&self, part: Part) -> String {
        match part {
            Part::Variable(variable) => self.name(variable).to_owned(),
            Part::Terminal(terminal) => {
                let class = &self.terminals[terminal as usize];
                only_symbol(class).map_or_else(|| class.bracketed(), |symbol| symbol.to_string())
            }
        }
    }

    /// As the text form has it.
    pub fn written(&self, part: Part) -> String {
        let text = self.plain(part);
        match self.class(part).map(only_symbol) {
            // The reader knows a class by such a start.
            Some(None)
                if !text[1..].starts_with(['^', '\\']) && text.chars().nth(2) != Some('-') =>
            {
                let first = text.chars().nth(1).unwrap_or_default();
                format!("[{first}-{first}{}", &text[1..])
            }
            Some(Some(_))
                if !is_bare(&text)
                    || text.starts_with(char::is_uppercase)
                    || self.names.contains(&text) =>
            {
                Value::from(text).to_string()
            }
            _ => text,
        }
    }

    pub fn written_side(&self, side: &[Part]) -> String {
        if side.is_empty() {
            "ε".to_owned()
        } else {
            side.iter().map(|&part| self.written(part)).collect::<Vec<_>>().join(" ")
        }
    }
}

impl Grammar {
    /// A rule, by its number.
    pub(crate) fn rule_text(&self, rule: usize) -> String {
        let (left, right) = &self.rules[rule];
        format!("{} -> {}", self.vocabulary.name(*left), self.vocabulary.written_side(right))
    }

    /// A variable's rule, by its place among its own.
    pub(crate) fn written_rule(&self, variable: Variable, place: usize) -> String {
        let right = self
            .rules
            .iter()
            .filter(|rule| rule.0 == variable)
            .nth(place)
            .map_or(&[][..], |rule| &rule.1);
        format!("{} -> {}", self.vocabulary.name(variable), self.vocabulary.written_side(right))
    }

    pub(in crate::automata) fn to_rewriting(&self) -> Rewriting {
        let rules = self
            .rules
            .iter()
            .map(|(left, right)| [vec![Part::Variable(*left)], right.clone()])
            .collect();
        Rewriting { vocabulary: self.vocabulary.clone(), start: self.start, rules }
    }
}

/// Our text form, which [`Language::read`](crate::automata::Language::read) takes.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .to_rewriting()
                .write(Format::Text)
                .unwrap_or_else(|reason| format!("# {reason}\n")),
        )
    }
}

impl Rewriting {
    pub(in crate::automata) fn write(&self, format: Format) -> Result<String, String> {
        let mut tidy = self.clone();
        tidy.rules.sort_by_key(|[left, _]| *left != [Part::Variable(self.start)]);
        tidy.list_classes(format == Format::Jflap)?;
        tidy.rename(format == Format::Jflap)?;
        match format {
            Format::Text => Ok(tidy.to_text()),
            Format::Json => Ok(tidy.to_json()),
            Format::Jflap => tidy.to_jflap(),
            Format::Timbuk => Err("a Timbuk file holds only a tree automaton".to_owned()),
            Format::Mata => Err("a .mata file holds only a finite automaton".to_owned()),
        }
    }

    /// Gives a variable to each class that the format cannot write, or if `all`, to any.
    fn list_classes(&mut self, all: bool) -> Result<(), String> {
        for (terminal, class) in (0..).zip(self.vocabulary.terminals.clone()) {
            if only_symbol(&class).is_none() && (all || !class.is_textual() || class.is_empty()) {
                if class.symbols().nth(MAX_LISTED).is_some() {
                    return Err(format!(
                        "a class of more than {MAX_LISTED} symbols cannot be written here; give an --alphabet"
                    ));
                }
                let variable = Part::Variable(self.vocabulary.fresh("Any"));
                self.rules
                    .iter_mut()
                    .flatten()
                    .flatten()
                    .filter(|part| **part == Part::Terminal(terminal))
                    .for_each(|part| *part = variable);
                self.rules.extend(class.symbols().map(|symbol| {
                    [vec![variable], vec![self.vocabulary.terminal(Class::of(&symbol))]]
                }));
            }
        }
        Ok(())
    }

    /// Gives each variable a name that needs no quotes and is no terminal's; or a single letter.
    fn rename(&mut self, as_letters: bool) -> Result<(), String> {
        let terminals: BTreeSet<_> = self
            .vocabulary
            .terminals
            .iter()
            .filter_map(only_symbol)
            .map(|symbol| symbol.to_string())
            .collect();
        let is_fit = |name: &str| {
            !terminals.contains(name)
                && if as_letters {
                    name.len() == 1 && is_letter_name(name)
                } else {
                    is_bare(name) && !name.contains([':', '='])
                }
        };
        let old = std::mem::take(&mut self.vocabulary.names);
        let letters = ('A'..='Z')
            .map(String::from)
            .chain((1..).take_while(|_| !as_letters).map(|number| format!("V{number}")));
        let mut spare = letters.filter(|name| is_fit(name) && !old.contains(name));
        for name in &old {
            let name = if is_fit(name) { Some(name.clone()) } else { spare.next() };
            self.vocabulary.names.insert(name.ok_or("a JFLAP grammar has up to 26 variables")?);
        }
        Ok(())
    }

    fn to_text(&self) -> String {
        let mut lines = IndexMap::<Vec<Part>, Vec<String>>::from([(
            vec![Part::Variable(self.start)],
            Vec::new(),
        )]);
        self.rules.iter().for_each(|[left, right]| {
            lines.entry(left.clone()).or_default().push(self.vocabulary.written_side(right));
        });
        (0..self.vocabulary.names.len() as Variable)
            .for_each(|variable| _ = lines.entry(vec![Part::Variable(variable)]).or_default());
        lines.iter().fold("grammar v1\n".to_owned(), |mut text, (left, rights)| {
            _ = writeln!(
                text,
                "{} -> {}",
                self.vocabulary.written_side(left),
                if rights.is_empty() { "∅".to_owned() } else { rights.join(" | ") }
            );
            text
        })
    }

    fn to_json(&self) -> String {
        #[derive(serde::Serialize)]
        #[serde(untagged)]
        enum Written {
            Name(String),
            Class { class: String },
        }
        let vocabulary = &self.vocabulary;
        let part = |&part: &Part| match vocabulary.class(part).map(only_symbol) {
            Some(None) => Written::Class { class: vocabulary.plain(part) },
            _ => Written::Name(vocabulary.plain(part)),
        };
        let rule = |sides: &[Vec<Part>; 2]| {
            let sides = sides.each_ref().map(|side| side.iter().map(part).collect::<Vec<_>>());
            format!("\n    {}", markup::to_json(&sides))
        };
        let terminals: Value = vocabulary
            .terminals
            .iter()
            .filter_map(only_symbol)
            .map(|symbol| symbol.to_string())
            .collect();
        let (start, rules) = (
            Value::from(vocabulary.name(self.start)),
            self.rules.iter().map(rule).collect::<Vec<_>>().join(","),
        );
        format!(
            "{{\n  \"kind\": \"grammar\",\n  \"version\": 1,\n  \"start\": {start},\n  \"terminals\": {terminals},\n  \"rules\": [{rules}\n  ]\n}}\n"
        )
    }

    fn to_jflap(&self) -> Result<String, String> {
        let is_fit = |symbol: Symbol| matches!(symbol, Symbol::Char(c) if !c.is_uppercase() && !c.is_control() && !"λε".contains(c));
        if !self.vocabulary.terminals.iter().flat_map(Class::symbols).all(is_fit)
            || self.rules.first().is_none_or(|[left, _]| *left != [Part::Variable(self.start)])
        {
            return Err("a JFLAP grammar has a rule for its start, and single characters other than capitals for terminals".to_owned());
        }
        let mut xml =
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n  <type>grammar</type>\n"
                .to_owned();
        for sides in &self.rules {
            let [left, right] = sides.each_ref().map(|side| {
                escape_xml(
                    &side.iter().map(|&part| self.vocabulary.plain(part)).collect::<String>(),
                )
            });
            _ = writeln!(
                xml,
                "  <production><left>{left}</left><right>{right}</right></production>"
            );
        }
        Ok(xml + "</structure>\n")
    }
}
