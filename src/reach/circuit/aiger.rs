//! The format AIGER 1.9 (Biere, Heljanko and Wieringa, 2011), as text and in binary.
//!
//! A literal is twice a variable, plus one if it is negated; 0 is false. In the text form the variables may have
//! gaps, and the gates any order. Each gate of a file stays a node, so that a certificate can name it.

mod read;

use std::fmt::Write;

use super::{Circuit, Node, Signal};

pub(super) fn literal(numbers: &[u32], signal: Signal) -> u32 {
    // Our node 0 is true, and the format's variable 0 is false.
    2 * numbers[signal.node()] + u32::from(signal.is_positive() == (signal.node() == 0))
}

/// That of a literal whose variable is this node.
pub(super) fn signal(node: usize, literal: u32) -> Signal {
    Signal::of(node).negated_if((literal % 2 == 1) != (node == 0))
}

impl Circuit {
    /// Each node's variable: in the file that it was read from, or else in the one that it writes.
    pub(super) fn numbers(&self) -> Vec<u32> {
        if self.numbers.is_empty() { self.dense_numbers() } else { self.numbers.clone() }
    }

    /// The inputs, the latches and then the gates, as the binary form needs.
    fn dense_numbers(&self) -> Vec<u32> {
        let inputs = self.input_count() as u32;
        let mut gates = inputs + self.latch_count() as u32;
        let number = |node: &Node| match node {
            Node::True => 0,
            Node::Input(index) => 1 + index,
            Node::Latch(index) => 1 + inputs + index,
            Node::And(_) => {
                gates += 1;
                gates
            }
        };
        self.nodes.iter().map(number).collect()
    }

    /// As an AIGER file, in binary or as text. Without constraints the bad states are outputs, which older
    /// tools read too.
    #[must_use]
    pub fn to_aiger(&self, is_ascii: bool) -> Vec<u8> {
        let numbers = self.dense_numbers();
        let literal = |signal| literal(&numbers, signal);
        let [inputs, latches, gates] = [self.input_count(), self.latch_count(), self.gate_count()];
        let mut text = format!(
            "{} {} {inputs} {latches} ",
            if is_ascii { "aag" } else { "aig" },
            self.size() - 1
        );
        _ = match (self.bads.len(), self.constraints.len()) {
            (bads, 0) => writeln!(text, "{bads} {gates}"),
            (bads, constraints) => writeln!(text, "0 {gates} {bads} {constraints}"),
        };
        self.inputs
            .iter()
            .filter(|_| is_ascii)
            .for_each(|&input| _ = writeln!(text, "{}", literal(input)));
        for latch in &self.latches {
            let start = latch.start.map_or(literal(latch.signal), u32::from);
            let own = is_ascii.then(|| literal(latch.signal));
            let fields =
                own.into_iter().chain([literal(latch.next)]).chain((start != 0).then_some(start));
            _ = writeln!(
                text,
                "{}",
                fields.map(|field| field.to_string()).collect::<Vec<_>>().join(" ")
            );
        }
        self.bads
            .iter()
            .chain(&self.constraints)
            .for_each(|&own| _ = writeln!(text, "{}", literal(own)));
        let mut bytes = text.into_bytes();
        for (node, number) in self.nodes.iter().zip(&numbers) {
            let Node::And(inputs) = node else { continue };
            let [a, b] = inputs.map(literal);
            let (own, high, low) = (2 * number, a.max(b), a.min(b));
            if is_ascii {
                bytes.extend(format!("{own} {high} {low}\n").bytes());
                continue;
            }
            for delta in [own - high, high - low] {
                let groups = (delta | 1).ilog2() / 7;
                bytes.extend((0..=groups).map(|group| {
                    (delta >> (7 * group)) as u8 & 0x7F | u8::from(group < groups) << 7
                }));
            }
        }
        bytes
    }
}
