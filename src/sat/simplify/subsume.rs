//! Forward subsumption and strengthening of the irredundant clauses (Zhang, 2005).
//!
//! Clauses are visited by rising length, and each is checked against the binary clauses and the
//! clauses before it. Those are indexed under their rarest variable alone: a clause that subsumes
//! or strengthens another has all its variables in it.

use crate::sat::Technique;
use crate::sat::cdcl::{Buckets, ClauseRef, Engine, Lit, LitTable, VarTable};

#[derive(Clone, Copy, Default)]
struct Entry {
    clause: ClauseRef,
    /// One bit for each variable, modulo 32, to rule most clauses out unread.
    signature: u32,
}

#[derive(Clone, Copy)]
enum Finding {
    Subsumed,
    /// The clause can do without this literal.
    Superfluous(Lit),
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

impl Engine {
    /// Runs with the long clauses detached. Units that it finds are left unpropagated.
    pub(super) fn subsume(&mut self) {
        if !self.options.uses(Technique::Subsume) {
            return;
        }
        self.remove_duplicate_binaries();
        let candidates = self.subsumption_candidates();
        self.flags.iter_mut().for_each(|flags| flags.try_subsume = false);
        let mut sizes = LitTable::new(self.var_count(), 0);
        candidates.iter().for_each(|&(_, _, key)| sizes[key] += 1);
        let mut index = Buckets::new(&sizes);
        let limit = self.stats.ticks
            + self.budget(self.options.tuning.subsume_effort, self.simplifier.last_eliminate)
            + self.options.tuning.subsume_ticks * candidates.len() as u64;
        let (mut lits, max_list) = (Vec::new(), self.options.tuning.subsume_list);
        for (_, clause, key) in candidates {
            self.arena.lits(clause).clone_into(&mut lits);
            if !self.within(limit) {
                self.note_gain(&lits);
            } else if self.simplify_by(&index, clause, &mut lits) && index[key].len() < max_list {
                index.push(key, Entry { clause, signature: signature(&lits) });
            }
        }
    }

    /// The clauses with two variables that gained a clause, shortest first, each with its length
    /// and the positive literal of its rarest variable.
    fn subsumption_candidates(&self) -> Vec<(u32, ClauseRef, Lit)> {
        let mut counts = VarTable::new(self.var_count(), 0_u32);
        let mut candidates = Vec::new();
        for clause in self.arena.irredundant() {
            let lits = self.arena.lits(clause);
            let touched = lits.iter().filter(|lit| self.flags[lit.var()].try_subsume).count();
            if touched >= 2 && lits.len() <= self.options.tuning.subsume_len {
                lits.iter().for_each(|lit| counts[lit.var()] += 1);
                candidates.push((lits.len() as u32, clause, lits[0]));
            }
        }
        for (_, clause, key) in &mut candidates {
            let rarest = self.arena.lits(*clause).iter().min_by_key(|lit| counts[lit.var()]);
            *key = rarest.unwrap_or(key).var().positive();
        }
        candidates.sort_by_key(|&(len, ..)| len);
        candidates
    }

    /// Strengthens or deletes `clause`, whose literals are `lits`; true if it is still long.
    fn simplify_by(
        &mut self,
        index: &Buckets<Entry>,
        clause: ClauseRef,
        lits: &mut Vec<Lit>,
    ) -> bool {
        while lits.len() > 2 {
            self.set_marks(lits, true);
            let signature = signature(lits);
            let finding = lits.iter().find_map(|&lit| {
                self.check_binaries(lit).or_else(|| self.check_list(index, lit, signature))
            });
            self.set_marks(lits, false);
            match finding {
                None => return true,
                Some(Finding::Subsumed) => {
                    self.delete_clause(clause);
                    self.stats.subsumed += 1;
                    break;
                }
                Some(Finding::Superfluous(superfluous)) => {
                    lits.retain(|&lit| lit != superfluous);
                    self.rewrite_clause(clause, lits);
                    self.stats.strengthened += 1;
                }
            }
        }
        false
    }

    fn check_binaries(&mut self, lit: Lit) -> Option<Finding> {
        let others = self.watches.binaries(lit);
        let others = &others[..others.len().min(self.options.tuning.subsume_list)];
        self.stats.ticks += 1 + others.len() as u64 / 16;
        let &other = others.iter().find(|&&other| self.marks[other] | self.marks[!other])?;
        Some(if self.marks[other] { Finding::Subsumed } else { Finding::Superfluous(!other) })
    }

    fn check_list(&mut self, index: &Buckets<Entry>, lit: Lit, signature: u32) -> Option<Finding> {
        let entries = &index[lit.var().positive()];
        self.charge(2 * entries.len());
        entries.iter().filter(|entry| entry.signature & !signature == 0).find_map(|entry| {
            self.stats.ticks += 1;
            let lits = self.arena.lits(entry.clause);
            let mut outside = lits.iter().filter(|&&lit| !self.marks[lit]);
            match outside.next() {
                None => Some(Finding::Subsumed),
                Some(&lit) => (self.marks[!lit] && outside.next().is_none())
                    .then_some(Finding::Superfluous(!lit)),
            }
        })
    }
}
