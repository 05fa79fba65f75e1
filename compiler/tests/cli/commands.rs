//! The `learn`, `check` and `build` commands, and what all commands share.
