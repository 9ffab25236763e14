//! What all kinds of JFLAP file share: the XML, and states linked by their ids.

use std::fmt::Write;

use indexmap::IndexMap;
use roxmltree::{Document, Node};

use super::draw::{Point, Positions};
use crate::input::{Diagnostic, Text};
use crate::util::markup::escape_xml;

/// An element, and the file that errors point into.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    node: Node<'a, 'a>,
    text: &'a Text,
}

impl<'a> Element<'a> {
    /// The element that holds the machine or grammar, and its type.
    pub fn root(document: &'a Document<'a>, text: &'a Text) -> Result<(Self, &'a str), Diagnostic> {
        let root = Self { node: document.root_element(), text };
        if let Some(kind) = root.child("type") {
            return Ok((root.child("automaton").unwrap_or(root), kind.content().trim()));
        }
        // Version 8 wraps it in the state of its editor.
        let inner = root.node.descendants().find(|node| node.attribute("type") == Some("fsa"));
        let message = "this is no JFLAP file, or one of version 8 that holds no finite automaton";
        inner.map(|node| (Self { node, text }, "fsa")).ok_or_else(|| root.error(message))
    }

    /// Its child elements of this name, or in version 8 of this type.
    pub fn children(self, name: &'a str) -> impl Iterator<Item = Self> {
        let is_it = move |node: &Node<'_, '_>| {
            node.has_tag_name(name) || node.attribute("type") == Some(name)
        };
        self.node.children().filter(is_it).map(move |node| Self { node, ..self })
    }

    pub fn elements(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    /// Of all elements of the document that have others inside.
    pub fn first_of_each_name(self) -> IndexMap<&'a str, Self> {
        let mut found = IndexMap::new();
        for node in
            self.node.document().descendants().filter(|node| node.first_element_child().is_some())
        {
            found.entry(node.tag_name().name()).or_insert(Self { node, ..self });
        }
        found
    }

    pub fn offset(self) -> usize {
        self.node.range().start
    }

    /// The text of a child of the whole document.
    pub fn setting(self, name: &'a str) -> &'a str {
        Self { node: self.node.document().root_element(), ..self }.text_of(name).trim()
    }

    pub fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn child(self, name: &'a str) -> Option<Self> {
        self.children(name).next()
    }

    pub fn content(self) -> &'a str {
        self.node.text().unwrap_or_default()
    }

    /// The text of a child; empty if there is none.
    pub fn text_of(self, name: &'a str) -> &'a str {
        self.child(name).map_or("", Self::content)
    }

    /// An attribute, which version 8 writes as a child.
    pub fn attribute(self, name: &'a str) -> Option<&'a str> {
        self.node.attribute(name).or_else(|| self.child(name).map(Self::content))
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        let start = self.node.range().start;
        self.text.error(start..start + 1 + self.node.tag_name().name().len(), message)
    }
}

/// What to say of a text in which JFLAP takes for a symbol what is seldom meant as one.
pub(super) fn doubt(text: &str) -> Option<String> {
    if text.contains(char::is_whitespace) {
        Some(format!("{text:?} has a space, which is a symbol in JFLAP"))
    } else if super::signs::is_empty_word(text) {
        Some(format!(
            "as in JFLAP, `{text}` is read as it stands; the empty word is an empty field"
        ))
    } else {
        None
    }
}

/// The states of one automaton, by id.
pub(super) struct States<'a>(IndexMap<&'a str, Element<'a>>);

impl<'a> States<'a> {
    pub fn of(automaton: Element<'a>) -> Result<Self, Diagnostic> {
        let mut states = IndexMap::new();
        for state in automaton.children("state").chain(automaton.children("block")) {
            let id = state.attribute("id").ok_or_else(|| state.error("this state has no id"))?;
            if states.insert(id.trim(), state).is_some() {
                return Err(state.error(format!("two states have the id {id}")));
            }
        }
        Ok(Self(states))
    }

    /// JFLAP lets states share a name, so a repeat gets its id added.
    pub fn names(&self) -> Vec<String> {
        let mut seen = std::collections::HashSet::new();
        let name = |(id, state): (&&str, &Element<'_>)| {
            let name = state.attribute("name").filter(|name| !name.is_empty());
            let name = name.map_or_else(|| format!("q{id}"), str::to_owned);
            if seen.insert(name.clone()) { name } else { format!("{name}#{id}") }
        };
        self.0.iter().map(name).collect()
    }

    pub fn elements(&self) -> impl Iterator<Item = Element<'a>> {
        self.0.values().copied()
    }

    pub fn positions(&self) -> Positions {
        let position = |(name, state): (String, Element<'_>)| {
            let number = |tag| {
                state.text_of(tag).trim().parse().ok().filter(|number: &f64| number.abs() < 1e6)
            };
            Some((name, Point(number("x")?, number("y")?)))
        };
        self.names().into_iter().zip(self.elements()).filter_map(position).collect()
    }

    /// Those with a child `<initial/>`, or `<final/>`.
    pub fn marked(&self, mark: &'a str) -> Vec<u32> {
        (0..)
            .zip(self.elements())
            .filter(|(_, state)| state.child(mark).is_some())
            .map(|s| s.0)
            .collect()
    }

    pub fn initial(&self, automaton: Element<'a>) -> Result<u32, Diagnostic> {
        self.marked("initial")
            .first()
            .copied()
            .ok_or_else(|| automaton.error("no state is initial"))
    }

    /// The state that the child `end` of a transition names.
    pub fn end(&self, transition: Element<'a>, end: &'a str) -> Result<u32, Diagnostic> {
        self.named_by(
            transition
                .child(end)
                .ok_or_else(|| transition.error(format!("this has no <{end}>")))?,
        )
    }

    pub fn named_by(&self, reference: Element<'a>) -> Result<u32, Diagnostic> {
        let id = reference.attribute("id").unwrap_or(reference.content()).trim();
        let index = self.0.get_index_of(id).map(|index| index as u32);
        index.ok_or_else(|| reference.error(format!("no state has the id `{id}`")))
    }
}

/// Writes a JFLAP 7 file, its states on a grid.
pub(super) struct Writer(String);

impl Writer {
    /// Each state is its name, whether it is initial, and whether it is final.
    pub fn new(kind: &str, preamble: &str, states: &[(String, bool, bool)]) -> Self {
        Self::with_outputs(kind, preamble, states, &[])
    }

    /// For a Moore machine, each state has an output too.
    pub fn with_outputs(
        kind: &str,
        preamble: &str,
        states: &[(String, bool, bool)],
        outputs: &[String],
    ) -> Self {
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n  <type>{kind}</type>\n{preamble}  <automaton>\n"
        );
        let columns = states.len().isqrt() + 1;
        for (id, (name, is_initial, is_final)) in states.iter().enumerate() {
            let (x, y) = (80 + 140 * (id % columns), 80 + 140 * (id / columns));
            let marks = [(is_initial, "<initial/>"), (is_final, "<final/>")]
                .map(|(is, tag)| if *is { tag } else { "" });
            let name = escape_xml(name);
            let output =
                outputs.get(id).map(|output| format!("<output>{}</output>", escape_xml(output)));
            _ = writeln!(
                xml,
                "    <state id=\"{id}\" name=\"{name}\"><x>{x}</x><y>{y}</y>{}</state>",
                marks.concat() + &output.unwrap_or_default()
            );
        }
        Self(xml)
    }

    /// Each part is a tag, with any attributes, and its text.
    pub fn transition(&mut self, from: u32, to: u32, parts: &[(&str, &str)]) {
        _ = write!(self.0, "    <transition><from>{from}</from><to>{to}</to>");
        for (tag, text) in parts {
            _ = write!(
                self.0,
                "<{tag}>{}</{}>",
                escape_xml(text),
                tag.split(' ').next().unwrap_or(tag)
            );
        }
        self.0 += "</transition>\n";
    }

    pub fn note(&mut self, text: &str) {
        _ = writeln!(
            self.0,
            "    <note><text>{}</text><x>10</x><y>10</y></note>",
            escape_xml(text)
        );
    }

    pub fn finish(self) -> String {
        self.0 + "  </automaton>\n</structure>\n"
    }
}
