//! Forgets the less useful learned clauses, by glue and recent use. The glue of a clause, or its literal
//! block distance (LBD), is the number of decision levels that it spans (Audemard and Simon, 2009).
//!
//! Clauses fall into three tiers, whose borders follow the glue of the clauses that conflicts
//! really use: by default the first tier covers half of all uses, the first two nine tenths.

use std::cmp::Reverse;

use super::arena::Header;
use super::{Core, log_factor};
use crate::sat::tuning::Tuning;

const GLUE_BUCKETS: usize = 128;
/// Before any clause has been used.
const FIRST_TIERS: Tiers = Tiers { first: 2, second: 6 };

/// The highest glue in the first tier and in the second.
#[derive(Clone, Copy, Debug)]
pub struct Tiers {
    pub first: u16,
    pub second: u16,
}

/// How often clauses of each glue took part in a conflict, in focused and in stable mode.
#[derive(Clone)]
pub struct GlueUsage([[u64; GLUE_BUCKETS]; 2]);

impl Default for GlueUsage {
    fn default() -> Self {
        Self([[0; GLUE_BUCKETS]; 2])
    }
}

impl GlueUsage {
    #[inline]
    pub(super) fn record(&mut self, stable: bool, glue: u16) {
        self.0[usize::from(stable)][usize::from(glue).min(GLUE_BUCKETS - 1)] += 1;
    }

    fn tiers(&self, stable: bool, tuning: &Tuning) -> Tiers {
        let uses = &self.0[usize::from(stable)];
        let total: u64 = uses.iter().sum();
        let percentile = |percent: u64| {
            let mut covered = 0;
            uses.iter().position(|count| {
                covered += count;
                total > 0 && 100 * covered >= percent * total
            })
        };
        let first = percentile(tuning.tier1_percent).unwrap_or(FIRST_TIERS.first.into());
        let second = percentile(tuning.tier2_percent).unwrap_or(FIRST_TIERS.second.into());
        Tiers { first: first as u16, second: second as u16 }
    }
}

impl Core {
    /// Those of focused mode.
    pub fn tiers(&self) -> Tiers {
        self.usage.tiers(false, self.formula.tuning())
    }

    pub(super) fn schedule_reduce(&mut self) {
        self.timers.reduce = self.formula.after(
            self.formula.tuning().reduce_interval
                * (self.formula.stats.reductions.max(1) as f64).sqrt(),
        );
    }

    pub(super) fn reduce(&mut self) {
        self.backtrack(0);
        self.formula.stats.reductions += 1;
        // Glues run higher in stable mode, so this takes the stricter first tier and the wider second.
        let first = self.tiers().first;
        let second = self.usage.tiers(true, self.formula.tuning()).second.max(first);
        let mut candidates = Vec::new();
        let mut cursor = self.formula.arena.first_learned().onwards();
        while let Some(clause) = cursor.next(&self.formula.arena) {
            let header = self.formula.arena.header_mut(clause);
            let used = header.used;
            header.used = used.saturating_sub(1);
            // The first tier stays for many reductions after a use, and the second for two.
            let is_kept = (header.glue <= first && used > 0)
                || (header.glue <= second && used >= Header::JUST_USED - 1);
            if header.is_learned() && !is_kept {
                candidates.push((Reverse((header.glue, header.len() as u32)), clause));
            }
        }
        let Tuning { reduce_first, reduce_last, .. } = *self.formula.tuning();
        let fraction =
            reduce_last - (reduce_last - reduce_first) / log_factor(self.formula.stats.reductions);
        let count = (fraction * candidates.len() as f64) as usize;
        if count > 0 {
            candidates.select_nth_unstable(count - 1);
        }
        for &(_, clause) in &candidates[..count] {
            self.formula.delete_clause(clause);
        }
        drop(candidates);
        if self.compaction_is_due() {
            self.compact();
        } else {
            self.formula.collect(self.formula.arena.first_learned());
        }
        self.schedule_reduce();
    }
}
