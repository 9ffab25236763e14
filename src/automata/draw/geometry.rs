//! Points and rectangles, with y growing downwards.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::automata) struct Point(pub f64, pub f64);

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.0},{:.0}", self.0, self.1)
    }
}

impl Point {
    pub fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    pub fn towards(self, other: Self, distance: f64) -> Self {
        self + (other - self) * (distance / (other - self).length().max(1.0))
    }
}

/// A rectangle, by its centre and half its size.
#[derive(Clone, Copy)]
pub(super) struct Area(pub Point, pub Point);

impl Area {
    pub fn meets(self, other: Self) -> bool {
        let (gap, reach) = (self.0 - other.0, self.1 + other.1);
        gap.0.abs() < reach.0 && gap.1.abs() < reach.1
    }
}
