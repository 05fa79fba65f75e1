//! The learner's time and memory.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
