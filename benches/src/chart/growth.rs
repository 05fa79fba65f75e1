//! How time and memory grow with the length of the input.

use std::process::Command;
use std::time::Duration;

use mal_compile::chart::{Parser, Strategy};
use mal_compile::grammar::Grammar;

use super::peers;
use crate::harness::{Bench, cpu_time};

/// Set for a child process that parses one input, so that its peak memory is its own, and so that small inputs
/// pay for fresh memory as large ones do.
const CHILD: &str = "MAL_BENCH_INPUT";

/// Each is measured this many times, and the least time counts.
const RUNS: usize = 3;

/// In the second, one token of lookahead cannot tell where the list ends.
const LISTS: [(&str, &str, Strategy); 3] = [
    ("left-corner", "S -> 'a' S | 'a'", Strategy::LeftCorner),
    ("left-corner, end unforeseen", "S -> L 'a' 'a'\nL -> 'a' L | 'a'", Strategy::LeftCorner),
    ("earley", "S -> 'a' S | 'a'", Strategy::Earley),
];

pub fn right_recursion(bench: &Bench) {
    let case = "chart-right-recursion";
    if !bench.wants(case) {
        return;
    }
    if let Ok(request) = std::env::var(CHILD) {
        let (list, length) = request.split_once(' ').expect("a list and a length");
        let (_, rules, strategy) = LISTS[list.parse::<usize>().unwrap()];
        let before = peak_kilobytes();
        let time = parse(rules, strategy, length.parse().unwrap());
        return println!("{} {}", time.as_secs_f64(), peak_kilobytes() - before);
    }
    for (list, (name, ..)) in LISTS.iter().enumerate() {
        let [(short_time, short_memory), (time, memory)] = [100_000, 1_000_000].map(|length| {
            let (time, kilobytes) = in_child(case, format!("{list} {length}"));
            (time, kilobytes[0] as f64 / 1024.0)
        });
        bench.figure(case, format_args!(
            "{name}: 100,000 tokens take {short_time:.1?} and {short_memory:.0} MB, 1,000,000 take {time:.1?} ({:.1}×) and {memory:.0} MB ({:.1}×)",
            time.div_duration_f64(short_time),
            memory / short_memory,
        ));
    }
}

pub fn full_ambiguity(bench: &Bench) {
    let case = "chart-cubic";
    if !bench.wants(case) {
        return;
    }
    if let Ok(length) = std::env::var(CHILD) {
        return println!(
            "{}",
            parse("S -> S S | 'a'", Strategy::default(), length.parse().unwrap()).as_secs_f64()
        );
    }
    let mut last = None;
    for length in [50, 100, 200, 400] {
        let time = in_child(case, length.to_string()).0;
        let growth = last
            .replace(time)
            .map(|last| format!(", growing as n^{:.2}", time.div_duration_f64(last).log2()));
        bench.figure(case, format_args!("{length} tokens take {time:.1?}{}", growth.unwrap_or_default()));
    }
}

fn in_child(case: &str, request: String) -> (Duration, Vec<u64>) {
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.arg(case).env(CHILD, request);
    (0..RUNS).map(|_| peers::run(&mut child)).min().unwrap()
}

fn parse(rules: &str, strategy: Strategy, length: usize) -> Duration {
    let grammar = Grammar::from_cfg(rules).unwrap();
    let parser = Parser::with_strategy(&grammar, strategy);
    cpu_time(|| parser.parse(std::iter::repeat_n("a", length)).unwrap()).0
}

/// `getrusage` would include the peak of the process that started this one.
fn peak_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("memory is measured on Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("a peak");
    line.trim_end_matches("kB").trim().parse().unwrap()
}
