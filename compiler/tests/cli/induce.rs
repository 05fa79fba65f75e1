//! The `induce` and `score` commands.
