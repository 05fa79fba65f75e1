//! Grammar induction through a window, on Brown with coarse tags: time against corpus size and against threads.

use std::path::Path;

use crate::harness::{Bench, Usage, compiler, measure, repository};

const CASE: &str = "induce-brown";
/// Each corpus takes every so-manyth sentence, so that all have the same mix of lengths.
const STRIDES: [usize; 4] = [8, 4, 2, 1];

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
        let (size, wall) = (sentences.len(), usage.wall.as_secs_f64());
        // The first and the last window are searched at a fixed cost, so linear time shows in the slope.
        let slope = last.map_or(String::new(), |(fewer, sooner): (usize, f64)| {
            format!(", {:.2} ms for each further sentence", 1000.0 * (wall - sooner) / (size - fewer) as f64)
        });
        bench.figure(CASE, format!("{size} sentences on 2 threads: {wall:.1} s{slope}"));
        last = Some((size, wall));
    }
    // Wall time, on all of Brown. The harness checks that both give the same grammar.
    let timed = |threads| {
        let usage = induce(&corpus, &folder, threads);
        (usage.wall, usage.stdout)
    };
    bench
        .self_timed_case(CASE, || timed(2))
        .self_timed_peer("one-thread", usize::MAX, || timed(1))
        .rounds(5)
        .run();
}

fn induce(corpus: &Path, brown: &Path, threads: usize) -> Usage {
    let mut command = compiler();
    command.arg("induce").arg(corpus).arg("--tag-map").arg(brown.join("en-brown.map"));
    command.arg("--constraints").arg(repository("examples/induce/coarse.constraints"));
    measure(command.args(["--window", "1000", "--threads", &threads.to_string(), "--quiet", "-o", "-"]))
}
