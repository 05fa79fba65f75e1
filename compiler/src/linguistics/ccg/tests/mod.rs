mod examples;
mod limits;
mod properties;
mod reading;

use super::{Ccg, Options, Rules};

fn lexicon(text: &str, combinators: &str) -> Ccg {
    let options = Options { combinators: Some(combinators.parse().unwrap()), ..Options::default() };
    Ccg::new(text, &options).unwrap()
}

fn count(ccg: &Ccg, sentence: &str) -> u64 {
    ccg.parse(sentence).unwrap().count().to_u64().unwrap()
}

fn meanings(ccg: &Ccg, sentence: &str) -> Vec<String> {
    let parse = ccg.parse(sentence).unwrap();
    let mut meanings: Vec<_> = parse.readings().unwrap().iter().map(|r| r.meaning().to_string()).collect();
    meanings.sort();
    meanings
}

/// The sorted readings, once it is checked that they are the base grammar's and have one derivation each.
#[track_caller]
fn readings(ccg: &Ccg, sentence: &str) -> Vec<String> {
    let readings = meanings(ccg, sentence);
    assert_eq!(readings, meanings(&ccg.with_rules(Rules::Base), sentence), "{sentence}");
    assert_eq!(count(ccg, sentence), readings.len() as u64, "{sentence}");
    readings
}
