//! The elements of a FET file, and the records that are made of them.

use roxmltree::Node;

use crate::input::{Diagnostic, Text};
use crate::schedule::model::{MAX_NUMBER, Origin};
use crate::schedule::read::record::{Cell, Record};

pub(super) struct File<'a> {
    text: &'a Text,
    name: std::sync::Arc<str>,
    line_starts: Vec<usize>,
}

impl<'a> File<'a> {
    pub fn new(text: &'a Text) -> Self {
        let line_starts = text.content.split('\n').map(|line| text.span_of(line).start).collect();
        Self { text, name: text.name.as_str().into(), line_starts }
    }
}

/// Where a child is asked for by several names, those are FET's at different times.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    file: &'a File<'a>,
}

impl<'a> Element<'a> {
    pub fn new(node: Node<'a, 'a>, file: &'a File<'a>) -> Self {
        Self { node, file }
    }

    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default()
    }

    pub fn attribute(self, name: &str) -> &'a str {
        self.node.attribute(name).unwrap_or_default()
    }

    /// The offset after its closing tag.
    pub fn end(self) -> usize {
        self.node.range().end
    }

    pub fn origin(self) -> Origin {
        let line = self.file.line_starts.partition_point(|&start| start <= self.node.range().start);
        let shown =
            self.file.text.content[self.node.range()].chars().take_while(|&c| c != '\n').take(200);
        Origin {
            file: self.file.name.clone(),
            line: line as u64,
            text: shown.collect::<String>().into(),
        }
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.origin().error(message)
    }

    pub fn all(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn children(self, names: &[&str]) -> impl Iterator<Item = Self> {
        self.all().filter(|child| names.contains(&child.tag()))
    }

    pub fn child(self, names: &[&str]) -> Result<Self, Diagnostic> {
        self.children(names)
            .next()
            .ok_or_else(|| self.error(format!("`{}` lacks its `{}`", self.tag(), names[0])))
    }

    /// FET writes an empty element for what is not given.
    pub fn given(self, names: &[&str]) -> Option<Self> {
        self.children(names).find(|child| !child.text().is_empty())
    }

    pub fn number(self) -> Result<u64, Diagnostic> {
        let number = self.text().trim().parse().ok().filter(|&number| number <= MAX_NUMBER);
        number.ok_or_else(|| {
            self.error(format!("`{}` must be a whole number up to {MAX_NUMBER}", self.tag()))
        })
    }

    pub fn flag(self, names: &[&str], default: bool) -> Result<bool, Diagnostic> {
        self.children(names).next().map_or(Ok(default), |flag| match flag.text().trim() {
            "true" | "yes" | "1" => Ok(true),
            "false" | "no" | "0" => Ok(false),
            _ => Err(flag.error(format!("`{}` must be true or false", flag.tag()))),
        })
    }

    /// A record that has it as its origin.
    pub fn row(self) -> Row {
        Row(Record { cells: Vec::new(), origin: self.origin() })
    }
}

/// A record in the making.
#[derive(Clone)]
pub(super) struct Row(pub Record);

impl Row {
    fn with(mut self, key: &'static str, items: Vec<String>, is_list: bool) -> Self {
        self.0.cells.retain(|cell| cell.key != key);
        self.0.cells.extend((!items.is_empty()).then(|| Cell {
            key,
            items,
            is_list,
            origin: self.0.origin.clone(),
        }));
        self
    }

    pub fn value(self, key: &'static str, value: impl std::fmt::Display) -> Self {
        self.with(key, vec![value.to_string()], false)
    }

    pub fn list(
        self,
        key: &'static str,
        items: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.with(key, items.into_iter().map(Into::into).collect(), true)
    }
}
