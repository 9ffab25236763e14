//! The words of a regular language: whether they end, how many, which, and how to pump them.

use num_bigint::BigUint;
use petgraph::algo::toposort;

use super::{Dfa, Nfa, State, Table};
use crate::automata::{Class, Letter, Letters, Symbol, Word};
use crate::limits::{Limits, Stop};
use crate::util::count::Count;

impl Table {
    /// A shortest word of at least one letter from one of `sources` to a state that `is_target`.
    fn path(&self, sources: &[State], is_target: impl Fn(State) -> bool) -> Option<Vec<Letter>> {
        let mut steps: Vec<_> = sources.iter().map(|&source| (source, None)).collect();
        let mut is_seen = vec![false; self.len()];
        for step in 0.. {
            for &(letter, to) in &self.moves[steps.get(step)?.0 as usize] {
                if is_target(to) {
                    let back =
                        std::iter::successors(Some((step, letter)), |&(step, _)| steps[step].1);
                    return Some(
                        back.map(|(_, letter)| letter)
                            .collect::<Vec<_>>()
                            .into_iter()
                            .rev()
                            .collect(),
                    );
                }
                steps.extend(
                    (!std::mem::replace(&mut is_seen[to as usize], true))
                        .then_some((to, Some((step, letter)))),
                );
            }
        }
        None
    }

    /// The states that a move leads from into one of `targets`.
    pub fn before(&self, targets: &[bool]) -> Vec<bool> {
        self.moves.iter().map(|own| own.iter().any(|&(_, to)| targets[to as usize])).collect()
    }
}

impl Nfa {
    /// Words x, y, z, with y not empty, such that x, any number of y, and z is in the language;
    /// `None` if the language is finite.
    ///
    /// # Errors
    /// At a limit.
    pub fn pump(&self, limits: &Limits) -> Result<Option<[Word; 3]>, Stop> {
        let (letters, table) = self.table(limits)?;
        let table = table.trimmed();
        let graph = table.graph();
        if toposort(&graph, None).is_ok() {
            return Ok(None);
        }
        let is_cyclic = |part: &Vec<_>| part.len() > 1 || graph.contains_edge(part[0], part[0]);
        let parts = petgraph::algo::kosaraju_scc(&graph);
        let hub = parts.into_iter().rfind(is_cyclic).and_then(|part| part.into_iter().min());
        let hub = hub.map_or(0, |node| node.index() as State);
        let lead = if table.starts.contains(&hub) {
            None
        } else {
            table.path(&table.starts, |state| state == hub)
        };
        let tail = if table.accepts_in(hub) {
            None
        } else {
            table.path(&[hub], |state| table.accepts_in(state))
        };
        let split = [lead, table.path(&[hub], |state| state == hub), tail];
        Ok(Some(split.map(|part| letters.spell(&part.unwrap_or_default()))))
    }

    /// The same for one word of the language: a split whose y ends as early as can be on its run.
    pub(crate) fn pump_word(&self, word: &[Symbol], limits: &Limits) -> Option<[Word; 3]> {
        let run = self
            .without_empty_moves(limits)
            .ok()
            .map(|plain| Self { names: vec![String::new(); plain.state_count()], ..plain })?
            .run(word)?;
        let mut firsts = std::collections::HashMap::new();
        let (start, end) = run
            .iter()
            .enumerate()
            .map(|(at, state)| (*firsts.entry(state).or_insert(at), at))
            .find(|(a, b)| a < b)?;
        Some(
            [&word[..start], &word[start..end], &word[end..]]
                .map(|part| part.iter().cloned().collect()),
        )
    }

    /// How many words it has of each length from 0 to `longest`.
    ///
    /// # Errors
    /// At a limit.
    pub fn count_words(&self, longest: usize, limits: &Limits) -> Result<Vec<Count>, Stop> {
        let (letters, Dfa(dfa)) = self.minimal_dfa(limits)?;
        let sizes: Vec<_> = letters.all().map(|letter| letters.class(letter).size()).collect();
        let mut ways: Vec<_> =
            dfa.accepting.iter().map(|&accepts| BigUint::from(accepts)).collect();
        let mut bits = 0;
        let count = |length| {
            // Each count is longer than the last, so together they grow with the square of the length.
            bits += ways[0].bits();
            limits.admit(length).and(limits.admit_edges((bits / u64::from(u32::BITS)) as usize))?;
            let longer = |own: &Vec<(Letter, State)>| {
                own.iter().map(|&(l, to)| &sizes[l as usize] * &ways[to as usize]).sum()
            };
            let next = dfa.moves.iter().map(longer).collect();
            Ok(Count(std::mem::replace(&mut ways, next).swap_remove(0)))
        };
        (0..=longest).map(count).collect()
    }

    /// Shows `visit` its words of up to `longest` symbols, the shorter first and then in order, for
    /// as long as it returns true.
    ///
    /// # Errors
    /// At a limit.
    pub fn for_each_word(
        &self,
        longest: usize,
        limits: &Limits,
        mut visit: impl FnMut(Word) -> bool,
    ) -> Result<(), Stop> {
        let (letters, table) = self.table(limits)?;
        let table = table.trimmed();
        // For each length, the states that accept some word of just that length.
        let mut finishing = vec![table.accepting.clone()];
        while finishing.len() <= longest.saturating_add(1)
            && finishing[finishing.len() - 1].contains(&true)
        {
            limits.admit_edges(finishing.len() * table.len() / 8)?;
            if !words_of_length(&table, &letters, &finishing, &mut visit) {
                break;
            }
            finishing.push(table.before(&finishing[finishing.len() - 1]));
        }
        Ok(())
    }
}

/// Lists the words of length `finishing.len() - 1`; false if `visit` has had enough.
fn words_of_length(
    table: &Table,
    letters: &Letters,
    finishing: &[Vec<bool>],
    visit: &mut impl FnMut(Word) -> bool,
) -> bool {
    // For each position: the states there, and the symbols still to try.
    let (mut word, mut path) = (Vec::new(), Vec::<(Vec<State>, Class)>::new());
    let mut states = table.starts.clone();
    loop {
        let left = finishing.len() - 1 - word.len();
        if left == 0
            && states.iter().any(|&state| table.accepts_in(state))
            && !visit(word.iter().cloned().collect())
        {
            return false;
        }
        let moves = states.iter().flat_map(|&state| &table.moves[state as usize]);
        let useful = moves.filter(|&&(_, to)| left > 0 && finishing[left - 1][to as usize]);
        let choices = letters
            .union(useful.map(|&(letter, _)| letter).collect::<std::collections::BTreeSet<_>>());
        path.push((states, choices));
        while path.pop_if(|(_, choices)| choices.is_empty()).is_some() {}
        word.truncate(path.len().saturating_sub(1));
        let Some((from, choices)) = path.last_mut() else { return true };
        let Some(symbol) = choices.take_first() else { return true };
        states = table.step(from, letters.of(&symbol).unwrap_or(0));
        word.push(symbol);
    }
}
