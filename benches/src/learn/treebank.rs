//! A parser learned from the Penn Treebank sample: the time to learn and compile it, and its speed.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::harness::{Bench, compiler, measure, repository};

const CASE: &str = "penn";

/// Parses each line of a file, and prints how many seconds that took.
const MAIN: &str = r#"
mod penn;
fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let start = std::time::Instant::now();
    text.lines().for_each(|line| drop(std::hint::black_box(penn::parse(line))));
    print!("{}", start.elapsed().as_secs_f64());
}
"#;

/// Ours goes from `word/TAG` text to trees. The peer is `score`, whose chart finds only the likeliest tree.
pub fn run(bench: &Bench) {
    let data = |path| bench.wants(CASE).then(|| bench.data(CASE, path)).flatten();
    let Some((train, dev)) = data("penn/train.mrg").zip(data("penn/dev.mrg")) else { return };
    let folder = tempfile::tempdir().expect("a scratch folder");
    let (folder, grammar) = (folder.path(), folder.path().join("penn.pcfg"));
    measure(compiler().arg("extract").arg(&train).arg("-o").arg(&grammar));
    let learning = measure(compiler().arg("learn").arg(&grammar).arg("--corpus").arg(&train));
    bench.figure(CASE, format!("{:.1?} of CPU time to learn", learning.cpu));
    bench.figure(CASE, format!("{:.1?} of CPU time to compile, with the runtime", compile(folder, &grammar)));

    let (input, text) =
        (folder.join("dev.txt"), tagged(&fs::read_to_string(&dev).expect("the trees are read")));
    fs::write(&input, &text).expect("the input is written");
    let ours = || {
        let seconds = measure(Command::new(folder.join("target/release/penn")).arg(&input)).stdout;
        (Duration::from_secs_f64(seconds.parse().expect("a number of seconds")), ())
    };
    let chart =
        || (measure(compiler().arg("score").arg(&grammar).arg(&dev).args(["--threads", "1"])).cpu, ());
    bench.self_timed_case(CASE, ours).self_timed_peer("mal-chart-best", 3, chart).run();
    let least = (0..5).map(|_| ours().0).min().expect("there is a round");
    let words = text.split_whitespace().count() as f64;
    bench.figure(CASE, format!("{:.0} words a second", words / least.as_secs_f64()));
}

/// Makes `folder` a crate with the generated parser, and builds it.
fn compile(folder: &Path, grammar: &Path) -> Duration {
    let manifest = format!(
        "workspace = {{}}\npackage = {{ name = 'penn', edition = '2024' }}\ndependencies.mal-runtime.path = {:?}\n",
        repository("mal-runtime")
    );
    fs::create_dir(folder.join("src")).expect("the folder is made");
    fs::write(folder.join("Cargo.toml"), manifest).expect("the manifest is written");
    fs::write(folder.join("src/main.rs"), MAIN).expect("the program is written");
    fs::copy(repository("Cargo.lock"), folder.join("Cargo.lock")).expect("the versions are copied");
    measure(compiler().arg("build").arg(grammar).arg("-o").arg(folder.join("src/penn.rs")));
    let build = ["build", "--release", "--offline", "--target-dir", "target"];
    measure(Command::new(env!("CARGO")).args(build).current_dir(folder)).cpu
}

/// Each tree as a line of `word/TAG`, without traces.
fn tagged(trees: &str) -> String {
    let line = |tree: &str| {
        let leaves = tree.split('(').filter_map(|part| part.split_once(')')?.0.split_once(' '));
        let words = leaves.filter(|&(tag, _)| tag != "-NONE-").map(|(tag, word)| format!("{word}/{tag}"));
        words.collect::<Vec<_>>().join(" ")
    };
    trees.split("\n(").map(line).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
