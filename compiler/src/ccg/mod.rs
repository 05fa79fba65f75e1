//! The ccg stage.
