//! Grammar induction.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
