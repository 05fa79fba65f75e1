//! The generated ATIS parser beside the chart parser. The build script generates it if `MAL_DATA` is set.

use crate::harness::Bench;

const CASE: &str = "atis";

#[cfg(atis_generated)]
mal_runtime::include_parser!(atis);

#[cfg(not(atis_generated))]
pub fn run(bench: &Bench) {
    if bench.wants(CASE) {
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

    let data = |path| bench.wants(CASE).then(|| bench.data(CASE, path)).flatten();
    let (Some(grammar), Some(dev)) = (data("grammars/atis.cfg"), data("atis/dev.txt")) else { return };
    let (grammar, dev) = (Grammar::load(grammar).unwrap(), std::fs::read_to_string(dev).unwrap());
    let chart = Parser::new(&grammar);
    let (accepted, rejected): (Vec<_>, Vec<_>) = dev.lines().partition(|line| atis::parse(line).is_ok());

    let count =
        |lines: &[&str], accepts: &dyn Fn(&str) -> bool| lines.iter().filter(|line| accepts(line)).count();
    let ours = |line: &str| black_box(atis::parse(line)).is_ok();
    let forest = |line: &str| black_box(chart.parse(line.split_whitespace())).is_ok();
    let tree = |line: &str| black_box(chart.parse(line.split_whitespace()).map(|all| all.best())).is_ok();
    bench
        .case(CASE, || count(&accepted, &ours))
        .peer("mal-chart", || count(&accepted, &tree))
        .peer("mal-chart-forest", || count(&accepted, &forest))
        .run();

    let micros = |lines: &[&str], accepts: &dyn Fn(&str) -> bool| {
        let least = (0..5).map(|_| cpu_time(|| count(lines, accepts)).0).min().unwrap();
        least.as_secs_f64() * 1e6 / lines.len() as f64
    };
    let fallback = micros(&rejected, &|line| black_box(atis::parse_with_fallback(line)).is_ok());
    let (parse, error) = (micros(&accepted, &ours), micros(&rejected, &ours));
    bench.figure(CASE, format!("{parse:.1} µs for each of {} sentences that it accepts", accepted.len()));
    bench.figure(
        CASE,
        format!("{error:.0} µs to explain each other one, or {fallback:.0} µs with the fallback"),
    );
    let source = include_str!(concat!(env!("OUT_DIR"), "/atis.rs"));
    bench.figure(CASE, format!("{} bytes of source, with the fallback", source.len()));
}
