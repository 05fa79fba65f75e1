//! ECMAScript 2023 as a typed tree, in which each statement, expression and pattern has its span in bytes.
//!
//! ```
//! use mal_example_javascript::{Bump, ast::StatementKind, parse};
//!
//! let arena = Bump::new();
//! let program = parse(&arena, "let half = n => n / 2\nhalf(/x/.exec(s).index)").unwrap();
//! assert!(matches!(program.body[0].kind, StatementKind::Variables(_)));
//! assert_eq!(program.body[1].span.range(), 22..45);
//! ```

pub mod ast;
mod build;
mod literal;

pub use bumpalo::Bump;

pub use self::javascript::{Error, Token, lexical_error, parse, parse_script};

mal_runtime::include_parser!(javascript);
