//! A parser's own memory follows the depth of nesting, and not the length of the input.
//!
//! This is a program of its own, since counting allocations would slow the benchmarks.
#![cfg(feature = "generated")]

#[path = "../src/generated/input.rs"]
#[allow(dead_code)]
mod input;

mal_runtime::include_parser!(json_count);

#[test]
fn memory_is_flat_from_8_to_80_megabytes() {
    let usage = |text: String| {
        let usage = allocation_counter::measure(|| _ = json_count::parse(&text).unwrap());
        println!(
            "{} bytes of input: {} allocations, {} bytes at most",
            text.len(),
            usage.count_total,
            usage.bytes_max
        );
        (usage.count_total, usage.bytes_max)
    };
    let [small, large] = [8_000_000, 80_000_000].map(|size| usage(input::json(size, input::Layout::Spaced)));
    assert_eq!(small, large);
    let deep = usage(format!("{}{}", "[".repeat(1_000_000), "]".repeat(1_000_000)));
    assert!((1_000_000..4_000_000).contains(&deep.1));
}
