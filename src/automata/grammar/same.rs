//! Whether two grammars are the same but for the names of their variables, and the order of their rules.

use indexmap::IndexSet;

use super::{Grammar, Part};
use crate::limits::{Limits, Stop};
use crate::util::sorted;

/// The parts of right sides that may be looked at, over all rounds.
const MAX_WORK: usize = 50_000_000;

impl Grammar {
    /// True only if they have the same words. Variables stay in one class while their rules are the same over the
    /// classes; then each derivation of one is a derivation of the other.
    pub(crate) fn mirrors(&self, other: &Self, limits: &Limits) -> Result<bool, Stop> {
        let both = self.union(other);
        let alternatives = both.alternatives();
        let size: usize = both.rules.iter().map(|rule| 1 + rule.1.len()).sum();
        let (mut classes, mut count) = (vec![0; alternatives.len()], 1);
        for _ in 0..=MAX_WORK / size {
            limits.check()?;
            let class_of = |part: &Part| match *part {
                Part::Variable(variable) => Part::Variable(classes[variable as usize]),
                terminal @ Part::Terminal(_) => terminal,
            };
            let rules = |own: &Vec<Vec<Part>>| {
                sorted(
                    own.iter()
                        .map(|right| right.iter().map(class_of).collect::<Vec<_>>())
                        .collect(),
                )
            };
            let mut signatures = IndexSet::new();
            let refined: Vec<_> = classes
                .iter()
                .zip(&alternatives)
                .map(|(class, own)| signatures.insert_full((*class, rules(own))).0 as u32)
                .collect();
            // The start of the union has a rule for the start of each.
            if rules(&alternatives[both.start as usize]).len() > 1 {
                return Ok(false);
            } else if signatures.len() == count {
                return Ok(true);
            }
            (classes, count) = (refined, signatures.len());
        }
        Ok(false)
    }
}
