//! State diagrams, as DOT and as SVG. Users' names stay text in both.

mod layout;
mod svg;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use indexmap::IndexSet;

pub(super) use svg::{CHAR_WIDTH, document};

use super::sheet::{Item, Sheet};

const HIGHLIGHT: &str = "#d62728";

/// The state diagram of an automaton or a Turing machine.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// A name that starts with a NUL is that of a junction, which is drawn as a dot.
    names: IndexSet<String>,
    starts: BTreeSet<usize>,
    accepting: BTreeSet<usize>,
    /// The lines of each edge's label.
    edges: BTreeMap<(usize, usize), Vec<String>>,
    /// The states of a run, in order.
    path: Vec<usize>,
}

pub(super) fn escape_dot(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
}

impl Diagram {
    pub(super) fn of(sheet: &Sheet) -> Self {
        let mut diagram = Self::default();
        sheet.field("states").for_each(|item| _ = diagram.state(&item.text));
        diagram.starts = sheet.field("start").map(|item| diagram.state(&item.text)).collect();
        diagram.accepting = sheet.field("accept").map(|item| diagram.state(&item.text)).collect();
        let show = |item: &Item| {
            if item.text.trim().is_empty() || item.text.contains(char::is_control) {
                item.written()
            } else {
                item.text.clone()
            }
        };
        let list = |items: &[Item], gap| items.iter().map(show).collect::<Vec<_>>().join(gap);
        for rule in &sheet.rules {
            let (from, read) = (diagram.state(&rule.left[0].text), &rule.left[1..]);
            if !["nfa", "dfa", "alternating"].contains(&&*sheet.kind.text) {
                diagram.link(
                    from,
                    &rule.right[0].text,
                    format!("{} / {}", list(read, " "), list(&rule.right[1..], " ")),
                );
                continue;
            }
            for choice in rule.right.split(|item| item.is("|")) {
                if let [target] = choice {
                    diagram.link(from, &target.text, list(read, ", "));
                    continue;
                }
                let junction = format!("\0{}", diagram.names.len());
                diagram.link(from, &junction, list(read, ", "));
                let junction = diagram.state(&junction);
                choice
                    .iter()
                    .step_by(2)
                    .for_each(|target| diagram.link(junction, &target.text, String::new()));
            }
        }
        diagram
    }

    fn state(&mut self, name: &str) -> usize {
        self.names.insert_full(name.to_owned()).0
    }

    fn link(&mut self, from: usize, to: &str, label: String) {
        let to = self.state(to);
        self.edges.entry((from, to)).or_default().push(label);
    }

    pub(crate) fn state_count(&self) -> usize {
        self.names.len()
    }

    /// Marks the run through the states of these names.
    pub fn highlight(&mut self, states: &[String]) {
        self.path = states.iter().filter_map(|name| self.names.get_index_of(name)).collect();
    }

    fn is_junction(&self, state: usize) -> bool {
        self.names[state].starts_with('\0')
    }

    fn is_on_path(&self, edge: (usize, usize)) -> bool {
        self.path.windows(2).any(|step| (step[0], step[1]) == edge)
    }

    /// For Graphviz.
    #[must_use]
    pub fn to_dot(&self) -> String {
        let colour = |is_lit| {
            if is_lit { format!(", color=\"{HIGHLIGHT}\", penwidth=2") } else { String::new() }
        };
        let mut dot = "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n".to_owned();
        for (state, name) in self.names.iter().enumerate() {
            let shape = if self.accepting.contains(&state) { ", shape=doublecircle" } else { "" };
            let look = if self.is_junction(state) {
                "shape=point".to_owned()
            } else {
                format!("label=\"{}\"{shape}", escape_dot(name))
            };
            _ = writeln!(dot, "  s{state} [{look}{}];", colour(self.path.contains(&state)));
        }
        for state in &self.starts {
            _ = writeln!(
                dot,
                "  start{state} [shape=none, label=\"\", width=0];\n  start{state} -> s{state};"
            );
        }
        for (&(from, to), lines) in &self.edges {
            _ = writeln!(
                dot,
                "  s{from} -> s{to} [label=\"{}\"{}];",
                escape_dot(&lines.join("\n")),
                colour(self.is_on_path((from, to)))
            );
        }
        dot + "}\n"
    }
}
