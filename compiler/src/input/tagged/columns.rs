//! A word and its tag on each line, as in CoNLL-2000 and the output of most taggers. Later columns are passed over.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::word::{TaggedSentence, Word, range_of};
use crate::base::{Diagnostic, Source};
use crate::grammar::Head;

/// A word may hold spaces where there are tabs.
fn fields(line: &str) -> Vec<&str> {
    if line.contains('\t') {
        line.split('\t').map(str::trim).collect()
    } else {
        line.split_whitespace().collect()
    }
}

/// The runs of lines between blank ones.
pub(super) fn blocks<'a>(lines: impl Iterator<Item = &'a str>) -> impl Iterator<Item = Vec<&'a str>> {
    let mut lines = lines.map(str::trim).peekable();
    let blocks = std::iter::from_fn(move || {
        lines.peek()?;
        Some(lines.by_ref().take_while(|line| !line.is_empty()).collect::<Vec<_>>())
    });
    blocks.filter(|block| !block.is_empty())
}

/// Whether the first lines are a table. Sentences of tags could all have one length too, but they would have no
/// tabs, or no blank lines between them, and no more variety in their first place than in the second.
pub(super) fn begins(text: &str) -> bool {
    let blocks: Vec<_> = blocks(text.lines().take(200).filter(|line| !line.starts_with("# "))).collect();
    let lines = blocks.concat();
    let rows: Vec<_> = lines.iter().map(|line| fields(line)).collect();
    let width = rows.first().map_or(0, Vec::len);
    let regular: Vec<_> = rows.iter().filter(|row| row.len() == width).collect();
    if width < 2 || rows.len() < 2 || 10 * regular.len() < 9 * rows.len() {
        return false;
    }
    let variety = |column: usize| regular.iter().map(|row| row[column]).collect::<FxHashSet<_>>().len();
    let is_varied = variety(0) >= variety(1) && rows.len() > blocks.len();
    lines[0].contains('\t') || is_numbered(&rows) || (blocks.len() > 1 && is_varied)
}

fn is_numbered(rows: &[Vec<&str>]) -> bool {
    rows.len() > 1 && rows[0][0] == "1" && rows[1][0] == "2"
}

pub(super) fn read(source: &Arc<Source>) -> impl Iterator<Item = Result<TaggedSentence<'_>, Diagnostic>> {
    let is_word =
        |line: &&str| !(line.starts_with("-DOCSTART-") || line.starts_with("# ") && line.contains('='));
    blocks(source.text.lines().filter(is_word)).map(|lines| sentence(source, &lines))
}

fn sentence<'a>(source: &'a Arc<Source>, lines: &[&'a str]) -> Result<TaggedSentence<'a>, Diagnostic> {
    let rows: Vec<_> = lines.iter().map(|line| fields(line)).collect();
    let error = |line, message: &str| Diagnostic::error(message).at(source.span(range_of(source, line)), "");
    if is_numbered(&rows) && rows[0].len() > 2 {
        let error =
            error(lines[0], "these columns have numbered words, but are not the 10 of CoNLL-U or CoNLL-X");
        return Err(error.help("keep only the columns of the word and its tag"));
    }
    let mut words = Vec::new();
    for (&line, row) in lines.iter().zip(rows) {
        let (&[form, tag, ..], false) = (&row[..], row.get(1).is_some_and(|tag| tag.is_empty())) else {
            return Err(error(line, "in a file of columns, a line is a word and its tag"));
        };
        let (form, tag_range) = (range_of(source, form), range_of(source, tag));
        words.push(Word { form, tag_range, tag, head: Head::Unknown });
    }
    let range = range_of(source, lines[0]).start..range_of(source, lines[lines.len() - 1]).end;
    Ok(TaggedSentence { words, brackets: Vec::new(), span: source.span(range) })
}
