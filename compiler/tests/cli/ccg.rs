//! CCG lexicons.

use serde_json::json;

use crate::support::*;

const LEXICON: &str = r"
:- S, NP
John => NP {john}
Harry => NP {harry}
cakes => NP {cakes}
( => NP {bracket}
baked => S\NP/NP {\x y.bake(y,x)}
ate => S\NP/NP {\x y.eat(y,x)}
but => var\.,var/.,var {\Q P x.(P(x) & Q(x))}
";

const SENTENCE: &str = "John baked but Harry ate cakes\n";
const MEANING: &str = "(bake(john,cakes) & eat(harry,cakes))";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("g.ccg", LEXICON).write("in.txt", SENTENCE);
    scratch
}

#[test]
fn parse_gives_counts_and_readings_under_both_rules() {
    let s = scratch();
    for (rules, trees) in [("predictive", "1"), ("base", "3")] {
        let args = ["parse", "g.ccg", "--combinators", "paper", "--rules", rules, "--json", "-"];
        let rows = s.mal_with(&args, "John ate cakes\nate John\nJohn ate pies\n");
        let rows = rows.exits(1).says("do not combine").says("no word `pies`").json();
        assert_eq!((&rows[0]["trees"], &rows[0]["readings"]), (&json!(trees), &json!(["eat(john,cakes)"])));
        for row in &rows[1..] {
            assert_eq!(
                [&row["accepted"], &row["trees"], &row["readings"]],
                [&json!(false), &json!("0"), &json!([])]
            );
        }
    }
    let drawn = s.mal(&["parse", "g.ccg", "--draw", "in.txt"]).exits(0).stdout;
    assert!(drawn.starts_with(MEANING) && drawn.contains("---fa>\n"), "{drawn}");
}

#[test]
fn run_gives_the_tree_and_meaning_that_parse_gives() {
    let s = scratch();
    s.write("in.txt", format!("{SENTENCE}John ate (\n"));
    s.mal(&["learn", "g.ccg", "--combinators", "paper", "--corpus", "in.txt"]).exits(0);
    let rows =
        |command| s.mal(&[command, "g.ccg", "--combinators", "paper", "--json", "in.txt"]).exits(0).json();
    let (parsed, ran) = (rows("parse"), rows("run"));
    for index in 0..2 {
        assert_eq!(ran[index]["tree"], parsed[index]["tree"]);
        assert_eq!(ran[index]["meaning"], parsed[index]["readings"][0]);
    }
}

#[test]
fn ccg_shows_the_rules_and_writes_a_grammar_with_the_same_trees() {
    let s = scratch();
    let shown = s.mal(&["ccg", "g.ccg", "--combinators", "paper,fx<", "-o", "g.cfg"]).exits(0).stdout;
    for text in [
        "fpfc>\n    X/(Y/Z):f  Y/W:g => X/(W/Z) : \\P.f(\\x.g(P(x)))\n    fc> unfolded into the argument of fa>",
        "str merged into the right daughter of fpfc>",
        "has no predictive form",
    ] {
        assert!(shown.contains(text), "{shown}");
    }
    assert_eq!(s.mal(&["parse", "g.cfg", "--count", "in.txt"]).exits(0).stdout, "1\n");
    s.mal(&["ccg", "g.ccg", "-o", "g.ccg"]).exits(1);
    s.mal(&["ccg", "g.cfg"]).exits(2);
    s.mal(&["ccg", "g.ccg", "--combinators", "fz>"]).exits(2).says("unknown combinator");
}

#[test]
fn a_lexicon_with_no_sentences_rejects_and_says_so() {
    let s = Scratch::new();
    s.write("g.ccg", ":- S, NP\nit => NP").write("in.txt", "it");
    assert_eq!(s.mal(&["parse", "g.ccg", "--json", "in.txt"]).exits(1).json()[0]["accepted"], false);
    s.mal(&["ccg", "g.ccg"]).exits(0).says("no words of `g.ccg` combine to `S`");
    s.mal(&["check", "g.ccg"]).exits(1).says("no words of `g.ccg` combine to `S`");
}

#[cfg(unix)]
#[test]
fn growth_ends_promptly() {
    let s = scratch();
    for entry in ["(var/var)/var", "(var/NP)/var", r"var/(var\NP)"] {
        s.write("g.ccg", format!("{LEXICON}more => {entry}"));
        s.mal_capped(500, 10, &["ccg", "g.ccg"]).exits(1).says("keep growing").says("g.ccg:10:1");
        s.mal_capped(500, 10, &["parse", "g.ccg", "--rules", "base", "in.txt"]).exits(0);
    }
    s.write("g.ccg", ":- S\nf => S/S {\\P.P(P,P)}\nw => S {\\P.P(P,P)}").write("in.txt", "f w");
    s.mal_capped(500, 10, &["parse", "g.ccg", "in.txt"]).exits(1).says("reduction-steps").says("in.txt:1:1");
}

#[test]
#[ignore = "needs MAL_DATA"]
fn the_papers_lexicon_gives_the_known_counts() {
    let input = format!(
        "John sleeps\napples he said John hates\ncakes I can believe that she will eat\n\
         I can believe that she will eat cakes\n{}she will eat cakes\n",
        "I can believe that ".repeat(4)
    );
    let lexicon = data("examples/wittenburg.ccg");
    for (rules, counts) in [("base", "2\n5\n132\n599\n2462981162\n"), ("predictive", "1\n1\n1\n1\n1\n")] {
        let args = ["parse", &lexicon, "--combinators", "paper", "--rules", rules, "--count", "-"];
        assert_eq!(Scratch::new().mal_with(&args, &input).exits(0).stdout, counts);
    }
}
