//! The choice between a lexicon's base rules and their predictive forms.

use std::fmt;
use std::str::FromStr;

/// Which rules parse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Rules {
    /// The compiled rules, which give each meaning once
    #[default]
    Predictive,
    /// The combinators as they are, with all their derivations
    Base,
}

impl FromStr for Rules {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = [Rules::Predictive, Rules::Base].into_iter().find(|rules| rules.to_string() == name);
        known.ok_or_else(|| format!("unknown rules `{name}`; the choices are predictive and base"))
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Rules::Base { "base" } else { "predictive" })
    }
}
