//! A copy of the formula for the searches for structure, and the way back for what they find.
//!
//! Learned clauses would hide the structure, so the copy leaves out those that no pass has relied on.

use super::prover::Prover;
use crate::cnf::{ClauseSink, Cnf, Dense, Lit, PackedCnf, Var};
use crate::sat::cdcl::{self, Formula, ProofLog, VarStatus};

/// Clauses that the formula implies, each sorted, over dense variables of their own.
pub(super) struct Snapshot {
    pub cnf: Cnf,
    /// The user's variable for each of those.
    pub users: Vec<Var>,
}

/// Part of a snapshot, in a third of the memory.
#[derive(Clone)]
pub(super) struct Stored {
    pub clauses: PackedCnf,
    pub users: Vec<Var>,
}

/// The literals in the user's variables.
pub(super) fn export(users: &[Var], lits: &[Lit]) -> Vec<Lit> {
    lits.iter().map(|lit| users[lit.var().index()].lit(lit.is_positive())).collect()
}

impl Snapshot {
    /// The open part of the irredundant clauses, in the formula's numbering. It has exactly their models.
    pub fn take(formula: &mut Formula) -> Self {
        let (trail, arena) = (formula.trail(), formula.arena());
        debug_assert_eq!(trail.level(), 0);
        let (mut cnf, mut open) = (Cnf::new(), Vec::new());
        cnf.reserve_vars(formula.var_count());
        let mut add = |lits: &[cdcl::Lit]| {
            if !lits.iter().any(|&lit| trail.is_true(lit)) {
                open.clear();
                open.extend(
                    lits.iter().copied().filter(|&lit| trail.is_free(lit)).map(same_number),
                );
                debug_assert!(open.len() >= 2, "the root is propagated");
                open.sort_unstable();
                cnf.add_clause(&open);
            }
        };
        for (lits, is_learned) in formula.binaries_by_origin() {
            if !is_learned {
                add(&lits);
            }
        }
        arena.irredundant().for_each(|clause| add(arena.lits(clause)));
        formula.stats.ticks += cnf.len() as u64;
        formula.stats.snapshots += 1;
        let users =
            formula.vars().map(|var| formula.names().user_lit(var.positive()).var()).collect();
        Self { cnf, users }
    }

    /// Asks the oracle whether it implies each binary clause that it leaves out, as symmetry needs.
    #[cfg(test)]
    pub fn assert_is_exact(&self, formula: &Formula) {
        if !formula.known_model.is_followed() {
            return;
        }
        let (mut probe, mut violations) = (self.cnf.clone(), Vec::new());
        for (lits, is_learned) in formula.binaries_by_origin() {
            if is_learned && lits.iter().all(|&lit| formula.trail().is_free(lit)) {
                let violation = probe.new_var().positive();
                lits.iter().for_each(|&lit| probe.add_clause(&[!violation, !same_number(lit)]));
                violations.push(violation);
            }
        }
        probe.add_clause(&violations);
        assert!(cdcl::oracle(&probe).is_none(), "the snapshot is weaker than the formula");
    }

    /// Lets `write` add steps over its variables to the proof, if there is one.
    pub fn prove(&self, formula: &mut Formula, write: impl FnOnce(&mut Prover<'_>)) {
        if formula.has_proof() {
            write(&mut Prover::new(formula, &self.users));
        }
    }

    /// Keeps some of its clauses, numbered densely again; `None` if there are none.
    pub fn store<'a>(&self, clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> Option<Stored> {
        let dense = Dense::new(clauses.clone().flatten().map(|lit| lit.var()));
        let (mut packed, mut lits) = (PackedCnf::default(), Vec::new());
        for clause in clauses {
            dense.tidy(clause, &mut lits);
            packed.push(&lits);
        }
        let user = |index| self.users[dense.outer(Var::new(index).positive()).var().index()];
        let users = (0..dense.len()).map(user).collect();
        (!packed.is_empty()).then_some(Stored { clauses: packed, users })
    }
}

impl Stored {
    pub fn load(&self) -> Snapshot {
        Snapshot { cnf: self.clauses.to_cnf(), users: self.users.clone() }
    }

    /// Writes a copy of each clause to the proof, where it outlives the engine's own.
    pub fn pin(&self, proof: &mut ProofLog) {
        if proof.is_on() {
            self.clauses.for_each(|clause| proof.add(export(&self.users, clause)));
        }
    }

    /// Undoes [`pin`](Self::pin).
    pub fn unpin(&self, proof: &mut ProofLog) {
        if proof.is_on() {
            self.clauses.for_each(|clause| proof.delete(export(&self.users, clause)));
        }
    }
}

/// The literal of a snapshot that has the formula's own numbering.
fn same_number(lit: cdcl::Lit) -> Lit {
    Var::new(lit.var().index()).lit(lit.is_positive())
}

/// Adds an implied clause of at most two literals at the root, unless a variable of it has been
/// removed since the snapshot.
pub(super) fn derive_in_user_terms(formula: &mut Formula, clause: &[Lit]) {
    let mut open = Vec::new();
    for user in clause {
        let is_true = match formula.names().status(user.var()) {
            Some(VarStatus::Active(var)) => {
                let lit = var.lit(user.is_positive());
                open.extend(formula.trail().is_free(lit).then_some(lit));
                formula.trail().is_true(lit)
            }
            Some(VarStatus::Fixed(value)) => value == user.is_positive(),
            Some(VarStatus::Removed(_)) | None => return,
        };
        if is_true {
            return;
        }
    }
    if !matches!(open[..], [a, b] if formula.watches().binaries(a).contains(&b)) {
        formula.derive_short(&open);
    }
}
