//! Comparisons in interleaved rounds, by CPU time, with every result checked against ours.
//!
//! Each round runs every contender once, in an order that rotates. A speedup is the median over the rounds of the
//! peer's time over ours, so that load which comes and goes falls on both sides of each ratio.

mod case;
mod outside;

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::os::fd::AsFd;
use std::time::Duration;

pub use case::{Case, cpu_time};
pub use outside::{Usage, compiler, measure, repository};

pub struct Bench {
    /// Under `--json`, the standard output that the process began with.
    json: Option<File>,
    rounds: Option<usize>,
    filters: Vec<String>,
    matched: Cell<bool>,
}

impl Bench {
    pub fn from_arguments(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut bench = Self { json: None, rounds: None, filters: Vec::new(), matched: Cell::new(false) };
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--json" => bench.json = bench.json.take().or_else(|| Some(reserve_standard_output())),
                "--rounds" => {
                    let rounds =
                        arguments.next().and_then(|text| text.parse().ok()).filter(|&rounds| rounds > 0);
                    bench.rounds = Some(rounds.ok_or("`--rounds` takes a number above 0")?);
                }
                _ if argument.starts_with('-') => return Err(format!("unknown option `{argument}`")),
                _ => bench.filters.push(argument),
            }
        }
        Ok(bench)
    }

    /// Whether the case was asked for. Ask before preparing its input.
    pub fn wants(&self, case: &str) -> bool {
        let wanted = self.filters.is_empty() || self.filters.iter().any(|filter| case.contains(filter));
        self.matched.set(self.matched.get() || wanted);
        wanted
    }

    /// Whether a case that does not run by default was asked for.
    pub fn is_named(&self, case: &str) -> bool {
        !self.filters.is_empty() && self.wants(case)
    }

    /// Starts a comparison with our own contender.
    pub fn case<'a, T: PartialEq>(&'a self, name: &str, ours: impl FnMut() -> T + 'a) -> Case<'a, T> {
        Case::new(self, name, true).peer("mal", ours)
    }

    /// Starts a comparison of other processes, which tell their own CPU time and need no warming up.
    pub fn self_timed_case<'a, T: PartialEq>(
        &'a self,
        name: &str,
        ours: impl FnMut() -> (Duration, T) + 'a,
    ) -> Case<'a, T> {
        Case::new(self, name, false).self_timed_peer("mal", usize::MAX, ours)
    }

    /// Reports a figure that is no comparison. Under `--json` it goes to standard error.
    pub fn figure(&self, case: &str, text: impl Display) {
        println!("{case}: {text}");
    }

    pub fn skip(&self, case: &str, why: impl Display) {
        eprintln!("{case}: skipped, since {why}");
    }

    pub fn finish(&self) -> Result<(), String> {
        if self.matched.get() { Ok(()) } else { Err("no case has such a name".to_owned()) }
    }
}

/// Keeps standard output for the rows. Whatever else is printed, by a peer too, goes to standard error.
fn reserve_standard_output() -> File {
    let reserved = std::io::stdout().as_fd().try_clone_to_owned().expect("standard output is open");
    nix::unistd::dup2_stdout(std::io::stderr()).expect("standard error is open");
    reserved.into()
}
