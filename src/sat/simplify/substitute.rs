//! Equivalent-literal substitution: literals on a cycle of binary clauses are equivalent, and one
//! of them stands in for all (Aspvall, Plass and Tarjan, 1979). Frozen variables stay.

use super::duplicates;
use crate::sat::cdcl::{ClauseRef, Formula, Lit, LitTable, Marks, Var};

/// Finds strongly connected components with one number for each literal (Pearce, 2016).
struct Components {
    /// 0 before a visit, then the lowest visit number reachable, then [`Self::DONE`].
    ranks: LitTable<u32>,
    visits: u32,
    path: Vec<Step>,
    open: Vec<Lit>,
    representatives: LitTable<Lit>,
    /// A literal that is equivalent to its own negation.
    paradox: Option<Lit>,
}

/// A literal on the path of the depth-first search.
struct Step {
    lit: Lit,
    visit: u32,
    next_edge: usize,
}

impl Components {
    const DONE: u32 = u32::MAX;

    fn of(formula: &Formula) -> Self {
        let mut components = Self {
            ranks: LitTable::new(formula.var_count(), 0),
            visits: 0,
            path: Vec::new(),
            open: Vec::new(),
            representatives: formula.lits().collect(),
            paradox: None,
        };
        for root in formula.lits() {
            if components.ranks[root] == 0 && formula.is_open(root.var()) {
                components.search(formula, root);
            }
        }
        components
    }

    fn enter(&mut self, lit: Lit) {
        self.visits += 1;
        self.ranks[lit] = self.visits;
        self.path.push(Step { lit, visit: self.visits, next_edge: 0 });
        self.open.push(lit);
    }

    fn search(&mut self, formula: &Formula, root: Lit) {
        self.enter(root);
        'path: while let Some(Step { lit, visit, next_edge }) = self.path.pop() {
            for (edge, &implied) in
                formula.watches().binaries(!lit).iter().enumerate().skip(next_edge)
            {
                if !formula.trail().is_free(implied) {
                    continue;
                }
                if self.ranks[implied] == 0 {
                    // The edge is looked at again on the way back, for the rank that it has reached.
                    self.path.push(Step { lit, visit, next_edge: edge });
                    self.enter(implied);
                    continue 'path;
                }
                self.ranks[lit] = self.ranks[lit].min(self.ranks[implied]);
            }
            if self.ranks[lit] == visit {
                self.close(formula, lit);
            }
        }
    }

    /// The choice of representative looks only at variables, so a component and its mirror agree.
    fn close(&mut self, formula: &Formula, root: Lit) {
        let start = self.open.iter().rposition(|&lit| lit == root).expect("the root is open");
        let is_frozen = |lit: Lit| formula.flags(lit.var()).frozen;
        let members = &self.open[start..];
        let chosen = members.iter().copied().min_by_key(|&lit| (!is_frozen(lit), lit));
        let chosen = chosen.unwrap_or(root);
        if members.contains(&!chosen) {
            self.paradox = Some(chosen);
        }
        for member in self.open.drain(start..) {
            self.ranks[member] = Self::DONE;
            if !is_frozen(member) {
                self.representatives[member] = chosen;
            }
        }
    }
}

/// The variables must be compacted afterwards, if any was substituted.
pub fn substitute(formula: &mut Formula) {
    let Components { representatives, paradox, .. } = Components::of(formula);
    formula.charge(16 * formula.var_count() + 2 * formula.watches().binary_count());
    if let Some(lit) = paradox {
        formula.derive_unit(lit);
        formula.propagate_root();
        return;
    }
    let positives = formula.vars().map(Var::positive);
    let replaced: Vec<_> = positives.filter(|&lit| representatives[lit] != lit).collect();
    if replaced.is_empty() {
        return;
    }
    let equivalence = |lit: Lit| [[!lit, representatives[lit]], [lit, !representatives[lit]]];
    let mut marks = Marks::new(formula.var_count(), false);
    formula.detach_all();
    // The rewritten clauses follow from these, and they from cycles that the rewriting destroys.
    replaced.iter().flat_map(|&lit| equivalence(lit)).for_each(|c| formula.log_addition(&c));
    substitute_in_binaries(formula, &representatives, &mut marks);
    substitute_in_longs(formula, &representatives, &mut marks);
    let mut stands_in = LitTable::new(formula.var_count(), false);
    for &lit in &replaced {
        formula.begin_removal(lit);
        equivalence(lit).iter().for_each(|clause| formula.keep_removed(lit, clause));
        stands_in[representatives[lit]] = true;
    }
    formula.stats.substituted += replaced.len() as u64;
    duplicates::remove_binaries(formula, &mut marks);
    duplicates::remove_longs(formula, &mut marks, |lit| stands_in[lit] || stands_in[!lit]);
    formula.reattach_all();
    formula.propagate_root();
}

fn substitute_in_binaries(
    formula: &mut Formula,
    representatives: &LitTable<Lit>,
    marks: &mut Marks,
) {
    let is_replaced = |lit: Lit| representatives[lit] != lit;
    let mut changed = Vec::new();
    for lit in formula.lits() {
        formula.retain_half_binaries(lit, |other| {
            let stays = !is_replaced(lit) && !is_replaced(other);
            if !stays && lit < other {
                changed.push([lit, other]);
            }
            stays
        });
    }
    let mut new = Vec::new();
    for old in changed {
        new.clear();
        new.extend(old);
        if substitute_in(formula, &mut new, representatives, marks) {
            formula.derive_short(&new);
        }
        formula.log_deletion(&old);
        formula.note_loss(&old.map(|lit| representatives[lit]));
    }
}

fn substitute_in_longs(formula: &mut Formula, representatives: &LitTable<Lit>, marks: &mut Marks) {
    let mut lits = Vec::new();
    let mut cursor = ClauseRef::FIRST.onwards();
    while let Some(clause) = cursor.next(formula.arena()) {
        if formula.arena().lits(clause).iter().any(|&lit| representatives[lit] != lit) {
            formula.arena().lits(clause).clone_into(&mut lits);
            if substitute_in(formula, &mut lits, representatives, marks) {
                formula.rewrite_clause(clause, &lits);
            } else {
                formula.delete_clause(clause);
            }
        }
    }
}

/// Rewrites a clause to representatives, each once; false if that makes it always true.
fn substitute_in(
    formula: &Formula,
    lits: &mut Vec<Lit>,
    representatives: &LitTable<Lit>,
    marks: &mut Marks,
) -> bool {
    let mut is_open = true;
    lits.retain_mut(|lit| {
        *lit = representatives[*lit];
        is_open &= !marks[!*lit] && !formula.trail().is_true(*lit);
        !formula.trail().is_false(*lit) && !std::mem::replace(&mut marks[*lit], true)
    });
    marks.set_all(lits, false);
    is_open
}
