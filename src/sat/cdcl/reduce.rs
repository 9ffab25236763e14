//! Forgets the less useful learned clauses, by glue and recent use. The glue of a clause, or its literal
//! block distance (LBD), is the number of decision levels that it spans (Audemard and Simon, 2009).
//!
//! Clauses fall into three tiers, whose borders follow the glue of the clauses that conflicts
//! really use: by default the first tier covers half of all uses, the first two nine tenths.

use std::cmp::Reverse;

use super::arena::Header;
use super::{Engine, log_factor};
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

    pub fn tiers(&self, stable: bool, tuning: &Tuning) -> Tiers {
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

impl Engine {
    pub(super) fn schedule_reduce(&mut self) {
        self.schedule.reduce = self.after(
            self.options.tuning.reduce_interval * (self.stats.reductions.max(1) as f64).sqrt(),
        );
    }

    pub(super) fn reduce(&mut self) {
        self.backtrack(0);
        self.stats.reductions += 1;
        let first = self.usage.tiers(false, &self.options.tuning).first;
        let second = self.usage.tiers(true, &self.options.tuning).second.max(first);
        let mut candidates = Vec::new();
        let mut cursor = self.arena.first_learned().onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            let header = self.arena.header_mut(clause);
            let used = header.used;
            header.used = used.saturating_sub(1);
            let is_kept = (header.glue <= first && used > 0)
                || (header.glue <= second && used >= Header::JUST_USED - 1);
            if header.is_learned() && !is_kept {
                candidates.push((Reverse((header.glue, header.len() as u32)), clause));
            }
        }
        let Tuning { reduce_first, reduce_last, .. } = self.options.tuning;
        let fraction =
            reduce_last - (reduce_last - reduce_first) / log_factor(self.stats.reductions);
        let count = (fraction * candidates.len() as f64) as usize;
        if count > 0 {
            candidates.select_nth_unstable(count - 1);
        }
        for &(_, clause) in &candidates[..count] {
            self.delete_clause(clause);
        }
        drop(candidates);
        if self.compaction_is_due() {
            self.compact();
        } else {
            self.collect(self.arena.first_learned());
        }
        self.schedule_reduce();
    }
}
