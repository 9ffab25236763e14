//! Failed literals in the binary clauses: a literal that implies a contradiction there is false
//! (Froleyks, Yu and Biere, 2023). Longer chains of reasoning are vivification's job.
//!
//! Probes are stacked without backtracking. Each level is closed under the binary clauses, so a
//! conflict never involves an earlier probe, and a literal that a probe implies cannot fail.

use crate::sat::cdcl::{Antecedent, Engine, Lit, Reason};

impl Engine {
    pub(super) fn probe_backbone(&mut self) {
        let limit = self.probe_limit(self.options.tuning.probe_effort);
        let is_candidate = |&lit: &Lit| {
            !self.simplifier.probed[lit]
                && self.trail.is_free(lit)
                && !self.watches.binaries(!lit).is_empty()
        };
        let mut candidates: Vec<_> = self.lits().filter(is_candidate).collect();
        while !candidates.is_empty() && self.within(limit) {
            let mut units = Vec::new();
            self.charge(4 * candidates.len());
            candidates.retain(|&probe| {
                // A false one waits for a round in which the probes before it are gone.
                let waits = self.trail.is_false(probe) || !self.within(limit);
                if !waits && self.trail.is_free(probe) {
                    units.extend(self.probe_binaries(probe).map(|failed| !failed));
                }
                self.simplifier.probed[probe] = !waits;
                waits
            });
            self.trail.retract(0);
            self.stats.failed_literals += units.len() as u64;
            for unit in units {
                self.derive_unit(unit);
            }
            self.propagate_root();
            candidates.retain(|&lit| self.trail.is_free(lit));
        }
        if candidates.is_empty() {
            self.simplifier.probed.fill(false);
        }
    }

    /// Decides `probe`. On a conflict takes it back, and gives the last literal that implies both
    /// sides of the conflict.
    fn probe_binaries(&mut self, probe: Lit) -> Option<Lit> {
        let mut head = self.trail.len();
        self.trail.decide(probe);
        while let Some(&lit) = self.trail.lits().get(head) {
            head += 1;
            self.charge(self.watches.binaries(!lit).len());
            for &implied in self.watches.binaries(!lit) {
                if self.trail.is_free(implied) {
                    self.trail.assign(implied, Reason::binary(!lit));
                } else if self.trail.is_false(implied) {
                    let failed = self.common_ancestor(lit, !implied);
                    self.trail.retract(self.trail.level() - 1);
                    return Some(failed);
                }
            }
        }
        None
    }

    fn common_ancestor(&self, mut a: Lit, mut b: Lit) -> Lit {
        let position = |lit: Lit| self.trail.assigned[lit.var()].position;
        while a != b {
            let later = if position(a) > position(b) { &mut a } else { &mut b };
            let Antecedent::Binary(parent) = self.trail.reason_of(*later).unpack() else {
                unreachable!("both descend from the probe");
            };
            *later = !parent;
        }
        a
    }
}
