//! Draws the DPLL search as a DOT tree: an edge is a decision, and a node what followed from it.

use std::fmt::Write;

use crate::cnf::Lit;
use crate::sat::classic::run::Run;

/// Later nodes are only counted: no larger tree can be read.
const MAX_NODES: usize = 5000;

/// One node of the search.
pub(super) struct Step<'a> {
    pub decision: Option<Lit>,
    /// Units and pure literals.
    pub forced: &'a [Lit],
    pub conflict: Option<&'a [Lit]>,
    pub next: Option<Lit>,
}

pub(super) struct Tree {
    dot: Option<String>,
    nodes: usize,
    /// The nodes from the root down to the latest.
    path: Vec<usize>,
}

impl Tree {
    pub fn new(is_wanted: bool) -> Self {
        let opening = "digraph dpll {\n  node [shape=box, style=rounded];\n";
        Self { dot: is_wanted.then(|| opening.to_owned()), nodes: 0, path: Vec::new() }
    }

    pub fn add(&mut self, depth: usize, step: &Step<'_>, run: &Run<'_>) {
        let node = self.nodes;
        self.nodes += 1;
        let Some(dot) = self.dot.as_mut().filter(|_| node < MAX_NODES) else { return };
        let (ending, colour) = match (step.conflict, step.next) {
            (Some(clause), _) => (format!("conflict in ({})", run.label(clause)), "firebrick"),
            (None, Some(lit)) => {
                (format!("split on {}", run.label(&[lit.var().positive()])), "black")
            }
            (None, None) => ("satisfied".to_owned(), "darkgreen"),
        };
        let forced = match step.forced {
            [] => String::new(),
            lits => format!("set {}\\n", run.label(lits)),
        };
        _ = writeln!(dot, "  n{node} [label=\"{forced}{ending}\", color={colour}];");
        self.path.truncate(depth);
        if let Some((parent, decision)) = self.path.last().zip(step.decision) {
            _ = writeln!(dot, "  n{parent} -> n{node} [label=\" {}\"];", run.label(&[decision]));
        }
        self.path.push(node);
    }

    pub fn finish(&mut self) -> Option<String> {
        let mut dot = self.dot.take()?;
        if self.nodes > MAX_NODES {
            _ = writeln!(dot, "  label=\"the first {MAX_NODES} of {} nodes\";", self.nodes);
        }
        Some(dot + "}\n")
    }
}
