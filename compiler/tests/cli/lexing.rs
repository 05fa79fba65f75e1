//! The commands, on grammars whose tokens depend on their context.

use crate::support::{Scratch, repository};

const KEYS: &str = r#"skip " "; token Key = r"[a-z0-9]+"; token Number = r"[0-9]+"; contextual Key;"#;

#[test]
fn an_overlap_is_an_error_only_where_the_context_leaves_it() {
    let scratch = Scratch::new();
    scratch.write("parted.mal", format!(r#"{KEYS} Pair = Key "=" Number;"#));
    assert_eq!(scratch.mal_with(&["run", "parted.mal", "-"], "1 = 1").exits(0).stdout, "(Pair 1 = 1)\n");
    scratch.write("tied.mal", format!(r#"{KEYS} Pair = Key "=" Number | Key "=" "[" (Key | Number) "]";"#));
    scratch
        .mal(&["check", "tied.mal"])
        .exits(1)
        .says(r#"two tokens overlap, and the context does not part them: both match "0""#)
        .says(r#"the parser can take either after `Key "=" "["`"#);
}

#[test]
fn an_inserted_token_is_shown_as_in_a_generated_tree() {
    let scratch = Scratch::new();
    scratch.write(
        "lines.mal",
        r#"skip r"\s+"; insert ";" after "a"; insert End when stuck; S = "a" ";" "b" End;"#,
    );
    let ran = scratch.mal_with(&["run", "lines.mal", "-"], "a\nb").exits(0);
    assert_eq!(ran.stdout, "(S a <missing:\";\"> b <missing:End>)\n");
}

#[test]
fn samples_have_the_modes_and_the_gaps_that_their_tokens_need() {
    let grammars: [(_, &[_]); 3] = [
        ("tests/grammars/asking.mal", &["`", "\n", "@", "return"]),
        ("tests/grammars/indented.mal", &[":\n  ", "'", "$"]),
        ("examples/toml/toml.mal", &["[[", "="]),
    ];
    for (grammar, features) in grammars {
        let (scratch, grammar) = (Scratch::new(), repository(grammar));
        let samples = scratch.mal(&["sample", &grammar, "-n", "150", "--json"]).exits(0).json();
        let texts: Vec<_> = samples.iter().map(|sample| sample["text"].as_str().unwrap()).collect();
        for feature in features {
            assert!(texts.iter().any(|text| text.contains(feature)), "{grammar}: {feature:?}");
        }
        for (index, text) in texts.iter().enumerate() {
            scratch.write(&format!("samples/{index}"), text);
        }
        scratch.mal(&["parse", &grammar, "samples"]).exits(0);
    }
}

#[test]
fn samples_go_in_and_out_of_nested_modes() {
    let grammar = r#"skip " "; token Name = r"[a-z]+";
        mode main { after "`" push Template; after "}" pop; }
        mode Template { token Text = r"[a-z ]+"; token Hole = "${"; after Hole push main; after "`" pop; }
        pub Expr = Name | "`" Text? (Hole Expr "}")? "`";"#;
    let scratch = Scratch::new();
    let samples =
        scratch.write("g.mal", grammar).mal(&["sample", "g.mal", "-n", "100", "--json"]).exits(0).json();
    assert!(samples.iter().any(|sample| sample["text"].as_str().unwrap().matches("${").count() > 1));
}
