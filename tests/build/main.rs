//! Generates every parser under test, and the list of those that all engines must agree on.

mod random;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use mal_compile::{Backend, Build, Error};

const RANDOM_GRAMMARS: u64 = 24;

fn main() -> Result<(), Error> {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let grammars = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap()).join("grammars");

    let script = || Build::new(grammars.join("script.mal"));
    script().name("script_direct").backend(Backend::Direct).compile()?;
    everything(script()).name("script_tables").compile()?;
    everything(Build::new(grammars.join("data.mal"))).name("shallow").max_depth(8).compile()?;
    everything(Build::new(grammars.join("external.mal"))).compile()?;

    for (suffix, backend) in [("direct", Backend::Direct), ("tables", Backend::Tables)] {
        for name in ["fed", "spans", "shadows"] {
            let grammar = grammars.join(name).with_extension("mal");
            Build::new(grammar).name(&format!("{name}_{suffix}")).backend(backend).compile()?;
        }
    }
    Build::new(grammars.join("scanned.mal")).compile()?;
    Build::new(grammars.join("fed_typedefs.mal")).backend(Backend::Direct).compile()?;
    let typedefs = Build::new(grammars.join("typedefs.mal"));
    typedefs.backend(Backend::Direct).push(true).recovery(true).compile()?;
    Build::new(grammars.join("words.cfg")).ignore_case(true).compile()?;

    let mut subjects = String::new();
    for name in [
        "asking.mal",
        "data.mal",
        "indented.mal",
        "operators.mal",
        "program.mal",
        "rereading.mal",
        "races.mal",
        "rules.mal",
        "tokens.mal",
        "shell.cfg",
        "four.cfg",
        "odd.cfg",
    ] {
        subjects += &subject(&grammars.join(name), None)?;
    }
    for name in ["garden.cfg", "attach.pcfg"] {
        subjects += &subject(&grammars.join(name), Some(&grammars.join(name).with_extension("txt")))?;
    }
    for seed in 0..RANDOM_GRAMMARS {
        let (rules, sentences) = random::grammar(seed);
        let (grammar, corpus) =
            (out.join(format!("random{seed}.cfg")), out.join(format!("random{seed}.txt")));
        write(&grammar, &rules);
        write(&corpus, &sentences);
        subjects += &subject(&grammar, Some(&corpus))?;
    }
    write(&out.join("subjects.rs"), &format!("subjects! {{\n{subjects}}}\n"));
    Ok(())
}

fn everything(build: Build) -> Build {
    build.backend(Backend::Tables).fallback(true).push(true).recovery(true)
}

/// Generates a grammar with each backend that can take it, and returns its line for `subjects!`.
fn subject(grammar: &Path, corpus: Option<&Path>) -> Result<String, Error> {
    let name = grammar.file_stem().unwrap().to_str().unwrap();
    let build = || corpus.into_iter().fold(Build::new(grammar), Build::corpus);
    let mut arguments = vec![grammar];
    arguments.extend(corpus.into_iter().flat_map(|corpus| [Path::new("--corpus"), corpus]));

    everything(build()).name(&format!("{name}_tables")).compile()?;
    let mut line = format!("{name:?}, {arguments:?}, {name}_tables");
    match build().backend(Backend::Direct).name(&format!("{name}_direct")).compile() {
        Ok(()) => _ = write!(line, ", {name}_direct"),
        Err(error) if error.to_string().contains("direct code") => {}
        Err(error) => return Err(error),
    }
    Ok(line + ";\n")
}

/// Cargo watches the grammars, so a file that is written anew would make this script run on every build.
fn write(path: &Path, text: &str) {
    if fs::read_to_string(path).is_ok_and(|old| old == text) {
        return;
    }
    fs::write(path, text).unwrap();
    fs::File::options().write(true).open(path).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
}
