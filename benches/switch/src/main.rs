//! How many times as fast each crate parses its sample on mal, in CPU time.

use std::hint::black_box;

use mal_switch::{CASES, Case, Side};
use nix::time::{ClockId, clock_gettime};

const ROUNDS: usize = 15;
const BYTES_PER_ROUND: usize = 500_000;

fn main() {
    println!("| crate | mal, MB/s | lalrpop, MB/s | speedup |\n|---|---|---|---|");
    for Case { name, sample, on_lalrpop, on_mal } in CASES {
        assert!((on_lalrpop.show)(sample) == (on_mal.show)(sample), "{name}: the trees differ");
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for round in 0..ROUNDS {
            let mut sides = [(&on_mal, &mut ours), (&on_lalrpop, &mut theirs)];
            sides.rotate_left(round % 2);
            for (side, rates) in sides {
                rates.push(rate(side, sample));
            }
        }
        let speedup = median(ours.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).collect());
        println!("| `{name}` | {:.1} | {:.1} | {speedup:.2} |", median(ours), median(theirs));
    }
}

/// In megabytes a second.
fn rate(side: &Side, sample: &str) -> f64 {
    let now = || {
        std::time::Duration::from(clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).expect("there is a clock"))
    };
    let (repeats, start) = (BYTES_PER_ROUND / sample.len(), now());
    for _ in 0..repeats {
        assert!((side.parse)(black_box(sample)));
    }
    (repeats * sample.len()) as f64 / (now() - start).as_secs_f64() / 1e6
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
