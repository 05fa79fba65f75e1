//! The [`grammar!`] macro, which compiles a grammar to a parser inside a Rust file.
//!
//! The generated code needs `mal-runtime` as a dependency of your crate.
#![forbid(unsafe_code)]

use proc_macro::TokenStream;

/// Compiles a grammar to a parser's items: `parse`, a `parse_…` for each entry point, `Token` and `Error`.
///
/// The grammar is written in the `.mal` language. Put the macro in a module of its own.
///
/// ```
/// mod sum {
///     mal_derive::grammar! {
///         skip r"\s+";
///         token Num: i64 = r"[0-9]+" => |text| text.parse();
///         pub Expr: i64 = { l:Expr "-" r:Expr => l - r, Num };
///         examples { "⟦3 - 2⟧ - 1" }
///     }
/// }
///
/// assert_eq!(sum::parse("10 - 4 - 3"), Ok(3));
/// ```
///
/// In place of the rules, a string names a `.mal`, `.cfg`, `.pcfg` or `.ccg` file: `grammar!("src/query.mal")`.
/// Paths start at the crate's `Cargo.toml`, and editing a file that was read rebuilds the crate.
///
/// # Settings
///
/// These come first, as in `#![corpus = "examples.txt", lines]`.
///
/// | setting | meaning |
/// |---|---|
/// | `corpus = "path"` | a file or folder to learn from; may be repeated |
/// | `learned = "path"` | a `.learned` file to use in place of a corpus |
/// | `lines`, `tags`, `ignore_case`, `start = "Rule"`, `encoding = "latin-1"` | how the corpus is read |
/// | `prune = "unused"`, `order = "corpus"` | how it is learned from |
/// | `combinators = "paper"` | the rules of a `.ccg` lexicon |
/// | `deny_guesses` | an ambiguity that only the corpus settles is an error |
/// | `unbounded` | a choice may read as far as it must, as with `lookahead unbounded;` |
/// | `fallback`, `push`, `recovery` | add those entry points |
/// | `max_depth = 500` | refuse input that nests more deeply |
/// | `backend = "tables"` | `"direct"` code or compact `"tables"` |
/// | `limit(lookahead = 12)` | change one of the compiler's limits |
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    mal_compile::expand::grammar(input.into()).into()
}
