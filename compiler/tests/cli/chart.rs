//! The `parse` and `sample` commands.
