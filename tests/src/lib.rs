//! Tests of mal as a downstream crate sees it.
