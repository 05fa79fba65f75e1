//! The mal grammar compiler.
//!
//! A build script needs only [`Build`]. Tools use the core under it, which works in memory: a [`Document`] is read as
//! a [`LoadedGrammar`], and compiled to a [`CompiledParser`], which gives trees or Rust source.
//!
//! ```
//! use mal_compile::{CodeOptions, Diagnostics, Document, LoadedGrammar, Settings};
//!
//! let text = r#"skip " "; token N = r"[0-9]+"; precedence { left "+"; } pub E = E "+" E | N;"#;
//! let mut warnings = Diagnostics::default();
//! let grammar = LoadedGrammar::new(Document::new("sum.mal", text), Settings::default(), &mut warnings)?;
//! let parser = grammar.compile(&mut warnings)?;
//!
//! let tree = parser.interpreter()?.parse(Document::new("input", "1 + 2 + 3"))?;
//! assert_eq!(tree.to_string(), "(E (E (E 1) + (E 2)) + (E 3))");
//! assert!(parser.to_rust(&CodeOptions::default())?.contains("pub fn parse"));
//! # Ok::<(), mal_compile::Error>(())
//! ```
//!
//! Every error and warning is a [`Diagnostic`]. Linguists also have [`chart`], [`ccg`] and `induce`.
#![forbid(unsafe_code)]

// `tests/layers.rs` lists the order in which these may import each other.
mod analysis;
mod back;
mod base;
pub mod chart;
mod clients;
mod driver;
mod front;
pub mod grammar;
mod input;
mod learn;
mod linguistics;
mod text;

pub use back::emit::{Backend, CodeOptions, LalrpopVersion};
pub use base::{Diagnostic, Diagnostics, Error, Fix, Limit, Limits, Severity, Span};
pub use clients::build::Build;
#[cfg(feature = "import")]
pub use clients::build::{process_dir, process_root, process_src};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use clients::cli;
#[cfg(feature = "derive")]
#[doc(hidden)]
pub use clients::expand;
#[cfg(feature = "parse")]
pub use driver::Interpreter;
#[cfg(feature = "import")]
pub use driver::import;
pub use driver::{CompiledParser, LoadedGrammar, Settings};
pub use learn::{Decisions, Order, Prune};
pub use linguistics::ccg;
#[cfg(feature = "induce")]
pub use linguistics::induce;
pub use text::Document;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
