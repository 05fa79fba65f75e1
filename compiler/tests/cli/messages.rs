//! `--message-format json`.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, paper};

fn messages(scratch: &Scratch, status: i32, args: &[&str]) -> Vec<Value> {
    let Ran { stderr, .. } = scratch.mal(&[args, &["--message-format", "json"]].concat()).exits(status);
    stderr
        .lines()
        .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("no JSON: {line}")))
        .collect()
}

#[test]
fn spans_count_lines_and_characters_from_one_and_end_after_the_text() {
    let scratch = Scratch::new();
    scratch.write("list.mal", "Item = \"x\";\r\npub List = \"é\" Iten*;\r\n");
    let errors = messages(&scratch, 1, &["check", "list.mal"]);
    let error = errors.iter().find(|message| message["level"] == "error").unwrap();
    assert!(error["message"].as_str().unwrap().contains("Iten"));
    let span = &error["spans"][0];
    let fields =
        ["file_name", "line_start", "column_start", "line_end", "column_end"].map(|field| &span[field]);
    assert_eq!(json!(fields), json!(["list.mal", 2, 16, 2, 20]));
    assert_eq!(error["fixes"][0]["replacement"], "Item");
    assert_eq!(error["fixes"][0]["span"]["column_start"], 16);
}

#[test]
fn every_command_writes_only_messages_to_standard_error() {
    let scratch = paper();
    scratch.write("mixed.txt", "n v\nv v\n").write("words.ccg", ":- S\nrains => S\n");
    let levels = |status, args: &str| {
        let messages = messages(&scratch, status, &Vec::from_iter(args.split(' ')));
        Vec::from_iter(messages.iter().map(|message| message["level"].as_str().unwrap().to_owned()))
    };
    assert_eq!(levels(0, "learn paper.cfg --corpus mixed.txt -o -"), ["warning"]);
    assert_eq!(levels(0, "build paper.cfg --corpus corpus.txt -o -"), [""; 0]);
    assert_eq!(levels(1, "run paper.cfg --corpus corpus.txt --fallback mixed.txt"), ["error"]);
    assert_eq!(levels(1, "parse paper.cfg mixed.txt"), ["error"]);
    assert_eq!(
        levels(0, "induce corpus.txt -o tags.pcfg").iter().filter(|level| *level == "error").count(),
        0
    );
    assert_eq!(levels(1, "score missing.pcfg corpus.txt"), ["error"]);
    assert_eq!(levels(1, "report missing.cfg -o report.html"), ["error"]);
    assert_eq!(levels(2, "ccg paper.cfg"), ["error"]);
    assert_eq!(levels(2, "sample paper.cfg --no-such-flag"), ["error"]);
}
