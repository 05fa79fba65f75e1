//! Conflict messages and the report, through the binary.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod page;

use serde_json::{Value, json};

use crate::support::{Scratch, paper, repository};

const AWKWARD: &str = r#"</script> <!-- <i> " & &amp; \l"#;

/// A grammar and a corpus of the sentence `AWKWARD`.
fn awkward() -> Scratch {
    let scratch = Scratch::new();
    let symbols: Vec<_> = AWKWARD.split(' ').map(|word| format!("'{word}'")).collect();
    scratch.write("awkward.cfg", format!("S -> {}\n", symbols.join(" "))).write("awkward.txt", AWKWARD);
    scratch
}

/// The data of the report that `args` give.
#[track_caller]
fn report(scratch: &Scratch, status: i32, args: &[&str]) -> Value {
    let html = scratch.mal(&[&["report", "-o", "-"], args].concat()).exits(status).stdout;
    let (_, rest) = html.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once('<').unwrap().0).unwrap()
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

#[test]
fn the_report_has_the_figures_of_the_paper() {
    let report = report(&paper(), 0, &["paper.cfg", "--corpus", "corpus.txt"]);
    let summary = &report["summary"];
    assert_eq!(
        (&summary["histogram"], &summary["rules"], &summary["dropped"]),
        (&json!([22, 3]), &json!(11), &json!(4))
    );
    assert_eq!(column(&report["sentences"]["shown"], "tokensRead"), json!([1, 1, 1]));
    assert_eq!(column(&report["decisions"]["shown"], "sources"), json!([["grammar"]]));
    assert_eq!(column(&report["decisions"]["shown"], "sentences"), json!([3]));
    assert_eq!(report["stepper"]["shown"].as_array().unwrap().len(), 3);
}

#[test]
fn the_report_shows_garden_paths_and_rejections() {
    let scratch = paper();
    scratch.write("inputs.txt", "n v\nn v det n p n\nn v v\n");
    let report = report(&scratch, 1, &["paper.cfg", "--corpus", "corpus.txt", "inputs.txt"]);
    let shown = &report["sentences"]["shown"];
    assert_eq!(
        column(shown, "fate"),
        json!(["rejected", "gardenPath", "parsed", "parsed", "parsed", "parsed"])
    );
    assert_eq!((&shown[0]["failure"]["place"], shown[0]["tree"].is_null()), (&json!("inputs.txt:3:5"), true));
    assert!(shown[1]["failure"].is_object() && shown[1]["tree"].is_string());
}

#[test]
fn the_report_shows_open_conflicts_and_then_who_settled_them() {
    let (scratch, grammar) = (Scratch::new(), "skip \" \";\ntoken N = r\"[0-9]\";\npub E = E \"+\" E | N;\n");
    let decision = |more: &str| {
        let report = report(scratch.write("sum.mal", format!("{grammar}{more}")), 0, &["sum.mal"]);
        report["decisions"]["shown"][0].clone()
    };
    let open = decision("");
    let readings = &open["witnesses"][0]["readings"];
    assert_eq!((&open["sources"], column(readings, "taken")), (&json!(["open"]), json!([false, false])));
    for (fix, source, taken) in [
        (readings[0]["paste"].as_str().unwrap(), "example", [true, false]),
        (readings[1]["paste"].as_str().unwrap(), "example", [false, true]),
        ("precedence { right \"+\"; }", "declaration", [false, true]),
    ] {
        let settled = decision(fix);
        assert_eq!(settled["sources"], json!([source]));
        assert_eq!(column(&settled["witnesses"][0]["readings"], "taken"), json!(taken));
        assert_eq!(
            settled["marks"][0],
            if source == "example" { json!(["sum.mal:4", fix]) } else { Value::Null }
        );
    }
}

#[test]
fn a_dependency_grammar_gets_arcs_from_its_most_probable_tree() {
    let scratch = Scratch::new();
    let rules = "S -> V [1.0]\nV -> N 'v' N [0.9] | N 'v' N P [0.1]\nN -> 'n' [0.7] | 'n' P [0.3]\nP -> 'p' N [1.0]\n";
    scratch.write("induced.pcfg", rules).write("input.txt", "n v n p n\n");
    let report = report(&scratch, 0, &["induced.pcfg", "input.txt"]);
    assert_eq!(report["sentences"]["shown"][0]["heads"], json!([1, null, 1, 2, 3]));
}

#[test]
fn words_stay_text() {
    let scratch = awkward();
    let report = report(&scratch, 0, &["awkward.cfg", "awkward.txt"]);
    assert_eq!(report["sentences"]["shown"][0]["words"], json!(AWKWARD.split(' ').collect::<Vec<_>>()));
    for command in ["parse", "run"] {
        scratch.mal(&[command, "awkward.cfg", "awkward.txt", "--svg", "tree.svg"]).exits(0);
        insta::allow_duplicates!(insta::assert_snapshot!("tree_svg", scratch.read("tree.svg")));
    }
    scratch.mal(&["check", "awkward.cfg", "--dot", "states.dot"]).exits(0);
    insta::assert_snapshot!("automaton_dot", scratch.read("states.dot"));
}

#[test]
fn a_deep_tree_is_drawn_whole_as_svg_and_in_part_in_the_report() {
    let scratch = Scratch::new();
    scratch.write("list.cfg", "S -> S 'a' | 'a'\n").write("input.txt", "a ".repeat(30_000));
    scratch.mal(&["run", "list.cfg", "input.txt", "--svg", "tree.svg"]).exits(0);
    assert_eq!(scratch.read("tree.svg").matches("<text").count(), 60_000);
    let shown = &report(&scratch, 0, &["list.cfg", "input.txt"])["sentences"]["shown"][0];
    assert_eq!(
        (&shown["length"], shown["tree"].as_str().unwrap().matches(">a<").count()),
        (&json!(30_000), 120)
    );
}

#[test]
fn the_report_never_replaces_an_input() {
    let scratch = paper();
    for output in ["paper.cfg", "corpus.txt", "tagged.txt"] {
        let before = scratch.read(output);
        scratch.mal(&["report", "paper.cfg", "--corpus", "corpus.txt", "tagged.txt", "-o", output]).exits(1);
        assert_eq!(scratch.read(output), before);
    }
}

#[test]
fn the_hundreds_of_conflicts_of_bare_lua_make_three_messages() {
    let lua = std::fs::read_to_string(repository("examples/lua/lua.mal")).unwrap();
    let rules = lua[..lua.find("precedence {").unwrap()].replace("#[prec(unary)]", "");
    let stderr = Scratch::new().write("lua.mal", rules).mal(&["check", "lua.mal"]).exits(1).stderr;
    let titles: Vec<_> = stderr.lines().filter(|line| line.starts_with("error")).collect();
    insta::assert_snapshot!(titles.join("\n"));
}

#[test]
#[cfg(unix)]
#[ignore = "needs MAL_DATA"]
fn large_grammars_with_no_corpus_are_explained_promptly() {
    let ran = Scratch::new().mal_capped(2_000, 60, &["check", &crate::support::data("grammars/atis.cfg")]);
    let ran = ran.exits(1).says("the grammar is ambiguous").says("more conflicts");
    assert!(ran.stderr.lines().count() < 1_000);
}
