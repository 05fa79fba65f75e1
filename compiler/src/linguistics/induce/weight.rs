//! The two number types of the inside and outside passes.
//!
//! A pass runs on plain `f64` first. No weight is above 1, so when the total is `SAFE`, whatever underflowed on
//! the way was a negligible part of it. Otherwise the pass is repeated on logarithms.

use std::ops::{Add, Mul, Range};

pub(super) const SAFE: Range<f64> = 1e-250..1e250;

pub(super) trait Weight: Copy + PartialEq + Add<Output = Self> + Mul<Output = Self> {
    const ZERO: Self;
    const ONE: Self;

    fn of(value: f64) -> Self;
    fn ln(self) -> f64;
    fn recip(self) -> Self;
    fn value(self) -> f64;
}

impl Weight for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    fn ln(self) -> f64 {
        f64::ln(self)
    }

    #[inline]
    fn recip(self) -> Self {
        1.0 / self
    }

    #[inline]
    fn value(self) -> f64 {
        self
    }
}

/// A weight held as its natural logarithm.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Log(f64);

impl Add for Log {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (low, high) = if self.0 < other.0 { (self, other) } else { (other, self) };
        if low == Self::ZERO { high } else { Self(high.0 + (low.0 - high.0).exp().ln_1p()) }
    }
}

impl Mul for Log {
    type Output = Self;

    #[inline]
    #[expect(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Weight for Log {
    const ZERO: Self = Self(f64::NEG_INFINITY);
    const ONE: Self = Self(0.0);

    #[inline]
    fn of(value: f64) -> Self {
        Self(value.ln())
    }

    fn ln(self) -> f64 {
        self.0
    }

    fn recip(self) -> Self {
        Self(-self.0)
    }

    fn value(self) -> f64 {
        self.0.exp()
    }
}
