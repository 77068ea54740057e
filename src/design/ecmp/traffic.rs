//! Traffic in several periods side by side. Routers treat all periods alike, so one pass over the paths serves them all.

use std::ops::{Add, AddAssign, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Traffic<const PERIODS: usize>(pub [f64; PERIODS]);

impl<const PERIODS: usize> Traffic<PERIODS> {
    pub const NONE: Self = Self([0.0; PERIODS]);
}

impl<const PERIODS: usize> Default for Traffic<PERIODS> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<const PERIODS: usize> Add for Traffic<PERIODS> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|period| self.0[period] + other.0[period]))
    }
}

impl<const PERIODS: usize> Sub for Traffic<PERIODS> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|period| self.0[period] - other.0[period]))
    }
}

impl<const PERIODS: usize> AddAssign for Traffic<PERIODS> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
