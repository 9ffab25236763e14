//! Our own format for every kind of machine, before its kind gives it meaning.
//!
//! A sheet is a kind, fields such as `start: q0`, and rules such as `q0 a -> q1`. It has a text
//! form and a JSON form, and each kind of machine converts to and from it.

mod intent;
mod json;
mod printed;
mod table;
mod text;

use compact_str::{CompactString, ToCompactString};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub(super) use printed::is_machine;
pub(super) use text::is_remark;

use super::regular::everyday_class;
use super::signs::EMPTY_WORD;
use super::{Class, Symbol, bits};
use crate::input::{Diagnostic, Source, Text};

pub(super) const VERSION: u64 = 1;
/// A class of more symbols is written as a class, not as a list.
const MAX_LISTED: u32 = 6;

/// A word of a sheet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Item {
    /// PERF: a large automaton has a million items, nearly all short enough to need no allocation.
    pub text: CompactString,
    /// Whether it means just its text, and is no class, sign or empty word.
    pub is_literal: bool,
    /// Whether the text form would take it for several symbols if it had none.
    pub needs_quotes: bool,
    place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    Text(std::ops::Range<usize>),
    /// A description, for JSON.
    Named(String),
}

/// Its first item on either side is a state.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub left: Vec<Item>,
    pub right: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub kind: Item,
    fields: Vec<(Item, Vec<Item>)>,
    pub rules: Vec<Rule>,
}

/// What is wrong with a sheet, and where.
pub(super) struct Fault(Place, String);

impl Fault {
    /// For a sheet that was built in code, and so has no text to point into.
    pub fn about(self, name: &str) -> Diagnostic {
        Diagnostic::about_file(name, self.1)
    }

    pub fn locate(self, text: &Text) -> Diagnostic {
        match self {
            Self(Place::Text(span), message) => text.error(span, message),
            Self(Place::Named(place), message) => {
                Diagnostic::about_file(&text.name, format!("{place}: {message}"))
            }
        }
    }
}

impl Item {
    pub fn literal(text: impl std::fmt::Display) -> Self {
        Self {
            text: text.to_compact_string(),
            is_literal: true,
            needs_quotes: false,
            place: Place::Text(0..0),
        }
    }

    pub fn sign(text: impl std::fmt::Display) -> Self {
        Self { is_literal: false, ..Self::literal(text) }
    }

    /// For a slice of the text.
    fn at(text: &Text, part: &str) -> Self {
        Self { place: Place::Text(text.span_of(part)), ..Self::sign(part) }
    }

    fn with_text(&self, text: impl std::fmt::Display) -> Self {
        Self { text: text.to_compact_string(), ..self.clone() }
    }

    pub fn empty_word() -> Self {
        Self::sign(EMPTY_WORD[0])
    }

    /// Items that together stand for the class.
    pub fn of_class(class: &Class) -> Vec<Self> {
        let chars = Class { borders: class.borders.clone(), ..Class::default() };
        let mut items: Vec<_> = if chars.size() <= MAX_LISTED.into() {
            chars.symbols().map(Self::literal).collect()
        } else {
            vec![Self::sign(chars.bracketed())]
        };
        items.extend(class.names.iter().map(Self::literal));
        items.extend(
            class.vectors.iter().map(|set| Self::sign(format!("{{{}}}", bits::to_formula(set)))),
        );
        items
    }

    pub fn is(&self, sign: &str) -> bool {
        !self.is_literal && self.text == sign
    }

    pub fn is_empty_word(&self) -> bool {
        self.text.is_empty() || EMPTY_WORD.iter().any(|sign| self.is(sign))
    }

    fn is_class(&self) -> bool {
        !self.is_literal && text::is_class(&self.text)
    }

    pub fn symbol(&self) -> Symbol {
        self.text.as_str().into()
    }

    pub fn class(&self) -> Result<Class, Fault> {
        if !self.is_class() {
            return Ok(Class::of(&self.symbol()));
        }
        match self.text.strip_prefix('{') {
            Some(rest) => match bits::parse(&rest[..rest.len() - 1]) {
                Ok((set, used)) => Ok(Class::of_vectors(set, used)),
                Err((_, message)) => Err(self.fault(message)),
            },
            None => everyday_class(&self.text).map_err(|message| self.fault(message)),
        }
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault(self.place.clone(), message.into())
    }
}

impl Sheet {
    pub fn new(kind: &str) -> Self {
        Self { kind: Item::sign(kind), fields: Vec::new(), rules: Vec::new() }
    }

    /// Reads a file of just this `kind`, in the text or the JSON form, and gives it its `meaning`.
    pub fn read_as<T>(
        kind: &str,
        source: Source<'_>,
        meaning: fn(&Self) -> Result<T, Fault>,
    ) -> Result<(T, Vec<Diagnostic>), Diagnostic> {
        let (text, mut warnings) = (source.read_text()?, Vec::new());
        let first = text::lines(&text).next().unwrap_or_default().trim_start();
        let sheet = if first.starts_with('{') {
            Some(Self::from_json(&text)?)
        } else if first.to_lowercase().starts_with(kind) {
            Some(Self::from_text(&text, true, &mut warnings)?)
        } else {
            None
        };
        let Some(sheet) = sheet.filter(|sheet| sheet.kind.text == kind) else {
            let message = format!("expected `{kind} v{VERSION}` as the first line");
            return Err(Diagnostic::about_file(&text.name, message));
        };
        Ok((meaning(&sheet).map_err(|fault| fault.locate(&text))?, warnings))
    }

    pub fn set(&mut self, key: &str, items: impl IntoIterator<Item = Item>) {
        self.fields.push((Item::sign(key), items.into_iter().collect()));
    }

    /// Refuses any other field than the `known` ones.
    pub fn allow(&self, known: &[&str]) -> Result<(), Fault> {
        let stranger = self.fields.iter().find(|(key, _)| !known.contains(&&*key.text));
        stranger.map_or(Ok(()), |(key, _)| {
            Err(key.fault(format!(
                "`{}` is no field of this kind, which has: {}",
                key.text,
                known.join(", ")
            )))
        })
    }

    /// The items of all fields and rules.
    pub fn items(&self) -> impl Iterator<Item = &Item> {
        let of_rules = self.rules.iter().flat_map(|rule| rule.left.iter().chain(&rule.right));
        self.fields.iter().flat_map(|field| &field.1).chain(of_rules)
    }

    pub fn has(&self, key: &str) -> bool {
        self.fields.iter().any(|field| field.0.text == key)
    }

    /// The items of a field, over all the lines that give it.
    pub fn field(&self, key: &str) -> impl Iterator<Item = &Item> {
        self.lines_of(key).flatten()
    }

    /// The items of each line that gives a field.
    pub fn lines_of(&self, key: &str) -> impl Iterator<Item = &[Item]> {
        self.fields.iter().filter(move |field| field.0.text == key).map(|field| &field.1[..])
    }

    /// The one item of a field, if it is given.
    pub fn single(&self, key: &str) -> Result<Option<&Item>, Fault> {
        match self.field(key).nth(1) {
            Some(second) => Err(second.fault(format!("`{key}:` takes only one"))),
            None => Ok(self.field(key).next()),
        }
    }

    /// The place among `choices` of a field's one item, if it is given.
    pub fn choice(&self, key: &str, choices: &[&str]) -> Result<Option<usize>, Fault> {
        let place = |item: &Item| {
            let place = choices.iter().position(|choice| choice.eq_ignore_ascii_case(&item.text));
            place.ok_or_else(|| item.fault(format!("`{key}:` is one of {}", choices.join(", "))))
        };
        self.single(key)?.map(place).transpose()
    }

    pub fn required(&self, key: &str) -> Result<&Item, Fault> {
        self.single(key)?.ok_or_else(|| self.missing(key))
    }

    pub fn missing(&self, key: &str) -> Fault {
        self.kind.fault(format!("a line `{key}: ...` is missing"))
    }

    /// The declared alphabet, if there is one.
    pub fn alphabet(&self) -> Result<Option<Class>, Fault> {
        let classes = self.field("alphabet").map(Item::class).collect::<Result<Vec<_>, _>>()?;
        Ok(self.has("alphabet").then(|| Class::any_of(classes)))
    }

    /// Numbers the states: those under `states:`, or else each as it comes.
    pub fn states(&self) -> States {
        States {
            names: self.field("states").map(|item| item.text.clone()).collect(),
            is_closed: self.has("states"),
        }
    }
}

pub(super) struct States {
    pub names: IndexSet<CompactString, FxBuildHasher>,
    is_closed: bool,
}

impl States {
    pub fn number(&mut self, item: &Item) -> Result<u32, Fault> {
        match self.names.get_index_of(&item.text) {
            Some(index) => Ok(index as u32),
            None if self.is_closed => {
                Err(item.fault(format!("`{}` is not among the `states:`", item.text)))
            }
            None => Ok(self.names.insert_full(item.text.clone()).0 as u32),
        }
    }

    /// In the order of their numbers.
    pub fn into_names(self) -> impl Iterator<Item = String> {
        self.names.into_iter().map(String::from)
    }

    /// The states that a field lists.
    pub fn of_field(&mut self, sheet: &Sheet, key: &str) -> Result<Vec<u32>, Fault> {
        sheet.field(key).map(|item| self.number(item)).collect()
    }
}

/// The class of a label, which must lie in the `alphabet` if one is declared.
pub(super) fn label(item: &Item, alphabet: Option<&Class>) -> Result<Class, Fault> {
    let class = item.class()?;
    match alphabet {
        Some(alphabet) if item.is_class() => Ok(class.intersection(alphabet)),
        Some(alphabet) if !alphabet.contains(&item.symbol()) => {
            Err(item.fault(format!("`{}` is not in the `alphabet:`", item.text)))
        }
        _ => Ok(class),
    }
}
