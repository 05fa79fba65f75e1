//! The generated ATIS parser beside the chart parser. The build script generates it if `MAL_DATA` is set.

use crate::harness::Bench;

/// Every sentence that the parser accepts, once a turn.
const CASE: &str = "atis";
/// Only the held-out ones, on which some probes fail, as many times over as makes a turn as long.
const UNSEEN: &str = "atis-unseen";
/// Those just once. That turn is so short that it mostly times fetching the tables, which the peers' turns evict.
const COLD: &str = "atis-cold";
/// Every held-out sentence, by the parser that keeps every rule, with the fallback for those that it rejects.
const DEV: &str = "atis-dev";
/// The same by the parser of the cases above, which drops unused rules.
const PRUNED: &str = "atis-dev-pruned";
/// That with no fallback.
const ALONE: &str = "atis-dev-alone";

#[cfg(atis_generated)]
mal_runtime::include_parser!(atis);
#[cfg(atis_generated)]
mal_runtime::include_parser!(atis_whole);

fn is_wanted(bench: &Bench) -> bool {
    [CASE, UNSEEN, COLD, DEV, PRUNED, ALONE].into_iter().any(|case| bench.wants(case))
}

#[cfg(not(atis_generated))]
pub fn run(bench: &Bench) {
    if is_wanted(bench) {
        bench.skip(CASE, "it needs `grammars/atis.cfg` under MAL_DATA");
    }
}

/// Ours lexes and builds a tree. So does `mal-chart`, in its fastest strategy; `mal-chart-forest` stops short
/// of the tree.
#[cfg(atis_generated)]
pub fn run(bench: &Bench) {
    use std::hint::black_box;

    use mal_compile::chart::Parser;
    use mal_compile::grammar::Grammar;

    use crate::harness::cpu_time;

    let data = |path| is_wanted(bench).then(|| bench.data(CASE, path)).flatten();
    let Some(grammar) = data("grammars/atis.cfg") else { return };
    let text = |path| data(path).map(|path| std::fs::read_to_string(path).unwrap());
    let (Some(train), Some(dev)) = (text("atis/train.txt"), text("atis/dev.txt")) else { return };
    let grammar = Grammar::load(grammar).unwrap();
    let chart = Parser::new(&grammar);
    let (unseen, rejected): (Vec<_>, Vec<_>) = dev.lines().partition(|line| atis::parse(line).is_ok());
    let all: Vec<_> = train.lines().chain(unseen.iter().copied()).collect();

    let count =
        |lines: &[&str], accepts: &dyn Fn(&str) -> bool| lines.iter().filter(|line| accepts(line)).count();
    let ours = |line: &str| black_box(atis::parse(line)).is_ok();
    let forest = |line: &str| black_box(chart.parse(line.split_whitespace())).is_ok();
    let tree = |line: &str| black_box(chart.parse(line.split_whitespace()).map(|all| all.best())).is_ok();
    for (case, lines) in [(CASE, &all), (UNSEEN, &unseen.repeat(all.len() / unseen.len())), (COLD, &unseen)] {
        bench
            .case(case, || count(lines, &ours))
            .peer("mal-chart", || count(lines, &tree))
            .peer("mal-chart-forest", || count(lines, &forest))
            .run();
    }

    let held_out: Vec<_> = dev.lines().collect();
    let whole = |line: &str| black_box(atis_whole::parse_with_fallback(line)).is_ok();
    let pruned = |line: &str| black_box(atis::parse_with_fallback(line)).is_ok();
    for (case, accepts) in [(DEV, &whole as &dyn Fn(&str) -> bool), (PRUNED, &pruned)] {
        bench.case(case, || count(&held_out, accepts)).peer("mal-chart", || count(&held_out, &tree)).run();
    }
    // Without the fallback, ours takes fewer sentences than the chart, and explains the others.
    let taken = |_| unseen.len();
    bench
        .case(ALONE, || count(&held_out, &ours))
        .converted_peer("mal-chart", || count(&held_out, &tree), taken)
        .run();

    let micros = |lines: &[&str], accepts: &dyn Fn(&str) -> bool| {
        let least = (0..5).map(|_| cpu_time(|| count(lines, accepts)).0).min().unwrap();
        least.as_secs_f64() * 1e6 / lines.len() as f64
    };
    let fallback = micros(&rejected, &pruned);
    let (parse, error) = (micros(&all, &ours), micros(&rejected, &ours));
    let accepted = format!("{} sentences that it accepts, {} of them unseen", all.len(), unseen.len());
    bench.figure(CASE, format!("{parse:.1} µs for each of {accepted}"));
    bench.figure(
        CASE,
        format!("{error:.0} µs to explain each other one, or {fallback:.0} µs with the fallback"),
    );
    let source = include_str!(concat!(env!("OUT_DIR"), "/atis.rs"));
    bench.figure(CASE, format!("{} bytes of source, with the fallback", source.len()));
}
