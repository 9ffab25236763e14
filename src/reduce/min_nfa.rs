//! A smallest NFA for a regular language.
//!
//! With n states there are variables for the start states, accepting states and edges. `r[q, d]`
//! says that some word leads to q and to state d of the minimal DFA, which keeps the NFA inside the
//! language exactly:
//!
//! ```text
//! start[q] -> r[q, d0]      r[p, d] & edge[p, a, q] -> r[q, d.a]      r[q, d] -> !accept[q] if d rejects
//! ```
//!
//! That it accepts enough is asked word by word, as candidates miss them. Start states come first,
//! and every other state has an edge from a lower one.

use std::collections::BTreeMap;

use super::{Question, Search};
use crate::automata::regular::{Dfa, State, Table};
use crate::automata::{Letter, Letters, Nfa};
use crate::cnf::{ClauseSink, Lit};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

struct Guess {
    solver: Solver,
    starts: Vec<Lit>,
    accepts: Vec<Lit>,
    /// By letter, source and target.
    edges: Vec<Vec<Vec<Lit>>>,
    /// For each prefix of a required word, literals that imply it leads to each state.
    reached: BTreeMap<Vec<Letter>, Vec<Lit>>,
}

/// An NFA without empty-word moves that has the fewest states. It has one start state if
/// `has_one_start`, and otherwise any number.
///
/// # Errors
/// If a limit is reached.
pub fn smallest_nfa(automaton: &Nfa, has_one_start: bool, limits: &Limits) -> Result<Nfa, Stop> {
    let (letters, dfa) = automaton.minimal_dfa(limits)?;
    let known = dfa.0.to_nfa(&letters, |_| String::new()).trim(limits)?;
    let mut words = Vec::<Vec<Letter>>::new();
    // A DFA of the language has at most 2^n states.
    for size in (dfa.0.len().next_power_of_two().ilog2() as usize).max(1)..known.state_count() {
        limits.admit_edges(size * size * letters.len() * dfa.0.len())?;
        let mut guess = Guess::new(size, &dfa, &letters, has_one_start);
        words.iter().for_each(|word| guess.require(word));
        while guess.solver.solve_within(&[], limits).decided()? {
            let candidate = guess.decode().to_nfa(&letters, |_| String::new());
            let Some(missed) = Question::Equivalent
                .decide(&[&known, &candidate], Search::default(), limits)?
                .witness
            else {
                return Ok(candidate);
            };
            let word: Vec<_> = missed.iter().filter_map(|symbol| letters.of(symbol)).collect();
            guess.require(&word);
            words.push(word);
        }
    }
    Ok(known)
}

fn fresh(solver: &mut Solver, count: usize) -> Vec<Lit> {
    (0..count).map(|_| solver.new_var().positive()).collect()
}

impl Guess {
    fn new(size: usize, dfa: &Dfa, letters: &Letters, has_one_start: bool) -> Self {
        let mut solver = Solver::new();
        let [starts, accepts] = [(); 2].map(|()| fresh(&mut solver, size));
        let edges: Vec<Vec<_>> =
            letters.all().map(|_| (0..size).map(|_| fresh(&mut solver, size)).collect()).collect();
        let together: Vec<_> = dfa.0.states().map(|_| fresh(&mut solver, size)).collect();
        for q in 0..size {
            solver.add_clause(&[!starts[q], together[0][q]]);
            let from_below =
                edges.iter().flat_map(|by_source| by_source[..q].iter().map(|targets| targets[q]));
            solver.add_clause(&from_below.chain([starts[q]]).collect::<Vec<_>>());
            if q > 0 {
                solver
                    .add_clause(&[!starts[q], starts[q - 1]][..if has_one_start { 1 } else { 2 }]);
            }
            for (d, now) in (0..).zip(&together) {
                if !dfa.0.accepts_in(d) {
                    solver.add_clause(&[!now[q], !accepts[q]]);
                }
                for (letter, by_source) in (0..).zip(&edges) {
                    let then = &together[dfa.next(d, letter) as usize];
                    by_source[q]
                        .iter()
                        .zip(then)
                        .for_each(|(&edge, &then)| solver.add_clause(&[!now[q], !edge, then]));
                }
            }
        }
        Self { solver, reached: [(Vec::new(), starts.clone())].into(), starts, accepts, edges }
    }

    fn require(&mut self, word: &[Letter]) {
        for length in 1..=word.len() {
            if !self.reached.contains_key(&word[..length]) {
                let (before, edges) =
                    (&self.reached[&word[..length - 1]], &self.edges[word[length - 1] as usize]);
                let after = (0..before.len()).map(|q| {
                    some_pair(&mut self.solver, before, edges.iter().map(|targets| targets[q]))
                });
                self.reached.insert(word[..length].to_vec(), after.collect());
            }
        }
        let accepted =
            some_pair(&mut self.solver, &self.reached[word], self.accepts.iter().copied());
        self.solver.add_clause(&[accepted]);
    }

    fn decode(&self) -> Table {
        let chosen = |lits: &[Lit]| {
            (0..)
                .zip(lits)
                .filter(|(_, lit)| self.solver.value(**lit) == Some(true))
                .map(|s| s.0)
                .collect::<Vec<State>>()
        };
        let moves = |from: usize| {
            (0..)
                .zip(&self.edges)
                .flat_map(|(letter, e)| chosen(&e[from]).into_iter().map(move |to| (letter, to)))
                .collect()
        };
        let accepting =
            self.accepts.iter().map(|&lit| self.solver.value(lit) == Some(true)).collect();
        Table {
            starts: chosen(&self.starts),
            accepting,
            moves: (0..self.starts.len()).map(moves).collect(),
        }
    }
}

/// A literal that implies that at some place both lists are true.
fn some_pair(solver: &mut Solver, left: &[Lit], right: impl Iterator<Item = Lit>) -> Lit {
    let (output, places) = (solver.new_var().positive(), fresh(solver, left.len()));
    for ((&place, &a), b) in places.iter().zip(left).zip(right) {
        solver.add_clause(&[!place, a]);
        solver.add_clause(&[!place, b]);
    }
    solver.add_clause(&[&[!output], &places[..]].concat());
    output
}
