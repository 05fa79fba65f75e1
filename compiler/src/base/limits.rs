//! The bounds on every costly construction. Passing one is an ordinary error.

use super::Diagnostic;

macro_rules! limits {
    ($($variant:ident, $name:literal, $default:expr, $counts:literal;)*) => {
        /// A quantity that the compiler bounds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = concat!("The most ", $counts, ".")] $variant,)*
        }

        impl Limit {
            pub(crate) const ALL: &[Limit] = &[$(Limit::$variant),*];

            /// The name that `--limit NAME=N` takes.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Limit::$variant => $name,)* }
            }

            pub(crate) fn counts(self) -> &'static str {
                match self { $(Limit::$variant => $counts,)* }
            }
        }

        impl Default for Limits {
            fn default() -> Self {
                Self([$($default),*])
            }
        }
    };
}

limits! {
    FileSize, "file-size", 1 << 30, "bytes in one file";
    SentenceLength, "sentence-length", 10_000_000, "tokens in one sentence given to the chart parser";
    ForestSize, "forest-size", 50_000_000, "edges in the chart or forest of one sentence";
    States, "states", 100_000, "LR states";
    Lookahead, "lookahead", 8, "tokens that the grammar may use for one decision";
    Nesting, "nesting", 128, "levels of nesting in a grammar, category or lambda term";
    Expansion, "expansion", 50_000, "rules made from parameterised rules, inline rules and unordered groups";
    Categories, "categories", 5_000, "categories in the closure of a CCG lexicon";
    ReductionSteps, "reduction-steps", 1_000_000, "steps to reduce one lambda term";
    Readings, "readings", 100_000, "readings of one sentence";
    InducedRules, "induced-rules", 2_000_000, "rules held during induction";
    RaceSteps, "race-steps", 10_000_000, "steps for one choice under unbounded lookahead, beyond 256 for each token";
}

/// A value for each [`Limit`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([usize; Limit::ALL.len()]);

impl Limits {
    /// The value of `limit`.
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// Changes the value of `limit`.
    pub fn set(&mut self, limit: Limit, value: usize) {
        self.0[limit as usize] = value;
    }

    #[inline]
    pub(crate) fn check(&self, limit: Limit, count: usize) -> Result<(), Diagnostic> {
        if count > self.get(limit) { Err(self.exceeded(limit)) } else { Ok(()) }
    }

    /// The error for passing `limit`, to which the caller adds the place.
    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit) -> Diagnostic {
        let (name, value) = (limit.name(), self.get(limit));
        Diagnostic::error(format!("passed the `{name}` limit of {value} {}", limit.counts()))
            .help(format!("raise it with `--limit {name}=N`, or `.limit(Limit::{limit:?}, N)` in build.rs"))
    }
}
