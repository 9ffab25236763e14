//! Equivalent-literal substitution: literals on a cycle of binary clauses are equivalent, and one
//! of them stands in for all (Aspvall, Plass and Tarjan, 1979). Frozen variables stay.

use super::extension::Removal;
use crate::sat::cdcl::{ClauseRef, Engine, Lit, LitTable, Var};

/// Finds strongly connected components with one number for each literal (Pearce, 2016).
struct Components {
    /// 0 before a visit, then the lowest visit number reachable, then [`Self::DONE`].
    ranks: LitTable<u32>,
    visits: u32,
    /// The path of the search: a literal, its visit number, and its next edge.
    path: Vec<(Lit, u32, usize)>,
    open: Vec<Lit>,
    representatives: LitTable<Lit>,
    /// A literal that is equivalent to its own negation.
    paradox: Option<Lit>,
}

impl Components {
    const DONE: u32 = u32::MAX;

    fn of(engine: &Engine) -> Self {
        let mut components = Self {
            ranks: LitTable::new(engine.var_count(), 0),
            visits: 0,
            path: Vec::new(),
            open: Vec::new(),
            representatives: engine.lits().collect(),
            paradox: None,
        };
        for root in engine.lits() {
            if components.ranks[root] == 0 && engine.is_open(root.var()) {
                components.search(engine, root);
            }
        }
        components
    }

    fn enter(&mut self, lit: Lit) {
        self.visits += 1;
        self.ranks[lit] = self.visits;
        self.path.push((lit, self.visits, 0));
        self.open.push(lit);
    }

    fn search(&mut self, engine: &Engine, root: Lit) {
        self.enter(root);
        'path: while let Some((lit, visit, next)) = self.path.pop() {
            for (edge, &implied) in engine.watches.binaries(!lit).iter().enumerate().skip(next) {
                if !engine.trail.is_free(implied) {
                    continue;
                }
                if self.ranks[implied] == 0 {
                    self.path.push((lit, visit, edge));
                    self.enter(implied);
                    continue 'path;
                }
                self.ranks[lit] = self.ranks[lit].min(self.ranks[implied]);
            }
            if self.ranks[lit] == visit {
                self.close(engine, lit);
            }
        }
    }

    /// The choice of representative looks only at variables, so a component and its mirror agree.
    fn close(&mut self, engine: &Engine, root: Lit) {
        let start = self.open.iter().rposition(|&lit| lit == root).expect("the root is open");
        let is_frozen = |lit: Lit| engine.flags[lit.var()].frozen;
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

impl Engine {
    pub(super) fn substitute(&mut self) {
        let Components { representatives, paradox, .. } = Components::of(self);
        self.charge(16 * self.var_count() + 2 * self.watches.binary_count());
        if let Some(lit) = paradox {
            self.derive_unit(lit);
            self.propagate_root();
            return;
        }
        let positives = self.vars().map(Var::positive);
        let replaced: Vec<_> = positives.filter(|&lit| representatives[lit] != lit).collect();
        if replaced.is_empty() {
            return;
        }
        let equivalence = |lit: Lit| [[!lit, representatives[lit]], [lit, !representatives[lit]]];
        self.detach_from(ClauseRef::FIRST);
        self.apply_root_units(ClauseRef::FIRST);
        replaced.iter().flat_map(|&lit| equivalence(lit)).for_each(|c| self.log_addition(&c));
        self.substitute_in_binaries(&representatives);
        self.substitute_in_longs(&representatives);
        let mut stands_in = LitTable::new(self.var_count(), false);
        for &lit in &replaced {
            let mut removal = Removal::begin(self, lit);
            equivalence(lit).iter().for_each(|clause| removal.keep(self, clause));
            stands_in[representatives[lit]] = true;
        }
        self.stats.substituted += replaced.len() as u64;
        self.remove_duplicate_binaries();
        self.remove_duplicate_longs(|lit| stands_in[lit] || stands_in[!lit]);
        self.reattach_from(ClauseRef::FIRST);
        self.propagate_root();
    }

    fn substitute_in_binaries(&mut self, representatives: &LitTable<Lit>) {
        let is_replaced = |lit: Lit| representatives[lit] != lit;
        let mut changed = Vec::new();
        for lit in self.lits() {
            self.watches.retain_binaries(lit, |other| {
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
            if self.substitute_in(&mut new, representatives) {
                self.derive_short(&new);
            }
            self.log_deletion(&old);
            self.note_loss(&old.map(|lit| representatives[lit]));
        }
    }

    fn substitute_in_longs(&mut self, representatives: &LitTable<Lit>) {
        let mut lits = Vec::new();
        let mut cursor = ClauseRef::FIRST.onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            if self.arena.lits(clause).iter().any(|&lit| representatives[lit] != lit) {
                self.arena.lits(clause).clone_into(&mut lits);
                if self.substitute_in(&mut lits, representatives) {
                    self.rewrite_clause(clause, &lits);
                } else {
                    self.delete_clause(clause);
                }
            }
        }
    }

    /// Rewrites a clause to representatives, each once; false if that makes it always true.
    fn substitute_in(&mut self, lits: &mut Vec<Lit>, representatives: &LitTable<Lit>) -> bool {
        let mut is_open = true;
        lits.retain_mut(|lit| {
            *lit = representatives[*lit];
            is_open &= !self.marks[!*lit] && !self.trail.is_true(*lit);
            !self.trail.is_false(*lit) && !std::mem::replace(&mut self.marks[*lit], true)
        });
        self.set_marks(lits, false);
        is_open
    }
}
