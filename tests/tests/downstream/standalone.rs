//! Files written by `build`, compiled by Cargo in a crate whose only dependency is the runtime.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{json_lines, mal};

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A new crate. All share a target folder, so the runtime is compiled once.
struct Crate(PathBuf);

impl Crate {
    fn new(name: &str) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("standalone").join(name);
        _ = fs::remove_dir_all(&root);
        fs::create_dir_all(root.join("src")).unwrap();
        let runtime = repository().join("mal-runtime");
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n\
             [dependencies]\nmal-runtime = {{ path = {runtime:?} }}\n"
        );
        fs::write(root.join("Cargo.toml"), manifest).unwrap();
        fs::copy(repository().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
        Self(root)
    }

    fn path(&self, name: &str) -> String {
        self.0.join(name).display().to_string()
    }

    fn cargo(&self, command: &str, arguments: &[&str]) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args([command, "--offline", "--quiet", "--release"]).args(arguments).current_dir(&self.0);
        let output = cargo.env("CARGO_TARGET_DIR", self.0.with_file_name("target")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
#[ignore = "compiles a crate"]
fn a_built_file_needs_only_the_runtime_and_not_std() {
    let user = Crate::new("committed");
    let grammar = repository().join("tests/grammars/script.mal").display().to_string();
    mal(&["build", &grammar, "--fallback", "--push", "--recovery", "-o", &user.path("src/script.rs")]);

    // A second panic handler is an error, so this compiles only if nothing that it uses brings in `std`.
    let library = "#![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings)]\nextern crate alloc;\npub mod script;\n\
        #[panic_handler]\nfn panic(_: &core::panic::PanicInfo) -> ! { loop {} }\n";
    fs::write(user.path("src/lib.rs"), library).unwrap();
    user.cargo("check", &[]);

    fs::remove_file(user.path("src/lib.rs")).unwrap();
    let program = r#"extern crate alloc; mod script;
        fn main() -> Result<(), Box<dyn std::error::Error>> {
            print!("{:?}", script::parse(&mut Vec::new(), "x = 40 + 2;")?);
            Ok(())
        }"#;
    fs::write(user.path("src/main.rs"), program).unwrap();
    assert_eq!(user.cargo("run", &[]), r#"["x=42"]"#);
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_generated_atis_parser_gives_the_trees_of_run() {
    let root = repository().join(std::env::var("MAL_DATA").expect("MAL_DATA names the folder of real data"));
    let [grammar, train, dev] = ["grammars/atis.cfg", "atis/train.txt", "atis/dev.txt"]
        .map(|name| root.join(name).display().to_string());
    let user = Crate::new("atis");
    let (learned, source) = (user.path("atis.learned"), user.path("src/atis.rs"));
    mal(&["learn", &grammar, "--corpus", &train, "-o", &learned]);
    mal(&["build", &grammar, "--learned", &learned, "--fallback", "-o", &source]);
    let size = fs::metadata(&source).unwrap().len();
    assert!(size < 2_000_000, "{size} bytes");

    let program = r#"mod atis;
        fn main() -> Result<(), Box<dyn std::error::Error>> {
            for path in std::env::args().skip(1) {
                for line in std::fs::read_to_string(path)?.lines() {
                    let parsed = atis::parse_with_fallback(line)?;
                    assert_eq!(atis::parse(line).ok().as_ref(), (!parsed.fallback).then_some(&parsed.value));
                    println!("{} {}", parsed.fallback, parsed.value);
                }
            }
            Ok(())
        }"#;
    fs::write(user.path("src/main.rs"), program).unwrap();
    let generated = user.cargo("run", &["--", &train, &dev]);
    let runs =
        json_lines(&mal(&["run", &grammar, "--learned", &learned, "--fallback", "--json", &train, &dev]));
    assert!(runs.len() > 3000 && runs.len() == generated.lines().count());
    for (run, line) in runs.iter().zip(generated.lines()) {
        assert_eq!(line, format!("{} {}", run["fallback"], run["tree"].as_str().unwrap()));
    }
}
