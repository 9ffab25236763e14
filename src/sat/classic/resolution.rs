//! Saturation by ordered resolution (Robinson, 1965; Bachmair and Ganzinger, 2001).
//!
//! The shortest waiting clause is cut down by the unit clauses, dropped if it is subsumed, and
//! otherwise resolved with the kept clauses on its highest variable alone. That is complete: if the
//! empty clause never comes, the kept clauses fix a model from the lowest variable up.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::fmt::Write;

use super::run::{Run, Values};
use crate::cnf::{Cnf, Lit, Var};
use crate::limits::Stop;
use crate::sat::observe::Event;

/// Giving up here, at about a gigabyte, is kinder than exhausting the machine.
const MAX_WORDS: usize = 1 << 28;

struct Saturation<'a, 'r> {
    run: &'a mut Run<'r>,
    /// The input, then every resolvent; each is sorted.
    clauses: Cnf,
    words: usize,
    parents: Vec<Option<[u32; 2]>>,
    waiting: BinaryHeap<Reverse<(u32, u32)>>,
    /// The kept clauses, by their last literal.
    kept: Vec<Vec<u32>>,
    /// For each literal, the kept clause that is it alone.
    units: Vec<Option<u32>>,
}

pub(super) fn solve(clauses: &Cnf, run: &mut Run<'_>) -> Result<Values, Stop> {
    let by_length = |(index, clause): (u32, &[Lit])| Reverse((clause.len() as u32, index));
    let mut saturation = Saturation {
        run,
        clauses: clauses.clone(),
        words: 0,
        parents: vec![None; clauses.len()],
        waiting: (0..).zip(clauses.clauses()).map(by_length).collect(),
        kept: vec![Vec::new(); 2 * clauses.var_count()],
        units: vec![None; 2 * clauses.var_count()],
    };
    Ok(match saturation.saturate()? {
        Some(empty) => {
            saturation.report(empty);
            None
        }
        None => Some(saturation.model()),
    })
}

impl Saturation<'_, '_> {
    fn clause(&self, index: u32) -> &[Lit] {
        &self.clauses[index as usize]
    }

    /// Gives the empty clause, if it follows.
    fn saturate(&mut self) -> Result<Option<u32>, Stop> {
        while let Some(Reverse((_, mut given))) = self.waiting.pop() {
            while let Some((lit, unit)) = self.refuted_lit(given) {
                given = self.resolve(given, unit, lit.var())?.unwrap_or(given);
            }
            let Some(&last) = self.clause(given).last() else { return Ok(Some(given)) };
            if self.is_subsumed(given)? {
                continue;
            }
            for partner in self.kept[(!last).code()].clone() {
                if let Some(resolvent) = self.resolve(given, partner, last.var())? {
                    self.waiting.push(Reverse((self.clause(resolvent).len() as u32, resolvent)));
                }
            }
            self.kept[last.code()].push(given);
            if self.clause(given).len() == 1 {
                self.units[last.code()] = Some(given);
            }
        }
        Ok(None)
    }

    /// A literal of the clause, and the unit clause that contradicts it.
    fn refuted_lit(&self, index: u32) -> Option<(Lit, u32)> {
        self.clause(index).iter().find_map(|&lit| Some((lit, self.units[(!lit).code()]?)))
    }

    fn is_subsumed(&mut self, index: u32) -> Result<bool, Stop> {
        let clause = self.clause(index);
        let mut tried = 0;
        let is_subsumed = clause.iter().flat_map(|lit| &self.kept[lit.code()]).any(|&other| {
            tried += 1;
            self.clause(other).iter().all(|lit| clause.binary_search(lit).is_ok())
        });
        self.run.work(1 + tried).map(|()| is_subsumed)
    }

    /// Stores the resolvent, unless it is a tautology.
    fn resolve(&mut self, a: u32, b: u32, pivot: Var) -> Result<Option<u32>, Stop> {
        let parents = [a, b].map(|index| &self.clauses[index as usize]);
        let mut lits = parents.concat();
        self.run.work(lits.len())?;
        lits.retain(|lit| lit.var() != pivot);
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(None);
        }
        self.words += lits.len() + 8;
        if self.words > MAX_WORDS {
            return Err(Stop::Memory);
        }
        self.run.stats.resolvents += 1;
        self.run.tell([parents[0], parents[1], &lits], |clauses| Event::Resolve(clauses));
        self.clauses.add_clause(&lits);
        self.parents.push(Some([a, b]));
        Ok(Some(self.clauses.len() as u32 - 1))
    }

    /// A variable is true only if a kept clause that ends in it has no other true literal.
    fn model(&self) -> Vec<bool> {
        let mut values = Vec::new();
        for var in (0..self.clauses.var_count()).map(Var::new) {
            let is_true = |lit: &Lit| values.get(lit.var().index()) == Some(&lit.is_positive());
            let needs_it = |&index: &u32| !self.clause(index).iter().any(is_true);
            values.push(self.kept[var.positive().code()].iter().any(needs_it));
        }
        values
    }

    /// Writes the clauses that `empty` descends from to the proof, and draws them.
    fn report(&mut self, empty: u32) {
        let (mut used, mut open) = (BTreeSet::new(), vec![empty]);
        while let Some(index) = open.pop() {
            if used.insert(index) {
                open.extend(self.parents[index as usize].into_iter().flatten());
            }
        }
        for &index in used.iter().filter(|&&i| self.parents[i as usize].is_some() || i == empty) {
            self.run.prove(&self.clauses[index as usize]);
        }
        self.run.picture = self.run.wants_picture().then(|| self.draw(&used));
    }

    fn draw(&self, used: &BTreeSet<u32>) -> String {
        let mut dot = "digraph refutation {\n  node [shape=box, style=rounded];\n".to_owned();
        for &index in used {
            let (clause, parents) = (self.clause(index), self.parents[index as usize]);
            let (label, style) = match (clause, parents) {
                ([], _) => ("empty clause".to_owned(), ", color=firebrick"),
                (_, None) => (self.run.label(clause), ", style=filled, fillcolor=gray90"),
                _ => (self.run.label(clause), ""),
            };
            _ = writeln!(dot, "  c{index} [label=\"{label}\"{style}];");
            for parent in parents.into_iter().flatten() {
                _ = writeln!(dot, "  c{parent} -> c{index};");
            }
        }
        dot + "}\n"
    }
}
