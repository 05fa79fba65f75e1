//! For a CCG: derivations with their meanings, the counts under both rule sets, and the derived rules.

use serde_json::{Value, json};

use super::subject::{Room, Subject, words};
use super::svg::printable;
use crate::base::Error;
use crate::grammar::Sentence;
use crate::linguistics::ccg::{Ccg, DerivedRule, Line, Reading, Rules};

const MOST_SENTENCES: usize = 60;
const MOST_WORDS: usize = 40;
const MOST_READINGS: usize = 4;
const MOST_RULES: usize = 300;

/// How many characters of a meaning are shown.
const LONGEST_MEANING: usize = 400;

/// `Null` for any other kind of grammar.
pub(super) fn categorial(subject: &Subject) -> Result<Value, Error> {
    let Some(ccg) = &subject.loaded.ccg else { return Ok(Value::Null) };
    let sets = [Rules::Base, Rules::Predictive].map(|rules| ccg.with_rules(rules));
    let (rules, mut room) = (ccg.derived_rules()?, Room::CATEGORIAL);
    let rule = |DerivedRule { name, rule, meaning, origin, instances, .. }: &DerivedRule| {
        room.admit(json!([name, rule, meaning, origin, instances]))
    };
    let listed: Value = rules.iter().take(MOST_RULES).map_while(rule).collect();
    let short = subject.sentences().filter(|sentence| sentence.tokens.len() <= MOST_WORDS);
    let shown = short.take(MOST_SENTENCES).map_while(|sentence| room.admit(entry(ccg, &sets, sentence)));
    Ok(json!({
        "shown": shown.collect::<Value>(),
        "total": subject.sentences().count(),
        "rules": listed,
        "totalRules": rules.len(),
    }))
}

/// What passes a limit is `null`.
fn entry(ccg: &Ccg, sets: &[Ccg; 2], sentence: &Sentence) -> Value {
    let counts = sets.each_ref().map(|set| {
        let parse = set.parse_tokens(&sentence.tokens).ok()?;
        Some(json!({ "derivations": parse.count().to_string(), "edges": parse.edges() }))
    });
    let line = |Line { words, category, rule, meaning, .. }: Line| {
        json!([words.start, words.end, category, rule, printable(&meaning, LONGEST_MEANING)])
    };
    let reading =
        |reading: &Reading| Some(reading.analysis().lines().ok()?.into_iter().map(line).collect::<Value>());
    let parse = ccg.parse_tokens(&sentence.tokens).ok();
    let readings = parse.as_ref().and_then(|parse| parse.readings().ok());
    json!({
        "words": words(sentence, 0..MOST_WORDS),
        "base": counts[0],
        "predictive": counts[1],
        "readings": readings.as_ref().map(Vec::len),
        "derivations": readings.iter().flatten().take(MOST_READINGS).filter_map(reading).collect::<Value>(),
    })
}
