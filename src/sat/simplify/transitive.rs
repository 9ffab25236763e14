//! Transitive reduction: drops a binary clause whose implication a path of others also gives
//! (Heule, Järvisalo and Biere, 2011).

use crate::sat::cdcl::{Engine, Lit};

impl Engine {
    pub(super) fn reduce_transitive(&mut self) {
        let limit = self.probe_limit(self.options.tuning.transitive_effort);
        let (mut others, mut reached) = (Vec::new(), Vec::new());
        for _ in self.lits() {
            let lit = Lit::from_index(self.simplifier.next_source % (2 * self.var_count()));
            self.simplifier.next_source = lit.index() + 1;
            self.watches.binaries(lit).clone_into(&mut others);
            others.retain(|&other| lit < other && self.trail.is_free(other));
            for &other in &others {
                if !self.within(limit) {
                    return;
                }
                if self.trail.is_free(lit) && self.has_detour([lit, other], &mut reached) {
                    self.watches.remove_half_binary(lit, other);
                    self.watches.remove_half_binary(other, lit);
                    self.log_deletion(&[lit, other]);
                    self.note_loss(&[lit, other]);
                    self.stats.transitive += 1;
                }
            }
        }
    }

    /// Whether `!a` implies `b` without the clause `a | b`.
    fn has_detour(&mut self, [a, b]: [Lit; 2], reached: &mut Vec<Lit>) -> bool {
        reached.clear();
        reached.push(!a);
        self.marks[!a] = true;
        let mut head = 0;
        while let Some(&lit) = reached.get(head).filter(|_| !self.marks[b]) {
            head += 1;
            self.charge(4 * self.watches.binaries(!lit).len());
            for &implied in self.watches.binaries(!lit) {
                let is_the_clause = [!lit, implied] == [a, b] || [!lit, implied] == [b, a];
                if !is_the_clause && !std::mem::replace(&mut self.marks[implied], true) {
                    reached.push(implied);
                }
            }
        }
        let found = self.marks[b];
        self.set_marks(reached, false);
        found
    }
}
