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
    /// For a `.lalrpop` grammar, lists the expected tokens as they are declared, in place of sorted.
    pub declaration_order: bool,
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
