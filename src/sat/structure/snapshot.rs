//! A copy of the formula for the searches for structure, and the way back for what they find.
//!
//! Learned binary clauses would hide the structure, and the engine does not tell them from originals.
//! So they are noted as they come, and left out of the copy. Invariant: the clauses that are not noted
//! imply those that are. A pass may drop an original in favour of a learned clause, so the notes are
//! thrown away before each.

use rustc_hash::FxHashMap;

use super::prover::Prover;
use crate::cnf::{ClauseSink, Cnf, Dense, Lit, PackedCnf, Var};
use crate::sat::cdcl::{self, Engine, ProofLog, VarStatus};

/// In the user's variables, each with its number of copies.
#[derive(Clone, Default)]
pub(super) struct LearnedBinaries(FxHashMap<[Lit; 2], u32>);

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

impl Engine {
    fn user_pair(&self, lits: [cdcl::Lit; 2]) -> [Lit; 2] {
        let [a, b] = lits.map(|lit| self.names.user_lit(lit));
        [a.min(b), a.max(b)]
    }

    pub fn note_learned_binary(&mut self, lits: [cdcl::Lit; 2]) {
        let pair = self.user_pair(lits);
        *self.structure.learned.0.entry(pair).or_default() += 1;
    }

    /// To be called before any pass that may drop a clause because binary clauses imply it.
    pub fn adopt_learned_binaries(&mut self) {
        self.structure.learned.0.clear();
    }

    /// The open part of the irredundant clauses, in the engine's numbering. It has exactly their models.
    pub(super) fn take_snapshot(&mut self) -> Snapshot {
        debug_assert_eq!(self.trail.level(), 0);
        let dense = |lit: &cdcl::Lit| Var::new(lit.var().index()).lit(lit.is_positive());
        let (mut cnf, mut open) = (Cnf::new(), Vec::new());
        cnf.reserve_vars(self.var_count());
        let mut add = |lits: &[cdcl::Lit]| {
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| self.trail.is_free(lit)).map(dense));
                debug_assert!(open.len() >= 2, "the root is propagated");
                open.sort_unstable();
                cnf.add_clause(&open);
            }
        };
        let mut learned = self.structure.learned.0.clone();
        for lits in self.watches.all_binaries() {
            // A further copy is an original: one that was added later, or shortened by a unit.
            match learned.get_mut(&self.user_pair(lits)) {
                Some(copies @ 1..) => *copies -= 1,
                _ => add(&lits),
            }
        }
        self.arena.irredundant().for_each(|clause| add(self.arena.lits(clause)));
        self.stats.ticks += cnf.len() as u64;
        self.stats.snapshots += 1;
        #[cfg(test)]
        self.assert_is_exact(&cnf);
        let users = self.vars().map(|var| self.names.user_lit(var.positive()).var()).collect();
        Snapshot { cnf, users }
    }

    /// Asks the oracle whether the snapshot implies each binary clause that it leaves out. Only
    /// symmetry needs that, so it is asked only then.
    #[cfg(test)]
    fn assert_is_exact(&self, cnf: &Cnf) {
        if !self.known_model.is_followed() || !self.may_break_symmetry() {
            return;
        }
        let (mut probe, mut violations) = (cnf.clone(), Vec::new());
        for lits in self.watches.all_binaries() {
            let is_open = lits.iter().all(|&lit| self.trail.is_free(lit));
            if is_open && self.structure.learned.0.contains_key(&self.user_pair(lits)) {
                let negated = lits.map(|lit| Var::new(lit.var().index()).lit(!lit.is_positive()));
                violations.push(crate::encode::and(&mut probe, &negated));
            }
        }
        probe.add_clause(&violations);
        assert!(cdcl::oracle(&probe).is_none(), "the snapshot is weaker than the formula");
    }

    /// Lets `write` add steps over the snapshot's variables to the proof, if there is one.
    pub(super) fn prove(&mut self, snapshot: &Snapshot, write: impl FnOnce(&mut Prover<'_>)) {
        if self.proof.is_on() {
            assert!(self.can_define_vars(), "a later clause could clash with a definition");
            write(&mut Prover::new(&mut self.proof, &snapshot.users, &mut self.fresh_var));
        }
    }

    /// Adds an implied clause of at most two literals at the root, unless a variable of it has been
    /// removed since the snapshot.
    pub(super) fn derive_in_user_terms(&mut self, clause: &[Lit]) {
        let mut open = Vec::new();
        for user in clause {
            let is_true = match self.names.status(user.var()) {
                Some(VarStatus::Active(var)) => {
                    let lit = var.lit(user.is_positive());
                    open.extend(self.trail.is_free(lit).then_some(lit));
                    self.trail.is_true(lit)
                }
                Some(VarStatus::Fixed(value)) => value == user.is_positive(),
                Some(VarStatus::Removed(_)) | None => return,
            };
            if is_true {
                return;
            }
        }
        if !matches!(open[..], [a, b] if self.watches.binaries(a).contains(&b)) {
            self.derive_short(&open);
        }
    }
}
