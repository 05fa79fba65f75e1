use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use super::{Build, script};
use crate::{Error, Limit, Prune};

const SUM: &str =
    r#"skip " "; token Num = r"[0-9]+"; pub Expr: usize = { l:Expr "+" r:Expr => l + r, Num => 1 };"#;

/// A package, with `out` as its `OUT_DIR`.
struct Package(TempDir);

impl Package {
    fn new() -> Self {
        let package = Self(TempDir::new().unwrap());
        fs::create_dir(package.path("out")).unwrap();
        package
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    /// What cargo is told.
    fn run(&self, build: &Build) -> Result<Vec<String>, Error> {
        let mut told = Vec::new();
        script::run(build, Some(&self.path("out")), &mut |line| told.push(line.to_owned()))?;
        Ok(told)
    }

    /// The cache's files of one kind. Learning writes its file anew, and so does generating.
    fn cached(&self, extension: &str) -> Vec<(PathBuf, std::time::SystemTime)> {
        let paths = fs::read_dir(self.path("out/mal-cache")).unwrap().map(|entry| entry.unwrap().path());
        let paths = paths.filter(|path| path.extension().unwrap() == extension);
        paths.map(|path| (path.clone(), path.metadata().unwrap().modified().unwrap())).collect()
    }

    fn output(&self, name: &str) -> String {
        fs::read_to_string(self.path("out").join(name)).unwrap()
    }
}

#[test]
fn cargo_watches_just_the_files_that_exist() {
    let package = Package::new();
    let (grammar, corpus) = (package.write("my-words.cfg", "S -> 'a'"), package.write("corpus.txt", "a"));
    let watch = |path: &PathBuf| format!("cargo::rerun-if-changed={}", path.display());
    assert_eq!(package.run(&Build::new(&grammar)).unwrap(), [watch(&grammar)]);
    assert_eq!(
        package.run(&Build::new(&grammar).corpus(&corpus)).unwrap(),
        [watch(&grammar), watch(&corpus)]
    );

    let from_corpus = package.output("my_words.rs");
    let learned =
        package.write("my-words.learned", &fs::read_to_string(&package.cached("learned")[0].0).unwrap());
    assert_eq!(package.run(&Build::new(&grammar)).unwrap(), [watch(&grammar), watch(&learned)]);
    assert_eq!(package.output("my_words.rs"), from_corpus);
}

#[test]
fn only_a_change_to_rules_or_corpus_relearns_and_warnings_are_repeated() {
    let package = Package::new();
    let build = Build::new(package.write("sum.mal", SUM)).corpus(package.write("corpus.txt", "1 + 2 + 3"));
    let told = package.run(&build).unwrap();
    assert!(
        told.iter().any(|line| line.starts_with("cargo::warning=") && line.contains("sum.mal:1")),
        "{told:?}"
    );
    let (learned, stamp, code) =
        (package.cached("learned"), package.cached("stamp"), package.output("sum.rs"));

    assert_eq!(package.run(&build).unwrap(), told);
    assert_eq!(package.cached("stamp"), stamp);

    package.write("sum.mal", &SUM.replace("l + r", "l * r"));
    assert_eq!(package.run(&build).unwrap().len(), told.len());
    assert_eq!(package.cached("learned"), learned);
    assert_eq!(package.output("sum.rs"), code.replace("l + r", "l * r"));

    package.write("corpus.txt", "1 + ⟦2 + 3⟧");
    assert_eq!(package.run(&build).unwrap().len(), 2);
    assert_eq!(package.cached("learned").len(), 2);
}

#[test]
fn a_damaged_cache_or_output_is_made_again() {
    let package = Package::new();
    let build = Build::new(package.write("sum.mal", SUM)).corpus(package.write("corpus.txt", "1 + 2 + 3"));
    package.run(&build).unwrap();
    let code = package.output("sum.rs");
    fs::write(&package.cached("learned")[0].0, "mal").unwrap();
    package.write("out/sum.rs", "damaged");
    package.run(&build).unwrap();
    assert_eq!(package.output("sum.rs"), code);
}

#[test]
fn a_failure_names_its_cause_and_leaves_the_earlier_parser() {
    let package = Package::new();
    let (grammar, corpus) = (package.write("sum.mal", SUM), package.write("corpus.txt", "1 + 2 + 3"));
    let build = Build::new(&grammar).corpus(&corpus);
    package.run(&build).unwrap();
    let code = package.output("sum.rs");
    for (build, cause) in [
        (build.clone().deny_guesses(true), "sum.mal:1"),
        (build.clone().limit(Limit::States, 2), "`states` limit"),
        (build.clone().encoding("klingon"), "no known encoding"),
        (build.clone().start("Term"), "no entry point"),
        (build.clone().learned(&corpus), "both a corpus and"),
        (build.clone().output(&corpus), "also the input"),
        (Build::new(package.write("sum.cfg", "S -> 'a'")), "would both write"),
    ] {
        let error = package.run(&build).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(package.output("sum.rs"), code);
    }
    assert!(script::run(&build, None, &mut |_| ()).unwrap_err().to_string().contains("OUT_DIR"));
}

#[test]
fn dropped_rules_are_listed_and_in_a_mal_grammar_warned_of() {
    let package = Package::new();
    let corpus = package.write("corpus.txt", "a");
    let words =
        package.run(&Build::new(package.write("words.cfg", "S -> 'a' | S S")).corpus(&corpus)).unwrap();
    assert_eq!(words[2..], ["dropped: S -> S S"]);
    let code = package
        .run(
            &Build::new(package.write("code.mal", r#"pub S = { "a", S S };"#))
                .corpus(&corpus)
                .prune(Prune::Conflicting),
        )
        .unwrap();
    assert_eq!(code[2..4], ["dropped: S -> S S", "cargo::warning=the rule `S -> S S` is dropped"]);
}

#[test]
fn a_warm_build_says_and_writes_what_a_cold_one_does() {
    let grammar =
        |preamble: &str, action: &str| format!("skip r\"\\A{preamble}\"; {}", SUM.replace("l + r", action));
    let run = |package: &Package, text: &str| {
        let corpus = package.write("corpus.txt", "#1 + 2\n!1 + 2 + 3\n1 1");
        let told =
            package.run(&Build::new(package.write("sum.mal", text)).corpus(corpus).lines(true)).unwrap();
        let told = told.join("\n").replace(&package.path("").display().to_string(), "");
        (told, package.output("sum.rs"))
    };
    let warm = Package::new();
    for (text, entries) in
        [(grammar("#", "l + r"), 1), (grammar("#", "l * r"), 1), (grammar("!", "l * r"), 2)]
    {
        let (told, code) = run(&warm, &text);
        assert!(told.contains("corpus.txt:3"), "{told}");
        assert_eq!((told, code), run(&Package::new(), &text));
        assert_eq!(warm.cached("learned").len(), entries);
    }
}

#[cfg(unix)]
#[test]
fn a_line_break_in_a_path_gives_cargo_no_directive() {
    let package = Package::new();
    let build = Build::new(package.write("a\ncargo::rustc-cfg=b.cfg", "S -> 'a'")).name("odd");
    let told = package.run(&build).unwrap();
    assert_eq!(told, [format!("cargo::rerun-if-changed={}", package.0.path().display())]);
}

#[test]
fn a_grammar_named_by_a_keyword_gets_a_name_that_can_be_included() {
    let package = Package::new();
    for (name, alias) in [("type", "r#type"), ("gen", "r#gen"), ("self", "self_")] {
        package.run(&Build::new(package.write(&format!("{name}.cfg"), "S -> 'a'"))).unwrap();
        assert_eq!(package.output(&format!("{alias}.rs")), format!("::core::include!(\"{name}.rs\");\n"));
        assert!(package.output(&format!("{name}.rs")).contains("pub fn parse"));
    }
}
