//! A system as a circuit, for other model checkers.
//!
//! The inputs are the number of the choice in binary, low bit first; a number too high means the
//! last choice. The one output is the bad state. Latches that start true are stored negated.

use super::Circuit;
use super::system::{Node, Signal, System};

impl System {
    /// As an AIGER file for other model checkers, in binary or ASCII. Its inputs spell the choice.
    #[must_use]
    pub fn to_aiger(&self, is_ascii: bool) -> Vec<u8> {
        let (mut circuit, mut images) = (Circuit::new(), Vec::<Signal>::new());
        let bits: Vec<_> =
            (0..self.choices.next_power_of_two().ilog2()).map(|_| circuit.input()).collect();
        let latches: Vec<_> = self
            .latches
            .iter()
            .map(|latch| circuit.latch(Some(false)).negated_if(latch.initial))
            .collect();
        let image =
            |images: &[Signal], own: Signal| images[own.node()].negated_if(!own.is_positive());
        for node in &self.nodes {
            images.push(match *node {
                Node::True => Signal::TRUE,
                Node::Choice(choice) if choice + 1 == self.choices => {
                    !circuit.any(images[1..].iter().copied())
                }
                Node::Choice(choice) => circuit.all(
                    (0..).zip(&bits).map(|(place, bit)| bit.negated_if(choice >> place & 1 == 0)),
                ),
                Node::Latch(index) => latches[index as usize],
                Node::And(ref inputs) => {
                    circuit.all(inputs.iter().map(|&input| image(&images, input)))
                }
            });
        }
        for (&own, latch) in latches.iter().zip(&self.latches) {
            circuit.drive(own, image(&images, latch.next));
        }
        circuit.add_bad(image(&images, self.bad));
        circuit.to_aiger(is_ascii)
    }
}
