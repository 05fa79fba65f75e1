//! The expand stage.
