//! The learner's time and memory.

mod treebank;

use std::path::Path;

use crate::harness::{Bench, Usage, compiler, measure};

const ROUNDS: usize = 3;

/// As many as ATIS's training set has.
const SENTENCES: usize = 2781;

pub fn run(bench: &Bench) {
    treebank::run(bench);
    let wanted = |case| bench.wants(case).then(|| bench.data(case, "grammars/atis.cfg")).flatten();
    if let Some(grammar) = wanted("learn-atis")
        && let Some(corpus) = bench.data("learn-atis", "atis/train.txt")
    {
        bench.figure("learn-atis", describe(&learn(&grammar, &corpus)));
    }
    if let Some(grammar) = wanted("learn-scaling") {
        let [small, large] = [SENTENCES, 10 * SENTENCES].map(|sentences| {
            let corpus = std::env::temp_dir().join(format!("mal-bench-{}.txt", std::process::id()));
            let sample = measure(compiler().arg("sample").arg(&grammar).args([
                "--seed",
                "1",
                "-n",
                &sentences.to_string(),
            ]));
            std::fs::write(&corpus, sample.stdout).expect("the sample is written");
            let usage = learn(&grammar, &corpus);
            std::fs::remove_file(corpus).expect("the sample is removed");
            bench.figure("learn-scaling", format!("{sentences} sampled sentences: {}", describe(&usage)));
            usage.cpu.as_secs_f64()
        });
        bench.figure(
            "learn-scaling",
            format!("ten times the corpus takes {:.1} times the CPU time", large / small),
        );
    }
}

/// The quickest of a few runs.
fn learn(grammar: &Path, corpus: &Path) -> Usage {
    let output = std::env::temp_dir().join(format!("mal-bench-{}.learned", std::process::id()));
    let run =
        |_| measure(compiler().arg("learn").arg(grammar).arg("--corpus").arg(corpus).arg("-o").arg(&output));
    let usage = (0..ROUNDS).map(run).min_by_key(|usage| usage.wall).expect("there is a round");
    std::fs::remove_file(output).expect("the result is removed");
    usage
}

fn describe(usage: &Usage) -> String {
    format!("{:.2?} ({:.2?} of CPU time)", usage.wall, usage.cpu)
}
