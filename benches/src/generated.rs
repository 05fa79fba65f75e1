//! Generated parsers beside other generators' and hand-written ones.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
