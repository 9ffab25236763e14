//! What every format of ours is read into: records of named cells, in six sections.

use super::dates::autocorrection;
use super::names::{Names, folded, hint};
use crate::input::Diagnostic;
use crate::schedule::model::{MAX_ITEMS, MAX_NUMBER, MAX_RULES, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::schedule) enum Section {
    Week,
    Teachers,
    Groups,
    Rooms,
    Lessons,
    Rules,
}

/// A key in its one spelling: lower case, with hyphens between words.
pub(super) fn key_form(text: &str) -> String {
    folded(&text.replace(['_', '-'], " ")).trim_end_matches([':', '*', ' ']).replace(' ', "-")
}

/// The one of `keys` that `text` is, in the singular or the plural.
pub(super) fn match_key(text: &str, keys: &[&'static str]) -> Option<&'static str> {
    let text = key_form(text);
    keys.iter().copied().find(|key| key.trim_end_matches('s') == text.trim_end_matches('s'))
}

impl Section {
    pub const ALL: [Self; 6] =
        [Self::Week, Self::Teachers, Self::Groups, Self::Rooms, Self::Lessons, Self::Rules];

    pub fn name(self) -> &'static str {
        ["week", "teachers", "groups", "rooms", "lessons", "rules"][self as usize]
    }

    pub(super) fn named(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|section| match_key(text, &[section.name()]).is_some())
    }

    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Week => &[
                "version", "name", "days", "weeks", "periods", "clock", "breaks", "term",
                "holidays", "notes",
            ],
            Self::Teachers => &["name", "unavailable", "available", "home", "notes"],
            Self::Groups => &[
                "name",
                "size",
                "subgroups",
                "divisions",
                "unavailable",
                "available",
                "home",
                "notes",
            ],
            Self::Rooms => &[
                "name",
                "size",
                "features",
                "unavailable",
                "available",
                "building",
                "parts",
                "notes",
            ],
            Self::Lessons => &[
                "name", "subject", "teachers", "groups", "count", "length", "periods", "weeks",
                "size", "needs", "rooms", "times", "locked", "tags", "notes",
            ],
            Self::Rules => &[
                "name", "kind", "weight", "each", "lessons", "teachers", "groups", "subjects",
                "tags", "per", "unit", "min", "max", "extra", "charge", "times", "rooms", "notes",
            ],
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::schedule) struct Cell {
    pub key: &'static str,
    /// One for a plain value.
    pub items: Vec<String>,
    /// Whether it was written as a list, so that commas within an item separate nothing.
    pub is_list: bool,
    pub origin: Origin,
}

impl Cell {
    pub(super) fn error(&self, word: &str, message: impl Into<String>) -> Diagnostic {
        self.origin.error(message).marking(word)
    }

    pub fn text(&self) -> String {
        self.items.join("; ")
    }

    /// Semicolons, bars and line ends separate items, and where there is none of them, commas do.
    pub(super) fn list(&self) -> Vec<&str> {
        let [text] = &self.items[..] else {
            return self.items.iter().map(String::as_str).collect();
        };
        let marks = [';', '|', '\n'];
        let marks: &[_] = if self.is_list {
            &[]
        } else if text.contains(marks) {
            &marks
        } else {
            &[',']
        };
        text.split(marks).map(str::trim).filter(|item| !item.is_empty()).collect()
    }

    /// As a list, unless the whole is one of `names`.
    pub(super) fn names(&self, names: &Names) -> Vec<&str> {
        match &self.items[..] {
            [whole] if names.get(whole).is_some() => vec![whole],
            _ => self.list(),
        }
    }

    pub(super) fn resolve(&self, names: &Names) -> Result<Vec<usize>, Diagnostic> {
        let find = |name| names.find(name).map_err(|message| self.error(name, message));
        self.names(names).into_iter().map(find).collect()
    }

    /// A spreadsheet may add `.0` or `,00`. Three digits after the mark could be thousands.
    pub(super) fn number(&self) -> Result<u64, Diagnostic> {
        let text = self.text();
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((&text, ""));
        let is_whole = fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0');
        whole.parse().ok().filter(|&number| is_whole && number <= MAX_NUMBER).ok_or_else(|| {
            let expected = format!("a whole number up to {MAX_NUMBER}, in plain digits");
            self.error(
                &text,
                format!("`{}` must be {expected}, not `{text}`{}", self.key, autocorrection(&text)),
            )
        })
    }

    pub(super) fn choice(
        &self,
        word: &str,
        choices: &[&'static str],
    ) -> Result<&'static str, Diagnostic> {
        match_key(word, choices).ok_or_else(|| {
            self.error(
                word,
                format!("`{}` cannot be `{word}`{}", self.key, hint(word, choices.iter().copied())),
            )
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::schedule) struct Record {
    pub cells: Vec<Cell>,
    pub origin: Origin,
}

/// The one of `keys` that `text` is, or an error at `origin`.
pub(super) fn known_key(
    text: &str,
    keys: &[&'static str],
    origin: &Origin,
) -> Result<&'static str, Diagnostic> {
    match_key(text, keys).ok_or_else(|| {
        origin
            .error(format!("`{text}` means nothing here{}", hint(text, keys.iter().copied())))
            .marking(text)
    })
}

impl Record {
    /// An empty value is as good as none.
    pub fn set(&mut self, mut cell: Cell) -> Result<(), Diagnostic> {
        cell.items.iter_mut().for_each(|item| *item = item.trim().replace('\u{A0}', " "));
        cell.items.retain(|item| !item.is_empty());
        if let Some(item) = cell.items.iter().find(|item| item.contains('\u{FFFD}')) {
            return Err(cell.error(item, "this text is not in UTF-8; save the file as UTF-8"));
        }
        if self.get(cell.key).is_some() && !cell.items.is_empty() {
            return Err(cell.error(cell.key, format!("`{}` is given twice", cell.key)));
        }
        self.cells.extend((!cell.items.is_empty()).then_some(cell));
        Ok(())
    }

    pub fn get(&self, key: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.key == key)
    }

    pub(super) fn need(&self, key: &str) -> Result<&Cell, Diagnostic> {
        self.get(key).ok_or_else(|| self.origin.error(format!("`{key}` is missing here")))
    }

    pub(super) fn number(&self, key: &str) -> Result<Option<u64>, Diagnostic> {
        self.get(key).map(Cell::number).transpose()
    }

    pub(super) fn list(&self, key: &str) -> Vec<&str> {
        self.get(key).map(Cell::list).unwrap_or_default()
    }

    pub(super) fn choice(
        &self,
        key: &str,
        choices: &[&'static str],
    ) -> Result<Option<&'static str>, Diagnostic> {
        self.get(key).map(|cell| cell.choice(&cell.text(), choices)).transpose()
    }

    /// Adds its name to `names`.
    pub(super) fn declare(&self, names: &mut Names) -> Result<String, Diagnostic> {
        let (cell, name) = self.need("name").map(|cell| (cell, cell.text()))?;
        names.declare(&name).map_err(|message| cell.error(&name, message))?;
        Ok(name)
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::schedule) struct Records {
    pub file: String,
    sections: [Vec<Record>; 6],
    pub warnings: Vec<Diagnostic>,
}

impl Records {
    pub fn new(file: &str) -> Self {
        Self { file: file.to_owned(), ..Self::default() }
    }

    pub fn push(&mut self, section: Section, record: Record) -> Result<(), Diagnostic> {
        let most = if section == Section::Rules { MAX_RULES } else { MAX_ITEMS };
        if self[section].len() == most {
            return Err(record
                .origin
                .error(format!("there are more than {most} {}", section.name())));
        }
        self.sections[section as usize].push(record);
        Ok(())
    }
}

impl std::ops::Index<Section> for Records {
    type Output = [Record];

    fn index(&self, section: Section) -> &[Record] {
        &self.sections[section as usize]
    }
}
