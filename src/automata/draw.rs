//! State diagrams, as DOT and as SVG. Users' names stay text in both.

mod classes;
mod geometry;
mod layout;
mod order;
mod svg;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use indexmap::IndexSet;

pub(super) use geometry::Point;
pub(super) use svg::{CHAR_WIDTH, document};

use super::Class;
use super::sheet::{Item, Rule, Sheet};

const HIGHLIGHT: &str = "#d62728";

/// The state diagram of an automaton or a Turing machine.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// A name that starts with a NUL is that of a junction, which is drawn as a dot.
    names: IndexSet<String>,
    /// Those of the states of a Moore machine.
    outputs: BTreeMap<usize, String>,
    starts: BTreeSet<usize>,
    accepting: BTreeSet<usize>,
    /// The lines of each edge's label.
    edges: BTreeMap<(usize, usize), Vec<String>>,
    /// The states of a run, in order.
    path: Vec<usize>,
    positions: Positions,
    /// The name of the dead state, if that is left out.
    hidden: Option<String>,
}

/// Where a file has put its states, by their names.
pub(super) type Positions = BTreeMap<String, Point>;

/// The items of a finite automaton's rule, with a name in the place of a class that is long to write.
fn labels(sheet: &Sheet, rule: &Rule) -> Vec<Item> {
    let class = |items: &mut dyn Iterator<Item = &Item>| {
        Class::any_of(
            items.filter(|item| !item.is_empty_word()).filter_map(|item| item.class().ok()),
        )
    };
    let label = |item: &Item| {
        let is_long = !item.is_literal
            && item.text.starts_with('[')
            && item.text.chars().count() > classes::MAX_WRITTEN;
        let Some(own) = is_long.then(|| item.class().ok()).flatten() else { return item.clone() };
        let siblings = sheet.rules.iter().filter(|other| other.left[0].text == rule.left[0].text);
        let others = class(
            &mut siblings
                .flat_map(|other| &other.left[1..])
                .filter(|other| other.text != item.text),
        );
        Item::sign(classes::shortened(&own, &others, &class(&mut sheet.field("alphabet"))))
    };
    rule.left[1..].iter().map(label).collect()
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
                item.text.to_string()
            }
        };
        let list = |items: &[Item], gap| items.iter().map(show).collect::<Vec<_>>().join(gap);
        for rule in &sheet.rules {
            let (from, read) = (diagram.state(&rule.left[0].text), &rule.left[1..]);
            if read.is_empty() {
                diagram.outputs.insert(from, list(&rule.right, ""));
                continue;
            } else if !["nfa", "dfa", "alternating", "moore"].contains(&&*sheet.kind.text) {
                diagram.link(
                    from,
                    &rule.right[0].text,
                    format!("{} / {}", list(read, " "), list(&rule.right[1..], " ")),
                );
                continue;
            }
            let read = &labels(sheet, rule);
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

    pub(super) fn place(&mut self, positions: &Positions) {
        self.positions.clone_from(positions);
    }

    /// Leaves out a state that does not accept and leads only to itself, with the edges into it; but not if the run
    /// comes there, or someone has drawn it.
    pub fn hide_dead_state(&mut self) {
        let is_dead = |state: &usize| {
            let targets = self.edges.range((*state, 0)..(state + 1, 0)).map(|(edge, _)| edge.1);
            targets.eq([*state])
                && ![&self.starts, &self.accepting].iter().any(|set| set.contains(state))
                && !self.path.contains(state)
        };
        let Some(dead) = (0..self.state_count())
            .find(is_dead)
            .filter(|_| self.positions.is_empty() && self.outputs.is_empty())
        else {
            return;
        };
        let renumbered = |&state: &usize| state - usize::from(state > dead);
        self.hidden = self.names.shift_remove_index(dead);
        let kept = std::mem::take(&mut self.edges).into_iter().filter(|(edge, _)| edge.1 != dead);
        self.edges =
            kept.map(|((from, to), lines)| ((renumbered(&from), renumbered(&to)), lines)).collect();
        self.starts = self.starts.iter().map(renumbered).collect();
        self.accepting = self.accepting.iter().map(renumbered).collect();
        self.path = self.path.iter().map(renumbered).collect();
    }

    /// Marks the run through the states of these names.
    pub fn highlight(&mut self, states: &[String]) {
        self.path = states.iter().filter_map(|name| self.names.get_index_of(name)).collect();
    }

    /// What is written in a state.
    fn caption(&self, state: usize) -> String {
        let name = &self.names[state];
        self.outputs.get(&state).map_or_else(|| name.clone(), |output| format!("{name}/{output}"))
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
        for state in 0..self.state_count() {
            let shape = if self.accepting.contains(&state) { ", shape=doublecircle" } else { "" };
            let look = if self.is_junction(state) {
                "shape=point".to_owned()
            } else {
                format!("label=\"{}\"{shape}", escape_dot(&self.caption(state)))
            };
            _ = writeln!(dot, "  s{state} [{look}{}];", colour(self.path.contains(&state)));
        }
        if let Some(name) = &self.hidden {
            _ = writeln!(dot, "  label=\"dead state {} not shown\";", escape_dot(name));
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
