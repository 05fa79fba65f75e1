//! The chart parser beside other general parsers.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
