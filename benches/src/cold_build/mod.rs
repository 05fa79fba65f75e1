//! A cold build of the JSON example, in debug and under `--release`, beside the same crate on lalrpop and logos.
//!
//! It takes minutes, so it runs only when named.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::harness::{Bench, Usage, measure, repository};

const CASES: [(&str, &str); 2] = [("cold-build-debug", "dev"), ("cold-build-release", "release")];

const MAIN: &str = r#"fn main() {
    println!("{:?}", timed::json::parse(r"[1.5, null, [true], {}]").unwrap());
}"#;

pub fn run(bench: &Bench) {
    for (case, profile) in CASES {
        if bench.is_named(case) {
            compare(bench, case, profile);
        }
    }
}

fn compare(bench: &Bench, case: &str, profile: &str) {
    let (ours, usual, lean) = (on_mal(), on_lalrpop(true), on_lalrpop(false));
    let cold = |package: &TempDir| {
        cargo(package, &["clean"]);
        let [build, run] = ["build", "run"].map(|command| cargo(package, &[command, "--profile", profile]));
        (build.cpu, run.stdout)
    };
    bench
        .self_timed_case(case, || cold(&ours))
        .self_timed_peer("lalrpop", usize::MAX, || cold(&usual))
        .self_timed_peer("lalrpop-no-defaults", usize::MAX, || cold(&lean))
        .rounds(3)
        .run();
}

fn on_mal() -> TempDir {
    let (runtime, compiler) = (repository("mal-runtime"), repository("compiler"));
    let dependencies = format!(
        "[dependencies]\nmal-runtime = {{ path = {runtime:?}, features = [\"std\"] }}\n\
         [build-dependencies]\nmal-compile = {{ path = {compiler:?}, default-features = false }}"
    );
    let files = ["build.rs", "src/lib.rs", "src/json.mal"].map(|name| (name, example(name)));
    package(&dependencies, &files)
}

fn on_lalrpop(default_features: bool) -> TempDir {
    let lalrpop = format!(r#"{{ version = "0.23", default-features = {default_features} }}"#);
    let dependencies = format!(
        "[dependencies]\nlalrpop-util = {lalrpop}\nlogos = \"0.16\"\n[build-dependencies]\nlalrpop = {lalrpop}"
    );
    let library = example("src/lib.rs");
    let (before, rest) =
        library.split_once("mal_runtime::include_parser!").expect("the example includes a parser");
    let after = rest.split_once(");").expect("the macro's end").1;
    let files = [
        ("build.rs", "fn main() { lalrpop::process_src().unwrap() }".to_owned()),
        ("src/lib.rs", format!("{}pub mod json;{after}", before.replace("#![forbid(unsafe_code)]", ""))),
        ("src/json.rs", include_str!("peer.rs").to_owned()),
        ("src/json.lalrpop", include_str!("json.lalrpop").to_owned()),
    ];
    package(&dependencies, &files)
}

fn example(name: &str) -> String {
    fs::read_to_string(repository("examples/json").join(name)).expect("the JSON example")
}

/// A package outside the checkout, its dependencies downloaded.
fn package(dependencies: &str, files: &[(&str, String)]) -> TempDir {
    let folder = TempDir::new().expect("a temporary folder");
    let write = |name, text: &str| fs::write(folder.path().join(name), text).expect("a writable folder");
    fs::create_dir(folder.path().join("src")).expect("a writable folder");
    write("Cargo.toml", &format!("[package]\nname = \"timed\"\nedition = \"2024\"\n{dependencies}"));
    write("src/main.rs", MAIN);
    files.iter().for_each(|(name, text)| write(name, text));
    cargo(&folder, &["fetch"]);
    folder
}

fn cargo(package: &TempDir, arguments: &[&str]) -> Usage {
    let mut cargo = Command::new(env!("CARGO"));
    // A path dependency is built incrementally, which one from a registry is not.
    cargo.env("CARGO_INCREMENTAL", "0").env("CARGO_TARGET_DIR", package.path().join("target"));
    measure(cargo.current_dir(package.path()).args(arguments))
}
