//! An exponential moving average, corrected for its start at zero (Kingma and Ba, 2015).

/// The average of about the last `WINDOW` samples.
#[derive(Clone, Copy, Debug, Default)]
pub struct Average<const WINDOW: u32> {
    sum: f64,
    weight: f64,
}

impl<const WINDOW: u32> Average<WINDOW> {
    pub fn add(&mut self, sample: f64) {
        let share = f64::from(WINDOW).recip();
        self.sum += share * (sample - self.sum);
        self.weight += share * (1.0 - self.weight);
    }

    /// The average; 0 before the first sample.
    pub fn value(self) -> f64 {
        self.sum / self.weight.max(f64::MIN_POSITIVE)
    }
}
