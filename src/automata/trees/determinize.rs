//! The subset construction for tree automata.
//!
//! Most tuples of sets have no rule, so tuples are not tried one by one. Instead the rules that fit
//! the places chosen so far are sorted by the sets that they allow at the next place.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Effort, MAX_MADE_NAME, State, Table, TreeAutomaton};
use crate::limits::{Limits, Stop};

struct Subsets<'a> {
    sets: IndexSet<Vec<State>, FxBuildHasher>,
    /// For each state, the sets that have it, in order.
    homes: Vec<Vec<State>>,
    result: TreeAutomaton,
    /// The size of the sets and rules so far.
    cells: usize,
    effort: Effort<'a>,
}

impl TreeAutomaton {
    /// A deterministic automaton for the language. Its states are the sets of states that some term
    /// has, but for the empty set, which [`completed`](Self::completed) adds.
    ///
    /// # Errors
    /// At a limit.
    pub fn determinize(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut subsets = Subsets {
            sets: IndexSet::default(),
            homes: vec![Vec::new(); self.state_count()],
            result: Self::over(&self.alphabet),
            cells: 0,
            effort: Effort::new(limits),
        };
        for (symbol, table) in self.tables.iter().enumerate() {
            if table.rank() == 0 && table.len() > 0 {
                subsets.add_rule(symbol, &[], table.rules().map(|rule| rule.to).collect())?;
            }
        }
        let (uses, mut newest) = (self.uses(), 0);
        while let Some(set) = subsets.sets.get_index(newest as usize) {
            let mut own: Vec<_> = set.iter().flat_map(|&state| &uses[state as usize]).collect();
            own.sort_unstable();
            for alike in own.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                let (symbol, place) = (alike[0].0 as usize, alike[0].1 as usize);
                let rows = alike.iter().map(|found| found.2).collect();
                subsets.combine(symbol, &self.tables[symbol], (newest, place), rows)?;
            }
            newest += 1;
        }
        for set in &subsets.sets {
            let names: Vec<_> = set.iter().take(MAX_MADE_NAME).map(|&q| self.name(q)).collect();
            let is_accepting = set.iter().any(|&state| self.accepting[state as usize]);
            subsets.result.add_state(format!("{{{}}}", names.join("+")), is_accepting);
        }
        Ok(subsets.result.finished())
    }
}

impl Subsets<'_> {
    fn add_rule(
        &mut self,
        symbol: usize,
        arguments: &[State],
        mut targets: Vec<State>,
    ) -> Result<(), Stop> {
        targets.sort_unstable();
        targets.dedup();
        let (to, is_new) = self.sets.insert_full(targets);
        if is_new {
            self.sets[to].iter().for_each(|&state| self.homes[state as usize].push(to as State));
            self.cells += self.sets[to].len();
            self.effort.limits.admit(self.sets.len())?;
        }
        self.result.tables[symbol].push(arguments.iter().copied(), to as State);
        self.cells += arguments.len();
        self.effort.limits.admit_edges(self.cells)
    }

    /// Adds the rules whose newest argument is `newest`, first at `fixed`, where `rows` fit it.
    fn combine(
        &mut self,
        symbol: usize,
        table: &Table,
        (newest, fixed): (State, usize),
        rows: Vec<u32>,
    ) -> Result<(), Stop> {
        let mut pending = vec![(Vec::new(), rows)];
        while let Some((mut chosen, rows)) = pending.pop() {
            if chosen.len() == fixed {
                chosen.push(newest);
            }
            let (place, rules) = (chosen.len(), rows.iter().map(|&row| table.rule(row as usize)));
            self.effort.spend(rows.len())?;
            if place == table.rank() {
                self.add_rule(symbol, &chosen, rules.map(|rule| rule.to).collect())?;
                continue;
            }
            let (end, mut choices) = (newest + State::from(place > fixed), Vec::new());
            for (rule, &row) in rules.zip(&rows) {
                let homes = self.homes[rule.arguments[place] as usize].iter();
                choices.extend(homes.take_while(|&&set| set < end).map(|&set| (set, row)));
                self.effort.limits.admit_edges(choices.len())?;
            }
            choices.sort_unstable();
            for same in choices.chunk_by(|a, b| a.0 == b.0).rev() {
                let rows = same.iter().map(|choice| choice.1).collect();
                pending.push(([&chosen[..], &[same[0].0]].concat(), rows));
            }
        }
        Ok(())
    }
}
