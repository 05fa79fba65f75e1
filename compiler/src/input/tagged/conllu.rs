//! CoNLL-U. Only syntactic words count: comments, multiword ranges and empty nodes are passed over.

use std::sync::Arc;

use super::{Head, TaggedSentence, Word, range_of};
use crate::base::{Diagnostic, Error, Source};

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
        numbered && fields.contains(&"_")
    })
}

/// A form may hold spaces, so they separate only where an editor has replaced the tabs.
fn fields(line: &str) -> Option<[&str; 10]> {
    let ten = |fields: Vec<_>| fields.try_into().ok();
    ten(line.split('\t').map(str::trim).collect::<Vec<_>>())
        .or_else(|| ten(line.split_whitespace().collect::<Vec<_>>()))
}

pub(super) fn read<'a>(
    source: &'a Arc<Source>,
    xpos: bool,
    each: &mut impl FnMut(TaggedSentence<'a>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut rows = Vec::new();
    for line in source.text.lines().map(str::trim).chain([""]) {
        if line.is_empty() && !rows.is_empty() {
            each(sentence(source, &rows, xpos)?)?;
            rows.clear();
        }
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let Some(row) = fields(line) else {
            let message = format!("a CoNLL-U line has 10 fields, and this has {}", line.split('\t').count());
            return Err(error(source, line, message)
                .help("separate fields by tabs; write `_` for none")
                .into());
        };
        let parts = row[ID].split_once(['-', '.']);
        if parts.is_some_and(|(from, to)| from.parse::<usize>().is_ok() && to.parse::<usize>().is_ok()) {
            continue;
        }
        if row[ID].parse() != Ok(rows.len() + 1) {
            let message = format!("expected word {}, found `{}`", rows.len() + 1, row[ID]);
            let help = "number words from 1, and put a blank line between sentences";
            return Err(error(source, row[ID], message).help(help).into());
        }
        rows.push(row);
    }
    Ok(())
}

fn sentence<'a>(
    source: &'a Arc<Source>,
    rows: &[[&'a str; 10]],
    xpos: bool,
) -> Result<TaggedSentence<'a>, Error> {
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
        Ok(Word { tag_range: range_of(source, tag), tag, head })
    };
    let words = rows.iter().enumerate().map(word).collect::<Result<Vec<_>, _>>()?;
    let range = range_of(source, rows[0][ID]).start..range_of(source, rows[rows.len() - 1][9]).end;
    Ok(TaggedSentence { words, span: source.span(range) })
}

fn error(source: &Arc<Source>, part: &str, message: String) -> Diagnostic {
    Diagnostic::error(message).at(source.span(range_of(source, part)), "")
}

/// One sentence of forms and tags, with its closing blank line. Heads are `_` if there are none.
#[cfg(feature = "cli")]
pub(crate) fn write_conllu<'a>(
    words: impl IntoIterator<Item = (&'a str, &'a str)>,
    heads: &[Head],
) -> String {
    let line = |(position, (form, tag))| {
        let (head, relation) = match heads.get(position) {
            Some(Head::Root) => ("0".to_owned(), "root"),
            Some(Head::Word(head)) => ((head + 1).to_string(), "dep"),
            Some(Head::Unknown) | None => ("_".to_owned(), "_"),
        };
        format!("{}\t{form}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n", position + 1)
    };
    words.into_iter().enumerate().map(line).collect::<String>() + "\n"
}
