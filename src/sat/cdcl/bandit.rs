//! In stable mode, a bandit chooses at each restart between VSIDS and CHB (Liang et al., 2016; Cherif,
//! Habet and Terrioux, 2021). It prefers the one that has needed more decisions for its conflicts.

use super::{Engine, Heap, Var, VarTable};

const STEPS: [f64; 2] = [0.4, 0.06];

#[derive(Clone, Default)]
pub struct Bandit {
    /// The scores of the heuristic that is not in use.
    pub(super) idle: Heap,
    pub(super) uses_chb: bool,
    /// By variable, the last conflict that it took part in.
    pub(super) conflicts: VarTable<u64>,
    rewards: [f64; 2],
    pulls: [f64; 2],
    /// Decisions and conflicts at the last choice.
    since: [u64; 2],
}

impl Bandit {
    pub(super) fn compact(&mut self, kept: &[Var]) {
        self.idle = Heap::new(kept.iter().map(|&var| self.idle.score(var)).collect());
        self.conflicts.keep(kept);
    }
}

impl Engine {
    /// Moves the scores of the top level's variables towards how recently each was in a conflict.
    pub(super) fn reward_level(&mut self, has_conflict: bool) {
        let step = (STEPS[0] - 1e-6 * self.stats.conflicts as f64).max(STEPS[1]);
        let (factor, heap) = (if has_conflict { 1.0 } else { 0.9 }, &mut self.scores.heap);
        for lit in &self.trail.lits()[self.trail.len_at(self.trail.level().max(1) - 1)..] {
            let reward =
                factor / (self.stats.conflicts - self.bandit.conflicts[lit.var()] + 1) as f64;
            heap.set_score(lit.var(), step * reward + (1.0 - step) * heap.score(lit.var()));
        }
    }

    pub(super) fn choose_heuristic(&mut self) {
        let (bandit, now) = (&mut self.bandit, [self.stats.decisions, self.stats.conflicts]);
        let [decisions, conflicts] = [0, 1].map(|i| ((now[i] - bandit.since[i] + 2) as f64).log2());
        let arm = usize::from(bandit.uses_chb);
        bandit.rewards[arm] += decisions / conflicts;
        bandit.pulls[arm] += 1.0;
        bandit.since = now;
        let total = bandit.pulls[0] + bandit.pulls[1];
        let index = |arm: usize| {
            bandit.rewards[arm] / bandit.pulls[arm]
                + (4.0 * (total + 1.0).ln() / bandit.pulls[arm]).sqrt()
        };
        if bandit.pulls[1 - arm] == 0.0 || index(1 - arm) > index(arm) {
            self.swap_heuristic();
        }
    }

    pub(super) fn swap_heuristic(&mut self) {
        self.backtrack(self.assumed_levels());
        self.bandit.uses_chb ^= true;
        std::mem::swap(&mut self.bandit.idle, &mut self.scores.heap);
        self.restore_order();
    }
}
