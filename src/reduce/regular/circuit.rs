//! The subset construction as a circuit. A latch `q` says that the word so far leads to state q:
//!
//! ```text
//! next(q) = OR over letters a of  (letter = a) & (OR of p with an edge p -a-> q)
//! bad     = each positive automaton is in an accepting state, and the negative one is not
//! ```
//!
//! So complement is a NOT gate, and nothing is determinised. A witness needs the latches of a
//! positive automaton true and those of a negative one false, so each gets the form of `next` that
//! is a conjunction of clauses in that direction.

use std::collections::BTreeMap;

use super::Goal;
use super::certificate::Invariant;
use super::simulation::followers;
use crate::automata::Letter;
use crate::automata::regular::{State, Table};
use crate::reach::{Signal, System};

pub(super) struct Circuit {
    pub system: System,
    /// For each table that a goal uses, each state's latch.
    pub latches: Vec<Vec<Signal>>,
}

impl Circuit {
    pub fn new(tables: &[Table], goals: &[Goal], letters: usize) -> Self {
        let mut system = System::new(letters);
        let mut latches = vec![Vec::new(); tables.len()];
        for (index, table) in tables.iter().enumerate() {
            let is_positive = goals.iter().any(|goal| goal.positives.contains(&index));
            if is_positive || goals.iter().any(|goal| goal.negative == index) {
                latches[index] = add_automaton(&mut system, table, is_positive);
            }
        }
        let mut bads = Vec::new();
        for goal in goals {
            let mut accepts = |index: usize| {
                let table = &tables[index];
                system.or(table
                    .states()
                    .filter(|&state| table.accepts_in(state))
                    .map(|state| latches[index][state as usize]))
            };
            let rejected = !accepts(goal.negative);
            let accepted: Vec<_> =
                goal.positives.iter().map(|&index| accepts(index)).chain([rejected]).collect();
            bads.push(system.and(accepted));
        }
        system.bad = system.or(bads);
        Self { system, latches }
    }
}

fn add_automaton(system: &mut System, table: &Table, is_positive: bool) -> Vec<Signal> {
    let latches: Vec<_> = table
        .states()
        .map(|state| system.latch(table.starts.binary_search(&state).is_ok()))
        .collect();
    for (&latch, incoming) in latches.iter().zip(&table.reversed().moves) {
        // Letters with the same sources make one case.
        let mut cases = BTreeMap::<Vec<State>, Vec<Letter>>::new();
        let mut any_letter = Vec::new();
        for moves in incoming.chunk_by(|a, b| a.0 == b.0) {
            cases.entry(moves.iter().map(|m| m.1).collect()).or_default().push(moves[0].0);
            any_letter.push(moves[0].0);
        }
        let is_conjunction = is_positive && cases.len() > 1;
        let mut case = |(sources, letters): (Vec<State>, Vec<Letter>)| {
            let (guard, sources) =
                (system.chooses(&letters), sources.iter().map(|&source| latches[source as usize]));
            if is_conjunction {
                return system.or(sources.chain([!guard]));
            }
            let source = system.or(sources);
            system.and([guard, source])
        };
        let mut parts: Vec<_> = cases.into_iter().map(&mut case).collect();
        parts.extend(is_conjunction.then(|| system.chooses(&any_letter)));
        let next = if is_conjunction { system.and(parts) } else { system.or(parts) };
        system.drive(latch, next);
    }
    latches
}

/// A goal's circuit in one direction, after merging bisimilar states.
pub(super) struct Reduced {
    pub circuit: Circuit,
    tables: Vec<Table>,
    /// For each table, the original states that each of its own stands for.
    members: Vec<Vec<Vec<State>>>,
    goal: Goal,
    is_backward: bool,
}

impl Reduced {
    /// `tables` must be trimmed, and reversed if `is_backward`.
    pub fn new(tables: &[Table], goal: &Goal, letters: usize, is_backward: bool) -> Self {
        let (tables, members): (Vec<_>, _) = tables.iter().map(Table::quotient).unzip();
        let circuit = Circuit::new(&tables, std::slice::from_ref(goal), letters);
        Self { circuit, tables, members, goal: goal.clone(), is_backward }
    }

    /// Adds, as known, that wherever a positive state is, a negative one that follows it is too.
    /// Gives the work that took.
    pub fn add_simulation(&mut self) -> u64 {
        let (Circuit { system, latches }, negative) = (&mut self.circuit, self.goal.negative);
        let mut work = 0;
        for &positive in &self.goal.positives {
            let pairs = followers(&self.tables[positive], &self.tables[negative], &mut work);
            system.known.extend(
                pairs.into_iter().map(|[p, q]| {
                    vec![!latches[positive][p as usize], latches[negative][q as usize]]
                }),
            );
        }
        work
    }

    /// Clauses over its latches, and those known, as clauses over groups of the original states.
    pub fn translate(&self, clauses: &[Vec<Signal>]) -> Invariant {
        let mut owners = BTreeMap::new();
        for (table, latches) in self.circuit.latches.iter().enumerate() {
            owners.extend(
                latches
                    .iter()
                    .zip(&self.members[table])
                    .map(|(latch, members)| (latch.node(), (table, members))),
            );
        }
        let mut invariant = Invariant::new(self.is_backward);
        for clause in clauses.iter().chain(&self.circuit.system.known) {
            let literal = |signal: &Signal| {
                (owners[&signal.node()].0, owners[&signal.node()].1.clone(), signal.is_positive())
            };
            invariant.add(clause.iter().map(literal));
        }
        invariant
    }
}
