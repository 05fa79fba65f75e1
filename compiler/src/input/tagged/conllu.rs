//! CoNLL-U. Only syntactic words count: comments, multiword ranges and empty nodes are passed over.

use std::sync::Arc;

use super::columns;
use super::word::{TaggedSentence, Word, range_of};
use crate::base::{Diagnostic, Source};
use crate::grammar::Head;

const ID: usize = 0;
const FORM: usize = 1;
const UPOS: usize = 3;
const XPOS: usize = 4;
const HEAD: usize = 6;

/// Whether the first line that is no comment is the first word of a CoNLL-U sentence.
pub(super) fn begins(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    first.and_then(fields).is_some_and(|fields| {
        let numbered = fields[ID] == "1" || fields[ID].starts_with("1-") || fields[ID] == "0.1";
        numbered && (fields.contains(&"_") || fields[HEAD].parse::<usize>().is_ok())
    })
}

/// A form may hold spaces, so they separate only where an editor has replaced the tabs.
fn fields(line: &str) -> Option<[&str; 10]> {
    let ten = |fields: Vec<_>| fields.try_into().ok();
    ten(line.split('\t').map(str::trim).collect::<Vec<_>>())
        .or_else(|| ten(line.split_whitespace().collect::<Vec<_>>()))
}

/// Each sentence, or what is wrong with it.
pub(super) fn read(
    source: &Arc<Source>,
    xpos: bool,
) -> impl Iterator<Item = Result<TaggedSentence<'_>, Diagnostic>> {
    let lines = source.text.lines().filter(|line| !line.trim_start().starts_with('#'));
    columns::blocks(lines).filter_map(move |block| match rows(source, &block) {
        Ok(rows) => (!rows.is_empty()).then(|| sentence(source, &rows, xpos)),
        Err(error) => Some(Err(error)),
    })
}

fn rows<'a>(source: &Arc<Source>, lines: &[&'a str]) -> Result<Vec<[&'a str; 10]>, Diagnostic> {
    let mut rows = Vec::new();
    for line in lines {
        let Some(row) = fields(line) else {
            let message = format!("a CoNLL-U line has 10 fields, and this has {}", line.split('\t').count());
            return Err(error(source, line, message).help("separate fields by tabs; write `_` for none"));
        };
        let parts = row[ID].split_once(['-', '.']);
        if parts.is_some_and(|(from, to)| from.parse::<usize>().is_ok() && to.parse::<usize>().is_ok()) {
            continue;
        }
        if row[ID].parse() != Ok(rows.len() + 1) {
            let message = format!("expected word {}, found `{}`", rows.len() + 1, row[ID]);
            let help = "number words from 1, and put a blank line between sentences";
            return Err(error(source, row[ID], message).help(help));
        }
        rows.push(row);
    }
    Ok(rows)
}

fn sentence<'a>(
    source: &'a Arc<Source>,
    rows: &[[&'a str; 10]],
    xpos: bool,
) -> Result<TaggedSentence<'a>, Diagnostic> {
    let word = |(position, row): (usize, &[&'a str; 10])| {
        let tag = row[if xpos { XPOS } else { UPOS }];
        if matches!(tag, "_" | "") {
            let (column, other) = if xpos { ("XPOS", "upos") } else { ("UPOS", "xpos") };
            return Err(error(source, tag, format!("`{}` has no {column} tag", row[FORM]))
                .help(format!("if the tags are in the other column, use `--tag-column {other}`")));
        }
        let head = match row[HEAD].parse::<usize>() {
            Ok(0) => Head::Root,
            Ok(head) if head <= rows.len() && head != position + 1 => Head::Word(head - 1),
            _ if row[HEAD] == "_" => Head::Unknown,
            _ => {
                let message = format!("the head `{}` is no other word of this sentence", row[HEAD]);
                return Err(error(source, row[HEAD], message).help("write 0 for the root, or `_` if unknown"));
            }
        };
        Ok(Word { form: range_of(source, row[FORM]), tag_range: range_of(source, tag), tag, head })
    };
    let words = rows.iter().enumerate().map(word).collect::<Result<Vec<_>, _>>()?;
    let range = range_of(source, rows[0][ID]).start..range_of(source, rows[rows.len() - 1][9]).end;
    Ok(TaggedSentence { words, brackets: Vec::new(), span: source.span(range) })
}

fn error(source: &Arc<Source>, part: &str, message: String) -> Diagnostic {
    Diagnostic::error(message).at(source.span(range_of(source, part)), "")
}

/// One sentence of forms and tags, with its closing blank line. Heads are `_` if there are none.
#[cfg(feature = "cli")]
pub(crate) fn write_conllu<'a>(
    words: impl IntoIterator<Item = (&'a str, &'a str)>,
    heads: &[Head],
    xpos: bool,
) -> String {
    let line = |(position, (form, tag))| {
        let (head, relation) = match heads.get(position) {
            Some(Head::Root) => ("0".to_owned(), "root"),
            Some(Head::Word(head)) => ((head + 1).to_string(), "dep"),
            Some(Head::Unknown) | None => ("_".to_owned(), "_"),
        };
        let form = if str::is_empty(form) { "_" } else { form };
        let (upos, xpos) = if xpos { ("_", tag) } else { (tag, "_") };
        format!("{}\t{form}\t_\t{upos}\t{xpos}\t_\t{head}\t{relation}\t_\t_\n", position + 1)
    };
    words.into_iter().enumerate().map(line).collect::<String>() + "\n"
}
