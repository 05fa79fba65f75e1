//! CCG parsing beside NLTK's.

use crate::harness::Bench;

pub fn run(_bench: &Bench) {}
