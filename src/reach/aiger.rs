//! Writes a system in the AIGER format, for other model checkers.
//!
//! The inputs are the number of the choice in binary, low bit first; a number too high means the
//! last choice. The one output is the bad state. Latches that start true are stored negated.

use std::fmt::Write;

use super::system::{Node, Signal, System};

/// AIGER's literals: twice a variable, plus one if negated; 0 is false.
struct Gates {
    first: u32,
    inputs: Vec<[u32; 2]>,
}

impl Gates {
    fn all(&mut self, lits: impl IntoIterator<Item = u32>) -> u32 {
        let and = |a: u32, b: u32| {
            self.inputs.push([a.max(b), a.min(b)]);
            2 * (self.first + self.inputs.len() as u32 - 1)
        };
        lits.into_iter().reduce(and).unwrap_or(1)
    }
}

impl System {
    /// As an AIGER file for other model checkers, in binary or ASCII. Its inputs spell the choice.
    #[must_use]
    pub fn to_aiger(&self, is_ascii: bool) -> Vec<u8> {
        let (width, latches) =
            (self.choices.next_power_of_two().ilog2(), self.latches.len() as u32);
        let (mut gates, mut lits) =
            (Gates { first: 1 + width + latches, inputs: Vec::new() }, Vec::<u32>::new());
        let read =
            |lits: &[u32], signal: Signal| lits[signal.node()] ^ u32::from(!signal.is_positive());
        for node in &self.nodes {
            lits.push(match *node {
                Node::True => 1,
                Node::Choice(choice) if choice + 1 == self.choices => {
                    gates.all(lits[1..].iter().map(|lit| lit ^ 1))
                }
                Node::Choice(choice) => {
                    gates.all((0..width).map(|bit| 2 * (1 + bit) + (!choice >> bit & 1)))
                }
                Node::Latch(index) => {
                    2 * (1 + width + index) + u32::from(self.latches[index as usize].initial)
                }
                Node::And(ref inputs) => gates.all(inputs.iter().map(|&input| read(&lits, input))),
            });
        }
        let (kind, count) = (if is_ascii { "aag" } else { "aig" }, gates.inputs.len() as u32);
        let mut text = format!("{kind} {} {width} {latches} 1 {count}\n", width + latches + count);
        (1..=width).filter(|_| is_ascii).for_each(|input| _ = writeln!(text, "{}", 2 * input));
        for (var, latch) in (1 + width..).zip(&self.latches) {
            let own = if is_ascii { format!("{} ", 2 * var) } else { String::new() };
            _ = writeln!(text, "{own}{}", read(&lits, latch.next) ^ u32::from(latch.initial));
        }
        _ = writeln!(text, "{}", read(&lits, self.bad));
        let mut bytes = text.into_bytes();
        for (var, [high, low]) in (gates.first..).zip(gates.inputs) {
            if is_ascii {
                bytes.extend(format!("{} {high} {low}\n", 2 * var).bytes());
                continue;
            }
            for delta in [2 * var - high, high - low] {
                let groups = (delta | 1).ilog2() / 7;
                bytes.extend((0..=groups).map(|group| {
                    (delta >> (7 * group)) as u8 & 0x7F | u8::from(group < groups) << 7
                }));
            }
        }
        bytes
    }
}
