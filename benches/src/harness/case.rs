//! One comparison.

use std::hint::black_box;
use std::io::Write;
use std::time::Duration;

use nix::time::{ClockId, clock_gettime};
use serde_json::json;

use super::Bench;

#[must_use = "a case does nothing until it is run"]
pub struct Case<'a, T> {
    bench: &'a Bench,
    name: String,
    rounds: usize,
    /// Whether ours runs once before the rounds.
    warms_up: bool,
    bytes: Option<usize>,
    /// Ours is the first.
    contenders: Vec<Contender<'a, T>>,
}

struct Contender<'a, T> {
    name: String,
    run: Box<dyn FnMut() -> (Duration, T) + 'a>,
    /// A slow peer sits out the rounds after this many.
    most_rounds: usize,
    seconds: Vec<f64>,
}

impl<'a, T: PartialEq> Case<'a, T> {
    pub(super) fn new(bench: &'a Bench, name: &str, warms_up: bool) -> Self {
        Self { bench, name: name.to_owned(), rounds: 15, warms_up, bytes: None, contenders: Vec::new() }
    }

    /// The number of rounds, unless `--rounds` gives one.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// The size of the input, to show throughput.
    pub fn bytes(self, bytes: usize) -> Self {
        Self { bytes: Some(bytes), ..self }
    }

    /// A peer that builds the same value. Dropping it is not timed.
    pub fn peer(self, name: &str, run: impl FnMut() -> T + 'a) -> Self {
        self.converted_peer(name, run, |value| value)
    }

    /// A peer that builds a value of its own, which `convert` makes comparable outside the timing.
    pub fn converted_peer<U>(
        self,
        name: &str,
        mut run: impl FnMut() -> U + 'a,
        mut convert: impl FnMut(U) -> T + 'a,
    ) -> Self {
        self.self_timed_peer(name, usize::MAX, move || {
            let (time, value) = cpu_time(&mut run);
            (time, convert(value))
        })
    }

    /// A peer that tells its own CPU time, as another process must, and runs in at most `most_rounds` rounds.
    pub fn self_timed_peer(
        mut self,
        name: &str,
        most_rounds: usize,
        run: impl FnMut() -> (Duration, T) + 'a,
    ) -> Self {
        self.contenders.push(Contender {
            name: name.to_owned(),
            run: Box::new(run),
            most_rounds,
            seconds: Vec::new(),
        });
        self
    }

    /// Runs the rounds and prints a row for each peer. Panics if any result differs from ours.
    pub fn run(mut self) {
        if !self.bench.wants(&self.name) {
            return;
        }
        let mut expected = self.warms_up.then(|| (self.contenders[0].run)().1);
        let count = self.contenders.len();
        for round in 0..self.bench.rounds.unwrap_or(self.rounds) {
            for turn in 0..count {
                let contender = &mut self.contenders[(round + turn) % count];
                if round < contender.most_rounds {
                    let (time, value) = (contender.run)();
                    assert!(
                        expected.as_ref().is_none_or(|expected| *expected == value),
                        "{}: `{}` gave another result than mal",
                        self.name,
                        contender.name
                    );
                    contender.seconds.push(time.as_secs_f64());
                    expected.get_or_insert(value);
                }
            }
        }
        self.print();
    }

    fn print(&self) {
        let ours = &self.contenders[0].seconds;
        let our_seconds = median(ours.clone());
        for (index, Contender { name, seconds, .. }) in self.contenders.iter().enumerate() {
            let their_seconds = median(seconds.clone());
            let speedup = if seconds.len() == ours.len() {
                median(seconds.iter().zip(ours).map(|(theirs, ours)| theirs / ours).collect())
            } else {
                their_seconds / our_seconds
            };
            if self.bench.json.is_none() {
                let rate = self.bytes.map(|bytes| format!("{:8.1} MB/s", bytes as f64 / 1e6 / their_seconds));
                let ratio = (index > 0).then(|| format!("  mal is {speedup:.2}× as fast"));
                let (case, milliseconds) = (&self.name, their_seconds * 1e3);
                let (rate, ratio) = (rate.unwrap_or_default(), ratio.unwrap_or_default());
                println!("{case:<20} {name:<20} {milliseconds:10.2} ms{rate}{ratio}");
            } else if let Some(mut out) = self.bench.json.as_ref().filter(|_| index > 0) {
                let row = json!({
                    "case": self.name, "peer": name, "speedup": speedup,
                    "seconds": our_seconds, "peer_seconds": their_seconds, "rounds": seconds.len(),
                });
                writeln!(out, "{row}").expect("standard output is writable");
            }
        }
    }
}

/// The CPU time that `work` takes, on all threads, and its result.
pub fn cpu_time<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let now = || Duration::from(clock_gettime(ClockId::CLOCK_PROCESS_CPUTIME_ID).expect("a CPU clock"));
    let start = now();
    let value = black_box(work());
    (now() - start, value)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
