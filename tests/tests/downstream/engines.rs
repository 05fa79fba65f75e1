//! Every engine gives what `run` gives, on written cases and on random grammars.

use mal_runtime::{ParseError, Tree};
use mal_tests::{Error, SUBJECTS, Subject};
use serde_json::{Value, json};

use crate::{json_lines, mal};

/// What `run --json` prints for each input.
fn run(subject: &Subject, inputs: &[&str], flags: &[&str]) -> Vec<Value> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, inputs.join("\n")).unwrap();
    let lines = if subject.arguments[0].ends_with(".mal") { &["--lines"][..] } else { &[] };
    let path = file.path().to_str().unwrap();
    let objects = json_lines(&mal(&[&["run"], subject.arguments, lines, flags, &["--json", path]].concat()));
    assert_eq!(objects.len(), inputs.len());
    objects
}

#[track_caller]
fn assert_agrees(
    subject: &Subject,
    input: &'static str,
    engine: &str,
    found: Result<Tree, Error>,
    run: &Value,
) {
    let context = format!("{engine} on `{input}` under {}", subject.name);
    let starts = (subject.starts)(input);
    let position = |offset| starts.iter().position(|&start| start == offset).unwrap();
    let (position, expected) = match found {
        Ok(tree) => return assert_eq!(json!(tree.to_string()), run["tree"], "{context}"),
        Err(ParseError::InvalidToken { location }) => {
            return assert_eq!(json!(position(location)), run["position"], "{context}");
        }
        Err(ParseError::UnrecognizedToken { token, expected }) => (position(token.0), expected),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (starts.len(), expected),
        Err(other) => panic!("{context}: {other:?}"),
    };
    let texts: Value =
        expected.iter().map(|name| serde_json::from_str(name).unwrap_or(json!(name))).collect();
    assert_eq!((&json!(position), &texts), (&run["position"], &run["expected"]), "{context}");
}

/// Returns what `run` printed without the fallback and with it.
fn compare(subject: &Subject, inputs: &[&'static str]) -> Vec<(Value, Value)> {
    let runs: Vec<_> =
        run(subject, inputs, &[]).into_iter().zip(run(subject, inputs, &["--fallback"])).collect();
    for (&input, (strict, lenient)) in inputs.iter().zip(&runs) {
        assert_agrees(subject, input, "tables", (subject.tables)(input), strict);
        let pushed = (subject.pushed)(input);
        match subject.direct {
            Some(direct) => {
                assert_agrees(subject, input, "direct", direct(input), strict);
                assert_agrees(subject, input, "push", pushed, strict);
            }
            // A probe may show that a token was wrong only when later ones have been taken.
            None => assert_eq!(pushed.ok(), (subject.tables)(input).ok(), "{input}"),
        }
        let (value, errors) = (subject.recovering)(input);
        let first = errors.into_iter().next().map_or_else(|| Ok(value.unwrap()), Err);
        assert_agrees(subject, input, "recovery", first, strict);

        let parsed = (subject.with_fallback)(input);
        assert_eq!(
            json!(parsed.as_ref().is_ok_and(|parsed| parsed.fallback)),
            lenient["fallback"],
            "{input}"
        );
        assert_agrees(subject, input, "fallback", parsed.map(|parsed| parsed.value), lenient);
    }
    runs
}

#[test]
fn written_cases() {
    let file: Value = toml::from_str(include_str!("../../cases.toml")).unwrap();
    for (name, cases) in Box::leak(Box::new(file)).as_object().unwrap() {
        let subject = SUBJECTS.iter().find(|subject| subject.name == name).unwrap();
        let cases = cases.as_array().unwrap();
        let inputs: Vec<_> = cases.iter().map(|case| case["input"].as_str().unwrap()).collect();
        for (case, (strict, lenient)) in cases.iter().zip(compare(subject, &inputs)) {
            let needs_fallback = case["fallback"] == true;
            assert_eq!(lenient["fallback"], needs_fallback, "{case}");
            for mut run in [lenient].into_iter().chain((!needs_fallback).then_some(strict)) {
                if let Some(expected) = run["expected"].as_array_mut() {
                    expected.sort_by_key(|text| text.as_str().map(str::to_owned));
                }
                for field in ["tree", "position", "expected"] {
                    assert_eq!(run[field], case[field], "{case}");
                }
            }
        }
    }
}

#[test]
fn random_grammars() {
    let (mut accepted, mut rescued, mut direct) = (0, 0, 0);
    let mut random = fastrand::Rng::with_seed(0);
    for subject in SUBJECTS.iter().filter(|subject| subject.name.starts_with("random")) {
        let corpus = std::fs::read_to_string(subject.arguments[2]).unwrap().leak();
        let mut inputs: Vec<&str> = corpus.lines().collect();
        for sentence in corpus.lines() {
            let mut words: Vec<_> = sentence.split(' ').collect();
            let at = random.usize(..words.len());
            words.splice(at..at + random.usize(..2), [["a", "b", "c"][random.usize(..3)]]);
            inputs.push(words.join(" ").leak());
        }
        let runs = compare(subject, &inputs);
        assert!(runs[..inputs.len() / 2].iter().all(|run| run.0["accepted"] == true), "{}", subject.name);
        accepted += runs.iter().filter(|run| run.0["accepted"] == true).count();
        rescued += runs.iter().filter(|run| run.1["fallback"] == true).count();
        direct += usize::from(subject.direct.is_some());
    }
    assert!(accepted > 200 && rescued > 0 && direct >= 5, "{accepted} {rescued} {direct}");
}
