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

/// Rules for `count` kinds of statement, each with keywords of its own that may also be names.
fn large_rules(count: usize) -> String {
    let kinds: Vec<_> = (0..count).map(|kind| format!("S{kind}")).collect();
    let soft: Vec<_> = (0..20).map(|word| format!("\"w{word}\"")).collect();
    let mut rules = format!(
        "precedence {{ left \"+\" \"-\"; left \"*\"; }}\npub Program = Statement+;\nStatement = {};\n\
         Expr = Expr \"+\" Expr | Expr \"-\" Expr | Expr \"*\" Expr | \"(\" Expr \")\" | Word;\nWord = Name | {};\n",
        kinds.join(" | "),
        soft.join(" | ")
    );
    for kind in 0..count {
        let (first, second) = (&soft[kind % 20], &soft[(kind + 7) % 20]);
        let body = match kind % 3 {
            0 => format!("Word ({first} Word)? (\"(\" Expr ** \",\" \")\")?"),
            1 => format!("{first}? {second} Expr (\",\" Word)*"),
            _ => format!("\"(\" Statement* \")\" {first}? {second}?"),
        };
        rules += &format!("S{kind} = \"k{kind}\" {body} \";\";\n");
    }
    rules
}

#[test]
#[ignore = "compiles a crate"]
fn a_parser_that_is_partly_tables_agrees_with_one_that_is_all_tables() {
    const KINDS: usize = 330;
    let user = Crate::new("large");
    let words = (0..KINDS).map(|kind| format!("k{kind}")).chain((0..20).map(|word| format!("w{word}")));
    let words = words.chain("+ - * ( ) , ;".split(' ').map(str::to_owned));
    let tokens: String = words.map(|word| format!("token {word:?} = ({word:?},);\n")).collect();
    let lexed = "skip \" \"; token Name = r\"[a-z][a-z0-9]*\";".to_owned();
    let fed = format!("derive(Debug); input (&'input str,);\n{tokens}token Name = _;");
    for (name, head) in [("lexed", lexed), ("fed", fed)] {
        let grammar = user.path(&format!("{name}.mal"));
        fs::write(&grammar, head + &large_rules(KINDS)).unwrap();
        for backend in ["auto", "tables"] {
            let source = user.path(&format!("src/{name}_{backend}.rs"));
            mal(&["build", &grammar, "--backend", backend, "-o", &source]);
            assert_eq!(fs::read_to_string(source).unwrap().contains("run_cold"), backend == "auto");
        }
    }
    let sentences = mal(&["sample", &user.path("fed.mal"), "--seed", "1", "-n", "400"]);
    fs::write(user.path("sentences.txt"), sentences.replace("Name", "x")).unwrap();

    let program = r#"#![deny(warnings)]
        mod fed_auto; mod fed_tables; mod lexed_auto; mod lexed_tables;
        fn agree(words: &[&str]) -> bool {
            let (text, tokens) = (words.join(" "), || (0..).zip(words).map(|(at, &word)| (at, (word,), at + 1)));
            let result = fed_auto::parse(tokens());
            assert_eq!(format!("{result:?}"), format!("{:?}", fed_tables::parse(tokens())));
            assert_eq!(format!("{:?}", lexed_auto::parse(&text)), format!("{:?}", lexed_tables::parse(&text)));
            result.is_ok()
        }
        fn main() {
            let sentences = include_str!("../sentences.txt");
            let (mut accepted, mut rejected) = (0, 0);
            for (index, line) in sentences.lines().chain([sentences; 20]).enumerate() {
                let mut words: Vec<_> = line.split_whitespace().collect();
                accepted += usize::from(agree(&words));
                words.remove(index * 7919 % words.len());
                rejected += usize::from(!agree(&words));
            }
            assert!(accepted == 420 && rejected > 300, "{accepted} {rejected}");
        }"#;
    fs::write(user.path("src/main.rs"), program).unwrap();
    user.cargo("run", &["--config", "profile.release.package.large.opt-level=0"]);
}
