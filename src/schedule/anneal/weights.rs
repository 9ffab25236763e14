//! Weights that change during a search (Morris, 1993): what stays broken gets heavier, until mending it is
//! worth breaking something else; and all drift back to where they began.

/// The price of a breach of a hard rule, or of a meeting that is left out. It is above all soft costs.
pub(super) const VIOLATION: i64 = 1 << 44;

/// What one unit of a breach counts for.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    /// In the search.
    pub now: i64,
    pub base: i64,
    /// In telling which timetable is the best.
    pub price: i64,
}

/// One revision of all weights. Rises are in parts of a weight's base.
#[derive(Clone, Copy)]
pub(super) struct Revision {
    pub hard_rise: f64,
    pub soft_rise: f64,
    /// The part of what a weight has gained that it loses.
    pub decay: f64,
}

impl Weight {
    pub fn new(base: i64, price: i64) -> Self {
        Self { now: base, base, price }
    }

    pub fn is_hard(self) -> bool {
        self.price == VIOLATION
    }

    /// Gives by how much that changes the cost of a breach by `units`.
    #[inline]
    pub fn revise(&mut self, units: i64, revision: Revision) -> i64 {
        let before = self.now;
        if units > 0 {
            let rise = if self.is_hard() { revision.hard_rise } else { revision.soft_rise };
            self.now += (self.base as f64 * rise) as i64;
        }
        if self.now > self.base {
            self.now = self.base + ((self.now - self.base) as f64 * (1.0 - revision.decay)) as i64;
        }
        (self.now - before) * units
    }

    pub fn plus(self, other: Self) -> Self {
        if self.is_hard() {
            self
        } else if other.is_hard() {
            other
        } else {
            Self::new(self.base + other.base, self.price + other.price)
        }
    }
}
