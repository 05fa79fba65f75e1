//! The peers that run in other processes. Each prints its own CPU time in seconds, and then its results.

use std::process::Command;
use std::time::Duration;

use crate::harness::{Bench, measure};

pub const NLTK: &str = include_str!("nltk_peer.py");
pub const MARPA: &str = include_str!("marpa_peer.pl");

pub fn run(command: &mut Command) -> (Duration, Vec<u64>) {
    let output = measure(command).stdout;
    let mut numbers = output.split_whitespace();
    let seconds = numbers.next().and_then(|seconds| seconds.parse().ok()).expect("the peer prints its time");
    (Duration::from_secs_f64(seconds), numbers.map(|number| number.parse().unwrap()).collect())
}

/// A Perl with Marpa. Without one, says that it is skipped.
pub fn perl(bench: &Bench, case: &str) -> Option<Command> {
    let found =
        Command::new("perl").args(["-MMarpa::R2", "-e1"]).output().is_ok_and(|it| it.status.success());
    if !found {
        bench.skip(&format!("{case} beside marpa"), "it needs Perl's Marpa::R2 (Debian's libmarpa-r2-perl)");
    }
    found.then(|| Command::new("perl"))
}
