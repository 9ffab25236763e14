//! The smallest DFA for labelled words, by colouring their prefix tree (Heule and Verwer, 2010).
//!
//! With n states, `x[v, i]` says that prefix v leads to state i, `y[a, i, j]` that letter a leads from
//! i to j, and `z[i]` that i accepts:
//!
//! ```text
//! x[v, i] & y[a, i, j] -> x[va, j]                      x[v, i] & x[va, j] -> y[a, i, j]
//! x[v, i] -> z[i] if v is accepted, !z[i] if rejected   each v, and each (a, i), has exactly one
//! !x[v, i] | !x[w, i] if a suffix tells v and w apart
//! ```
//!
//! The first states are those of some prefixes that are all apart. The others are numbered breadth
//! first, which leaves one numbering of each automaton (Ulyantsev, Zakirzyanov and Shalyto, 2015).
//! Words come in only as a candidate gets them wrong, the shortest first: few are needed to refute
//! a size.

mod apart;

use std::collections::{BTreeMap, BTreeSet};

use apart::Apartness;

use crate::automata::{Nfa, Sample, Symbol};
use crate::cnf::{ClauseSink, Lit};
use crate::encode::{and, exactly_one, or};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

/// The words to add after each wrong candidate, as a share of those added so far.
const GROWTH: usize = 4;

struct Colouring {
    solver: Solver,
    /// `y`, by state and letter.
    moves: Vec<Vec<Vec<Lit>>>,
    accepts: Vec<Lit>,
    /// `x` for each prefix, and the prefix that each letter extends one to.
    prefixes: Vec<Vec<Lit>>,
    children: BTreeMap<(usize, usize), usize>,
}

/// A complete DFA with the fewest states that accepts and rejects as the sample says.
///
/// # Errors
/// If a limit is reached.
#[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
pub fn smallest_dfa(sample: &Sample, limits: &Limits) -> Result<Nfa, Stop> {
    let symbols: Vec<_> = sample
        .iter()
        .flat_map(|(word, _)| word.iter().cloned())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let spell = |word: &[Symbol]| {
        word.iter().map(|symbol| symbols.partition_point(|other| other < symbol)).collect()
    };
    let mut words: Vec<(Vec<_>, _)> =
        sample.iter().map(|(word, label)| (spell(word), label)).collect();
    words.sort_by_key(|(word, _)| word.len());
    // The words before this have been needed.
    let mut needed = 0;
    let apartness = Apartness::new(&words);
    for size in apartness.clique.len().. {
        limits.admit(size * size * symbols.len())?;
        let mut colouring = Colouring::new(size, symbols.len(), &apartness);
        let mut added = 0;
        loop {
            words[added..needed].iter().for_each(|(word, label)| colouring.require(word, *label));
            added = needed;
            if !colouring.solver.solve_within(&[], limits).decided()? {
                break;
            }
            let (start, next, accepts) = colouring.decode();
            let is_right = |(word, label): &(Vec<usize>, bool)| {
                accepts[word.iter().fold(start, |state, &letter| next[state][letter])] == *label
            };
            words[added..].sort_by_key(|word| (is_right(word), word.0.len()));
            needed += words[added..]
                .iter()
                .take(1 + added / GROWTH)
                .filter(|word| !is_right(word))
                .count();
            if needed == added {
                let dfa = build(start, &next, &accepts, &symbols);
                assert!(
                    sample.iter().all(|(word, label)| dfa.accepts(word) == label),
                    "a learned automaton is wrong"
                );
                return Ok(dfa);
            }
        }
    }
    unreachable!("the prefix tree itself fits")
}

fn build(start: usize, next: &[Vec<usize>], accepts: &[bool], symbols: &[Symbol]) -> Nfa {
    let mut dfa = Nfa::new();
    accepts
        .iter()
        .enumerate()
        .for_each(|(state, &accepts)| _ = dfa.add_state(state == start, accepts));
    for (from, targets) in next.iter().enumerate() {
        symbols.iter().zip(targets).for_each(|(symbol, &to)| dfa.add_edge(from, Some(symbol), to));
    }
    dfa
}

fn one_of(solver: &mut Solver, count: usize) -> Vec<Lit> {
    let lits: Vec<_> = (0..count).map(|_| solver.new_var().positive()).collect();
    solver.add_clause(&lits);
    for (index, &a) in lits.iter().enumerate() {
        lits[..index].iter().for_each(|&b| solver.add_clause(&[!a, !b]));
    }
    lits
}

impl Colouring {
    fn new(size: usize, letters: usize, apartness: &Apartness) -> Self {
        let mut solver = Solver::new();
        let moves =
            (0..size).map(|_| (0..letters).map(|_| one_of(&mut solver, size)).collect()).collect();
        let accepts = (0..size).map(|_| solver.new_var().positive()).collect();
        let root = one_of(&mut solver, size);
        let mut colouring =
            Self { solver, moves, accepts, prefixes: vec![root], children: BTreeMap::new() };
        let nodes: Vec<_> =
            apartness.prefixes.iter().map(|prefix| colouring.node(prefix)).collect();
        let Self { solver, prefixes, .. } = &mut colouring;
        for (state, &member) in apartness.clique.iter().enumerate() {
            solver.add_clause(&[prefixes[nodes[member]][state]]);
        }
        for &(a, b) in &apartness.pairs {
            let states = prefixes[nodes[a]].iter().zip(&prefixes[nodes[b]]);
            states.for_each(|(&a, &b)| solver.add_clause(&[!a, !b]));
        }
        colouring.number_breadth_first(apartness.clique.len());
        colouring
    }

    /// Reading the start and then the table row by row, each state after the first `fixed` is first
    /// met after the one before it, and above its own row.
    fn number_breadth_first(&mut self, fixed: usize) {
        let Self { solver, moves, prefixes, .. } = self;
        let mut is_met = vec![or(solver, &[]); moves.len()];
        is_met[..fixed].fill(and(solver, &[]));
        for (state, row) in moves.iter().enumerate() {
            solver.add_clause(&[is_met[state]]);
            for targets in prefixes[..usize::from(state == 0)].iter().chain(row) {
                for target in (fixed.max(state + 1)..moves.len()).rev() {
                    solver.add_clause(&[!targets[target], is_met[target - 1]]);
                    is_met[target] = or(solver, &[is_met[target], targets[target]]);
                }
            }
        }
    }

    fn require(&mut self, word: &[usize], is_accepted: bool) {
        let end = self.node(word);
        for (&at, &accepts) in self.prefixes[end].iter().zip(&self.accepts) {
            self.solver.add_clause(&[!at, if is_accepted { accepts } else { !accepts }]);
        }
    }

    fn node(&mut self, prefix: &[usize]) -> usize {
        prefix.iter().fold(0, |node, &letter| self.child(node, letter))
    }

    fn child(&mut self, prefix: usize, letter: usize) -> usize {
        *self.children.entry((prefix, letter)).or_insert_with(|| {
            let after: Vec<_> =
                self.accepts.iter().map(|_| self.solver.new_var().positive()).collect();
            exactly_one(&mut self.solver, &after);
            for (&before, row) in self.prefixes[prefix].iter().zip(&self.moves) {
                for (&after, &step) in after.iter().zip(&row[letter]) {
                    self.solver.add_clause(&[!before, !step, after]);
                    self.solver.add_clause(&[!before, !after, step]);
                }
            }
            self.prefixes.push(after);
            self.prefixes.len() - 1
        })
    }

    /// The start, the moves, and which states accept.
    fn decode(&self) -> (usize, Vec<Vec<usize>>, Vec<bool>) {
        let is_true = |&lit: &Lit| self.solver.value(lit) == Some(true);
        let row = |row: &Vec<Vec<Lit>>| {
            row.iter().map(|targets| targets.iter().position(is_true).unwrap_or(0)).collect()
        };
        let start = self.prefixes[0].iter().position(is_true).unwrap_or(0);
        (start, self.moves.iter().map(row).collect(), self.accepts.iter().map(is_true).collect())
    }
}
