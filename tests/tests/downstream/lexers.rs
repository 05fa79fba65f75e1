//! The compiler's lexer and the generated one read any text alike.

use mal_runtime::ParseError;
use mal_runtime::logos::Logos;
use mal_tests::{SUBJECTS, rereading_direct, rereading_tables, tokens_direct};
use serde_json::json;

use crate::{json_lines, mal};

const PIECES: &str =
    r"if fy e End a é yes no _ 0 00 1 0x f . .. ../ - -- > / * /* */ = [ ] [[ ]] [=[ ]=] -[[ ' 'a' \ « » # →";

#[test]
fn with_logos_behind_the_shortcuts() {
    agree_on_random_text("tokens");
}

#[test]
fn with_tables_behind_the_shortcuts() {
    agree_on_random_text("rereading");
}

#[test]
fn comments_that_never_end_are_read_once() {
    // Reading to the end from each opener would take hours.
    let input = "a /* ".repeat(100_000);
    assert_eq!(rereading_direct::parse(&input).unwrap().root().tokens().len(), 300_000);
    assert_eq!(rereading_tables::parse(&input).unwrap().root().tokens().len(), 300_000);
    assert_eq!(rereading_direct::Token::lexer(&input).count(), 300_000);
}

#[test]
fn a_token_is_still_a_logos_lexer_with_all_its_keywords() {
    let input = " if iffy eNd é /* */ ? x";
    let ours = tokens_direct::Lexer::new(input).map(|(start, token, end)| (token, start..end));
    let theirs = tokens_direct::Token::lexer(input).spanned();
    assert!(ours.eq(theirs.map(|(token, span)| (token.unwrap_or(tokens_direct::Token::Unknown), span))));

    let ours = rereading_direct::Lexer::new(input).map(|(start, token, end)| (token, start..end));
    let theirs = rereading_direct::Token::lexer(input).spanned();
    assert!(ours.eq(theirs.map(|(token, span)| (token.unwrap_or(rereading_direct::Token::Unknown), span))));
}

fn agree_on_random_text(grammar: &str) {
    let subject = SUBJECTS.iter().find(|subject| subject.name == grammar).unwrap();
    let pieces: Vec<_> = PIECES.split(' ').chain([" ", "\t", "a_name_longer_than_a_machine_word"]).collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut text =
        || (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
    // A blank line would be no input.
    let inputs = std::iter::repeat_with(&mut text).filter(|input| !input.trim().is_empty());
    let inputs: Vec<&str> = inputs.take(5000).map(|input| &*input.leak()).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, inputs.join("\n")).unwrap();
    let runs =
        json_lines(&mal(&["run", subject.arguments[0], "--lines", "--json", file.path().to_str().unwrap()]));
    assert_eq!(runs.len(), inputs.len());
    assert!((1500..4500).contains(&runs.iter().filter(|run| run["accepted"] == true).count()));

    for (input, run) in inputs.into_iter().zip(runs) {
        for parse in [subject.direct.unwrap(), subject.tables] {
            match parse(input) {
                Ok(tree) => assert_eq!(json!(tree.to_string()), run["tree"], "{input}"),
                Err(ParseError::InvalidToken { location }) => {
                    let position = (subject.starts)(input).iter().position(|&start| start == location);
                    assert_eq!(json!(position), run["position"], "{input}");
                }
                Err(other) => panic!("{input}: {other:?}"),
            }
        }
    }
}
