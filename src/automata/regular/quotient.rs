//! The coarsest bisimulation, by refining signatures: states stay together while they agree on
//! accepting, and on the classes that each letter leads to.

use std::collections::BTreeMap;

use super::{Nfa, State, Table, tabulate};
use crate::limits::{Limits, Stop};

impl Table {
    /// Each state's class. Classes are numbered in the order of their first members.
    pub fn bisimulation(&self) -> Vec<State> {
        let backwards = self.reversed();
        let (mut classes, mut sizes) = (vec![0; self.len()], vec![self.len()]);
        // Only a state with a successor that has changed class can part from the rest of its own.
        let mut suspects: Vec<_> = self.states().collect();
        while !suspects.is_empty() {
            let mut groups = BTreeMap::<_, Vec<State>>::new();
            for &state in &suspects {
                let moves = self.moves[state as usize]
                    .iter()
                    .map(|&(letter, to)| (letter, classes[to as usize]));
                let mut signature: Vec<_> = moves.collect();
                signature.sort_unstable();
                signature.dedup();
                groups
                    .entry((classes[state as usize], self.accepts_in(state), signature))
                    .or_default()
                    .push(state);
            }
            let mut groups: Vec<_> =
                groups.into_iter().map(|(key, members)| (key.0, members)).collect();
            groups.sort_by_key(|(class, members)| (*class, members.len()));
            suspects.clear();
            for (class, members) in groups {
                if members.len() < sizes[class as usize] {
                    sizes[class as usize] -= members.len();
                    for &member in &members {
                        classes[member as usize] = sizes.len() as State;
                        suspects
                            .extend(backwards.moves[member as usize].iter().map(|&(_, from)| from));
                    }
                    sizes.push(members.len());
                }
            }
            suspects.sort_unstable();
            suspects.dedup();
        }
        let mut order = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::default();
        classes.into_iter().map(|class| order.insert_full(class).0 as State).collect()
    }

    /// The table with bisimilar states merged, and each new state's members.
    pub fn quotient(&self) -> (Self, Vec<Vec<State>>) {
        let classes = self.bisimulation();
        let mut members =
            vec![Vec::new(); classes.iter().max().map_or(0, |&last| last as usize + 1)];
        self.states().for_each(|state| members[classes[state as usize] as usize].push(state));
        (self.mapped(members.len(), |state| Some(classes[state as usize])), members)
    }
}

impl Nfa {
    /// The same language, with bisimilar states merged and no empty-word moves.
    ///
    /// # Errors
    /// At a limit.
    pub fn merge_bisimilar(&self, limits: &Limits) -> Result<Self, Stop> {
        let plain = self.without_empty_moves(limits)?;
        let (letters, table) = plain.table(limits)?;
        let (merged, members) = table.quotient();
        Ok(merged.to_nfa(&letters, |class| match members[class as usize][..] {
            [only] => plain.names[only as usize].clone(),
            ref several => plain.set_name(several),
        }))
    }

    /// The names of the reachable states, by bisimulation class.
    pub(crate) fn bisimulation_classes(&self, limits: &Limits) -> Result<Vec<Vec<String>>, Stop> {
        let plain = self.without_empty_moves(limits)?;
        let names =
            |class: Vec<State>| class.into_iter().map(|state| plain.name(state).into()).collect();
        Ok(plain.table(limits)?.1.quotient().1.into_iter().map(names).collect())
    }

    /// Whether each start state of one is bisimilar to a start state of the other.
    ///
    /// # Errors
    /// At a limit.
    pub fn is_bisimilar(&self, other: &Self, limits: &Limits) -> Result<bool, Stop> {
        let classes = tabulate(&[&self.union(other)], limits)?.1[0].bisimulation();
        let of = |starts: &[State], offset: usize| {
            starts
                .iter()
                .map(|&start| classes[offset + start as usize])
                .collect::<std::collections::BTreeSet<_>>()
        };
        Ok(of(&self.starts, 0) == of(&other.starts, self.state_count()))
    }
}
