//! Semantic tokens. They cover comments and strings too, for editors that have no other syntax for `.mal`.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::buffer::Buffer;
use crate::front::lang::{KEYWORDS, NameKind};

/// In the order of the legend.
#[derive(Clone, Copy)]
enum Colour {
    Rule,
    Token,
    Fragment,
    Parameter,
    Keyword,
    Literal,
    Pattern,
    Comment,
}

const ASSOCIATIVITIES: [&str; 3] = ["left", "right", "nonassoc"];

pub(super) fn legend() -> Value {
    let types =
        ["function", "enumMember", "macro", "typeParameter", "keyword", "string", "regexp", "comment"];
    json!({"tokenTypes": types, "tokenModifiers": []})
}

pub(super) fn semantic_tokens(buffer: &Buffer) -> Value {
    let (mut data, mut last) = (Vec::new(), (0, 0));
    for (range, colour) in colours(buffer) {
        let mut start = range.start;
        // Few clients take a token of several lines.
        for part in buffer.text[range].split('\n') {
            let (line, column) = buffer.line_column(start);
            start += part.len() + 1;
            if !part.is_empty() {
                let step = if line == last.0 { column - last.1 } else { column };
                data.extend([line - last.0, step, buffer.columns.width(part), colour as usize, 0]);
                last = (line, column);
            }
        }
    }
    json!({"data": data})
}

/// In order, and never overlapping.
fn colours(buffer: &Buffer) -> Vec<(Range<usize>, Colour)> {
    let index = buffer.index();
    let definitions =
        index.mentions.iter().filter_map(|it| Some(((it.name.as_str(), it.scope), it.defines?)));
    let kinds: FxHashMap<_, _> = definitions.collect();
    let mentions: FxHashMap<_, _> =
        index.mentions.iter().map(|mention| (mention.range.start, mention)).collect();
    let (mut colours, mut done) = (Vec::new(), 0);
    let end = buffer.text.len()..buffer.text.len();
    for range in index.tokens.iter().chain(index.tokens.first().map(|_| &end)) {
        if range.start < done {
            continue;
        }
        colours.extend(
            comments(&buffer.text, done..range.start).into_iter().map(|range| (range, Colour::Comment)),
        );
        done = range.end;
        let colour = match mentions.get(&range.start) {
            Some(mention) => kinds.get(&(mention.name.as_str(), mention.scope)).map(|kind| match kind {
                NameKind::Rule => Colour::Rule,
                NameKind::Token | NameKind::Level => Colour::Token,
                NameKind::Fragment => Colour::Fragment,
                NameKind::Parameter => Colour::Parameter,
            }),
            None => plain_colour(&buffer.text, range),
        };
        colours.extend(colour.map(|colour| (range.clone(), colour)));
    }
    colours
}

fn plain_colour(text: &str, range: &Range<usize>) -> Option<Colour> {
    let (token, before) = (&text[range.clone()], text[..range.start].trim_end_matches([' ', '\t']));
    let is_word = KEYWORDS.contains(&token) || ASSOCIATIVITIES.contains(&token);
    let begins = before.is_empty() || before.ends_with(['\n', ';', '{', '}']) || before.ends_with("pub");
    match token.as_bytes() {
        [b'/', b'/' | b'*', ..] => Some(Colour::Comment),
        [b'"', ..] | [b'\'', _, ..] => Some(Colour::Literal),
        [b'r', b'"' | b'#', ..] if token.contains('"') => Some(Colour::Pattern),
        _ if is_word && begins && !text[range.end..].starts_with([':', '.']) => Some(Colour::Keyword),
        _ => None,
    }
}

/// The comments in a gap between tokens, which holds nothing else but brackets and blanks.
fn comments(text: &str, mut gap: Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    while let Some(at) = text[gap.clone()].find('/') {
        let (start, rest) = (gap.start + at, &text[gap.start + at..gap.end]);
        let length = if rest.starts_with("//") { rest.find('\n') } else { rest.rfind("*/").map(|at| at + 2) };
        gap.start = start + length.unwrap_or(rest.len());
        found.push(start..gap.start);
    }
    found
}
