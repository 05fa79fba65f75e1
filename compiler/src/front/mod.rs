//! The front ends: each reads one format of grammar, and ends in a `Language`.

pub(crate) mod cfg;
#[cfg(feature = "import")]
pub(crate) mod lalrpop;
pub(crate) mod lang;
pub(crate) mod nltk;
#[cfg(feature = "import")]
pub(crate) mod yacc;
