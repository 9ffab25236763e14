//! Alternates between focused mode, which is good at refuting, and stable mode, which is good at
//! finding models (Oh, 2015). Each stable phase gets the ticks that the focused one before it took.

use super::{Core, log_factor};
use crate::sat::Technique;
use crate::sat::options::Leaning;

#[derive(Clone, Default)]
pub struct Mode {
    /// Even in focused mode, odd in stable mode.
    switches: u64,
    /// Search ticks when this phase began.
    began: u64,
    /// When it ends: in conflicts if focused, in search ticks if stable.
    ends: u64,
}

impl Mode {
    #[inline]
    pub fn is_stable(&self) -> bool {
        self.switches % 2 == 1
    }

    /// Two focused phases in eight ignore saved phases, for variety.
    pub(super) fn forced_phase(&self) -> Option<bool> {
        match self.switches / 2 % 8 {
            1 => Some(true),
            3 => Some(false),
            _ => None,
        }
    }
}

impl Core {
    pub(super) fn switch_is_due(&self) -> bool {
        let now = if self.mode.is_stable() {
            self.formula.search_ticks()
        } else {
            self.formula.stats.conflicts
        };
        let stays = if self.mode.is_stable() { Leaning::Stable } else { Leaning::Focused };
        now >= self.mode.ends
            && self.formula.uses(Technique::Stable)
            && self.formula.options.leaning != stays
    }

    pub(super) fn schedule_switch(&mut self) {
        let now = self.formula.search_ticks();
        self.mode.ends = if self.mode.is_stable() {
            now + (now - self.mode.began)
        } else {
            let count = (self.mode.switches / 2).max(1);
            self.formula.after(
                self.formula.tuning().mode_interval * count as f64 * log_factor(count).powi(4),
            )
        };
        self.mode.began = now;
    }

    pub(super) fn switch_mode(&mut self) {
        self.backtrack(0);
        self.mode.switches += 1;
        self.formula.stats.mode_switches += 1;
        self.schedule_switch();
        self.restore_order();
        self.reset_restarts();
        if !self.mode.is_stable() {
            self.start_random_burst();
        }
    }
}
