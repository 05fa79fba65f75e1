//! What the user may ask of the generated code.

/// What a generated parser holds beside `parse`, and how it is written.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CodeOptions {
    /// Adds entry points that chart-parse what the deterministic parser rejects.
    pub fallback: bool,
    /// Adds the interface that takes one token at a time.
    pub push: bool,
    /// Adds entry points that go on after an error.
    pub recovery: bool,
    /// The most symbols that the parser's stack may hold.
    pub max_depth: Option<usize>,
    /// Whether a word that the grammar lacks is looked up again in lower case.
    pub(crate) ignore_case: bool,
    /// For a `.lalrpop` grammar, the lalrpop that the parser stands in for.
    pub lalrpop_version: LalrpopVersion,
    /// Direct code or tables.
    pub backend: Backend,
}

/// How a generated parser is written. Both ways give the same results and the same errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Direct code where the grammar allows it, otherwise tables. A large grammar gets code for its busiest states only.
    #[default]
    Auto,
    /// Code for every state, which runs fastest. It is an error if the grammar needs tables.
    Direct,
    /// Compact tables, which compile fastest.
    Tables,
}

/// The versions of lalrpop whose parsers give different errors, from the oldest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LalrpopVersion {
    /// Has `UnrecognizedEOF`, and expects every token that the last state has an action for, sorted.
    V0_19,
    /// Sorts the expected tokens.
    V0_20,
    /// 0.21 to 0.23, which list the expected tokens as they are declared.
    #[default]
    V0_21,
}
