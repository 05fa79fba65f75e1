//! The generated ATIS parser beside the chart parser.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
