//! Parse trees, as text, as derivations and as pictures.

use std::fmt::{self, Write};

use crate::automata::Symbol;
use crate::automata::draw::{CHAR_WIDTH, document, escape_dot};
use crate::util::markup::escape_xml;

const LEVEL_HEIGHT: f64 = 46.0;

/// A parse tree. It prints with one line for each node.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree(Vec<Branch>);

/// The nodes are listed parents first.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Branch {
    depth: usize,
    /// Empty for the empty word.
    text: String,
    is_variable: bool,
}

impl Branch {
    fn label(&self) -> String {
        match &*self.text {
            "" => "ε".to_owned(),
            text if text.trim().is_empty() || text.contains(char::is_control) => {
                format!("{text:?}")
            }
            text => text.to_owned(),
        }
    }
}

impl Tree {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn push_variable(&mut self, depth: usize, name: &str) {
        self.0.push(Branch { depth, text: name.to_owned(), is_variable: true });
    }

    pub(super) fn push_leaf(&mut self, depth: usize, symbol: Option<&Symbol>) {
        self.0.push(Branch {
            depth,
            text: symbol.map(Symbol::to_string).unwrap_or_default(),
            is_variable: false,
        });
    }

    /// Each node's depth, its text, and whether it is a variable; parents come before their children.
    /// The text of the empty word is empty.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &str, bool)> {
        self.0.iter().map(|branch| (branch.depth, &*branch.text, branch.is_variable))
    }

    fn children(&self) -> Vec<Vec<usize>> {
        let (mut children, mut path) = (vec![Vec::new(); self.len()], Vec::new());
        for (index, branch) in self.0.iter().enumerate() {
            path.truncate(branch.depth);
            path.last().inspect(|&&parent: &&usize| children[parent].push(index));
            path.push(index);
        }
        children
    }

    /// The forms of its leftmost derivation.
    #[must_use]
    pub fn derivation(&self) -> Vec<Vec<&str>> {
        let (children, mut form, mut forms) = (self.children(), vec![0], Vec::new());
        loop {
            forms.push(
                form.iter()
                    .map(|&node| &*self.0[node].text)
                    .filter(|text| !text.is_empty())
                    .collect(),
            );
            let Some(place) = form.iter().position(|&node| self.0[node].is_variable) else {
                return forms;
            };
            form.splice(place..=place, children[form[place]].iter().copied());
        }
    }

    /// For Graphviz.
    #[must_use]
    pub fn to_dot(&self) -> String {
        let mut dot =
            "digraph tree {\n  ordering=out;\n  node [shape=plaintext];\n  edge [dir=none];\n"
                .to_owned();
        for (index, (branch, children)) in self.0.iter().zip(self.children()).enumerate() {
            let shape = if branch.is_variable { "" } else { ", shape=box" };
            _ = writeln!(dot, "  n{index} [label=\"{}\"{shape}];", escape_dot(&branch.label()));
            children.iter().for_each(|child| _ = writeln!(dot, "  n{index} -> n{child};"));
        }
        dot + "}\n"
    }

    /// As a picture.
    #[must_use]
    pub fn to_svg(&self) -> String {
        let children = self.children();
        let mut widths: Vec<_> = self
            .0
            .iter()
            .map(|branch| branch.label().chars().count() as f64 * CHAR_WIDTH + 20.0)
            .collect();
        let below = |widths: &[f64], node: usize| {
            children[node].iter().map(|&child| widths[child]).sum::<f64>()
        };
        (0..self.len())
            .rev()
            .for_each(|node| widths[node] = widths[node].max(below(&widths, node)));
        let mut centres = vec![widths[0] / 2.0; self.len()];
        for node in 0..self.len() {
            let mut left = centres[node] - below(&widths, node) / 2.0;
            for &child in &children[node] {
                (centres[child], left) = (left + widths[child] / 2.0, left + widths[child]);
            }
        }
        let mut shapes = String::new();
        for (node, branch) in self.0.iter().enumerate().rev() {
            if let (Some(&first), Some(&last)) = (children[node].first(), children[node].last()) {
                centres[node] = centres[first].midpoint(centres[last]);
            }
            let (x, y) = (centres[node], 20.0 + branch.depth as f64 * LEVEL_HEIGHT);
            let style =
                if branch.is_variable { "" } else { " font-weight=\"bold\" fill=\"#1f5fa8\"" };
            _ = writeln!(
                shapes,
                "<text x=\"{x:.0}\" y=\"{y:.0}\"{style}>{}</text>",
                escape_xml(&branch.label())
            );
            for &child in &children[node] {
                let (top, bottom) = (y + 6.0, y + LEVEL_HEIGHT - 14.0);
                _ = writeln!(
                    shapes,
                    "<path d=\"M{x:.0},{top:.0} L{:.0},{bottom:.0}\" stroke=\"black\"/>",
                    centres[child]
                );
            }
        }
        let depth = self.0.iter().map(|branch| branch.depth).max().unwrap_or(0);
        document((0.0, 0.0), (widths[0], 32.0 + depth as f64 * LEVEL_HEIGHT), &shapes)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut is_last = vec![false; self.len()];
        self.children().iter().filter_map(|own| own.last()).for_each(|&last| is_last[last] = true);
        let mut rails = Vec::new();
        for (branch, is_last) in self.0.iter().zip(is_last) {
            rails.truncate(branch.depth.saturating_sub(1));
            let (fork, rail) = match (branch.depth, is_last) {
                (0, _) => ("", ""),
                (_, true) => ("└─ ", "   "),
                (_, false) => ("├─ ", "│  "),
            };
            writeln!(f, "{}{fork}{}", rails.concat(), branch.label())?;
            rails.push(rail);
        }
        Ok(())
    }
}
