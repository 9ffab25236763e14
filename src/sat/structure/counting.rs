//! Counting: extracts the part of a snapshot that may hold a pigeonhole argument, and refutes the
//! formula if it does.

use super::exclusion::Exclusions;
use super::snapshot::Snapshot;
use super::{Unfinished, cook, hall};
use crate::cnf::{Cnf, Lit};
use crate::sat::cdcl::Engine;

/// The ticks for each literal of the extract. That is enough where holes are written out in pairs.
const EFFORT_PER_LITERAL: u64 = 8;
/// Gates have many shorter clauses that could be pigeons, so those must show a hole of three.
const LONG_PIGEON: usize = 4;

impl Engine {
    /// Tries the longest clauses of the whole snapshot, and then all that are likely to be pigeons.
    pub(super) fn count_pigeons(
        &mut self,
        snapshot: &Snapshot,
        exclusions: &mut Exclusions,
    ) -> Option<Unfinished> {
        let least = self.options.thresholds.counting_effort;
        if self.match_pigeons(snapshot, exclusions, least) {
            return None;
        }
        self.stats.ticks += snapshot.cnf.len() as u64;
        let constraints = snapshot.part(&pigeons_and_holes(&snapshot.cnf, exclusions))?;
        let literals: usize = constraints.cnf.clauses().map(<[_]>::len).sum();
        let effort = least + self.scaled(EFFORT_PER_LITERAL * literals as u64);
        let mut exclusions = Exclusions::new(&constraints.cnf, &self.options.thresholds);
        let is_finished = self.match_pigeons(&constraints, &mut exclusions, effort);
        (!is_finished).then_some(Unfinished { constraints, effort })
    }

    /// Gives whether more effort would find no more.
    pub(super) fn match_pigeons(
        &mut self,
        snapshot: &Snapshot,
        exclusions: &mut Exclusions,
        effort: u64,
    ) -> bool {
        let outcome = hall::find_violator(&snapshot.cnf, exclusions, effort);
        self.stats.ticks += outcome.ticks;
        self.stats.matchings += outcome.matchings;
        let Some(table) = outcome.violator else { return !outcome.is_cut_off };
        if !self.proof.is_on() || cook::steps(&table) <= self.options.thresholds.cook_steps {
            self.prove(snapshot, |prover| cook::refute(table, prover));
            self.stats.pigeonholes += 1;
            self.derive_empty();
        }
        true
    }
}

/// The clauses that are likely to be pigeons, and the binary clauses that their literals propagate.
fn pigeons_and_holes(cnf: &Cnf, exclusions: &mut Exclusions) -> Cnf {
    let mut in_triangle = vec![None; 2 * cnf.var_count()];
    let mut is_reached = vec![false; 2 * cnf.var_count()];
    let (mut extract, mut pending) = (Cnf::new(), Vec::<Lit>::new());
    for clause in cnf.clauses() {
        if !exclusions.may_be_pigeon(clause) {
            continue;
        }
        let mut has_hole_of_three = |&lit: &Lit| {
            *in_triangle[lit.code()].get_or_insert_with(|| exclusions.is_in_triangle(lit))
        };
        if clause.len() >= LONG_PIGEON || clause.iter().any(&mut has_hole_of_three) {
            extract.add_clause(clause);
            pending.extend(clause);
        }
    }
    while let Some(lit) = pending.pop() {
        if !std::mem::replace(&mut is_reached[lit.code()], true) {
            pending.extend(exclusions.direct(lit).iter().map(|&rival| !rival));
        }
    }
    let propagates =
        |clause: &&[Lit]| clause.len() == 2 && clause.iter().any(|&lit| is_reached[(!lit).code()]);
    cnf.clauses().filter(propagates).for_each(|clause| extract.add_clause(clause));
    extract
}
