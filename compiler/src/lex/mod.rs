//! The lex stage.
