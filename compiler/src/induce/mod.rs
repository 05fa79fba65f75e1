//! The induce stage.
