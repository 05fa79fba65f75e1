//! The Rust that `build` writes.
