//! Draws a formula for Graphviz.

use std::fmt::Write;

use super::Formula;
use super::store::Node;

impl Formula<'_> {
    /// The formula as a DOT graph, each subformula once and its operands from left to right.
    #[must_use]
    pub fn to_dot(self) -> String {
        let store = self.store();
        let mut dot = "digraph formula {\n  ordering=out;\n".to_owned();
        let nodes = store.reachable(&[self.id]);
        let number = |id| nodes.partition_point(|&other| other < id);
        for &id in nodes.iter().rev() {
            let label = match *store.node(id) {
                Node::Const(value) => value.to_string(),
                Node::Var(_) => store.name(id).unwrap_or_default().to_owned(),
                Node::Not(_) => "!".to_owned(),
                Node::Binary(op, _) => op.symbol().to_owned(),
                Node::Count(bound, limit, _) => format!("{} {limit}", bound.word()),
            };
            let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            let shape = if store.children(id).is_empty() { "box" } else { "ellipse" };
            _ = writeln!(dot, "  n{} [label=\"{label}\", shape={shape}];", number(id));
            for &child in store.children(id) {
                _ = writeln!(dot, "  n{} -> n{};", number(id), number(child));
            }
        }
        dot + "}\n"
    }
}
