//! The entry point for build scripts.

pub struct Build;
