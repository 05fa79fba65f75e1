//! A floating-point number with a wide exponent, so that the product of a million probabilities is not zero.

use std::cmp::Ordering;
use std::f64::consts::{LN_2, LOG10_2};
use std::fmt;

use crate::grammar::{Derivation, Grammar, RuleId, Step};

/// A probability with the precision of an `f64`, which does not underflow.
///
/// Displays as a number that JSON allows, such as `0.25` or `1.5e-4000`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probability {
    /// In `1.0..2.0`, but for zero and infinity, which have the extreme exponents.
    mantissa: f64,
    exponent: i64,
}

impl Probability {
    pub(crate) const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 2 };
    pub(crate) const ONE: Self = Self { mantissa: 1.0, exponent: 0 };
    /// The sum over a cycle whose probabilities add up to more than 1.
    pub(super) const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: i64::MAX / 2 };

    pub(crate) fn new(value: f64) -> Self {
        // Scaling up first makes a subnormal value normal.
        Self::scaled(value * power_of_two(64), -64)
    }

    /// The probability of a rule. Without a rule, or in a grammar without probabilities, it is 1.
    pub(super) fn of_rule(grammar: &Grammar, rule: Option<RuleId>) -> Self {
        rule.and_then(|rule| grammar.rules[rule].probability).map_or(Self::ONE, Self::new)
    }

    /// The product of a tree's rules, if the grammar has probabilities.
    pub(crate) fn of_tree(grammar: &Grammar, derivation: &Derivation) -> Option<Self> {
        derivation.0.iter().try_fold(Self::ONE, |product, step| match *step {
            Step::Shift => Some(product),
            Step::Reduce(rule) => Some(product.times(Self::new(grammar.rules[rule].probability?))),
        })
    }

    fn scaled(value: f64, exponent: i64) -> Self {
        if value == 0.0 || exponent < Self::ZERO.exponent / 2 {
            return Self::ZERO;
        }
        if value.is_infinite() || exponent > Self::INFINITE.exponent / 2 {
            return Self::INFINITE;
        }
        let own = (value.to_bits() >> 52) as i64 - 1023;
        Self { mantissa: value * power_of_two(-own), exponent: exponent + own }
    }

    /// The nearest `f64`, which is 0 below about 5e-324.
    pub fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }

    /// The natural logarithm.
    pub fn ln(self) -> f64 {
        self.mantissa.ln() + self.exponent as f64 * LN_2
    }

    pub(super) fn compare(self, other: Self) -> Ordering {
        self.exponent.cmp(&other.exponent).then(self.mantissa.total_cmp(&other.mantissa))
    }

    pub(super) fn times(self, other: Self) -> Self {
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        Self::scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = (small.exponent - large.exponent).max(-1000);
        Self::scaled(large.mantissa + small.mantissa * power_of_two(gap), large.exponent)
    }
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl PartialOrd for Probability {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.compare(*other))
    }
}

impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_f64();
        if *self == Self::ZERO || value >= 1e-5 {
            return value.fmt(f);
        }
        if value.is_normal() {
            return fmt::LowerExp::fmt(&value, f);
        }
        let log = self.mantissa.log10() + self.exponent as f64 * LOG10_2;
        write!(f, "{:.*}e{}", f.precision().unwrap_or(6), 10f64.powf(log - log.floor()), log.floor())
    }
}
