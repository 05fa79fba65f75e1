//! The requests that need only the names of a grammar: definition, references, rename, outline and completion.

use serde_json::{Value, json};

use super::buffer::Buffer;
use crate::front::lang::{KEYWORDS, Mention, NameKind};

/// The protocol's numbers for a kind of name, in an outline and in a completion.
fn kind_numbers(kind: NameKind) -> (u8, u8) {
    match kind {
        NameKind::Rule => (12, 3),
        NameKind::Token | NameKind::Level => (22, 20),
        NameKind::Fragment => (14, 21),
        NameKind::Parameter => (26, 25),
    }
}

const KEYWORD_COMPLETION: u8 = 14;

/// Every mention of the name at `offset`.
fn namesakes(buffer: &Buffer, offset: usize) -> Vec<&Mention> {
    let index = buffer.index();
    let Some(here) = index.mention_at(offset) else { return Vec::new() };
    index.mentions.iter().filter(|other| other.name == here.name && other.scope == here.scope).collect()
}

pub(super) fn definition(buffer: &Buffer, offset: usize) -> Value {
    let definition = namesakes(buffer, offset).into_iter().find(|mention| mention.defines.is_some());
    json!(definition.map(|mention| buffer.location(&mention.range)))
}

pub(super) fn references(buffer: &Buffer, offset: usize, with_definition: bool) -> Value {
    let wanted =
        namesakes(buffer, offset).into_iter().filter(|mention| with_definition || mention.defines.is_none());
    wanted.map(|mention| buffer.location(&mention.range)).collect()
}

pub(super) fn prepare_rename(buffer: &Buffer, offset: usize) -> Value {
    json!(buffer.index().mention_at(offset).map(|mention| buffer.range(&mention.range)))
}

/// Refuses whatever could change the grammar's meaning.
pub(super) fn rename(buffer: &Buffer, offset: usize, name: &str) -> Result<Value, String> {
    let (index, mentions) = (buffer.index(), namesakes(buffer, offset));
    let Some(first) = mentions.first() else { return Err("there is no name here".to_owned()) };
    let is_name = name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if !is_name || name.is_empty() || name == "_" || name.starts_with(char::is_numeric) {
        return Err(format!("`{name}` is no name"));
    }
    if !index.is_complete {
        return Err("syntax errors, `include` or `#[cfg]` may hide a use of this name".to_owned());
    }
    let clashes =
        |other: &Mention| first.scope.is_none() || other.scope.is_none() || other.scope == first.scope;
    if name != first.name && index.mentions.iter().any(|other| other.name == name && clashes(other)) {
        return Err(format!("the grammar already has a `{name}`"));
    }
    let edit = |mention: &&Mention| json!({"range": buffer.range(&mention.range), "newText": name});
    Ok(json!({"changes": {&buffer.uri: Vec::from_iter(mentions.iter().map(edit))}}))
}

pub(super) fn outline(buffer: &Buffer) -> Value {
    let index = buffer.index();
    let symbol = |mention: &Mention| {
        Some(json!({
            "name": mention.name,
            "kind": kind_numbers(mention.defines?).0,
            "range": buffer.range(index.extents.get(&mention.range.start)?),
            "selectionRange": buffer.range(&mention.range),
        }))
    };
    index.mentions.iter().filter_map(symbol).collect()
}

pub(super) fn completion(buffer: &Buffer, offset: usize) -> Value {
    let index = buffer.index();
    let before =
        buffer.text[..offset].trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
    let in_pattern = before.ends_with("(?&");
    let rules = index.mentions.iter().filter(|mention| mention.defines == Some(NameKind::Rule));
    let rule = rules.map(|mention| mention.range.start).rfind(|&start| start <= offset);
    let mut items = Vec::new();
    for mention in &index.mentions {
        let Some(kind) = mention.defines else { continue };
        if (kind == NameKind::Fragment) == in_pattern && (mention.scope.is_none() || mention.scope == rule) {
            items.push(json!({"label": mention.name, "kind": kind_numbers(kind).1}));
        }
    }
    let line = before.rsplit('\n').next().unwrap_or_default().trim_end();
    if line.is_empty() || line.ends_with([';', '}']) || line.ends_with("pub") {
        items.extend(KEYWORDS.iter().map(|keyword| json!({"label": keyword, "kind": KEYWORD_COMPLETION})));
    }
    items.into()
}
