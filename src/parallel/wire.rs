//! Messages as numbers, for the way between machines. Each is its kind, a number, a count and so many
//! literals, with 0 ending a clause.

use std::sync::Arc;

use super::message::Message;
use crate::cnf::{Cnf, Lit};

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number)).collect()
}

pub(super) fn encode_clauses(cnf: &Cnf) -> Vec<i32> {
    cnf.clauses().flat_map(|clause| clause.iter().map(|lit| lit.to_dimacs()).chain([0])).collect()
}

pub(super) fn decode_clauses(words: &[i32]) -> Cnf {
    words
        .split_inclusive(|&word| word == 0)
        .map(|clause| lits(&clause[..clause.len() - 1]))
        .collect()
}

impl Message {
    pub(super) fn encode(&self, words: &mut Vec<i32>) {
        let (kind, number, body) = match self {
            Self::Task { cube, conflicts } => (0, *conflicts, numbers(cube)),
            Self::Dismiss => (1, 0, Vec::new()),
            Self::Clauses(cnf) => (2, 0, encode_clauses(cnf)),
            Self::Refuted { failed, millis } => (3, *millis, numbers(failed)),
            Self::Split { lit, millis } => (4, *millis, numbers(&[*lit])),
            Self::Model(lits) => (5, 0, numbers(lits)),
            Self::Resigned { lacks_memory } => (6, (*lacks_memory).into(), Vec::new()),
        };
        words.extend([kind, number.cast_signed(), (body.len() as u32).cast_signed()]);
        words.extend(body);
    }

    /// Takes out the messages that [`encode`](Self::encode) put in a row, but for a last one that has
    /// not wholly arrived.
    pub(super) fn decode(received: &mut Vec<i32>) -> Vec<Self> {
        let (mut messages, mut words) = (Vec::new(), &received[..]);
        while let [kind, number, count, rest @ ..] = words
            && let Some((body, rest)) = rest.split_at_checked(count.cast_unsigned() as usize)
        {
            let number = number.cast_unsigned();
            messages.push(match kind {
                0 => Self::Task { cube: lits(body), conflicts: number },
                1 => Self::Dismiss,
                2 => Self::Clauses(Arc::new(decode_clauses(body))),
                3 => Self::Refuted { failed: lits(body), millis: number },
                4 => Self::Split { lit: lits(body)[0], millis: number },
                5 => Self::Model(lits(body)),
                _ => Self::Resigned { lacks_memory: number != 0 },
            });
            words = rest;
        }
        received.drain(..received.len() - words.len());
        messages
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_survive_the_wire_in_pieces_of_any_length() {
        let lits = [1, -7].map(Lit::from_dimacs).to_vec();
        let messages = [
            Message::Task { cube: Vec::new(), conflicts: u32::MAX },
            Message::Clauses(Arc::new([&lits[..], &[], &lits[1..]].into_iter().collect())),
            Message::Dismiss,
            Message::Refuted { failed: lits.clone(), millis: 3 },
            Message::Split { lit: lits[1], millis: 0 },
            Message::Model(lits),
            Message::Resigned { lacks_memory: true },
        ];
        let mut words = Vec::new();
        messages.iter().for_each(|message| message.encode(&mut words));
        for piece_len in 1..=words.len() {
            let (mut received, mut decoded) = (Vec::new(), Vec::new());
            for piece in words.chunks(piece_len) {
                received.extend(piece);
                decoded.extend(Message::decode(&mut received));
            }
            assert!(decoded == messages && received.is_empty());
        }
    }
}
