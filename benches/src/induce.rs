//! Grammar induction through a window, on Brown with coarse tags: time against corpus size and against threads.

use std::path::Path;

use crate::harness::{Bench, Usage, compiler, measure, repository};

const CASE: &str = "induce-brown";
/// Each corpus takes every so-manyth sentence, so that all have the same mix of lengths.
const STRIDES: [usize; 3] = [16, 8, 4];

pub fn run(bench: &Bench) {
    if !bench.wants(CASE) {
        return;
    }
    let Some(folder) = bench.data(CASE, "brown") else { return };
    let text = std::fs::read_to_string(folder.join("brown.txt")).expect("Brown is readable");
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let corpus = scratch.path().join("corpus.txt");
    let mut last = None;
    for stride in STRIDES {
        let sentences: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).step_by(stride).collect();
        std::fs::write(&corpus, sentences.join("\n")).expect("the scratch folder is writable");
        let usage = induce(&corpus, &folder, 2);
        let (size, cpu, wall) = (sentences.len(), usage.cpu.as_secs_f64(), usage.wall.as_secs_f64());
        // The first and the last window are searched at a fixed cost, so linear time shows in the slope.
        let slope = last.as_ref().map_or(String::new(), |(before, earlier): &(usize, Usage)| {
            let each = 1000.0 * (cpu - earlier.cpu.as_secs_f64()) / (size - before) as f64;
            format!(", {each:.2} ms of CPU for each further sentence")
        });
        bench.figure(CASE, format!("{size} sentences on 2 threads: {wall:.1} s, {cpu:.1} s of CPU{slope}"));
        last = Some((size, usage));
    }
    let (size, two) = last.expect("there are sizes");
    let one = induce(&corpus, &folder, 1);
    assert!(one.stdout == two.stdout, "the number of threads changed the grammar");
    let (wall, gain) = (one.wall.as_secs_f64(), one.wall.div_duration_f64(two.wall));
    bench.figure(
        CASE,
        format!("{size} sentences on 1 thread: {wall:.1} s; the second thread gains {gain:.2}x"),
    );
}

fn induce(corpus: &Path, brown: &Path, threads: usize) -> Usage {
    let mut command = compiler();
    command.arg("induce").arg(corpus).arg("--tag-map").arg(brown.join("en-brown.map"));
    command.arg("--constraints").arg(repository("examples/induce/coarse.constraints"));
    measure(command.args(["--window", "1000", "--threads", &threads.to_string(), "--quiet", "-o", "-"]))
}
