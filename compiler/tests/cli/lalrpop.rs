//! The commands on `.lalrpop` files, and on `.mal` grammars in several files.

use crate::support::*;

const SUM: &str = r#"grammar;
// Adds numbers.
pub Sum: u32 = { <l:Sum> "+" <r:Num> => l + r, Num };
Num: u32 = r"[0-9]+" => <>.parse().unwrap(); // never negative
"#;

#[test]
fn a_grammar_and_its_translation_give_one_tree() {
    let scratch = Scratch::new();
    scratch.write("g.lalrpop", SUM).mal(&["import", "g.lalrpop", "-o", "g.mal"]).exits(0);
    let tree = |grammar| scratch.mal_with(&["run", grammar, "-"], "1 + 2").exits(0).stdout;
    assert_eq!(tree("g.lalrpop"), tree("g.mal"));
    for kept in ["// Adds numbers.", r#"l:Sum "+" r:Num => l + r,"#, "// never negative"] {
        assert!(scratch.read("g.mal").contains(kept), "{kept}");
    }
}

#[test]
fn a_conflict_is_explained_in_the_lalrpop_file() {
    let grammar = "grammar;\npub E: () = { E \"+\" E, \"x\" };";
    let scratch = Scratch::new();
    scratch
        .write("g.lalrpop", grammar)
        .mal(&["check", "g.lalrpop"])
        .exits(1)
        .says("g.lalrpop:2")
        .says("#[precedence]");
}

#[test]
fn mistakes_are_errors_at_their_line() {
    let mistakes = [
        ("check", "pub S = Nun; Num = \"1\";", "`Nun` is not defined"),
        ("check", "pub S = \"a\" => 1;", "cannot be inferred"),
        ("check", "pub S: u8 = \"a\" => (1;", "never closed"),
        ("check", "pub S = A; #[inline] A: () = A \"a\";", "into itself"),
        ("check", "pub S = M<\"a\">; M<T> = M<(T T)>;", "`expansion` limit"),
        ("import", "pub S: usize = =>@L;", "cannot be carried over"),
    ];
    for (command, rules, message) in mistakes {
        let scratch = Scratch::new();
        scratch.write("g.lalrpop", format!("grammar;\n{rules}"));
        scratch.mal(&[command, "g.lalrpop"]).exits(1).says(message).says("g.lalrpop:2");
    }
}

#[test]
fn errors_and_features_follow_an_include() {
    let scratch = Scratch::new();
    scratch.write("g.mal", "pub S = \"a\";\ninclude \"more.mal\";").mal(&["check", "g.mal"]).says("g.mal:2");
    scratch.write("more.mal", "\n\n#[cfg(feature = \"b\")] S += Missing;").mal(&["check", "g.mal"]).exits(0);
    scratch.mal(&["check", "g.mal", "--features", "b"]).exits(1).says("more.mal:3");
}

#[test]
fn the_version_of_lalrpop_decides_the_errors() {
    let scratch = Scratch::new();
    scratch.write("g.lalrpop", SUM);
    let code = |version| {
        scratch.mal(&["build", "g.lalrpop", "-o", "-", "--lalrpop-version", version]).exits(0).stdout
    };
    let [oldest, older, current] = ["0.19", "0.20", "0.23"].map(code);
    assert!(oldest.contains("UnrecognizedEOF") && oldest.contains("listed: &[3, 2]"));
    assert!(older.contains("UnrecognizedEof") && older.contains("listed: &[3, 2]"));
    assert!(current.contains("UnrecognizedEof") && current.contains("listed: &[2, 3]"));
}
