//! The `learn`, `check` and `build` commands, and what all commands share.

use serde_json::json;

use crate::support::*;

const TABLE_5: [&str; 7] = [
    "S -> NP VP",
    r#"VP -> "v" NP"#,
    r#"VP -> "v" PP"#,
    r#"VP -> "v""#,
    r#"PP -> "p" NP"#,
    r#"NP -> "n""#,
    r#"NP -> "det" "n""#,
];

const SUM: &str = r#"skip r"\s+"; token Num = r"[0-9]+"; pub Expr = { Expr "+" Expr, Num };"#;

#[test]
fn the_papers_example_gives_its_table_5() {
    let scratch = paper();
    for corpus in [&["corpus.txt"][..], &["tagged.txt", "--tags"], &["corpus.txt", "--order", "corpus"]] {
        let ran = scratch.mal(&[&["learn", "paper.cfg", "--json", "--corpus"], corpus].concat()).exits(0);
        let [summary] = &ran.json()[..] else { panic!("not one object: {}", ran.stdout) };
        assert_eq!(summary["rules"], json!(TABLE_5));
        assert_eq!((&summary["sentences"], &summary["learned"]), (&json!(3), &json!(3)));
        assert_eq!(summary["max_lookahead"], 1);
        assert_eq!(summary["average_lookahead"], 3.0 / 25.0);
        assert_eq!(summary["dropped"].as_array().unwrap().len(), 4);
    }
}

#[test]
fn the_summary_lists_the_dropped_rules() {
    insta::assert_snapshot!(paper().mal(&["learn", "paper.cfg", "--corpus", "corpus.txt"]).exits(0).stdout);
}

#[test]
fn the_learned_file_beside_the_grammar_stands_for_the_corpus() {
    let scratch = paper();
    let learned = scratch.mal(&["learn", "paper.cfg", "--corpus", "corpus.txt", "--json"]).exits(0);
    assert_eq!(scratch.mal(&["check", "paper.cfg", "--json"]).exits(0).stdout, learned.stdout);
    let build =
        |evidence: &[&str]| scratch.mal(&[&["build", "paper.cfg", "-o", "-"], evidence].concat()).exits(0);
    assert_eq!(build(&[]).stdout, build(&["--corpus", "corpus.txt"]).stdout);
    assert_eq!(build(&[]).stdout, build(&["--learned", "paper.learned"]).stdout);
    let ran = scratch.mal_with(&["run", "paper.cfg", "--json", "-"], "n v det n\n").exits(0);
    assert_eq!(ran.json()[0]["tree"], "(S (NP n) (VP v (NP det n)))");
}

#[test]
fn the_kept_rules_load_as_a_grammar_that_needs_no_corpus() {
    let scratch = paper();
    scratch.mal(&["learn", "paper.cfg", "--corpus", "corpus.txt", "-o", "kept.cfg"]).exits(0);
    let summary = &scratch.mal(&["check", "kept.cfg", "--json"]).exits(0).json()[0];
    assert_eq!((&summary["rules"], &summary["exact"]), (&json!(TABLE_5), &json!(true)));
    assert!(!scratch.path("paper.learned").exists());
}

#[test]
fn pruning_only_conflicts_keeps_what_the_corpus_lacks() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> 'a' | 'b'").write("corpus.txt", "a");
    let rules = |prune| {
        let ran = scratch.mal(&["check", "g.cfg", "--corpus", "corpus.txt", "--json", "--prune", prune]);
        ran.exits(0).json()[0]["rules"].as_array().unwrap().len()
    };
    assert_eq!((rules("unused"), rules("conflicting")), (1, 2));
}

#[test]
fn a_sentence_with_no_parse_is_reported_and_learning_goes_on() {
    let scratch = paper();
    scratch.write("more.txt", "n v\n\nv v v\n");
    let ran =
        scratch.mal(&["check", "paper.cfg", "--corpus", "corpus.txt", "--corpus", "more.txt", "--json"]);
    let summary = &ran.exits(0).says("more.txt:3").json()[0];
    assert_eq!((&summary["sentences"], &summary["learned"]), (&json!(5), &json!(4)));
}

#[test]
fn a_guess_is_an_error_with_no_corpus_a_warning_with_one_and_can_be_denied() {
    let scratch = Scratch::new();
    scratch.write("sum.mal", SUM).write("corpus/long.txt", "1 + 2\n+ 3").write("marked.txt", "1 + ⟦2 + 3⟧");
    scratch.mal(&["check", "sum.mal"]).exits(1).says("error");
    scratch.mal(&["check", "sum.mal", "--corpus", "corpus"]).exits(0).says("warning");
    assert_eq!(scratch.mal(&["check", "sum.mal", "--corpus", "corpus", "--quiet"]).exits(0).stderr, "");
    scratch.mal(&["check", "sum.mal", "--corpus", "corpus", "--deny-guesses"]).exits(1);
    scratch.mal(&["check", "sum.mal", "--corpus", "marked.txt", "--deny-guesses"]).exits(0);
}

#[test]
fn marks_choose_the_tree_in_a_word_corpus() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "E -> E '+' E | 'n'");
    for (corpus, flags, tree) in [
        ("n + ⟦n + n⟧", &[][..], "(E (E n) + (E (E n) + (E n)))"),
        ("⟦ E: n + n ⟧ + n", &[], "(E (E (E n) + (E n)) + (E n))"),
        ("1/n p/+ ⟦1/2/n p/+ 3/n⟧", &["--tags"], "(E (E n) + (E (E n) + (E n)))"),
    ] {
        scratch.write("corpus.txt", corpus);
        scratch.mal(&[&["learn", "g.cfg", "--corpus", "corpus.txt"], flags].concat()).exits(0);
        assert_eq!(
            scratch.mal_with(&["run", "g.cfg", "--json", "-"], "n + n + n").exits(0).json()[0]["tree"],
            tree
        );
    }
    for (corpus, message) in [("n + ⟦n", "never closed"), ("n⟧", "closes no mark"), ("⟦F: n⟧", "names `F`")]
    {
        scratch.write("corpus.txt", corpus);
        scratch
            .mal(&["check", "g.cfg", "--corpus", "corpus.txt"])
            .exits(1)
            .says(message)
            .says("corpus.txt:1");
    }
}

#[test]
fn an_example_that_must_be_rejected_is_checked() {
    let scratch = Scratch::new();
    let grammar = |associativity| {
        format!("{SUM} precedence {{ {associativity} \"+\"; }}\nexamples {{ reject \"1+2+3\" }}")
    };
    scratch.write("sum.mal", grammar("nonassoc")).mal(&["check", "sum.mal"]).exits(0);
    scratch
        .write("sum.mal", grammar("left"))
        .mal(&["check", "sum.mal"])
        .exits(1)
        .says("must reject")
        .says("sum.mal:2");
}

#[test]
fn a_file_or_a_line_is_one_input_and_a_folder_its_files_by_name() {
    let scratch = Scratch::new();
    scratch.write("g.mal", r#"skip r"\s+"; token Num = r"[0-9]+"; pub List = Num+;"#);
    scratch.write("in/b", "3").write("in/a/deep", "1\r\n\r\n2\r\n").write("in/.hidden", "x");
    let trees = |flags: &[&str]| {
        let ran = scratch.mal(&[&["run", "g.mal", "--json", "in"], flags].concat()).exits(0);
        Vec::from_iter(ran.json().iter().map(|input| input["tree"].as_str().unwrap().to_owned()))
    };
    assert_eq!(trees(&[]), ["(List 1 2)", "(List 3)"]);
    assert_eq!(trees(&["--lines"]), ["(List 1)", "(List 2)", "(List 3)"]);
}

#[test]
fn conllu_implies_tags_which_can_be_mapped_and_dropped() {
    let scratch = paper();
    let row = |id, word, upos, xpos| format!("{id}\t{word}\t_\t{upos}\t{xpos}\t_\t_\t_\t_\t_\n");
    scratch.write(
        "in.conllu",
        row(1, "I", "PRON", "n") + &row(2, "did", "VERB", "v") + &row(3, ".", "PUNCT", "."),
    );
    scratch.write("tags.map", "PRON\tn\nVERB\tv\nPUNCT\t.\n");
    for flags in [["--tag-column", "xpos"], ["--tag-map", "tags.map"]] {
        let ran = scratch
            .mal(&[&["parse", "paper.cfg", "in.conllu", "--json", "--drop-tag", "."], &flags[..]].concat());
        assert_eq!(ran.exits(0).json()[0]["trees"], "1");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let scratch = paper();
    scratch.write("sum.mal", SUM);
    for args in [
        &["learn", "paper.cfg"][..],
        &["build", "paper.cfg"],
        &["check", "paper.cfg", "--corpus", "corpus.txt", "--learned", "paper.learned"],
        &["check", "paper.cfg", "--limit", "sates=1"],
        &["check", "paper.cfg", "--limit", "states=many"],
        &["check", "paper.cfg", "--encoding", "klingon"],
        &["check", "paper.cfg", "--threads", "0"],
        &["check", "paper.cfg", "--start", "VQ"],
        &["check", "paper.cfg", "--combinators", "paper"],
        &["check", "sum.mal", "--tags"],
    ] {
        assert_eq!(scratch.mal(args).exits(2).says("error").stdout, "");
    }
}

#[test]
fn missing_and_empty_files_are_named() {
    let scratch = paper();
    scratch.write("empty.txt", "\n");
    scratch.mal(&["check", "absent.cfg"]).exits(1).says("cannot read `absent.cfg`");
    scratch.mal(&["check", "corpus.txt"]).exits(1).says("what kind of grammar `corpus.txt`");
    scratch.mal(&["check", "paper.cfg", "--corpus", "absent.txt"]).exits(1).says("cannot read `absent.txt`");
    scratch
        .mal(&["check", "paper.cfg", "--corpus", "empty.txt"])
        .exits(1)
        .says("`empty.txt` holds no sentence");
    scratch.mal_with(&["run", "paper.cfg", "--corpus", "-", "-"], "n v").exits(1).says("given twice");
}

#[test]
fn every_command_has_help_with_examples_and_completions() {
    let scratch = Scratch::new();
    let completions = scratch.mal(&["completions", "bash"]).exits(0).stdout;
    for command in ["learn", "check", "build", "run", "parse", "sample", "ccg", "induce", "score", "report"] {
        let help = scratch.mal(&[command, "--help"]).exits(0).stdout;
        let examples = help.split_once("Examples:").unwrap_or_else(|| panic!("{help}")).1;
        assert!(examples.contains(&format!("mal-compile {command} ")), "{help}");
        assert!(completions.contains(&format!("__{command})")), "{command}");
    }
}

#[test]
fn colour_is_for_terminals_and_no_color_ends_it() {
    let scratch = Scratch::new();
    let coloured = |variables: &[&str]| {
        let mut command = scratch.command(BINARY);
        command
            .args(["check", "absent.cfg"])
            .env_remove("NO_COLOR")
            .envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stderr.contains(&0x1b)
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
#[ignore = "needs MAL_DATA"]
fn cases_with_a_lookahead_compile_exactly_and_expected_sets_hold() {
    let cases: toml::Table = std::fs::read_to_string(data("../cases/parsing.toml")).unwrap().parse().unwrap();
    let (scratch, mut checked) = (Scratch::new(), (0, 0));
    for case in cases["case"].as_array().unwrap() {
        let name = &case["name"];
        scratch
            .write("g.cfg", case["grammar"].as_str().unwrap())
            .write("input", case["input"].as_str().unwrap());
        if let Some(lookahead) = case.get("lookahead") {
            let summary = &scratch.mal(&["check", "g.cfg", "--json"]).exits(0).json()[0];
            assert_eq!(
                (&summary["exact"], &summary["max_lookahead"]),
                (&json!(true), &json!(lookahead)),
                "{name}"
            );
            checked.0 += 1;
        }
        if let Some(expected) = case.get("expected") {
            let sorted = |tokens| {
                let mut tokens: Vec<String> = serde_json::from_value(tokens).unwrap();
                tokens.sort();
                tokens
            };
            let found =
                scratch.mal(&["run", "g.cfg", "--json", "input"]).exits(1).json()[0]["expected"].take();
            assert_eq!(sorted(found), sorted(json!(expected)), "{name}");
            checked.1 += 1;
        }
    }
    assert!(checked.0 > 0 && checked.1 > 0);
}

#[test]
#[cfg(unix)]
#[ignore = "needs MAL_DATA"]
fn atis_is_learned_whole_and_most_unseen_queries_parse_deterministically() {
    let (grammar, train, dev) = (data("grammars/atis.cfg"), data("atis/train.txt"), data("atis/dev.txt"));
    let scratch = Scratch::new();
    let learn = |threads, output| {
        let args = ["learn", &grammar, "--corpus", &train, "--json", "--threads", threads, "-o", output];
        scratch.mal_capped(1000, 120, &args).exits(0).json().remove(0)
    };
    let summary = learn("2", "atis.learned");
    assert_eq!((&summary["sentences"], &summary["learned"]), (&json!(2781), &json!(2781)));
    assert!(summary["average_lookahead"].as_f64().unwrap() <= 0.5, "{}", summary["average_lookahead"]);
    assert!(
        learn("1", "again.learned") == summary
            && scratch.read("again.learned") == scratch.read("atis.learned")
    );

    let run = |args: &[&str]| {
        scratch.mal(&[&["run", &grammar, "--learned", "atis.learned", "--json"], args].concat())
    };
    assert_eq!(run(&[&train]).exits(0).json().len(), 2781);
    let accepted = Vec::from_iter(run(&[&dev]).json().into_iter().filter(|input| input["accepted"] == true));
    assert!(accepted.len() * 100 >= 353 * 70, "only {} of 353", accepted.len());
    let lookahead: f64 = accepted.iter().map(|input| input["mean_lookahead"].as_f64().unwrap()).sum();
    assert!(lookahead <= 2.0 * accepted.len() as f64, "{}", lookahead / accepted.len() as f64);
    assert_eq!(run(&[&dev, "--fallback"]).exits(0).json().len(), 353);
}
