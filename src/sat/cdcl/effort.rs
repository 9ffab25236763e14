//! Counts work in ticks, turns shares of the search into budgets, and says when to stop.

use super::Formula;
use crate::limits::Monitor;

const WORDS_PER_CACHE_LINE: u64 = 16;

/// The slowly growing factor of most intervals: 1 the first time, 2 the 91st, 3 the 991st.
pub fn log_factor(count: u64) -> f64 {
    (count as f64 + 9.0).log10()
}

/// Backs off from something that has not been paying: each failure adds a turn to skip, and each
/// success halves their number.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    length: u32,
    remaining: u32,
}

impl Delay {
    /// Whether to sit this turn out.
    pub fn skips(&mut self) -> bool {
        if self.remaining == 0 {
            return false;
        }
        self.remaining -= 1;
        true
    }

    pub fn record(&mut self, has_paid: bool) {
        self.length = if has_paid { self.length / 2 } else { self.length + 1 };
        self.remaining = self.length;
    }

    /// Takes a turn, unless it is to be sat out. `work` gives whether it has paid.
    pub fn attempt(&mut self, work: impl FnOnce() -> bool) {
        if !self.skips() {
            self.record(work());
        }
    }
}

impl Formula {
    /// Counts work: one tick, and one more for each cache line that so many `words` fill.
    #[inline]
    pub fn charge(&mut self, words: usize) {
        self.stats.ticks += 1 + words as u64 / WORDS_PER_CACHE_LINE;
    }

    /// Counts the work of reading every clause once.
    pub fn charge_scan(&mut self) {
        self.stats.ticks += self.clause_count() as u64;
    }

    /// Whether a limit or an interrupt has ended this call.
    #[inline]
    pub fn must_stop(&mut self) -> bool {
        self.monitor.expired(self.stats.ticks)
    }

    /// Whether there is still a question, and time for it.
    #[inline]
    pub fn may_go_on(&mut self) -> bool {
        !self.is_refuted && !self.must_stop()
    }

    /// Whether a pass that may run until the tick count `limit` is to go on.
    #[inline]
    pub fn within(&mut self, limit: u64) -> bool {
        self.stats.ticks < limit && self.may_go_on()
    }

    /// The generator, the tick count and the limits, for work on data that is not the formula's.
    pub fn meter(&mut self) -> (&mut fastrand::Rng, &mut u64, &mut Monitor) {
        (&mut self.random.0, &mut self.stats.ticks, &mut self.monitor)
    }

    /// The conflict count that lies `interval` conflicts ahead.
    pub fn after(&self, interval: f64) -> u64 {
        self.stats.conflicts + ((interval * self.options.interval_scale) as u64).max(1)
    }

    /// A number of ticks or conflicts, as small as tests have made the intervals.
    pub fn scaled(&self, amount: u64) -> u64 {
        (amount as f64 * self.options.interval_scale) as u64
    }

    #[inline]
    pub fn search_ticks(&self) -> u64 {
        self.stats.ticks - self.ticks_aside
    }

    /// The ticks that a pass may spend: its `share` of the search since search tick `since`.
    pub fn budget(&self, share: f64, since: u64) -> u64 {
        let searched = (self.search_ticks() - since) as f64;
        (share * searched.max(self.tuning().least_search * self.options.interval_scale)) as u64
    }

    /// Says that the work since the tick count `start` was no search.
    pub fn set_aside_since(&mut self, start: u64) {
        self.ticks_aside += self.stats.ticks - start;
    }
}
