//! What the coordinator and its workers say to each other.

use std::sync::Arc;

use crate::cnf::{Cnf, Lit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    /// To a worker: refute the cube within so many conflicts, or split it.
    Task {
        cube: Vec<Lit>,
        conflicts: u32,
    },
    /// To a worker: the job is over.
    Dismiss,
    /// Either way: clauses that the formula implies.
    Clauses(Arc<Cnf>),
    /// From a worker: these literals of its cube have no model.
    Refuted {
        failed: Vec<Lit>,
        millis: u32,
    },
    /// From a worker: its cube is better solved as two, with this literal and with its negation.
    Split {
        lit: Lit,
        millis: u32,
    },
    Model(Vec<Lit>),
    /// From a worker: it cannot go on.
    Resigned {
        lacks_memory: bool,
    },
}

/// On the wire, a message is its kind, a number, a count and so many literals, with 0 ending a clause.
#[cfg(any(test, feature = "mpi"))]
impl Message {
    pub fn encode(&self, words: &mut Vec<i32>) {
        let numbers = |lits: &[Lit]| lits.iter().map(|lit| lit.to_dimacs()).collect::<Vec<_>>();
        let (kind, number, body) = match self {
            Self::Task { cube, conflicts } => (0, *conflicts, numbers(cube)),
            Self::Dismiss => (1, 0, Vec::new()),
            Self::Clauses(cnf) => {
                (2, 0, cnf.clauses().flat_map(|c| numbers(c).into_iter().chain([0])).collect())
            }
            Self::Refuted { failed, millis } => (3, *millis, numbers(failed)),
            Self::Split { lit, millis } => (4, *millis, numbers(&[*lit])),
            Self::Model(lits) => (5, 0, numbers(lits)),
            Self::Resigned { lacks_memory } => (6, (*lacks_memory).into(), Vec::new()),
        };
        words.extend([kind, number.cast_signed(), (body.len() as u32).cast_signed()]);
        words.extend(body);
    }

    /// The messages that [`encode`](Self::encode) put in a row.
    pub fn decode(mut words: &[i32]) -> Vec<Self> {
        let lits = |numbers: &[i32]| {
            numbers.iter().map(|&number| Lit::from_dimacs(number)).collect::<Vec<_>>()
        };
        let mut messages = Vec::new();
        while let [kind, number, count, rest @ ..] = words {
            let (number, (body, rest)) =
                (number.cast_unsigned(), rest.split_at(count.cast_unsigned() as usize));
            let clauses = body
                .split_inclusive(|&word| word == 0)
                .map(|clause| lits(&clause[..clause.len() - 1]));
            messages.push(match kind {
                0 => Self::Task { cube: lits(body), conflicts: number },
                1 => Self::Dismiss,
                2 => Self::Clauses(Arc::new(clauses.collect())),
                3 => Self::Refuted { failed: lits(body), millis: number },
                4 => Self::Split { lit: lits(body)[0], millis: number },
                5 => Self::Model(lits(body)),
                _ => Self::Resigned { lacks_memory: number != 0 },
            });
            words = rest;
        }
        messages
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_survive_the_wire() {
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
        assert_eq!(Message::decode(&words), messages);
    }
}
