//! Forward subsumption and strengthening of the irredundant clauses (Zhang, 2005).
//!
//! Clauses are visited by rising length, and each is checked against the binary clauses and the
//! clauses before it. Those are indexed under their rarest variable alone: a clause that subsumes
//! or strengthens another has all its variables in it.

use super::duplicates;
use crate::sat::cdcl::{Buckets, ClauseRef, Formula, Lit, LitTable, Marks, VarTable};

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

/// A clause with two variables that have gained a clause.
struct Candidate {
    clause: ClauseRef,
    len: u32,
    /// The positive literal of its rarest variable.
    key: Lit,
}

struct Subsumer<'a> {
    formula: &'a mut Formula,
    index: Buckets<Entry>,
    /// The literals of the clause that is being checked.
    marks: Marks,
}

/// Runs with the long clauses detached. Units that it finds are left unpropagated.
pub(super) fn subsume(formula: &mut Formula, budget: u64) {
    let mut marks = Marks::new(formula.var_count(), false);
    duplicates::remove_binaries(formula, &mut marks);
    let candidates = candidates(formula);
    formula.forget_gains();
    let mut sizes = LitTable::new(formula.var_count(), 0);
    candidates.iter().for_each(|candidate| sizes[candidate.key] += 1);
    let limit =
        formula.stats.ticks + budget + formula.tuning().subsume_ticks * candidates.len() as u64;
    let (mut lits, max_list) = (Vec::new(), formula.tuning().subsume_list);
    let mut subsumer = Subsumer { formula, index: Buckets::new(&sizes), marks };
    for Candidate { clause, key, .. } in candidates {
        subsumer.formula.arena().lits(clause).clone_into(&mut lits);
        if !subsumer.formula.within(limit) {
            // It stays a candidate for the next run.
            subsumer.formula.note_gain(&lits);
        } else if subsumer.simplify(clause, &mut lits) && subsumer.index[key].len() < max_list {
            subsumer.index.push(key, Entry { clause, signature: signature(&lits) });
        }
    }
}

/// The shortest come first.
fn candidates(formula: &Formula) -> Vec<Candidate> {
    let (arena, mut counts) = (formula.arena(), VarTable::new(formula.var_count(), 0_u32));
    let mut candidates = Vec::new();
    for clause in arena.irredundant() {
        let lits = arena.lits(clause);
        let touched = lits.iter().filter(|lit| formula.flags(lit.var()).has_gained).count();
        if touched >= 2 && lits.len() <= formula.tuning().subsume_len {
            lits.iter().for_each(|lit| counts[lit.var()] += 1);
            candidates.push(Candidate { clause, len: lits.len() as u32, key: lits[0] });
        }
    }
    for Candidate { clause, key, .. } in &mut candidates {
        let rarest = arena.lits(*clause).iter().min_by_key(|lit| counts[lit.var()]);
        *key = rarest.unwrap_or(key).var().positive();
    }
    candidates.sort_by_key(|candidate| candidate.len);
    candidates
}

impl Subsumer<'_> {
    /// Strengthens or deletes `clause`, whose literals are `lits`; true if it is still long.
    fn simplify(&mut self, clause: ClauseRef, lits: &mut Vec<Lit>) -> bool {
        while lits.len() > 2 {
            self.marks.set_all(lits, true);
            let signature = signature(lits);
            let finding = lits.iter().find_map(|&lit| {
                self.check_binaries(lit).or_else(|| self.check_list(lit, signature))
            });
            self.marks.set_all(lits, false);
            match finding {
                None => return true,
                Some(Finding::Subsumed) => {
                    self.formula.delete_clause(clause);
                    self.formula.stats.subsumed += 1;
                    break;
                }
                Some(Finding::Superfluous(superfluous)) => {
                    lits.retain(|&lit| lit != superfluous);
                    self.formula.rewrite_clause(clause, lits);
                    self.formula.stats.strengthened += 1;
                }
            }
        }
        false
    }

    fn check_binaries(&mut self, lit: Lit) -> Option<Finding> {
        let count =
            self.formula.watches().binaries(lit).len().min(self.formula.tuning().subsume_list);
        self.formula.charge(count);
        let others = &self.formula.watches().binaries(lit)[..count];
        let &other = others.iter().find(|&&other| self.marks[other] | self.marks[!other])?;
        Some(if self.marks[other] { Finding::Subsumed } else { Finding::Superfluous(!other) })
    }

    fn check_list(&mut self, lit: Lit, signature: u32) -> Option<Finding> {
        let entries = &self.index[lit.var().positive()];
        self.formula.charge(2 * entries.len());
        entries.iter().filter(|entry| entry.signature & !signature == 0).find_map(|entry| {
            self.formula.stats.ticks += 1;
            let lits = self.formula.arena().lits(entry.clause);
            let mut outside = lits.iter().filter(|&&lit| !self.marks[lit]);
            let Some(&first) = outside.next() else { return Some(Finding::Subsumed) };
            // Resolving on the one literal in which they differ leaves the clause without it.
            let resolves = self.marks[!first] && outside.next().is_none();
            resolves.then_some(Finding::Superfluous(!first))
        })
    }
}
